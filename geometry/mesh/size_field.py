"""Element size as a function of position. gmsh calls it point by point, hence plain arithmetic without NumPy."""

from __future__ import annotations

from collections.abc import Iterator
from math import atan2, hypot, inf, sqrt, tau

import numpy as np

from crankscf.geometry.mesh.types import SizeField
from crankscf.geometry.notches import Notch, Outlet, Ring

Term = SizeField
Vector = tuple[float, float, float]
_OUTLET_GROWTH = 0.65
"""Elements grow this much more slowly at an outlet, where grading stands in for the second and third layer."""


def smallest_of(terms: list[Term], largest: float) -> SizeField:
    def size(x: float, y: float, z: float) -> float:
        return min([largest] + [term(x, y, z) for term in terms])

    return size


def notch_terms(notch: Notch, growth: float) -> Iterator[Term]:
    if isinstance(notch, Outlet):
        yield _outlet_term(notch, growth * _OUTLET_GROWTH)
    else:
        yield from (_arc_term(notch, index, growth) for index in range(len(notch.profile.arcs)))


def box_term(low: Vector, high: Vector, size: float, growth: float) -> Term:
    (x0, y0, z0), (x1, y1, z1) = low, high

    def term(x: float, y: float, z: float) -> float:
        return size + growth * hypot(max(x0 - x, x - x1, 0.0), max(y0 - y, y - y1, 0.0), max(z0 - z, z - z1, 0.0))

    return term


def bore_term(middle: Vector, direction: Vector, radius: float, half_length: float, size: float, growth: float) -> Term:
    def term(x: float, y: float, z: float) -> float:
        x, y, z = x - middle[0], y - middle[1], z - middle[2]
        along = x * direction[0] + y * direction[1] + z * direction[2]
        across = sqrt(max(x * x + y * y + z * z - along * along, 0.0))
        return size + growth * hypot(max(across - radius, 0.0), max(abs(along) - half_length, 0.0))

    return term


def _arc_term(ring: Ring, index: int, growth: float) -> Term:
    arc = ring.profile.arcs[index]
    (cu, crho), radius, (su, srho), (eu, erho) = arc.centre, arc.radius, arc.at(arc.start), arc.at(arc.end)
    face_x, axis_y, outward, toward, plateau = ring.face_x, ring.axis_y, ring.outward, ring.toward, ring.plateau

    def term(x: float, y: float, z: float) -> float:
        u, y = outward * (x - face_x), toward * (y - axis_y)
        rho = hypot(y, z)
        if (atan2(cu - u, crho - rho) - arc.start) % tau <= arc.end - arc.start:
            distance = abs(hypot(cu - u, crho - rho) - radius)
        else:
            distance = min(hypot(su - u, srho - rho), hypot(eu - u, erho - rho))
        return ring.size_around(abs(atan2(z, y))) + growth * max(distance - plateau, 0.0)

    return term


def _outlet_term(outlet: Outlet, growth: float) -> Term:
    drilling, radius, plateau = outlet.drilling, outlet.radius, outlet.plateau
    path = outlet.centres[:: max(1, len(outlet.centres) // 240)]
    middle = path.mean(axis=0)
    path, (mx, my, mz) = path - middle, middle.tolist()
    squares = (path**2).sum(axis=1)
    spread, pin_y, pin_radius = sqrt(squares.max()), drilling.throw.crank_radius, drilling.throw.pin.diameter / 2
    from_wall = bore_term(drilling.at(0.0), drilling.direction, drilling.bore.diameter / 2, inf, 0.0, 1.0)

    def term(x: float, y: float, z: float) -> float:
        wall, depth = from_wall(x, y, z), pin_radius - hypot(y - pin_y, z)
        x, y, z = x - mx, y - my, z - mz
        distance = hypot(x, y, z) - spread
        if distance < 3 * spread:
            distance = sqrt(max(float((squares - 2 * path @ np.array((x, y, z))).min()) + x * x + y * y + z * z, 0.0))
        # The rounding is the quarter of the rolling ball's tube that faces the outlet.
        distance = max(distance - radius, min(wall, depth) - 0.3 * radius, wall - radius, depth - radius, 0.0)
        beyond_wall = max(wall - plateau, distance - max(outlet.extent, plateau), 0.0)
        return min(outlet.across + growth * distance, outlet.wall_size + growth * beyond_wall)

    return term
