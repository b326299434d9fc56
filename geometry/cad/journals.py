"""Where a throw's two journals have their centres, which is where its model ends."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from crankscf.arrays import Floats
from crankscf.geometry.cad.crank import bearing
from crankscf.geometry.cad.cylinders import Cylinder
from crankscf.geometry.cad.measured import Basis, JournalEnd
from crankscf.geometry.drawn import Mouth

_TRUST: tuple[Basis, ...] = ("middle", "model_end", "oil_hole", "exported", "between_webs")
_GAP = 0.6
"""In radii: the widest collar or groove between two halves of one bearing."""
_LONGEST = 2.0
"""In diameters: the longest journal between two throws that is taken for one bearing."""


@dataclass(frozen=True)
class Side:
    """What lies beyond a web. Distances are from the pin's middle."""

    sign: int
    cylinders: tuple[Cylinder, ...]
    face: float
    """The journal's shoulder."""
    model_end: float
    inner: bool
    mouths: list[Mouth]
    surface: Floats
    """Points of the model."""

    def lopsided_beyond(self, station: float) -> bool:
        """Whether the model stands out to one side of the axis there, as a web does and a flange does not."""
        points = self.surface[self.sign * self.surface[:, 0] > station, 1:]
        radius = self.cylinders[-1].radius
        return bool(len(points)) and float(np.abs(points.max(axis=0) + points.min(axis=0)).max()) > 0.5 * radius


def journal_ends(sides: tuple[Side, Side], pin_diameter: float, exported: bool) -> tuple[JournalEnd, JournalEnd]:
    """An end journal that shows no centre is taken to be as long as the other journal, where it has room for that."""
    centres: list[tuple[float, Basis]] = [
        (side.model_end, "exported") if exported else _centre(side, pin_diameter) for side in sides
    ]
    found = []
    for side, other, (centre, basis), (beside, better) in zip(sides, sides[::-1], centres, centres[::-1], strict=True):
        along = np.array([side.sign, 0.0, 0.0])
        start, plain = bearing(side.cylinders).extent(along)
        mirrored = side.face + beside - other.face
        weaker = _TRUST.index(basis) < _TRUST.index(better) and basis != "oil_hole"
        weaker |= basis == better == "middle" and mirrored < centre
        if weaker and start < mirrored < plain * (1 + 1e-7) and abs(mirrored - centre) > 1e-6 * centre:
            centre, basis = mirrored, "other_side"
        limit = bearing(side.cylinders[::-1]).extent(along)[1] if side.inner else _shaft_end(side)
        found.append(JournalEnd(centre, basis, plain, limit, side.inner))
    return found[0], found[1]


def _shaft_end(side: Side) -> float:
    """The model's end, or where a web begins that the model shows only a part of."""
    last = side.cylinders[-1]
    end = last.extent(np.array([side.sign, 0.0, 0.0]))[1]
    return end if side.lopsided_beyond(end) else side.model_end


def _centre(side: Side, pin_diameter: float) -> tuple[float, Basis]:
    along, journal = np.array([side.sign, 0.0, 0.0]), bearing(side.cylinders)
    start, end = journal.extent(along)
    if side.inner:
        last = bearing(side.cylinders[::-1])
        last_start, last_end = last.extent(along)
        # Otherwise a gear's seat or a length of shaft lies between the two throws, and each has a bearing of its own.
        alike = math.isclose(last.radius, journal.radius, rel_tol=0.01) and last_start - end < _GAP * journal.radius
        if alike and last_end - start < _LONGEST * max(2 * journal.radius, pin_diameter):
            return (start + last_end) / 2, "between_webs"
    # Bearings are about as long as they are wide at most, so half of one is no longer than this.
    longest = max(journal.radius, pin_diameter / 2)
    if end > side.model_end * (1 - 1e-6) and end - side.face <= longest * (1 + 1e-6):
        return end, "model_end"
    half = min((end - side.face) / 2, longest)
    radial = [side.sign * mouth.point[0] - side.face for mouth in side.mouths if abs(mouth.direction[0]) < 1e-3]
    if holes := [hole for hole in radial if 0.7 * half < hole < 1.3 * half]:
        return side.face + max(holes), "oil_hole"
    return max(side.face + half, start + 0.3 * min(end - start, longest)), "middle"
