"""The user's own figures that raise Q above the rule's default. Each is found by checking again without it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from crankscf.case.agreement import nearest_lever
from crankscf.case.build_checks import given_factors
from crankscf.case.model import Case
from crankscf.errors import NoResultError
from crankscf.geometry.throw import Place
from crankscf.loadcases.operating_point import GivenAmplitudes, OperatingPoint
from crankscf.results.records import OwnFigure
from crankscf.scf.summary import FeSummary
from crankscf.stage4_assess.factor_sources import RADIAL, calculated
from crankscf.stage4_assess.fatigue_check import Basis, FatigueCheck
from crankscf.strength.fatigue import additional_stress, process_factors
from crankscf.strength.terms import INDUCTION, NITRIDING, TRANSITION_LOSS

Change = Callable[[Basis], Basis]
_NOTICED = 1.001
"""A figure that raises Q by less than this, as a rounded default does, is not listed."""


def own_figures(
    case: Case, basis: Basis, check: FatigueCheck, summary: FeSummary | None
) -> tuple[tuple[OwnFigure, ...], float | None]:
    """Those that raise Q at any place, and Q without them all. A Q is None where a factor has no other source."""
    candidates = list(_candidates(case, basis, summary))
    if not candidates:
        return (), None

    @cache
    def without(numbers: frozenset[int]) -> dict[Place, float] | None:
        changed = basis
        try:
            for number in sorted(numbers):
                changed = candidates[number][2](changed)
        except NoResultError:
            return None
        return (FatigueCheck(changed) if numbers else check).lowest()

    def raises(number: int, gone: frozenset[int]) -> bool:
        with_it, without_it = without(gone), without(gone | {number})
        if with_it is None or without_it is None:
            return with_it is not None
        return any(with_it[place] > _NOTICED * q for place, q in without_it.items())

    def lowest(numbers: frozenset[int]) -> float | None:
        found = without(numbers)
        return min(found.values()) if found and numbers else None

    # One figure can stand in for another, as K does for a tested strength, so each is also tried with the others gone.
    every = frozenset(range(len(candidates)))
    listed = [number for number in sorted(every) if raises(number, frozenset()) or raises(number, every - {number})]
    figures = tuple(OwnFigure(*candidates[number][:2], lowest(frozenset([number]))) for number in listed)
    return figures, lowest(frozenset(listed))


def _candidates(case: Case, basis: Basis, summary: FeSummary | None) -> Iterator[tuple[str, tuple[float, ...], Change]]:
    """Each figure's key and values, and how to put the rule's default in its place."""
    assert case.engine is not None and case.material is not None
    given = given_factors(case)
    groups = [[name] for name in given if name not in RADIAL] + [[name for name in given if name in RADIAL]]
    for names in filter(None, groups):
        change = partial(_without_factors, RADIAL if names[0] in RADIAL else names, summary)
        yield ", ".join(f"factors.{name}" for name in names), tuple(given[name] for name in names), change
    if case.throw.web_lever is not None:
        yield "throw.web_lever", (case.throw.web_lever,), _without_lever
    if (k := case.material.approved_k) is not None:
        fillet_k, bore_k = process_factors(case.material.process)
        yield "material.approved_k", (k,), partial(_with_service, {"fillet_k": fillet_k, "oil_bore_k": bore_k})
    if (axial := case.engine.axial_stress) is not None:
        yield "engine.axial_stress", (axial,), partial(_with_service, {"additional": additional_stress(True)})
    for treatment in basis.treatments:
        place = treatment.place
        if treatment.process == INDUCTION and treatment.transition_loss < TRANSITION_LOSS:
            yield f"treatment.{place}.transition_loss", (treatment.transition_loss,), partial(_with_full_loss, place)
        entry = getattr(case.tested_strength, place, None)
        if treatment.tested:
            typed = (getattr(entry, name, None) for name in ("principal", "bending", "torsion"))
            yield f"tested_strength.{place}", tuple(filter(None, typed)), partial(_without_tests, place)
        for zone in ("transition", "hardening_end"):
            if value := getattr(entry, zone, None):
                yield f"tested_strength.{place}.{zone}", (value,), partial(_without_zone_test, place, zone)
    for index, point in enumerate(basis.points):
        yield from _lesser_amplitude(index, point, basis)


def _lesser_amplitude(
    index: int, point: OperatingPoint, basis: Basis
) -> Iterator[tuple[str, tuple[float, ...], Change]]:
    """Of a web's moment and force, the one that falls short of what the other gives."""
    loads = point.bending
    if not (isinstance(loads, GivenAmplitudes) and loads.web_moment and loads.web_force):
        return
    if 1e3 * loads.web_moment < loads.web_force * nearest_lever(loads.web_moment, loads.web_force, basis.throw):
        name, value, kept = "web_moment", loads.web_moment, replace(loads, web_moment=None)
    else:
        name, value, kept = "web_force", loads.web_force, replace(loads, web_force=None)

    def change(old: Basis) -> Basis:
        return replace(old, points=(*old.points[:index], replace(point, bending=kept), *old.points[index + 1 :]))

    yield f"{loads.key}.{name}", (value,), change


def _with_service(terms: dict[str, float], basis: Basis) -> Basis:
    return replace(basis, service=replace(basis.service, **terms))


def _without_factors(names: Sequence[str], summary: FeSummary | None, basis: Basis) -> Basis:
    webs, gamma = calculated(basis.throw, basis.webs, basis.gamma, names, summary)
    return replace(basis, webs=webs, gamma=gamma)


def _without_lever(basis: Basis) -> Basis:
    """A solved or estimated β_Q has L1 in its definition, while the stress that it stands for does not change."""
    throw, webs = replace(basis.throw, web_lever=None), []
    for web in basis.webs:
        factors, lever = dict(web.factors), throw.lever(web.number)
        if (shear := factors.get("beta_Q")) and shear.source in ("fe", "estimate"):
            moved = factors["beta_B"].used * (web.lever - lever) * web.area / web.modulus
            factors["beta_Q"] = replace(shear, value=shear.used + moved, unsafe_end=None)
        webs.append(replace(web, lever=lever, factors=factors))
    return replace(basis, throw=throw, webs=tuple(webs))


def _with_full_loss(place: Place, basis: Basis) -> Basis:
    changed = (replace(old, transition_loss=TRANSITION_LOSS) if old.place == place else old for old in basis.treatments)
    return replace(basis, treatments=tuple(changed))


def _without_zone_test(place: Place, zone: str, basis: Basis) -> Basis:
    untested: dict[str, Any] = {zone: None}
    changed = (replace(old, **untested) if old.place == place else old for old in basis.treatments)
    return replace(basis, treatments=tuple(changed))


def _without_tests(place: Place, basis: Basis) -> Basis:
    """Cold work and a soft nitrided surface have no strength but a tested one, so they then gain nothing."""
    from crankscf.strength.surface import NITRIDED_LEAST_HARDNESS

    kept = []
    for old in basis.treatments:
        if old.place != place:
            kept.append(old)
        elif old.process != NITRIDING or (old.surface_hardness or 0) >= NITRIDED_LEAST_HARDNESS:
            kept.append(replace(old, bending=None, torsion=None))
    return replace(basis, treatments=tuple(kept))
