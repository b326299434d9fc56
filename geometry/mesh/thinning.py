"""Fewer nodes round a fillet in its deeper layers, where elements are thick and stress hardly changes round the ring.

On a regular grid, a column's deeper nodes are given up for those of a neighbour on the same circle. The layers keep
their thickness, and the surface its elements.
"""

from __future__ import annotations

import numpy as np

from crankscf.arrays import Floats, Ints, Mask
from crankscf.geometry.mesh.types import SIDES
from crankscf.geometry.notches import Ring

_STRIDES = (2, 4, 4)
"""At the foot of each of the rule's three layers: the spacing of nodes round the ring, in the surface's spacings."""
_LONGEST = 0.1
"""The same at most, in the ring's diameters."""
_SAME = 2e-3
"""Degrees."""


def rank_on_circles(ring: Ring, top: Floats) -> Ints:
    """The order of the surface's nodes, circle by circle. Prisms split in this order stay sound when thinned."""
    around, across = ring.angles(top)
    return np.lexsort((np.abs(around), _groups(across)))


def stand_ins(ring: Ring, top: Floats, triangles: Ints, regular: Mask, levels: int) -> Ints:
    """(columns, levels): whose node each column takes at each level. Only ``regular`` columns give up their own."""
    around, across = ring.angles(top)
    circle, station = _groups(across), _groups(around)
    angle = np.radians(np.bincount(station, around) / np.bincount(station))
    at = np.full((circle.max() + 1, station.max() + 1), -1)
    at[circle, station] = np.arange(len(top))
    free = _plain_stations(at, station, triangles, regular)
    owner = np.tile(np.arange(len(top))[:, None], levels)
    target: Ints = np.arange(len(angle))
    # Under a treated layer the elements keep the surface's size.
    for level, stride in list(enumerate(_STRIDES, levels - len(_STRIDES)))[bool(ring.plateau) :]:
        longest = min(1.02 * stride * ring.around / ring.profile.reach, 2 * _LONGEST)
        target = _thinned(angle, target, free, longest)
        owner[:, level] = at[circle, target[station]]
    return np.where(owner < 0, np.arange(len(top))[:, None], owner)


def _groups(degrees: Floats) -> Ints:
    """Numbers in rising order, the same for angles that differ only by rounding."""
    order = np.argsort(degrees)
    groups = np.empty(len(degrees), dtype=np.int64)
    groups[order] = np.cumsum(np.diff(degrees[order], prepend=degrees[order[0]]) > _SAME)
    return groups


def _plain_stations(at: Ints, station: Ints, triangles: Ints, regular: Mask) -> Mask:
    """Those that have the same circles as both neighbours, and whole strips of the grid toward them."""
    count, has = at.shape[1], at >= 0
    low, high = station[triangles].min(axis=1), station[triangles].max(axis=1)
    strips = np.bincount(low[high == low + 1], minlength=count)[:-1]
    whole = (has[:, 1:] == has[:, :-1]).all(axis=0) & (strips == 2 * (has[:, 1:].sum(axis=0) - 1)) & (strips > 0)
    plain = np.concatenate([[False], whole[1:] & whole[:-1], [False]])[:count]
    sides = station[triangles[:, SIDES]].reshape(-1, 2)
    plain[sides[np.ptp(sides, axis=1) > 1]] = False
    plain[station[~regular]] = False
    return plain


def _thinned(angle: Floats, target: Ints, free: Mask, longest: float) -> Ints:
    """Each station's stand-in once every second one has gone, wherever the gap then stays within ``longest``."""
    target, left = target.copy(), np.unique(target).tolist()
    index = 1
    while index < len(left) - 1:
        before, own, after = left[index - 1 : index + 2]
        goes = free[own] and angle[after] - angle[before] <= longest
        if goes:
            target[target == own] = before
        index += 1 + goes
    return target
