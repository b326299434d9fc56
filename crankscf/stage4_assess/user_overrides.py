"""The user's own figures that raise Q above the rule's default. Each is found by checking again without it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, NamedTuple

from crankscf.geometry.throw import Place
from crankscf.loadcases.operating_point import GivenAmplitudes
from crankscf.results.records import OwnFigure
from crankscf.results.solution import RADIAL, Factors
from crankscf.stage4_assess.fatigue_check import FatigueCheck
from crankscf.strength.fatigue import REQUIRED_Q, additional_stress, process_factors
from crankscf.strength.surface import NITRIDED_LEAST_HARDNESS
from crankscf.strength.terms import INDUCTION, NITRIDING, TRANSITION_LOSS

_NOTICED = 1.001
"""A figure that raises Q by less than this, as a rounded default does, is not listed."""


@dataclass(frozen=True)
class Overrides:
    figures: tuple[OwnFigure, ...] = ()
    """Those that raise Q at any place."""
    q_without: float | None = None
    """The lowest Q without them all. None where a factor has no other source."""
    needed_at: tuple[Place, ...] = ()
    """The places that would not be known to pass without them."""


class _Candidate(NamedTuple):
    key: str
    values: tuple[float, ...]
    undo: Callable[[FatigueCheck], FatigueCheck | None]
    """Puts the rule's default in its place."""


def user_overrides(check: FatigueCheck, calculated: Factors) -> Overrides:
    candidates = list(_candidates(check, calculated)) if check.points else []

    @cache
    def without(numbers: frozenset[int]) -> dict[Place, float]:
        changed: FatigueCheck | None = check
        for number in sorted(numbers):
            changed = changed and candidates[number].undo(changed)
        return changed.lowest() if changed else {}

    def raises(number: int, gone: frozenset[int]) -> bool:
        with_it, without_it = without(gone), without(gone | {number})
        return any(q > _NOTICED * without_it.get(place, 0.0) for place, q in with_it.items())

    # One figure can stand in for another, as K does for a tested strength, so each is also tried with the others gone.
    every = frozenset(range(len(candidates)))
    listed = [number for number in sorted(every) if raises(number, frozenset()) or raises(number, every - {number})]
    if not listed:
        return Overrides()
    figures = (OwnFigure(*candidates[n][:2], min(without(frozenset([n])).values(), default=None)) for n in listed)
    by_rule = without(frozenset(listed))
    needed_at = (place for place in check.lowest() if by_rule.get(place, 0.0) < REQUIRED_Q)
    return Overrides(tuple(figures), min(by_rule.values(), default=None), tuple(needed_at))


def _candidates(check: FatigueCheck, calculated: Factors) -> Iterator[_Candidate]:
    design, case, given = check.design, check.design.case, check.design.factors
    assert case.engine is not None and case.material is not None
    undo: Callable[[FatigueCheck], FatigueCheck | None]
    groups = [[name] for name in given if name not in RADIAL] + [[name for name in given if name in RADIAL]]
    for names in filter(None, groups):
        undo = partial(_without_factors, RADIAL if names[0] in RADIAL else names, calculated)
        yield _Candidate(", ".join(f"factors.{name}" for name in names), tuple(given[name] for name in names), undo)
    if (lever := design.throw.web_lever) is not None:
        yield _Candidate("throw.web_lever", (lever,), _without_lever)
    if (k := case.material.approved_k) is not None:
        fillet_k, bore_k = process_factors(case.material.process)
        yield _Candidate("material.approved_k", (k,), partial(_with_service, fillet_k=fillet_k, oil_bore_k=bore_k))
    if (axial := case.engine.axial_stress) is not None:
        yield _Candidate("engine.axial_stress", (axial,), partial(_with_service, additional=additional_stress(True)))
    for treatment in design.treatments:
        place, tests = treatment.place, getattr(case.tested_strength, treatment.place, None)
        if treatment.process == INDUCTION and treatment.transition_loss < TRANSITION_LOSS:
            undo = partial(_with_treatment, place, {"transition_loss": TRANSITION_LOSS})
            yield _Candidate(f"treatment.{place}.transition_loss", (treatment.transition_loss,), undo)
        if treatment.tested:
            typed = filter(None, (getattr(tests, name, None) for name in ("principal", "bending", "torsion")))
            yield _Candidate(f"tested_strength.{place}", tuple(typed), partial(_without_tests, place))
        for zone in ("transition", "hardening_end"):
            if value := getattr(tests, zone, None):
                undo = partial(_with_treatment, place, {zone: None})
                yield _Candidate(f"tested_strength.{place}.{zone}", (value,), undo)
    for index, point in enumerate(design.points):
        # Of a web's moment and force, the one that falls short of what the other gives.
        if isinstance(loads := point.bending, GivenAmplitudes) and loads.web_moment and loads.web_force:
            lesser = 1e3 * loads.web_moment < loads.web_force * loads.nearest_lever(design.throw)
            name = "web_moment" if lesser else "web_force"
            kept = replace(loads, web_moment=None) if lesser else replace(loads, web_force=None)
            yield _Candidate(f"{loads.key}.{name}", (getattr(loads, name),), partial(_with_bending, index, kept))


def _with(check: FatigueCheck, **changes: Any) -> FatigueCheck:
    return replace(check, design=replace(check.design, **changes))


def _with_service(check: FatigueCheck, **terms: float) -> FatigueCheck:
    assert check.design.service is not None
    return _with(check, service=replace(check.design.service, **terms))


def _with_treatment(place: Place, changes: dict[str, Any], check: FatigueCheck) -> FatigueCheck:
    treatments = (replace(old, **changes) if old.place == place else old for old in check.design.treatments)
    return _with(check, treatments=tuple(treatments))


def _with_bending(index: int, loads: GivenAmplitudes, check: FatigueCheck) -> FatigueCheck:
    points = check.design.points
    return _with(check, points=(*points[:index], replace(points[index], bending=loads), *points[index + 1 :]))


def _without_factors(names: Sequence[str], calculated: Factors, check: FatigueCheck) -> FatigueCheck | None:
    factors = check.factors.taking(names, calculated)
    return replace(check, factors=factors) if factors else None


def _without_lever(check: FatigueCheck) -> FatigueCheck:
    """A solved or estimated β_Q has L1 in its definition, while the stress that it stands for does not change."""
    throw, webs = replace(check.design.throw, web_lever=None), []
    for web in check.factors.webs:
        factors, lever = dict(web.factors), throw.lever(web.number)
        if (shear := factors.get("beta_Q")) and shear.source in ("fe", "estimate"):
            moved = factors["beta_B"].used * (web.lever - lever) * web.area / web.modulus
            factors["beta_Q"] = replace(shear, value=shear.used + moved, unsafe_end=None)
        webs.append(replace(web, lever=lever, factors=factors))
    return _with(replace(check, factors=Factors(tuple(webs), check.factors.gamma)), throw=throw)


def _without_tests(place: Place, check: FatigueCheck) -> FatigueCheck:
    """Cold work and a soft nitrided surface have no strength but a tested one, so they then gain nothing."""
    kept = (
        old
        for old in check.design.treatments
        if old.place != place or old.process != NITRIDING or (old.surface_hardness or 0) >= NITRIDED_LEAST_HARDNESS
    )
    return _with_treatment(place, {"bending": None, "torsion": None}, _with(check, treatments=tuple(kept)))
