"""A throw's dimensioned drawing as SVG. It holds the rule's symbols and numbers only, so it serves every language."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from crankscf.geometry.oil_bore import Drilling
from crankscf.geometry.throw import Shaft, Throw, WebNumber, web_loops
from crankscf.geometry.web_outline import polygon, spans

Point = tuple[float, float]
_WIDTH, _TALLEST, _DETAIL = 900, 400, 110
_INK, _METAL = "#1b2733", "#dde3ea"
_BODY = f'fill="{_METAL}" stroke="{_INK}" stroke-width="1.4" stroke-linejoin="round"'
_LINE = f'fill="none" stroke="{_INK}" stroke-width="1.2"'
_VOID = f'fill="white" stroke="{_INK}" stroke-width="1.1"'
_HIDDEN = f'fill="none" stroke="{_INK}" stroke-width="0.8" stroke-dasharray="5 3"'
_AXIS = 'fill="none" stroke="#6b7785" stroke-width="0.6" stroke-dasharray="14 3 2 3"'
_THIN = 'fill="none" stroke="#1f5f9f" stroke-width="0.7"'


@dataclass
class _View:
    """Millimetres with y up, to the sheet's pixels."""

    origin: Point
    scale: float
    parts: list[str] = field(default_factory=list)

    def at(self, point: Point) -> Point:
        return self.origin[0] + self.scale * point[0], self.origin[1] - self.scale * point[1]

    def path(self, points: Iterable[Point], style: str, closed: bool = False) -> None:
        self.stroke(map(self.at, points), style, closed)

    def stroke(self, pixels: Iterable[Point], style: str = _THIN, closed: bool = False) -> None:
        self.parts.append(f'<path d="M{"L".join(f"{x:.1f} {y:.1f}" for x, y in pixels)}{"Z" * closed}" {style}/>')

    def circle(self, centre: Point, radius: float, style: str) -> None:
        x, y = self.at(centre)
        self.parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius * self.scale:.1f}" {style}/>')

    def text(self, pixel: Point, label: str, anchor: str = "middle", upright: bool = False) -> None:
        label = re.sub(r"_(\w+)(.*)", r'<tspan dy="3" font-size="10">\1</tspan><tspan dy="-3">\2</tspan>', label)
        place = f"translate({pixel[0]:.1f} {pixel[1]:.1f})" + " rotate(-90)" * upright
        self.parts.append(f'<text transform="{place}" text-anchor="{anchor}">{label}</text>')

    def arrow(self, tail: Point, tip: Point) -> None:
        self.stroke([tail, tip])
        turn = math.atan2(tail[1] - tip[1], tail[0] - tip[0])
        barbs = [(tip[0] + 7 * math.cos(turn + side), tip[1] + 7 * math.sin(turn + side)) for side in (-0.28, 0.28)]
        self.stroke([tip, *barbs], 'fill="#1f5f9f"', closed=True)

    def length(self, a: Point, b: Point, row: float, label: str) -> None:
        """The distance along the sheet between two points, written at the pixel row."""
        ends = [(self.at(point)[0], row) for point in (a, b)]
        self._dimension((a, b), ends)
        self.text(((ends[0][0] + ends[1][0]) / 2, row - 6), label)

    def height(self, a: Point, b: Point, column: float, label: str) -> None:
        ends = [(column, self.at(point)[1]) for point in (a, b)]
        self._dimension((a, b), ends)
        # A diameter's label stands clear of the axis that runs through its middle.
        low, high = sorted(end[1] for end in ends)
        shift = 3.6 * len(label) + 4 if label.startswith("D") and high - low > 15 * len(label) else 0
        self.text((column - 6, (low + high) / 2 - shift), label, upright=True)

    def _dimension(self, points: tuple[Point, Point], ends: list[Point]) -> None:
        for point, end, other in zip(points, ends, ends[::-1], strict=True):
            self.stroke([self.at(point), end], f'{_THIN} opacity="0.55"')
            self.arrow(other, end)


