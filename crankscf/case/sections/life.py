"""The section on finite life. Its stresses are in its own ``unit``, so their ranges are checked after conversion."""

from typing import Annotated

from crankscf.case.sections.quantities import unit_of
from crankscf.case.sections.tables import TableSection
from crankscf.case.validators import Column, Section, Text, one_of, whole, within
from crankscf.inputs.units import STRESS

StressUnit = Annotated[str, unit_of(STRESS)]
Stress = Annotated[float, within(-1e12, 1e12)]
PositiveStress = Annotated[float, within(1e-6, 1e12)]


class CurveSection(Section):
    amplitude: PositiveStress
    cycles: Annotated[float, within(0.1, 1e100)]
    slope: Annotated[float, within(1, 100, why="give m of N·σ^m = C, which is −1/b for Basquin's exponent b")]


class CyclicCurveSection(Section):
    youngs_modulus: PositiveStress | None = None
    strength_coefficient: PositiveStress | None = None
    hardening_exponent: Annotated[float, within(0.02, 0.5, why="give n' of ε_p = (σ/K')^(1/n')")] | None = None
    plastic_coefficient: Annotated[float, within(1e-200, 1e200)] | None = None
    plastic_exponent: Annotated[float, within(2, 50, why="give a of Δε_p = A·σ^a")] | None = None


class StressTableSection(TableSection):
    unit: StressUnit | None = None
    column: Column | None = None


class BlockSection(Section):
    count: Annotated[int, whole(1, 10**15)]
    amplitude: PositiveStress | None = None
    mean: Stress | None = None
    max: Stress | None = None
    min: Stress | None = None


class EventSection(Section):
    name: Text | None = None
    per_year: Annotated[float, within(1e-6, 1e13, or_zero=True)]
    stress: StressTableSection | None = None
    blocks: tuple[BlockSection, ...] = ()
    slow: Annotated[str, one_of("largest", "all", "none")] | None = None
    slow_range: PositiveStress | None = None


class LifeSection(Section):
    unit: StressUnit = "MPa"
    curve: CurveSection
    slow_curve: CurveSection | None = None
    mean_stress_factor: Annotated[float, within(0, 1)] | None = None
    cyclic_curve: CyclicCurveSection | None = None
    events: tuple[EventSection, ...]
