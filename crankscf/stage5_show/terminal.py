"""A result as tables for the terminal. Every cell is a Text, so that nothing a user wrote is taken for markup."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator

from rich import box
from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from crankscf.notes import Phrase
from crankscf.results.records import Factor, Record
from crankscf.scf.summary import AVERAGING_LIMIT, PRINCIPAL_LIMIT
from crankscf.stage5_show import drawn, verdict, vibration_notes
from crankscf.stage5_show.tables_read import table_lines
from crankscf.stage5_show.verdict import rounded_down
from crankscf.stage5_show.webs import factor_rows, load_rows, web_of
from crankscf.strength.checks import Check
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.texts import say, term

_STYLES = {"passed": "green", "failed": "bold red", "superseded": "dim", "review": "yellow", "factors_only": ""}


def render(result: Record) -> Group:
    parts: list[RenderableType] = [Text(printable(result.name), "bold")] if result.name else []
    parts += [Text(printable(line), "dim") for line in table_lines(result.tables)]
    parts += [*_measured(result), _factors(result), *_accuracy(result), *_journal_outlets(result)]
    parts += [*_properties(result), *_vibration(result)]
    if result.q:
        parts += [_loads(result), _stresses(result), *_margins(result), *_treatment(result), *_stress_cycle(result)]
    if result.life:
        from crankscf.stage5_show.life import case_parts

        parts += case_parts(result.life)
    if others := [check for check in result.checks if check.name.key != "q"]:
        parts.append(checks_table(others))
    parts += [Text(), _verdict(result), *_limits(result)]
    return Group(*parts)


def plain_text(result: Record) -> str:
    """The tables and the warnings, without colour."""
    buffer = io.StringIO()
    Console(file=buffer, width=100, color_system=None, force_jupyter=False).print(render(result))
    lines = [line.rstrip() for line in buffer.getvalue().splitlines()]
    return "\n".join(lines + [f"warning: {printable(say(note))}" for note in verdict.other_warnings(result)])


def printable(text: str) -> str:
    """Without the control characters that would steer a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)


def _table(columns: dict[str, list[str | Text]], left: tuple[str, ...]) -> Group:
    """Columns that are empty throughout are left out."""
    filled = {name: cells for name, cells in columns.items() if any(cells)}
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in filled:
        table.add_column(Text(name), justify="left" if name in left else "right", overflow="fold")
    for row in zip(*filled.values(), strict=True):
        table.add_row(*(cell if isinstance(cell, Text) else Text(printable(cell)) for cell in row))
    return Group(Text(), table)


def _measured(result: Record) -> Iterator[RenderableType]:
    if (cad := result.cad) is None:
        return
    if len(cad.throws) > 1:
        columns: dict[str, list[str | Text]] = {
            "Throw": [str(row.number) for row in cad.throws],
            "Position\nmm": [f"{row.position:g}" for row in cad.throws],
        }
        for name in drawn.factor_names(cad):
            columns[name] = [f"{row.factors[name]:.3f}" if name in row.factors else "" for row in cad.throws]
        columns["Unit stress\nMPa"] = [f"{row.unit_stress:.4g}" for row in cad.throws]
        columns["Q"] = ["" if row.q is None else rounded_down(row.q) for row in cad.throws]
        columns[""] = [say(Phrase("same_as_throw", {"number": row.like})) if row.like else "" for row in cad.throws]
        yield _table(columns, ("",))
    if note := drawn.which_throw(cad):
        yield Text(f"\n{say(note)}", "bold")
    sections: dict[str, list[str]] = {}
    for key, first, second in drawn.dimension_rows(cad):
        section, _, name = key.partition(".")
        sections.setdefault(section, []).append(f"{name} {first}" + f" ({second} at web 2)" * bool(second))
    yield _table(
        {"Model": list(sections), "mm, degrees": [", ".join(own) for own in sections.values()]},
        ("Model", "mm, degrees"),
    )


