"""A STEP model's throws, measured. This runs in the child process that ``survey`` starts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product

import gmsh
import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import InputError
from crankscf.geometry.cad.assembly import crank_solids, listed, named_solids
from crankscf.geometry.cad.contour import outer_outline
from crankscf.geometry.cad.crank import Bay, Crank, bearing, find_crank
from crankscf.geometry.cad.cylinders import Cylinder, find_cylinders, merged
from crankscf.geometry.cad.drillings import fillet_openings, find_mouths, lightening_bore, other_openings
from crankscf.geometry.cad.exported import is_exported
from crankscf.geometry.cad.facets import Facets
from crankscf.geometry.cad.journals import Side, journal_ends
from crankscf.geometry.cad.kernel import occ
from crankscf.geometry.cad.measured import Junction, MeasuredModel, MeasuredThrow, Outline, Unmeasured
from crankscf.geometry.cad.shoulders import locate, measure_junction, tidy
from crankscf.geometry.cad.step_file import keep_solids, read_step, solid_names
from crankscf.geometry.drawn import Placement, Vector

_X = np.array([1.0, 0.0, 0.0])
_THINNEST_WEB = 0.3
"""In pin diameters. Two pins with less between them are one split pin."""


@dataclass(frozen=True)
class _Model:
    facets: Facets
    cylinders: list[Cylinder]
    crank: Crank
    solids: tuple[int, ...]
    scale: float
    exported: bool
    """By crankscf, which ends a throw at its journal centres."""


def measure_model(path: str, wanted: tuple[str | int, ...], scale: float) -> MeasuredModel:
    """Messages go on after the file's name."""
    read_step(path, scale)
    occ.synchronize()
    names = solid_names()
    solids = named_solids(wanted) if wanted else (1,)
    if len(names) > 1:
        if not wanted:
            facets = Facets.of_model()
            solids = crank_solids(facets, find_cylinders(facets))
        parts = listed(solids)
        if len(keep_solids(solids)) > 1:
            raise InputError(
                f"has a crank of several solids ({parts}) with gaps between them; draw the fits without clearance, "
                "or join the solids"
            )
        occ.synchronize()
    facets = Facets.of_model()
    cylinders = find_cylinders(facets)
    if (crank := find_crank(facets, cylinders)) is None:
        raise InputError(
            f"holds no crank throw{f' in the solids {parts}' if wanted and len(names) > 1 else ''}: no round pin was "
            "found beside a round journal on a parallel axis"
        )
    model = _Model(facets, cylinders, crank, solids, scale, is_exported(path))
    throws: list[MeasuredThrow | Unmeasured] = []
    surfaces: list[tuple[MeasuredThrow, Facets]] = []
    for bay in crank.bays:
        for pin in bay.pins:
            try:
                throw, surface = _throw(model, bay, pin, len(throws) + 1)
            except InputError as error:
                throws.append(Unmeasured(len(throws) + 1, pin.middle(crank.along), str(error)))
            else:
                throws.append(_with_likeness(throw, surface, surfaces))
                surfaces += [(throw, surface)] * (getattr(throws[-1], "like", None) is None)
    gmsh.clear()
    kept = tuple(names[number - 1] for number in solids)
    return MeasuredModel(tuple(throws), kept, tuple(name for n, name in enumerate(names, 1) if n not in solids))


def _check_bay(facets: Facets, crank: Crank, bay: Bay) -> None:
    for first, second in pairwise(bay.pins):
        arm, other = (np.cross(pin.foot - crank.axis.foot, crank.along) for pin in (first, second))
        angle = math.degrees(math.atan2(float(np.linalg.norm(np.cross(arm, other))), float(arm @ other)))
        gap = second.extent(crank.along)[0] - first.extent(crank.along)[1]
        if 0.01 < angle < 179.99:
            kind = "a split pin" if gap < 2 * _THINNEST_WEB * first.radius else "offset pins, like a split pin"
            raise InputError(
                f"has {kind}: two pins {angle:.3g}° apart with no journal between them. The rule's load cases need "
                "one crank plane, so crankscf cannot evaluate this"
            )
        section = facets.cut(crank.along, first.extent(crank.along)[1] + gap / 2).ends[:, 0]
        # A parallel twin has a whole web between its pins, which reaches the shaft's axis. A collar does not.
        inward = (section - crank.axis.foot) @ np.cross(crank.along, arm)
        if angle <= 0.01 and (gap < 2 * _THINNEST_WEB * first.radius or inward.min(initial=1.0) > 0):
            raise InputError(
                "has a stepped or divided pin: two bearings on one axis with no web between them. The rule's "
                "throw has one pin of one diameter, so crankscf cannot evaluate this"
            )
    if not (bay.before and bay.after):
        raise InputError(
            "is an overhung crank: its pin has a journal on one side only. The rule's throw rests on two journals, "
            "so crankscf cannot evaluate this"
        )


