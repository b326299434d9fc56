"""The verdict and what it covers, as notes. The terminal, the report and a study's rows all put these into words."""

from __future__ import annotations

from collections.abc import Iterator

from crankscf.notes import Phrase
from crankscf.results.records import Record
from crankscf.strength.fatigue import REQUIRED_Q


def rounded_down(q: float) -> str:
    """Q to three decimals, so that one just short of its limit never shows as the limit."""
    return f"{q:.3f}" if q >= REQUIRED_Q else f"{min(q, REQUIRED_Q - 0.001):.3f}"


def kind(result: Record) -> str:
    """What ends the key of the verdict's text, ``report_verdict_…``. That of an estimate also says how it came out."""
    if is_estimate(result) and (result.q or not result.passed):
        return "estimate_passed" if result.passed else "estimate_failed"
    return result.verdict


def is_estimate(result: Record) -> bool:
    return any(factor.source == "estimate" for factor in result.factors.values())


def style(result: Record) -> str:
    """The colour of the verdict: that of a check's verdict, or none."""
    return result.verdict if result.verdict in ("factors_only", "failed", "passed") else "review"


def clauses(result: Record, verdict: str) -> str:
    """Those of the checks other than Q that have this verdict."""
    return ", ".join(dict.fromkeys(c.clause for c in result.checks if c.verdict == verdict and c.name.key != "q"))


def limits(result: Record) -> list[tuple[str, list[Phrase]]]:
    """What stands beside the verdict, as lists under the keys of their headings."""
    scope = result.scope
    if scope is None:
        return [] if result.q else [("scope_not_checked", [Phrase("no_q")])]
    lists = {
        "scope_not_checked": list(scope.not_checked),
        "scope_for_review": list(scope.for_review),
        "scope_own_figures": list(_own_figures(result)),
    }
    return [(heading, notes) for heading, notes in lists.items() if notes]


def other_warnings(result: Record) -> list[Phrase]:
    """Those that do not stand beside the verdict already."""
    shown = [note for _, notes in limits(result) for note in notes]
    return [note for note in result.warnings if note not in shown]


def _own_figures(result: Record) -> Iterator[Phrase]:
    assert result.scope is not None
    for own in result.scope.own_figures:
        given = f"{own.key} = {', '.join(f'{value:g}' for value in own.values)}"
        if own.q_without is None:
            yield Phrase("own_figure_alone", {"given": given})
        else:
            yield Phrase("own_figure", {"given": given, "q": rounded_down(own.q_without)})
    if len(result.scope.own_figures) > 1 and result.scope.q_without_own_figures is not None:
        yield Phrase("own_figures_together", {"q": rounded_down(result.scope.q_without_own_figures)})
