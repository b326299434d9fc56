"""A model's surface as flat triangles. Cutting them is quick and never fails, unlike a boolean on a real model."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import gmsh
import numpy as np

from crankscf.arrays import Floats, Ints, Mask

_DEFLECTION = 1e-4
"""Of the model's second largest extent: by how much a triangle may miss its face."""
_OFF_VERTEX = 1.234e-3
"""Of the deflection. A cutting plane is moved so, since models have whole edges in the planes that we cut."""


@dataclass(frozen=True)
class Section:
    """The line in which a plane cuts the surface, as loose pieces that all run in one sense."""

    ends: Floats
    """(pieces, 2, 3)."""
    face: Ints


@dataclass(frozen=True)
class Facets:
    corners: Floats
    """(triangles, 3, 3), anticlockwise from outside."""
    face: Ints
    deflection: float
    origin: Floats
    axes: Floats
    """With ``origin``, the frame of these coordinates in the file's."""

    @classmethod
    def of_model(cls) -> Facets:
        extents = np.sort(np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0))
        deflection = _DEFLECTION * float(extents[1])
        gmsh.option.setNumber("Mesh.StlLinearDeflectionRelative", 0)
        gmsh.option.setNumber("Mesh.StlLinearDeflection", deflection)
        gmsh.option.setNumber("Mesh.StlAngularDeflection", 0.3)
        gmsh.model.mesh.clear()
        gmsh.model.mesh.importStl()
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        points = np.zeros((int(tags.max(initial=0)) + 1, 3))
        points[tags] = coordinates.reshape(-1, 3)
        faces = [tag for _, tag in gmsh.model.getEntities(2)]
        blocks = [points[gmsh.model.mesh.getElementsByType(2, face)[1]].reshape(-1, 3, 3) for face in faces]
        face = np.repeat(faces, [len(block) for block in blocks])
        return cls(np.concatenate(blocks), face, deflection, np.zeros(3), np.eye(3))

    def only(self, chosen: Mask) -> Facets:
        return replace(self, corners=self.corners[chosen], face=self.face[chosen])

    def of_faces(self, faces: tuple[int, ...] | list[int]) -> Facets:
        return self.only(np.isin(self.face, faces))

    def between(self, low: float, high: float) -> Facets:
        """The triangles that reach into a range of x."""
        x = self.corners[..., 0]
        return self.only((x.max(axis=1) > low) & (x.min(axis=1) < high))

    def placed(self, origin: Floats, axes: Floats) -> Facets:
        """In another frame, which is given in the file's coordinates."""
        return replace(self, corners=(self.in_file(self.corners) - origin) @ axes.T, origin=origin, axes=axes)

    def in_file(self, points: Floats) -> Floats:
        return points @ self.axes + self.origin

    def from_file(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T

    @cached_property
    def normals(self) -> Floats:
        """Outward, and twice as long as the triangle is large."""
        return np.cross(self.corners[:, 1] - self.corners[:, 0], self.corners[:, 2] - self.corners[:, 0])

    def exact(self, face: int, points: Floats) -> tuple[Floats, Floats]:
        """The nearest points of a face's true surface, and the outward normals there."""
        found, where = gmsh.model.getClosestPoint(2, face, self.in_file(points).ravel())
        normals = np.reshape(gmsh.model.getNormal(face, where), (-1, 3))
        return self.from_file(np.reshape(found, (-1, 3))), normals @ self.axes.T

    def cut(self, normal: Floats, offset: float) -> Section:
        height = (self.corners.reshape(-1, 3) @ normal).reshape(-1, 3) - offset - _OFF_VERTEX * self.deflection
        above = height > 0
        met = (above[:, 0] != above[:, 1]) | (above[:, 0] != above[:, 2])
        corners, height, above, rows = self.corners[met], height[met], above[met], np.arange(met.sum())
        ends = []
        for crossing in (above & ~np.roll(above, -1, axis=1), ~above & np.roll(above, -1, axis=1)):
            first = crossing.argmax(axis=1)
            second = (first + 1) % 3
            share = height[rows, first] / (height[rows, first] - height[rows, second])
            ends.append(corners[rows, first] + share[:, None] * (corners[rows, second] - corners[rows, first]))
        return Section(np.stack(ends, axis=1), self.face[met])

    def border(self) -> Floats:
        """The middles of the edges that only one of these triangles has."""
        middles = ((self.corners + np.roll(self.corners, 1, axis=1)) / 2).reshape(-1, 3)
        _, first, count = np.unique(
            np.round(middles / (1e-2 * self.deflection) + 0.123), axis=0, return_index=True, return_counts=True
        )
        return middles[first[count == 1]]

    def samples(self) -> Floats:
        """A few points of every face, on its edges and inside it."""
        order = np.argsort(self.face, kind="stable")
        own = np.split(order, np.flatnonzero(np.diff(self.face[order])) + 1)
        chosen = self.corners[np.concatenate([rows[:: len(rows) // 6 + 1] for rows in own])]
        return np.concatenate([chosen[:, 0], chosen.mean(axis=1)])

    def holds(self, points: Floats) -> Mask:
        """Which points lie on the surface, as nearly as the triangles can tell."""
        slack = 4 * self.deflection
        low, high = (self.corners.min(axis=1) - slack).T.copy(), (self.corners.max(axis=1) + slack).T.copy()
        found = np.zeros(len(points), dtype=bool)
        order = np.argsort(points[:, 0])
        for batch in np.array_split(order, len(order) // 64 + 1) if len(order) else ():
            own = points[batch].T[..., None]
            near = np.flatnonzero((low[0] <= own[0].max()) & (own[0].min() <= high[0]))
            rows, columns = np.nonzero(((low[:, None, near] <= own) & (own <= high[:, None, near])).all(axis=0))
            rows, near = batch[rows], near[columns]
            found[rows[_distances(self.corners[near] - points[rows, None], self.normals[near]) < slack]] = True
        return found


def _distances(corners: Floats, normals: Floats) -> Floats:
    """From the origin to each triangle."""
    sides = np.roll(corners, -1, axis=1) - corners
    shares = np.clip(-(corners * sides).sum(axis=2) / ((sides**2).sum(axis=2) + 1e-300), 0, 1)
    nearest = np.linalg.norm(corners + shares[..., None] * sides, axis=2).min(axis=1)
    over = (np.einsum("tsi,ti->ts", np.cross(corners, sides), normals) > 0).all(axis=1)
    heights = np.abs((corners[over, 0] * normals[over]).sum(axis=1)) / np.linalg.norm(normals[over], axis=1)
    nearest[over] = np.minimum(nearest[over], heights)
    return nearest
