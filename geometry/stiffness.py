"""A throw's torsional stiffness from its dimensions, for work without a solve."""

from __future__ import annotations

import math

from crankscf.geometry.throw import Throw, WebNumber

CARTER_PERCENT = (-5, 4)
"""How far the formula lay from the free stiffness by finite elements; docs/shaft-line.md says on which throws."""
_SHEAR_MODULUS = 2.05e5 / 2.6
"""MPa, of the rule's steel."""


def carter_stiffness(throw: Throw) -> float:
    """From journal centre to journal centre in N·m/rad, by B. C. Carter, Engineering 126 (1928), p. 36."""
    return math.pi * _SHEAR_MODULUS / 32 / (_half(throw, 1) + _half(throw, 2)) / 1e3


def _half(throw: Throw, number: WebNumber) -> float:
    """Its equivalent length over the fourth power of the equivalent diameter."""
    side, thickness = throw.side(number), throw.web_at(number).thickness
    journal_length = abs(throw.ends[2 - number]) - throw.pin_length / 2 - thickness
    return (
        (journal_length + 0.4 * thickness) / (side.journal.diameter**4 - side.journal.bore**4)
        + 0.375 * throw.pin_length / (side.pin.diameter**4 - side.pin.bore**4)
        + 0.75 * throw.crank_radius / (thickness * throw.width(number, throw.crank_radius / 2) ** 3)
    )
