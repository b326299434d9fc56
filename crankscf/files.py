"""Writing files that appear whole or not at all, and telling files apart."""

from __future__ import annotations

import hashlib
import os
import shutil
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

from crankscf.errors import InputError

_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
"""Seconds between tries. On Windows a virus scanner or a synchronised folder holds each new file for a moment."""


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path with the same suffix, which takes the place of ``path`` once the block has ended well."""
    scratch = path.parent / f"{_scratch_name()}{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        _despite_brief_lock(lambda: os.replace(scratch, path))
    except OSError as error:
        raise _cannot("write", path, error) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def remove(path: Path) -> None:
    """Remove a file that is about to be outdated, if it is there."""
    try:
        _despite_brief_lock(lambda: path.unlink(missing_ok=True))
    except OSError as error:
        raise _cannot("replace", path, error) from None


def file_digest(path: str) -> str:
    """SHA-256 of a file, which is read again only when it has changed."""
    try:
        status = os.stat(path)
        return _digest(path, status.st_mtime_ns, status.st_size)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}", file=path) from None


@lru_cache(maxsize=16)
def _digest(path: str, modified: int, size: int) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def same_file(first: Path, second: Path) -> bool:
    """Also through a link, or by another letter case where the disk ignores it."""
    try:
        return os.path.samefile(first, second)
    except OSError:
        return False


def check_folder(folder: Path) -> None:
    """Refuse, before any long work, a folder that could not be made or written to. Leaves nothing behind.

    It really writes, since on Windows ``os.access`` passes every folder, and names such as "a?" fail only when made.
    """
    whole = Path(os.path.realpath(folder))
    existing = next((path for path in (whole, *whole.parents) if os.path.exists(path)), None)
    if existing is None:
        raise InputError(
            f"cannot write into {folder}: {whole.anchor} is not there; connect it, or choose another folder",
            file=str(folder),
        )
    if not existing.is_dir():
        raise InputError(f"cannot write into {folder}: {existing} is a file; choose another folder", file=str(folder))
    trial = existing / _scratch_name()
    try:
        if existing == whole:
            trial.touch()
        else:
            (trial / whole.relative_to(existing)).mkdir(parents=True)
    except OSError as error:
        raise InputError(
            f"cannot write into {folder}: {error.strerror or error}; choose another folder", file=str(folder)
        ) from None
    finally:
        if existing == whole:
            with suppress(OSError):
                _despite_brief_lock(trial.unlink)
        else:
            shutil.rmtree(trial, ignore_errors=True)


def _scratch_name() -> str:
    return f".{uuid.uuid4().hex[:12]}"


def _despite_brief_lock(action: Callable[[], None]) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def _cannot(verb: str, path: Path, error: OSError) -> InputError:
    maybe_open = isinstance(error, PermissionError) and os.path.isfile(path)
    advice = "Close any program that has it open, or choose another place" if maybe_open else "Choose another place"
    return InputError(f"cannot {verb} {path}: {error.strerror or error}", advice=advice, file=str(path))
