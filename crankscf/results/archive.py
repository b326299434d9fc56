"""A result on disk: its JSON, the stress fields beside it, and the files for ParaView."""

from __future__ import annotations

import hashlib
import json
import logging
import zipfile
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, get_args

import numpy as np

from crankscf.errors import InputError
from crankscf.files import remove, replacing, write_text
from crankscf.results.json_io import from_data, to_json
from crankscf.results.migrations import migrate_result
from crankscf.results.records import Record
from crankscf.results.vtu import write_vtu
from crankscf.scf.summary import ModelName
from crankscf.tables.text import decode, read_bytes

if TYPE_CHECKING:
    from crankscf.scf.fields import ThrowFields

T = TypeVar("T")
_SIZE_LIMIT = 100_000_000
FIELDS_FORMAT = 1
"""Every later release must still read each format; tests/show/saved holds a result in each."""
RESULT, REPORT = "result.json", "report.html"

_log = logging.getLogger(__name__)


def fields_path(path: Path) -> Path:
    return path.with_name(f"{path.name.removesuffix('.json')}.fields.npz")


def save(result: Record, path: Path, with_fields: bool = True) -> None:
    """The JSON comes last, so that whoever finds it finds its fields too."""
    text = to_json(result) + "\n"
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder; name a file, such as {path / RESULT}")
    if with_fields and result.fields:
        _write_fields(result, fields_path(path))
    else:
        remove(fields_path(path))
    write_text(path, text)


@contextmanager
def saving_run(result: Record, folder: Path) -> Iterator[None]:
    """The result is on disk when the block begins, and the files for ParaView when it ends.

    What an older run left under our names goes first, so that none of it can pass for this result's.
    """
    for name in (REPORT, *map(_vtu_name, get_args(ModelName)), RESULT):
        remove(folder / name)
    save(result, folder / RESULT)
    with ThreadPoolExecutor(1) as pool:
        models = (result.fields or {}).items()
        writing = [pool.submit(_write_vtu, fields, folder / _vtu_name(model)) for model, fields in models]
        yield
    for each in writing:
        each.result()


def load_fields(result: Record, path: Path) -> dict[ModelName, ThrowFields] | None:
    """The fields saved beside the JSON at ``path``; None if there are none of this very solve."""
    source = fields_path(path)
    if result.accuracy.fe is None or not source.exists():
        return None
    try:
        with source.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            index = json.loads(arrays["index"].tobytes())
            newer = index["format"] > FIELDS_FORMAT
            if not newer and index["solve"] != _solve_digest(result):
                _log.warning("%s belongs to another result and was not read", source)
                return None
            if not newer:
                return {name: _model(result, name, entry, arrays) for name, entry in index["models"].items()}
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{source} is damaged; run the case again, or delete it to go on without pictures") from None
    raise InputError(f"{source} has format {index['format']}, newer than this crankscf's; update crankscf")


def _solve_digest(result: Record) -> str:
    """Ties fields to their result. It is part of the format, so it takes only values that no release restates."""
    assert result.accuracy.fe is not None
    peaks = [factor.peak.stress for factor in result.accuracy.fe.factors]
    return hashlib.sha256(json.dumps([result.input_hash, peaks]).encode()).hexdigest()


def _write_fields(result: Record, path: Path) -> None:
    arrays: dict[str, Any] = {}
    models = {}
    for name, fields in (result.fields or {}).items():
        models[name] = {"cuts": fields.cuts, "parity": fields.parity, "zones": list(fields.zones)}
        arrays |= {f"{name}.points": fields.points, f"{name}.cells": fields.cells.astype(np.int32)}
        arrays |= {f"{name}.stress.{case}": values.astype(np.float32) for case, values in fields.stress.items()}
        arrays |= {f"{name}.zone.{place}.{number}": faces for (place, number), faces in fields.zones.items()}
    index = json.dumps({"format": FIELDS_FORMAT, "solve": _solve_digest(result), "models": models})
    with replacing(path) as scratch:
        np.savez(scratch, index=np.frombuffer(index.encode(), dtype=np.uint8), **arrays)


def _model(result: Record, name: str, entry: dict[str, Any], arrays: Any) -> ThrowFields:
    from crankscf.scf.fields import ThrowFields  # noqa: PLC0415 (loads SciPy)

    return ThrowFields(
        result.throw,
        arrays[f"{name}.points"],
        arrays[f"{name}.cells"].astype(np.intp),
        tuple(entry["cuts"]),
        {case: arrays[f"{name}.stress.{case}"].astype(float) for case in entry["parity"]},
        {case: (about_x, about_z) for case, (about_x, about_z) in entry["parity"].items()},
        {(place, number): arrays[f"{name}.zone.{place}.{number}"] for place, number in entry["zones"]},
    )


def _vtu_name(model: str) -> str:
    return f"stress_{model}.vtu"


def _write_vtu(fields: ThrowFields, path: Path) -> None:
    """Six components in the order xx, yy, zz, xy, yz, xz are ParaView's symmetric tensor."""
    from crankscf.fem.stress import von_mises  # noqa: PLC0415 (loads SciPy)

    whole = fields.whole()
    data: dict[str, Any] = {}
    for case, values in whole.stress.items():
        data |= {case: values, f"{case}_von_mises": von_mises(values)}
    with replacing(path) as scratch:
        write_vtu(scratch, whole.points, whole.cells, data)


def from_json(kind: type[T], path: Path, newest_format: int) -> T:
    text = decode(read_bytes(path, _SIZE_LIMIT), str(path))
    try:
        data = json.loads(text)
        newer = data["format"] > newest_format
        if not newer:
            migrate_result(data)
            return from_data(kind, data)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise InputError(f"{path} is not a whole result of crankscf; run the case again with --out") from None
    raise InputError(f"{path} has format {data['format']}, newer than this crankscf's {newest_format}; update crankscf")
