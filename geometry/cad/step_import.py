"""The user's STEP model, brought into the throw's coordinates and cut to one throw."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import gmsh
import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import InputError
from crankscf.geometry.cad.build import keep_part, occ
from crankscf.geometry.cad.compare import closeness, differences, differs
from crankscf.geometry.cad.faces import Cylinder, Face, cylinders, model_faces
from crankscf.geometry.throw import Throw

_SCALES = (1.0, 1000.0, 25.4, 10.0, 1 / 25.4, 1e-3)
"""A file's declared unit is converted on reading. These are for one whose numbers are in another unit than it says."""


@dataclass(frozen=True)
class _Axes:
    """A guess at the journals and a pin."""

    journal: Cylinder
    pin: Cylinder
    scale: float

    @property
    def crank_radius(self) -> float:
        return float(np.linalg.norm(self.pin.foot - self.journal.foot))

    def sizes(self, throw: Throw) -> list[tuple[str, float, float]]:
        return [
            ("pin.diameter", throw.pin.diameter, 2 * self.pin.radius * self.scale),
            ("journal.diameter", throw.journal.diameter, 2 * self.journal.radius * self.scale),
            ("throw.crank_radius", throw.crank_radius, self.crank_radius * self.scale),
        ]


def load_throw(throw: Throw, cuts: tuple[int, ...]) -> None:
    place_throw(throw)
    keep_part(gmsh.model.getEntities(3), cuts, _far(throw))
    occ.synchronize()


def place_throw(throw: Throw) -> tuple[float, list[Face]]:
    """Leave the placed throw in the model; give the scale that it took, and its faces."""
    assert throw.cad is not None
    name = f"cad.file {Path(throw.cad.file).name}"
    round_faces = _read(throw.cad.file, 1.0)
    axes = _find_axes(throw, round_faces, name)
    scale = axes.scale
    _refuse(
        name, [text for key, case, model in axes.sizes(throw) for text in differs(key, case, model, closeness(throw))]
    )
    if scale != 1:
        round_faces = _read(throw.cad.file, scale)
        axes = _find_axes(throw, round_faces, name)
    along, pins = axes.journal.direction, _pins(axes, round_faces)
    middle, pin_foot = pins[_choose(throw, [middle for middle, _ in pins], name)]
    up = (pin_foot - axes.journal.foot) / axes.crank_radius
    occ.translate(occ.getEntities(3), *-(axes.journal.foot + middle * along))
    _rotate(np.array([along, up, np.cross(along, up)]))
    _trim(throw, name)
    # A model does not say which way its shaft turns, so it may be the case's throw end for end.
    tried = []
    for _ in range(2):
        faces = model_faces()
        tried.append(differences(throw, faces))
        if not tried[-1]:
            return scale, faces
        occ.rotate(occ.getEntities(3), 0, 0, 0, 0, 1, 0, math.pi)
        occ.synchronize()
    raise _disagreement(name, min(tried, key=len))


def _disagreement(name: str, found: list[str]) -> InputError:
    return InputError(f"{name} disagrees with the case: {'; '.join(found)}. Correct the case or the model")


def _refuse(name: str, found: list[str]) -> None:
    if found:
        raise _disagreement(name, found)


def _far(throw: Throw) -> float:
    return 20 * (throw.bearing_span + throw.crank_radius)


def _read(path: str, scale: float) -> list[Cylinder]:
    gmsh.clear()
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    gmsh.option.setNumber("Geometry.OCCScaling", scale)
    try:
        occ.importShapes(path, highestDimOnly=True, format="step")
    except Exception:  # gmsh raises plain Exception
        raise InputError(f"cad.file {Path(path).name} cannot be read as STEP; export the model again") from None
    solids = occ.getEntities(3)
    if not solids:
        raise InputError(f"cad.file {Path(path).name} holds no solid; export the model as a solid, not as surfaces")
    if len(solids) > 1:
        occ.fuse(solids[:1], solids[1:])
    occ.synchronize()
    return cylinders(model_faces())


def _parallel(first: Cylinder, second: Cylinder) -> bool:
    return bool(np.linalg.norm(np.cross(first.direction, second.direction)) < 1e-4)


def _coaxial(first: Cylinder, second: Cylinder) -> bool:
    return _parallel(first, second) and bool(np.linalg.norm(first.foot - second.foot) < 1e-3 * first.radius)


