"""A throw as an OpenCASCADE solid.

The web's outline is drawn out over the whole span, and the air round the pin and the journals is turned and taken
away. No boolean then meets a tangency, and a fillet that runs off the web is trimmed by itself.
"""

from __future__ import annotations

import math

import gmsh
import numpy as np

from crankscf.errors import NoResultError
from crankscf.geometry.attempt import Attempt
from crankscf.geometry.cad.kernel import Entities, add_arc, curve_points, keep_part, occ, turned_solid
from crankscf.geometry.drawn import Mouth
from crankscf.geometry.fillet_profile import Profile
from crankscf.geometry.oil_bore import Drilling, mouths
from crankscf.geometry.throw import Throw, WebNumber, web_loops
from crankscf.geometry.web_outline import Loop, polygon


def build_throw(throw: Throw, cuts: tuple[int, ...], with_bore: bool, attempt: Attempt) -> None:
    """Leave the throw, or its part on the positive side of the ``cuts``, in the current model."""
    numbers: tuple[WebNumber, ...] = (1,) if 0 in cuts and not with_bore else (1, 2)
    far = 2 * max(math.hypot(*p) for n in numbers for loop in web_loops(throw, n) for p in polygon(loop))
    far += throw.crank_radius
    body = _blank(throw, numbers, attempt.nudge * throw.pin.diameter)
    if not with_bore:
        body = keep_part(body, tuple(axis for axis in cuts if axis), far + throw.bearing_span)
    body = _cut(body, [_pin_air(throw, far, _seam(mouths(throw, "oil_bore") * with_bore))])
    seam = _seam(mouths(throw, "journal_outlet") * with_bore)
    body = _cut(body, [_journal_air(throw, number, far, seam) for number in numbers])
    for tool in [*(wedge for number in numbers for wedge in _slopes(throw, number, far)), *_bores(throw)]:
        body = _cut(body, [tool])
    if with_bore:
        keep_part(_drill(body, Drilling(throw), attempt.bore_seam), cuts, far + throw.bearing_span)
    occ.synchronize()


def _cut(body: Entities, tools: Entities) -> Entities:
    return occ.cut(body, tools)[0]


def _sign(number: WebNumber) -> int:
    return 1 if number == 1 else -1


def _blank(throw: Throw, numbers: tuple[WebNumber, ...], grow: float) -> Entities:
    low, high = throw.ends
    alike = len(numbers) == 2 and web_loops(throw, 1) == web_loops(throw, 2)
    runs = [(1, low, high - low)] if alike else [(number, 0.0, high if number == 1 else low) for number in numbers]
    prisms = [
        entity
        for number, start, length in runs
        for loop in web_loops(throw, 1 if number == 1 else 2)
        for entity in occ.extrude([(2, _outline_face(loop, start, throw.crank_radius / 2, grow))], length, 0, 0)
        if entity[0] == 3
    ]
    return occ.fuse(prisms[:1], prisms[1:])[0] if len(prisms) > 1 else prisms


def _outline_face(loop: Loop, x: float, middle: float, grow: float) -> int:
    scale = 1 + grow / max(abs(z) for _, z in polygon(loop))

    def point(at: tuple[float, float]) -> int:
        return occ.addPoint(x, middle + (at[0] - middle) * scale, at[1] * scale)

    corners = [point(edge.start) for edge in loop]
    curves = []
    for edge, start, end in zip(loop, corners, [*corners[1:], corners[0]], strict=True):
        curves.append(occ.addLine(start, end) if edge.centre is None else add_arc(start, point(edge.centre), end))
    return occ.addPlaneSurface([occ.addCurveLoop(curves)])


def _flank(profile: Profile, face_x: float, outward: int, far: float) -> list[tuple[float, float, bool]]:
    """From the shaft through the fillet and out along the web's face."""
    points = [(*profile.first, False)]
    for arc in profile.arcs:
        points += [(*arc.at((arc.start + arc.end) / 2), True), (*arc.at(arc.end), False)]
    if profile.last[0] < -1e-9 * profile.reach:
        points.append((0.0, profile.reach, False))
    return [(face_x + outward * u, rho, middle) for u, rho, middle in [*points, (0.0, far, False)]]


def _pin_air(throw: Throw, far: float, seam: float) -> tuple[int, int]:
    half, profile = throw.pin_length / 2, throw.pin.profile
    return turned_solid(_flank(profile, half, -1, far) + _flank(profile, -half, 1, far)[::-1], throw.crank_radius, seam)


def _journal_air(throw: Throw, number: WebNumber, far: float, seam: float) -> tuple[int, int]:
    sign = _sign(number)
    flank = _flank(throw.journal.profile, sign * (throw.pin_length / 2 + throw.web_at(number).thickness), sign, far)
    beyond = sign * throw.bearing_span
    return turned_solid([*flank, (beyond, far, False), (beyond, throw.journal.diameter / 2, False)], 0.0, seam)


