"""How far a factor may still be from its converged value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from crankscf.geometry.throw import Throw
from crankscf.scf.summary import FeFactor

STEP = 2**0.5
"""From one mesh to the next. Stress converges with the square of the element size, so each step halves the error,
and the last change equals the error that is left."""
_SAFETY = 1.25
_NORMAL_STRESS = 0.3 / 0.7
"""A false stress normal to the surface brings ν/(1 − ν) times as much into the surface's plane."""
_BETWEEN_NODES = 0.3
"""Per cent at a = R/4, for a peak that falls between nodes; it shrinks with the element size.
It comes on top of the elements' own error."""


def with_errors(throw: Throw, now: Sequence[FeFactor], before: Sequence[FeFactor], divisions: float) -> list[FeFactor]:
    """The factors with ``error_percent`` filled in. Two meshes can agree by luck, hence the terms beside the change."""
    earlier = {(factor.name, factor.web): factor.value for factor in before}
    errors = {}
    for factor in now:
        change = _SAFETY * abs(
            factor.value - earlier.get((factor.name, factor.web), earlier.get((factor.name, 1), 0.0))
        )
        percent = abs(factor.value) / 100
        of_elements = max(change, _NORMAL_STRESS * factor.peak.principal_percent * percent)
        errors[factor.name, factor.web] = of_elements + _BETWEEN_NODES * 4 / divisions * percent
    for (name, web), error in errors.items():
        if name == "beta_Q":
            from crankscf.scf.definitions import shear_factor

            # The errors of β_BQ and β_B are alike and mostly cancel; half of one is taken to remain.
            errors[name, web] = max(error, shear_factor(throw, web, 0.0, errors["beta_BQ", web] / 2))
    return [replace(f, error_percent=100 * errors[f.name, f.web] / max(abs(f.value), 1e-9)) for f in now]


def largest_error(factors: Sequence[FeFactor]) -> float:
    """β_Q is a small difference of large numbers, and is judged through β_BQ."""
    return max(float("inf") if f.error_percent is None else f.error_percent for f in factors if f.name != "beta_Q")
