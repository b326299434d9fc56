"""An input deck that CalculiX and Abaqus both read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.fem.constraints import Load, RigidFace, Support, rigid_motions
from crankscf.fem.elasticity import STEEL


@dataclass(frozen=True)
class DeckStep:
    name: str
    support: Support
    load: Load


def deck_lines(
    title: str, points: Floats, cells: Ints, sets: Mapping[str, Ints], steps: Sequence[DeckStep]
) -> Iterator[str]:
    """Every step must have the same rigid faces. Node and element numbers are the mesh's, plus one."""
    # A line break in the title would start a keyword of the user's making.
    yield "** " + re.sub(r"[^ -~]", "?", title)[:200]
    yield "** Units: mm, N, MPa. x runs along the shaft, y toward the pin."
    yield "*NODE, NSET=BODY"
    yield from (f"{node}, {x:.11g}, {y:.11g}, {z:.11g}" for node, (x, y, z) in enumerate(points.tolist(), start=1))
    yield "*ELEMENT, TYPE=C3D10, ELSET=THROW"
    yield from (f"{cell}, " + ", ".join(map(str, nodes)) for cell, nodes in enumerate((cells + 1).tolist(), start=1))
    for name, nodes in sets.items():
        yield f"*NSET, NSET={name.upper()}"
        yield from _rows(map(str, (nodes + 1).tolist()), 10)
    yield from ("*MATERIAL, NAME=STEEL", "*ELASTIC", f"{STEEL.young:.1f}, {STEEL.poisson}")
    yield "*SOLID SECTION, ELSET=THROW, MATERIAL=STEEL"
    for index, face in enumerate(steps[0].support.rigid):
        yield from _rigid_face(points, face, index)
    for step in steps:
        yield from _step(len(points), step)


def _rows(items: Iterable[str], width: int) -> Iterator[str]:
    listed = list(items)
    return (", ".join(listed[start : start + width]) for start in range(0, len(listed), width))


def _control(nodes: int, face: int, freedom: int) -> str:
    """The node and direction that stand for one of a rigid face's six freedoms."""
    return f"{nodes + 1 + 2 * face + freedom // 3}, {freedom % 3 + 1}"


def _rigid_face(points: Floats, face: RigidFace, index: int) -> Iterator[str]:
    """By equations, since the two programs' *RIGID BODY cards differ."""
    first = len(points) + 1 + 2 * index
    yield f"** Rigid end face: node {first} carries its displacement and node {first + 1} its rotation."
    yield "*NODE"
    yield from (f"{node}, " + ", ".join(f"{value:.11g}" for value in face.centre) for node in (first, first + 1))
    yield "*EQUATION"
    for node, motions in zip(face.nodes.tolist(), rigid_motions(points[face.nodes] - face.centre), strict=True):
        for axis, row in enumerate(motions):
            terms = [f"{_control(len(points), index, k)}, {-row[k]:.10e}" for k in range(6) if abs(row[k]) > 1e-9]
            yield str(len(terms) + 1)
            yield ", ".join([f"{node + 1}, {axis + 1}, 1.0", *terms])


def _step(nodes: int, step: DeckStep) -> Iterator[str]:
    yield from (f"** Load case: {step.name}", "*STEP", "*STATIC", "*BOUNDARY, OP=NEW")
    fixed = step.support.fixed.copy()
    for index, face in enumerate(step.support.rigid):
        fixed[face.nodes] = False
        yield from (f"{_control(nodes, index, k)}, {k % 3 + 1}" for k in range(6) if k not in face.free)
    yield from (f"{node}, {axis}, {axis}" for node, axis in (np.argwhere(fixed) + 1).tolist())
    yield "*CLOAD, OP=NEW"
    yield from (f"{_control(nodes, *where)}, {value:.10e}" for where, value in step.load.on_rigid.items() if value)
    if (forces := step.load.forces) is not None:
        yield from (
            f"{node + 1}, {axis + 1}, {forces[node, axis]:.10e}" for node, axis in np.argwhere(np.abs(forces) > 1e-12)
        )
    yield from ("*NODE FILE", "U", "*EL FILE", "S", "*END STEP")
