"""The holes of a model: where oil drillings open in a pin or a journal, and its lightening bore."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from crankscf.arrays import Floats
from crankscf.geometry.cad.contour import KINK, Meridian, Piece, follow
from crankscf.geometry.cad.cylinders import Cylinder
from crankscf.geometry.cad.facets import Facets
from crankscf.geometry.cad.kernel import fit_circle
from crankscf.geometry.cad.measured import Junction
from crankscf.geometry.cad.shoulders import tidy
from crankscf.geometry.drawn import Mouth, MouthPlace

_X = np.array([1.0, 0.0, 0.0])
_ALONG = 0.95
"""The cosine from which a hole runs along the shaft."""
_LEAST_BORE = 0.25
"""In the shaft's radii. A narrower hole that slants is an oil drilling, and no lightening bore."""
_LEAST_ROUNDING = 0.05
"""In diameters. A smaller rounding is meshed like a chamfer, since elements of r/4 would be too many."""


def find_mouths(facets: Facets, holes: list[Cylinder], shaft: Cylinder, place: MouthPlace) -> list[Mouth]:
    """Of a hole in a counterbore, only the counterbore is listed, since that is what the surface meets."""
    border, (low, high) = facets.of_faces(shaft.faces).border(), shaft.extent(_X)
    found: list[Mouth] = []
    for hole in sorted(holes, key=lambda hole: -hole.radius):
        if abs(hole.direction[0]) > _ALONG or hole.radius > 0.45 * shaft.radius or hole.share < 0.25:
            continue
        for point, direction in _piercings(hole, shaft):
            depths = (point - hole.rim) @ direction
            reaches = depths.min() < 3 * hole.radius and depths.max() > 0
            near = np.linalg.norm(border - point, axis=1) < 6 * hole.radius
            opens = near.any() and hole.off_axis(border[near]).min() < 3 * hole.radius
            known = any(math.dist(mouth.point, point) < mouth.diameter / 2 for mouth in found)
            if reaches and opens and not known and low - hole.radius < point[0] < high + hole.radius:
                (px, py, pz), (dx, dy, dz) = point.round(7).tolist(), direction.round(9).tolist()
                size = tidy(shaft.foot[1]), tidy(2 * shaft.radius)
                mouth = Mouth(place, 0, *size, (px, py, pz), (dx, dy, dz), tidy(2 * hole.radius), tidy(depths.max()))
                found.append(_with_edge(facets, mouth, hole, shaft))
    return found


