"""What each picture shows: a surface, its values and a parallel camera. A picture holds no text of its own."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from crankscf.arrays import Floats, Ints, Mask
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.mesh.types import mirror
from crankscf.geometry.notches import Outlet, Ring
from crankscf.scf.definitions import Measure
from crankscf.scf.fields import ThrowFields
from crankscf.scf.summary import FeFactor, Peak
from crankscf.stage5_show.blocks import Mark
from crankscf.stage5_show.shading import FACE_KINDS, HEIGHT, WIDTH, Scene
from crankscf.stage5_show.words import symbols

_FACES = np.array([(0, 2, 1, 6, 5, 4), (0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 9, 8), (0, 3, 2, 7, 9, 6)])
"""A tetrahedron's faces, anticlockwise from outside: corners, then the middles of edges 01, 12 and 20."""
_Y = np.array([0.0, 1.0, 0.0])
_OVERVIEWS = [(x * sx, 0.38 * sy, 0.8 * sz) for x in (0.55, 0.3) for sx, sz, sy in product((1, -1), repeat=3)]


@dataclass(frozen=True)
class Camera:
    centre: Floats
    axes: Floats
    """Rows: to the right, up, and toward the viewer."""
    half_height: float
    """mm."""

    @classmethod
    def facing(cls, centre: Floats, toward: Floats, half_height: float, up: Floats = _Y) -> Camera:
        toward = toward / np.linalg.norm(toward)
        right = np.cross(up, toward)
        right = right / np.linalg.norm(right)
        return cls(centre, np.array([right, np.cross(toward, right), toward]), half_height)

    def view(self, points: Floats) -> Floats:
        return (points - self.centre) @ self.axes.T

    def place(self, point: Floats) -> tuple[float, float]:
        """In shares of the picture's width and height, from its top left corner."""
        right, up, _ = self.view(point) / (2 * self.half_height)
        return float(0.5 + right * HEIGHT / WIDTH), float(0.5 - up)


def boundary(points: Floats, cells: Ints) -> Ints:
    """The faces that belong to one cell only. Two of its middle nodes identify a face."""
    faces = cells[:, _FACES].reshape(-1, 6)
    middles = np.sort(faces[:, 3:], axis=1).astype(np.int64)
    _, first, count = np.unique(middles[:, 0] * len(points) + middles[:, 1], return_index=True, return_counts=True)
    return faces[first[count == 1]]


