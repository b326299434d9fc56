"""The conditions that a design must meet: Q at each place, barred ranges, the shrink fit and the guidance."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from crankscf.design.design import Design
from crankscf.geometry.throw import Place
from crankscf.loadcases.torque import HIGHEST_BARRED
from crankscf.notes import Phrase
from crankscf.strength.builtup import check_built_up
from crankscf.strength.checks import Check, CheckVerdict, at_most
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.strength.scantlings import check_scantlings
from crankscf.strength.shrinkfit import ShrinkFit, check_shrink_fit


def q_checks(lowest: Mapping[Place, float], on_users_figures: Collection[Place]) -> Iterator[Check]:
    for place, q in lowest.items():
        passed, name = q >= REQUIRED_Q, Phrase("q", {"place": place})
        verdict: CheckVerdict = "passed" if passed else "failed"
        yield Check(name, "1.8", q, ">=", REQUIRED_Q, "", verdict, passed and place in on_users_figures)


def other_checks(design: Design) -> Iterator[Check]:
    """All but those of Q. One that is yielded here counts in the verdict, the report and every search."""
    throw, fit, duty = design.throw, fit_under_all_torques(design), design.duty
    yield from _barred_ranges(design)
    yield from check_shrink_fit(throw, fit) if fit else ()
    yield from check_scantlings(throw, duty)[1] if duty else ()
    yield from check_built_up(throw, fit, duty, in_line=not design.rods) if duty and fit else ()


def fit_under_all_torques(design: Design) -> ShrinkFit | None:
    """The fit with the largest torque that the case shows anywhere. One passage of a barred range can make it slip."""
    if design.fit is None:
        return None
    torques = [design.fit.max_torque, *(point.torque.largest for point in design.points)]
    if cycle := design.cycle:
        torques += [float(abs(cycle.history.torque).max())] if cycle.history else []
        followed = (point for point in design.points if point.name in cycle.points)
        torques += [abs(cycle.mean_torque or 0.0) + point.torque.amplitude for point in followed]
    return replace(design.fit, max_torque=max(torques))


def _barred_ranges(design: Design) -> Iterator[Check]:
    """Those of normal firing. Where every point misfires, nothing shows that normal firing is free of its ranges."""
    engine, counted = design.case.engine, [point for point in design.points if not point.misfiring] or design.points
    for low, high in sorted({pair for point in counted for pair in point.torque.barred_ranges}):
        assert engine is not None and engine.speed is not None
        name = Phrase("barred_range", {"low": low, "high": high})
        yield at_most(name, "1.3.2-1", high, HIGHEST_BARRED * engine.speed, "rpm")
