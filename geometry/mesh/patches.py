"""Closing the small holes that gmsh leaves in a real model's surface: at specks of faces, and where faces touch."""

from __future__ import annotations

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.errors import NoResultError
from crankscf.geometry.mesh.types import SIDES

_MOST_EDGES = 12


def patched(points: Floats, triangles: Ints, may_border: Ints) -> tuple[Floats, Ints, Ints]:
    """The points with any new ones, flat 6-node triangles for the holes, and an old neighbour of each.

    Raises NoResultError for a large hole, or for one beside a triangle that is not among ``may_border``.
    """
    middles = triangles[:, 3:]
    uses = np.bincount(middles.ravel())[middles]
    rows, sides = np.nonzero(uses == 1)
    if (uses > 2).any() or not np.isin(rows, may_border).all():
        raise NoResultError("gmsh left the surface mesh open")
    edges = {
        frozenset(triangles[row, SIDES[side]].tolist()): (int(middles[row, side]), int(row))
        for row, side in zip(rows, sides, strict=True)
    }
    new: list[Floats] = []
    patches: list[tuple[int, ...]] = []
    beside: list[int] = []
    while edges:
        loop, between, row = _take_loop(edges)
        while len(loop) > 3:
            # Cut off the corner that leaves the shortest new edge.
            at = min(
                range(len(loop)), key=lambda i: np.linalg.norm(points[loop[i - 1]] - points[loop[(i + 1) % len(loop)]])
            )
            before, after, middle = loop[at - 1], loop[(at + 1) % len(loop)], len(points) + len(new)
            new.append((points[before] + points[after]) / 2)
            patches.append((before, loop[at], after, between[at - 1], between[at], middle))
            between[at - 1] = middle
            del loop[at], between[at]
        patches.append((loop[0], loop[1], loop[2], between[0], between[1], between[2]))
        beside += [row] * (len(patches) - len(beside))
    return np.vstack([points, *new]), np.array(patches, dtype=np.int64).reshape(-1, 6), np.array(beside, dtype=np.int64)


def _take_loop(edges: dict[frozenset[int], tuple[int, int]]) -> tuple[list[int], list[int], int]:
    """One hole's corners, the middle node after each, and a triangle beside it. Its edges leave ``edges``."""
    first = next(iter(edges))
    middle, row = edges.pop(first)
    loop, between = sorted(first), [middle]
    while len(loop) <= _MOST_EDGES:
        ahead = [edge for edge in edges if loop[-1] in edge]
        if not ahead:
            break
        edge = next((edge for edge in ahead if loop[0] in edge), ahead[0])
        between.append(edges.pop(edge)[0])
        if loop[0] in edge and len(loop) > 2:
            return loop, between, row
        loop += edge - {loop[-1]}
    raise NoResultError("gmsh left the surface mesh open")
