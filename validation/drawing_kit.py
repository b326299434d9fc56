"""Cranks drawn with build123d, in the ways that people draw them. It shares no geometry code with our own solids.

Everything is drawn in the throw's coordinates, and placed elsewhere when it is saved.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any, Literal

from crankscf.geometry.throw import OilBore, Shaft, Throw

bd: Any = import_module("build123d")
Solid = Any
Contour = Literal["fillet", "sharp", "turned", "spline", "ellipse", "elliptic spline"]
"""By the program's own fillet command; none; or turned from a sketch of arcs, of a spline, or of an ellipse."""
ELLIPSE = 1.5
"""An elliptic fillet's length along the shaft over its height, which is the throw's fillet radius."""
UNITS = {"MM": 1.0, "CM": 10.0, "M": 1000.0, "IN": 25.4}


@dataclass(frozen=True)
class Style:
    contour: Contour = "fillet"
    collar: tuple[float, float] = (0.0, 0.0)
    """Its length, which counts to the web's thickness, and its height over the fillet's top."""
    face_draft: float = 0.0
    """Degrees by which the web's outer face leans."""
    side_draft: float = 0.0


def rod(diameter: float, start: float, end: float, y: float = 0.0) -> Solid:
    """A cylinder along x."""
    return bd.Pos((start + end) / 2, y, 0) * bd.Rot(0, 90, 0) * bd.Cylinder(diameter / 2, abs(end - start))


def web(throw: Throw, number: Literal[1, 2], style: Style = Style()) -> Solid:
    keys, sign, side = throw.web_at(number), 1 if number == 1 else -1, throw.side(number)
    top, bottom = throw.crank_radius + throw.above_pin(number), throw.below_journal(number)
    if keys.outline == "rounded":
        discs = bd.Pos(throw.crank_radius, 0) * bd.Circle(throw.above_pin(number)), bd.Circle(bottom)
        turn = math.acos((bottom - throw.above_pin(number)) / throw.crank_radius)
        tangents = [
            (y + r * math.cos(turn), r * math.sin(turn))
            for y, r in ((0, bottom), (throw.crank_radius, top - throw.crank_radius))
        ]
        sketch = discs[0] + discs[1] + bd.Polygon(*((y, -z) for y, z in tangents), *tangents[::-1], align=None)
    else:
        sketch = bd.Pos((top - bottom) / 2, 0) * bd.Rectangle(top + bottom, keys.width)
    (length, height), inner = style.collar, throw.pin_length / 2
    outer, middle = inner + keys.thickness, inner + keys.thickness / 2
    plate = bd.Plane.YZ.offset(sign * middle) * sketch
    lean = math.tan(math.radians(style.face_draft))
    half = keys.thickness / 2 - length
    solid = bd.extrude(plate, half, dir=(-sign, 0, 0), taper=style.side_draft)
    solid += bd.extrude(plate, half + 4 * lean * top, dir=(sign, 0, 0), taper=style.side_draft)
    if lean:
        through = bd.Plane((sign * outer, side.journal.profile.reach, 0), z_dir=(sign, lean, 0))
        solid = bd.split(solid, through, bd.Keep.BOTTOM)
    if length:
        solid += rod(2 * (side.pin.profile.reach + height), sign * inner, sign * middle, throw.crank_radius)
        solid += rod(2 * (side.journal.profile.reach + height), sign * middle, sign * outer)
    return solid


def crank(throw: Throw, style: Style = Style()) -> Solid:
    """One throw as one solid, from journal centre to journal centre."""
    solid, corners = rod(throw.pin.diameter, *_middles(throw), throw.crank_radius), []
    numbers: tuple[Literal[1, 2], ...] = (1, 2)
    for number, sign, middle, end in zip(numbers, (1, -1), _middles(throw), throw.ends[::-1], strict=True):
        side, inner = throw.side(number), throw.pin_length / 2
        solid += [web(throw, number, style), rod(side.journal.diameter, middle, end)]
        corners.append((side.pin, sign * inner, throw.crank_radius, -sign))
        corners.append((side.journal, sign * (inner + throw.web_at(number).thickness), 0.0, sign))
    for shaft, face, y, outward in corners if style.contour != "sharp" else ():
        if style.contour == "fillet":
            solid = bd.fillet(_rim(solid, shaft.diameter, face, y, throw.pin_length / 4), shaft.fillet_radius)
        else:
            solid = _turn(solid, shaft, face, y, outward, style.contour)
    for shaft, y in ((throw.pin, throw.crank_radius), (throw.journal, 0.0)):
        solid -= rod(shaft.bore, -throw.bearing_span, throw.bearing_span, y) if shaft.bore else []
    return drill(solid, throw, throw.oil_bore) if throw.oil_bore else solid


