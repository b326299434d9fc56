"""From an entry of [tested_strength] to the strengths of this shaft in service (Appendix 2, 3.1.5 and 5.1.1)."""

from __future__ import annotations

from dataclasses import replace

from crankscf.case.parse import needed
from crankscf.case.treatment import LayerSection, PlaceTestSection, TestedShaftSection
from crankscf.errors import InputError
from crankscf.geometry.throw import Place, Throw, shaft_at
from crankscf.strength import transfer as rule
from crankscf.strength.checks import Check
from crankscf.strength.terms import INDUCTION
from crankscf.strength.treatment import Treatment
from crankscf.texts import say

COLD_WORK_KEYS = ("arc", "contour_angle", "ball_radius", "ball_force")
"""Those of [treatment] that serve only to compare two shafts."""


def typed_strengths(entry: PlaceTestSection) -> dict[str, float]:
    """Those that are given, by their names in ``Treatment``."""
    keys = {"principal": "bending"} | {name: name for name in ("bending", "torsion", "transition", "hardening_end")}
    return {name: value for key, name in keys.items() if (value := getattr(entry, key, None)) is not None}


def with_tests(
    treatment: Treatment, entry: PlaceTestSection, layer: LayerSection | None, throw: Throw, tensile: float
) -> Treatment:
    key, typed = f"tested_strength.{treatment.place}", typed_strengths(entry)
    if not typed:
        wanted = "principal" if treatment.place == "oil_bore" else "bending, torsion or both"
        raise InputError(
            f"[{key}] {'has no strength' if entry.model_fields_set else 'is empty'}; give {wanted}", key=key
        )
    _check_zones(treatment, typed, key)
    plain = [name for name in typed if treatment.process is None or name in ("transition", "hardening_end")]
    if plain and (highest := max(typed[name] for name in plain)) >= tensile:
        raise InputError(
            f"[{key}] has {highest:g} MPa, which must be less than material.tensile_strength = {tensile:g} on an "
            "untreated surface or in the core; give the amplitude, not the range",
            key=key,
        )
    if entry.loss_per_decade is not None:
        needed(entry, key, "service_cycles", "loss_per_decade")
    decades = rule.decade_factor(entry.service_cycles, entry.loss_per_decade) if entry.service_cycles else None
    checks = _similarity(treatment, layer, entry.tested_on, throw, tensile) if entry.tested_on else ()
    size = _size_factor(treatment, entry, throw, tensile)
    if not plain and entry.size_factor is None:
        size = None  # A treated surface carries over as it is (5.1.1-2).
    sized = typed if entry.size_factor else plain
    used = {name: value * (decades or 1) * (size if size and name in sized else 1) for name, value in typed.items()}
    transfer = rule.Transfer(size, decades, checks) if size or decades or checks else None
    return replace(treatment, transfer=transfer, **used)  # type: ignore[arg-type]


def _check_zones(treatment: Treatment, typed: dict[str, float], key: str) -> None:
    section = f"[treatment.{treatment.place}]"
    if "transition" in typed and not treatment.layered:
        raise InputError.about(
            f"{key}.transition", f"needs a layer of known depth over this place; give it in {section}"
        )
    has_end = treatment.process == INDUCTION and (treatment.place == "oil_bore" or treatment.ends_near)
    if "hardening_end" in typed and not has_end:
        raise InputError.about(
            f"{key}.hardening_end",
            f"needs an induction hardening in {section} that ends on the oil bore's wall, or "
            "within three depths of the fillet; leave it out",
        )


def _notches(throw: Throw, place: Place) -> list[tuple[float, float]]:
    """The diameter and the notch's radius, as σ_DW takes them, at each web."""
    if place == "oil_bore":
        assert throw.oil_bore is not None
        return [(throw.pin.diameter, throw.oil_bore.diameter / 2)]
    shafts = (shaft_at(throw, place, web) for web in (1, 2))
    return list(dict.fromkeys((shaft.diameter, max(shaft.radii)) for shaft in shafts))


def _tested_radius(shaft: TestedShaftSection, place: Place) -> float:
    key = f"tested_strength.{place}.tested_on"
    if place == "oil_bore":
        return float(needed(shaft, key, "oil_bore_diameter", "the comparison of two shafts")) / 2
    return float(needed(shaft, key, "fillet_radius", "the comparison of two shafts"))


def _size_factor(treatment: Treatment, entry: PlaceTestSection, throw: Throw, tensile: float) -> float | None:
    key = f"tested_strength.{treatment.place}"
    if entry.specimen_notch_radius is not None:
        needed(entry, key, "specimen_diameter", "specimen_notch_radius")
    if entry.specimen_diameter is not None:
        if entry.size_factor is not None or entry.tested_on:
            other = "tested_on" if entry.tested_on else "size_factor"
            raise InputError.about(
                f"{key}.specimen_diameter", f"and {other} both set the conversion for size; keep one of them"
            )
        if treatment.process or treatment.in_hardened_pin:
            raise InputError.about(
                f"{key}.specimen_diameter",
                "is for untreated steel; on or beside a treated surface only full-size "
                "throws may be tested (Appendix 2, 1.2-2 and 1.3-1)",
            )
        tested = entry.specimen_diameter, entry.specimen_notch_radius or entry.specimen_diameter / 2
    elif entry.tested_on and entry.size_factor is None:
        tested = entry.tested_on.diameter, _tested_radius(entry.tested_on, treatment.place)
    else:
        return entry.size_factor
    return min(rule.size_factor(tensile, tested, actual) for actual in _notches(throw, treatment.place))


def _similarity(
    treatment: Treatment, layer: LayerSection | None, shaft: TestedShaftSection, throw: Throw, tensile: float
) -> tuple[Check, ...]:
    """A test that may not be carried over gives this shaft no strength, so it is refused."""
    place, purpose = treatment.place, "the comparison of two shafts"
    key, process = f"tested_strength.{place}.tested_on", treatment.process
    if treatment.end_distance is not None:
        raise InputError(f"[{key}]: the rule has no conditions for a hardening that ends short of the fillet", key=key)
    names = rule.compared_figures(process)
    known = {"diameter", "tensile_strength", "oil_bore_diameter" if place == "oil_bore" else "fillet_radius", *names}
    for name in sorted(shaft.model_fields_set - known):
        raise InputError.about(f"{key}.{name}", "has no meaning for this place and its treatment; leave it out")
    figures = {name: needed(shaft, key, name, purpose) for name in names}
    tested = rule.Likeness(shaft.tensile_strength, _tested_radius(shaft, place), **figures)
    own = {name: getattr(treatment, name, None) or needed(layer, f"treatment.{place}", name, purpose) for name in names}
    checks: list[Check] = []
    for _, radius in _notches(throw, place):
        found = rule.similarity(process, rule.Likeness(tensile, radius, **own), tested)
        checks += [check for check in found if check not in checks]
    if failed := [check for check in checks if check.failed]:
        reasons = "; ".join(
            f"{say(check.name)} is {check.value:.3g} times the tested one, and must be at "
            f"{'least' if check.relation == '>=' else 'most'} {check.limit:g} times ({check.clause})"
            for check in failed
        )
        raise InputError(
            f"the tests of [{key}] cannot be carried over to this shaft: {reasons}. Test this design", key=key
        )
    return tuple(checks)
