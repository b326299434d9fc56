"""A model's round faces, found from points on them, since CAD programs store the same shape in different ways."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from crankscf.arrays import Floats
from crankscf.geometry.cad.facets import Facets
from crankscf.geometry.cad.kernel import face_samples, fit_circle


@dataclass(frozen=True, eq=False)
class Cylinder:
    faces: tuple[int, ...]
    direction: Floats
    foot: Floats
    """A point of the axis."""
    radius: float
    convex: bool
    """A shaft, and not a hole."""
    area: float
    rim: Floats
    """Points on it, its outermost ones among them."""

    def extent(self, along: Floats) -> tuple[float, float]:
        return float((self.rim @ along).min()), float((self.rim @ along).max())

    def middle(self, along: Floats) -> float:
        return sum(self.extent(along)) / 2

    @property
    def length(self) -> float:
        return float(np.ptp(self.rim @ self.direction))

    @property
    def share(self) -> float:
        """How much of the whole cylinder of its length is there."""
        return self.area / (2 * math.pi * self.radius * self.length + 1e-300)

    def off_axis(self, points: Floats) -> Floats:
        return np.linalg.norm(np.cross(points - self.foot, self.direction), axis=-1)

    def parallel(self, other: Cylinder) -> bool:
        return abs(float(self.direction @ other.direction)) > 1 - 1e-7

    def apart(self, other: Cylinder) -> float:
        """From its axis to a parallel one."""
        return float(self.off_axis(other.foot))

    def coaxial(self, other: Cylinder) -> bool:
        return self.parallel(other) and self.apart(other) < 2e-3 * min(self.radius, other.radius)

    def encloses(self, other: Cylinder) -> bool:
        return self.apart(other) + 0.95 * other.radius < self.radius

    def joined(self, other: Cylinder) -> Cylinder:
        larger = self if self.area >= other.area else other
        rim = np.concatenate([self.rim, other.rim])
        return replace(larger, faces=self.faces + other.faces, area=self.area + other.area, rim=rim)

    def placed(self, facets: Facets) -> Cylinder:
        """From the file's coordinates to those of the facets."""
        direction = facets.axes @ self.direction
        return replace(self, direction=direction, foot=facets.from_file(self.foot), rim=facets.from_file(self.rim))


def find_cylinders(facets: Facets) -> list[Cylinder]:
    """The faces whose normals all lie in one plane, in which their points lie on a circle."""
    found = []
    order = np.argsort(facets.face, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(facets.face[order])) + 1):
        face = int(facets.face[rows[0]])
        points, normals = face_samples(face)
        if not np.isfinite(normals).all():
            continue
        _, spread, frame = np.linalg.svd(normals, full_matrices=False)
        if not spread[2] < 1e-3 * spread[0] < 0.1 * spread[1]:
            continue
        centre, radius, miss = fit_circle(points @ frame[:2].T)
        if miss < 1e-3 * radius:
            direction = frame[2] * np.sign(frame[2][np.abs(frame[2]).round(9).argmax()])
            foot = centre @ frame[:2] + float(points.mean(axis=0) @ direction) * direction
            convex = bool(((points - foot) * normals).sum() > 0)
            area = float(np.linalg.norm(facets.normals[rows], axis=1).sum()) / 2
            rim = np.unique(facets.corners[rows].reshape(-1, 3), axis=0)
            found.append(Cylinder((face,), direction, foot, radius, convex, area, rim))
    return found


def merged(cylinders: list[Cylinder], gap: float = 0.0) -> list[Cylinder]:
    """With the faces of one cylinder joined, also across a gap of this many radii."""
    groups: list[list[Cylinder]] = []
    for cylinder in cylinders:
        for group in groups:
            first = group[0]
            same = first.convex == cylinder.convex and math.isclose(first.radius, cylinder.radius, rel_tol=5e-4)
            if same and first.coaxial(cylinder):
                group.append(cylinder)
                break
        else:
            groups.append([cylinder])
    found: list[Cylinder] = []
    for group in groups:
        along, reached = group[0].direction, -math.inf
        for cylinder in sorted(group, key=lambda cylinder: cylinder.extent(along)):
            low, high = cylinder.extent(along)
            found.append(found.pop().joined(cylinder) if low < reached + (gap + 1e-3) * cylinder.radius else cylinder)
            reached = max(reached, high)
    return found