def _middles(throw: Throw) -> tuple[float, float]:
    return (throw.pin_length + throw.web.thickness) / 2, -(throw.pin_length + throw.web_at(2).thickness) / 2


def _points(edge: Any) -> list[Any]:
    return [edge @ share for share in (0.1, 0.35, 0.6, 0.85)]


def _rim(solid: Solid, diameter: float, face: float, y: float, within: float) -> list[Any]:
    def on_rim(point: Any) -> bool:
        return abs(math.hypot(point.Y - y, point.Z) - diameter / 2) < 1e-4 and abs(point.X - face) < within

    rims = [edge for edge in solid.edges() if all(map(on_rim, _points(edge))) and abs((edge % 0.5).X) < 0.5]
    return [min(rims, key=lambda edge: abs(edge.center(bd.CenterOf.MASS).X - face))]


def _turn(solid: Solid, shaft: Shaft, face: float, y: float, outward: int, contour: Contour) -> Solid:
    """Cut a pocket round the corner, and fill it with a turned ring that has the contour."""
    radius, size = shaft.diameter / 2, shaft.fillet_radius
    if contour in ("ellipse", "elliptic spline"):
        turns = [math.pi / 2 * step / 24 for step in range(25)]
        points = [(ELLIPSE * size * (1 - math.sin(turn)), radius + size * (1 - math.cos(turn))) for turn in turns]
    else:
        points = shaft.profile.sample(24)
    if contour == "ellipse":
        whole = bd.Pos(ELLIPSE * size, radius + size) * bd.Edge.make_ellipse(
            ELLIPSE * size, size, start_angle=180, end_angle=270
        )
        curves = [whole]
    elif contour == "turned":
        curves = [bd.ThreePointArc(*points[start : start + 25 : 12]) for start in range(0, len(points) - 1, 24)]
    else:
        curves = [bd.Spline(*points, tangents=((-1, 0), (0, 1)))]
    (first, _), (last, reach) = points[0], points[-1]
    deep, low, long = (
        -shaft.fillet_recess - 0.2 * size,
        radius - shaft.fillet_undercut - 0.2 * size,
        max(first, 0.0) + 0.2 * size,
    )
    outline = bd.Polyline((last, reach), (deep, reach), (deep, low), (long, low), (long, radius), (first, radius))
    pocket = bd.Polygon((deep, low), (long, low), (long, reach), (deep, reach), align=None)
    plane = bd.Plane((face, y, 0), x_dir=(outward, 0, 0), z_dir=(0, 0, outward))
    cut, ring = (
        bd.revolve(plane * shape, bd.Axis((0, y, 0), (1, 0, 0)))
        for shape in (pocket, bd.make_face([*curves, *outline.edges()]))
    )
    return solid - cut + ring


def drill(solid: Solid, throw: Throw, bore: OilBore) -> Solid:
    """Right through, with the edge treated where it lies on the pin."""
    psi, tilt = math.radians(bore.angle), math.radians(bore.inclination)
    way = bd.Vector(math.sin(tilt), -math.sin(psi) * math.cos(tilt), math.cos(psi) * math.cos(tilt))
    centre = bd.Vector(bore.axial_offset, throw.crank_radius, 0)
    solid -= bd.Plane(centre, z_dir=way) * bd.Cylinder(bore.diameter / 2, 6 * throw.bearing_span)

    def on_rim(point: Any) -> bool:
        on_pin = abs(math.hypot(point.Y - throw.crank_radius, point.Z) - throw.pin.diameter / 2) < 1e-2
        return on_pin and abs((point - centre).cross(way).length - bore.diameter / 2) < 1e-2

    rims = [edge for edge in solid.edges() if all(map(on_rim, _points(edge)))]
    if bore.outlet_chamfer:
        return bd.chamfer(rims, bore.outlet_chamfer)
    return bd.fillet(rims, bore.outlet_radius) if bore.outlet_radius else solid


def in_pieces(throw: Throw, joint: Literal["butted", "pressed", "overlapping"]) -> list[Solid]:
    """Pin, webs and journals as solids of their own, with sharp shoulders."""
    inner = throw.pin_length / 2
    outer = inner + throw.web.thickness
    pin_end, journal_start = {
        "butted": (inner, outer),
        "pressed": (outer, inner),
        "overlapping": (_middles(throw)[0],) * 2,
    }[joint]
    shafts = [rod(throw.pin.diameter, -pin_end, pin_end, throw.crank_radius)]
    shafts += [rod(throw.journal.diameter, sign * journal_start, sign * throw.bearing_span / 2) for sign in (1, -1)]
    return shafts + [web(throw, number) - (shafts if joint == "pressed" else []) for number in (1, 2)]


