"""A drawn throw in the keys of a case, and where the keys that the case gives disagree with it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from crankscf.case.build_throw import typed_webs
from crankscf.geometry.cad.measured import MeasuredThrow
from crankscf.geometry.throw import Shaft, Throw, Web, WebNumber
from crankscf.notes import Note

if TYPE_CHECKING:
    from crankscf.case.model import Case
    from crankscf.case.validators import Section

Keys = dict[str, dict[str, float]]
_LOOSE = 0.005
"""The share by which a width or a bore may differ."""


def drawn_keys(throw: Throw) -> Keys:
    """By section, what a case would have to say of this throw. Keys at their defaults are left out."""
    keys: Keys = {
        "throw": {
            "crank_radius": throw.crank_radius,
            "bearing_span": throw.bearing_span,
            "span_offset": throw.span_offset,
        },
        "pin": {"diameter": throw.pin.diameter, "length": throw.pin_length} | shaft_keys(throw.pin),
        "journal": shaft_keys(throw.journal),
        "web": _web_keys(throw.web),
    }
    if throw.second_web:
        keys["second_web"] = _web_keys(throw.second_web)
    if throw.drawn and not any(shoulder.axis_y == 0 for shoulder in throw.drawn.shoulders):
        del keys["journal"]["fillet_radius"]
    if bore := throw.oil_bore:
        keys["oil_bore"] = {
            name: getattr(bore, name) or 0.0 for name in ("diameter", "angle", "outlet_radius", "outlet_chamfer")
        }
        keys["oil_bore"] |= {name: getattr(bore, name) for name in ("inclination", "axial_offset", "lateral_offset")}
    kept = ("angle", "outlet_radius")
    return {
        section: {key: value for key, value in own.items() if value or key in kept} for section, own in keys.items()
    }


def shaft_keys(shaft: Shaft) -> dict[str, float]:
    keys = {"diameter": shaft.diameter, "fillet_radius": shaft.fillet_radius}
    keys |= {"fillet_recess": shaft.fillet_recess, "fillet_undercut": shaft.fillet_undercut}
    if shaft.fillet_second_radius:
        keys["fillet_second_radius"] = shaft.fillet_second_radius
        keys |= {} if shaft.contour else {"fillet_split_angle": shaft.fillet_split_angle}
    return keys | {"bore": shaft.bore, "bore_offset": shaft.bore_offset}


def _web_keys(web: Web) -> dict[str, float]:
    return {"thickness": web.thickness, "width": web.width or 0.0}


def differences(case: Case, throw: Throw, as_drawn: MeasuredThrow, sharp: set[str]) -> tuple[str, ...]:
    """The case sets nothing that the model shows, but a key that differs means that one of them is not as intended.

    At the places that are ``sharp`` in any of the model's throws, the fillet's keys are for those shoulders.
    """
    close = 0.01 * min(radius for number in (1, 2) for radius in throw.side(number).pin.radii)
    found = [*_differs("throw", case.throw, "crank_radius", close, throw.crank_radius)]
    found += _differs("pin", case.pin, "length", 2 * close, throw.pin_length, *as_drawn.pin_lengths())
    for name in ("pin", "journal"):
        found += _shaft(case, name, throw, f"{name}_fillet" in sharp, close)
    found += [*_webs(case, throw, as_drawn, close), *_oil_bore(case, throw, as_drawn)]
    return tuple(dict.fromkeys(found))


def _typed(section: Section | None, key: str) -> float | None:
    return getattr(section, key) if section is not None and key in section.model_fields_set else None


def _differs(name: str, section: Section | None, key: str, tolerance: float, *shown: float) -> Iterator[str]:
    return _apart(f"{name}.{key}", _typed(section, key), tolerance, *shown)


def _apart(key: str, typed: float | None, tolerance: float, *shown: float) -> Iterator[str]:
    """It may be any of the values that are shown, such as either web's."""
    if typed is not None and not any(abs(typed - value) <= tolerance for value in shown):
        values = " and ".join(dict.fromkeys(f"{round(value, 3) + 0:g}" for value in shown))
        yield f"{key} = {typed:g}, but the model has {values}"


