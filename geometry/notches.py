"""The curved places at which stress is wanted, and how fine the mesh is to be there."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from crankscf.arrays import Floats, Mask
from crankscf.geometry.drawn import Mouth
from crankscf.geometry.fillet_profile import Profile

FIT = 0.03
"""How far, in its own radii, a notch's face may lie from where the dimensions put it."""
Angle = TypeVar("Angle", float, Floats)


@dataclass(frozen=True)
class Ring:
    """A fillet: a profile turned about an axis parallel to x."""

    place: str
    number: int
    profile: Profile
    axis_y: float
    face_x: float
    outward: int
    """The sign of x in which the profile's u grows."""
    toward: int
    """The sign of y in which the angle around is 0."""
    across: float
    """Element size along the profile."""
    around: float
    """Element size around the ring, within ±90° of the crank plane."""
    far_around: float
    """What that size grows to beyond."""
    layers: tuple[float, ...]
    free_factor: float = 0.8
    """Scales the triangles of a face that takes no grid."""
    plateau: float = 0.0
    """The distance from the surface at which elements start to grow."""
    evaluated: bool = True
    skin: float = 0.0
    """The share of the first layer that is an element of its own, if any."""
    sway: tuple[float, ...] = ()
    """As in ``Shoulder``."""
    thinned: bool = False
    """Whether the deeper layers may have fewer nodes round the ring than the surface."""

    @property
    def slack(self) -> float:
        """How far its faces may lie from the profile. A rolling ball's fillet follows a swayed profile only roughly."""
        return (FIT + (0.1 + 4 * float(np.ptp(self.sway)) / self.profile.reach if self.sway else 0.0)) * self.radius

    def _sway_at(self, angle: Floats | float) -> Floats | float:
        if not self.sway:
            return 0.0
        return np.interp(angle, np.linspace(0, math.tau, len(self.sway), endpoint=False), self.sway, period=math.tau)

    @property
    def radius(self) -> float:
        return min(arc.radius for arc in self.profile.arcs)

    def size_around(self, angle: Angle) -> Angle:
        """The element size around the ring at angles from 0 to π."""
        beyond = angle / (math.pi / 2) - 1
        return self.around + (self.far_around - self.around) * beyond * (beyond > 0)

    def estimated_cells(self) -> float:
        """Of the whole ring, with the core's elements that it brings along."""
        columns = math.pi * self.profile.reach * (1 / self.around + 1 / self.size_around(0.7 * math.pi))
        return columns * math.ceil(self.profile.arc_length() / self.across) * (6 * len(self.layers) + 18)

    def point(self, u: float, rho: float, angle: float) -> tuple[float, float, float]:
        u += float(self._sway_at(angle))
        return self.face_x + self.outward * u, self.axis_y + self.toward * rho * math.cos(angle), rho * math.sin(angle)

    def section(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """u, ρ and the angle around, of points (..., 3)."""
        y, z = self.toward * (points[..., 1] - self.axis_y), points[..., 2]
        angle = np.arctan2(z, y)
        return self.outward * (points[..., 0] - self.face_x) - self._sway_at(angle), np.hypot(y, z), angle

    def nearest(self, points: Floats) -> tuple[Floats, Floats]:
        """The distance to the fillet's surface, and the profile's angle at the nearest point."""
        u, rho, _ = self.section(points)
        distance, where = np.full(u.shape, np.inf), np.zeros(u.shape)
        for arc in self.profile.arcs:
            angle = np.arctan2(arc.centre[0] - u, arc.centre[1] - rho)
            angle = np.clip(np.where(angle < -np.pi / 2, angle + 2 * np.pi, angle), arc.start, arc.end)
            gap = np.hypot(
                arc.centre[0] - arc.radius * np.sin(angle) - u, arc.centre[1] - arc.radius * np.cos(angle) - rho
            )
            where = np.where(gap < distance, angle, where)
            distance = np.minimum(gap, distance)
        return distance, where

    def distance(self, points: Floats) -> Floats:
        return self.nearest(points)[0]

    def angles(self, points: Floats) -> tuple[Floats, Floats]:
        """Degrees around the ring and across the profile."""
        return np.degrees(self.section(points)[2]), np.degrees(self.nearest(points)[1])

    def inward(self, points: Floats) -> Floats:
        """The unit normals into the material, at points of the surface."""
        around, across = np.radians(self.angles(points))
        radial = -np.cos(across)
        return np.stack(
            [-self.outward * np.sin(across), self.toward * radial * np.cos(around), radial * np.sin(around)], -1
        )


@dataclass(frozen=True)
class Outlet:
    """The edge between a drilling and a shaft's surface, with the top of the drilling's wall."""

    mouth: Mouth
    across: float
    """Element size on the edge."""
    wall_size: float
    """The largest element size within ``extent`` of it."""
    extent: float
    """How far from the edge stress is still the outlet's."""
    layers: tuple[float, ...]
    free_factor: float = 0.8
    plateau: float = 0.0
    evaluated: bool = True
    skin: float = 0.0
    fit: float = FIT
    """How far, in its own radii, the rounding's faces may lie from the rolling ball's."""

    @property
    def place(self) -> str:
        return self.mouth.place

    @property
    def number(self) -> int:
        return self.mouth.number

    @property
    def radius(self) -> float:
        return edge_radius(self.mouth)

    @property
    def slack(self) -> float:
        return self.fit * self.radius

    @property
    def tube(self) -> float:
        """How far the edge reaches from ``centres``."""
        return self.mouth.chamfer or self.mouth.rounding

    @cached_property
    def centres(self) -> Floats:
        """The rolling ball's path, or else the line of a sharp edge, in steps far shorter than the elements."""
        count = max(180, math.ceil(10 * math.pi * self.mouth.diameter / self.radius))
        return np.array(self.mouth.rim(self.mouth.rounding if self.mouth.rounded else 0.0, count))

    def estimated_cells(self) -> float:
        rim = math.pi * (self.mouth.diameter + self.radius)
        return rim * (120 * self.radius / self.across**2 + 30 * self.plateau**2 / self.wall_size**3)

    def _from_centre(self, points: Floats) -> Floats:
        origin = self.centres[0]
        path, flat = self.centres - origin, points.reshape(-1, 3) - origin
        parts = np.array_split(flat, len(flat) // 4096 + 1)
        nearest = np.concatenate([np.argmin((path**2).sum(1) - 2 * part @ path.T, axis=1) for part in parts])
        return (flat - path[nearest]).reshape(points.shape)

    def distance(self, points: Floats) -> Floats:
        """From the rolling ball's tube, of which a rounding is a part; or from the tube that holds a chamfer."""
        gap = np.linalg.norm(self._from_centre(points), axis=-1) - self.tube
        return np.abs(gap) if self.mouth.rounded else np.maximum(gap, 0.0)

    def from_axis(self, points: Floats) -> Floats:
        direction, offset = np.array(self.mouth.direction), points - self.mouth.point
        return offset - (offset @ direction)[..., None] * direction

    def bore_distance(self, points: Floats) -> Floats:
        """From the drilling's wall, drawn on without end."""
        return np.linalg.norm(self.from_axis(points), axis=-1) - self.mouth.diameter / 2

    def on_wall(self, points: Floats) -> Mask:
        return np.abs(self.bore_distance(points)) < FIT * self.radius

    def inward(self, points: Floats) -> Floats:
        """The unit normals into the material, at points of the edge, the drilling's wall or the shaft's surface."""
        mouth, on_wall = self.mouth, self.on_wall(points)
        to_axis = (np.array([0.0, mouth.axis_y, 0.0]) - points) * [0, 1, 1]
        on_shaft = np.abs(np.linalg.norm(to_axis, axis=-1) - mouth.shaft_diameter / 2) < 1e-4 * self.radius
        if mouth.rounded:
            on_edge = -self._from_centre(points)
            on_wall &= on_edge @ mouth.direction > 0
        else:
            on_edge = _unit(to_axis) + _unit(self.from_axis(points))
        normal = np.where(on_shaft[..., None], to_axis, on_edge)
        return _unit(np.where(on_wall[..., None], self.from_axis(points), normal))

    def angles(self, points: Floats) -> tuple[Floats, Floats]:
        """Degrees around the drilling from +x, and across the edge from 0 on the shaft's surface to 90 in the wall."""
        direction, sideways = np.array(self.mouth.direction), np.array(self.mouth.sideways)
        offset = self.from_axis(points)
        around = np.arctan2(offset @ sideways, offset @ np.cross(sideways, direction))
        across = np.arccos(np.clip(-self.inward(points) @ direction, -1, 1))
        return np.degrees(around), np.degrees(across)


def edge_radius(mouth: Mouth) -> float:
    """The r of the rule's a = r/4. A sharp or chamfered edge has none; there the drilling's size sets the gradient."""
    if mouth.rounded:
        return mouth.rounding
    return min(mouth.diameter / 8, max(2 * (mouth.rounding or mouth.chamfer or math.inf), mouth.diameter / 10))


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


Notch = Ring | Outlet
