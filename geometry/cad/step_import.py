"""One throw of the user's STEP model, brought into the throw's coordinates and cut out."""

from __future__ import annotations

import math

import gmsh
import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import NoResultError
from crankscf.geometry.attempt import Attempt
from crankscf.geometry.cad.added_fillets import add_fillet
from crankscf.geometry.cad.kernel import Entities, curve_points, face_curves, fused, keep_part, occ
from crankscf.geometry.cad.step_file import keep_solids, read_step
from crankscf.geometry.throw import Throw

_LEEWAY = 0.012
"""In journal diameters: how far beside a journal's centre the model may be cut."""


def load_throw(throw: Throw, cuts: tuple[int, ...], attempt: Attempt, drawn_out: bool = False) -> None:
    """Leave it in the current model. ``drawn_out`` journals run on as plain shafts from where their cylinders end."""
    assert throw.cad is not None and throw.cad.drawn is not None
    drawn, far = throw.cad.drawn, 20 * (throw.bearing_span + throw.crank_radius)
    read_step(throw.cad.file, drawn.placement.scale)
    gmsh.option.setNumber("Geometry.ToleranceBoolean", attempt.fuzz * throw.pin.diameter)
    body = keep_solids(drawn.placement.solids)
    occ.translate(body, *np.negative(drawn.placement.origin))
    _rotate(body, np.array(drawn.placement.axes))
    occ.synchronize()
    stations = np.array([gmsh.model.getValue(0, vertex, [])[0] for _, vertex in gmsh.model.getEntities(0)])
    wanted = np.clip(throw.ends, *drawn.journal_ends) if drawn_out else throw.ends
    low, high = (_clear_cut(stations, float(end), throw.journal.diameter, drawn_out) for end in wanted)
    low = 0.0 if 0 in cuts else low
    body = occ.intersect(body, [(3, occ.addBox(low, -far, -far, high - low, 2 * far, 2 * far))])[0]
    if len(body) != 1:
        raise NoResultError(f"cutting the throw out of the model left {len(body)} solids")
    for cut, end in zip((low, high), throw.ends, strict=True):
        if drawn_out and cut and abs(end) - abs(cut) > _LEEWAY * throw.journal.diameter:
            body = _draw_out(body, cut, end)
    for shoulder in drawn.shoulders:
        if shoulder.added and shoulder.face_x > low:
            body = add_fillet(body, shoulder, attempt)
    keep_part(body, tuple(axis for axis in cuts if axis), far)
    occ.synchronize()
    gmsh.option.setNumber("Geometry.ToleranceBoolean", 0)


def _clear_cut(stations: Floats, end: float, diameter: float, inward: bool) -> float:
    """An x at or near ``end`` that is clear of the model's vertices.

    A journal's centre is where its oil hole has its seams. A cut just there leaves slivers, or fails.
    """
    sign, leeway = math.copysign(1.0, end), _LEEWAY * diameter
    beyond = float((sign * stations).max()) - abs(end)
    if abs(beyond) < 1e-5 * diameter:
        return end + sign * leeway  # The model's own end face serves.
    steps = np.array([0.0, *([] if inward or beyond < 2 * leeway else [0.5, 1.0]), -0.5, -1.0])
    cuts = end + sign * leeway * steps
    return float(cuts[np.minimum(np.abs(cuts[:, None] - stations).min(axis=1), 0.49 * leeway).argmax()])


def _rotate(body: Entities, rows: Floats) -> None:
    """Bring the three rows onto x, y and z by rotations; a general transform would turn faces into splines."""
    for row, axis, start, end in ((0, 0, 1, 2), (0, 2, 0, 1), (1, 0, 1, 2)):
        if math.hypot(rows[row, end], rows[row, start]) < 1e-12:
            continue
        angle = -math.atan2(rows[row, end], rows[row, start])
        occ.rotate(body, 0, 0, 0, *np.eye(3)[axis], angle)
        cos, sin = math.cos(angle), math.sin(angle)
        rows = rows.copy()
        rows[:, [start, end]] = rows[:, [start, end]] @ np.array([[cos, sin], [-sin, cos]])


def _draw_out(body: Entities, cut: float, end: float) -> Entities:
    occ.synchronize()
    faces = [
        (2, face)
        for _, face in gmsh.model.getEntities(2)
        if all(np.abs(curve_points(curve, 3)[:, 0] - cut).max() < 1e-5 * abs(cut) for curve in face_curves(face))
    ]
    if not faces:
        raise NoResultError("the journal's end face was not found")
    return fused(body, [part for part in occ.extrude(occ.copy(faces), end - cut, 0, 0) if part[0] == 3])
