"""From a case's sections to the throw that they describe."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from crankscf.errors import InputError
from crankscf.geometry.feasibility import check_throw
from crankscf.geometry.throw import Cad, OilBore, Shaft, Throw, Web

if TYPE_CHECKING:
    from crankscf.case.model import Case

_MOST_CORNERS = 200


def throw_from_case(case: Case) -> Throw:
    """A throw that can exist. A semi-built one with no engine is taken as a two-stroke engine's."""
    if absent := missing_keys(case):
        raise InputError(f"{absent[0]} is missing; add it")
    assert case.throw.crank_radius and case.throw.bearing_span
    pin = dict(case.pin)
    length = pin.pop("length")
    semi_built = case.throw.construction == "semi-built"
    web, second = (Web(**keys) for keys in typed_webs(case))
    bore = (
        None if case.oil_bore is None else dict(case.oil_bore) | {"outlet_chamfer": case.oil_bore.outlet_chamfer or 0.0}
    )
    if max(len(web.points), len(second.points)) > _MOST_CORNERS:
        raise InputError(f"web.points has more than {_MOST_CORNERS} corners; simplify it, or give the shape as [cad]")
    throw = Throw(
        crank_radius=case.throw.crank_radius,
        bearing_span=case.throw.bearing_span,
        pin_length=length,
        pin=Shaft(**pin),
        journal=Shaft(**dict(case.journal)),
        web=web,
        second_web=None if second == web else second,
        oil_bore=OilBore(**bore) if bore else None,
        semi_built=semi_built,
        two_stroke=case.engine.cycle == "two-stroke" if case.engine else semi_built,
        rod_offset=case.throw.rod_offset,
        web_lever=case.throw.web_lever,
        cad=Cad(case.cad.file, case.cad.throw, case.cad.position) if case.cad else None,
        span_offset=case.throw.span_offset or 0.0,
    )
    check_throw(throw)
    return throw


def missing_keys(case: Case) -> list[str]:
    """Those that the case leaves to a STEP model."""
    sections = {name: getattr(case, name) for name in ("throw", "pin", "journal", "web", "oil_bore")}
    return [f"{name}.{key}" for name, own in sections.items() if own for key in own.shown if getattr(own, key) is None]


def typed_webs(case: Case) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keys of web 1 and of web 2."""
    if case.second_web is None:
        return dict(case.web), dict(case.web)
    given = {name: getattr(case.second_web, name) for name in case.second_web.model_fields_set}
    inherited = dict(case.web)
    # Another kind of outline has no use for the keys that drew the first one.
    if given.get("outline", case.web.outline) != case.web.outline:
        drawn = ["width", "points", "corner_radius", "shoulder_length", "shoulder_depth"]
        for name in drawn + ["above_pin", "below_journal"] * (given["outline"] == "polygon"):
            del inherited[name]
    return dict(case.web), inherited | given


def check_cad(case: Case) -> None:
    assert case.cad is not None
    if case.cad.throw is not None and case.cad.position is not None:
        raise InputError("cad.throw and cad.position both pick the throw; give one of them")
    if not os.path.isfile(case.cad.file):
        raise InputError(f"cad.file = {case.cad.file!r} does not exist; its name starts from the case file's folder")
