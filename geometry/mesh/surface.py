"""The curved surface mesh of the solid in gmsh's current model, with a regular grid on each fillet."""

from __future__ import annotations

import math
from dataclasses import dataclass

import gmsh
import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.errors import NoResultError
from crankscf.geometry.cad.build import curve_points, occ
from crankscf.geometry.mesh.types import Attempt, SizeField
from crankscf.geometry.notches import FIT, Notch, Ring

_SAME_ANGLE = 1e-4
_MOST_SHEAR = math.radians(35)
_SLACK = 1.005
"""A curve is measured by its chords, and gmsh spaces its nodes only nearly evenly."""
_TRIANGLE6 = 9
_SECOND_OPINIONS = (1, 5)
"""gmsh's MeshAdapt and Delaunay algorithms."""


@dataclass(frozen=True)
class Surface:
    points: Floats
    triangles: Ints
    """(k, 6), corners first."""
    face: Ints
    """Each triangle's face of the solid."""
    notch: Ints
    """Each triangle's notch, or -1."""


def mesh_surface(notches: tuple[Notch, ...], size: SizeField, attempt: Attempt) -> Surface:
    rings = [notch for notch in notches if isinstance(notch, Ring)]
    _split_into_sectors(rings)
    faces = notch_faces(notches)
    for notch, own in zip(notches, faces, strict=True):
        if not own:
            raise NoResultError(f"no face of the solid was recognised as the {notch.place.replace('_', ' ')}")
        if isinstance(notch, Ring):
            _lay_grid(notch, own + _recess_walls(notch))
    owner = {face: index for index, own in enumerate(faces) for face in own}
    free = {(2, face): notches[index] for face, index in owner.items()}
    free |= {(1, curve): notches[index] for face, index in owner.items() for curve in face_curves(face)}

    def size_at(dim: int, tag: int, x: float, y: float, z: float, by_curvature: float) -> float:
        wanted = min(by_curvature, size(x, y, z) * attempt.size_factor)
        notch = free.get((dim, tag))
        return notch.free_factor * wanted if notch else wanted

    gmsh.option.setNumber("Mesh.Algorithm", attempt.surface_algorithm)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 12 / attempt.size_factor)
    gmsh.model.mesh.setSizeCallback(size_at)
    for algorithm in (*_SECOND_OPINIONS, None):
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(2)
        surface = _collect(owner)
        spoilt = _spoilt_faces(surface)
        if not spoilt or algorithm is None:
            break
        gmsh.model.mesh.clear()
        for face in spoilt:
            gmsh.model.mesh.setAlgorithm(2, face, algorithm)
    gmsh.model.mesh.removeSizeCallback()
    if spoilt:
        raise NoResultError("gmsh's triangles cut across a curved face")
    return surface


def _spoilt_faces(surface: Surface) -> list[int]:
    """Faces with an edge that spans more than about 70°. The frontal algorithm leaves such on narrow curved strips."""
    starts, ends = (surface.points[surface.triangles[:, corners]] for corners in ([0, 1, 2], [1, 2, 0]))
    bulge = np.linalg.norm(surface.points[surface.triangles[:, 3:]] - (starts + ends) / 2, axis=2)
    return np.unique(surface.face[(bulge > 0.16 * np.linalg.norm(ends - starts, axis=2)).any(axis=1)]).tolist()


def face_curves(face: int) -> list[int]:
    return sorted({int(curve) for curve in gmsh.model.getAdjacencies(2, face)[1]})


def notch_faces(notches: tuple[Notch, ...] | list[Ring]) -> list[list[int]]:
    """For each notch, the faces whose edges all lie on it."""
    edges = {tag: curve_points(tag, 7) for _, tag in gmsh.model.getEntities(1)}
    found: list[list[int]] = [[] for _ in notches]
    for _, face in gmsh.model.getEntities(2):
        if gmsh.model.getType(2, face) in ("Plane", "Cylinder"):
            continue
        points = np.concatenate([edges[curve] for curve in face_curves(face)])
        for notch, own in zip(notches, found, strict=True):
            if notch.distance(points).max() < FIT * notch.radius:
                own.append(face)
    return found


def _recess_walls(ring: Ring) -> list[int]:
    """The straight wall of a recess that is deeper than its radius. Free triangles do badly on so narrow a strip."""
    (depth, reach), slack, walls = ring.profile.last, FIT * ring.radius, []
    for _, face in gmsh.model.getEntities(2) if depth < -slack else []:
        u, rho, _ = ring.section(np.concatenate([curve_points(curve, 5) for curve in face_curves(face)]))
        if np.abs(rho - reach).max() < slack and depth - slack < u.min() < u.max() - slack < 0:
            walls.append(face)
    return walls


