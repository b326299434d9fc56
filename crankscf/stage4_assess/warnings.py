"""Notes on what the calculation found. Each function yields those of one subject."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from crankscf.design.design import Design
from crankscf.loadcases.operating_point import PressureLoads
from crankscf.notes import Note
from crankscf.results.records import Acceptability, PointResult
from crankscf.results.solution import Factors
from crankscf.results.treatment_records import TreatedPlace
from crankscf.results.verdict import NO_Q
from crankscf.scf.formulas import CLASSNK_LARGEST_W
from crankscf.scf.summary import FeSummary
from crankscf.stage4_assess.checks import fit_under_all_torques
from crankscf.strength.checks import Check
from crankscf.strength.fatigue import REQUIRED_Q

GAMMA_DIFFERENCE = 15.0
"""Per cent between a finite-element γ and the formula's, beyond which the result says so."""
SMALL_STRESS = 2.0
"""MPa. A load with a lower nominal stress would be one that a shaft can meet if it were 1000 times as large."""
LEAST_FORCE_SHARE = 0.6
"""Of a quarter of the peak gas force, which is the web's force amplitude without inertia."""
LEAST_TORQUE_SHARE = 0.4
"""Of the amplitude of the throw's own torque: a half, less an allowance for the throw's inertia."""
FIT_TORQUE_MARGIN = 1.1
"""By this factor the mean torque and the amplitude together may pass the shrink fit's largest torque."""


def on_factors(design: Design, factors: Factors) -> Iterator[Note]:
    for web in factors.webs:
        w = next(ratio for ratio in web.ratios if ratio.name == "w")
        if w.value > CLASSNK_LARGEST_W + 1e-9 and any(factor.source == "formula" for factor in web.factors.values()):
            yield Note.remark("w_beyond_classnk", value=w.value)
    if design.throw.cad and factors.named("formula"):
        yield Note.remark("cad_unused")
    for name, factor in factors.gamma.items():
        percent = 100 * (factor.value / (formula := factor.formula or factor.value) - 1)
        if factor.source == "fe" and abs(percent) > GAMMA_DIFFERENCE:
            yield Note.remark("gamma_differs", name=name, fe=factor.value, formula=formula, percent=percent)


def on_checks(design: Design, q: Acceptability | None, checks: Sequence[Check]) -> Iterator[Note]:
    if q and q.undecided and q.range:
        low, high = int(q.range[0] * 1e4) / 1e4, int(q.range[1] * 1e4 + 1) / 1e4
        yield Note.review("q_undecided", low=low, high=high, limit=REQUIRED_Q)
    if checks and not q:
        yield NO_Q
    if design.lost_outlet:
        yield design.lost_outlet
    elif q and design.throw.oil_bore is None:
        yield Note.omission("oil_bore_unchecked")
    if any(check.failed and check.clause == "1.9.2" for check in checks):
        yield Note.remark("fit_limits_void")
    if any(check.failed and check.clause.startswith("D2.3.1") for check in checks):
        yield Note.remark("guidance_failed")
    if any(check.verdict == "review" for check in checks):
        yield Note.remark("needs_review")
    if design.duty and design.throw.semi_built and not any(check.name.key == "boss_grip" for check in checks):
        yield Note.remark("grip_unchecked")


def on_treatments(design: Design, places: Sequence[TreatedPlace], summary: FeSummary | None) -> Iterator[Note]:
    zones = [zone for model in (summary.models if summary else ()) for zone in model.zones]
    for treatment, treated in zip(design.treatments, places, strict=True):
        place = treatment.place
        if treatment.tested:
            yield Note.remark("tested_strength", place=place)
        elif treatment.assumed:
            yield Note.remark("hardening_assumed", place=place, key=f"[treatment.{place}]")
        elif treated.q < treated.untreated_q - 0.001:
            yield Note.remark("treatment_weakens", place=place, untreated=treated.untreated_q, treated=treated.q)
        yield from treatment.notes
        if (drop := treated.hardness_drop) and drop.q < REQUIRED_Q <= treated.q:
            yield Note.remark("hardness_drop_fails", place=place, hardness=drop.hardness, q=drop.q)
        if treatment.ends_near and treated.source != "fe":
            yield Note.remark("hardening_end_by_formula", place=place)
        if treatment.layered and treatment.depth and treated.source == "fe":
            reached = min((zone.fine_depth for zone in zones if zone.place == place), default=0.0)
            if reached < 0.98 * (wanted := treatment.checked_depth):
                yield Note.remark("coarse_at_depth", place=place, reached=reached, wanted=wanted)
            if (treated.least_depth or 0.0) > treatment.depth * max(reached / wanted, 1.0):
                yield Note.remark("least_depth_coarse", place=place)


