"""The sections on the material, the engine, its loads and the checks beside Q."""

from typing import Annotated

from crankscf.case.sections.quantities import (
    Concentration,
    Diameter,
    Interference,
    Length,
    Mass,
    Moment,
    SignedMoment,
    Speed,
    Yield,
)
from crankscf.case.sections.tables import (
    PointPressureSection,
    PressureSection,
    TorqueTableSection,
)
from crankscf.case.validators import Section, Text, one_of, whole, within
from crankscf.strength.fatigue import PROCESS_FACTORS
from crankscf.strength.scantlings import STRENGTH_CAPS


class MaterialSection(Section):
    tensile_strength: Annotated[float, within(300, 2000, "MPa")]
    process: Annotated[str, one_of(*PROCESS_FACTORS)]
    approved_k: Annotated[float, within(0.5, 2.5)] | None = None


class VeeSection(Section):
    bank_angle: Annotated[float, within(10, 180, "degrees")]
    firing_interval: Annotated[float, within(10, 710, "degrees")] | None = None
    rods: Annotated[str, one_of("side-by-side", "forked", "articulated")]
    link_radius: Length | None = None
    link_angle: Annotated[float, within(10, 180, "degrees")] | None = None
    link_length: Length | None = None
    link_reciprocating_mass: Mass | None = None


class EngineSection(Section):
    cycle: Annotated[str, one_of("four-stroke", "two-stroke")]
    type: Annotated[str, one_of("trunk-piston", "crosshead")] | None = None
    bore: Diameter | None = None
    rod_length: Annotated[float, within(20, 20_000, "mm")] | None = None
    speed: Speed | None = None
    reciprocating_mass: Mass | None = None
    rotating_mass: Mass = 0.0
    axial_stress: Annotated[float, within(0, 300, "MPa")] | None = None
    pressure: PressureSection | None = None
    vee: VeeSection | None = None


class LoadsSection(Section):
    torque: Moment | None = None
    torque_max: SignedMoment | None = None
    torque_min: SignedMoment | None = None
    torque_table: TorqueTableSection | None = None
    web_moment: Moment | None = None
    web_force: Annotated[float, within(0, 1e9, "N", why="give the amplitude, in N")] | None = None
    oil_bore_moment: Moment | None = None


class OperatingPointSection(LoadsSection):
    name: Text | None = None
    speed: Speed | None = None
    load: Annotated[float, within(2, 125, "per cent")] | None = None
    misfiring: bool = False
    pressure: PointPressureSection | None = None


class FactorsSection(Section):
    alpha_B: Concentration | None = None
    alpha_T: Concentration | None = None
    beta_B: Concentration | None = None
    beta_T: Concentration | None = None
    beta_Q: Annotated[float, within(-30, 30)] | None = None
    beta_BQ: Concentration | None = None
    gamma_B: Annotated[float, within(1, 30)] | None = None
    gamma_T: Annotated[float, within(1, 30)] | None = None


class ShrinkFitSection(Section):
    diameter: Diameter
    length: Length
    web_diameter: Length | None = None
    interference: Interference | None = None
    interference_min: Interference | None = None
    interference_max: Interference | None = None
    max_torque: Annotated[float, within(1, 1e9, "N·m")]
    web_yield_strength: Yield
    journal_yield_strength: Yield
    safety_factor: Annotated[float, within(2, 20, why="1.9.2 asks for at least 2")] = 2.0
    friction: Annotated[float, within(0.01, 0.2, why="1.9.2 allows at most 0.2")] = 0.2
    youngs_modulus: Annotated[float, within(150_000, 230_000, "MPa")] = 205_000.0


class ScantlingsSection(Section):
    cylinders: Annotated[int, whole(1, 64)] | None = None
    steel: Annotated[str, one_of(*STRENGTH_CAPS)]
    max_pressure: Annotated[float, within(3, 40, "MPa")] | None = None
    mean_pressure: Annotated[float, within(0.4, 4, "MPa")] | None = None
    constant_a: Annotated[float, within(0.5, 3)] | None = None
    constant_b: Annotated[float, within(2, 50)] | None = None
    special_forging: bool = False
    surface_gain: Annotated[float, within(1, 150, "per cent", or_zero=True)] = 0.0
