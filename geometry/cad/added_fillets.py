"""Giving a model's sharp shoulder a fillet.

A square ring is put into the corner and the fillet is turned out of it. Unlike OpenCASCADE's own rounding, this also
makes recesses and undercuts, and lets a fillet run off the web's edge.
"""

from __future__ import annotations

import math
from contextlib import suppress

import gmsh
import numpy as np

from crankscf.errors import NoResultError
from crankscf.geometry.attempt import Attempt
from crankscf.geometry.cad.kernel import Corner, Entities, curve_points, fused, occ, turned_solid
from crankscf.geometry.drawn import Shoulder

_TRIES = ((3e-4, 0.0), (2e-4, -0.7), (4e-4, 0.9), (1e-4, -1.3))
"""By how many fillet radii the tool cuts too deep, since booleans fail where two surfaces only touch; and by how many
radians its seam is turned."""
_OVERRUN = 0.2
"""Radians by which the tool's arc runs on into the air."""


def add_fillet(body: Entities, shoulder: Shoulder, attempt: Attempt) -> Entities:
    if shoulder.sway:
        return _roll(body, shoulder)
    if shoulder.profile.arcs[0].centre[0] > 0:
        body = fused(body, _ring(body, shoulder))
    volume, radius = _volume(body), shoulder.profile.arcs[0].radius
    # A boolean may fail without a word, and then takes nothing away, or everything.
    for bite, turn in _TRIES:
        tool = [
            (shoulder.face_x + shoulder.outward * u, rho, middle) for u, rho, middle in _tool(shoulder, bite * radius)
        ]
        solid = turned_solid(tool, shoulder.axis_y, attempt.bore_seam - math.pi / 2 + turn)
        most = _volume([solid])
        with suppress(Exception):  # gmsh raises plain Exception
            turned = occ.cut(occ.copy(body), [solid])[0]
            if len(turned) == 1 and 0.02 * most < volume - _volume(turned) < most:
                occ.remove(body, recursive=True)
                return turned
        occ.remove([solid for solid in occ.getEntities(3) if solid not in body], recursive=True)
    raise NoResultError(f"the {shoulder.place.replace('_', ' ')} could not be turned into the model")


def _volume(solids: Entities) -> float:
    return sum(occ.getMass(*solid) for solid in solids)


def _ring(body: Entities, shoulder: Shoulder) -> Entities:
    """The web's own section behind the fillet, drawn out, so that the ring ends where the web does."""
    arcs = shoulder.profile.arcs
    behind = arcs[-1].radius - arcs[-1].centre[0] + 0.03 * arcs[-1].radius
    centre = shoulder.face_x - shoulder.outward * behind, shoulder.axis_y, 0.0
    loops = [
        occ.addCurveLoop([occ.addCircle(*centre, radius, zAxis=[1, 0, 0], xAxis=[0, -0.6 * shoulder.toward, -0.8])])
        for radius in (arcs[-1].centre[1], shoulder.diameter / 2 - 0.05 * arcs[0].radius)
    ]
    section = occ.intersect([(2, occ.addPlaneSurface(loops))], body, removeTool=False)[0]
    length = shoulder.outward * (behind + arcs[0].centre[0])
    ring = [part for part in occ.extrude(section, length, 0, 0) if part[0] == 3]
    for mouth in shoulder.drilled:
        way = np.multiply(mouth.direction, 2 * mouth.diameter + 3 * arcs[-1].radius)
        ring = occ.cut(ring, [(3, occ.addCylinder(*(mouth.point - way), *(2 * way), mouth.diameter / 2))])[0]
    return ring


def _tool(shoulder: Shoulder, bite: float) -> list[Corner]:
    """In (u, ρ): the fillet's profile, closed through the air."""
    profile, radius = shoulder.profile, shoulder.diameter / 2
    first, last = profile.arcs[0], profile.arcs[-1]
    # Where web or collar stands beside the fillet's foot, the tool has to run on along the shaft's own surface.
    along = profile.first[0] < shoulder.collar + 0.05 * first.radius

    def at(index: int, angle: float, middle: bool = False) -> Corner:
        u, rho = profile.arcs[index].at(angle)
        return u - bite, rho - (0.0 if along else bite), middle

    angles = [first.start - (0.0 if along else _OVERRUN), *(arc.end for arc in profile.arcs)]
    angles[-1] = min(last.end + _OVERRUN, math.pi)
    outline = [at(0, angles[0])]
    for index in range(len(profile.arcs)):
        outline += [at(index, (angles[index] + angles[index + 1]) / 2, True), at(index, angles[index + 1])]
    beyond = max(outline[0][0], outline[-1][0], shoulder.collar, 0.0) + 0.1 * first.radius
    return [*outline, (beyond, outline[-1][1], False), (beyond, radius if along else outline[0][1], False)]


def _roll(body: Entities, shoulder: Shoulder) -> Entities:
    """On a drafted face the fillet is the one that a rolling ball leaves."""
    occ.synchronize()
    radius, rims = shoulder.profile.arcs[0].radius, []
    turns = np.linspace(0, math.tau, len(shoulder.sway), endpoint=False)
    for _, curve in gmsh.model.getEntities(1):
        x, y, z = (curve_points(curve, 7) - (shoulder.face_x, shoulder.axis_y, 0.0)).T
        u = shoulder.outward * x - np.interp(np.arctan2(z, shoulder.toward * y), turns, shoulder.sway, period=math.tau)
        if np.abs(np.hypot(y, z) - shoulder.diameter / 2).max() < 0.01 * radius and np.abs(u).max() < 0.6 * radius:
            rims.append(curve)
    try:
        return occ.fillet([tag for _, tag in body], rims, [radius])
    except Exception:  # gmsh raises plain Exception
        name = shoulder.place.replace("_", " ")
        raise NoResultError(
            f"the {name} of radius {radius:g} cannot be added on the model's drafted face, most likely because it runs "
            "over the face's edge; try a smaller radius, or draw the fillet in the model"
        ) from None
