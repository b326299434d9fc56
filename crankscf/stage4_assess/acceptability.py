"""Q at every place, web and operating point, and what follows from them all."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from crankscf.case.model import Case
from crankscf.geometry.throw import Throw, WebNumber, bending_modulus
from crankscf.loadcases.operating_point import GivenAmplitudes, OperatingPoint, PressureLoads
from crankscf.results.records import Acceptability, Factor, PointResult, WebResult
from crankscf.scf.formulas import places
from crankscf.strength.fatigue import (
    REQUIRED_Q,
    Assessment,
    Loads,
    Service,
    additional_stress,
    assess,
    engine_factor,
    oil_bore_equivalent,
    process_factors,
)

if TYPE_CHECKING:
    from crankscf.loadcases.beam import Amplitudes


def build_service(case: Case, throw: Throw) -> Service:
    assert case.engine is not None and case.material is not None
    return Service(
        engine_factor(throw.two_stroke),
        additional_stress(case.engine.type == "crosshead", case.engine.axial_stress),
        case.material.tensile_strength,
        *process_factors(case.material.process, case.material.approved_k),
    )


def assess_point(
    point: OperatingPoint, throw: Throw, webs: tuple[WebResult, ...], gamma: Mapping[str, Factor], service: Service
) -> PointResult:
    """Each web with its own loads, factors and nominal stresses; then the oil bore."""
    loads = tuple(_loads(point, throw, web.number) for web in webs)
    assessments = [
        assess(place, throw.side(web.number), _values(web.factors), on_web, service)
        for place in places(throw)
        if place != "oil_bore"
        for web, on_web in zip(webs, loads, strict=True)
    ]
    if throw.oil_bore:
        assessments.append(assess("oil_bore", throw, _values(gamma), loads[0], service))
    result = PointResult(point.name, loads, tuple(assessments))
    if isinstance(point.bending, GivenAmplitudes) and point.torque.record is None:
        return result
    from crankscf.loadcases.beam import outlets
    from crankscf.stage4_assess.load_curves import cycle_loads, torque_table

    result = replace(result, torque_table=torque_table(point.torque))
    if isinstance(point.bending, GivenAmplitudes):
        return result
    found, worst_web = _amplitudes(point.bending, throw), result.worst.web
    index = found.web_cycle[worst_web - 1] if worst_web else found.oil_bore_cycle
    mechanism, cycles, levers = point.bending.mechanism, point.bending.curve.cycles, tuple(web.lever for web in webs)
    cycle = cycle_loads(mechanism, cycles, index, throw.ends, levers, outlets(throw))
    return replace(result, speed=mechanism.speed, cycle=cycle)


def acceptability(
    points: tuple[OperatingPoint, ...],
    results: tuple[PointResult, ...],
    throw: Throw,
    gamma: Mapping[str, Factor],
    service: Service,
    judge: Callable[[Assessment], Assessment],
) -> Acceptability:
    """``judge`` brings a place's treatment or tested strength into an assessment, as it has into ``results``."""
    every = [assessment for result in results for assessment in result.assessments]
    lowest = {place: min(assessed.q for assessed in every if assessed.place == place) for place in places(throw)}
    governing = min(results, key=lambda result: result.worst.q)
    limits = [assessed.torque_limit for assessed in every if assessed.torque_limit is not None]
    formulas = {name: factor.formula for name, factor in gamma.items() if factor.formula is not None}
    by_formula = None
    plain = all(assessed.zone is None for assessed in every if assessed.place == "oil_bore")
    if plain and len(formulas) == 2 and any(factor.source == "fe" for factor in gamma.values()):
        by_formula = min(assess("oil_bore", throw, formulas, result.loads[0], service).q for result in results)
    angle, best = _best_angle(points, results, throw, _values(gamma), service, judge)
    return Acceptability(
        pin_fillet=lowest["pin_fillet"],
        journal_fillet=lowest.get("journal_fillet"),
        oil_bore=lowest.get("oil_bore"),
        min=governing.worst.q,
        passed=governing.worst.q >= REQUIRED_Q,
        place=governing.worst.place,
        web=governing.worst.web,
        point=governing.name,
        torque_limit=min(limits) if len(limits) == len(every) else None,
        oil_bore_by_formula=by_formula,
        best_oil_bore_angle=angle,
        oil_bore_at_best_angle=best,
    )


def weakest(results: tuple[PointResult, ...], *where: str) -> Assessment:
    """The lowest Q at any of these places."""
    found = (assessed for result in results for assessed in result.assessments if assessed.place in where)
    return min(found, key=lambda assessment: assessment.q)


def _values(factors: Mapping[str, Factor]) -> dict[str, float]:
    return {name: factor.used for name, factor in factors.items()}


def _amplitudes(running: PressureLoads, throw: Throw, turn: float = 0.0) -> Amplitudes:
    from crankscf.loadcases.beam import cycle_amplitudes, outlets

    return cycle_amplitudes(running.mechanism, running.curve.cycles, throw.ends, outlets(throw, turn))


def _loads(point: OperatingPoint, throw: Throw, web: WebNumber) -> Loads:
    lever, torque = throw.lever(web) / 1e3, point.torque.amplitude
    if isinstance(point.bending, PressureLoads):
        found = _amplitudes(point.bending, throw)
        force = found.web_force[web - 1]
        return Loads(force * lever, force, found.oil_bore_moment, torque, web)
    moment, given_force = point.bending.web_moment, point.bending.web_force
    force = (moment or 0.0) / lever if given_force is None else given_force
    return Loads(force * lever if moment is None else moment, force, point.bending.oil_bore_moment, torque, web)


def _best_angle(
    points: tuple[OperatingPoint, ...],
    results: tuple[PointResult, ...],
    throw: Throw,
    gamma: Mapping[str, float],
    service: Service,
    judge: Callable[[Assessment], Assessment],
) -> tuple[float, float] | tuple[None, None]:
    """The ψ, to a degree, at which the worst operating point leaves the oil bore most, and Q there. γ is held."""
    running = [point.bending for point in points if isinstance(point.bending, PressureLoads)]
    if throw.oil_bore is None or len(running) < len(points):
        return None, None
    import numpy as np

    from crankscf.loadcases.beam import TURNS

    stresses = []
    for bending_loads, result in zip(running, results, strict=True):
        moments = _amplitudes(bending_loads, throw).turned_moments
        assert moments is not None
        bending = gamma["gamma_B"] * 1e3 * moments / bending_modulus(throw.pin)
        torsion = gamma["gamma_T"] * weakest((result,), "oil_bore").nominal_torsion
        stresses.append(oil_bore_equivalent(bending, np.full_like(bending, torsion)))
    turn = float(TURNS[np.max(stresses, axis=0).argmin()])
    turned = (
        replace(result.loads[0], oil_bore_moment=_amplitudes(bending_loads, throw, turn).oil_bore_moment)
        for bending_loads, result in zip(running, results, strict=True)
    )
    q = min(judge(assess("oil_bore", throw, gamma, loads, service)).q for loads in turned)
    if q <= (present := weakest(results, "oil_bore").q):
        turn, q = 0.0, present
    return (throw.oil_bore.angle + turn) % 180, q
