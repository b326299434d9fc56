"""The sharp inner corners of a meshed body, at which stress has no limit."""

from __future__ import annotations

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.geometry.mesh.types import EDGES

_SHARP = np.radians(228)
"""The material's angle round an edge. Flat triangles on a smooth hollow stay below it."""
_OPPOSITE = np.array([[corner for corner in range(4) if corner not in edge] for edge in EDGES.tolist()])


def inner_corners(points: Floats, cells: Ints, triangles: Ints, face: Ints) -> Ints:
    """The nodes of the edges at which two faces of the solid meet in one."""
    low, high = np.full(len(points), face.max()), np.zeros(len(points), dtype=face.dtype)
    np.minimum.at(low, triangles[:, 3:], face[:, None])
    np.maximum.at(high, triangles[:, 3:], face[:, None])
    cell, edge = np.nonzero((high > low)[cells[:, 4:]])
    ends, middles = cells[cell[:, None], EDGES[edge]], cells[cell, 4 + edge]
    along = points[ends[:, 1]] - points[ends[:, 0]]
    first, second = (np.cross(along, points[cells[cell, side]] - points[ends[:, 0]]) for side in _OPPOSITE[edge].T)
    angles = np.arctan2(np.linalg.norm(np.cross(first, second), axis=1), (first * second).sum(axis=1))
    sharp = np.bincount(middles, angles, len(points))[middles] > _SHARP
    return np.union1d(ends[sharp], middles[sharp])
