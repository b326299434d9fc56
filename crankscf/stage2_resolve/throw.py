"""From a case's sections to the throw that they describe."""

from __future__ import annotations

import os
from typing import Any

from crankscf.case.keys import given, made_of, measured_keys
from crankscf.case.model import CaseData
from crankscf.case.parse import needed
from crankscf.errors import InputError
from crankscf.geometry.feasibility import check_throw
from crankscf.geometry.throw import Cad, OilBore, Shaft, Throw, Web

_MOST_CORNERS = 200


def throw_from_case(case: CaseData) -> Throw:
    """A throw that can exist. A semi-built one with no engine is taken as a two-stroke engine's."""
    for name in ("throw", "pin", "journal", "web", "oil_bore"):
        for key in measured_keys(section.__class__) if (section := getattr(case, name)) else ():
            needed(section, name, key, "a throw without a STEP model")
    assert case.throw.crank_radius and case.throw.bearing_span and case.pin.length
    semi_built = case.throw.construction == "semi-built"
    web, second = (made_of(Web, keys) for keys in typed_webs(case))
    if max(len(web.points), len(second.points)) > _MOST_CORNERS:
        raise InputError.about(
            "web.points", f"has more than {_MOST_CORNERS} corners; simplify it, or give the shape as [cad]"
        )
    throw = Throw(
        crank_radius=case.throw.crank_radius,
        bearing_span=case.throw.bearing_span,
        pin_length=case.pin.length,
        pin=made_of(Shaft, case.pin),
        journal=made_of(Shaft, case.journal),
        web=web,
        second_web=None if second == web else second,
        oil_bore=made_of(OilBore, case.oil_bore) if case.oil_bore else None,
        semi_built=semi_built,
        two_stroke=case.engine.cycle == "two-stroke" if case.engine else semi_built,
        rod_offset=case.throw.rod_offset,
        web_lever=case.throw.web_lever,
        cad=Cad(case.cad.file, case.cad.throw, case.cad.position) if case.cad else None,
        span_offset=case.throw.span_offset or 0.0,
    )
    check_throw(throw)
    return throw


def typed_webs(case: CaseData) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keys of web 1 and of web 2."""
    if case.second_web is None:
        return dict(case.web), dict(case.web)
    second, inherited = given(case.second_web), dict(case.web)
    # Another kind of outline has no use for the keys that drew the first one.
    if second.get("outline", case.web.outline) != case.web.outline:
        drawn = ["width", "points", "corner_radius", "shoulder_length", "shoulder_depth"]
        for name in drawn + ["above_pin", "below_journal"] * (second["outline"] == "polygon"):
            del inherited[name]
    return dict(case.web), inherited | second


def check_cad(case: CaseData) -> None:
    assert case.cad is not None
    if case.cad.throw is not None and case.cad.position is not None:
        raise InputError.about("cad.throw", "and cad.position both pick the throw; give one of them")
    if not os.path.isfile(case.cad.file):
        raise InputError.about(
            "cad.file", f"= {case.cad.file!r} does not exist; its name starts from the case file's folder"
        )
