"""What the evaluation of the real stress cycle needs."""

from __future__ import annotations

from dataclasses import dataclass

from crankscf.geometry.throw import Place
from crankscf.strength.multiaxial import Limits
from crankscf.tables.history import TorqueHistory


@dataclass(frozen=True, eq=False)
class CycleSettings:
    points: tuple[str, ...]
    """The operating points that may be evaluated; the one with the lowest Q is."""
    limits: dict[Place, Limits]
    history: TorqueHistory | None
    side: str | None
    """Whose torque the history is."""
    mean_torque: float | None
    untreated_limits: tuple[Place, ...]
    """The places that take σ_DW, since they give no fatigue limit."""
