"""The whole throw for other programs: its solid, its mesh, or a deck with the rule's load cases."""

from __future__ import annotations

import os
from pathlib import Path

import meshio
import numpy as np

from crankscf.api.case import Case, design_of
from crankscf.arrays import Floats, Ints
from crankscf.errors import InputError
from crankscf.files import check_folder, replacing, same_file
from crankscf.geometry.feasibility import check_buildable
from crankscf.geometry.step_export import write_step
from crankscf.geometry.throw import Throw
from crankscf.scf.fields import ThrowFields
from crankscf.scf.whole_throw import mesh_whole

SUFFIXES = (".step", ".stp", ".msh", ".vtu", ".inp")
_PLACES = ("pin_fillet", "journal_fillet", "oil_bore")
_REVERSED = [0, 2, 1, 5, 4, 3]


def export(case: Case, path: str | os.PathLike[str]) -> None:
    """Write the whole throw as a solid (.step), a mesh (.msh, .vtu) or a deck for CalculiX or Abaqus (.inp)."""
    export_throw(design_of(case).solid_throw(), Path(path), case.name)


def export_throw(throw: Throw, path: Path, title: str) -> None:
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(
            f"cannot tell what to write to {path.name}; end its name in one of {', '.join(SUFFIXES)}",
            file=str(path),
            choices=SUFFIXES,
        )
    if throw.cad and same_file(path, Path(throw.cad.file)):
        raise InputError(f"{path} is the case's own cad.file; choose another name", file=str(path))
    check_folder(path.parent)
    check_buildable(throw)
    with replacing(path) as scratch:
        if suffix == ".inp":
            with scratch.open("w", encoding="ascii", newline="\n") as deck:
                deck.writelines(f"{line}\n" for line in mesh_whole(throw).deck(title))
        elif suffix in (".msh", ".vtu"):
            _write_mesh(mesh_whole(throw).mesh, scratch, suffix)
        else:
            write_step(throw, scratch)


def _write_mesh(mesh: ThrowFields, path: Path, suffix: str) -> None:
    if suffix == ".vtu":
        place = np.zeros(len(mesh.points), dtype=np.int32)
        for (name, _), triangles in mesh.zones.items():
            place[triangles] = 1 + _PLACES.index(name)
        meshio.Mesh(mesh.points, [("tetra10", mesh.cells)], point_data={"place": place}).write(path, "vtu")
        return
    blocks = [
        ("tetra10", mesh.cells),
        *(("triangle6", facing_out(mesh.points, mesh.cells, triangles)) for triangles in mesh.zones.values()),
    ]
    names = ["throw", *(f"{place}_{number}" for place, number in mesh.zones)]
    tags = [np.full(len(cells), tag) for tag, (_, cells) in enumerate(blocks, start=1)]
    groups = {name: np.array([tag, 3 if tag == 1 else 2]) for tag, name in enumerate(names, start=1)}
    grouped = meshio.Mesh(
        mesh.points, blocks, cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags}, field_data=groups
    )
    grouped.write(path, "gmsh22", binary=False)


def facing_out(points: Floats, cells: Ints, triangles: Ints) -> Ints:
    """6-node triangles of the surface, each turned so that its normal points away from its tetrahedron."""
    on_surface = np.isin(cells[:, :4], triangles[:, :3])
    behind = {
        frozenset(corners) - {apex}: apex
        for corners in cells[on_surface.sum(axis=1) >= 3, :4].tolist()
        for apex in corners
    }
    apexes = points[[behind[frozenset(corners)] for corners in triangles[:, :3].tolist()]]
    a, b, c = (points[triangles[:, corner]] for corner in range(3))
    inward = (np.cross(b - a, c - a) * (apexes - a)).sum(axis=1) > 0
    return np.where(inward[:, None], triangles[:, _REVERSED], triangles)
