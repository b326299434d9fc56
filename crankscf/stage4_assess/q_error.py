"""The factors' errors, carried through to Q; and a finer mesh where they leave the verdict open."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from crankscf.geometry.throw import Place
from crankscf.notes import Note
from crankscf.results.records import Acceptability, Factor, Record
from crankscf.scf.summary import ModelName, model_of
from crankscf.stage4_assess.factor_sources import RADIAL
from crankscf.stage4_assess.fatigue_check import Basis, FatigueCheck
from crankscf.strength.fatigue import REQUIRED_Q, assess


def with_error(q: Acceptability, basis: Basis, check: FatigueCheck) -> Acceptability:
    """Q is worked out again with every solved factor at the upper end of its error, and at the lower."""
    every = [*basis.gamma.values(), *(factor for web in basis.webs for factor in web.factors.values())]
    if all(factor.error_percent is None for factor in every):
        return q
    if any(factor.source == "estimate" for factor in every):  # Q is at the lower end already.
        most = max(min(_lowest(basis, check, -1).values()), q.min)
        return replace(q, error_percent=100 * (most / q.min - 1), range=(q.min, most))
    low, high = (_lowest(basis, check, sign) for sign in (1, -1))
    least, most = min(*low.values(), q.min), max(min(high.values()), q.min)
    return replace(
        q,
        error_percent=100 * max(q.min - least, most - q.min) / q.min,
        range=(least, most),
        undecided=tuple(place for place in low if low[place] < REQUIRED_Q <= most),
    )


def _lowest(basis: Basis, check: FatigueCheck, sign: int) -> dict[Place, float]:
    factors = {web.number: web.factors for web in basis.webs}
    found: dict[Place, float] = {}
    for point in check.points:
        for place, web in ((assessed.place, assessed.web) for assessed in point.assessments):
            loads = next(loads for loads in point.loads if web in (None, loads.web))
            throw, own = (basis.throw, basis.gamma) if web is None else (basis.throw.side(web), factors[web])
            q = check.judge(assess(place, throw, _moved(own, sign, place in basis.fields), loads, basis.service)).q
            found[place] = min(q, found.get(place, q))
    return found


def _moved(factors: Mapping[str, Factor], sign: int, at_depth: bool) -> dict[str, float]:
    """β_B, β_Q and β_BQ describe one stress, and so move together.

    Stress under a treated surface is read from the plain average, whose own error the first criterion shows.
    """
    errors = {name: factor.error_percent or 0.0 for name, factor in factors.items()}
    for name, factor in factors.items():
        errors[name] += factor.peak.near_principal_percent / 2 if at_depth and factor.peak else 0.0
    errors |= dict.fromkeys(RADIAL, max(errors.get("beta_B", 0.0), errors.get("beta_BQ", 0.0)))
    return {name: factor.value * (1 + sign * errors[name] / 100) for name, factor in factors.items()}


def notes(q: Acceptability | None) -> tuple[Note, ...]:
    if not (q and q.undecided and q.range):
        return ()
    low, high = q.range
    return (Note.review("q_undecided", low=int(low * 1e4) / 1e4, high=int(high * 1e4 + 1) / 1e4, limit=REQUIRED_Q),)


def models_to_refine(result: Record) -> set[ModelName]:
    """Those whose error leaves open whether Q reaches its limit, unless a finer mesh has been tried for that."""
    if not (result.q and result.accuracy.fe) or result.accuracy.fe.closer_look:
        return set()
    return {model_of(place) for place in result.q.undecided}
