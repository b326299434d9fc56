"""Each notch's peak stress, and the rule's two accuracy criteria there (Appendices 1 and 4, 2.2)."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import cast

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.fem.stress import element_stress, principal
from crankscf.fem.surface_stress import surface_stress
from crankscf.geometry.mesh.types import Mesh, Zone
from crankscf.geometry.notches import Notch, Outlet
from crankscf.geometry.throw import Place
from crankscf.scf.definitions import Definition, Measure
from crankscf.scf.peak_fit import SAMPLES, summit
from crankscf.scf.summary import Peak

_JUMP = 0.1
NEAR = 0.95
"""A single node can pass by luck, so the criteria are also taken at all nodes above this share of the peak."""


def principal_criterion(stress: Floats) -> Floats:
    """2.2.1: the smallest principal stress over the largest, in per cent. On a free surface it should vanish."""
    sizes = np.abs(principal(stress))
    return 100 * sizes.min(axis=-1) / sizes.max(axis=-1)


def averaging_criterion(mesh: Mesh, displacement: Floats, nodes: Ints, averaged: Floats, measure: Measure) -> Floats:
    """2.2.2: the most that an attached element's own stress departs from the averaged one, in per cent."""
    row = np.full(len(mesh.points), -1)
    row[nodes] = np.arange(len(nodes))
    cells = mesh.cells[(row[mesh.cells] >= 0).any(axis=1)]
    attached = row[cells] >= 0
    own, where = measure(element_stress(mesh.points, cells, displacement[None])[0][attached]), row[cells][attached]
    worst = np.zeros(len(nodes))
    np.maximum.at(worst, where, np.abs(own / averaged[where] - 1))
    return 100 * worst


def find_peak(mesh: Mesh, zone: Zone, factor: Definition, stress: Floats, displacement: Floats) -> tuple[Peak, float]:
    """The highest stress all round a fillet, and by how many per cent the elements there miss one smooth field.

    The criteria see the plain average ``stress``, at its highest nodes.
    """
    nodes, measure = zone.nodes, factor.measure
    values = measure(stress[nodes])
    order = np.argsort(-values)[: int((values >= NEAR * values.max()).sum())]
    nodes, values = nodes[order], values[order]
    first = principal_criterion(stress[nodes])
    second = averaging_criterion(mesh, displacement, nodes, values, measure)
    samples = measure(surface_stress(mesh.points, zone.triangles, displacement, SAMPLES))
    top = summit(mesh.points, zone.triangles, samples, mesh.cuts)
    highest = top.value + _ridge(zone.notch, top.point) * max(float(samples.max()) - top.value, 0.0)
    nearest = zone.nodes[np.linalg.norm(mesh.points[zone.nodes] - top.point, axis=1).argmin()]
    x, y, z = top.point.tolist()
    around, across = zone.notch.angles(top.point[None])
    peak = Peak(
        place=cast(Place, zone.notch.place),
        load_case=factor.load_case,
        web=zone.notch.number,
        stress=highest,
        nominal=factor.nominal,
        point=(x, y, z),
        around=float(around[0]),
        across=float(across[0]),
        principal_percent=float(first[0]),
        averaging_percent=float(second[0]),
        near_principal_percent=float(first.max()),
        near_averaging_percent=float(second.max()),
        averaged_stress=float(values[0]),
        on_border=bool(np.isin([nodes[0], nearest], _border(mesh, zone)).any()),
    )
    return peak, 100 * top.misfit


def _ridge(notch: Notch, point: Floats) -> float:
    """How far the highest sample counts against the cubic, which rounds off a ridge of stress.

    There is one where the curvature jumps. Under a sharp edge the peak is narrow but smooth, and lies between the two.
    """
    if isinstance(notch, Outlet):
        return 1.0 if notch.mouth.rounded else 0.5
    at = complex(*(float(part[0]) for part in notch.section(point[None])[:2]))
    return any(
        abs(math.log(first.radius / second.radius)) > _JUMP
        and abs(complex(*second.at(second.start)) - at) < notch.across
        for first, second in pairwise(notch.profile.arcs)
    )


def _border(mesh: Mesh, zone: Zone) -> Ints:
    """The nodes on a zone's rim, other than where a plane of symmetry cuts it."""
    middles = zone.triangles[:, 3:]
    rim = np.bincount(middles.ravel())[middles] == 1
    rim &= (mesh.points[middles][..., list(mesh.cuts)] != 0).all(axis=-1)
    return np.concatenate([middles[rim], zone.triangles[:, :3][rim], zone.triangles[:, [1, 2, 0]][rim]])