def _split_into_sectors(rings: list[Ring]) -> None:
    """Cut the fillets' faces along their profile at the quarter points and wherever a fillet starts to run off.

    Each piece then has four sides and can take a regular grid.
    """
    knives = []
    for ring, faces in zip(rings, notch_faces(rings), strict=True):
        edges = {face: [curve_points(curve, 33) for curve in face_curves(face)] for face in faces + _recess_walls(ring)}
        ends = [ring.section(edge[[0, -1]])[2] for own in edges.values() for edge in own]
        graded = [math.pi / 2, -math.pi / 2] if ring.far_around > ring.around else []
        angles = _distinct([0.0, math.pi, *graded, *np.concatenate([[], *ends])])
        for own in edges.values():
            spans = [np.unwrap(ring.section(edge)[2]) for edge in own]
            seams = [span[0] for span in spans if np.ptp(span) < _SAME_ANGLE]
            for angle in angles:
                crosses = any((angle - span.min() - _SAME_ANGLE) % math.tau < np.ptp(span) for span in spans)
                if crosses and all(abs(math.remainder(angle - seam, math.tau)) > _SAME_ANGLE for seam in seams):
                    knives += _knife(ring, own, angle)
    if knives:
        occ.fragment(gmsh.model.getEntities(3), knives)
        occ.remove(occ.getEntities(1), recursive=True)  # only the pieces that bound nothing go
        occ.synchronize()


def _distinct(angles: list[float]) -> list[float]:
    kept: list[float] = []
    for angle in angles:
        if all(abs(math.remainder(angle - other, math.tau)) > _SAME_ANGLE for other in kept):
            kept.append(angle)
    return kept


def _knife(ring: Ring, edges: list[Floats], angle: float) -> list[tuple[int, int]]:
    """The face's own profile, turned to an angle. It is measured, since a user's model need not be exact."""
    u, rho, _ = ring.section(np.concatenate(edges))
    if np.ptp(rho) < 1e-4 * ring.radius:
        return [(1, occ.addLine(*(occ.addPoint(*ring.point(end, rho[0], angle)) for end in (u.min(), u.max()))))]
    across = ring.nearest(np.concatenate(edges))[1]
    low, high = across.argmin(), across.argmax()
    middle = np.abs(across - (across[low] + across[high]) / 2).argmin()
    if middle in (low, high) or min(across[middle] - across[low], across[high] - across[middle]) < 1e-3:
        return []
    start, third, end = (occ.addPoint(*ring.point(u[i], rho[i], angle)) for i in (low, middle, high))
    arc = occ.addCircleArc(start, third, end, center=False)
    occ.remove([(0, third)])
    return [(1, arc)]


def _lay_grid(ring: Ring, faces: list[int]) -> None:
    """Space the nodes on the faces' edges, opposite edges alike, and grid the faces that have four sides."""
    points = {curve: curve_points(curve, 33) for face in faces for curve in face_curves(face)}
    length = {curve: float(np.linalg.norm(np.diff(p, axis=0), axis=1).sum()) for curve, p in points.items()}
    turn = {curve: np.unwrap(ring.section(p)[2]) for curve, p in points.items()}
    across = {curve for curve in points if np.ptp(turn[curve]) < _SAME_ANGLE}
    group = {curve: {curve} for curve in points}

    def runs_around(curve: int) -> bool:
        """Where a fillet runs off the web steeply, a grid would be sheared into slivers."""
        steps = np.linalg.norm(np.diff(points[curve], axis=0), axis=1)
        around = np.abs(np.diff(turn[curve])) * ring.section(points[curve][1:])[1]
        return bool(np.ptp(turn[curve]) < math.pi + _SAME_ANGLE and (around > math.cos(_MOST_SHEAR) * steps).all())

    for face in faces:
        curves = face_curves(face)
        pairs = [[c for c in curves if c in across], [c for c in curves if c not in across]]
        if all(len(pair) == 2 for pair in pairs) and all(runs_around(curve) for curve in pairs[1]):
            gmsh.model.mesh.setTransfiniteSurface(face)
            for first, second in pairs:
                joined = group[first] | group[second]
                group.update(dict.fromkeys(joined, joined))
    for curve in points:
        longest = _SLACK * max(length[other] for other in group[curve])
        if curve in across:
            count, ratio = math.ceil(longest / ring.across), 1.0
        else:
            start, end = (_spacing(ring, angle) for angle in turn[curve][[0, -1]])
            count = math.ceil(longest / (start if start == end else (end - start) / math.log(end / start)))
            ratio = (end / start) ** (1 / count)
        gmsh.model.mesh.setTransfiniteCurve(curve, max(count, 1) + 1, "Progression", ratio)


def _spacing(ring: Ring, angle: float) -> float:
    return ring.size_around(abs(math.remainder(angle, math.tau)) - _SAME_ANGLE)


def _collect(owner: dict[int, int]) -> Surface:
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    index = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    index[tags] = np.arange(len(tags))
    faces = [tag for _, tag in gmsh.model.getEntities(2)]
    blocks = [index[gmsh.model.mesh.getElementsByType(_TRIANGLE6, face)[1]].reshape(-1, 6) for face in faces]
    counts = [len(block) for block in blocks]
    surface = Surface(
        coordinates.reshape(-1, 3),
        np.concatenate(blocks),
        np.repeat(faces, counts),
        np.repeat([owner.get(face, -1) for face in faces], counts),
    )
    if not all(counts) or (np.unique(surface.triangles[:, 3:], return_counts=True)[1] != 2).any():
        raise NoResultError("gmsh left the surface mesh open")
    return surface