def on_loads(design: Design, results: Sequence[PointResult]) -> Iterator[Note]:
    for subject in (_on_cycles, _on_small_loads, _on_engine_loads, _on_fit) if results else ():
        yield from subject(design, results)


def _on_cycles(design: Design, results: Sequence[PointResult]) -> Iterator[Note]:
    for point, result in zip(design.points, results, strict=True):
        if isinstance(point.bending, PressureLoads) and (cycle := result.cycle):
            peaks = point.bending.curve.peaks
            if (columns := len({peak.column for peak in peaks})) > 1:
                column = peaks[cycle.number - 1].column
                yield Note.remark("several_columns", count=cycle.count, columns=columns, column=column)
            elif cycle.count > 1:
                yield Note.remark("stacked_cycles", count=cycle.count, number=cycle.number)
            if cycle.mean_pressure < 0 and not point.misfiring:
                yield Note.review("negative_work", value=cycle.mean_pressure)


def _on_small_loads(design: Design, results: Sequence[PointResult]) -> Iterator[Note]:
    for load, name in (("load_bending", "nominal_bending"), ("load_torque", "nominal_torsion")):
        stresses = [getattr(result.assessments[0], name) for result in results]
        yield from (Note.review("load_small", load=load, stress=each) for each in stresses if 0 < each < SMALL_STRESS)
        if not any(stresses):
            yield Note.not_checked("load_zero", load=load)


def _on_engine_loads(design: Design, results: Sequence[PointResult]) -> Iterator[Note]:
    """Given loads that are too small for this engine.

    The torques on a throw's two sides differ by its own, so one of them has at least half its amplitude.
    """
    cycles, torque = [each.cycle for each in results if each.cycle], max(each.loads[0].torque for each in results)
    if cycles and torque and not design.line:
        own = min(_amplitude_of_sum(cycle.tangential) for cycle in cycles) * design.throw.crank_radius / 1e3
        if torque < LEAST_TORQUE_SHARE * own:
            yield Note.review("torque_below_throw", given=torque, own=own)
    if (duty := design.duty) and len(cycles) < len(results):
        force = max(loads.web_force for result in results for loads in result.loads)
        by_gas = duty.max_pressure * math.pi / 4 * duty.cylinder_bore**2 / 4
        if force < LEAST_FORCE_SHARE * by_gas:
            yield Note.review("web_force_below_peak", given=duty.max_pressure, force=force, by_gas=by_gas)


@lru_cache(maxsize=32)
def _amplitude_of_sum(forces: tuple[tuple[float, ...], ...]) -> float:
    return float(np.ptp(np.sum(forces, axis=0))) / 2


def _on_fit(design: Design, results: Sequence[PointResult]) -> Iterator[Note]:
    """The last fit carries the mean torque of all cylinders, with that speed's amplitude on top of it."""
    if not (design.fit and (fit := fit_under_all_torques(design))):
        return
    if fit.max_torque > design.fit.max_torque:
        yield Note.remark("fit_torque_low", given=design.fit.max_torque, largest=fit.max_torque)
    cylinders = design.case.scantlings and design.case.scantlings.cylinders
    for point, result in zip(design.points, results, strict=True):
        if cylinders and result.cycle and result.speed and not design.line:  # A line's torque has the mean in it.
            amplitude, record = point.torque.amplitude, point.torque.record
            if record:
                amplitude = float(np.interp(result.speed, record.curve.speed, record.curve.amplitude))
            mean = result.cycle.mean_torque * cylinders / len(result.cycle.radial)
            if mean + amplitude > FIT_TORQUE_MARGIN * fit.max_torque:
                yield Note.review("fit_without_mean", used=fit.max_torque, mean=mean, amplitude=amplitude)
