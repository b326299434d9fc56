"""What a reviewer of a result should be told: warnings, and the readings of the rule that it rests on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from crankscf.case.build_checks import given_factors
from crankscf.case.model import Case, resolve
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.notes import Note, Phrase
from crankscf.result import Result
from crankscf.results.records import PointResult
from crankscf.scf.formulas import CLASSNK_LARGEST_W, LEAST_S
from crankscf.stage4_assess.coverage import left_out
from crankscf.stage4_assess.disagreements import disagreements
from crankscf.stage4_assess.tables_read import reading_warnings
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.strength.terms import COLD_WORK, INDUCTION, NITRIDING

GAMMA_DIFFERENCE = 15.0
"""Per cent between a finite-element γ and the formula's, beyond which the result says so."""


def warnings(case: Case, result: Result, further: Sequence[Note] = ()) -> tuple[Note, ...]:
    found = [
        *_on_model(case),
        *_on_factors(case, result),
        *_on_design(case, result),
        *_on_treatments(case, result),
        *further,
    ]
    for point, assessed in zip(resolve(case).points, result.operating_points, strict=True):
        found += _on_point(point, assessed)
    found += [*left_out(case), *disagreements(case, result), *reading_warnings(case, result.tables)]
    found += result.accuracy.fe.notes if result.accuracy.fe else ()
    return tuple(note for index, note in enumerate(found) if note not in found[:index])


def _on_model(case: Case) -> Iterator[Note]:
    resolved = resolve(case)
    if resolved.model:
        yield from (*resolved.model.notes, *resolved.model.throws[0].notes)
    if resolved.model_fault:
        yield Note.review("cad_not_measured", reason=str(resolved.model_fault))


def _on_factors(case: Case, result: Result) -> Iterator[Note]:
    if given := given_factors(case):
        yield Note.remark("user_factors", names=", ".join(given))
    for web in result.webs:
        w = next(ratio for ratio in web.ratios if ratio.name == "w")
        if w.value > CLASSNK_LARGEST_W + 1e-9 and any(factor.source == "formula" for factor in web.factors.values()):
            yield Note.remark("w_beyond_classnk", value=w.value)
    if result.throw.cad and any(factor.source == "formula" for factor in result.factors.values()):
        yield Note.remark("cad_unused")
    for name, factor in result.factors.items():
        if name.startswith("gamma") and factor.source == "fe" and factor.formula is not None:
            percent = 100 * (factor.value / factor.formula - 1)
            if abs(percent) > GAMMA_DIFFERENCE:
                yield Note.remark("gamma_differs", name=name, fe=factor.value, formula=factor.formula, percent=percent)


def _on_design(case: Case, result: Result) -> Iterator[Note]:
    throw = result.throw
    if throw.semi_built and case.engine is None:
        yield Note.remark("two_stroke_assumed")
    if throw.semi_built and result.q and case.shrink_fit is None:
        yield Note.omission("fit_unchecked")
    if result.q and throw.oil_bore is None:
        yield Note.omission("oil_bore_unchecked")
    if result.q and case.material and case.material.approved_k is not None:
        yield Note.remark("approved_k", value=case.material.approved_k)
    if any(check.failed and check.clause == "1.9.2" for check in result.checks):
        yield Note.remark("fit_limits_void")
    if any(check.failed and check.clause.startswith("D2.3.1") for check in result.checks):
        yield Note.remark("guidance_failed")
    if any(check.verdict == "review" for check in result.checks):
        yield Note.remark("needs_review")
    if result.scantlings and throw.semi_built and not any(check.name.key == "boss_grip" for check in result.checks):
        yield Note.remark("grip_unchecked")


def _on_treatments(case: Case, result: Result) -> Iterator[Note]:
    resolved, summary = resolve(case), result.accuracy.fe
    zones = [zone for model in (summary.models if summary else ()) for zone in model.zones]
    for treatment, treated in zip(resolved.treatments, result.treatment or (), strict=True):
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
            wanted = treatment.checked_depth
            if reached < 0.98 * wanted:
                yield Note.remark("coarse_at_depth", place=place, reached=reached, wanted=wanted)
            if (treated.least_depth or 0.0) > treatment.depth * max(reached / wanted, 1.0):
                yield Note.remark("least_depth_coarse", place=place)
        if result.stress_cycle and not getattr(getattr(case.stress_cycle, place), "fatigue_limit", None):
            yield Note.remark("cycle_core_limit", place=place)
    if resolved.cycle_settings and not result.stress_cycle:
        yield Note.remark("cycle_needs_fe")


