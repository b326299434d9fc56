"""One condition of the rule, with its verdict."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

from crankscf.notes import Phrase

CheckVerdict = Literal["passed", "failed", "superseded", "review"]
"""superseded: not met, but an alternative that the rule offers is. review: the rule leaves it to the society."""


@dataclass(frozen=True)
class Check:
    name: Phrase
    clause: str
    value: float
    relation: Literal[">=", "<="]
    limit: float
    unit: str
    verdict: CheckVerdict
    on_users_figures: bool = field(default=False, metadata={"optional": True})
    """Whether it might fail with the rule's defaults in place of the user's own figures."""

    @property
    def failed(self) -> bool:
        return self.verdict == "failed"


def at_least(
    name: Phrase, clause: str, value: float, limit: float, unit: str, otherwise: CheckVerdict = "failed"
) -> Check:
    return Check(name, clause, value, ">=", limit, unit, "passed" if value >= limit - _slack(limit) else otherwise)


def at_most(
    name: Phrase, clause: str, value: float, limit: float, unit: str, otherwise: CheckVerdict = "failed"
) -> Check:
    return Check(name, clause, value, "<=", limit, unit, "passed" if value <= limit + _slack(limit) else otherwise)


def supersede(checks: list[Check]) -> list[Check]:
    """The same checks, once an alternative has made up for those that failed."""
    return [replace(check, verdict="superseded") if check.failed else check for check in checks]


def _slack(limit: float) -> float:
    """A dimension chosen to lie on its limit must not fail by rounding."""
    return 1e-12 * abs(limit)