def throw_svg(throw: Throw) -> str:
    """The section in the crank plane, the view along the shaft, and each fillet enlarged. Lengths are in mm."""
    corners = [point for number in (1, 2) for loop in _outlines(throw, number) for point in loop]
    reach = throw.pin.diameter / 2, throw.journal.diameter / 2
    top = max(throw.crank_radius + reach[0], *(y for y, _ in corners))
    bottom = min(-reach[1], *(y for y, _ in corners))
    half = max(*reach, *(abs(z) for _, z in corners))
    scale = min((_WIDTH - 250) / (throw.bearing_span + 2 * half), _TALLEST / (top - bottom))
    spare = (_WIDTH - 250 - scale * (throw.bearing_span + 2 * half)) / 3
    level, foot = 58 + scale * top, 58 + scale * (top - bottom)
    side = _View((66 + spare - scale * throw.ends[0], level), scale)
    end = _View((_WIDTH - 50 - spare - scale * half, level), scale)
    _section(side, throw, foot)
    _end_view(end, throw, half, foot)
    views = [side, end, _fillet(throw.pin, "H", (130, foot + 110)), _fillet(throw.journal, "G", (530, foot + 110))]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {foot + 130 + _DETAIL:.0f}" font-size="14" '
        f'font-family="Helvetica, Arial, sans-serif" fill="{_INK}"><rect width="100%" height="100%" fill="white"/>\n'
        + "\n".join(part for view in views for part in view.parts)
        + "\n</svg>\n"
    )


def _outlines(throw: Throw, number: int) -> list[list[Point]]:
    return [polygon(loop) for loop in web_loops(throw, 1 if number == 1 else 2)]


def _contour(shaft: Shaft) -> list[Point]:
    """A fillet as (u, ρ), from the shaft to the web's face."""
    return [*shaft.profile.sample(), (0.0, shaft.profile.reach)]


def half_section(throw: Throw, number: WebNumber) -> list[Point]:
    """The crank plane's outline on one web's side as (|x|, y), from the pin's top round to its bottom."""
    web, loops, height = throw.web_at(number), _outlines(throw, number), throw.crank_radius
    in_plane = [y for loop in loops for span in spans([(z, y) for y, z in loop], 1e-9) for y in span]
    top, bottom = max(in_plane), min(in_plane)
    inner, end = throw.pin_length / 2, abs(throw.ends[2 - number])
    outer = inner + web.thickness
    back, front = [(outer, top)], [(inner, bottom)]
    if web.back_slope_length and (start := max(y for loop in loops for y, _ in loop) - web.back_slope_length) < top:
        back = [(outer - web.back_slope_depth * (top - start) / web.back_slope_length, top), (outer, start)]
    if web.front_slope_length and (start := min(y for p in loops for y, _ in p) + web.front_slope_length) > bottom:
        front = [(inner + web.front_slope_depth * (start - bottom) / web.front_slope_length, bottom), (inner, start)]
    pin, journal = _contour(throw.pin), _contour(throw.journal)
    pin_radius, radius = throw.pin.diameter / 2, throw.journal.diameter / 2
    return [
        (0.0, height + pin_radius),
        *((inner - u, min(height + rho, top)) for u, rho in pin),
        (inner, top),
        *back,
        *((outer + u, rho) for u, rho in reversed(journal)),
        (end, radius),
        (end, -radius),
        *((outer + u, max(-rho, bottom)) for u, rho in journal),
        (outer, bottom),
        *front,
        *((inner - u, height - rho) for u, rho in reversed(pin)),
        (0.0, height - pin_radius),
    ]


