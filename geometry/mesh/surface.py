"""The curved surface mesh of the solid in gmsh's current model, with a regular grid on each fillet."""

from __future__ import annotations

import math
from dataclasses import dataclass

import gmsh
import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.errors import NoResultError
from crankscf.geometry.attempt import Attempt
from crankscf.geometry.cad.kernel import curve_points, face_curves, face_samples, fit_circle, occ
from crankscf.geometry.mesh.patches import patched
from crankscf.geometry.mesh.types import SizeField
from crankscf.geometry.notches import FIT, Notch, Outlet, Ring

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
    rings = [notch for notch in notches if isinstance(notch, Ring) and attempt.grid and not notch.sway]
    _split_into_sectors(rings)
    faces = notch_faces(notches)
    for notch, own in zip(notches, faces, strict=True):
        if not own and (isinstance(notch, Ring) or notch.mouth.rounded):
            raise NoResultError(f"no face of the solid was recognised as the {notch.place.replace('_', ' ')}")
        if isinstance(notch, Ring) and notch in rings:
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
        _triangulate(bool(attempt.coarse_triangles))
        surface = _collect(owner, attempt.coarse_triangles)
        spoilt = _spoilt_faces(surface, attempt.coarse_triangles)
        if not spoilt or algorithm is None:
            break
        gmsh.model.mesh.clear()
        for face in spoilt:
            gmsh.model.mesh.setAlgorithm(2, face, algorithm)
    gmsh.model.mesh.removeSizeCallback()
    if spoilt:
        raise NoResultError("gmsh's triangles cut across a curved face")
    return surface


def _triangulate(lenient: bool) -> None:
    """If ``lenient``, a face on which gmsh gives up is left empty."""
    aborting = gmsh.option.getNumber("General.AbortOnError")
    gmsh.option.setNumber("General.AbortOnError", 0 if lenient else aborting)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(2)
    gmsh.option.setNumber("General.AbortOnError", aborting)


def _spoilt_faces(surface: Surface, allowed: int) -> list[int]:
    """Faces with an edge that spans more than about 70°. The frontal algorithm leaves such on narrow curved strips."""
    starts, ends = (surface.points[surface.triangles[:, corners]] for corners in ([0, 1, 2], [1, 2, 0]))
    bulge = np.linalg.norm(surface.points[surface.triangles[:, 3:]] - (starts + ends) / 2, axis=2)
    spoilt = (bulge > 0.16 * np.linalg.norm(ends - starts, axis=2)).any(axis=1)
    if spoilt.sum() <= allowed and (surface.notch[spoilt] < 0).all():
        return []
    return np.unique(surface.face[spoilt]).tolist()


def notch_faces(notches: tuple[Notch, ...] | list[Ring]) -> list[list[int]]:
    """For each notch, the faces whose edges all lie on it."""
    edges = {tag: curve_points(tag, 7) for _, tag in gmsh.model.getEntities(1)}
    found: list[list[int]] = [[] for _ in notches]
    for _, face in gmsh.model.getEntities(2):
        points = np.concatenate([edges[curve] for curve in face_curves(face)])
        for notch, own in zip(notches, found, strict=True):
            if notch.distance(points).max() < notch.slack and _is_part(notch, face):
                own.append(face)
    return found


def _is_part(notch: Notch, face: int) -> bool:
    """A sliver of the shaft or of the web lies close to a notch too, but faces as they do all over."""
    points, normals = face_samples(face)
    if isinstance(notch, Outlet):
        return notch.mouth.rounded and gmsh.model.getType(2, face) not in ("Plane", "Cylinder")
    if np.ptp(normals[:, 0]) > 0.02:
        return True
    u, rho, _ = notch.section(points)
    ends = np.array([notch.profile.first, notch.profile.last])
    return bool(np.linalg.norm(ends - (u.mean(), rho.mean()), axis=1).min() > notch.slack)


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
        for face, own in edges.items():
            spans = [np.unwrap(ring.section(edge)[2]) for edge in own]
            seams = [span[0] for span in spans if np.ptp(span) < _SAME_ANGLE]
            for angle in angles:
                crosses = any((angle - span.min() - _SAME_ANGLE) % math.tau < np.ptp(span) for span in spans)
                if crosses and all(abs(math.remainder(angle - seam, math.tau)) > _SAME_ANGLE for seam in seams):
                    knives += _knife(ring, face, own, angle)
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