def _shaft(case: Case, name: str, throw: Throw, sharp: bool, close: float) -> Iterator[str]:
    section, shafts = getattr(case, name), [getattr(throw.side(number), name) for number in (1, 2)]
    radius, loose = min(min(shaft.radii) for shaft in shafts), _LOOSE * shafts[0].diameter
    tolerances = {"diameter": close, "bore": loose, "bore_offset": loose}
    if not sharp:
        tolerances |= {"fillet_radius": 0.01 * radius, "fillet_recess": 0.03 * radius, "fillet_undercut": 0.03 * radius}
        tolerances |= {"fillet_split_angle": 3.0} if any(shaft.fillet_second_radius for shaft in shafts) else {}
        yield from _differs(name, section, "fillet_second_radius", 0.01 * radius, *(s.radii[-1] for s in shafts))
    for key, tolerance in tolerances.items():
        for text in _differs(name, section, key, tolerance, *(getattr(shaft, key) for shaft in shafts)):
            own = bool(case.cad and case.cad.add_fillets) and key.startswith("fillet")
            yield text + " (add_fillets changes no fillet that is drawn)" * own


def _webs(case: Case, throw: Throw, as_drawn: MeasuredThrow, close: float) -> Iterator[str]:
    """Web 2 has what [web] says, unless [second_web] says otherwise."""
    numbers: tuple[WebNumber, ...] = (1, 2)
    for number, typed in zip(numbers, typed_webs(case), strict=True):
        own = {
            key: "second_web" if number == 2 and _typed(case.second_web, key) else "web"
            for key in ("thickness", "width")
        }
        thickness, width = throw.web_at(number).thickness, throw.width(number)
        texts = [
            *_apart(
                f"{own['thickness']}.thickness", typed["thickness"], close, thickness, *as_drawn.thicknesses(number)
            )
        ]
        given = typed["width"]
        if typed["outline"] != "block" or (given and (typed["corner_radius"] or typed["shoulder_length"])):
            given = replace(throw, web=Web(**typed), second_web=None).width()
        texts += _apart(f"{own['width']}.width", given, _LOOSE * width, width)
        hint = f" at web {number}" + " ([second_web] is for web 2)" * (case.second_web is None)
        yield from (text + hint * (throw.second_web is not None) for text in texts)


def _oil_bore(case: Case, throw: Throw, as_drawn: MeasuredThrow) -> Iterator[str]:
    typed, bore = case.oil_bore, throw.oil_bore
    if typed is None:
        return
    if bore is None:
        if not as_drawn.openings and all(mouth.place != "oil_bore" for mouth in as_drawn.mouths):
            yield "the case has an [oil_bore], but the model's pin has no oil bore"
        return
    close = 0.01 * max(bore.outlet_radius or 0.0, bore.diameter / 4)
    yield from _differs("oil_bore", typed, "diameter", 2 * close, bore.diameter)
    if typed.angle is not None and abs(math.remainder(typed.angle - bore.angle, 360)) > 0.2:
        yield f"oil_bore.angle = {typed.angle:g}, but the model has {bore.angle:g}"
    if typed.angle is not None:  # Without it, these may be the far outlet's, or those of the shaft end for end.
        for key, tolerance in (("inclination", 0.2), ("axial_offset", 5 * close), ("lateral_offset", 5 * close)):
            yield from _differs("oil_bore", typed, key, tolerance, getattr(bore, key))
    edge = (
        "a chamfered outlet" if bore.outlet_chamfer else "a rounded outlet" if bore.outlet_radius else "a sharp outlet"
    )
    for key, value, share in (
        ("outlet_radius", bore.outlet_radius or 0.0, 0.03),
        ("outlet_chamfer", bore.outlet_chamfer, 0.1),
    ):
        yield from (f"{text} ({edge})" for text in _differs("oil_bore", typed, key, share * value, value))


def unused_keys(case: Case, throw: Throw) -> list[Note]:
    """Keys that would shape a built throw. The model's own shape takes their place, unchecked."""
    names = []
    for name, number in (("web", 1), ("second_web", 2)):
        section = getattr(case, name)
        shown = {
            "above_pin": throw.above_pin(1 if number == 1 else 2),
            "below_journal": throw.below_journal(1 if number == 1 else 2),
        }
        for key in sorted(section.model_fields_set - {"thickness", "width", "outline"}) if section else ():
            value = getattr(section, key)
            if value and not (key in shown and math.isclose(value, shown[key], rel_tol=_LOOSE)):
                names.append(f"{name}.{key}")
    if case.oil_bore and throw.oil_bore and case.oil_bore.depth:
        names += ["oil_bore.depth"] * (not math.isclose(case.oil_bore.depth, throw.oil_bore.depth or 0, rel_tol=0.2))
    return [Note.remark("cad_keys_unused", keys=", ".join(names))] if names else []
