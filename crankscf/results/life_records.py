"""What a result holds of a finite life. It is beyond the rule and has no bearing on any verdict. Stresses in MPa."""

from __future__ import annotations

from dataclasses import dataclass, field

from crankscf.echo import TableEcho
from crankscf.geometry.throw import Place
from crankscf.notes import Note
from crankscf.strength.life_curves import LifeMaterial

_OPTIONAL = {"optional": True}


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
    point: str | None = field(default=None, metadata=_OPTIONAL)
    """The operating point whose rods' forces it takes."""


@dataclass(frozen=True, kw_only=True)
class LifePlace:
    """The weakest node of a place, under all events together."""

    place: Place
    number: int
    """Of the web or the outlet."""
    throw: int | None
    """Of the shaft line, where an event takes its torque from that."""
    around: float
    across: float
    damage_per_year: float
    years: float | None


@dataclass(frozen=True, kw_only=True)
class Passage:
    """One run from one speed to another, with the torque in N·m of the journal that it shakes most."""

    event: str
    speeds: tuple[float, float]
    """From and to."""
    rate: float
    """rpm a second."""
    seconds: float
    misfiring: bool
    throw: int
    peak: float
    """The largest amplitude of a working cycle."""
    steady_peak: float
    """The largest in any journal, if the engine stayed at that speed."""
    amplitudes: tuple[tuple[float, float], ...]
    """For plots, as are the next two: pairs of speed and amplitude."""
    steady: tuple[tuple[float, float], ...]
    torques: tuple[tuple[float, float], ...]
    """Pairs of time and torque."""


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
    places: tuple[LifePlace, ...] = field(default=(), metadata=_OPTIONAL)
    """Where events come from the engine."""
    passages: tuple[Passage, ...] = field(default=(), metadata=_OPTIONAL)
    required_years: float | None = field(default=None, metadata=_OPTIONAL)
    slowest_rate: float | None = field(default=None, metadata=_OPTIONAL)
    """rpm a second, of every passage, that gives ``required_years``. 0 if any rate does, and None if none does."""
    model_throw: int | None = field(default=None, metadata=_OPTIONAL)
    """Of a STEP model whose throws differ: that with the shortest life."""


@dataclass(frozen=True, kw_only=True)
class NotchLife:
    """The answer of ``crankscf life``; docs/life.md describes it as JSON."""

    format: int = 1
    name: str
    life: Life
    tables: tuple[TableEcho, ...]
    warnings: tuple[Note, ...]
