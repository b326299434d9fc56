"""The chapters from the factors and the loads to Q, and the other checks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from markupsafe import Markup

from crankscf.results.records import CycleLoads, PointResult, Record
from crankscf.stage5_show import steps
from crankscf.stage5_show.blocks import Block, Cell, Figure, Gallery, Heading, Items, Paragraph, Styled, Table, table
from crankscf.stage5_show.charts import Curve, chart
from crankscf.stage5_show.overview import factor_table, governing, q_cell, stress_heads, verdict_cell
from crankscf.stage5_show.treated_steps import treated_chain
from crankscf.stage5_show.verdict import is_estimate, rounded_down
from crankscf.stage5_show.webs import assessment_rows, load_rows, web_of
from crankscf.stage5_show.words import Words, figure, symbols
from crankscf.strength.checks import Check
from crankscf.strength.fatigue import REQUIRED_Q


def step_table(lines: Iterable[steps.Step], words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            symbols(step.symbol),
            Markup('{}<div class="numbers">= {}</div>').format(symbols(step.in_symbols), symbols(step.in_numbers))
            if step.formula
            else "",
            q_cell(step.value) if step.symbol == "Q" else Styled(figure(step.value), "strong"),
            step.unit,
            Styled(step.clause.replace("App. ", words("appendix")), "unbroken"),
        ]
        for step in lines
    ]
    return table(["", words("formula"), words("value"), "", words("clause")], "llrll", rows, "steps")


def factors_chapter(result: Record, words: Words) -> Iterator[Block]:
    yield factor_table(result, words)
    yield Paragraph(words("factors_note"), "aside")
    if any(factor.error_percent is not None for factor in result.factors.values()):
        yield Paragraph(words("estimate_note" if is_estimate(result) else "error_note"), "aside")
    if summary := result.accuracy.fe:
        from crankscf.stage5_show.model import peak_table

        yield Heading(words("peaks"))
        yield peak_table(result, summary, words)
        yield Paragraph(words("peaks_note"), "aside")
        if any(factor.peak.averaged_stress for factor in summary.factors):
            yield Paragraph(words("surface_note"), "aside")
        if shear := [steps.shear_factor(result, factor.web) for factor in summary.factors if factor.name == "beta_Q"]:
            yield Paragraph(words("shear_note"), "lead")
            yield step_table(shear, words)


def loads_chapter(result: Record, words: Words) -> Iterator[Block]:
    if not result.q:
        return
    rows = [
        [
            point.name,
            figure(point.speed),
            webs,
            *map(figure, (loads.web_moment, loads.web_force, loads.oil_bore_moment, loads.torque)),
        ]
        for point, webs, loads in load_rows(result)
    ]
    keys = ("point", "speed", "web", "web_moment", "web_force", "oil_bore_moment", "torque")
    yield table([words(key) for key in keys], "lrrrrrr", rows)
    yield Paragraph(words("line_loads_note" if result.vibration else "loads_note"), "aside")
    deciding = {point.name for point, _ in governing(result)}
    for point in (point for point in result.operating_points if point.name in deciding):
        figures = [*(_cycle_charts(point.cycle, words) if point.cycle else ()), *_torque_chart(point, words)]
        if figures:
            yield Heading(words("curves_of", point=point.name) if point.name else words("curves"))
        if cycle := point.cycle:
            pressures = {"peak": figure(cycle.max_pressure, 4), "mean": figure(cycle.mean_pressure, 4)}
            yield Paragraph(words("cycle_note", torque=figure(cycle.mean_torque, 4), **pressures), "lead")
            yield _extremes(cycle, words)
            if cycle.count > 1:
                yield Paragraph(words("cycle_number", number=cycle.number, count=cycle.count), "aside")
        if figures:
            yield Gallery(figures)


def _numbered(name: str, curves: Sequence[Sequence[float]]) -> list[tuple[str, Sequence[float]]]:
    return [(symbols(name + f" ({n})" * (len(curves) > 1)), curve) for n, curve in enumerate(curves, 1)]


def _moments(cycle: CycleLoads) -> list[tuple[str, Sequence[float]]]:
    bore = _numbered("M_BO", [cycle.oil_bore_moment]) if cycle.oil_bore_moment else []
    return [*_numbered("M_BRF", cycle.web_moment), *bore]


def _extremes(cycle: CycleLoads, words: Words) -> Table:
    curves = [(*curve, "N") for curve in _numbered("Q_RF", cycle.web_force)] + [
        (*curve, "N·m") for curve in _moments(cycle)
    ]
    rows = [
        [name, figure(max(curve)), figure(min(curve)), figure((max(curve) - min(curve)) / 2), unit]
        for name, curve, unit in curves
    ]
    return table(["", words("largest"), words("least"), words("amplitude"), ""], "lrrrl", rows)


def _cycle_charts(cycle: CycleLoads, words: Words) -> Iterator[Figure]:
    rods = [*_numbered("F_R", cycle.radial), *_numbered("F_T", cycle.tangential)]
    for key, unit, per_unit, curves in (
        ("pressure", "MPa", 1, _numbered("p", [cycle.pressure])),
        ("rod_forces", "kN", 1e3, rods),
        ("web_forces", "kN", 1e3, _numbered("Q_RF", cycle.web_force)),
        ("moments", "kN·m", 1e3, _moments(cycle)),
    ):
        lines = [
            Curve(label, cycle.angle, [value / per_unit for value in curve], index)
            for index, (label, curve) in enumerate(curves)
        ]
        yield chart(words(f"chart_{key}"), lines, "ωt (°)", unit, x_step=90, from_zero=False)


def _torque_chart(point: PointResult, words: Words) -> Iterator[Figure]:
    if found := point.torque_table:
        used = found.governing_speed, point.loads[0].torque / 1e3
        curve = Curve(symbols("M_TN"), found.speed, [value / 1e3 for value in found.amplitude], 0, peak=used)
        caption = words("chart_torque", speed=figure(found.governing_speed))
        yield chart(caption, [curve], "rpm", "kN·m", shaded=found.barred_ranges)


def chain_chapter(result: Record, words: Words) -> Iterator[Block]:
    if not result.q or not result.service:
        return
    service = result.service
    yield Paragraph(words("chain_note", ke=figure(service.ke), strength=figure(service.tensile_strength)))
    if result.treatment:
        yield Paragraph(words("treated_symbols"))
    for point, found in governing(result):
        yield Heading(words.where(found.place, web_of(result, found.web), point.name))
        if found.zone is None:
            yield step_table(steps.chain(result, point, found), words)
            continue
        plain, onward = treated_chain(result, point, found)
        yield step_table(plain, words)
        yield Paragraph(words("treated_note", zone=words.term(f"zone_{found.zone}")), "lead")
        yield step_table(onward, words)
    if len(result.operating_points) > 1 or web_of(result, 2):
        yield Heading(words("every_point"))
        rows: list[list[Cell]] = [
            [
                point.name,
                words.where(assessed.place, web_of(result, assessed.web)),
                *(
                    f"{stress:.1f}"
                    for stress in (assessed.bending, assessed.torsion, assessed.equivalent, assessed.strength)
                ),
                q_cell(assessed.q),
            ]
            for point, assessed in assessment_rows(result)
        ]
        keys = ("point", "place", "bending", "torsion", *stress_heads(result), "q")
        yield table([words(key) for key in keys], "llrrrrr", rows, "long")
    yield Heading(words("margins"))
    yield Items(list(_margins(result, words)))


def _margins(result: Record, words: Words) -> Iterator[str]:
    q = result.q
    assert q is not None
    if q.torque_limit is None:
        yield words("no_torque", limit=REQUIRED_Q)
    else:
        yield words("torque_limit", limit=REQUIRED_Q, torque=f"{math.floor(q.torque_limit):,}")
    if q.oil_bore is not None and q.oil_bore_by_formula is not None:
        yield words("oil_bore_both", fe=rounded_down(q.oil_bore), formula=rounded_down(q.oil_bore_by_formula))
    if q.best_oil_bore_angle is not None and q.oil_bore_at_best_angle is not None:
        yield words("best_angle", angle=q.best_oil_bore_angle, q=rounded_down(q.oil_bore_at_best_angle))


def checks_chapter(result: Record, words: Words) -> Iterator[Block]:
    groups: dict[str, list[Check]] = {"other_checks": [], "shrink_fit": [], "scantlings": []}
    for check in (check for check in result.checks if check.name.key != "q"):
        fit, guidance = check.clause.startswith("1.9"), check.clause.startswith("D2.3")
        groups["shrink_fit" if fit else "scantlings" if guidance else "other_checks"].append(check)
    for name, checks in groups.items():
        if not checks:
            continue
        yield Heading(words(name))
        yield _check_table(checks, words)
        if name == "shrink_fit":
            yield step_table(steps.fit_steps(result), words)
        elif name == "scantlings":
            yield Paragraph(words("scantlings_note"), "lead")
            yield step_table(steps.scantling_steps(result), words)
            if result.shrink_fit:
                yield Paragraph(words("built_up_note"), "lead")
                yield step_table(steps.built_up_steps(result), words)


def _check_table(checks: list[Check], words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            Styled(check.clause, "unbroken"),
            words.note(check.name),
            figure(check.value),
            f"{'≥' if check.relation == '>=' else '≤'} {figure(check.limit)}",
            check.unit,
            verdict_cell(check.verdict, words),
        ]
        for check in checks
    ]
    head = [*(words(key) for key in ("clause", "check", "value", "limit")), "", words("verdict")]
    return table(head, "llrrll", rows, "long")