def running_gear(throw: Throw, random: Random) -> list[Solid]:
    """A rod with its cap, shell, piston and piston pin, at any crank angle; main bearings; and a heavy flywheel."""
    size, half, y = throw.pin.diameter, throw.pin_length / 2 - throw.pin.profile.length, throw.crank_radius
    length, end = 3.6 * y, throw.bearing_span / 2
    eye = rod(1.45 * size, -half, half, y)
    shank = bd.Pos(0, y + length / 2, 0) * bd.Box(half, length, 0.45 * size) + rod(0.8 * size, -half, half, y + length)
    piston_pin = rod(0.5 * size, -0.7 * size, 0.7 * size, y + length)
    body = eye + shank - rod(1.06 * size, -half, half, y) - piston_pin
    piston = bd.Pos(0, y + length, 0) * (
        bd.Rot(90, 0, 0) * bd.Cylinder(0.8 * size, 1.3 * size)
        - bd.Pos(0, -0.3 * size, 0) * bd.Box(2.2 * half, 1.5 * size, size)
    )
    parting = bd.Plane((0, y, 0), z_dir=(0, 1, 0))
    swung = {
        "rod": bd.split(body, parting, bd.Keep.TOP),
        "cap": bd.split(body, parting, bd.Keep.BOTTOM),
        "shell": rod(1.06 * size, -half, half, y) - rod(size, -half, half, y),
        "piston pin": piston_pin,
        "piston": piston - piston_pin,
    }
    angle = random.choice([0, 180, random.uniform(0, 360)])
    parts = {name: part.rotate(bd.Axis((0, y, 0), (1, 0, 0)), angle) for name, part in swung.items()}
    start = throw.pin_length / 2 + throw.web.thickness + throw.journal.profile.length
    for name, sign in (("front bearing", -1), ("rear bearing", 1)):
        parts[name] = rod(1.2 * throw.journal.diameter, sign * start, sign * end) - rod(
            throw.journal.diameter, -end, end
        )
    parts["flywheel"] = rod(7 * size, end, end + size)
    for name, part in parts.items():
        part.label = name
    return list(parts.values())


def whole_shaft(throws: Sequence[Throw], angles: Sequence[float]) -> Solid:
    """With a flange at one end and a nose at the other."""
    span, size = throws[0].bearing_span, throws[0].journal.diameter
    parts = [
        bd.Pos(span * n, 0, 0) * bd.Rot(angle, 0, 0) * crank(throw)
        for n, (throw, angle) in enumerate(zip(throws, angles, strict=True))
    ]
    start, end = -span / 2, span * (len(throws) - 0.5)
    parts += [rod(size, start - 0.4 * size, start), rod(0.7 * size, start - 1.5 * size, start)]
    return parts[0] + [*parts[1:], rod(size, end, end + 0.7 * size), rod(1.8 * size, end + 0.7 * size, end + size)]


def split_faces(solid: Solid, random: Random) -> Solid:
    """With the faces parted along two planes, as a die's parting line or a mirrored half leaves them."""
    for normal in ((0, 0, 1), (0, math.cos(turn := random.uniform(0.2, 2.9)), math.sin(turn))):
        with bd.SkipClean():
            first, *others = bd.split(solid, bd.Plane((0, 0, 0), z_dir=normal), bd.Keep.BOTH).solids()
            solid = first + others
    return solid


def as_splines(solid: Solid) -> Solid:
    """Every face a NURBS, as some programs export them."""
    converter = import_module("OCP.BRepBuilderAPI").BRepBuilderAPI_NurbsConvert(solid.solid().wrapped, True)
    return bd.Compound.cast(converter.Shape())


def save(parts: Sequence[Solid], path: Path, random: Random | None = None) -> Path:
    """With ``random``, anywhere, along any axis and in any unit."""
    unit, place = "MM", bd.Location()
    if random:
        unit = random.choice(list(UNITS))
        square = random.random() < 0.5
        turns = [90 * random.randrange(4) if square else random.uniform(0, 360) for _ in range(3)]
        place = bd.Pos(*(random.uniform(-900, 900) for _ in range(3))) * bd.Rot(*turns)
    children = []
    for part in parts:
        placed = place * part
        children.append(placed if unit == "MM" else placed.scale(1 / UNITS[unit], about=(0, 0, 0)))
        children[-1].label = part.label
    bd.export_step(children[0] if len(children) == 1 else bd.Compound(children=children), path, unit=bd.Unit[unit])
    return path