def _knife(ring: Ring, face: int, edges: list[Floats], angle: float) -> list[tuple[int, int]]:
    """The face's own profile, turned to an angle. It is measured, since a user's model need not be exact."""
    u, rho, _ = ring.section(np.concatenate(edges))
    if np.ptp(rho) < 1e-4 * ring.radius:
        return [(1, occ.addLine(*(occ.addPoint(*ring.point(end, rho[0], angle)) for end in (u.min(), u.max()))))]
    if gmsh.model.getType(2, face) != "Torus" and fit_circle(np.column_stack([u, rho]))[2] > 1e-7:
        return _section(ring, face, angle)
    across = ring.nearest(np.concatenate(edges))[1]
    low, high = across.argmin(), across.argmax()
    middle = np.abs(across - (across[low] + across[high]) / 2).argmin()
    if middle in (low, high) or min(across[middle] - across[low], across[high] - across[middle]) < 1e-3:
        return []
    start, third, end = (occ.addPoint(*ring.point(u[i], rho[i], angle)) for i in (low, middle, high))
    arc = occ.addCircleArc(start, third, end, center=False)
    occ.remove([(0, third)])
    return [(1, arc)]


def _section(ring: Ring, face: int, angle: float) -> list[tuple[int, int]]:
    """The curves in which a plane through the ring's axis cuts a face that is no true torus."""
    u, rho = np.array(ring.profile.sample(4)).T
    (u0, u1), (rho0, rho1) = ((values.min() - ring.radius, values.max() + ring.radius) for values in (u, rho))
    tags = [occ.addPoint(*ring.point(*at, angle)) for at in ((u0, rho0), (u1, rho0), (u1, rho1), (u0, rho1))]
    plane = occ.addPlaneSurface([occ.addCurveLoop([occ.addLine(tags[index - 1], tags[index]) for index in range(4)])])
    pieces, origins = occ.fragment(occ.copy([(2, face)]), [(2, plane)])
    occ.synchronize()
    inside = [
        (1, curve)
        for curve in {curve for _, piece in origins[0] for curve in face_curves(piece)}
        if np.abs(np.sin(ring.section(curve_points(curve, 5))[2] - angle)).max() < _SAME_ANGLE / 10
        and np.cos(ring.section(curve_points(curve, 2))[2] - angle).min() > 0
    ]
    knives = occ.copy(inside)
    occ.remove(pieces, recursive=True)
    occ.synchronize()
    return knives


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


def _collect(owner: dict[int, int], most_patches: int) -> Surface:
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    index = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    index[tags] = np.arange(len(tags))
    faces = [tag for _, tag in gmsh.model.getEntities(2)]
    blocks = [index[gmsh.model.mesh.getElementsByType(_TRIANGLE6, face)[1]].reshape(-1, 6) for face in faces]
    counts = [len(block) for block in blocks]
    triangles, face = np.concatenate(blocks), np.repeat(faces, counts)
    notch = np.repeat([owner.get(tag, -1) for tag in faces], counts)
    points, patches, beside = patched(coordinates.reshape(-1, 3), triangles, np.flatnonzero(notch < 0))
    if len(patches) > most_patches or any(tag in owner for tag, count in zip(faces, counts, strict=True) if not count):
        raise NoResultError("gmsh left the surface mesh open")
    return Surface(
        points, np.concatenate([triangles, patches]), np.append(face, face[beside]), np.append(notch, notch[beside])
    )
