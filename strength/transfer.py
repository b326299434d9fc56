"""From a fatigue test to the shaft in service: size, very many cycles, and tests on another shaft.

Lengths are in mm, angles in degrees and stresses in MPa.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from crankscf.notes import Phrase
from crankscf.strength.checks import Check, at_least, at_most
from crankscf.strength.fatigue import fatigue_strength
from crankscf.strength.terms import COLD_WORK, LOSS_PER_DECADE, PEENING, RUN_OUT_CYCLES

SIMILAR = 0.9
"""Our reading of a "similar" material or hardness: at least this share of the tested one."""


@dataclass(frozen=True)
class Transfer:
    """How the tested strengths of a place were brought to the shaft in service."""

    size_factor: float | None = None
    """The user's own holds for every strength; one that we work out, for all but those of a treated surface."""
    decade_factor: float | None = None
    similarity: tuple[Check, ...] = ()
    """Of tests on another shaft."""


def size_factor(tensile_strength: float, tested: tuple[float, float], actual: tuple[float, float]) -> float:
    """For Appendix 2, 3.1.5-1: σ_DW of the actual diameter and notch radius over that of the tested ones, at most 1."""
    return min(1.0, fatigue_strength(tensile_strength, 1.0, *actual) / fatigue_strength(tensile_strength, 1.0, *tested))


def decade_factor(cycles: float, loss: float | None = None) -> float:
    """What is left after ``loss`` per cent of the tested strength for each decade past 10⁷ (Appendix 2, 5.1.1-4)."""
    decades = max(math.log10(cycles / RUN_OUT_CYCLES), 0.0)
    return 1 - (LOSS_PER_DECADE if loss is None else loss) / 100 * decades


@dataclass(frozen=True)
class Likeness:
    """The figures by which two shafts are compared at one place. Each process needs only some of them."""

    tensile_strength: float
    radius: float
    """Of the fillet or the oil bore."""
    depth: float = math.nan
    surface_hardness: float = math.nan
    arc: float = math.nan
    """How far the cold work goes round the shaft."""
    contour_angle: float = math.nan
    """How far it goes across the fillet."""
    ball_radius: float = math.nan
    ball_force: float = math.nan


def compared_figures(process: str | None) -> tuple[str, ...]:
    """Those that ``similarity`` needs beside the tensile strength and the radius."""
    if process in COLD_WORK:
        return ("arc", "contour_angle", *(("ball_radius", "ball_force") if process == PEENING else ("depth",)))
    return ("depth", "surface_hardness") if process else ()


def similarity(process: str | None, own: Likeness, tested: Likeness) -> Iterator[Check]:
    """The conditions that figures can show. Each value is this shaft's over the tested one's."""

    def ratio(name: str) -> float:
        return float(getattr(own, name) / getattr(tested, name))

    def between(name: str, clause: str, value: float, low: float, high: float | None = None) -> Iterator[Check]:
        yield at_least(Phrase(f"similar_{name}"), clause, value, low, "")
        if high is not None:
            yield at_most(Phrase(f"similar_{name}"), clause, value, high, "")

    material = ratio("tensile_strength")
    if process is None:
        yield from between("material", "Appendix 2, 5.1.1-1", material, 1.0)
        return
    if process not in COLD_WORK:
        clause = "Appendix 2, 5.1.1-2"
        yield from between("hardness", clause, ratio("surface_hardness"), SIMILAR)
        yield from between("radius", clause, ratio("radius"), 0.7, 1.3)
        yield from between("depth", clause, ratio("depth"), 0.7, 1.3)
    else:
        clause = "Appendix 3, 6.1.3" if process == PEENING else "Appendix 3, 6.1.5"
        yield from between("arc", clause, ratio("arc"), 1.0)
        yield from between("contour", clause, ratio("contour_angle"), 0.85, 1.15)
        if process == PEENING:
            yield from between("ball", clause, ratio("ball_radius") / ratio("radius"), 0.9, 1.1)
            # Hardness goes with tensile strength. The rule gives no tolerance here, so that of the ball is taken.
            yield from between("force", clause, ratio("ball_force") / ratio("ball_radius") ** 2 / material, 0.9, 1.1)
        else:
            yield from between("relative_depth", clause, ratio("depth") / ratio("radius"), 1.0)
    yield from between("material", clause, material, SIMILAR)
