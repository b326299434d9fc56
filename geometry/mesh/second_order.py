"""From straight 4-node to curved 10-node tetrahedra, none of them inverted."""

from __future__ import annotations

from itertools import product

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.errors import NoResultError
from crankscf.geometry.mesh.layers import Layers, signed_volumes
from crankscf.geometry.mesh.surface import Surface
from crankscf.geometry.mesh.types import EDGES, SIDES

_INVERTED = 0.01
_FLAT = 1e-11
_SOUND = 0.1
"""An element whose Jacobian falls below this share of its straight-sided value is straightened."""


def curve(points: Floats, cells: Ints, surface: Surface, layers: Layers) -> tuple[Floats, Ints, Ints]:
    """Points and 10-node cells, and the surface's triangles in the same numbers. The old points keep theirs."""
    count = len(points)

    def key(pairs: Ints) -> Ints:
        return pairs.min(axis=-1) * count + pairs.max(axis=-1)

    keys, middle = np.unique(key(cells[:, EDGES]), return_inverse=True)
    middle, ends = middle.reshape(-1, 6), np.column_stack(np.divmod(keys, count))
    sides = surface.triangles[:, SIDES]
    side_keys, first = np.unique(key(sides), return_index=True)
    bulge = (surface.points[surface.triangles[:, 3:]] - surface.points[sides].mean(axis=2)).reshape(-1, 3)[first]

    # An edge in the layers bulges like the surface edge above it, the less the deeper it lies.
    top, weight = np.arange(count), np.ones(count)
    for columns in layers.columns:
        depth = np.linalg.norm(points[columns] - points[columns[:, :1]], axis=2)
        top[columns[:, 1:]] = columns[:, :1]
        weight[columns[:, 1:]] = 1 - depth[:, 1:] / depth[:, -1:]
    above = key(top[ends])
    at = np.searchsorted(side_keys, above).clip(max=len(side_keys) - 1)
    offsets = np.where((side_keys[at] == above)[:, None], bulge[at] * weight[ends].mean(axis=1)[:, None], 0.0)

    triangles = np.hstack([surface.triangles[:, :3], count + np.searchsorted(keys, key(sides)).clip(max=len(keys) - 1)])
    exact = np.zeros(len(keys), dtype=bool)
    for zone in layers.zones:
        exact[triangles[zone, 3:] - count] = True
    points, cells = np.concatenate([points, points[ends].mean(axis=1) + offsets]), np.hstack([cells, count + middle])
    suspects = np.flatnonzero(offsets[middle].any(axis=(1, 2)))
    for turn in range(16):
        least = jacobian_bounds(points, cells[suspects])[0]
        if (least >= _SOUND).all():
            break
        # A notch's own edges give way last, and only where the element would otherwise be inverted.
        edges = np.unique(middle[suspects[least < _SOUND]])
        edges = edges[~exact[edges]]
        if turn >= 4:
            edges = np.union1d(edges, middle[suspects[least < 2 * _INVERTED]])
        offsets[edges] /= 2
        points[count + edges] -= offsets[edges]
        suspects = np.flatnonzero(np.isin(middle, edges).any(axis=1))
    return points, cells, triangles


def jacobian_bounds(points: Floats, cells: Ints) -> tuple[Floats, Floats]:
    """Each element's least Jacobian over its straight-sided one, as a true lower bound, and its volume.

    The Jacobian is a cubic, which lies between its smallest and its largest Bernstein coefficient.
    """
    parts = [_bernstein(points[part]) for part in np.array_split(cells, len(cells) // 2000 + 1)]
    least, volumes = np.concatenate(parts, axis=1)
    straight = signed_volumes(points, cells)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(straight > 0, least / straight, -1.0), volumes


def _bernstein(nodes: Floats) -> Floats:
    """(2, cells): the least and the mean coefficient, as volumes."""
    slopes = (_SLOPES @ np.ascontiguousarray(nodes.transpose(2, 1, 0))).reshape(3, 3, 4, -1)
    (ax, ay, az), (bx, by, bz), (cx, cy, cz) = slopes[:, 0, :, None], slopes[:, 1], slopes[:, 2]
    mixed = (
        (ay * bz - az * by)[:, :, None] * cx
        + (az * bx - ax * bz)[:, :, None] * cy
        + (ax * by - ay * bx)[:, :, None] * cz
    )
    coefficients = _AVERAGES @ mixed.reshape(64, -1) / 6
    return np.array([coefficients.min(axis=0), coefficients.mean(axis=0)])


def _slopes() -> Floats:
    """(3 · 4, 10): from the nodes to the derivative along each reference axis, at each corner."""
    node, control = np.eye(10), np.zeros((4, 4, 10))
    control[range(4), range(4)] = node[:4]
    for middle, (i, j) in enumerate(EDGES, start=4):
        control[i, j] = control[j, i] = 2 * node[middle] - (node[i] + node[j]) / 2
    return 2 * (control[1:] - control[0]).reshape(12, 10)


def _averages() -> Floats:
    """(20, 64): a coefficient is the mean of the mixed determinants that take the same corners in any order."""
    triples = [tuple(sorted(triple)) for triple in product(range(4), repeat=3)]
    same = np.array([[triple == kind for triple in triples] for kind in sorted(set(triples))])
    return same / same.sum(axis=1, keepdims=True)


_SLOPES, _AVERAGES = _slopes(), _averages()


def check_elements(points: Floats, cells: Ints) -> tuple[float, float]:
    """The least Jacobian ratio and the volume of a mesh; raises if any element is inverted or flat."""
    least, volumes = jacobian_bounds(points, cells)
    # gmsh may join four points of one plane. Such an element is sound by its own measure, but infinitely stiff.
    least[volumes < _FLAT * np.ptp(points[cells[:, :4]], axis=1).max(axis=1) ** 3] = 0.0
    if least.min() <= _INVERTED:
        where = ", ".join(f"{value:.4g}" for value in points[cells[least.argmin()]].mean(axis=0))
        raise NoResultError(f"an element near ({where}) is inverted or flat")
    return float(least.min()), float(volumes.sum())
