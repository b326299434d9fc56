"""A built throw's mass and inertia from its dimensions, without a mesh."""

from __future__ import annotations

import math

from crankscf.geometry.oil_bore import Drilling
from crankscf.geometry.throw import Shaft, Throw, WebNumber, web_loops
from crankscf.geometry.web_outline import Point, polygon, room_inside, spans

DENSITY = 7.85e-6
"""Steel, kg/mm³."""
_STRIPS = 400


Integral = complex
"""A volume in the real part, and its second moment about the shaft's axis in the imaginary part."""


def throw_mass(throw: Throw) -> float:
    """From journal centre to journal centre, in kg. The rounding of an oil bore's outlets is left out."""
    return DENSITY * _whole(throw).real


def throw_inertia(throw: Throw) -> float:
    """Of the same body about the shaft's axis, in kg·m²."""
    return DENSITY * _whole(throw).imag / 1e6


def _whole(throw: Throw) -> Integral:
    halves = _half(throw, 1) + _half(throw, 2) if throw.second_web else 2 * _half(throw, 1)
    return halves - _oil_bore(throw)


def _piece(volume: float, radius_squared: float) -> Integral:
    """With the square of its radius of gyration."""
    return complex(volume, volume * radius_squared)


def _cylinder(diameter: float, length: float, axis: float) -> Integral:
    return _piece(math.pi / 4 * diameter**2 * length, axis**2 + diameter**2 / 8)


def _strip(y: float, low: float, high: float) -> Integral:
    """Of unit section, from one z to another."""
    return _piece(high - low, y**2 + (low**2 + low * high + high**2) / 3)


def _half(throw: Throw, number: WebNumber) -> Integral:
    web = throw.web_at(number)
    loops = [polygon(loop) for loop in web_loops(throw, number)]
    volume = _web(throw, number, loops)
    journal_length = (throw.bearing_span - throw.pin_length) / 2 - web.thickness
    for shaft, axis, length in (
        (throw.pin, throw.crank_radius, throw.pin_length / 2),
        (throw.journal, 0.0, journal_length),
    ):
        volume += _cylinder(shaft.diameter, length, axis)
        volume -= _cylinder(shaft.bore, length + web.thickness, axis + shaft.bore_offset)
        volume += _fillet(shaft, axis, loops[0])
    return volume


def _web(throw: Throw, number: WebNumber, loops: list[list[Point]]) -> Integral:
    web = throw.web_at(number)
    if len(loops) == 1 and not (web.back_slope_length or web.front_slope_length):
        ring = zip(loops[0], [*loops[0][1:], loops[0][0]], strict=True)
        fan = sum(
            _piece((p[0] * q[1] - q[0] * p[1]) / 2, sum(a * a + a * b + b * b for a, b in zip(p, q, strict=True)) / 6)
            for p, q in ring
        )
        return math.copysign(web.thickness, fan.real) * fan
    heights = [y for loop in loops for y, _ in loop]
    bottom, top = min(heights), max(heights)
    step, volume = (top - bottom) / _STRIPS, 0j
    for strip in range(_STRIPS):
        y = bottom + (strip + 0.5) * step
        width, reached = 0j, -math.inf
        for low, high in sorted(span for loop in loops for span in spans(loop, y)):
            width += _strip(y, min(max(low, reached), high), high)
            reached = max(reached, high)
        volume += web.thickness * width * step
        for length, depth, end, shaft, axis in (
            (web.back_slope_length, web.back_slope_depth, top, throw.pin, throw.crank_radius + throw.pin.bore_offset),
            (web.front_slope_length, web.front_slope_depth, bottom, throw.journal, -throw.journal.bore_offset),
        ):
            if abs(y - end) < length:
                hole = math.sqrt(max(0.0, (shaft.bore / 2) ** 2 - (y - axis) ** 2))
                volume -= depth * (1 - abs(y - end) / length) * (width - _strip(y, -hole, hole)) * step
    return volume


def _fillet(shaft: Shaft, axis: float, outline: list[Point]) -> Integral:
    """Pappus's rule, with each thin ring cut off where it leaves the web's outline."""
    slices = shaft.profile.slices()
    reach, rays = shaft.profile.reach, 48
    turns = [math.tau * (ray + 0.5) / rays for ray in range(rays)]
    runs_off = room_inside(outline, (axis, 0.0)) < reach
    cut = [(turn, limit) for turn in turns if (limit := _ray(outline, axis, turn)) < reach] if runs_off else []
    volume = 0j
    for rho, area in slices:
        ring = math.tau * rho * area
        lost = (axis**2 + rho**2 + 2 * axis * rho * math.cos(turn) for turn, limit in cut if limit < rho)
        volume += _piece(ring, axis**2 + rho**2) - sum(_piece(ring / rays, square) for square in lost)
    return volume


def _ray(outline: list[Point], axis: float, turn: float) -> float:
    cos, sin = math.cos(turn), math.sin(turn)
    turned = [((y - axis) * sin - z * cos, (y - axis) * cos + z * sin) for y, z in outline]
    return next((high for low, high in spans(turned, 0.0) if low < 0 < high), 0.0)


def _oil_bore(throw: Throw) -> Integral:
    """Its inertia is taken as if it crossed the pin."""
    bore = throw.oil_bore
    if bore is None:
        return 0j
    drilling = Drilling(throw)
    outer = drilling.half_length
    inner = math.sqrt(max(0.0, (throw.pin.bore / 2) ** 2 - bore.lateral_offset**2))
    inner /= math.cos(math.radians(bore.inclination))
    length = drilling.mouths()[0].length
    hollow = min(max(length - (outer - inner), 0.0), 2 * inner)
    return _piece(math.pi / 4 * bore.diameter**2 * (length - hollow), throw.crank_radius**2 + outer**2 / 3)
