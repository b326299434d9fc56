"""Straight tetrahedra for the core: all of the solid that the layers leave."""

from __future__ import annotations

from collections import defaultdict

import gmsh
import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.errors import NoResultError
from crankscf.geometry.attempt import Attempt
from crankscf.geometry.mesh.layers import Layers, on_cut, signed_volumes
from crankscf.geometry.mesh.surface import Surface
from crankscf.geometry.mesh.types import SIDES, SizeField

FACES = np.array([(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)])
_TRIANGLE, _TETRAHEDRON = 2, 4


def fill_core(
    surface: Surface, layers: Layers, cuts: tuple[int, ...], size: SizeField, attempt: Attempt
) -> tuple[Floats, Ints]:
    """All points, and the layers' and the core's cells."""
    points = layers.points
    skin = _unpaired(np.concatenate([surface.triangles[:, :3], layers.cells[:, FACES].reshape(-1, 3)]))
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 0)
    gmsh.option.setNumber("Mesh.ElementOrder", 1)

    def size_at(dim: int, tag: int, x: float, y: float, z: float, other: float) -> float:
        return size(x, y, z) * attempt.size_factor

    for axis in cuts:
        # The layers show on a plane of symmetry, so what is left of it is meshed anew.
        cut = on_cut(points, axis)
        if cut[layers.cells].any():
            flat = cut[skin].all(axis=1)
            gmsh.model.add(f"cut{axis}")
            gmsh.model.mesh.setSizeCallback(size_at)
            points, patch = _fill_plane(points, _unpaired(skin[flat][:, SIDES].reshape(-1, 2)), axis)
            skin = np.concatenate([skin[~flat], patch])
    gmsh.model.add("core")
    gmsh.model.mesh.setSizeCallback(size_at)
    points, core = _fill_volume(points, skin)
    turned = signed_volumes(points, core) < 0
    core[turned] = core[turned][:, [1, 0, 2, 3]]
    if len(_unpaired(np.concatenate([skin, core[:, FACES].reshape(-1, 3)]))):
        raise NoResultError("gmsh's tetrahedra do not match the surface that they were to fill")
    return points, np.concatenate([layers.cells, core])


def _unpaired(rows: Ints) -> Ints:
    """The edges or triangles that occur once."""
    rows = np.sort(rows, axis=1)
    rows = rows[np.lexsort(rows.T)]
    differs = np.concatenate([[True], (rows[1:] != rows[:-1]).any(axis=1), [True]])
    return rows[differs[:-1] & differs[1:]]


def _loops(edges: Ints) -> list[list[int]]:
    neighbours = defaultdict(list)
    for start, end in edges.tolist():
        neighbours[start].append(end)
        neighbours[end].append(start)
    if any(len(pair) != 2 for pair in neighbours.values()):
        raise NoResultError("the layers pinch the plane of symmetry")
    loops = []
    while neighbours:
        loop = [next(iter(neighbours))]
        while ahead := [node for node in neighbours.pop(loop[-1]) if node in neighbours]:
            loop.append(ahead[0])
        loops.append(loop)
    return loops


def _encloses(outline: Floats, point: Floats) -> bool:
    offsets = (outline - point) @ [1, 1j]
    return bool(abs(np.angle(np.roll(offsets, -1) / offsets).sum()) > np.pi)


def _fill_plane(points: Floats, edges: Ints, axis: int) -> tuple[Floats, Ints]:
    geo, loops, flat = gmsh.model.geo, _loops(edges), np.delete(points, axis, axis=1)
    for index, loop in enumerate(loops):
        for node in loop:
            geo.addPoint(*points[node] * (np.arange(3) != axis), tag=node + 1)
        lines = [geo.addLine(start + 1, end + 1) for start, end in zip(loop, [*loop[1:], loop[0]], strict=True)]
        for line in lines:
            geo.mesh.setTransfiniteCurve(line, 2)
        geo.addCurveLoop(lines, tag=index + 1)
    within = [
        [j for j, other in enumerate(loops) if other is not loop and _encloses(flat[other], flat[loop[0]])]
        for loop in loops
    ]
    for index, parents in enumerate(within):
        if not parents:
            geo.addPlaneSurface([index + 1, *(j + 1 for j, around in enumerate(within) if index in around)])
    geo.synchronize()
    gmsh.model.mesh.generate(2)
    known = {int(gmsh.model.mesh.getNodes(0, node + 1)[0][0]): node for loop in loops for node in loop}
    return _read(points, known, _TRIANGLE, 3)


def _fill_volume(points: Floats, skin: Ints) -> tuple[Floats, Ints]:
    nodes = np.unique(skin)
    shell = gmsh.model.addDiscreteEntity(2)
    gmsh.model.mesh.addNodes(2, shell, nodes + 1, points[nodes].ravel())
    gmsh.model.mesh.addElementsByType(shell, _TRIANGLE, [], skin.ravel() + 1)
    gmsh.model.geo.addVolume([gmsh.model.geo.addSurfaceLoop([shell])])
    gmsh.model.geo.synchronize()
    gmsh.model.mesh.generate(3)
    return _read(points, dict(zip((nodes + 1).tolist(), nodes.tolist(), strict=True)), _TETRAHEDRON, 4)


def _read(points: Floats, known: dict[int, int], kind: int, width: int) -> tuple[Floats, Ints]:
    """The model's elements of one kind, with its new nodes appended to ``points``."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    index = np.full(max(int(tags.max()), *known) + 1, -1)
    index[list(known)] = list(known.values())
    new = index[tags] < 0
    index[tags[new]] = len(points) + np.arange(new.sum())
    elements = index[gmsh.model.mesh.getElementsByType(kind)[1]].reshape(-1, width)
    if not len(elements):
        raise NoResultError("gmsh made no elements")
    return np.concatenate([points, coordinates.reshape(-1, 3)[new]]), elements