def _section(view: _View, throw: Throw, foot: float) -> None:
    right, left = half_section(throw, 1), half_section(throw, 2)
    view.path([*right, *((-x, y) for x, y in reversed(left))], _BODY, closed=True)
    pin, journal, height = throw.pin, throw.journal, throw.crank_radius
    inner, (start, end) = throw.pin_length / 2, throw.ends
    if pin.bore:
        low, high = (height + pin.bore_offset + side * pin.bore / 2 for side in (-1, 1))
        mouths = _mouth(right, low, high, -1), _mouth(left, low, high, -1)
        view.path([*mouths[0], *((-x, y) for x, y in reversed(mouths[1]))], _VOID, closed=True)
        view.height((inner, low), (inner, high), view.at((inner + throw.web.thickness / 2, 0))[0], f"D_BH {pin.bore:g}")
    for sign, outline in ((1, right), (-1, left)) if journal.bore else ():
        low, high = (side * journal.bore / 2 - journal.bore_offset for side in (-1, 1))
        reach = end if sign > 0 else -start
        bore = [*_mouth(outline, low, high, 0), (reach, high), (reach, low)]
        view.path([(sign * x, y) for x, y in bore], _VOID, closed=True)
        if sign > 0:
            view.height((end, low), (end, high), view.at((end, 0))[0] + 24, f"D_BG {journal.bore:g}")
    if throw.oil_bore:
        _oil_bore(view, throw, 0)
    view.path([(1.04 * start, 0), (1.04 * end, 0)], _AXIS)
    view.path([(start, height), (inner + 1.2 * throw.web.thickness, height)], _AXIS)

    webs: tuple[tuple[WebNumber, int, list[Point]], ...] = ((1, 1, right), (2, -1, left))
    for number, sign, outline in webs:
        thickness, (low, high) = throw.web_at(number).thickness, (pick(y for _, y in outline) for pick in (min, max))
        view.length((sign * inner, high), (sign * (inner + thickness), high), 44, f"W {thickness:g}")
        view.text((view.at((sign * (inner + thickness / 2), 0))[0], view.at((0, low))[1] - 8), f"({number})")
        lever = throw.lever(number)
        centre = end if sign > 0 else start
        ends = (centre - sign * lever, low), (centre, -journal.diameter / 2)
        view.length(*ends, foot + 26, f"L_1 {lever:.5g}")
    crown = max(y for _, y in right)
    view.length((-inner, crown), (inner, crown), 22, f"{throw.pin_length:g}")
    rod, under = throw.rod_offset, -journal.diameter / 2
    view.length((rod, height - pin.diameter / 2), (end, under), foot + 52, f"L_2 {end - rod:g}")
    view.length((start, under), (end, under), foot + 78, f"L_3 {throw.bearing_span:g}")
    x, edge = -inner + pin.profile.length, view.at((start, 0))[0]
    ends = (x, height - pin.diameter / 2), (x, height + pin.diameter / 2)
    view.height(*ends, view.at((-inner - throw.web_at(2).thickness / 2, 0))[0] + 6, f"D {pin.diameter:g}")
    view.height((start, under), (start, -under), edge - 16, f"D_G {journal.diameter:g}")
    view.height((start, 0), (start, height), edge - 42, f"E {height:g}")


def _mouth(outline: list[Point], low: float, high: float, which: int) -> list[Point]:
    """Where a bore leaves the material, from its lower wall up: toward the pin's middle (0) or away from it (-1)."""
    levels = [low, *sorted(y for _, y in outline if low < y < high), high]
    crossings = [(spans([(y, x) for x, y in outline], level), level) for level in levels]
    return [(inside[which][which], level) for inside, level in crossings if inside]


def _end_view(view: _View, throw: Throw, half: float, foot: float) -> None:
    """Seen from -x, so that the sense of rotation at the pin, +z, points to the right."""
    loops, height = [[(z, y) for y, z in loop] for loop in _outlines(throw, 1)], throw.crank_radius
    for style in (_BODY.replace('"1.4"', '"2.8"'), f'fill="{_METAL}"'):  # the second pass hides the inner edges
        for loop in loops:
            view.path(loop, style, closed=True)
    for loop in _outlines(throw, 2) if throw.second_web else ():
        view.path([(z, y) for y, z in loop], _HIDDEN, closed=True)
    for shaft, y, away in ((throw.pin, height, 1), (throw.journal, 0.0, -1)):
        view.circle((0, y), shaft.diameter / 2, _LINE if away > 0 else _HIDDEN)
        if shaft.bore:
            view.circle((0, y + away * shaft.bore_offset), shaft.bore / 2, _VOID)
        view.path([(-1.06 * half, y), (1.06 * half, y)], _AXIS)
    top, bottom = height + throw.above_pin(), -throw.below_journal()
    view.path([(0, bottom), (0, top)], _AXIS)
    left, right = view.at((-half, 0))[0], view.at((half, 0))[0]
    view.height((0, height), (0, top), right + 26, f"{throw.above_pin():.5g}")
    view.height((0, bottom), (0, 0), right + 26, f"{throw.below_journal():.5g}")
    near = (0.0, height - throw.pin.diameter / 2), (0.0, throw.journal.diameter / 2)
    view.height(*near, left - 14, f"S {throw.overlap:.5g}")
    level = throw.width_section
    if inside := spans(_outlines(throw, 1)[0], level):
        view.length((inside[0][0], level), (inside[-1][1], level), foot + 26, f"B {throw.width():.5g}")
        for z in (inside[0][0], inside[-1][1]):
            view.circle((z, level), 2.2 / view.scale, 'fill="#1f5f9f"')
    middle = view.origin[0]
    view.arrow((middle - 22, 44), (middle + 22, 44))
    view.text((middle, 37), "ω")
    if bore := throw.oil_bore:
        _oil_bore(view, throw, 2)
        drilling = Drilling(throw)
        _, y, z = drilling.at(drilling.half_length)
        view.circle((z, y), 3 / view.scale, 'fill="#c62828"')
        view.text((middle, foot + 56), f"D_O {bore.diameter:g}")
        view.circle(((-34) / view.scale, (view.origin[1] - foot - 73) / view.scale), 3 / view.scale, 'fill="#c62828"')
        view.text((middle - 26, foot + 78), f"ψ {bore.angle:g}°", "start")


