"""Reading a STEP file into gmsh's current model."""

from __future__ import annotations

import re

import gmsh

from crankscf.errors import InputError
from crankscf.geometry.cad.kernel import Entities, fused, occ

_NO_NAME = re.compile(r"(?i)shapes|solid|compound|=>.*|nauo\d*|open cascade.*|")
"""What programs put where nobody gave a name."""


def read_step(path: str, scale: float) -> None:
    """The declared unit becomes mm, and is then multiplied by ``scale``. Messages go on after the file's name."""
    gmsh.clear()
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    gmsh.option.setNumber("Geometry.OCCScaling", scale)
    try:
        occ.importShapes(path, highestDimOnly=True, format="step")
    except Exception:  # gmsh raises plain Exception
        raise InputError("cannot be read as STEP; export the model again") from None
    if not occ.getEntities(3):
        raise InputError("holds no solid; export the model as a solid, not as surfaces")


def solid_names() -> list[str]:
    """In the file's order. gmsh gives the whole path through the assembly, of which the last real name counts."""
    paths = (gmsh.model.getEntityName(*solid).split("/") for solid in gmsh.model.getEntities(3))
    return [
        next((part.strip() for part in reversed(path) if not _NO_NAME.fullmatch(part.strip())), f"solid {number}")
        for number, path in enumerate(paths, 1)
    ]


def keep_solids(numbers: tuple[int, ...]) -> Entities:
    """Remove all others, and join these."""
    every = occ.getEntities(3)
    kept = [every[number - 1] for number in numbers]
    occ.remove([solid for solid in every if solid not in kept], recursive=True)
    return fused(kept[:1], kept[1:]) if len(kept) > 1 else kept
