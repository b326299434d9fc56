"""What earlier releases saved, brought to today's shape. Up to 0.2.0 there were no severities and no verdict."""

from __future__ import annotations

from typing import Any

from crankscf.notes import Note
from crankscf.results.json_io import from_data
from crankscf.results.verdict import NO_Q, verdict_of
from crankscf.strength.checks import Check
from crankscf.strength.fatigue import REQUIRED_Q

_SOLVE_NOTES = {
    **dict.fromkeys(("feather_edge", "deep_bore_stress", "peak_at_edge", "stress_beside", "corner_beside"), "review"),
    "outlet_failed": "not_checked",
}
"""Those of a solve that limited a verdict in these releases. Their other notes were remarks."""


def migrate_solve(summary: dict[str, Any] | None) -> None:
    """Change the data of an ``FeSummary`` in place."""
    for note in summary["notes"] if summary else ():
        note.setdefault("severity", _SOLVE_NOTES.get(note["key"], "remark"))


def migrate_result(data: dict[str, Any]) -> None:
    """Change the data of a result in place. Its ``scope``, where it has one, shows what limited its verdict."""
    if "verdict" in data:
        return
    migrate_solve(data["accuracy"]["fe"])
    scope = data.get("scope") or {"complete": True, "not_checked": [], "for_review": [], "own_figures": []}
    severities = _SOLVE_NOTES | {note["key"]: "review" for note in scope["for_review"]}
    severities |= {note["key"]: "not_checked" for note in scope["not_checked"] if not scope["complete"]}
    notes = [*data["warnings"], *scope["not_checked"], *scope["for_review"]]
    for note in notes:
        note["severity"] = severities.get(note["key"], "remark")
    if scope["own_figures"] and scope.get("q_without_own_figures", 0) < REQUIRED_Q:
        on_q = (check for check in data["checks"] if check["name"]["key"] == "q")
        min(on_q, key=lambda check: check["value"])["on_users_figures"] = True
    without_q = [] if "q" in data else [NO_Q]
    data["verdict"] = verdict_of(from_data(list[Check], data["checks"]), from_data(list[Note], notes) + without_q)