def _throw(model: _Model, bay: Bay, pin: Cylinder, number: int) -> tuple[MeasuredThrow, Facets]:
    crank = model.crank
    _check_bay(model.facets, crank, bay)
    along, foot = crank.along, crank.axis.foot - float(crank.axis.foot @ crank.along) * crank.along
    up = pin.foot - foot - float(pin.foot @ along) * along
    crank_radius = float(np.linalg.norm(up))
    axes = np.array([along, up / crank_radius, np.cross(along, up) / crank_radius])
    # The pin's middle lies between its shoulders, which are measured from a first guess at it.
    facets = model.facets.placed(foot + pin.middle(along) * along, axes)
    rounds = [cylinder.placed(facets) for cylinder in model.cylinders]
    faces = [measure_junction(facets, rounds, pin.placed(facets), "", sign, -1).seats[0].face_x for sign in (-1, 1)]
    station = pin.middle(along) + sum(faces) / 2
    facets = model.facets.placed(foot + station * along, axes)
    extent = float(facets.corners[..., 0].max()), -float(facets.corners[..., 0].min())
    beyond = [tuple(cylinder.placed(facets) for cylinder in side) for side in (bay.after, bay.before)]
    inner = bay is not crank.bays[-1], bay is not crank.bays[0]
    high, low = (np.concatenate([run.rim[:, 0] for run in side]) for side in beyond)
    facets = facets.between(low.min() - pin.radius, high.max() + pin.radius)
    rounds = [cylinder.placed(facets) for cylinder in model.cylinders]
    holes = merged([cylinder for cylinder in rounds if not cylinder.convex], gap=1e3)
    pins = [other.placed(facets) for other in bay.pins]
    own, journals = pins[bay.pins.index(pin)], [bearing(side) for side in beyond]
    junctions = [
        _with_bore(facets, holes, shaft, junction)
        for shaft, junction in _junctions(facets, rounds, pins, own, journals)
    ]
    junctions = [_like_its_twin(junction, junctions) for junction in junctions]
    at_journal = [next(j for j in junctions if j.place == "journal_fillet" and j.outward == sign) for sign in (1, -1)]
    outlets = [find_mouths(facets, holes, journal, "journal_outlet") for journal in journals]
    first, second = (
        Side(
            sign, beyond[n], sign * at_journal[n].seats[0].face_x, extent[n], inner[n], outlets[n], facets.corners[:, 0]
        )
        for n, sign in enumerate((1, -1))
    )
    ends = journal_ends((first, second), 2 * pin.radius, model.exported)
    mouths = find_mouths(facets, holes, own, "oil_bore")
    openings = [
        *other_openings(facets, own, mouths, *_plain_range(own, junctions)),
        *(at for j in junctions if j.number for at in fillet_openings(holes, j, [*mouths, *outlets[0], *outlets[1]])),
    ]
    origin, (x, y, z) = _vector(facets.origin), map(_vector, axes)
    throw = MeasuredThrow(
        number=number,
        station=station,
        placement=Placement(model.solids, model.scale, origin, (x, y, z)),
        crank_radius=tidy(crank_radius),
        junctions=tuple(junctions),
        ends=ends,
        outlines=(_outline(facets, junctions, 1), _outline(facets, junctions, -1)),
        mouths=(*mouths, *outlets[0], *outlets[1]),
        openings=tuple(locate(facets, point) for point in openings[:1]),
        lopsided=(
            _lopsided(facets, 0, ends[0].limit, ends[1].limit),
            _lopsided(facets, 2, ends[0].limit, ends[1].limit),
        ),
        pins_in_bay=len(pins),
    )
    return throw, facets


def _vector(values: Floats) -> Vector:
    x, y, z = values.tolist()
    return x, y, z


def _junctions(
    facets: Facets, rounds: list[Cylinder], pins: list[Cylinder], own: Cylinder, journals: list[Cylinder]
) -> Iterator[tuple[Cylinder, Junction]]:
    for sign, journal, nearest in ((1, journals[0], pins[-1]), (-1, journals[1], pins[0])):
        web = 1 if sign > 0 else 2
        for pin in pins:
            junction = measure_junction(facets, rounds, pin, "pin_fillet", -sign, -1 if pin.foot[1] > 0 else 1)
            yield pin, replace(junction, number=web if pin is own else 0)
        junction = measure_junction(facets, rounds, journal, "journal_fillet", sign, 1 if nearest.foot[1] > 0 else -1)
        yield journal, replace(junction, number=web if nearest is own else 0)


