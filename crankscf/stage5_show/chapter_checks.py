"""The checks other than Q: barred ranges, the shrink fit and the Guidance's scantlings, each limit worked out."""

from __future__ import annotations

from collections.abc import Iterable

from crankscf.results.records import Record
from crankscf.stage5_show.blocks import Blocks, Heading, Paragraph, Table, left, right, table
from crankscf.stage5_show.cells import verdict_cell
from crankscf.stage5_show.steps import built_up_steps, fit_steps, scantling_steps, step_table
from crankscf.stage5_show.verdict import other_checks
from crankscf.stage5_show.words import Words
from crankscf.strength.checks import Check


def chapter(result: Record, words: Words) -> Blocks:
    checks = other_checks(result)
    of_fit = [check for check in checks if result.shrink_fit and check.clause.startswith("1.9")]
    of_guidance = [check for check in checks if result.scantlings and check.clause.startswith("D2.3")]
    if rest := [check for check in checks if check not in of_fit + of_guidance]:
        yield Heading(words("other_checks"))
        yield check_table(rest, words)
    if of_fit:
        yield Heading(words("shrink_fit"))
        yield check_table(of_fit, words)
        yield step_table(fit_steps(result), words)
    if of_guidance:
        yield Heading(words("scantlings"))
        yield check_table(of_guidance, words)
        yield Paragraph(words("scantlings_note"), "lead")
        yield step_table(scantling_steps(result), words)
        if result.shrink_fit:
            yield Paragraph(words("built_up_note"), "lead")
            yield step_table(built_up_steps(result), words)


def check_table(checks: Iterable[Check], words: Words) -> Table:
    rows = [
        [
            left(words("clause"), check.clause, "unbroken"),
            left(words("check"), words.note(check.name)),
            right(words("value"), words.figure(check.value)),
            right(words("limit"), f"{'≥' if check.relation == '>=' else '≤'} {words.figure(check.limit)}"),
            left("", check.unit),
            verdict_cell(check.verdict, words),
        ]
        for check in checks
    ]
    return table(rows, "long")