def _journal_outlets(result: Record) -> Iterator[RenderableType]:
    if not (rows := drawn.journal_outlet_rows(result)):
        return
    yield Text(f"\n{term('journal_outlets_title')}", "bold")
    heads = ("Point (x, y, z)", "Diameter", "gamma_B", "gamma_T", "Stress from torque\nMPa")
    yield _table({head: list(cells) for head, cells in zip(heads, zip(*rows, strict=True), strict=True)}, heads[:1])


def _factors(result: Record) -> Group:
    rows = factor_rows(result)
    factors = [factor for _, _, factor in rows]
    return _table(
        {
            "Factor": [name for name, _, _ in rows],
            "Web": [webs for _, webs, _ in rows],
            "Value": [Text(f"{factor.value:.3f}", "bold") for factor in factors],
            "Error": ["" if factor.error_percent is None else f"{factor.error_percent:.2f} %" for factor in factors],
            "Q takes": [
                "" if factor.unsafe_end is None or not result.q else f"{factor.used:.3f}" for factor in factors
            ],
            "Source": [term(f"report_source_{factor.source}") for factor in factors],
            "Formula": [_beside(factor) for factor in factors],
            "Guidance": ["" if factor.guidance is None else f"{factor.guidance:.3f}" for factor in factors],
            "Peak around": [f"{round(factor.peak.around)}°" if factor.peak else "" for factor in factors],
            "across": [f"{round(factor.peak.across)}°" if factor.peak else "" for factor in factors],
        },
        ("Factor", "Source", "Formula"),
    )


def _beside(factor: Factor) -> str:
    if factor.source == "formula":
        return ""
    return "; ".join(map(say, factor.out_of_range)) if factor.formula is None else f"{factor.formula:.3f}"


def _accuracy(result: Record) -> Iterator[Text]:
    if summary := result.accuracy.fe:
        principal = max(factor.peak.principal_percent for factor in summary.factors)
        averaging = max(factor.peak.averaging_percent for factor in summary.factors)
        yield Text(
            f"\nAccuracy criteria met: principal stress {principal:.1f} % (limit {PRINCIPAL_LIMIT:g}), "
            f"averaging {averaging:.1f} % (limit {AVERAGING_LIMIT:g})."
        )
        for model in summary.models:
            name, part = term(f"report_model_{model.name}").lower(), term(f"report_part_{model.part}")
            yield Text(f"Model of the {name}: {part}; {model.unknowns:,} unknowns.", "dim")


def _properties(result: Record) -> Iterator[Text]:
    if own := result.properties:
        yield Text(
            f"\nThrow: {_figure(own.mass)} kg, {_figure(own.inertia)} kg·m². Torsional stiffness "
            f"{_figure(own.stiffness_free / 1e6)} MN·m/rad free, {_figure(own.stiffness_in_line / 1e6)} in line."
        )
        webs = [
            f"{_figure(web.mass)} kg, centre of gravity at y = {web.centre_of_gravity[1]:.1f} mm" for web in own.webs
        ]
        yield Text(f"Each web: {webs[0]}." if webs[0] == webs[1] else f"Web 1: {webs[0]}. Web 2: {webs[1]}.")


def _vibration(result: Record) -> Iterator[RenderableType]:
    if (line := result.vibration) is None:
        return
    yield Text("\nTorsional vibration from {:g} to {:g} rpm".format(*line.speed_range), "bold")
    yield Text(f"Lowest natural frequencies: {', '.join(f'{value:.5g}' for value in line.frequencies[:4])} Hz.")
    notes = [*vibration_notes.own_properties(line), *map(vibration_notes.governing, line.firings)]
    yield from (Text(say(note)) for note in (*notes, Phrase("line_with_bending")))
    yield _table(
        {
            "Throw": [str(throw.number) for throw in line.throws],
            "Firing": [term("line_misfiring" if throw.misfiring else "line_normal") for throw in line.throws],
            "Speed\nrpm": [_figure(throw.speed) for throw in line.throws],
            "Torque\nN·m": [_figure(throw.torque) for throw in line.throws],
            "Place": [term(throw.place) for throw in line.throws],
            "Q": [_q_cell(throw.q) for throw in line.throws],
        },
        ("Firing", "Place"),
    )


