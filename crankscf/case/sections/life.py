"""The section on finite life. Its stresses are in its own ``unit``, so their ranges are checked after conversion."""

from typing import Annotated

from pydantic import BeforeValidator

from crankscf.case.sections.quantities import SignedMoment, SpeedLimit, unit_of
from crankscf.case.sections.tables import TableSection
from crankscf.case.validators import Column, Section, Text, one_of, whole, within
from crankscf.tables.units import STRESS, TORQUE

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


class StartSection(Section):
    hours: Annotated[float, within(1e-4, 1e5, "hours", or_zero=True)] = 0.0
    mean_torque: SignedMoment | None = None


class PassageSection(Section):
    rate: Annotated[float, within(1e-6, 1e4, "rpm/s", why="give it in rpm a second, without a sign")]
    speeds: tuple[SpeedLimit, SpeedLimit] | None = None
    direction: Annotated[str, one_of("up", "down", "both")] | None = None
    misfiring: bool = False


class MeasuredTorqueSection(TableSection):
    unit: Annotated[str, unit_of(TORQUE)] | None = None
    column: Column | None = None
    time_column: Column | None = None
    time_unit: Annotated[str, one_of("s", "ms")] | None = None


class CaseEventSection(EventSection):
    start: Annotated[StartSection, BeforeValidator(lambda given: {} if given is True else given)] | None = None
    passage: PassageSection | None = None
    torque: MeasuredTorqueSection | None = None
    point: Text | None = None
    place: Annotated[str, one_of("pin_fillet", "journal_fillet", "oil_bore", "other")] | None = None


class LifeSection(Section):
    unit: StressUnit = "MPa"
    curve: CurveSection
    slow_curve: CurveSection | None = None
    mean_stress_factor: Annotated[float, within(0, 1)] | None = None
    cyclic_curve: CyclicCurveSection | None = None
    events: tuple[EventSection, ...]


class CaseLifeSection(LifeSection):
    """In a case, events may come from the engine too."""

    required_years: Annotated[float, within(0.01, 1e4, "years")] | None = None
    events: tuple[CaseEventSection, ...]
