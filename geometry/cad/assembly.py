"""Which solids of a STEP file are the crank."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import gmsh
import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import InputError
from crankscf.geometry.cad.crank import find_crank
from crankscf.geometry.cad.cylinders import Cylinder, merged
from crankscf.geometry.cad.facets import Facets
from crankscf.geometry.cad.kernel import occ
from crankscf.geometry.cad.step_file import solid_names

_LONGEST_WEB = 3.0
"""In radii of the larger shaft, from a pin to its journal."""
_MOST_LISTED = 20


@dataclass(frozen=True, eq=False)
class _Solid:
    number: int
    tag: int
    faces: list[int]
    points: Floats
    rounds: list[Cylinder]


@dataclass(frozen=True, eq=False)
class _Shaft:
    solid: _Solid
    cylinder: Cylinder


def named_solids(wanted: tuple[str | int, ...]) -> tuple[int, ...]:
    """The numbers of the solids that ``cad.solid`` names."""
    names, numbers = solid_names(), set()
    for entry in wanted:
        found = [n for n, name in enumerate(names, 1) if n == entry or name.casefold() == str(entry).strip().casefold()]
        if not found and str(entry).isdecimal() and 1 <= int(entry) <= len(names):
            found = [int(entry)]
        if not found:
            raise InputError(f"has no solid {entry!r} for cad.solid; it has {listed(range(1, len(names) + 1))}")
        numbers.update(found)
    return tuple(sorted(numbers))


def listed(numbers: range | tuple[int, ...]) -> str:
    names = solid_names()
    shown = [f'{number} "{names[number - 1]}"' for number in numbers[:_MOST_LISTED]]
    return ", ".join(shown) + f" and {len(numbers) - _MOST_LISTED} more" * (len(numbers) > _MOST_LISTED)


def crank_solids(facets: Facets, cylinders: list[Cylinder]) -> tuple[int, ...]:
    """The solids through which the load runs from journal to pin to journal. What only sits on them is left out."""
    solids = [_solid(number, tag, facets, cylinders) for number, (_, tag) in enumerate(gmsh.model.getEntities(3), 1)]

    def is_crank(group: frozenset[_Solid], whole: bool = True) -> bool:
        faces = [face for solid in group for face in solid.faces]
        crank = find_crank(facets.of_faces(faces), [cylinder for solid in group for cylinder in solid.rounds])
        return crank is not None and (crank.whole or not whole)

    groups = [group for group in _chains(solids) if is_crank(group)]
    # One that is no whole crank is still measured, so that the refusal can say what it lacks.
    groups = groups or [frozenset([solid]) for solid in solids if is_crank(frozenset([solid]), whole=False)]
    cranks = sorted({tuple(sorted(s.number for s in g)) for g in groups if not any(g < other for other in groups)})
    if len(cranks) > 1:
        raise InputError(
            f"holds {len(cranks)} cranks: {'; '.join(map(listed, cranks))}. Choose one with cad.solid in a case file"
        )
    if not cranks:
        raise InputError(
            "holds no crank throw that can be told from its other solids: no round pin was found between two round "
            f"journals on one axis. If some of {listed(range(1, len(solids) + 1))} make one, list them as cad.solid"
        )
    return cranks[0]


def _solid(number: int, tag: int, facets: Facets, cylinders: list[Cylinder]) -> _Solid:
    faces = [int(face) for face in gmsh.model.getAdjacencies(3, tag)[1]]
    own = set(faces)
    rounds = merged([cylinder for cylinder in cylinders if cylinder.faces[0] in own])
    return _Solid(number, tag, faces, facets.of_faces(faces).corners.reshape(-1, 3), rounds)


def _chains(solids: list[_Solid]) -> set[frozenset[_Solid]]:
    """For each axis, the solids of all the throws about it."""
    every = [_Shaft(solid, face) for solid in solids for face in solid.rounds if face.convex and face.share > 0.3]
    shafts = [shaft for shaft in every if not any(_is_sleeve(shaft, inner) for inner in every)]
    plugs = {solid for solid in solids if any(_is_plug(solid, shaft) for shaft in shafts)}
    shafts, solids = [shaft for shaft in shafts if shaft.solid not in plugs], [s for s in solids if s not in plugs]
    axes: list[Cylinder] = []
    for shaft in shafts:
        if not any(shaft.cylinder.coaxial(axis) for axis in axes):
            axes.append(shaft.cylinder)
    chains = set()
    for axis in axes:
        on_axis = [shaft for shaft in shafts if shaft.cylinder.coaxial(axis)]
        group: set[_Solid] = set()
        for pin in shafts if len(on_axis) > 1 else ():
            if pin.cylinder.parallel(axis) and axis.apart(pin.cylinder) > pin.cylinder.radius / 2:
                sides = [_side(pin, on_axis, sign * axis.direction, solids) for sign in (1, -1)]
                group |= sides[0] | sides[1] | {pin.solid} if all(sides) else set()
        chains |= {frozenset(group)} if group else set()
    return chains


def _is_sleeve(shaft: _Shaft, inner: _Shaft) -> bool:
    """Whether it is the outside of something that sits on another solid's shaft: a shell, a rod's eye, a wheel."""
    outside, core = shaft.cylinder, inner.cylinder
    if shaft.solid is inner.solid or core.radius > 0.999 * outside.radius or not outside.coaxial(core):
        return False
    (low, high), (start, end) = outside.extent(core.direction), core.extent(core.direction)
    # A plug in a hollow shaft is a short piece that ends with it.
    plug = np.ptp(inner.solid.points @ core.direction) < 1.05 * outside.length and core.radius < 0.8 * outside.radius
    return min(high, end) - max(low, start) > 0.5 * (high - low) and not plug


def _is_plug(solid: _Solid, shaft: _Shaft) -> bool:
    """Whether it closes or lines a bore of another solid's shaft, and is no longer than that bore."""
    outside = shaft.cylinder
    if solid is shaft.solid or not solid.rounds or outside.off_axis(solid.points[::7]).max() > 0.9 * outside.radius:
        return False
    stations, slack = solid.points @ outside.direction, 0.1 * outside.radius
    bores = [hole for hole in shaft.solid.rounds if not hole.convex and any(map(hole.coaxial, solid.rounds))]
    extents = [bore.extent(outside.direction) for bore in bores if outside.encloses(bore)]
    return any(low - slack < stations.min() and stations.max() < high + slack for low, high in extents)


