"""The answer of a search for the lightest throw."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from crankscf.studies.trials import SearchResult


@dataclass(frozen=True)
class Limit:
    """Something that keeps the throw from being lighter."""

    kind: Literal["q", "check", "lowest", "highest", "edge"]
    name: str
    """Q's column, the check's key or the case's key."""
    text: str


@dataclass(frozen=True, kw_only=True)
class Optimum(SearchResult):
    """What ``optimise`` returns."""

    limits: dict[str, tuple[float, float]]
    values: dict[str, float] | None
    mass: float | None
    binding: tuple[Limit, ...]


def clears(figures: Mapping[str, float], target: float) -> bool:
    """Whether a trial's Q reaches the target even at the low end of its error."""
    return figures.get("Q", 0.0) * (1 - figures.get("Q_error_percent", 0.0) / 100) >= target
