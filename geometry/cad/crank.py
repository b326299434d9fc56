"""The pins and journals of a solid: the cylinders that are somewhere the whole of its cross-section."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from crankscf.arrays import Floats
from crankscf.geometry.cad.cylinders import Cylinder, merged
from crankscf.geometry.cad.facets import Facets

_COLLAR = 0.12
"""A cylinder shorter than this many diameters is a collar or a groove's floor, if a longer one stands beside it."""
_STEP = 0.2
"""So is one up to this length, if a longer and thinner one follows it."""
_GROOVE = 0.6
"""In radii: the widest oil groove that leaves a bearing one bearing."""


@dataclass(frozen=True)
class Bay:
    """The pins between two journals. Each side lists its cylinders on the shaft's axis, from the web outward."""

    before: tuple[Cylinder, ...]
    pins: tuple[Cylinder, ...]
    after: tuple[Cylinder, ...]


@dataclass(frozen=True)
class Crank:
    axis: Cylinder
    bays: tuple[Bay, ...]

    @property
    def along(self) -> Floats:
        return self.axis.direction

    @property
    def whole(self) -> bool:
        """Whether any pin has a journal on both sides."""
        return any(bay.before and bay.after for bay in self.bays)


def find_crank(facets: Facets, cylinders: list[Cylinder]) -> Crank | None:
    """None unless a pin stands beside a journal."""
    shafts = sorted((shaft for shaft in merged(cylinders) if shaft.convex), key=lambda shaft: -shaft.area)
    tried: list[Cylinder] = []
    for shaft in shafts:
        if len(tried) < 3 and not any(shaft.parallel(other) for other in tried):
            tried.append(shaft)
            if crank := _along(facets, [other for other in shafts if other.parallel(shaft)], shaft.direction):
                return crank
    return None


def bearing(cylinders: tuple[Cylinder, ...]) -> Cylinder:
    """The first that is long enough to carry a bearing, unless it is only a narrow step down to the next."""
    long = [cylinder for cylinder in cylinders if cylinder.length >= 2 * _COLLAR * cylinder.radius]
    while len(long) > 1 and long[0].length < min(2 * _STEP * long[0].radius, long[1].length):
        if long[1].radius > 0.99 * long[0].radius:
            break
        del long[0]
    found = long[0] if long else max(cylinders, key=lambda cylinder: cylinder.length)
    # A groove or a ring may part it close to the web.
    return next(each for each in cylinders if math.isclose(each.radius, found.radius, rel_tol=5e-4))


def _along(facets: Facets, shafts: list[Cylinder], along: Floats) -> Crank | None:
    bare = [shaft for shaft in shafts if _is_bare(facets, shaft, along)]
    runs = sorted(_across_grooves(facets, bare, along), key=lambda run: run.middle(along))
    runs = [run for index, run in enumerate(runs) if not _is_disc(runs, index)]
    if len(runs) < 2:
        return None

    def reach(run: Cylinder) -> float:
        return float(np.ptp([end for other in runs if other.coaxial(run) for end in other.extent(along)]))

    axis = max(runs, key=lambda run: (round(reach(run) / runs[0].radius, 6), run.area))
    # An eccentric is no pin, unless the shaft has no other: a small compressor's stroke is that short.
    bays = _bays([run for run in runs if run.coaxial(axis) or axis.apart(run) > run.radius / 2], axis)
    bays = bays or [bay for bay in _bays(runs, axis) if bay.before and bay.after]
    whole = [pin for bay in bays if bay.before and bay.after for pin in bay.pins]

    def is_stud(own: Cylinder) -> bool:
        """A dowel or a pump's drive on the shaft's end has under half a pin's diameter or stroke."""
        return bool(whole) and all(min(own.radius / p.radius, axis.apart(own) / axis.apart(p)) < 0.5 for p in whole)

    bays = [bay for bay in bays if (bay.before and bay.after) or not all(map(is_stud, bay.pins))]
    return Crank(axis, tuple(bays)) if bays else None


def _bays(runs: list[Cylinder], axis: Cylinder) -> list[Bay]:
    stretches = [(on_axis, tuple(own)) for on_axis, own in groupby(runs, axis.coaxial)]
    bays = []
    for index, (on_axis, own) in enumerate(stretches):
        if not on_axis:
            before = stretches[index - 1][1][::-1] if index else ()
            after = stretches[index + 1][1] if index + 1 < len(stretches) else ()
            bays.append(Bay(before, _pins(own), after))
    return bays


def _within(facets: Facets, shaft: Cylinder, along: Floats, station: float) -> bool:
    points = facets.cut(along, station).ends[:, 0]
    return bool(len(points)) and bool(shaft.off_axis(points).max() < 1.005 * shaft.radius)


def _is_bare(facets: Facets, shaft: Cylinder, along: Floats) -> bool:
    low, high = shaft.extent(along)
    stations = low + (high - low) * np.array([0.5, 0.3, 0.7, 0.1, 0.9])
    return shaft.share > 0.3 and any(_within(facets, shaft, along, station) for station in stations)


def _across_grooves(facets: Facets, bare: list[Cylinder], along: Floats) -> list[Cylinder]:
    """An oil groove parts a bearing's surface. A web between two coaxial bearings does too, but is not bare."""
    runs = []
    for run in merged(bare, _GROOVE):
        parts = sorted((part for part in bare if part.faces[0] in run.faces), key=lambda part: part.extent(along))
        gaps = ((first.extent(along)[1] + second.extent(along)[0]) / 2 for first, second in pairwise(parts))
        runs += [run] if all(_within(facets, run, along, gap) for gap in gaps) else parts

    def is_floor(run: Cylinder, of: Cylinder) -> bool:
        (low, high), middle = of.extent(along), run.middle(along)
        return run.radius < of.radius and run.coaxial(of) and low < middle < high

    return [run for run in runs if not any(is_floor(run, other) for other in runs)]


def _is_disc(runs: list[Cylinder], index: int) -> bool:
    """A round web is bare too, but a neighbour on another axis stands on it. Collars may lie between the two."""
    run = runs[index]
    sides = (runs[index + 1 :], runs[:index][::-1])
    neighbours = [each for side in sides for each in [o for o in side if o.length >= 2 * _COLLAR * o.radius][:1]]
    if any(run.apart(beside) > run.radius for beside in neighbours):
        return False  # It carries a stud, perhaps, but is no web between the two.
    for beside in neighbours:
        if run.coaxial(beside):
            continue
        (low, high), (start, end) = run.extent(run.direction), beside.extent(run.direction)
        # A shaft may overhang the disc's rim. There is then no room for another web between them.
        abuts = max(start - high, low - end) < 0.3 * beside.radius
        if run.encloses(beside) or (abuts and run.radius > 1.2 * beside.radius):
            return True
    return False


def _pins(runs: tuple[Cylinder, ...]) -> tuple[Cylinder, ...]:
    """One for each axis in turn: its longest cylinder. Two long ones with a web between them are two pins."""
    groups = [[runs[0]]]
    for run in runs[1:]:
        if run.coaxial(groups[-1][-1]):
            groups[-1].append(run)
        else:
            groups.append([run])
    pins = []
    for group in groups:
        longest = max(group, key=lambda run: run.length)
        pins += [run for run in group if run.length > 0.6 * longest.length]
    return tuple(pins)
