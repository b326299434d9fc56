"""From [treatment] and [tested_strength] to the treatment of each place, checked."""

from __future__ import annotations

from dataclasses import replace

from crankscf.case.keys import Section, made_of
from crankscf.case.model import CaseData
from crankscf.case.parse import needed
from crankscf.case.treatment import LayerSection
from crankscf.errors import InputError
from crankscf.geometry.throw import Place, Throw, shaft_at
from crankscf.scf.formulas import FACTORS, places
from crankscf.stage2_resolve.tested_strength import COLD_WORK_KEYS, with_tests
from crankscf.strength import surface
from crankscf.strength.terms import COLD_WORK, INDUCTION, NITRIDING, PEENING, ROLLING, TRANSITION_LOSS, UNTREATED
from crankscf.strength.treatment import HardnessProfile, Treatment, room
from crankscf.tables.cache import cached_table

_KEYS = {
    INDUCTION: (
        *("depth", "surface_hardness", "hardness", "transition_loss", "transition_hardness"),
        *("end_distance", "max_depth", "wall_depth"),
    ),
    NITRIDING: ("depth", "surface_hardness", "core_hardness", "hardness"),
    ROLLING: ("depth", "arc", "contour_angle"),
    PEENING: ("depth", *COLD_WORK_KEYS),
    UNTREATED: (),
}
"""What each process takes."""


def named_places(section: Section | None, key: str, throw: Throw) -> list[Place]:
    """The places that a section has an entry for. The throw must have them."""
    named = [place for place in FACTORS if getattr(section, place, None) is not None]
    for place in named:
        if place not in places(throw):
            why = "the case has no [oil_bore]" if place == "oil_bore" else "a semi-built throw has no such fillet"
            raise InputError(
                f"[{key}.{place}] has nothing to apply to, since {why}; leave it out", key=f"{key}.{place}"
            )
    return named


def build_treatments(case: CaseData, throw: Throw) -> tuple[Treatment, ...]:
    found: dict[Place, Treatment] = {}
    for key in ("treatment", "tested_strength"):
        section = getattr(case, key)
        if section is None:
            continue
        if not (named := named_places(section, key, throw)):
            raise InputError(f"[{key}] names no place; write it as [{key}.pin_fillet], or for another place", key=key)
        if case.loads is None and not case.operating_points:
            raise InputError(f"[{key}] bears on Q, which needs [material], [engine] and [loads]; add them", key=key)
        for place in named:
            if place not in found:
                found[place] = _layer(getattr(section, place), place, throw) if key == "treatment" else Treatment(place)
    named = [place for place in FACTORS if place in found]
    found |= _rest_of_hardened_pin(case, throw, found)
    for place in named:
        assert case.material is not None
        if tests := getattr(case.tested_strength, place, None):
            layer = getattr(case.treatment, place, None)
            found[place] = with_tests(found[place], tests, layer, throw, case.material.tensile_strength)
        _check_strength(found[place], case)
    ordered = (found[place] for place in dict.fromkeys([*named, *found]))
    return tuple(treatment for treatment in ordered if treatment.process or treatment.tested or treatment.assumed)


def _rest_of_hardened_pin(case: CaseData, throw: Throw, found: dict[Place, Treatment]) -> dict[Place, Treatment]:
    """The pin fillet and the oil bore lie on one pin, so hardening at one of them bears on the other."""
    pairs: tuple[tuple[Place, Place], ...] = (("pin_fillet", "oil_bore"), ("oil_bore", "pin_fillet"))
    for hardened, other in pairs if throw.oil_bore else ():
        if hardened not in found or found[hardened].process != INDUCTION or getattr(case.treatment, other):
            continue
        if found[hardened].end_distance is not None and other not in found:
            raise InputError(
                "[treatment.oil_bore] is missing; treatment.pin_fillet.end_distance says that the pin's running "
                f'surface is hardened, and the oil bore opens in it. Give process = "{INDUCTION}" with depth and '
                f'surface_hardness, or process = "{UNTREATED}" if the hardening stays clear of the outlet',
                key="treatment.oil_bore",
            )
        return {other: replace(found.get(other, Treatment(other)), in_hardened_pin=True)}
    return {}


