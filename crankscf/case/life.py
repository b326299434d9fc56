"""The section on finite life. Its stresses are in its own ``unit``, so their ranges are checked after conversion."""

from __future__ import annotations

from typing import Annotated

from crankscf.case.keys import FORMAT, Accepts, Format, Section, Text, key, one_of, required, whole, within
from crankscf.case.quantities import SignedMoment, SpeedLimit
from crankscf.case.tables import MeasuredTorqueSection, StressTableSection, StressUnit

OWN_UNIT = "life.unit"
Stress = Annotated[float, within(-1e12, 1e12, OWN_UNIT)]
PositiveStress = Annotated[float, within(1e-6, 1e12, OWN_UNIT)]


class CurveSection(Section):
    amplitude: PositiveStress = required("A fully reversed stress amplitude on the S-N curve.")
    cycles: Annotated[float, within(0.1, 1e100)] = required("The cycles to failure at that amplitude.")
    slope: Annotated[float, within(1, 100, why="give m of N·σ^m = C, which is −1/b for Basquin's exponent b")] = (
        required("The curve's exponent m, in N·σ^m = C.")
    )


class CyclicCurveSection(Section):
    youngs_modulus: PositiveStress | None = key("Young's modulus. By default, that of steel.")
    strength_coefficient: PositiveStress | None = key("K' of the plastic strain's amplitude (σ/K')^(1/n').")
    hardening_exponent: Annotated[float, within(0.02, 0.5, why="give n' of ε_p = (σ/K')^(1/n')")] | None = key(
        "n', which goes with strength_coefficient."
    )
    plastic_coefficient: Annotated[float, within(1e-200, 1e200)] | None = key(
        "In place of those two: A of the plastic strain's range A·σ^a, with σ in life.unit."
    )
    plastic_exponent: Annotated[float, within(2, 50, why="give a of Δε_p = A·σ^a")] | None = key(
        "a, which goes with plastic_coefficient."
    )


class BlockSection(Section):
    count: Annotated[int, whole(1, 10**15)] = required("The number of equal cycles.")
    amplitude: PositiveStress | None = key("Their stress amplitude.")
    mean: Stress | None = key("With amplitude: their mean stress. By default, 0.")
    max: Stress | None = key("With min, in place of amplitude and mean: their upper stress.")
    min: Stress | None = key("With max: their lower stress.")


class EventSection(Section):
    name: Text | None = key("The event's name. By default, its number.")
    per_year: Annotated[float, within(1e-6, 1e13, or_zero=True)] = required("How many times a year it occurs.")
    stress: StressTableSection | None = key("A table of the notch's signed elastic stress, in the order of time.")
    blocks: tuple[BlockSection, ...] = key("Blocks of equal cycles, which come after any table.", ())
    slow: Annotated[str, one_of("largest", "all", "none")] | None = key("Which of its cycles take life.slow_curve.")
    slow_range: PositiveStress | None = key("In place of slow: the least stress range of a slow cycle.")


class StartSection(Section):
    hours: Annotated[float, within(1e-4, 1e5, "hours", or_zero=True)] = key(
        "With a shaft line: how long the engine runs before it stops.", 0.0
    )
    mean_torque: SignedMoment | None = key("Without a shaft line: the mean torque in this throw while it runs.")


class PassageSection(Section):
    rate: Annotated[float, within(1e-6, 1e4, "rpm/s", why="give it in rpm a second, without a sign")] = required(
        "How fast the speed changes."
    )
    speeds: tuple[SpeedLimit, SpeedLimit] | None = key("The lowest and highest speed. By default, the barred ranges'.")
    direction: Annotated[str, one_of("up", "down", "both")] | None = key(
        "Which way the speed goes. By default up, and within a start both ways."
    )
    misfiring: bool = key("Whether one cylinder does not fire.", False)


_OR_TRUE = Accepts(lambda given: {} if given is True else given, schema={"type": ["object", "boolean"]})


class CaseEventSection(EventSection):
    start: Annotated[StartSection, _OR_TRUE] | None = key(
        "A start from standstill, and the stop: true, or a section that says more."
    )
    passage: PassageSection | None = key("A run through a range of speeds, worked out on the shaft line.")
    torque: MeasuredTorqueSection | None = key("A table of the measured torque in the throw against time.")
    point: Text | None = key(
        "The operating point whose forces a start or a measured torque takes. By default, that of the most power."
    )
    place: Annotated[str, one_of("pin_fillet", "journal_fillet", "oil_bore", "other")] | None = key(
        "Where a given stress adds its damage to that of the engine's events."
    )


class LifeSection(Section):
    unit: StressUnit = key("The unit of the stresses in this section.", "MPa")
    curve: CurveSection = required("Your steel's S-N curve under fully reversed stress.")
    slow_curve: CurveSection | None = key("The S-N curve for slow cycles.")
    mean_stress_factor: Annotated[float, within(0, 1)] | None = key(
        "k in the equivalent amplitude σ_a + k·σ_m. Cycles that have a mean stress need it."
    )
    cyclic_curve: CyclicCurveSection | None = key("The cyclic stress-strain curve. Without it, stresses stay elastic.")
    events: tuple[EventSection, ...] = required("What the notch goes through in a year.")


class CaseLifeSection(LifeSection):
    """In a case, events may come from the engine too."""

    required_years: Annotated[float, within(0.01, 1e4, "years")] | None = key(
        "Asks for the slowest rate of passage that gives this life."
    )
    events: tuple[CaseEventSection, ...] = required("What the crank goes through in a year.")


class LifeFile(Section):
    """What ``crankscf life`` takes: the section by itself."""

    format: Format = key("The file's format.", FORMAT)
    name: Text = key("A name for the results.", "")
    life: LifeSection = required("The notch's material and events.")
