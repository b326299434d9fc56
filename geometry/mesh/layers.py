"""Layers of prisms under the notches' surface triangles (Appendix 1, 2.1.1(3)(b)).

They are grown along the normals, so their thickness is exact. They are squeezed where the wall is too thin for them,
and left out next to a sharp edge. The triangles left over bound the core, which gmsh fills.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from crankscf.arrays import Floats, Ints, Mask
from crankscf.geometry.mesh.surface import Surface
from crankscf.geometry.mesh.thinning import rank_on_circles, stand_ins
from crankscf.geometry.mesh.types import SIDES
from crankscf.geometry.notches import Notch, Outlet, Ring

_FEATHER_FROM = 150.0
_LEAST_SQUEEZE = 0.3
_LONGEST_WITH_SKIN = 2.5
_RAY_SPREAD = 0.25
_FLAT = 1e-3


@dataclass(frozen=True)
class Layers:
    points: Floats
    """The surface's points, then the new ones."""
    cells: Ints
    columns: tuple[Ints, ...]
    """For each notch, its columns of nodes from the surface down."""
    zones: tuple[Mask, ...]
    """For each notch, its triangles of the surface, less its feather edge."""
    feathers: tuple[Mask, ...]


def grow_layers(surface: Surface, notches: tuple[Notch, ...], cuts: tuple[int, ...]) -> Layers:
    points, columns, zones, feathers = surface.points, [], [], []
    cells: list[Ints] = [np.empty((0, 4), dtype=np.int64)]
    for index, notch in enumerate(notches):
        feathers.append(_feather(surface, notch, index))
        zones.append(_zone(surface, notch, index, cuts) & ~feathers[-1])
        patch = surface.notch == index if isinstance(notch, Ring) else zones[-1]
        others = [other for other in notches if other is not notch and other.layers]
        triangles, nodes, offsets = _fit(surface, notch, patch & bool(notch.layers), others, cuts)
        count, depth = offsets.shape[:2]
        column = np.column_stack([nodes, len(points) + np.arange(count * depth).reshape(count, depth)])
        points = np.concatenate([points, (points[nodes, None] + offsets).reshape(-1, 3)])
        if isinstance(notch, Ring) and notch.skin:
            # Under the long cells on the far side of a fillet, so thin an element would only slow the solver.
            long = notch.size_around(np.abs(notch.section(points[nodes])[2])) > _LONGEST_WITH_SKIN * notch.around
            column[long, 1] = column[long, 0]
        cells.append(_thinned_cells(notch, points, column, triangles))
        columns.append(column)
    return Layers(points, np.concatenate(cells), tuple(columns), tuple(zones), tuple(feathers))


def _thinned_cells(notch: Notch, points: Floats, columns: Ints, triangles: Ints) -> Ints:
    """Columns that are squeezed keep their nodes, and so do those beside a cell that thinning would flatten."""
    if isinstance(notch, Ring) and notch.thinned and len(notch.layers) > 2 and len(triangles):
        top, levels = points[columns[:, 0]], np.arange(columns.shape[1])
        regular = np.linalg.norm(points[columns[:, -1]] - top, axis=1) > 0.999 * sum(notch.layers)
        for _ in range(3):
            thinned = columns[stand_ins(notch, top, triangles, regular, len(levels)), levels]
            cells = _split_prisms(thinned, triangles)
            flat = signed_volumes(points, cells) < _FLAT * min(notch.layers[0], notch.across, notch.around) ** 3
            changed = np.isin(cells[flat], thinned[thinned != columns]).any(axis=1)
            if not changed.any():
                return cells
            regular &= ~np.isin(thinned, cells[flat][changed]).any(axis=1)
    return _split_prisms(columns, triangles)


def signed_volumes(points: Floats, cells: Ints) -> Floats:
    a, b, c = (points[cells[:, corner]] - points[cells[:, 0]] for corner in (1, 2, 3))
    return np.einsum("ij,ij->i", np.cross(a, b), c) / 6


def on_cut(points: Floats, axis: int) -> Mask:
    return np.abs(points[:, axis]) < 1e-7 * np.ptp(points, axis=0).max()


def _zone(surface: Surface, notch: Notch, index: int, cuts: tuple[int, ...]) -> Mask:
    own = surface.notch == index
    if isinstance(notch, Outlet):
        near = notch.distance(surface.points) < notch.extent
        if notch.mouth.rounded:
            near &= notch.on_wall(surface.points)
        own |= near[surface.triangles].all(axis=1) & (surface.notch < 0)
        for axis in cuts:
            own &= ~on_cut(surface.points, axis)[surface.triangles].all(axis=1)
    return own


