"""A built throw's mass from its dimensions, without a mesh."""

from __future__ import annotations

import math

from crankscf.geometry.oil_bore import Drilling
from crankscf.geometry.throw import Shaft, Throw, WebNumber
from crankscf.geometry.web_outline import Point, polygon, room_inside, spans, web_loops

DENSITY = 7.85e-6
"""Steel, kg/mm³."""
_STRIPS = 400


def throw_mass(throw: Throw) -> float:
    """From journal centre to journal centre, in kg. The rounding of an oil bore's outlets is left out."""
    halves = _half(throw, 1) + _half(throw, 2) if throw.second_web else 2 * _half(throw, 1)
    return DENSITY * (halves - _oil_bore(throw))


def _half(throw: Throw, number: WebNumber) -> float:
    web = throw.web_at(number)
    loops = [polygon(loop) for loop in web_loops(throw, number)]
    volume = _web(throw, number, loops)
    journal_length = (throw.bearing_span - throw.pin_length) / 2 - web.thickness
    for shaft, axis, length in (
        (throw.pin, throw.crank_radius, throw.pin_length / 2),
        (throw.journal, 0.0, journal_length),
    ):
        volume += math.pi / 4 * (shaft.diameter**2 * length - shaft.bore**2 * (length + web.thickness))
        volume += _fillet(shaft, axis, loops[0])
    return volume


def _web(throw: Throw, number: WebNumber, loops: list[list[Point]]) -> float:
    web = throw.web_at(number)
    if len(loops) == 1 and not (web.back_slope_length or web.front_slope_length):
        ring = zip(loops[0], [*loops[0][1:], loops[0][0]], strict=True)
        return web.thickness * abs(sum(p[0] * q[1] - q[0] * p[1] for p, q in ring)) / 2
    heights = [y for loop in loops for y, _ in loop]
    bottom, top = min(heights), max(heights)
    step, volume = (top - bottom) / _STRIPS, 0.0
    for strip in range(_STRIPS):
        y = bottom + (strip + 0.5) * step
        width, reached = 0.0, -math.inf
        for low, high in sorted(span for loop in loops for span in spans(loop, y)):
            width += max(0.0, high - max(low, reached))
            reached = max(reached, high)
        volume += web.thickness * width * step
        for length, depth, end, shaft, axis in (
            (web.back_slope_length, web.back_slope_depth, top, throw.pin, throw.crank_radius + throw.pin.bore_offset),
            (web.front_slope_length, web.front_slope_depth, bottom, throw.journal, -throw.journal.bore_offset),
        ):
            if abs(y - end) < length:
                hole = 2 * math.sqrt(max(0.0, (shaft.bore / 2) ** 2 - (y - axis) ** 2))
                volume -= depth * (1 - abs(y - end) / length) * (width - hole) * step
    return volume


def _fillet(shaft: Shaft, axis: float, outline: list[Point]) -> float:
    """Pappus's rule, with each thin ring cut off where it leaves the web's outline."""
    slices = shaft.profile.slices()
    reach, rays = shaft.profile.reach, 48
    turns = [math.tau * (ray + 0.5) / rays for ray in range(rays)]
    runs_off = room_inside(outline, (axis, 0.0)) < reach
    cut = [limit for turn in turns if (limit := _ray(outline, axis, turn)) < reach] if runs_off else []
    if not cut:
        return math.tau * sum(rho * area for rho, area in slices)
    return sum(math.tau * rho * area * (1 - sum(limit < rho for limit in cut) / rays) for rho, area in slices)


def _ray(outline: list[Point], axis: float, turn: float) -> float:
    cos, sin = math.cos(turn), math.sin(turn)
    turned = [((y - axis) * sin - z * cos, (y - axis) * cos + z * sin) for y, z in outline]
    return next((high for low, high in spans(turned, 0.0) if low < 0 < high), 0.0)


def _oil_bore(throw: Throw) -> float:
    bore = throw.oil_bore
    if bore is None:
        return 0.0
    drilling = Drilling(throw)
    outer = drilling.half_length
    inner = math.sqrt(max(0.0, (throw.pin.bore / 2) ** 2 - bore.lateral_offset**2))
    inner /= math.cos(math.radians(bore.inclination))
    length = drilling.mouths()[0].length
    hollow = min(max(length - (outer - inner), 0.0), 2 * inner)
    return math.pi / 4 * bore.diameter**2 * (length - hollow)