def _oil_bore(view: _View, throw: Throw, axis: int) -> None:
    """Its two ends and its walls, projected onto the plane of y and one other axis."""
    drilling = Drilling(throw)
    (a, b, c), side, radius = drilling.direction, drilling.sideways, drilling.bore.diameter / 2
    third = (b * side[2] - c * side[1], c * side[0] - a * side[2], a * side[1] - b * side[0])
    ends = [drilling.at(drilling.half_length - run) for run in (0, drilling.mouths()[0].length)]
    rim = [
        [radius * (math.cos(turn) * side[i] + math.sin(turn) * third[i]) for i in (axis, 1)]
        for turn in (math.tau * step / 48 for step in range(48))
    ]
    run = ends[1][axis] - ends[0][axis], ends[1][1] - ends[0][1]
    if math.hypot(*run) < 1e-6 * radius:
        view.circle((ends[0][axis], ends[0][1]), radius, _VOID)
        return
    for end in ends:
        view.path([(end[axis] + u, end[1] + v) for u, v in rim], _HIDDEN, closed=True)
    for pick in (min, max):
        u, v = pick(rim, key=lambda offset: offset[0] * run[1] - offset[1] * run[0])
        view.path([(end[axis] + u, end[1] + v) for end in ends], _HIDDEN)


def _fillet(shaft: Shaft, letter: str, corner: Point) -> _View:
    """Enlarged, with the web to the left and the shaft below."""
    radius, contour = shaft.diameter / 2, _contour(shaft)
    points = [(u, rho - radius) for u, rho in contour]
    pad = 0.45 * max(shaft.radii)
    left, right = min(u for u, _ in points) - pad, max(u for u, _ in points) + 2 * pad
    low, high = min(v for _, v in points) - pad, max(v for _, v in points) + pad
    scale = min(_DETAIL / (high - low), 150 / (right - left))
    view = _View((corner[0] - scale * left, corner[1] + scale * high), scale)
    edge = [(right, 0.0), *points, (0.0, high)]
    view.path([*edge, (left, high), (left, low), (right, low)], f'fill="{_METAL}"', closed=True)
    view.path(edge, _LINE)
    for arc in shaft.profile.arcs:
        u, rho = arc.at((max(arc.start, 0) + min(arc.end, math.pi / 2)) / 2)
        view.arrow(view.at((arc.centre[0], arc.centre[1] - radius)), view.at((u, rho - radius)))
    labels = [
        f"R_{letter} {' / '.join(f'{radius:g}' for radius in shaft.radii)}",
        f"T_{letter} {shaft.fillet_recess:g}",
    ]
    if shaft.fillet_recess:
        deepest = min(points)
        view.length(deepest, (0.0, high), corner[1] - 6, "")
        view.text((view.at((0, 0))[0] + 5, corner[1] - 2), f"T_{letter}", "start")
    if shaft.fillet_undercut:
        column = view.at((right, 0))[0] + 8
        view.height(min(points, key=lambda point: point[1]), (right, 0.0), column, "")
        view.text((column + 6, view.origin[1] + 8), f"{shaft.fillet_undercut:g}", "start")
    for row, label in enumerate(labels):
        view.text((view.at((right, 0))[0] + 14, corner[1] + 20 + 20 * row), label, "start")
    return view