def _feather(surface: Surface, notch: Notch, index: int) -> Mask:
    """Where the outer wall of a deep recess thins out against the web's edge. Stress has no limit in such a foil."""
    feather = np.zeros(len(surface.triangles), dtype=bool)
    if isinstance(notch, Ring) and notch.profile.arcs[-1].end > np.radians(_FEATHER_FROM):
        own = np.flatnonzero(surface.notch == index)
        middles = surface.points[surface.triangles[own, 3:]].mean(axis=1)
        around, across = notch.angles(middles)
        outer = np.flatnonzero(across > _FEATHER_FROM)
        outer = outer[np.argsort(np.abs(around[outer]))]
        corners = surface.points[surface.triangles[surface.notch != index, :3]]
        # The web's edge runs along the shaft, unlike its face, and is neither plane of symmetry.
        facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        edge = np.abs(facing[:, 0]) < np.linalg.norm(facing, axis=1) / 2
        edge &= np.abs(corners[..., 2]).max(axis=1) > 1e-6 * notch.radius
        if len(outer):
            wall = _free_path(middles[outer], notch.inward(middles[outer]), corners[edge], notch.radius)
            feather[own[outer]] = wall < notch.radius / 4
    return feather


def _fit(
    surface: Surface, notch: Notch, patch: Mask, others: list[Notch], cuts: tuple[int, ...]
) -> tuple[Ints, Ints, Floats]:
    """The triangles that get layers, as rows of the columns; the columns' top nodes; their offsets (c, layers, 3)."""
    corners = surface.triangles[patch, :3]
    nodes = np.unique(corners)
    depths = np.cumsum(notch.layers)
    if notch.skin:
        depths = np.insert(depths, 0, notch.skin * depths[0])
    if not len(nodes):
        return corners, nodes, np.empty((0, len(depths), 3))
    # Ranking the nodes round the notch gives every cell of a grid the same diagonals.
    around, across = notch.angles(surface.points[nodes])
    if isinstance(notch, Ring):
        order = rank_on_circles(notch, surface.points[nodes])
    else:
        order = np.lexsort((across, np.round(np.abs(around), 3)))
    nodes = nodes[order]
    rank = np.zeros(len(surface.points), dtype=np.int64)
    rank[nodes] = np.arange(len(nodes))
    triangles, top = rank[corners], surface.points[nodes]
    normals, walls = notch.inward(top), np.ones(len(patch), dtype=bool)
    for axis in cuts:
        cut = on_cut(surface.points, axis)
        normals[cut[nodes], axis] = 0.0
        if cut[nodes].any():
            walls &= ~cut[surface.triangles].all(axis=1)
    walls &= ~patch
    free = _free_path(top, normals, surface.points[surface.triangles[walls, :3]], 1.5 * depths[-1])
    if isinstance(notch, Ring):
        # Under a very large fillet the columns would meet on the shaft's axis.
        free = np.minimum(free, notch.section(top)[1] / np.maximum(np.cos(np.radians(across[order])), 1e-9))
    squeeze = np.minimum(1.0, np.minimum(0.85 * free, free - 0.8 * notch.layers[0]) / depths[-1])
    for other in others:
        squeeze = np.minimum(squeeze, _share(top, normals * depths[-1], other, notch.layers[0]))
    squeeze[rank[_sharp_nodes(surface, patch, walls, normals[rank])]] = 0.0
    triangles = triangles[(squeeze[triangles] >= _LEAST_SQUEEZE).all(axis=1)]
    for _ in range(4):
        np.minimum.at(squeeze, triangles, squeeze[triangles].min(axis=1, keepdims=True) + 0.15)
    facing = np.cross(top[triangles[:, 1]] - top[triangles[:, 0]], top[triangles[:, 2]] - top[triangles[:, 0]])
    flip = np.einsum("ij,ij->i", facing, normals[triangles].sum(axis=1)) < 0
    triangles[flip] = triangles[flip, ::-1]
    offsets = (squeeze[:, None] * depths)[..., None] * normals[:, None]
    used, triangles = np.unique(triangles[~_folded(top, offsets, triangles)], return_inverse=True)
    return triangles.reshape(-1, 3), nodes[used], offsets[used]


