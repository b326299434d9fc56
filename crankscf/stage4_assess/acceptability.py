"""What follows from Q at every place: the lowest, its error, the torque that is allowed and the best oil bore angle."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from crankscf.geometry.throw import Place, bending_modulus
from crankscf.loadcases.beam import TURNS
from crankscf.results.records import Acceptability, Factor
from crankscf.results.solution import RADIAL, Factors
from crankscf.stage4_assess.fatigue_check import FatigueCheck, Values, amplitudes, as_used
from crankscf.strength.fatigue import REQUIRED_Q, oil_bore_equivalent


def acceptability(check: FatigueCheck, calculated: Factors) -> Acceptability:
    """``calculated`` has the formulas' factors in place of an estimate."""
    lowest, governing = check.lowest(), min(check.points, key=lambda point: point.worst.q)
    limits = [assessed.torque_limit for point in check.points for assessed in point.assessments]
    estimated = check.factors.named("estimate")
    formulas = check.factors.taking(estimated, calculated) if estimated else None
    angle, at_angle = _best_angle(check)
    q = Acceptability(
        pin_fillet=lowest["pin_fillet"],
        journal_fillet=lowest.get("journal_fillet"),
        oil_bore=lowest.get("oil_bore"),
        min=governing.worst.q,
        passed=governing.worst.q >= REQUIRED_Q,
        place=governing.worst.place,
        web=governing.worst.web,
        point=governing.name,
        torque_limit=None if None in limits else min(limit for limit in limits if limit is not None),
        oil_bore_by_formula=_oil_bore_by_formula(check),
        by_formula=min(replace(check, factors=formulas).lowest().values()) if formulas else None,
        best_oil_bore_angle=angle,
        oil_bore_at_best_angle=at_angle,
    )
    return q if all(factor.error_percent is None for _, factor in check.factors) else _with_error(q, check)


def _with_error(q: Acceptability, check: FatigueCheck) -> Acceptability:
    """Q is worked out again with every solved factor at the upper end of its error, and at the lower."""
    most = max(min(_lowest(check, _at_end_of_error(check, -1)).values()), q.min)
    if check.factors.named("estimate"):  # Q is at the lower end already.
        return replace(q, error_percent=100 * (most / q.min - 1), range=(q.min, most))
    low = _lowest(check, _at_end_of_error(check, 1))
    least = min(*low.values(), q.min)
    return replace(
        q,
        error_percent=100 * max(q.min - least, most - q.min) / q.min,
        range=(least, most),
        undecided=tuple(place for place in low if low[place] < REQUIRED_Q <= most),
    )


def _at_end_of_error(check: FatigueCheck, sign: int) -> Values:
    """β_B, β_Q and β_BQ describe one stress, and so move together.

    Stress under a treated surface is read from the plain average, whose own error the first criterion shows.
    """

    def values(place: Place, factors: Mapping[str, Factor]) -> dict[str, float]:
        errors = {name: factor.error_percent or 0.0 for name, factor in factors.items()}
        for name, factor in factors.items():
            errors[name] += (
                factor.peak.near_principal_percent / 2 if place in check.under_surface and factor.peak else 0
            )
        errors |= dict.fromkeys(RADIAL, max(errors.get("beta_B", 0.0), errors.get("beta_BQ", 0.0)))
        return {name: factor.value * (1 + sign * errors[name] / 100) for name, factor in factors.items()}

    return values


def _lowest(check: FatigueCheck, values: Values) -> dict[Place, float]:
    every = [assessed for point in check.points for assessed in check.again(point, values)]
    return {place: min(each.q for each in every if each.place == place) for place in check.lowest()}


def _oil_bore_by_formula(check: FatigueCheck) -> float | None:
    """Beside a solved Q of an untreated oil bore."""
    gamma = check.factors.gamma
    formulas = {name: factor.formula for name, factor in gamma.items() if factor.formula is not None}
    if "oil_bore" in check.treated or len(formulas) < 2 or all(factor.source != "fe" for factor in gamma.values()):
        return None
    return _lowest(check, lambda place, factors: as_used(place, factors) | formulas)["oil_bore"]


def _best_angle(check: FatigueCheck) -> tuple[float, float] | tuple[None, None]:
    """The ψ, to a degree, at which the worst operating point leaves the oil bore most, and Q there. γ is held."""
    throw, running, gamma = check.design.throw, check.design.running, check.factors.gamma
    if throw.oil_bore is None or len(running) < len(check.points):
        return None, None
    stresses = []
    for loads, point in zip(running, check.points, strict=True):
        moments = amplitudes(loads, throw).turned_moments
        assert moments is not None
        bending = gamma["gamma_B"].used * 1e3 * moments / bending_modulus(throw.pin)
        torsion = gamma["gamma_T"].used * point.assessments[-1].nominal_torsion
        stresses.append(oil_bore_equivalent(bending, np.full_like(bending, torsion)))
    turn = float(TURNS[np.max(stresses, axis=0).argmin()])
    q = min(
        check.again(point, oil_bore_moment=amplitudes(loads, throw, turn).oil_bore_moment)[-1].q
        for loads, point in zip(running, check.points, strict=True)
    )
    if q <= (present := check.weakest("oil_bore").q):
        turn, q = 0.0, present
    return (throw.oil_bore.angle + turn) % 180, q
