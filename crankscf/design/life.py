"""The events of a finite life, in MPa: those that the engine brings about, and those given by their stress."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from crankscf.case.life import StartSection
from crankscf.echo import TableEcho
from crankscf.errors import InputError
from crankscf.geometry.throw import Place
from crankscf.loadcases.excitation import mean_torque
from crankscf.loadcases.operating_point import PressureLoads
from crankscf.strength.cycles import Cycles, History
from crankscf.strength.life_curves import LifeMaterial
from crankscf.tables.stress_history import StressHistory
from crankscf.tables.torque_record import MeasuredTorque

_NEGLIGIBLE_MEAN = 1e-3
"""Of the largest amplitude."""


@dataclass(frozen=True, eq=False)
class Event:
    """What one notch goes through in one event."""

    name: str
    per_year: float
    history: History
    slow_range: float = math.inf
    """The least elastic range of a slow cycle."""
    table: StressHistory | None = None
    repeated: tuple[tuple[History, float], ...] = ()
    """Further stretches, each with how often it comes. Their cycles are slow only if all are."""


@dataclass(frozen=True)
class PassageSettings:
    rate: float
    runs: tuple[tuple[float, float], ...]
    """The speeds from and to: up, down, or one after the other."""
    misfiring: bool


@dataclass(frozen=True, eq=False)
class EngineEvent:
    name: str
    per_year: float
    slow: str | None
    start: StartSection | None
    passage: PassageSettings | None
    torque: MeasuredTorque | None
    points: tuple[str, ...]
    """The operating points that it may take; that of the lowest Q is. Empty for a passage alone."""


@dataclass(frozen=True, eq=False)
class LifeSettings:
    material: LifeMaterial
    names: tuple[str, ...]
    """Of all events, in their order."""
    engine_events: tuple[EngineEvent, ...]
    notch_events: tuple[tuple[Place | None, Event], ...]
    required_years: float | None
    tables: tuple[tuple[TableEcho, str], ...]
    """Each with its SHA-256."""
    running: EngineEvent | None
    """Steady running on the shaft line, where no event holds any. It serves a warning alone."""


def throw_torque(loads: PressureLoads) -> float:
    """The mean torque that one throw makes, in the strongest of the recorded cycles."""
    return max(mean_torque(loads.mechanism, cycle) for cycle in loads.curve.cycles)


def check_no_mean(name: str, cycles: Cycles) -> None:
    """For the cycles of an event, where k was not given."""
    if (np.abs(cycles.mean) > _NEGLIGIBLE_MEAN * cycles.amplitude.max(initial=0)).any():
        raise InputError.about(
            "life.mean_stress_factor",
            f'is missing, and the event "{name}" has cycles with a mean stress; '
            "give k of σ_e = σ_a + k·σ_m, or 0 to ignore the mean",
        )
