"""The report's first screen and the terminal's last lines: the verdict, its reasons, and Q at each place."""

from __future__ import annotations

import math
from collections.abc import Iterator

from crankscf.results.records import Acceptability, Record
from crankscf.stage5_show.blocks import Blocks, Heading, Items, Paragraph, left, table
from crankscf.stage5_show.cells import strength_cells, stress_cells, verdict_cell, web_cell, zone_cell
from crankscf.stage5_show.verdict import clauses, is_estimate, limits, other_warnings, rounded_down
from crankscf.stage5_show.webs import governing, web_of
from crankscf.stage5_show.words import Words, figure
from crankscf.strength.fatigue import REQUIRED_Q

_CLAUSES_BRIEF = {"failed": "not met", "review": "for the society to review", "passed": "met"}


def reasons(result: Record, words: Words) -> Iterator[str]:
    """The sentences beside the report's verdict."""
    if q := result.q:
        where = words.where(q.place, web_of(result, q.web), "" if result.vibration else q.point)
        yield words("governing", q=rounded_down(q.min), sign="≥" if q.passed else "<", limit=REQUIRED_Q, where=where)
    if line := result.vibration:
        firing = words.term("line_misfiring" if line.misfiring else "line_normal")
        yield words("line_verdict", throw=line.throw, speed=figure(line.speed, 4), firing=firing)
    for verdict, numbers in clauses(result):
        yield words(f"clauses_{verdict}", clauses=numbers)


def reasons_brief(result: Record, words: Words) -> Iterator[str]:
    """The same, short enough to share the verdict's line."""
    if q := result.q:
        where = words.term(q.place) + (f" of web {q.web}" if web_of(result, q.web) else "")
        if line := result.vibration:
            where += f", throw {line.throw} at {words.figure(line.speed)} rpm" + ", misfiring" * line.misfiring
        elif q.point:
            where += f", operating point {q.point}"
        yield f"Q = {rounded_down(q.min)} {'≥' if q.passed else '<'} {REQUIRED_Q} at the {where}"
    for verdict, numbers in clauses(result):
        yield f"{_CLAUSES_BRIEF[verdict]}: {numbers}"


def first_screen(result: Record, words: Words) -> Blocks:
    """What stands under the report's verdict: its limits, Q at each place, and the warnings."""
    for heading, notes in limits(result):
        yield Heading(words.term(heading))
        yield Items([words.note(note) for note in notes], "limits")
    if q := result.q:
        verdicts = {check.name.values["place"]: check.verdict for check in result.checks if check.name.key == "q"}
        rows = [
            [
                left(words("place"), words.where(assessed.place, web_of(result, assessed.web))),
                left(words("point"), point.name),
                zone_cell(assessed.zone, words),
                *strength_cells(result, assessed, words),
                verdict_cell(verdicts[assessed.place], words),
            ]
            for point, assessed in governing(result)
        ]
        yield table(rows, "summary")
        yield from (Paragraph(sentence, "aside") for sentence in _range_of_q(result, q, words))
    if warnings := other_warnings(result):
        yield Heading(words("warnings"))
        yield Items([words.note(note) for note in warnings], "warnings")
    elif not result.warnings:
        yield Paragraph(words("no_warnings"))


def brief(result: Record, q: Acceptability, words: Words) -> Blocks:
    """Q at each place, and its margins."""
    yield table(
        [
            left(words("place"), words.term(assessed.place)),
            left(words("point"), point.name),
            web_cell(result, assessed.web, words),
            zone_cell(assessed.zone, words),
            *stress_cells(assessed, words),
            *strength_cells(result, assessed, words),
        ]
        for point, assessed in governing(result)
    )
    by_formula = [] if q.by_formula is None else [f"By the rule's formulas, Q is {rounded_down(q.by_formula)}."]
    yield Items([*_range_of_q(result, q, words), *by_formula, *margins(q, words)])


def margins(q: Acceptability, words: Words) -> Iterator[str]:
    """How much torque would pass, and what Q at the oil bore would be by formula or at another angle."""
    if q.torque_limit is None:
        yield words("no_torque", limit=REQUIRED_Q)
    else:
        yield words("torque_limit", limit=REQUIRED_Q, torque=f"{math.floor(q.torque_limit):,}")
    if q.oil_bore is not None and q.oil_bore_by_formula is not None:
        yield words("oil_bore_both", fe=rounded_down(q.oil_bore), formula=rounded_down(q.oil_bore_by_formula))
    if q.best_oil_bore_angle is not None and q.oil_bore_at_best_angle is not None:
        yield words("best_angle", angle=q.best_oil_bore_angle, q=rounded_down(q.oil_bore_at_best_angle))


def _range_of_q(result: Record, q: Acceptability, words: Words) -> Iterator[str]:
    if q.range:
        low, high = map(rounded_down, q.range)
        yield words("q_range_estimate" if is_estimate(result) else "q_range", low=low, high=high)
        if any(treated.source == "fe" for treated in result.treatment or ()):
            yield words("q_range_treated")
