"""The few things that every user of gmsh's OpenCASCADE kernel needs."""

from __future__ import annotations

import gmsh
import numpy as np

from crankscf.arrays import Floats

occ = gmsh.model.occ
Entities = list[tuple[int, int]]
Corner = tuple[float, float, bool]
"""Of a turned outline: x, ρ, and whether it is the middle of an arc."""


def curve_points(curve: int, count: int) -> Floats:
    """Points along a curve of the model, from its start to its end."""
    (low,), (high,) = gmsh.model.getParametrizationBounds(1, curve)
    return np.reshape(gmsh.model.getValue(1, curve, np.linspace(low, high, count)), (-1, 3))


def face_curves(face: int) -> list[int]:
    return sorted({int(curve) for curve in gmsh.model.getAdjacencies(2, face)[1]})


def face_samples(face: int) -> tuple[Floats, Floats]:
    """Points and normals of a face's surface, over the range that the face takes of it."""
    low, high = gmsh.model.getParametrizationBounds(2, face)
    shares = np.stack(np.meshgrid(*[np.linspace(0.07, 0.91, 5)] * 2), axis=-1).reshape(-1, 2)
    where = (low + shares * np.subtract(high, low)).ravel()
    points, normals = gmsh.model.getValue(2, face, where), gmsh.model.getNormal(face, where)
    return np.reshape(points, (-1, 3)), np.reshape(normals, (-1, 3))


def fit_circle(flat: Floats) -> tuple[Floats, float, float]:
    """The centre and radius of the best circle through points of a plane, and its largest miss."""
    middle = flat.mean(axis=0)
    local = flat - middle
    centre = np.linalg.lstsq(np.column_stack([2 * local, np.ones(len(flat))]), (local**2).sum(axis=1))[0][:2]
    radii = np.linalg.norm(local - centre, axis=1)
    return middle + centre, float(radii.mean()), float(np.abs(radii - radii.mean()).max())


def fused(body: Entities, others: Entities) -> Entities:
    """Faces of one surface become one face, unless that fails, as it does where a web's edge is flush with a shaft."""
    try:
        return occ.fuse(body, others)[0]
    except Exception:  # gmsh raises plain Exception
        gmsh.option.setNumber("Geometry.OCCUnionUnify", 0)
        try:
            return occ.fuse(body, others)[0]
        finally:
            gmsh.option.setNumber("Geometry.OCCUnionUnify", 1)


def keep_part(body: Entities, cuts: tuple[int, ...], far: float) -> Entities:
    """The part on the positive side of the ``cuts``, of a body that lies within ``far`` of the origin."""
    if not cuts:
        return body
    low = [0.0 if axis in cuts else -far for axis in range(3)]
    return occ.intersect(body, [(3, occ.addBox(*low, *(far - start for start in low)))])[0]


def add_arc(start: int, third: int, end: int, centre: bool = True) -> int:
    """``third`` is the centre, or else a point on the arc. It is used up."""
    arc = occ.addCircleArc(start, third, end, center=centre)
    occ.remove([(0, third)])
    return arc


def turned_solid(outline: list[Corner], axis_y: float, seam: float) -> tuple[int, int]:
    """A solid of revolution about an axis along x; ``seam`` is an angle from +y toward +z."""
    tags = [occ.addPoint(x, axis_y + rho * np.cos(seam), rho * np.sin(seam)) for x, rho, _ in outline]
    curves, index = [], 0
    while index < len(tags):
        step = 2 if outline[(index + 1) % len(tags)][2] else 1
        start, end = tags[index], tags[(index + step) % len(tags)]
        curves.append(occ.addLine(start, end) if step == 1 else add_arc(start, tags[index + 1], end, centre=False))
        index += step
    face = occ.addPlaneSurface([occ.addCurveLoop(curves)])
    solid = next(e for e in occ.revolve([(2, face)], 0, axis_y, 0, 1, 0, 0, 2 * np.pi) if e[0] == 3)
    occ.remove([(2, face)], recursive=True)
    return solid
