"""An operating point: its torque, and either a pressure curve or given amplitudes."""

from __future__ import annotations

from dataclasses import dataclass

from crankscf.geometry.throw import Throw
from crankscf.loadcases.engine import Mechanism, PressureCurve
from crankscf.loadcases.torque import TorqueRecord
from crankscf.notes import Note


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

    def nearest_lever(self, throw: Throw) -> float:
        """One pair of amplitudes serves both webs, so any L1 between theirs agrees with it."""
        assert self.web_moment and self.web_force
        short, long = sorted([throw.lever(1), throw.lever(2)])
        return min(max(1e3 * self.web_moment / self.web_force, short), long)


@dataclass(frozen=True, eq=False)
class OperatingPoint:
    name: str
    misfiring: bool
    torque: Torque
    bending: PressureLoads | GivenAmplitudes
    notes: tuple[Note, ...] = ()
    """Where its inputs disagree with each other."""
