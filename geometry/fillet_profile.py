"""A fillet's section, as points (u, ρ): u from the web's face out along the shaft, ρ from the shaft's axis."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

Point = tuple[float, float]

# A recess wall lower than this share of the radius would only make sliver faces. The arc runs on in its place,
# which moves the lip by at most R/800.
_LOWEST_WALL = 0.05


@dataclass(frozen=True)
class Arc:
    """Angles are radians: 0 where the arc is parallel to the shaft, π/2 at its deepest point in the web."""

    centre: Point
    radius: float
    start: float
    end: float

    def at(self, angle: float) -> Point:
        return self.centre[0] - self.radius * math.sin(angle), self.centre[1] - self.radius * math.cos(angle)


@dataclass(frozen=True)
class Profile:
    """Arcs from the shaft to the web. A straight wall leads on to the face if they end behind it."""

    arcs: tuple[Arc, ...]

    @property
    def first(self) -> Point:
        return self.arcs[0].at(self.arcs[0].start)

    @property
    def last(self) -> Point:
        return self.arcs[-1].at(self.arcs[-1].end)

    @property
    def reach(self) -> float:
        """The ρ at which the fillet meets the web's face."""
        return self.last[1]

    @property
    def deepest(self) -> float:
        """The ρ at which the fillet lies deepest in the web."""
        arc = next((arc for arc in self.arcs if arc.end >= math.pi / 2), self.arcs[-1])
        return arc.at(min(max(math.pi / 2, arc.start), arc.end))[1]

    @property
    def length(self) -> float:
        """How far the fillet runs out along the shaft from the web's face."""
        return max(self.first[0], 0.0)

    def sample(self, count: int = 16) -> list[Point]:
        """Points from the shaft to the arcs' end, ``count`` steps to an arc."""
        steps = (
            arc.at(arc.start + (arc.end - arc.start) * i / count) for arc in self.arcs for i in range(1, count + 1)
        )
        return [self.first, *steps]

    def arc_length(self) -> float:
        return sum(arc.radius * (arc.end - arc.start) for arc in self.arcs)

    def distance(self, point: Point) -> float:
        """From a point of the section to the nearest point of the arcs."""
        nearest = math.inf
        for arc in self.arcs:
            angle = math.atan2(arc.centre[0] - point[0], arc.centre[1] - point[1])
            if angle < -math.pi / 2:
                angle += 2 * math.pi
            nearest = min(nearest, math.dist(point, arc.at(min(max(angle, arc.start), arc.end))))
        return nearest

    def slices(self, count: int = 24) -> list[tuple[float, float]]:
        """The section as thin rings (ρ, signed area): material that the fillet adds to a sharp corner, or takes."""
        points = self.sample(count)
        return [((p[1] + q[1]) / 2, (p[0] + q[0]) / 2 * (q[1] - p[1])) for p, q in pairwise(points)]


@lru_cache(maxsize=256)
def fillet_profile(
    diameter: float, radii: tuple[float, ...], recess: float, undercut: float, split_angle: float
) -> Profile:
    """The arcs that are tangent to the shaft (or its undercut) and reach ``recess`` behind the web's face."""
    inner, outer = radii[0], radii[-1]
    split = math.radians(split_angle)
    centre_rho = diameter / 2 - undercut + inner
    outer_centre = (outer - recess, centre_rho - (inner - outer) * math.cos(split))
    inner_centre = (outer_centre[0] + (inner - outer) * math.sin(split), centre_rho)
    start = -math.acos(1 - undercut / inner)
    end = math.pi if recess > outer * (1 + _LOWEST_WALL) else math.pi - math.asin(1 - recess / outer)
    if inner == outer:
        return Profile((Arc(inner_centre, inner, start, end),))
    return Profile((Arc(inner_centre, inner, start, split), Arc(outer_centre, outer, split, end)))