def _span(face: Cylinder, along: Floats) -> tuple[float, float]:
    return float((face.rim @ along).min()), float((face.rim @ along).max())


def _find_axes(throw: Throw, round_faces: list[Cylinder], name: str) -> _Axes:
    """The two cylinders that fit the case best, of which the journals' has faces on both sides of the pin's."""
    guesses: list[tuple[float, float, int, _Axes]] = []
    for journal in round_faces:
        ends = [end for face in round_faces if _coaxial(journal, face) for end in _span(face, journal.direction)]
        for pin, scale in product(round_faces, _SCALES):
            low, high = _span(pin, journal.direction)
            if _parallel(journal, pin) and not _coaxial(journal, pin) and min(ends) < low and high < max(ends):
                axes = _Axes(journal, pin, scale)
                misfit = sum(abs(math.log(model / case)) for _, case, model in axes.sizes(throw))
                guesses.append((round(misfit, 3), min(ends) - max(ends), len(guesses), axes))
    if not guesses:
        raise InputError(f"{name} holds no crank throw: no pin was found between two journals on one axis")
    return min(guesses)[-1]


def _pins(axes: _Axes, round_faces: list[Cylinder]) -> list[tuple[float, Floats]]:
    """Each pin's middle along the shaft and the foot of its axis. A pin may be made of several faces."""
    along, close = axes.journal.direction, 1e-3 * axes.pin.radius
    like = [
        face
        for face in round_faces
        if _parallel(face, axes.pin)
        and abs(face.radius - axes.pin.radius) < close
        and abs(np.linalg.norm(face.foot - axes.journal.foot) - axes.crank_radius) < close
    ]
    pins: list[tuple[float, float, Cylinder]] = []
    for face in sorted(like, key=lambda face: _span(face, along)):
        low, high = _span(face, along)
        if pins and _coaxial(face, pins[-1][2]) and low < pins[-1][1] + axes.pin.radius / 4:
            first, last, _ = pins.pop()
            low, high = first, max(high, last)
        pins.append((low, high, face))
    return [((low + high) / 2, face.foot) for low, high, face in pins]


def _choose(throw: Throw, middles: list[float], name: str) -> int:
    assert throw.cad is not None
    number, position = throw.cad.throw, throw.cad.position
    stations = ", ".join(f"{round(middle, 2) + 0:g}" for middle in middles)
    listed = f"{name} has {len(middles)} throw(s), with pin middles at {stations} mm"
    if position is not None:
        nearest = min(range(len(middles)), key=lambda index: abs(middles[index] - position))
        if abs(middles[nearest] - position) > throw.pin_length / 2:
            raise InputError(f"cad.position = {position:g} lies on no pin: {listed}")
        return nearest
    if number is None and len(middles) > 1:
        raise InputError(f"{listed}; choose one with cad.throw or cad.position")
    if number is not None and number > len(middles):
        raise InputError(f"cad.throw = {number} does not exist: {listed}")
    return (number or 1) - 1


def _rotate(rows: Floats) -> None:
    """Bring the three rows onto x, y and z by rotations; a general transform would turn faces into splines."""
    for row, axis, start, end in ((0, 0, 1, 2), (0, 2, 0, 1), (1, 0, 1, 2)):
        angle = -math.atan2(rows[row, end], rows[row, start])
        occ.rotate(occ.getEntities(3), 0, 0, 0, *np.eye(3)[axis], angle)
        cos, sin = math.cos(angle), math.sin(angle)
        rows = rows.copy()
        rows[:, [start, end]] = rows[:, [start, end]] @ np.array([[cos, sin], [-sin, cos]])
    occ.synchronize()


def _trim(throw: Throw, name: str) -> None:
    half, far = throw.bearing_span / 2, _far(throw)
    reach = [gmsh.model.getValue(0, vertex, [])[0] for _, vertex in gmsh.model.getEntities(0)]
    shortest = 2 * min(max(reach), -min(reach))
    if shortest < throw.bearing_span * (1 - 1e-6):
        raise _disagreement(
            name,
            [f"throw.bearing_span = {throw.bearing_span:g}, but the model spans only {shortest:.7g} about the pin"],
        )
    pieces = occ.intersect(occ.getEntities(3), [(3, occ.addBox(-half, -far, -far, 2 * half, 2 * far, 2 * far))])[0]
    if len(pieces) != 1:
        raise InputError(f"{name} is {len(pieces)} separate solids between the journal centres; join or remove them")
    occ.synchronize()
