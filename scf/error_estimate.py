"""How far a factor may still be from its converged value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from crankscf.scf.summary import FeFactor, Peak

STEP = 2**0.5
"""From one mesh to the next. Stress converges with the square of the element size, so each step halves the error,
and the last change equals the error that is left."""
_SAFETY = 1.25
_OF_FIRST_CRITERION = 0.1
_OF_ROUGHNESS = 0.2
_OF_RESIDUAL = 1e3
"""Per cent of stress for each unit of the solver's relative residual."""


def own_error(peak: Peak, misfit_percent: float, roughness: float, residual: float) -> float:
    """In per cent, from one mesh. docs/method.md gives the terms' reasons; each falls as the mesh is refined."""
    of_mesh = misfit_percent + _OF_FIRST_CRITERION * peak.principal_percent + _OF_ROUGHNESS * 100 * roughness
    # In a fillet the plain average reads low. Where it is the higher, the cubic may have rounded off a narrow peak.
    short = 100 * ((peak.averaged_stress or 0.0) / peak.stress - 1) if peak.place.endswith("fillet") else 0.0
    return max(of_mesh, short) + _OF_RESIDUAL * residual


def shear_error(beta_Q: float, beta_B: FeFactor, beta_BQ: FeFactor, per_unit: float) -> float:
    """In per cent. β_Q is ``per_unit`` times the difference of the other two, whose peaks lie at different points."""
    errors = [factor.value * (factor.error_percent or 0.0) for factor in (beta_B, beta_BQ)]
    return per_unit * max(errors) / max(abs(beta_Q), 1e-9)


def against_coarser(now: Sequence[FeFactor], before: Sequence[FeFactor]) -> list[FeFactor]:
    """No error is less than what the change from the last mesh shows. Two meshes alone could agree by luck."""
    # A summary has only the worse outlet, which on another mesh may be the other of two that are alike.
    earlier = {(factor.name, factor.web): factor.value for factor in before}
    any_web = {factor.name: factor.value for factor in reversed(before)}

    def widened(factor: FeFactor) -> FeFactor:
        change = factor.value - earlier.get((factor.name, factor.web), any_web.get(factor.name, 0.0))
        percent = 100 * _SAFETY * abs(change) / max(abs(factor.value), 1e-9)
        return replace(factor, error_percent=max(percent, factor.error_percent or 0.0))

    return [widened(factor) for factor in now]


def largest_error(factors: Sequence[FeFactor]) -> float:
    """β_Q is a small difference of large numbers, and is judged through β_BQ."""
    return max(factor.error_percent or 0.0 for factor in factors if factor.name != "beta_Q")