def _q_cell(q: float) -> Text:
    return Text(rounded_down(q), _STYLES["passed" if q >= REQUIRED_Q else "failed"])


def _loads(result: Record) -> Group:
    found = load_rows(result)
    rows = [(point.name, loads) for point, _, loads in found]
    return _table(
        {
            "Point": [name for name, _ in rows],
            "Web": [webs for _, webs, _ in found],
            "Web moment\nN·m": [_figure(loads.web_moment) for _, loads in rows],
            "Web force\nN": [_figure(loads.web_force) for _, loads in rows],
            "Oil bore moment\nN·m": [_figure(loads.oil_bore_moment) for _, loads in rows],
            "Torque\nN·m": [_figure(loads.torque) for _, loads in rows],
        },
        ("Point",),
    )


def _stresses(result: Record) -> Group:
    """The worst web and operating point at each place."""
    every = [(point.name, assessed) for point in result.operating_points for assessed in point.assessments]
    places = dict.fromkeys(assessed.place for _, assessed in every)
    rows = [min((row for row in every if row[1].place == place), key=lambda row: row[1].q) for place in places]
    found = [assessed for _, assessed in rows]
    return _table(
        {
            "Place": [term(assessed.place) for assessed in found],
            "Point": [name for name, _ in rows],
            "Web": [str(web_of(result, assessed.web) or "") for assessed in found],
            "Zone": [term(f"zone_{assessed.zone}") if assessed.zone else "" for assessed in found],
            "Bending\nMPa": [f"{assessed.bending:.1f}" for assessed in found],
            "Torsion\nMPa": [f"{assessed.torsion:.1f}" for assessed in found],
            "Equivalent\nMPa": [f"{assessed.equivalent:.1f}" for assessed in found],
            "Strength\nMPa": [f"{assessed.strength:.1f}" for assessed in found],
            "Q": [_q_cell(assessed.q) for assessed in found],
        },
        ("Place", "Point", "Zone"),
    )


def _margins(result: Record) -> Iterator[Text]:
    q = result.q
    assert q is not None
    yield Text()
    if q.range:
        low, high = map(rounded_down, q.range)
        yield Text(f"Within the factors' errors, Q lies between {low} and {high}.")
    if q.oil_bore is not None and q.oil_bore_by_formula is not None:
        both = f"{rounded_down(q.oil_bore)} by finite elements, {rounded_down(q.oil_bore_by_formula)} by formula"
        yield Text(f"Q at the oil bore: {both}.")
    if q.by_formula is not None:
        yield Text(f"By the rule's formulas, Q is {rounded_down(q.by_formula)}.")
    if q.torque_limit is None:
        yield Text(f"Bending alone takes Q below {REQUIRED_Q}, so no torque amplitude passes.")
    else:
        yield Text(f"Largest torque amplitude for Q ≥ {REQUIRED_Q}: {math.floor(q.torque_limit):,} N·m.")
    if q.best_oil_bore_angle is not None and q.oil_bore_at_best_angle is not None:
        best = rounded_down(q.oil_bore_at_best_angle)
        yield Text(f"Best oil bore angle: {q.best_oil_bore_angle:g}°, with Q = {best} at the oil bore.")


