"""Where a placed STEP model disagrees with the case. The case sets the nominal stresses, so it must fit."""

from __future__ import annotations

from collections.abc import Iterator

import gmsh
import numpy as np

from crankscf.geometry.cad.build import curve_points, occ
from crankscf.geometry.cad.faces import Cylinder, Face, cylinders, fit_circle
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.mesh.surface import notch_faces
from crankscf.geometry.notches import FIT, Outlet, Ring
from crankscf.geometry.oil_bore import Drilling
from crankscf.geometry.throw import Throw, WebNumber

_LOOSE = 0.005
"""The share by which a width or a bore may differ."""


def closeness(throw: Throw) -> float:
    """The mm by which a dimension that places a fillet may differ."""
    return FIT / 3 * min(*throw.pin.radii, *throw.journal.radii)


def differs(key: str, case: float, model: float, tolerance: float) -> Iterator[str]:
    if not abs(case - model) <= tolerance:
        yield f"{key} = {case:g}, but the model has {round(model, 3):g}"


def differences(throw: Throw, faces: list[Face]) -> list[str]:
    """Positions come first: where they are off, the fillets are not found, and that would say nothing new."""
    found = [text for number in (1, 2) for text in _web(throw, faces, 1 if number == 1 else 2)]
    round_faces = cylinders(faces)
    found += [*_bores(throw, round_faces), *_oil_bore(throw, round_faces)]
    if not found:
        notches = Plan(throw, (), (), with_bore=True).notches
        for notch, own in zip(notches, notch_faces(notches), strict=True):
            if isinstance(notch, Ring):
                found += _fillet(notch, [face for face in faces if face.tag in own], faces)
            elif not own:
                found.append(_outlet(notch))
    return list(dict.fromkeys(found))


def _web(throw: Throw, faces: list[Face], number: WebNumber) -> Iterator[str]:
    sign, name = (1, "web") if number == 1 else (-1, "second_web" if throw.second_web else "web")
    flats = np.array([sign * face.points[0, 0] for face in faces if np.abs(face.normals[:, 0]).min() > 1 - 1e-6])
    inner = flats[np.abs(flats - throw.pin_length / 2).argmin()]
    thickness, others = throw.web_at(number).thickness, flats[flats > inner + closeness(throw)]
    outer = others[np.abs(others - inner - thickness).argmin()] if len(others) else inner
    yield from differs("pin.length", throw.pin_length, 2 * inner, 2 * closeness(throw))
    yield from differs(f"{name}.thickness", thickness, outer - inner, closeness(throw))
    width = throw.width(number)
    yield from differs(
        f"{name}.width", width, _width(sign * (inner + outer) / 2, throw.width_section, 20 * width), _LOOSE * width
    )


def _width(x: float, y: float, far: float) -> float:
    line = [(1, occ.addLine(occ.addPoint(x, y, -far), occ.addPoint(x, y, far)))]
    pieces = occ.intersect(line, occ.copy(gmsh.model.getEntities(3)))[0]
    occ.synchronize()
    ends = [z for _, curve in pieces for z in curve_points(curve, 2)[:, 2]]
    occ.remove(pieces, recursive=True)
    occ.synchronize()
    return float(np.ptp(ends)) if ends else 0.0


def _bores(throw: Throw, round_faces: list[Cylinder]) -> Iterator[str]:
    behind_web = throw.pin_length / 2 + throw.web.thickness
    for name, shaft, y, away, x in (
        ("pin", throw.pin, throw.crank_radius, 1, 0.0),
        ("journal", throw.journal, 0.0, -1, behind_web + throw.journal.profile.length),
    ):
        inside = [
            face
            for face in round_faces
            if abs(face.direction[0]) > 1 - 1e-6
            and np.hypot(face.foot[1] - y, face.foot[2]) + face.radius < (1 - _LOOSE) * shaft.diameter / 2
            and face.rim[:, 0].min() - closeness(throw) <= x <= face.rim[:, 0].max() + closeness(throw)
        ]
        bore = max(inside, key=lambda face: face.radius, default=None)
        yield from differs(f"{name}.bore", shaft.bore, 2 * bore.radius if bore else 0.0, _LOOSE * shaft.diameter)
        if bore and shaft.bore:
            yield from differs(
                f"{name}.bore_offset", shaft.bore_offset, away * (bore.foot[1] - y), _LOOSE * shaft.diameter
            )