class Surface:
    """One model's surface, mirrored into the whole throw."""

    def __init__(self, fields: ThrowFields) -> None:
        self.cuts, self.fields = fields.cuts, fields
        self._framings: dict[tuple[float, ...], Camera] = {}
        self.whole = replace(fields, stress={}).whole()
        faces = boundary(fields.points, fields.cells)
        faces = faces[~(fields.points[faces][..., list(self.cuts)] == 0).all(axis=1).any(axis=1)]
        self._nodes, faces = np.unique(faces, return_inverse=True)
        self.points = fields.points[self._nodes]
        self.faces: Ints = faces.reshape(-1, 6)
        for axis in self.cuts:
            self.points, self.faces, image = mirror(self.points, self.faces, axis)
            self._nodes = np.concatenate([self._nodes, self._nodes[image >= len(image)]])

    def values(self, load_case: str, measure: Measure) -> Floats:
        """At the points. No measure changes under a mirror."""
        nodes, where = np.unique(self._nodes, return_inverse=True)
        return measure(self.fields.stress[load_case][nodes])[where]

    def overview(self, factors: Sequence[FeFactor] = (), values: Floats | None = None) -> Scene:
        """From the side on which most peaks can be seen, the highest before the others."""
        by_stress, views = sorted(factors, key=lambda factor: -factor.peak.stress), []
        for toward in _OVERVIEWS:
            camera = self._framings[toward] = self._framings.get(toward) or self._framing(np.array(toward))
            marks = [self._mark(factor, camera) for factor in by_stress]
            views.append((camera, marks))
            if all(mark.visible for mark in marks):
                break
        camera, marks = max(views, key=lambda view: [mark.visible for mark in view[1]])
        return _scene(self.points, self.faces, camera, values, marks)

    def recognised_faces(self) -> Scene:
        """The pin, the journals, their fillets and the outlets, from the side on which the first outlet lies."""
        throw, corners = self.whole.throw, self.points[self.faces]
        kinds, numbers = np.zeros(len(self.faces), dtype=int), {kind: n for n, kind in enumerate(FACE_KINDS, 1)}
        for shoulder in throw.shoulders:
            radii = np.hypot(corners[..., 1] - shoulder.axis_y, corners[..., 2])
            on_shaft = (np.abs(radii / shoulder.diameter - 0.5) < 1e-3).all(axis=1)
            kinds[on_shaft & bool(shoulder.number)] = numbers[shoulder.place.removesuffix("_fillet")]
        outlets = Plan(throw, (), ("oil_bore", "journal_outlet"), with_bore=True).notches
        for outlet in (notch for notch in outlets if isinstance(notch, Outlet)):
            near = np.flatnonzero(
                np.linalg.norm(corners[:, 0] - outlet.mouth.point, axis=1) < 4 * outlet.mouth.diameter
            )
            edge = (outlet.distance(corners[near]) < outlet.extent).all(axis=1) & (kinds[near] == 0)
            kinds[near[edge]] = numbers["outlet"]
        for (place, _), triangles in self.fields.zones.items():
            in_zone = np.isin(self._nodes[self.faces[:, 3:]], triangles[:, 3:]).all(axis=1)
            kinds[in_zone] = numbers.get(place, numbers["outlet"])
        first = next((notch.mouth.direction for notch in outlets if isinstance(notch, Outlet)), (0.0, 1.0, 1.0))
        camera = self._framing(
            np.array([0.4, math.copysign(0.45, first[1] + 0.01), math.copysign(0.8, first[2] + 0.01)])
        )
        return Scene(camera.view(self.points), self.faces, camera.half_height, kinds=kinds)

    def close_up(self, factor: FeFactor, values: Floats | None = None) -> Scene:
        """Facing the peak. What stands between it and the viewer, such as the other web, is left out."""
        peak, throw = factor.peak, self.whole.throw
        notch, at = self.whole.notch(peak.place, peak.web), np.array(peak.point)
        x, up = self.points[self.faces[:, :3], 0].mean(axis=1), _Y
        if isinstance(notch, Outlet):
            axis, centre = np.array(notch.mouth.direction), np.array(notch.mouth.point)
            faces, half = self.faces[np.abs(x) < 0.499 * throw.pin_length], notch.mouth.diameter + notch.radius
            directions = [axis - lean * notch.inward(at) for lean in (0.7, 0.3)]
            up = np.cross(axis, (1.0, 0.0, 0.0))
        else:
            free = throw.pin_length - notch.profile.length if peak.place == "pin_fillet" else np.inf
            faces = self.faces[notch.outward * (x - notch.face_x) < free]
            centre, half = at, 0.7 * notch.profile.reach
            radial = (at - (at[0], notch.axis_y, 0.0)) / notch.section(at)[1]
            directions = [radial + np.array([notch.outward * lean, 0.0, 0.0]) for lean in (1.3, 2.5, 8.0)]
        cameras = [Camera.facing(centre, toward, half, up) for toward in directions]
        camera = next((camera for camera in cameras if _in_sight(self.points, faces, camera, at)), cameras[0])
        mark = Mark(symbols(factor.name), *camera.place(at), _in_sight(self.points, faces, camera, at))
        return _scene(self.points, faces, camera, values, [] if values is None else [mark])

    def section(self, place: str, number: int) -> Scene:
        """The elements behind the crank plane at a fillet, or behind a plane through an oil bore's axis."""
        notch, up = self.whole.notch(place, number), _Y
        if isinstance(notch, Ring):
            middle = min(notch.profile.arcs, key=lambda arc: max(arc.start - np.pi / 4, np.pi / 4 - arc.end)).at(
                np.pi / 4
            )
            centre, toward = np.array(notch.point(*middle, 0.0)), np.array([0.0, 0.0, 1.0])
            half = 1.9 * min(max(arc.radius for arc in notch.profile.arcs), notch.profile.arc_length())
        else:
            half, up = 0.5 * notch.mouth.diameter + 1.2 * notch.radius, np.array(notch.mouth.direction)
            centre, toward = notch.mouth.point - 0.7 * half * up, np.array(notch.mouth.sideways)
        camera = Camera.facing(centre, toward, half, up)
        points, cells = self.whole.points, self.whole.cells
        corners = camera.view(points)[cells[:, :4]]
        kept = (corners[..., 2].sum(axis=1) < 0) & _in_frame(corners, 1.5 * half)
        return _scene(points, boundary(points, cells[kept]), camera, None, [])

    def _framing(self, toward: Floats) -> Camera:
        camera = Camera.facing(np.zeros(3), toward, 1.0)
        seen = camera.view(self.points[self.faces[:, 0]])
        low, high = seen.min(axis=0), seen.max(axis=0)
        half = 0.53 * max(high[1] - low[1], (high[0] - low[0]) * HEIGHT / WIDTH)
        return Camera((low + high) / 2 @ camera.axes, camera.axes, float(half))

    def _mark(self, factor: FeFactor, camera: Camera) -> Mark:
        images = mirror_images(factor.peak, self.cuts)
        seen = next((point for point in images if _in_sight(self.points, self.faces, camera, point)), None)
        return Mark(symbols(factor.name), *camera.place(images[0] if seen is None else seen), seen is not None)


