"""The verdict and what it covers, as notes. The terminal, the report and a study's rows all put these into words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from crankscf.notes import Note
from crankscf.results.records import Record
from crankscf.strength.fatigue import REQUIRED_Q

Kind = Literal[
    "factors_only",
    "failed",
    "estimate_only",
    "estimate_failed",
    "estimate_passed",
    "in_part",
    "for_review",
    "own_figures",
    "passed",
]
"""Each has the text ``report_verdict_…``."""


def rounded_down(q: float) -> str:
    """Q to three decimals, so that one just short of its limit never shows as the limit."""
    return f"{q:.3f}" if q >= REQUIRED_Q else f"{min(q, REQUIRED_Q - 0.001):.3f}"


def kind(result: Record) -> Kind:
    """A bare "passed" is for a whole check, with nothing to review, that holds on the rule's defaults too."""
    scope = result.scope
    if is_estimate(result):
        return (
            "estimate_only"
            if not result.q and result.passed
            else "estimate_passed"
            if result.passed
            else "estimate_failed"
        )
    if not result.checks:
        return "factors_only"
    if not result.passed:
        return "failed"
    if not result.q or (scope and not scope.complete):
        return "in_part"
    if (scope and scope.for_review) or clauses(result, "review"):
        return "for_review"
    if scope and scope.own_figures and (scope.q_without_own_figures or 0.0) < REQUIRED_Q:
        return "own_figures"
    return "passed"


def is_estimate(result: Record) -> bool:
    return any(factor.source == "estimate" for factor in result.factors.values())


def style(result: Record) -> str:
    """The colour of the verdict: that of a check's verdict, or none."""
    found = kind(result) if result.passed else "failed"
    return found if found in ("factors_only", "failed", "passed") else "review"


def clauses(result: Record, verdict: str) -> str:
    """Those of the checks other than Q that have this verdict."""
    return ", ".join(dict.fromkeys(c.clause for c in result.checks if c.verdict == verdict and c.name.key != "q"))


def limits(result: Record) -> list[tuple[str, list[Note]]]:
    """What stands beside the verdict, as lists under the keys of their headings."""
    scope = result.scope
    if scope is None:
        return [] if result.q else [("scope_not_checked", [Note("no_q")])]
    lists = {
        "scope_not_checked": list(scope.not_checked),
        "scope_for_review": list(scope.for_review),
        "scope_own_figures": list(_own_figures(result)),
    }
    return [(heading, notes) for heading, notes in lists.items() if notes]


def other_warnings(result: Record) -> list[Note]:
    """Those that do not stand beside the verdict already."""
    shown = [note for _, notes in limits(result) for note in notes]
    return [note for note in result.warnings if note not in shown]


def _own_figures(result: Record) -> Iterator[Note]:
    assert result.scope is not None
    for own in result.scope.own_figures:
        given = f"{own.key} = {', '.join(f'{value:g}' for value in own.values)}"
        if own.q_without is None:
            yield Note("own_figure_alone", {"given": given})
        else:
            yield Note("own_figure", {"given": given, "q": rounded_down(own.q_without)})
    if len(result.scope.own_figures) > 1 and result.scope.q_without_own_figures is not None:
        yield Note("own_figures_together", {"q": rounded_down(result.scope.q_without_own_figures)})
