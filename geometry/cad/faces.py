"""What the faces of an imported solid are, found from points on them, since CAD programs store the same shape in
different ways."""

from __future__ import annotations

from dataclasses import dataclass

import gmsh
import numpy as np

from crankscf.arrays import Floats
from crankscf.geometry.cad.build import curve_points
from crankscf.geometry.mesh.surface import face_curves


@dataclass(frozen=True)
class Face:
    tag: int
    points: Floats
    """On its surface, over the range that the face takes of it."""
    normals: Floats
    rim: Floats
    """On its edges."""


@dataclass(frozen=True)
class Cylinder:
    direction: Floats
    foot: Floats
    """The axis's nearest point to the origin."""
    radius: float
    rim: Floats


def model_faces() -> list[Face]:
    faces = []
    for _, tag in gmsh.model.getEntities(2):
        low, high = gmsh.model.getParametrizationBounds(2, tag)
        shares = np.stack(np.meshgrid(*[np.linspace(0.07, 0.91, 5)] * 2), axis=-1).reshape(-1, 2)
        where = (low + shares * np.subtract(high, low)).ravel()
        rim = np.concatenate([curve_points(curve, 9) for curve in face_curves(tag)])
        points, normals = gmsh.model.getValue(2, tag, where), gmsh.model.getNormal(tag, where)
        faces.append(Face(tag, np.reshape(points, (-1, 3)), np.reshape(normals, (-1, 3)), rim))
    return faces


def fit_circle(flat: Floats) -> tuple[Floats, float, float]:
    """The centre and radius of the best circle through points of a plane, and its largest miss."""
    middle = flat.mean(axis=0)
    local = flat - middle
    centre = np.linalg.lstsq(np.column_stack([2 * local, np.ones(len(flat))]), (local**2).sum(axis=1))[0][:2]
    radii = np.linalg.norm(local - centre, axis=1)
    return middle + centre, float(radii.mean()), float(np.abs(radii - radii.mean()).max())


def cylinders(faces: list[Face]) -> list[Cylinder]:
    """The faces whose normals all lie in one plane, in which their points lie on a circle."""
    found = []
    for face in faces:
        _, spread, frame = np.linalg.svd(face.normals, full_matrices=False)
        if spread[2] < 1e-3 * spread[0] < 0.1 * spread[1]:
            centre, radius, miss = fit_circle(face.points @ frame[:2].T)
            if miss < 1e-3 * radius:
                direction = frame[2] * np.sign(frame[2][np.abs(frame[2]).argmax()])
                found.append(Cylinder(direction, centre @ frame[:2], radius, face.rim))
    return found


def is_mirrored(faces: list[Face], axis: int, tolerance: float) -> bool:
    """Whether points of every face, mirrored in a zero plane, lie on a face too."""
    boxes = np.array([gmsh.model.getBoundingBox(2, face.tag) for face in faces])
    flip = np.where(np.arange(3) == axis, -1, 1)

    def on_surface(point: Floats) -> bool:
        near = ((boxes[:, :3] - tolerance <= point) & (point <= boxes[:, 3:] + tolerance)).all(axis=1)
        closest = (gmsh.model.getClosestPoint(2, faces[index].tag, point)[0] for index in np.flatnonzero(near))
        return any(len(found) and np.linalg.norm(found - point) < tolerance for found in closest)

    def samples(face: Face) -> list[Floats]:
        return [*face.rim[2::4], *(point for point in face.points[::3] if gmsh.model.isInside(2, face.tag, point))]

    return all(on_surface(point * flip) for face in faces for point in samples(face))