def _seam(outlets: tuple[Mouth, ...]) -> float:
    """The quarter point of a shaft that lies farthest from its outlets, since a rounding fails across a seam."""
    seams = [-math.pi / 2, math.pi / 2, 0.0, math.pi]
    if not outlets:
        return seams[0]
    turns = [math.atan2(z, y - m.axis_y) for m in outlets for _, y, z in m.rim(m.rounding + m.chamfer, 12)]
    return max(seams, key=lambda seam: min(abs(math.remainder(turn - seam, math.tau)) for turn in turns))


def _slopes(throw: Throw, number: WebNumber, far: float) -> Entities:
    web, sign = throw.web_at(number), _sign(number)
    inner = throw.pin_length / 2
    heights = [y for loop in web_loops(throw, number) for y, _ in polygon(loop)]
    wedges = []
    for length, depth, face, end in (
        (web.back_slope_length, -web.back_slope_depth, inner + web.thickness, max(heights)),
        (-web.front_slope_length, web.front_slope_depth, inner, min(heights)),
    ):
        if length:
            corners = [(face, end - length), (face + 1.5 * depth, end + length / 2), (face, end + length / 2)]
            tags = [occ.addPoint(sign * x, y, -far) for x, y in corners]
            side = occ.addPlaneSurface([occ.addCurveLoop([occ.addLine(tags[i - 1], tags[i]) for i in range(3)])])
            wedges += [entity for entity in occ.extrude([(2, side)], 0, 0, 2 * far) if entity[0] == 3]
    return wedges


def _bores(throw: Throw) -> Entities:
    span, pin, journal = throw.bearing_span, throw.pin, throw.journal
    return [
        (3, occ.addCylinder(-span, y, 0, 2 * span, 0, 0, shaft.bore / 2))
        for shaft, y in ((pin, throw.crank_radius + pin.bore_offset), (journal, -journal.bore_offset))
        if shaft.bore
    ]


def _drill(body: Entities, drilling: Drilling, seam: float) -> Entities:
    bore = drilling.bore
    radius, tilt = bore.diameter / 2, math.radians(abs(bore.inclination))
    clear = drilling.throw.pin.diameter / 2 / math.cos(tilt) + radius * (math.tan(tilt) + 0.05)
    # A blind bore ends in a half sphere, which adds no sharp corner to the stress field.
    low = -clear if bore.depth is None else drilling.half_length - bore.depth
    if drilling.diagonal:
        low = (drilling.journal_end or 0.0) - 2 * bore.diameter
    shape = [(clear, 0.0, False), (clear, radius, False)]
    if bore.depth is None:
        shape += [(low, radius, False), (low, 0.0, False)]
    else:
        slant = radius * math.sqrt(0.5)
        shape += [(low + radius, radius, False), (low + radius - slant, slant, True), (low, 0.0, False)]
    # The rounding closes truest where the rim is symmetric, which for a tilted bore is in the plane of its tilt.
    tool = [turned_solid(shape, 0.0, seam + (math.pi / 2 if tilt else 0.0))]
    occ.rotate(tool, 0, 0, 0, 0, 1, 0, math.radians(bore.inclination - 90))
    occ.rotate(tool, 0, 0, 0, 1, 0, 0, math.radians(bore.angle))
    occ.translate(tool, *drilling.at(0.0))
    body = _cut(body, tool)
    occ.synchronize()
    # The journal's outlet is left sharp where the end face cuts it.
    reach, (start, end) = bore.diameter + 2 * (bore.outlet_radius or bore.outlet_chamfer), drilling.throw.ends
    whole = [m for m in drilling.mouths() if m.place == "oil_bore" or start + reach < m.point[0] < end - reach]
    rims = [tag for _, tag in gmsh.model.getEntities(1) if any(_is_rim(tag, mouth) for mouth in whole)]
    if not rims:
        raise NoResultError("the oil bore does not meet the pin's surface")
    solids = [tag for _, tag in body]
    if bore.outlet_chamfer:
        faces = [int(gmsh.model.getAdjacencies(1, rim)[0][0]) for rim in rims]
        return occ.chamfer(solids, rims, faces, [bore.outlet_chamfer])
    return occ.fillet(solids, rims, [bore.outlet_radius]) if bore.outlet_radius else body


def _is_rim(curve: int, mouth: Mouth) -> bool:
    points = curve_points(curve, 5)
    on_shaft = np.hypot(points[:, 1] - mouth.axis_y, points[:, 2]) - mouth.shaft_diameter / 2
    on_bore = np.linalg.norm(np.cross(points - mouth.point, mouth.direction), axis=1) - mouth.diameter / 2
    near = np.linalg.norm(points - mouth.point, axis=1).max() < 3 * mouth.diameter
    return bool(near and max(np.abs(on_shaft).max(), np.abs(on_bore).max()) < 1e-3 * mouth.diameter)
