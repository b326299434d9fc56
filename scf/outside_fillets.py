"""The net under the evaluated faces: stress anywhere else on a throw's surface that passes a fillet's peak."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.geometry.mesh.types import Mesh, Zone
from crankscf.geometry.notches import Ring
from crankscf.geometry.oil_bore import mouths
from crankscf.geometry.throw import Throw
from crankscf.notes import Note
from crankscf.scf.definitions import definitions

_HIGHER = 1.02
_AT_CORNER = 0.7
"""A sharp corner's stress rises without limit as the mesh is refined, so it counts from this share of the peak."""
_BESIDE = 0.15
"""In diameters, on top of two fillet radii: how far a fillet's neighbourhood reaches."""
_CLAMPED = 0.08
"""In diameters: how far a rigid end face, which is ours and not the crank's, raises the stress."""


def stress_beside(throw: Throw, mesh: Mesh, stress: Mapping[str, Floats]) -> Iterator[Note]:
    """Near a fillet its own peak is the measure, and elsewhere the highest of any fillet."""
    zones = [zone for zone in mesh.zones if isinstance(zone.notch, Ring) and zone.notch.evaluated]
    if not zones:
        return
    nodes = _unevaluated(throw, mesh, zones)
    distances = np.array([zone.notch.distance(mesh.points[nodes]) for zone in zones])
    nearest, corner = distances.argmin(axis=0), np.isin(nodes, mesh.corners)
    items = [(index, item) for index, zone in enumerate(zones) for item in definitions(throw, *zone.key)]
    peaks = [item.measure(stress[item.load_case][zones[index].nodes]).max() for index, item in items]
    ratios = np.zeros(len(nodes))
    for (index, item), peak in zip(items, peaks, strict=True):
        own = nearest == index
        near = distances[index, own] < 2 * zones[index].notch.radius + _BESIDE * throw.pin.diameter
        highest = max(other for (_, each), other in zip(items, peaks, strict=True) if each.load_case == item.load_case)
        # The 3-point case is for the journal fillet alone; under the rod, the pin rightly carries more.
        limit = np.where(near, peak, np.inf if item.load_case == "three_point" else highest)
        ratios[own] = np.maximum(ratios[own], item.measure(stress[item.load_case][nodes[own]]) / limit)
    for key, among, least in (("corner_beside", corner, _AT_CORNER), ("stress_beside", ~corner, _HIGHER)):
        if (ratios * among).max(initial=0.0) > least:
            worst = int((ratios * among).argmax())
            place, point = zones[nearest[worst]].notch.place, _located(throw, mesh.points[nodes[worst]])
            yield Note.review(key, place=place, ratio=round(float(ratios[worst]), 2), point=point)
            if ratios[worst] >= ratios.max():
                return


def _located(throw: Throw, point: Floats) -> str:
    """In the coordinates of the model's file, if there is one."""
    if throw.drawn:
        return throw.drawn.placement.locate(tuple(point.tolist()))
    return "(" + ", ".join(f"{round(value, 1) + 0:g}" for value in point.tolist()) + ")"


def _unevaluated(throw: Throw, mesh: Mesh, zones: list[Zone]) -> Ints:
    """This throw's free surface, less the fillets and the drillings' outer ends, which have their own factors."""
    nodes = np.setdiff1d(mesh.skin, np.concatenate([zone.nodes for zone in zones]))
    points = mesh.points[nodes]
    kept = np.ones(len(nodes), dtype=bool)
    for number, sign, end in ((1, 1, throw.ends[1]), (2, -1, -throw.ends[0])):
        side, outer = throw.side(number), throw.pin_length / 2 + throw.web_at(number).thickness
        if throw.has_journal(number) and not throw.semi_built:
            last = max(end - _CLAMPED * side.journal.diameter, (outer + side.journal.profile.length + end) / 2)
        else:  # The rule looks neither at a shrunk-in journal nor at another pin.
            last = outer - throw.web_at(number).thickness / 3
        kept &= sign * points[:, 0] < last
    for mouth in mouths(throw):
        offset = points - mouth.point
        off_axis = np.linalg.norm(np.cross(offset, mouth.direction), axis=1)
        around = off_axis < 1.2 * mouth.diameter + 2 * max(mouth.rounding, mouth.chamfer)
        depth = -offset @ mouth.direction
        across = mouth.shaft_diameter if abs(mouth.direction[0]) < 0.1 else 0.0
        kept &= ~(around & (depth > -2 * mouth.diameter) & (depth < max(3 * mouth.diameter, across)))
    return nodes[kept]
