"""An operating point: its torque, and either a pressure curve or given amplitudes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from crankscf.notes import Note

if TYPE_CHECKING:  # These load NumPy, which reading a case of given amplitudes does without.
    from crankscf.loadcases.engine import Mechanism, PressureCurve
    from crankscf.loadcases.torque import TorqueRecord


@dataclass(frozen=True, eq=False)
class Torque:
    amplitude: float
    """M_TN."""
    largest: float
    """The largest absolute torque that the input shows, barred ranges included."""
    speed: float | None = None
    """Where a table or a shaft line has its amplitude."""
    record: TorqueRecord | None = None
    barred_ranges: tuple[tuple[float, float], ...] = ()
    mean: float = 0.0
    """Known where the extremes are given."""


@dataclass(frozen=True, eq=False)
class PressureLoads:
    """``loadcases.engine.rod_forces(mechanism, curve.cycles[n])`` gives the rods' forces over a cycle."""

    mechanism: Mechanism
    curve: PressureCurve


@dataclass(frozen=True)
class GivenAmplitudes:
    """Amplitudes as given. Of the web's two, one may be missing and then follows from the other by L1."""

    web_moment: float | None
    web_force: float | None
    oil_bore_moment: float | None
    key: str = "loads"
    """Of the section that gave them."""


@dataclass(frozen=True, eq=False)
class OperatingPoint:
    name: str
    misfiring: bool
    torque: Torque
    bending: PressureLoads | GivenAmplitudes
    notes: tuple[Note, ...] = ()
    """Where its inputs disagree with each other."""
    added: bool = False
    """Whether a shaft line's speed range brought it in, for its bending."""
