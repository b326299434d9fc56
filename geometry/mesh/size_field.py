"""Element size as a function of position. gmsh calls it point by point, hence plain arithmetic without NumPy."""

from __future__ import annotations

from collections.abc import Iterator
from math import atan2, ceil, hypot, inf, sqrt, tau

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
    elif notch.sway or len(notch.profile.arcs) > 2:
        yield _contour_term(notch, growth)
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


def _contour_term(ring: Ring, growth: float) -> Term:
    """By the nearest of points on the profile, which lie closer together than the elements."""
    arcs, sway = ring.profile.arcs, ring.sway or (0.0,)
    steps = [(arc, ceil(arc.radius * (arc.end - arc.start) / ring.across * 2)) for arc in arcs]
    path = [complex(*arc.at(arc.start + (arc.end - arc.start) * i / n)) for arc, n in steps for i in range(n + 1)]
    middle = sum(path) / len(path)
    spread = max(abs(point - middle) for point in path)

    def term(x: float, y: float, z: float) -> float:
        y = ring.toward * (y - ring.axis_y)
        angle = atan2(z, y)
        at = complex(ring.outward * (x - ring.face_x) - sway[round(angle / tau * len(sway)) % len(sway)], hypot(y, z))
        distance = abs(at - middle) - spread
        if distance < spread:
            distance = min(abs(at - point) for point in path) - ring.across / 4 - ring.slack
        return ring.size_around(abs(angle)) + growth * max(distance - ring.plateau, 0.0)

    return term


def _outlet_term(outlet: Outlet, growth: float) -> Term:
    mouth, radius, plateau = outlet.mouth, outlet.tube, outlet.plateau
    # A rounding's faces are known, and get their share of the size there. Another edge may have no faces.
    size = outlet.across * (1.0 if mouth.rounded else outlet.free_factor)
    path = outlet.centres[:: max(1, len(outlet.centres) // 240)]
    middle = path.mean(axis=0)
    path, (mx, my, mz) = path - middle, middle.tolist()
    squares = (path**2).sum(axis=1)
    spread, pin_y, pin_radius = sqrt(squares.max()), mouth.axis_y, mouth.shaft_diameter / 2
    from_wall = bore_term(mouth.point, mouth.direction, mouth.diameter / 2, inf, 0.0, 1.0)

    def term(x: float, y: float, z: float) -> float:
        wall, depth = from_wall(x, y, z), pin_radius - hypot(y - pin_y, z)
        x, y, z = x - mx, y - my, z - mz
        distance = hypot(x, y, z) - spread
        if distance < 3 * spread:
            distance = sqrt(max(float((squares - 2 * path @ np.array((x, y, z))).min()) + x * x + y * y + z * z, 0.0))
        distance = max(distance - radius - (0.0 if mouth.rounded else size), 0.0)
        if mouth.rounded:  # The rounding is the quarter of the rolling ball's tube that faces the outlet.
            distance = max(distance, min(wall, depth) - 0.3 * radius, wall - radius, depth - radius)
        beyond_wall = max(wall - plateau, distance - max(outlet.extent, plateau), 0.0)
        return min(size + growth * distance, outlet.wall_size + growth * beyond_wall)

    return term
