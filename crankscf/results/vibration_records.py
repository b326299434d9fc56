"""What a result holds of its shaft line. In kg·m², N·m/rad, N·m·s/rad, N·m, Hz, rpm and degrees."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from crankscf.geometry.throw import Place

StiffnessSource = Literal["free", "in_line", "formula"]


@dataclass(frozen=True)
class LineMass:
    """As calculated with, at its own speed."""

    name: str
    cylinder: int | None
    firing_angle: float | None
    inertia: float
    own_inertia: bool
    """Whether that is the throw's own, with its running gear."""
    speed_ratio: float
    damping: float
    """Against the ground; a propeller's at the rated speed."""
    damping_ratio: float
    meshes_with: int | None
    """The mass, counted from 1, with which this gear is in rigid mesh."""


@dataclass(frozen=True)
class LineSpring:
    masses: tuple[int, int]
    """Counted from 1."""
    stiffness: float
    own_stiffness: bool
    damping: float
    loss_factor: float


@dataclass(frozen=True)
class Excess:
    """Speeds at which the torque passes the limit for Q. Its edges are whole rpm, on the side where it does not."""

    low: float
    high: float
    critical: float | None
    """The speed of the highest peak, where a resonance is the cause. This range is then proposed for barring."""
    allowed: bool
    """Whether the rule lets it be barred."""


@dataclass(frozen=True)
class FiringResult:
    """Normal firing, or the worst of the cylinders misfiring."""

    misfiring: bool
    torque: float
    """M_TN: the largest amplitude in any journal, outside the barred ranges."""
    throw: int
    speed: float
    misfiring_cylinder: int | None
    """The number of its throw."""
    misfiring_bank: int | None
    """1 or 2, in a V engine."""
    largest: float
    """The largest absolute torque in any journal, with the mean and in barred ranges too."""
    torque_limit: float | None
    barred_ranges: tuple[tuple[float, float], ...]
    excesses: tuple[Excess, ...]
    spring_torques: tuple[float, ...]
    """Each spring's largest amplitude outside the barred ranges."""
    spring_speeds: tuple[float, ...]
    speeds: tuple[float, ...]
    """Of the curves that follow."""
    envelope: tuple[float, ...]
    """The largest amplitude in any journal."""
    summed: tuple[float, ...]
    """That in the journal where M_TN lies, with the pressures and the misfiring cylinder that give M_TN."""
    orders: dict[str, tuple[float, ...]]
    """The strongest orders of ``summed``."""


@dataclass(frozen=True)
class ThrowResult:
    """One throw at its lowest Q, with the larger torque of its two journals."""

    number: int
    torque: float
    speed: float
    misfiring: bool
    q: float
    place: Place


@dataclass(frozen=True)
class Vibration:
    frequencies: tuple[float, ...]
    """Rising, without the rigid turning."""
    modes: tuple[tuple[float, ...], ...]
    """For each frequency, each mass's angle as reduced to the crankshaft; the largest is 1."""
    orders: tuple[float, ...]
    speed_range: tuple[float, float]
    rated_speed: float
    masses: tuple[LineMass, ...]
    springs: tuple[LineSpring, ...]
    stiffness_source: StiffnessSource | None
    """Of the throw's own stiffness, where a cylinder takes that."""
    q_with_other_stiffness: float | None
    """Q with the throw in line if it was taken as free, and the other way round."""
    throw: int
    """Where, at which speed and in which firing the torque of the lowest Q lies."""
    speed: float
    misfiring: bool
    firings: tuple[FiringResult, ...]
    throws: tuple[ThrowResult, ...]
    q_with_any_stiffness: float | None = None
    """The lowest Q with the throw free, in line, or at steps between them."""

    @property
    def governing(self) -> FiringResult:
        return next(firing for firing in self.firings if firing.misfiring == self.misfiring)
