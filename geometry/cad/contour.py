"""The model's surface in a plane through a shaft's or a drilling's axis, followed from face to face."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from crankscf.arrays import Floats, Mask
from crankscf.geometry.cad.facets import Facets
from crankscf.geometry.cad.kernel import fit_circle

KINK = math.radians(4)
"""Two faces that meet at a smaller angle count as tangent."""
_SAMPLES = 33


@dataclass(frozen=True)
class Meridian:
    """Half a plane, in which u runs along an axis and ρ away from it."""

    base: Floats
    along: Floats
    radial: Floats

    def flat(self, points: Floats) -> Floats:
        offset = points - self.base
        u = offset @ self.along
        rho = np.linalg.norm(offset - u[..., None] * self.along, axis=-1)
        return np.stack([u, np.copysign(rho, offset @ self.radial)], axis=-1)

    def point(self, flat: Floats) -> Floats:
        return self.base + flat[0] * self.along + flat[1] * self.radial


@dataclass(frozen=True)
class Piece:
    """One face's part of a contour that starts along a cylinder, toward falling u."""

    face: int
    points: Floats
    """(u, ρ)."""
    heading: Floats
    """Radians at each point: 0 along the cylinder, π/2 away from its axis."""
    kink: float
    """By how much the heading jumps at its start."""

    @property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum())

    @property
    def turn(self) -> float:
        return float(self.heading[-1] - self.heading[0])

    @property
    def straight(self) -> bool:
        return bool(np.ptp(self.heading) < KINK / 4)

    def circle(self) -> tuple[Floats, float] | None:
        """Its centre and radius, if it is an arc."""
        centre, radius, miss = fit_circle(self.points)
        return (centre, radius) if not self.straight and miss < 5e-4 * min(radius, self.length) else None

    def least_radius(self) -> float:
        """Where its heading rises fastest."""
        if circle := self.circle():
            return circle[1]
        steps = np.linalg.norm(self.points[2:] - self.points[:-2], axis=1)
        return float((steps / np.maximum(self.heading[2:] - self.heading[:-2], 1e-9)).min())


def follow(facets: Facets, plane: Meridian, start: tuple[int, ...], hole: bool = False) -> Iterator[Piece]:
    """The pieces after the cylinder that the faces ``start`` make, from its end of least u.

    The heading rises in a hollow of a shaft's contour, and over the edge of a ``hole``.
    """
    normal = np.cross(plane.along, plane.radial)
    section = facets.cut(normal, float(plane.base @ normal))
    ends, face = plane.flat(section.ends), section.face
    own = np.flatnonzero(np.isin(face, start) & (ends[..., 1] > 0).all(axis=1))
    if not len(own):
        return
    if np.diff(ends[own, :, 0], axis=1).sum() > 0:
        ends = ends[:, ::-1]
    heading = 0.0
    for tag, rows in groupby(_chain(ends, int(own[ends[own, 1, 0].argmin()])), face.__getitem__):
        chain = ends[list(rows)]
        line = np.concatenate([chain[:1, 0], chain[:, 1]])
        run = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))])
        if run[-1] < 0.1 * facets.deflection:
            continue
        stations = np.linspace(0, run[-1], _SAMPLES)
        flat = np.column_stack([np.interp(stations, run, line[:, axis]) for axis in (0, 1)])
        wanted = np.array([plane.point(at) for at in flat])
        points, normals = facets.exact(int(tag), wanted)
        # At a face's very edge the nearest point may be missed. It is then carried on from its neighbours.
        good = np.linalg.norm(points - wanted, axis=1) < 4 * facets.deflection
        good |= good.sum() < 2
        normals = -normals[good] if hole else normals[good]
        headings = _filled(np.unwrap(np.arctan2(normals @ plane.along, normals @ plane.radial)), good)
        points[~good] = np.column_stack([_filled(column, good) for column in points[good].T])[~good]
        kink = math.remainder(headings[0] - heading, math.tau)
        headings += heading + kink - headings[0]
        heading = float(headings[-1])
        yield Piece(int(tag), plane.flat(points), headings, kink)


def _filled(values: Floats, known: Mask) -> Floats:
    """With the unknown entries between and beyond the known ones, each on a parabola through its nearest three."""
    where, found = np.flatnonzero(known), np.zeros(len(known))
    found[where] = values
    for index in np.flatnonzero(~known):
        near = np.argsort(np.abs(where - index))[:3]
        found[index] = np.polyfit(where[near] - index, values[near], len(near) - 1)[-1]
    return found


def _chain(ends: Floats, row: int) -> Iterator[int]:
    """Each next piece starts nearest to where the last one ended, which also bridges a sloppy model's gaps."""
    starts = ends[:, 0].copy()
    for _ in range(len(ends) - 1):
        starts[row] = np.inf
        row = int(((starts - ends[row, 1]) ** 2).sum(axis=1).argmin())
        yield row


def outer_outline(ends: Floats, slack: float) -> tuple[tuple[float, float], ...]:
    """The loop that a flat section's pieces make round all the others, with as few corners as ``slack`` allows."""
    first = int(ends[:, 0, 0].argmax())
    rows, size = [first], float(np.ptp(ends[:, 0], axis=0).max())
    for row in _chain(ends, first):
        home, on = (float(np.linalg.norm(ends[other, 0] - ends[rows[-1], 1])) for other in (first, row))
        if home <= on and np.ptp(ends[rows, 0], axis=0).max() > 0.1 * size:
            break
        rows.append(row)
    loop = ends[rows, 0]
    start = int(np.linalg.norm(loop - loop.mean(axis=0), axis=1).argmax())
    loop = np.roll(loop, -start, axis=0)
    far = int(np.linalg.norm(loop - loop[0], axis=1).argmax())
    corners = [*_thinned(loop[: far + 1], slack), *_thinned(np.vstack([loop[far:], loop[:1]]), slack)]
    return tuple(dict.fromkeys((round(float(y), 4) + 0.0, round(float(z), 4) + 0.0) for y, z in corners))


def _thinned(line: Floats, slack: float) -> list[Floats]:
    """By Douglas and Peucker, without the last point."""
    (dy, dz), offsets = line[-1] - line[0], line - line[0]
    misses = np.abs(offsets[:, 0] * dz - offsets[:, 1] * dy) / max(math.hypot(dy, dz), 1e-300)
    worst = int(misses.argmax())
    return [line[0]] if misses[worst] <= slack else _thinned(line[: worst + 1], slack) + _thinned(line[worst:], slack)
