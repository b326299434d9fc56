"""The conditions that make up a verdict: Q at each place, barred ranges, the shrink fit and the guidance."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from crankscf.case.model import Case, resolve
from crankscf.notes import Phrase
from crankscf.results.records import PointResult
from crankscf.scf.formulas import places
from crankscf.stage4_assess.acceptability import weakest
from crankscf.strength.builtup import check_built_up
from crankscf.strength.checks import Check, at_most
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.strength.shrinkfit import ShrinkFit, check_shrink_fit


def fit_under_all_torques(case: Case) -> ShrinkFit | None:
    """The fit with the largest torque that the case shows anywhere. One passage of a barred range can make it slip."""
    resolved = resolve(case)
    if resolved.fit is None:
        return None
    torques = [resolved.fit.max_torque, *(point.torque.largest for point in resolved.points)]
    if cycle := resolved.cycle_settings:
        if cycle.history:
            torques.append(float(abs(cycle.history.torque).max()))
        torques += [abs(cycle.mean_torque or 0.0) + point.torque.amplitude for point in cycle.points]
    return replace(resolved.fit, max_torque=max(torques))


def all_checks(
    case: Case, points: tuple[PointResult, ...], fit: ShrinkFit | None, guidance: tuple[Check, ...]
) -> tuple[Check, ...]:
    resolved = resolve(case)
    throw, checks = resolved.throw, []
    for place in places(throw) if points else ():
        q = weakest(points, place).q
        name = Phrase("q", {"place": place})
        checks.append(Check(name, "1.8", q, ">=", REQUIRED_Q, "", "passed" if q >= REQUIRED_Q else "failed"))
    checks += [*_barred_ranges(case), *(check_shrink_fit(throw, fit) if fit else ()), *guidance]
    if resolved.duty and fit:
        checks += check_built_up(throw, fit, resolved.duty, in_line=not (case.engine and case.engine.vee))
    return tuple(checks)


def _barred_ranges(case: Case) -> Iterator[Check]:
    """Those of normal firing. Where every point misfires, nothing shows that normal firing is free of its ranges."""
    points = resolve(case).points
    counted = [point for point in points if not point.misfiring] or points
    for low, high in sorted({pair for point in counted for pair in point.torque.barred_ranges}):
        from crankscf.loadcases.torque import HIGHEST_BARRED

        assert case.engine is not None and case.engine.speed is not None
        name = Phrase("barred_range", {"low": low, "high": high})
        yield at_most(name, "1.3.2-1", high, HIGHEST_BARRED * case.engine.speed, "rpm")
