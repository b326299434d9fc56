"""Where the keys that a case gives disagree with its drawn throw."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from crankscf.case.keys import Section, given, made_of
from crankscf.case.model import CaseData
from crankscf.errors import Problem
from crankscf.geometry.cad.measured import MeasuredThrow
from crankscf.geometry.throw import Throw, Web, WebNumber
from crankscf.notes import Note
from crankscf.stage2_resolve.throw import typed_webs

_LOOSE = 0.005
"""The share by which a width or a bore may differ."""


def differences(case: CaseData, throw: Throw, as_drawn: MeasuredThrow, sharp: set[str]) -> tuple[Problem, ...]:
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
    return given(section).get(key)


def _differs(name: str, section: Section | None, key: str, tolerance: float, *shown: float) -> Iterator[Problem]:
    return _apart(f"{name}.{key}", _typed(section, key), tolerance, *shown)


def _apart(key: str, typed: float | None, tolerance: float, *shown: float) -> Iterator[Problem]:
    """It may be any of the values that are shown, such as either web's."""
    if typed is not None and not any(abs(typed - value) <= tolerance for value in shown):
        values = " and ".join(dict.fromkeys(f"{round(value, 3) + 0:g}" for value in shown))
        yield Problem(f"{key} = {typed:g}, but the model has {values}", key)


def _hinted(hint: str, problems: Iterable[Problem]) -> Iterator[Problem]:
    return (replace(problem, text=problem.text + hint) for problem in problems)


def _shaft(case: CaseData, name: str, throw: Throw, sharp: bool, close: float) -> Iterator[Problem]:
    section, shafts = getattr(case, name), [getattr(throw.side(number), name) for number in (1, 2)]
    radius, loose = min(min(shaft.radii) for shaft in shafts), _LOOSE * shafts[0].diameter
    tolerances = {"diameter": close, "bore": loose, "bore_offset": loose}
    if not sharp:
        tolerances |= {"fillet_radius": 0.01 * radius, "fillet_recess": 0.03 * radius, "fillet_undercut": 0.03 * radius}
        tolerances |= {"fillet_split_angle": 3.0} if any(shaft.fillet_second_radius for shaft in shafts) else {}
        yield from _differs(name, section, "fillet_second_radius", 0.01 * radius, *(s.radii[-1] for s in shafts))
    for key, tolerance in tolerances.items():
        added = bool(case.cad and case.cad.add_fillets) and key.startswith("fillet")
        hint = " (add_fillets changes no fillet that is drawn)" * added
        yield from _hinted(hint, _differs(name, section, key, tolerance, *(getattr(shaft, key) for shaft in shafts)))


def _webs(case: CaseData, throw: Throw, as_drawn: MeasuredThrow, close: float) -> Iterator[Problem]:
    """Web 2 has what [web] says, unless [second_web] says otherwise."""
    numbers: tuple[WebNumber, ...] = (1, 2)
    for number, typed in zip(numbers, typed_webs(case), strict=True):
        own = {
            key: "second_web" if number == 2 and _typed(case.second_web, key) else "web"
            for key in ("thickness", "width")
        }
        thickness, width = throw.web_at(number).thickness, throw.width(number)
        problems = [
            *_apart(
                f"{own['thickness']}.thickness", typed["thickness"], close, thickness, *as_drawn.thicknesses(number)
            )
        ]
        wanted = typed["width"]
        if typed["outline"] != "block" or (wanted and (typed["corner_radius"] or typed["shoulder_length"])):
            wanted = replace(throw, web=made_of(Web, typed), second_web=None).width()
        problems += _apart(f"{own['width']}.width", wanted, _LOOSE * width, width)
        hint = f" at web {number}" + " ([second_web] is for web 2)" * (case.second_web is None)
        yield from _hinted(hint * (throw.second_web is not None), problems)


def _oil_bore(case: CaseData, throw: Throw, as_drawn: MeasuredThrow) -> Iterator[Problem]:
    typed, bore = case.oil_bore, throw.oil_bore
    if typed is None:
        return
    if bore is None:
        if not as_drawn.openings and all(mouth.place != "oil_bore" for mouth in as_drawn.mouths):
            yield Problem("the case has an [oil_bore], but the model's pin has no oil bore", "oil_bore")
        return
    close = 0.01 * max(bore.outlet_radius or 0.0, bore.diameter / 4)
    yield from _differs("oil_bore", typed, "diameter", 2 * close, bore.diameter)
    if typed.angle is not None and abs(math.remainder(typed.angle - bore.angle, 360)) > 0.2:
        yield from _apart("oil_bore.angle", typed.angle, 0.0, bore.angle)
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
        yield from _hinted(f" ({edge})", _differs("oil_bore", typed, key, share * value, value))


def unused_keys(case: CaseData, throw: Throw) -> list[Note]:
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
