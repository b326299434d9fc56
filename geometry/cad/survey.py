"""The user's STEP model, measured once for as long as its file stays the same."""

from __future__ import annotations

import os
from functools import lru_cache
from pathlib import Path

from crankscf.errors import InputError
from crankscf.geometry.cad.measured import MeasuredModel
from crankscf.geometry.session import run_in_child

_MOST_BYTES = 200e6


def survey(path: str, solids: tuple[str | int, ...] = (), scale: float = 1.0) -> MeasuredModel:
    """Raises InputError where the file holds no crank."""
    try:
        with open(path, "rb") as file:
            start, status = file.read(4096), os.fstat(file.fileno())
    except OSError as error:
        raise InputError(f"the model {path} cannot be opened: {error.strerror}", file=path) from None
    if b"ISO-10303-21" not in start:
        raise InputError(f"the model {path} is not a STEP file; export it as STEP", file=path)
    if status.st_size > _MOST_BYTES:
        raise InputError(f"the model {path} is over {_MOST_BYTES / 1e6:g} MB; export the crank alone", file=path)
    found = _surveyed(path, solids, scale, status.st_size, status.st_mtime_ns)
    if isinstance(found, str):
        raise InputError(f"the model {Path(path).name} {found}", file=path)
    return found


@lru_cache(maxsize=8)
def _surveyed(path: str, solids: tuple[str | int, ...], scale: float, size: int, modified: int) -> MeasuredModel | str:
    try:
        return run_in_child(_measure, path, solids, scale, seconds=120 + size / 1e5, keep=True)
    except InputError as error:
        return str(error)


def _measure(path: str, solids: tuple[str | int, ...], scale: float) -> MeasuredModel:
    from crankscf.geometry.cad.measure import measure_model
    from crankscf.geometry.session import start_gmsh

    start_gmsh()
    return measure_model(path, solids, scale)
