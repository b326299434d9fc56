"""A first look at the user's STEP model, before any mesh is planned."""

from __future__ import annotations

from dataclasses import dataclass

from crankscf.errors import InputError
from crankscf.geometry.session import run_in_child
from crankscf.geometry.throw import Throw

_MOST_BYTES = 200e6


@dataclass(frozen=True)
class Survey:
    scale: float
    mirror_planes: tuple[int, ...]


def survey(throw: Throw) -> Survey:
    """Raises InputError where the file is no throw, or not the case's."""
    assert throw.cad is not None
    try:
        with open(throw.cad.file, "rb") as file:
            start, size = file.read(4096), file.seek(0, 2)
    except OSError as error:
        raise InputError(f"cad.file {throw.cad.file} cannot be opened: {error.strerror}") from None
    if b"ISO-10303-21" not in start:
        raise InputError(f"cad.file {throw.cad.file} is not a STEP file; export the model as STEP")
    if size > _MOST_BYTES:
        raise InputError(f"cad.file {throw.cad.file} is over {_MOST_BYTES / 1e6:g} MB; export one throw alone")
    return run_in_child(_survey, throw, seconds=90 + size / 2e5)


def _survey(throw: Throw) -> Survey:
    from crankscf.geometry.cad.faces import is_mirrored
    from crankscf.geometry.cad.step_import import place_throw
    from crankscf.geometry.session import start_gmsh

    start_gmsh()
    scale, faces = place_throw(throw)
    return Survey(scale, tuple(axis for axis in (0, 2) if is_mirrored(faces, axis, 2e-5 * throw.pin.diameter)))