def _folded(top: Floats, offsets: Floats, triangles: Ints) -> Mask:
    """The triangles whose prisms would turn inside out, as under a sliver. The core takes their place."""
    points = np.concatenate([top[:, None], top[:, None] + offsets], axis=1)
    cells = _split_prisms(np.arange(points.size // 3).reshape(points.shape[:2]), triangles)
    volumes = signed_volumes(points.reshape(-1, 3), cells).reshape(len(triangles), 3 * offsets.shape[1])
    return volumes.min(axis=1) <= 0


def _free_path(origins: Floats, normals: Floats, walls: Floats, limit: float) -> Floats:
    """How far a narrow cone of rays runs from each origin before it meets a wall triangle (k, 3, 3)."""
    first = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)])
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    second = np.cross(normals, first)
    rays = normals[:, None] + _RAY_SPREAD * np.stack([first, -first, second, -second], axis=1)
    low, high = walls.min(axis=1), walls.max(axis=1)
    free = np.full(len(origins), np.inf)
    # Neighbours in this order are neighbours in space, so each batch sees few walls.
    for batch in np.array_split(np.argsort(origins[:, 2] < 0, kind="stable"), len(origins) // 48 + 1):
        start, ray = np.repeat(origins[batch], 4, axis=0), rays[batch].reshape(-1, 3)
        reach = np.concatenate([start, start + limit * ray])
        near = walls[(low <= reach.max(axis=0)).all(axis=1) & (high >= reach.min(axis=0)).all(axis=1)] - start[0]
        start = start - start[0]
        # A ray passes through a triangle when it passes all three sides in the same sense (Plücker coordinates).
        lines = np.hstack([ray, np.cross(start, ray)])
        turns = [lines @ np.hstack([np.cross(near[:, i], near[:, j]), near[:, j] - near[:, i]]).T for i, j in SIDES]
        through = ((turns[0] > 0) == (turns[1] > 0)) & ((turns[1] > 0) == (turns[2] > 0))
        which, wall = np.nonzero(through)
        facing = np.cross(near[wall, 1] - near[wall, 0], near[wall, 2] - near[wall, 0])
        with np.errstate(divide="ignore", invalid="ignore"):
            hit = ((near[wall, 0] - start[which]) * facing).sum(axis=1) / (ray[which] * facing).sum(axis=1)
        ahead = hit > 1e-6 * limit
        np.minimum.at(free, batch[which[ahead] // 4], hit[ahead])
    return free


def _share(origins: Floats, columns: Floats, other: Notch, gap: float) -> Floats:
    """The share of each column that stays clear of another notch's layers, were those cut to the same share."""
    shares = np.linspace(0.1, 1.0, 10)
    distance = other.distance(origins[:, None] + shares[:, None] * columns[:, None])
    if isinstance(other, Outlet):
        distance = distance - other.extent
    clear = distance >= shares * sum(other.layers) + gap
    return np.logical_and.accumulate(clear, axis=1).sum(axis=1) / len(shares)


def _sharp_nodes(surface: Surface, patch: Mask, walls: Mask, normals: Floats) -> Ints:
    """Nodes of the patch's border whose column would run along the next face, or out of the material."""
    side_of = np.full(len(surface.points), -1)
    middles = surface.triangles[:, 3:].ravel()
    sides = np.arange(len(middles)).reshape(-1, 3)
    side_of[middles[sides[walls]]] = sides[walls]
    own = sides[patch][side_of[middles[sides[patch]]] >= 0]
    ends = surface.triangles[own[:, None] // 3, SIDES[own % 3]]
    start = surface.points[ends[:, 0]]
    along = surface.points[ends[:, 1]] - start

    def away(side: Ints) -> Floats:
        across = np.cross(along, surface.points[surface.triangles[side // 3, (side + 2) % 3]] - start)
        return across / np.linalg.norm(across, axis=1, keepdims=True)

    sense = np.sign((away(own) * normals[ends[:, 0]]).sum(axis=1, keepdims=True))
    into_material = -sense * away(side_of[middles[own]])
    return ends[(normals[ends] * into_material[:, None]).sum(axis=2) < _RAY_SPREAD]


def _split_prisms(columns: Ints, triangles: Ints) -> Ints:
    """Three tetrahedra to a prism. Diagonals follow the columns' order, so neighbours agree on them."""
    a, b, c = triangles.T
    odd = ((a > b).astype(int) + (a > c) + (b > c)) % 2 == 1
    ordered = columns[np.sort(triangles, axis=1)]
    (a0, b0, c0), (a1, b1, c1) = ordered[..., :-1].transpose(1, 0, 2), ordered[..., 1:].transpose(1, 0, 2)
    cells = np.array([(a0, b0, c0, c1), (a0, b1, b0, c1), (a0, a1, b1, c1)]).transpose(2, 3, 0, 1).copy()
    cells[odd] = cells[odd][..., [1, 0, 2, 3]]
    cells = cells.reshape(-1, 4)
    return cells[np.diff(np.sort(cells, axis=1), axis=1).all(axis=1)]