def _layer(entry: LayerSection, place: Place, throw: Throw) -> Treatment:
    key, process = f"treatment.{place}", entry.process
    given = {name: value for name, value in entry if value is not None}
    for name in given:
        if name not in ("process", *_KEYS[process]):
            raise InputError.about(f"{key}.{name}", f'has no meaning for process = "{process}"; leave it out')
    if process == UNTREATED:
        return Treatment(place)
    if process in COLD_WORK and place == "oil_bore":
        raise InputError.about(
            f"{key}.process", f'= "{process}" is for fillets; give the bore [tested_strength.oil_bore] alone'
        )
    if process == INDUCTION:
        given.setdefault("transition_loss", TRANSITION_LOSS)
    table = given.pop("hardness", None)
    treatment = made_of(Treatment, given | {"place": place})
    if table:
        from crankscf.tables.hardness import read_hardness  # noqa: PLC0415 (only with a table)

        treatment = _measured(treatment, cached_table(read_hardness, dict(table), f"{key}.hardness"), key)
    if treatment.end_distance is not None:
        _check_end(treatment, entry, throw, key)
    elif treatment.max_depth is not None:
        raise InputError.about(
            f"{key}.max_depth", "counts only with end_distance, where the hardening stops short; leave it out"
        )
    elif process not in COLD_WORK and not table:
        for name in ("depth", "surface_hardness", *(["core_hardness"] if process == NITRIDING else [])):
            needed(entry, key, name, f"{process} without a table in [{key}.hardness]")
    if treatment.core_hardness and (treatment.surface_hardness or 0) <= treatment.core_hardness + surface.NITRIDED_RISE:
        raise InputError.about(
            f"{key}.surface_hardness",
            f"= {treatment.surface_hardness:g} must lie more than {surface.NITRIDED_RISE:g} HV "
            f"above core_hardness = {treatment.core_hardness:g}; correct one of them",
        )
    for name in ("depth", "max_depth"):
        if (depth := getattr(treatment, name) or 0) > room(throw, place):
            raise InputError.about(
                f"{key}.{name}",
                f"= {depth:g} must be at most {room(throw, place):.3g} on this throw, or no core is "
                "left; give it in mm",
            )
    if (treatment.wall_depth or 0) > (limit := throw.pin.diameter / 4):
        raise InputError.about(
            f"{key}.wall_depth", f"= {treatment.wall_depth:g} must be at most {limit:g}, D/4; give that"
        )
    return treatment


def _measured(treatment: Treatment, profile: HardnessProfile, key: str) -> Treatment:
    """The depth by its definition (Appendix 3, 4.1.1-2 and 5.1.1-4), and the hardnesses that were not given."""
    if treatment.depth is not None:
        raise InputError.about(f"{key}.depth", f"and [{key}.hardness] both give the depth; keep one of them")
    top, core = treatment.surface_hardness or float(profile.hardness[0]), None
    level = surface.HARDENED_SHARE * top
    if treatment.process == NITRIDING:
        core = treatment.core_hardness or float(profile.hardness[-1])
        level = core + surface.NITRIDED_RISE
    depth = surface.depth_at_hardness(profile.depth, profile.hardness, level)
    if depth is None:
        raise InputError(
            f"the profile of {key}.hardness must start above {level:g} HV and fall to it, which marks the treated "
            "depth; give it from the surface to the core",
            key=f"{key}.hardness",
        )
    if profile.depth[0] > depth / 2:
        raise InputError(
            f"the profile of {key}.hardness starts at {profile.depth[0]:g} mm, more than half way through a layer of "
            f"{depth:.3g} mm; add readings nearer the surface",
            key=f"{key}.hardness",
        )
    top = min(top, float(profile.hardness[0]))
    return replace(treatment, depth=depth, surface_hardness=top, core_hardness=core, profile=profile)


def _check_end(treatment: Treatment, entry: LayerSection, throw: Throw, key: str) -> None:
    deepest = needed(entry, key, "max_depth", "a hardening that ends short of the fillet")
    if (treatment.depth or 0) > deepest:
        raise InputError.about(
            f"{key}.max_depth", f"= {deepest:g} must be at least the depth of {treatment.depth:g}; correct it"
        )
    journal = (throw.bearing_span - throw.pin_length) / 2 - max(throw.web_at(1).thickness, throw.web_at(2).thickness)
    half = throw.pin_length / 2 if treatment.place == "pin_fillet" else journal
    if (treatment.end_distance or 0) >= (limit := half - shaft_at(throw, treatment.place).profile.length):
        raise InputError.about(
            f"{key}.end_distance",
            f"= {treatment.end_distance:g} must be less than the {limit:.4g} mm from the fillet to "
            "the bearing's middle; measure it from where the fillet begins",
        )


def _check_strength(treatment: Treatment, case: CaseData) -> None:
    assert case.material is not None
    tests = f"tested_strength.{treatment.place}"
    if treatment.process in COLD_WORK and treatment.bending is None:
        raise InputError.about(
            f"{tests}.bending", f"is missing; the strength after {treatment.process} comes from tests alone"
        )
    if treatment.process in COLD_WORK and treatment.torsion is None and case.material.process == "cast-cold-rolled":
        raise InputError.about(
            f"{tests}.torsion",
            'is missing; the K of "cast-cold-rolled" has rolling in it, so no gain over the unrolled '
            "steel can be worked out",
        )
    both = treatment.bending is not None and (treatment.torsion is not None or treatment.place == "oil_bore")
    hardness, least = treatment.surface_hardness or 0.0, surface.NITRIDED_LEAST_HARDNESS
    if treatment.process == NITRIDING and hardness < least and not both:
        raise InputError.about(
            f"treatment.{treatment.place}.surface_hardness",
            f"= {hardness:g} must be at least {least:g} HV for the "
            f"strength of Appendix 3, 5.2.3-1; for a softer surface give all of [{tests}]",
        )
