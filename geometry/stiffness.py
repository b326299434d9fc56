"""A throw's torsional stiffness from its dimensions, for work without a solve."""

from __future__ import annotations

import math

from crankscf.geometry.throw import Throw, WebNumber

FORMULA_PERCENT = (-13, 12)
"""How far the formula lay from the free stiffness by finite elements, in docs/stiffness.py."""
_SHEAR_MODULUS = 2.05e5 / 2.6
"""MPa, of the rule's steel."""


def formula_stiffness(throw: Throw) -> float:
    """Between the journals' centres in N·m/rad, by Ker Wilson, Practical Solution of Torsional Vibration Problems."""
    return math.pi * _SHEAR_MODULUS / 32 / (_half(throw, 1) + _half(throw, 2)) / 1e3


def _half(throw: Throw, number: WebNumber) -> float:
    """Its equivalent length over the fourth power of the equivalent diameter."""
    pin, journal, thickness = throw.side(number).pin, throw.side(number).journal, throw.web_at(number).thickness
    journal_length = abs(throw.ends[2 - number]) - throw.pin_length / 2 - thickness
    web_length = throw.crank_radius - 0.2 * (pin.diameter + journal.diameter)
    return (
        (journal_length + 0.2 * journal.diameter) / (journal.diameter**4 - journal.bore**4)
        + (throw.pin_length / 2 + 0.2 * pin.diameter) / (pin.diameter**4 - pin.bore**4)
        + web_length / (2 * thickness * throw.width(number, throw.crank_radius / 2) ** 3)
    )
