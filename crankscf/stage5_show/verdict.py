"""The result's verdict and what it covers, as the terminal, the report and a study's rows all show it."""

from __future__ import annotations

from collections.abc import Iterator

from crankscf.notes import Note, Phrase
from crankscf.results.records import Record, Scope
from crankscf.strength.checks import Check
from crankscf.strength.fatigue import REQUIRED_Q


def rounded_down(q: float) -> str:
    """Q to three decimals, so that one just short of its limit never shows as the limit."""
    return f"{q:.3f}" if q >= REQUIRED_Q else f"{min(q, REQUIRED_Q - 0.001):.3f}"


def kind(result: Record) -> str:
    """What ends the key of the verdict's text, ``report_verdict_…``. That of an estimate also says how it came out."""
    if result.verdict == "failed" and is_estimate(result):
        return "estimate_failed"
    return "estimate_passed" if result.verdict == "estimate_only" and result.q else result.verdict


def is_estimate(result: Record) -> bool:
    return any(factor.source == "estimate" for factor in result.factors.values())


def colour(result: Record) -> str:
    """The style in which the verdict is shown. Every pass with a reservation looks like a check for review."""
    return result.verdict if result.verdict in ("factors_only", "failed", "passed") else "review"


def other_checks(result: Record) -> list[Check]:
    """All but those of Q."""
    return [check for check in result.checks if check.name.key != "q"]


def clauses(result: Record) -> Iterator[tuple[str, str]]:
    """Each verdict of the other checks with its clauses. Those that passed are named only where there is no Q."""
    for verdict in ("failed", "review") if result.q else ("failed", "review", "passed"):
        if numbers := dict.fromkeys(check.clause for check in other_checks(result) if check.verdict == verdict):
            yield verdict, ", ".join(numbers)


def limits(result: Record) -> list[tuple[str, list[Phrase]]]:
    """What stands beside the verdict, as lists under the keys of their headings."""
    scope = result.scope
    if scope is None:
        return [] if result.q else [("scope_not_checked", [Phrase("no_q")])]
    lists: dict[str, list[Phrase]] = {
        "scope_not_checked": list(scope.not_checked),
        "scope_for_review": list(scope.for_review),
        "scope_own_figures": list(_users_figures(scope)),
    }
    return [(heading, notes) for heading, notes in lists.items() if notes]


def other_warnings(result: Record) -> list[Note]:
    """Those that do not stand beside the verdict already."""
    shown = [note for _, notes in limits(result) for note in notes]
    return [note for note in result.warnings if note not in shown]


def _users_figures(scope: Scope) -> Iterator[Phrase]:
    for figure in scope.own_figures:
        given = f"{figure.key} = {', '.join(f'{value:g}' for value in figure.values)}"
        if figure.q_without is None:
            yield Phrase("own_figure_alone", {"given": given})
        else:
            yield Phrase("own_figure", {"given": given, "q": rounded_down(figure.q_without)})
    if len(scope.own_figures) > 1 and scope.q_without_own_figures is not None:
        yield Phrase("own_figures_together", {"q": rounded_down(scope.q_without_own_figures)})
