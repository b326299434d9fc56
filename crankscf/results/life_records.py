"""What a result holds of a finite life. It is beyond the rule and has no bearing on any verdict. Stresses in MPa."""

from __future__ import annotations

from dataclasses import dataclass

from crankscf.geometry.throw import Place
from crankscf.notes import Note, TableEcho
from crankscf.strength.life_curves import LifeMaterial


@dataclass(frozen=True)
class Level:
    """Cycles of about one size, in one occurrence of an event."""

    equivalent: float
    """The σ_e at which so many equal cycles would do the same damage."""
    count: float
    damage: float
    slow: bool


@dataclass(frozen=True, kw_only=True)
class EventDamage:
    """One event at one place. All but the yearly figures are those of one occurrence."""

    name: str
    place: Place | None
    """None for a notch that is given by its stress alone."""
    per_year: float
    cycles: float
    slow_cycles: float
    elastic_max: float
    elastic_min: float
    local_max: float | None
    """None where the stress does not change."""
    local_min: float | None
    damage: float
    slow_damage: float
    """The part of ``damage`` that the slow cycles do."""
    damage_per_year: float
    repeats: float | None
    """How often the event alone may occur. None if it does no damage."""
    spectrum: tuple[Level, ...]
    """From the highest σ_e down, without the cycles at which that is zero."""
    sha256: str | None = None
    """Of its table."""


@dataclass(frozen=True, kw_only=True)
class Life:
    beyond_rule: bool = True
    damage_per_year: float
    """The sum over the events, at the place where that is highest."""
    years: float | None
    """None for a life without end, since JSON has no infinity."""
    place: Place | None
    material: LifeMaterial
    events: tuple[EventDamage, ...]


@dataclass(frozen=True, kw_only=True)
class NotchLife:
    """The answer of ``crankscf life``; docs/life.md describes it as JSON."""

    format: int = 1
    name: str
    life: Life
    tables: tuple[TableEcho, ...]
    warnings: tuple[Note, ...]