def _side(pin: _Shaft, on_axis: list[_Shaft], outward: Floats, solids: list[_Solid]) -> set[_Solid]:
    """The solids from a pin to the end of its journal on one side; none if there is no journal."""
    end, middle = pin.cylinder.extent(outward)[1], pin.cylinder.middle(outward)
    beyond = [
        shaft
        for shaft in on_axis
        if shaft.cylinder.extent(outward)[1] > end + 1e-3 * pin.cylinder.radius
        and not shaft.cylinder.encloses(pin.cylinder)
    ]
    found: set[_Solid] = set()
    last: Cylinder | None = None
    for journal in sorted(beyond, key=lambda shaft: shaft.cylinder.extent(outward)):
        face = journal.cylinder
        start = face.extent(outward)[0]
        if last is None:
            if start - end > _LONGEST_WEB * max(face.radius, pin.cylinder.radius):
                break
            found = _link(pin, journal, outward, middle, solids)
            last = face if found else None
        elif start - last.extent(outward)[1] > 0.5 * last.radius or face.radius > 1.3 * last.radius:
            break
        elif journal.solid in found or (last.length < last.radius and any(_touch(journal.solid, s) for s in found)):
            found, last = found | {journal.solid}, face  # A collar's journal, or the journal's other half.
        elif abs(face.middle(outward) - last.middle(outward)) < 1e-3 * face.radius:
            found |= {journal.solid} | _link(pin, journal, outward, middle, solids)
    return found


def _link(pin: _Shaft, journal: _Shaft, outward: Floats, middle: float, solids: list[_Solid]) -> set[_Solid]:
    """The journal's solid with the web's, which may be the pin's, the journal's or one of its own."""

    def reaches(shaft: _Shaft, other: _Shaft) -> bool:
        apart = shaft.cylinder.apart(other.cylinder)
        return bool(shaft.cylinder.off_axis(shaft.solid.points).max() > apart + 0.9 * other.cylinder.radius)

    if pin.solid is journal.solid or (
        (reaches(pin, journal) or reaches(journal, pin)) and _touch(pin.solid, journal.solid)
    ):
        return {journal.solid}
    webs = {
        solid
        for solid in solids
        if solid not in (pin.solid, journal.solid)
        and middle + 0.2 * pin.cylinder.length < _middle(solid, outward) < journal.cylinder.extent(outward)[1]
        and _touch(solid, pin.solid)
        and _touch(solid, journal.solid)
    }
    return webs | {journal.solid} if webs else set()


def _middle(solid: _Solid, along: Floats) -> float:
    stations = solid.points @ along
    return float(stations.min() + stations.max()) / 2


@cache
def _touch(first: _Solid, second: _Solid) -> bool:
    """Within a fit's clearance."""
    slack = 1e-3 * float(min(np.ptp(solid.points, axis=0).max() for solid in (first, second)))
    low = np.maximum(first.points.min(axis=0), second.points.min(axis=0))
    high = np.minimum(first.points.max(axis=0), second.points.max(axis=0))
    return bool((low < high + slack).all()) and 0 <= occ.getDistance(3, first.tag, 3, second.tag)[0] < slack
