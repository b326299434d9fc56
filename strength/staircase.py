"""Staircase tests by Dixon and Mood (Appendix 2, 2.1.4 to 2.1.6). Stresses are amplitudes in MPa."""

from __future__ import annotations

import math
from collections.abc import Sequence

from scipy.special import chdtri, stdtrit

from crankscf.notes import Phrase
from crankscf.strength.checks import Check, at_least
from crankscf.strength.terms import RUN_OUT_CYCLES

RISK = 0.1
"""α of the one-sided 90 % bounds."""
ADVISED_SPECIMENS = 25
"""For a plain staircase (2.1.2-3)."""
LEAST_MODIFIED_SPECIMENS = 3
"""2.1.3-4."""


def level_sums(levels: Sequence[int]) -> tuple[int, int, int]:
    """F, A and B of the rarer outcome's levels, counted from its lowest (2.1.4)."""
    return len(levels), sum(levels), sum(level**2 for level in levels)


def sample_mean(lowest: float, step: float, f: int, a: int, failures: bool) -> float:
    """S_a, where ``failures`` says which outcome was counted (2.1.4)."""
    return lowest + step * (a / f + (-0.5 if failures else 0.5))


def spread(f: int, a: int, b: int) -> float:
    """(FB − A²)/F²."""
    return (f * b - a**2) / f**2


def sample_deviation(step: float, f: int, a: int, b: int) -> float:
    """s (2.1.4)."""
    return 1.62 * step * (spread(f, a, b) + 0.029)


def student_t(count: int) -> float:
    """t(α, n − 1)."""
    return float(stdtrit(count - 1, 1 - RISK))


def chi_squared(count: int) -> float:
    """χ²(α, n − 1), of the lower tail."""
    return float(chdtri(count - 1, 1 - RISK))


def mean_bound(mean: float, deviation: float, count: int) -> float:
    """S_a90% (2.1.5-4)."""
    return mean - student_t(count) * deviation / math.sqrt(count)


def deviation_bound(deviation: float, count: int) -> float:
    """s_90% (2.1.6-3)."""
    return deviation * math.sqrt((count - 1) / chi_squared(count))


def run_out_length(cycles: float) -> Check:
    """A specimen that was stopped before 10⁷ cycles might yet have failed (2.1.2-1, 2.1.3-2)."""
    return at_least(Phrase("staircase_run_out"), "Appendix 2, 2.1.2", cycles / 1e6, RUN_OUT_CYCLES / 1e6, "million")


def validity(step: float, f: int, a: int, b: int, specimens: int, modified: bool) -> tuple[Check, ...]:
    """The conditions of 2.1.4(4), which exclude their limits, and the number of specimens."""
    s, ratio, clause = sample_deviation(step, f, a, b), spread(f, a, b), "Appendix 2, 2.1.4"
    count_clause, least = ("2.1.3", LEAST_MODIFIED_SPECIMENS) if modified else ("2.1.2", ADVISED_SPECIMENS)
    return (
        Check(Phrase("staircase_spread"), clause, ratio, ">=", 0.3, "", "passed" if ratio > 0.3 else "failed"),
        Check(Phrase("staircase_step_least"), clause, step, ">=", s / 2, "MPa", "passed" if step > s / 2 else "failed"),
        Check(
            Phrase("staircase_step_most"), clause, step, "<=", 1.5 * s, "MPa", "passed" if step < 1.5 * s else "failed"
        ),
        at_least(Phrase("staircase_specimens"), f"Appendix 2, {count_clause}", specimens, least, "", "review"),
    )