def _treatment(result: Record) -> Iterator[RenderableType]:
    rows = [
        (treated, spot)
        for treated in result.treatment or ()
        for spot in treated.spots
        if spot.zone != "layer" or treated.weakest == "layer"
    ]
    if not rows:
        return
    yield Text(f"\n{term('treatment_title')}", "bold")
    yield _table(
        {
            "Place": [term(treated.place) if spot.zone == "surface" else "" for treated, spot in rows],
            "Zone": [term(f"zone_{spot.zone}") for _, spot in rows],
            "Depth\nmm": [f"{spot.depth:.2f}" for _, spot in rows],
            "Equivalent\nMPa": [f"{spot.equivalent:.1f}" for _, spot in rows],
            "Strength\nMPa": [f"{spot.strength:.1f}" for _, spot in rows],
            "Q": [rounded_down(spot.q) for _, spot in rows],
            "": [
                "weakest" if spot.zone == treated.weakest and len(treated.spots) > 1 else "" for treated, spot in rows
            ],
            "By 1.7\nalone": [
                rounded_down(treated.untreated_q) if spot.zone == "surface" else "" for treated, spot in rows
            ],
        },
        ("Place", "Zone"),
    )
    for treated in result.treatment or ():
        if treated.least_depth == 0:
            yield Text(say(Phrase("any_depth", {"place": treated.place})))
        elif treated.least_depth is not None:
            yield Text(
                say(
                    Phrase("least_depth", {"place": treated.place, "depth": math.ceil(100 * treated.least_depth) / 100})
                )
            )
        elif treated.searched_depth is not None:
            yield Text(say(Phrase("no_least_depth", {"place": treated.place, "depth": treated.searched_depth})))


def _stress_cycle(result: Record) -> Iterator[RenderableType]:
    if (cycle := result.stress_cycle) is None:
        return
    yield Text(f"\n{term('cycle_title')}" + (f": {printable(cycle.point)}" if cycle.point else ""), "bold")
    columns: dict[str, list[str | Text]] = {
        "Place": [f"{term(place.place)} {place.number}" for place in cycle.places],
        "Rule's Q": [rounded_down(place.rule_q) for place in cycle.places],
    }
    for found in (found for place in cycle.places for found in place.maps):
        figure = f"{found.min:.2f} at {round(found.around):4}°" if found.min < cycle.cap else f"≥ {cycle.cap:g}"
        columns.setdefault(term(f"criterion_{found.criterion}"), []).append(figure)
    yield _table(columns, ("Place",))
    yield Text(term(f"cycle_torque_{cycle.torque}"))


def checks_table(checks: list[Check]) -> Group:
    return _table(
        {
            "Clause": [check.clause for check in checks],
            "Check": [say(check.name) + (f", {check.unit}" if check.unit else "") for check in checks],
            "Value": [_figure(check.value) for check in checks],
            "Limit": [f"{'≥' if check.relation == '>=' else '≤'}\xa0{_figure(check.limit)}" for check in checks],
            "Verdict": [Text(check.verdict, _STYLES[check.verdict]) for check in checks],
        },
        ("Clause", "Check", "Verdict"),
    )


def _verdict(result: Record) -> Text:
    said = []
    if q := result.q:
        where = term(q.place) + (f" of web {q.web}" if web_of(result, q.web) else "")
        if line := result.vibration:
            where += f", throw {line.throw} at {_figure(line.speed)} rpm" + ", misfiring" * line.misfiring
        elif q.point:
            where += f", operating point {printable(q.point)}"
        said.append(f"Q = {rounded_down(q.min)} {'≥' if q.passed else '<'} {REQUIRED_Q} at the {where}")
    wording = {"failed": "not met", "review": "for the society to review"} | ({} if q else {"passed": "met"})
    said += [f"{words}: {clauses}" for state, words in wording.items() if (clauses := verdict.clauses(result, state))]
    word = term(f"report_verdict_{verdict.kind(result)}")
    return Text.assemble((word, f"bold {_STYLES[verdict.style(result)]}"), f"  {'; '.join(said)}" if said else "")


def _limits(result: Record) -> Iterator[RenderableType]:
    for heading, notes in verdict.limits(result):
        yield Text(f"{term(heading)}:", "bold")
        lines = Table.grid(padding=(0, 1))
        lines.add_column()
        lines.add_column(overflow="fold")
        for note in notes:
            lines.add_row(Text("-"), Text(printable(say(note))))
        yield lines


def _figure(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
