"""A web, and its outline in (y, z), as straight and circular edges."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from crankscf.errors import InputError

Point = tuple[float, float]
_ARC_STEP = math.radians(1.5)


@dataclass(frozen=True)
class Web:
    """One web: an outline in y and z, drawn out along x."""

    thickness: float
    width: float | None = None
    """Needed for a block. Other outlines are measured, see ``Throw.width``."""
    above_pin: float | None = None
    """None takes the default, see ``Throw.above_pin``."""
    below_journal: float | None = None
    outline: Literal["block", "rounded", "polygon"] = "block"
    """"rounded" is a circle of radius above_pin about the pin and one of below_journal about the journal, joined."""
    points: tuple[tuple[float, float], ...] = ()
    """A polygon's corners as (y, z)."""
    corner_radius: float = 0.0
    """Rounds the corners of a block or a polygon."""
    shoulder_length: float = 0.0
    """A block narrows over this length at its pin end, by ``shoulder_depth`` on each side."""
    shoulder_depth: float = 0.0
    back_slope_length: float = 0.0
    """The outer face, behind the pin, slopes over this length and takes ``back_slope_depth`` off the web's top."""
    back_slope_depth: float = 0.0
    front_slope_length: float = 0.0
    """The inner face, behind the journal, slopes likewise toward the web's bottom."""
    front_slope_depth: float = 0.0
    counterweight_radius: float = 0.0
    """A sector about the shaft axis, opposite the pin and as thick as the web."""
    counterweight_angle: float = 120.0


@dataclass(frozen=True)
class Edge:
    """A line, or with a centre an arc of less than half a turn."""

    start: Point
    end: Point
    centre: Point | None = None

    def points(self) -> list[Point]:
        """The edge as a chain of points, without its end."""
        if self.centre is None:
            return [self.start]
        cy, cz = self.centre
        first, last = (math.atan2(z - cz, y - cy) for y, z in (self.start, self.end))
        sweep = math.remainder(last - first, math.tau)
        count = math.ceil(abs(sweep) / _ARC_STEP)
        radius = math.dist(self.start, self.centre)
        return [_polar(self.centre, radius, first + sweep * i / count) for i in range(count)]


Loop = tuple[Edge, ...]


def polygon(loop: Loop) -> list[Point]:
    return [point for edge in loop for point in edge.points()]


def spans(points: list[Point], y: float) -> list[tuple[float, float]]:
    """The ranges of z in which the line at ``y`` lies inside a polygon."""
    cuts = sorted(
        p[1] + (q[1] - p[1]) * (y - p[0]) / (q[0] - p[0])
        for p, q in zip(points, [*points[1:], points[0]], strict=True)
        if (p[0] <= y) != (q[0] <= y)
    )
    return list(zip(cuts[::2], cuts[1::2], strict=True))


def edge_distances(points: list[Point], centre: Point) -> list[float]:
    """From a point to each edge of a polygon."""
    distances = []
    for p, q in zip(points, [*points[1:], points[0]], strict=True):
        dy, dz = q[0] - p[0], q[1] - p[1]
        t = min(1.0, max(0.0, ((centre[0] - p[0]) * dy + (centre[1] - p[1]) * dz) / (dy * dy + dz * dz)))
        distances.append(math.dist(centre, (p[0] + t * dy, p[1] + t * dz)))
    return distances


def room_inside(points: list[Point], centre: Point) -> float:
    """From a point to a polygon's nearest edge; negative outside."""
    nearest = min(edge_distances(points, centre))
    return nearest if any(low < centre[1] < high for low, high in spans(points, centre[0])) else -nearest


def is_mirrored(web: Web) -> bool:
    """Whether the outline is symmetric about the crank plane."""
    edges = {frozenset(pair) for pair in zip(web.points, web.points[1:] + web.points[:1], strict=True)}
    return web.outline != "polygon" or edges == {frozenset((y, -z) for y, z in edge) for edge in edges}


@lru_cache(maxsize=64)
def loops(web: Web, crank_radius: float, above: float, below: float) -> tuple[Loop, ...]:
    """The outline, and the counterweight's if there is one. The web is their union."""
    if web.outline == "rounded":
        main = _two_circles(crank_radius, above, below)
    else:
        corners = list(web.points) if web.outline == "polygon" else _block(web, crank_radius + above, -below)
        main = _round_corners(corners, web.corner_radius)
    if not web.counterweight_radius:
        return (main,)
    half = math.radians(web.counterweight_angle) / 2
    rim = [_polar((0.0, 0.0), web.counterweight_radius, math.pi + turn) for turn in (-half, 0.0, half)]
    axis = (0.0, 0.0)
    return main, (Edge(axis, rim[0]), Edge(rim[0], rim[1], axis), Edge(rim[1], rim[2], axis), Edge(rim[2], axis))


def _block(web: Web, top: float, bottom: float) -> list[Point]:
    assert web.width is not None
    half = web.width / 2
    side = [(bottom, half), (top, half)]
    if web.shoulder_length:
        side[1:] = [(top - web.shoulder_length, half), (top, half - web.shoulder_depth)]
    return side + [(y, -z) for y, z in reversed(side)]


def _two_circles(crank_radius: float, above: float, below: float) -> Loop:
    if abs(below - above) >= crank_radius:
        raise InputError.about(
            "web.above_pin",
            f"= {above:g} and web.below_journal = {below:g} must differ by less than "
            f"throw.crank_radius = {crank_radius:g} for a rounded outline",
        )
    turn = math.acos((below - above) / crank_radius)
    pin, journal = (crank_radius, 0.0), (0.0, 0.0)
    upper = [_polar(pin, above, angle) for angle in (-turn, 0.0, turn)]
    lower = [_polar(journal, below, angle) for angle in (turn, math.pi, -turn)]
    return (
        *(Edge(upper[0], upper[1], pin), Edge(upper[1], upper[2], pin), Edge(upper[2], lower[0])),
        *(Edge(lower[0], lower[1], journal), Edge(lower[1], lower[2], journal), Edge(lower[2], upper[0])),
    )


def _round_corners(corners: list[Point], radius: float) -> Loop:
    arcs = [_corner(corners[i - 1], at, corners[(i + 1) % len(corners)], radius) for i, at in enumerate(corners)]
    edges: list[Edge] = []
    for i, arc in enumerate(arcs):
        j = (i + 1) % len(arcs)
        side = math.dist(corners[i], corners[j])
        left = side - math.dist(corners[i], arc.end) - math.dist(corners[j], arcs[j].start)
        if left < -1e-9 * side:
            raise InputError.about(
                "web.corner_radius", f"= {radius:g} does not fit an edge of {side:g} mm; make it smaller"
            )
        if arc.centre is not None:
            edges.append(arc)
        if left > 1e-6 * side:
            edges.append(Edge(arc.end, arcs[j].start))
    return tuple(edges)


def _corner(before: Point, at: Point, after: Point, radius: float) -> Edge:
    back, ahead = (math.atan2(p[1] - at[1], p[0] - at[0]) for p in (before, after))
    opening = math.remainder(ahead - back, math.tau)
    if not radius or abs(opening) > math.pi - 1e-6 or abs(opening) < 1e-6:
        return Edge(at, at)
    leg = radius / math.tan(abs(opening) / 2)
    return Edge(_polar(at, leg, back), _polar(at, leg, ahead), _polar(at, math.hypot(leg, radius), back + opening / 2))


def _polar(centre: Point, radius: float, angle: float) -> Point:
    return centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)
