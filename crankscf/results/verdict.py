"""The verdict, which follows from the checks and the notes' severities alone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from crankscf.notes import Note
from crankscf.strength.checks import Check

Verdict = Literal["failed", "estimate_only", "factors_only", "in_part", "for_review", "on_users_figures", "passed"]

NO_Q = Note.not_checked("no_q")
ESTIMATE_ONLY = Note.review("estimate_only")
"""Marks a result whose factors are estimated. No review can make that one by the rule, so it has its own verdict."""


def verdict_of(checks: Sequence[Check], warnings: Sequence[Note]) -> Verdict:
    """The first that applies."""
    states = {check.verdict for check in checks} | {note.severity for note in warnings}
    applies: dict[Verdict, bool] = {
        "failed": "failed" in states,
        "estimate_only": ESTIMATE_ONLY in warnings,
        "factors_only": not checks,
        "in_part": "not_checked" in states,
        "for_review": "review" in states,
        "on_users_figures": any(check.on_users_figures for check in checks),
    }
    return next((verdict for verdict, holds in applies.items() if holds), "passed")