def _with_bore(facets: Facets, holes: list[Cylinder], shaft: Cylinder, junction: Junction) -> Junction:
    """A bore counts beside the fillet, and a pin's at its middle if it is wider there."""
    low, high = shaft.extent(_X)
    beside = (low if junction.outward > 0 else high) + junction.outward * 0.01 * shaft.radius
    stations = [beside] + [shaft.middle(_X)] * (junction.place == "pin_fillet")
    found = [lightening_bore(facets, holes, shaft, x) for x in stations]
    bore, offset = found[0] if found[0][0] > found[-1][0] else found[-1]
    offset = tidy(-junction.toward * offset) if abs(offset) > 1e-3 * shaft.radius else 0.0
    return replace(junction, shaft=replace(junction.shaft, bore=bore, bore_offset=offset))


def _like_its_twin(junction: Junction, junctions: list[Junction]) -> Junction:
    """A free contour is never measured twice alike. At web 2 it is taken for web 1's if it lies on that."""
    twin = next((other for other in junctions if (other.place, other.number) == (junction.place, 1)), None)
    if junction.number != 2 or twin is None or not (junction.shaft.contour and twin.shaft.contour):
        return junction
    own, theirs = junction.shaft, twin.shaft
    gaps = [a.profile.distance(point) for a, b in ((own, theirs), (theirs, own)) for point in b.profile.sample(2)]
    same = max(gaps) < 2e-3 * own.fillet_radius and math.isclose(own.fillet_radius, theirs.fillet_radius, rel_tol=0.05)
    return replace(junction, shaft=replace(theirs, bore=own.bore, bore_offset=own.bore_offset)) if same else junction


def _plain_range(pin: Cylinder, junctions: list[Junction]) -> tuple[float, float]:
    """The x between which the pin is a cylinder all round."""
    ends = []
    for junction in junctions:
        if junction.place == "pin_fillet" and junction.number:
            fillet = 0.0 if junction.sharp or junction.fault else junction.shaft.profile.length
            run = max((fillet + max(junction.sway, default=0.0)), 0.0) + 0.01 * pin.radius
            ends.append(junction.seats[0].face_x + junction.outward * run)
    low, high = pin.extent(_X)
    margin = 0.01 * pin.radius
    return max(min(ends), low + margin), min(max(ends), high - margin)


def _outline(facets: Facets, junctions: list[Junction], sign: int) -> Outline:
    inner, outer = sorted(sign * j.seats[-1].face_x for j in junctions if sign * j.seats[-1].face_x > 0)[:2]
    if outer - inner < 10 * facets.deflection:
        raise InputError("has a pin that meets its journal with no web between them")
    return outer_outline(facets.cut(_X, sign * (inner + outer) / 2).ends[..., 1:], facets.deflection)


def _lopsided(facets: Facets, axis: int, high: float, low: float) -> tuple[float, ...]:
    points = facets.samples()
    points = points[(points[:, 0] < high) & (points[:, 0] > -low)]
    return tuple(points[~facets.holds(points * np.where(np.arange(3) == axis, -1, 1)), 0].tolist())


def _with_likeness(throw: MeasuredThrow, surface: Facets, earlier: list[tuple[MeasuredThrow, Facets]]) -> MeasuredThrow:
    """A mirror image has the same factors, and so has a throw end for end."""
    for (other, theirs), flip in product(earlier, (1, -1)):
        if _same_sizes(throw if flip > 0 else throw.turned(), other):
            for mirror in (1, -1):
                signs = np.array([flip, 1, mirror])
                if _lies_on(throw, surface, theirs, signs) and _lies_on(other, theirs, surface, signs):
                    return replace(throw, like=other.number, like_end_for_end=flip < 0)
    return throw


def _same_sizes(first: MeasuredThrow, second: MeasuredThrow) -> bool:
    def sizes(throw: MeasuredThrow) -> list[float]:
        junctions = sorted(throw.junctions, key=lambda junction: junction.seats[0].face_x)
        edges = sorted((m.diameter, m.rounding, m.chamfer) for m in throw.mouths if m.place == "oil_bore")
        return [
            *(throw.crank_radius, throw.ends[0].centre, throw.ends[1].centre),
            *(size for j in junctions for size in (j.seats[0].face_x, j.shaft.diameter, j.shaft.fillet_radius)),
            *(size for j in junctions for size in (j.shaft.fillet_recess, j.shaft.fillet_undercut, max(j.shaft.radii))),
            *(size for edge in edges for size in edge),
        ]

    own, theirs = sizes(first), sizes(second)
    return len(own) == len(theirs) and bool(np.allclose(own, theirs, rtol=1e-3, atol=1e-4 * first.crank_radius))


def _lies_on(throw: MeasuredThrow, own: Facets, other: Facets, signs: Floats) -> bool:
    points, slack = own.samples(), 10 * own.deflection
    points = points[(points[:, 0] < throw.ends[0].centre - slack) & (points[:, 0] > slack - throw.ends[1].centre)]
    return all(other.holds(part * signs).all() for part in np.array_split(points, 4))