def _on_point(point: OperatingPoint, assessed: PointResult) -> Iterator[Note]:
    if isinstance(point.bending, PressureLoads):
        curve = point.bending.curve
        yield from curve.notes
        if (cycle := assessed.cycle) and (columns := len({peak.column for peak in curve.peaks})) > 1:
            column = curve.peaks[cycle.number - 1].column
            yield Note.remark("several_columns", count=cycle.count, columns=columns, column=column)
        elif cycle and cycle.count > 1:
            yield Note.remark("stacked_cycles", count=cycle.count, number=cycle.number)
    if assessed.cycle and assessed.cycle.mean_pressure < 0 and not point.misfiring:
        yield Note.review("negative_work", value=assessed.cycle.mean_pressure)


def readings(case: Case, result: Result) -> tuple[Note, ...]:
    """The keys are those of ``texts``; docs/readings.md and shaft-line.md explain each."""
    throw, points, q = result.throw, resolve(case).points, result.q
    factors = [(name, factor) for web in result.webs for name, factor in web.factors.items()]
    formula = {name for name, factor in factors if factor.source == "formula"}
    fe = {name for name, factor in (*factors, *result.factors.items()) if factor.source == "fe"}
    running = [point.bending for point in points if isinstance(point.bending, PressureLoads)]
    vee = case.engine.vee if case.engine else None
    treatments, treated = resolve(case).treatments, result.treatment or ()
    layered = [treatment for treatment in treatments if treatment.layered]
    firings = result.vibration.firings if result.vibration else ()
    applies = {
        "reading_lever": throw.web_lever is None,
        "reading_width": any(
            web.outline != "block" or web.corner_radius or web.shoulder_length for web in (throw.web, throw.web_at(2))
        ),
        "reading_coefficients": bool(formula),
        "reading_torsion_constant": bool(formula & {"alpha_T", "beta_T"}),
        "reading_low_overlap": throw.overlap < LEAST_S * throw.pin.diameter and not throw.semi_built,
        "reading_shapes": any(not note.values for _, factor in factors for note in factor.out_of_range),
        "reading_end_conditions": bool(fe),
        "reading_through_web": bool(fe - {"gamma_B", "gamma_T"}),
        "reading_outlet_moment": "gamma_B" in fe,
        "reading_two_rods": "beta_Q" in fe and vee is not None and vee.rods == "side-by-side",
        "reading_nominal": bool(q),
        "reading_directions": bool(running and throw.oil_bore),
        "reading_outlets": bool(running and throw.oil_bore and not throw.oil_bore.radial),
        "reading_cycles": any(len(loads.curve.cycles) > 1 for loads in running),
        "reading_link": any(loads.mechanism.link for loads in running),
        "reading_barred_edges": any(point.torque.barred_ranges for point in points),
        "reading_line_torque": bool(firings),
        "reading_line_misfiring": any(firing.misfiring for firing in firings),
        "reading_line_barred": any(excess.critical for firing in firings for excess in firing.excesses),
        "reading_two_radii": bool(q) and len(throw.pin.radii + throw.journal.radii) > 2,
        "reading_approved_k": bool(q and throw.oil_bore and case.material and case.material.approved_k),
        "reading_best_angle": bool(q and q.best_oil_bore_angle is not None),
        "reading_fit": bool(result.shrink_fit),
        "reading_guidance": bool(result.scantlings),
        "reading_guidance_nominal": any(factor.guidance is not None for _, factor in factors),
        "reading_boss": bool(result.scantlings and result.shrink_fit),
        "reading_depth_contour": bool(layered),
        "reading_depth_formulas": any(
            entry.curves and entry.curves.formula and entry.place != "oil_bore" for entry in treated
        ),
        "reading_hardened_layer": any(layer.process == INDUCTION and layer.profile for layer in layered),
        "reading_nitrided_layer": any(layer.process == NITRIDING for layer in layered),
        "reading_principal": any(entry.principal for entry in treated),
        "reading_hardening_end": any(treatment.end_distance is not None for treatment in treatments),
        "reading_bore_wall": any(layer.process == INDUCTION and layer.place == "oil_bore" for layer in layered),
        "reading_cold_worked_core": any(layer.process in COLD_WORK for layer in layered),
        "reading_unworked_k": bool(case.material and case.material.approved_k)
        and any(treatment.process in COLD_WORK for treatment in treatments),
        "reading_tested": any(treatment.tested for treatment in treatments),
        "reading_stress_cycle": result.stress_cycle is not None,
    }
    return tuple(Phrase(key) for key, holds in applies.items() if holds)