def other_openings(facets: Facets, shaft: Cylinder, mouths: list[Mouth], low: float, high: float) -> Floats:
    """Points at which a shaft's surface ends between ``low`` and ``high``, other than at these mouths."""
    border = facets.of_faces(shaft.faces).border()
    border = border[(border[:, 0] > low) & (border[:, 0] < high)]
    for mouth in mouths:
        reach = mouth.diameter / 2 + 3 * max(mouth.rounding, mouth.chamfer) + 0.1 * mouth.diameter
        border = border[np.linalg.norm(np.cross(border - mouth.point, mouth.direction), axis=1) > reach]
    # Two faces of one cylinder need not divide their common edge alike. A true border has the surface on one side only.
    step, own = 20 * facets.deflection, facets.of_faces(shaft.faces)
    sample = border[:: len(border) // 60 + 1]
    around = np.cross(_X, sample - shaft.foot) / shaft.radius
    inside = np.all([own.holds(sample + step * way) for way in (_X, -_X, around, -around)], axis=0)
    return sample[~inside]


def fillet_openings(holes: list[Cylinder], junction: Junction, mouths: list[Mouth]) -> Iterator[Floats]:
    """Points at which a drilling breaks through a drawn fillet, other than at these mouths."""
    if junction.sharp or junction.fault:
        return
    profile, slack = junction.shaft.profile, 0.03 * junction.shaft.fillet_radius + max(map(abs, (0.0, *junction.sway)))
    for hole in holes:
        if abs(hole.direction[0]) > _ALONG:
            continue
        points = hole.rim
        for mouth in mouths:
            points = points[np.linalg.norm(points - mouth.point, axis=1) > 1.5 * mouth.diameter]
        u = junction.outward * (points[:, 0] - junction.seats[0].face_x)
        rho = np.hypot(points[:, 1] - junction.axis_y, points[:, 2])
        near = (np.abs(u) < 2 * profile.arc_length()) & (np.abs(rho - profile.reach) < 2 * profile.arc_length())
        yield from (points[at] for at in np.flatnonzero(near) if profile.distance((u[at], rho[at])) < slack)


def lightening_bore(facets: Facets, holes: list[Cylinder], shaft: Cylinder, x: float) -> tuple[float, float]:
    """The diameter of the largest round hole in a shaft's section, and the y of its centre from the shaft's."""
    section, found = facets.cut(_X, x), [(0.0, 0.0)]
    inside = shaft.off_axis(section.ends).max(axis=1) < 0.99 * shaft.radius
    for face in np.unique(section.face[inside]).tolist():
        hole = next((hole for hole in holes if face in hole.faces), None)
        points = section.ends[inside & (section.face == face)].reshape(-1, 3)
        if hole is not None and hole.parallel(shaft):
            centre, radius = hole.foot[1:], hole.radius
        elif hole is not None and abs(hole.direction[0]) > _ALONG and hole.radius > _LEAST_BORE * shaft.radius:
            centre, radius = (hole.foot + (x - hole.foot[0]) / hole.direction[0] * hole.direction)[1:], hole.radius
        elif hole is None and len(points) > 8:  # A conical or barrelled bore, and not the floor of a groove.
            exact, normals = (each[:, 1:] for each in facets.exact(face, points))
            centre, radius, miss = fit_circle(exact)
            radius = radius if miss < 0.01 * radius and ((exact - centre) * normals).sum() < 0 else math.inf
        else:
            continue
        if math.dist(centre, shaft.foot[1:]) + radius < 0.995 * shaft.radius:
            found.append((tidy(2 * radius), float(centre[0] - shaft.foot[1])))
    return max(found)


def _piercings(hole: Cylinder, shaft: Cylinder) -> Iterator[tuple[Floats, Floats]]:
    """Where a hole's axis leaves a cylinder along x, and in which direction."""
    start, way = (hole.foot - shaft.foot)[1:], hole.direction[1:]
    middle = -float(start @ way) / float(way @ way)
    spare = shaft.radius**2 - float(((start + middle * way) ** 2).sum())
    for sign in (1, -1) if spare > 0 else ():
        yield hole.foot + (middle + sign * math.sqrt(spare / float(way @ way))) * hole.direction, sign * hole.direction


def _with_edge(facets: Facets, mouth: Mouth, hole: Cylinder, shaft: Cylinder) -> Mouth:
    """Follow the wall out to the shaft's surface, on four sides of the drilling."""
    point, direction, sideways = np.array(mouth.point), np.array(mouth.direction), np.array(mouth.sideways)
    near = facets.only(np.linalg.norm(facets.corners - point, axis=2).min(axis=1) < 4 * mouth.diameter)
    faces = np.union1d(near.face, [*hole.faces, *shaft.faces]).tolist()
    near, radii, depths, tangent, on_edge = facets.of_faces(faces), [], [], True, []
    for radial in (way * sign for way in (sideways, np.cross(sideways, direction)) for sign in (1, -1)):
        plane = Meridian(point, -direction, radial)
        edge: list[Piece] = []
        for piece in islice(follow(near, plane, hole.faces, hole=True), 5):
            if piece.face in shaft.faces:
                tangent &= all(abs(each.kink) < 2 * KINK for each in (*edge, piece))
                radii += [each.least_radius() for each in edge if each.turn > KINK]
                depths += [shaft.radius - float(shaft.off_axis(plane.point(each.points[0]))) for each in edge[:1]]
                on_edge += [plane.point(at) for each in edge for at in each.points[::4]]
                break
            edge.append(piece)
    if not (tangent and radii):
        return replace(mouth, chamfer=float(f"{max(np.median(depths or [0.0]), 0.0):.3g}"))
    rounding = _rolled(mouth, np.array(on_edge), min(radii))
    if rounding > _LEAST_ROUNDING * mouth.diameter:
        return replace(mouth, rounding=rounding)
    return replace(mouth, rounding=rounding or float(f"{min(radii):.3g}"), chamfer=float(f"{max(depths):.3g}"))


def _rolled(mouth: Mouth, edge: Floats, guess: float) -> float:
    """The radius of the ball that, rolling round the mouth, leaves this edge; 0 if none does."""

    def misses(radius: float) -> Floats:
        centres = np.array(mouth.rim(radius, 1440))
        return np.linalg.norm(edge[:, None] - centres, axis=2).min(axis=1) - radius

    radius = guess
    for _ in range(4):  # Gauss and Newton
        now = misses(radius)
        slope = (misses(1.01 * radius) - now) / (0.01 * radius)
        radius = float(np.clip(radius - (slope @ now) / (slope @ slope + 1e-12), guess / 4, 4 * guess))
    return float(f"{radius:.3g}") if np.abs(misses(radius)).max() < 0.015 * radius else 0.0