def mirror_images(peak: Peak, cuts: tuple[int, ...]) -> list[Floats]:
    """The peak, and its equals across the planes of symmetry."""
    return [np.array(peak.point) * signs for signs in product(*((1, -1) if i in cuts else (1,) for i in range(3)))]


def _in_frame(corners: Floats, half_height: float) -> Mask:
    x, y, half_width = corners[..., 0].T, corners[..., 1].T, half_height * WIDTH / HEIGHT
    sides = x < half_width, x > -half_width, y < half_height, y > -half_height
    return np.logical_and.reduce([np.ascontiguousarray(side).any(axis=0) for side in sides])


def _in_sight(points: Floats, faces: Ints, camera: Camera, point: Floats) -> bool:
    """Whether no face lies between a point and the viewer."""
    right, up = camera.axes[:2] @ points.T > (camera.axes[:2] @ point)[:, None]
    a, b, c = (right.view(np.uint8) + 2 * up.view(np.uint8))[faces[:, :3].T]
    # Only a face with corners on both sides of the point, both ways, can cover it.
    corners = (points[faces[((a ^ b) | (a ^ c)) == 3, :3]] - point) @ camera.axes.T
    ahead, after = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
    weights = ahead[..., 0] * after[..., 1] - ahead[..., 1] * after[..., 0]
    covering = (weights > 0).all(axis=1) | (weights < 0).all(axis=1)
    heights = (weights * corners[..., 2])[covering].sum(axis=1) / weights[covering].sum(axis=1)
    return not (heights > 0.01 * camera.half_height).any()


def _scene(points: Floats, faces: Ints, camera: Camera, values: Floats | None, marks: Sequence[Mark]) -> Scene:
    seen = camera.view(points)
    corners = seen[faces[:, :3]]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = normals[:, 2] > -0.15 * np.linalg.norm(normals, axis=1)
    nodes, kept = np.unique(faces[facing & _in_frame(corners, 1.1 * camera.half_height)], return_inverse=True)
    shares = None if values is None else values[nodes]
    return Scene(seen[nodes], kept.reshape(-1, 6), camera.half_height, shares, tuple(marks))