def _oil_bore(throw: Throw, round_faces: list[Cylinder]) -> Iterator[str]:
    def in_pin(face: Cylinder) -> bool:
        within = np.hypot(face.rim[:, 1] - throw.crank_radius, face.rim[:, 2]) < 0.501 * throw.pin.diameter
        return abs(face.direction[0]) < 0.99 and bool((within & (np.abs(face.rim[:, 0]) < throw.pin_length / 2)).any())

    drilled = [face for face in round_faces if in_pin(face)]
    if throw.oil_bore is None:
        if drilled:
            yield f"the case has no [oil_bore], but the model's pin has one of diameter {2 * drilled[0].radius:.4g}"
        return
    if not drilled:
        yield f"oil_bore.diameter = {throw.oil_bore.diameter:g}, but the model's pin has no oil bore"
        return
    drilling = Drilling(throw)
    outlet = np.array(drilling.at(drilling.half_length))

    def miss(face: Cylinder) -> float:
        return float(np.linalg.norm(np.cross(outlet - face.foot, face.direction)))

    bore, tolerance = min(drilled, key=miss), FIT / 3 * (throw.oil_bore.outlet_radius or 0.0)
    yield from differs("oil_bore.diameter", throw.oil_bore.diameter, 2 * bore.radius, 2 * tolerance)
    askew = np.linalg.norm(np.cross(bore.direction, drilling.direction)) * throw.oil_bore.diameter
    if max(miss(bore), askew) > tolerance:
        x, y, z = bore.direction * np.sign(bore.direction @ drilling.direction or 1.0)
        yield (
            f"oil_bore.angle = {throw.oil_bore.angle:g} and inclination = {throw.oil_bore.inclination:g}, but the "
            f"model's bore has angle {np.degrees(np.arctan2(-y, z)) % 360:.4g} and inclination "
            f"{round(np.degrees(np.arcsin(x)), 2) + 0:g}, and passes the case's outlet at {miss(bore):.3g} mm"
        )


def _fillet(ring: Ring, own: list[Face], faces: list[Face]) -> Iterator[str]:
    """The fillet is there if its faces cover the profile in the crank plane. Otherwise say what lies there instead."""
    profile, name = ring.profile, ring.place.removesuffix("_fillet")
    arcs = []
    for face in faces:
        section = np.column_stack(ring.section(face.points)[:2])
        centre, radius, miss = fit_circle(section)
        turned = miss < 1e-3 * radius and np.ptp(section, axis=0).min() > 0.02 * radius
        if turned and ring.distance(face.rim).min() < 3 * ring.radius and radius < profile.reach:
            arcs.append((float(ring.distance(face.points).mean()), radius, centre))
    across = np.concatenate([ring.nearest(face.rim)[1] for face in own]) if own else np.array([np.nan])
    covered = across.min() < profile.arcs[0].start + 0.1 and across.max() > min(profile.arcs[-1].end, np.pi / 2) - 0.1
    if not arcs:
        if not covered:
            yield f"{name}.fillet_radius = {ring.radius:g}, but the model has no such fillet on web {ring.number}"
        return
    _, radius, centre = min(arcs, key=lambda arc: arc[0])
    arc = min(profile.arcs, key=lambda arc: abs(arc.radius - radius))
    off = [
        *differs(f"{name}.fillet_radius", arc.radius, radius, FIT / 3 * radius),
        *differs(f"{name}.fillet_recess", round(arc.radius - arc.centre[0], 6), radius - centre[0], FIT * radius),
    ]
    yield from off
    if not (off or covered):
        yield f"the model's {name} fillet has another form; check its fillet_undercut and fillet_second_radius"


def _outlet(outlet: Outlet) -> str:
    return (
        f"oil_bore.outlet_radius = {outlet.radius:g}, but outlet {outlet.number} of the model has no rounding of that "
        "radius (a bore with one outlet needs oil_bore.depth)"
    )
