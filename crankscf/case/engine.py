"""The sections on the material, the engine and its loads."""

from __future__ import annotations

from typing import Annotated

from crankscf.case.keys import Section, Text, key, one_of, required, within
from crankscf.case.quantities import Diameter, Length, SignedMoment, Speed, TensileStrength
from crankscf.case.tables import PointPressureSection, PressureSection, TorqueTableSection
from crankscf.strength.fatigue import PROCESS_FACTORS

Mass = Annotated[float, within(0.01, 100_000, "kg", or_zero=True)]
Moment = Annotated[float, within(0, 1e9, "N·m", why="give the amplitude, in N·m")]
BankAngle = Annotated[float, within(10, 180, "degrees")]


class MaterialSection(Section):
    tensile_strength: TensileStrength = required("The steel's specified minimum tensile strength, σ_B.")
    process: Annotated[str, one_of(*PROCESS_FACTORS)] = required("How the shaft is forged or cast. It sets K (1.7.1).")
    approved_k: Annotated[float, within(0.5, 2.5)] | None = key(
        "A K that the society has approved, in place of the process's."
    )


class VeeSection(Section):
    bank_angle: BankAngle = required("The angle between the banks, δ.")
    firing_interval: Annotated[float, within(10, 710, "degrees")] | None = key(
        "How long after a throw's first cylinder its second one fires. In a two-stroke engine, δ by default."
    )
    rods: Annotated[str, one_of("side-by-side", "forked", "articulated")] = required(
        "How the two rods sit on the pin. Rods side by side need throw.rod_offset."
    )
    link_radius: Length | None = key("Of an articulated rod: from the crank pin to the link pin.")
    link_angle: BankAngle | None = key("From the master rod to the link pin. By default, the bank angle.")
    link_length: Length | None = key("The link rod's length, between its centres.")
    link_reciprocating_mass: Mass | None = key("That of the link rod's cylinder. By default, the master's.")


class EngineSection(Section):
    cycle: Annotated[str, one_of("four-stroke", "two-stroke")] = required("The working cycle. It sets K_e (1.3.1).")
    type: Annotated[str, one_of("trunk-piston", "crosshead")] | None = key(
        "The kind of engine. It sets σ_add (1.5), so Q needs it."
    )
    bore: Diameter | None = key("The cylinder's bore.")
    rod_length: Annotated[float, within(20, 20_000, "mm")] | None = key(
        "The connecting rod's length, between its centres."
    )
    speed: Speed | None = key("The rated speed.")
    reciprocating_mass: Mass | None = key("Of one cylinder: the piston and the rod's small end.")
    rotating_mass: Mass = key("Of one rod: its big end. It counts in the shaft line, and in no bending amplitude.", 0.0)
    axial_stress: Annotated[float, within(0, 300, "MPa")] | None = key(
        "Of a crosshead engine: the calculated stress from axial vibration, in place of the rule's 20 MPa."
    )
    pressure: PressureSection | None = key(
        "The cylinder pressure over a cycle, from which the bending loads follow. It needs bore, rod_length, speed "
        "and reciprocating_mass."
    )
    vee: VeeSection | None = key("Of a V engine: how the two cylinders of a throw work together.")


class LoadsSection(Section):
    torque: Moment | None = key("The torque's amplitude M_TN, from your calculation of torsional vibration.")
    torque_max: SignedMoment | None = key("With torque_min, in place of torque: the highest torque of a cycle.")
    torque_min: SignedMoment | None = key("With torque_max: the lowest torque of a cycle.")
    torque_table: TorqueTableSection | None = key("In place of torque: a table of its amplitude against speed.")
    web_moment: Moment | None = key("The amplitude of the bending moment in the web, M_BRFN.")
    web_force: Annotated[float, within(0, 1e9, "N", why="give the amplitude, in N")] | None = key(
        "The amplitude of the radial force in the web, Q_RFN. It and web_moment follow from each other by L1."
    )
    oil_bore_moment: Moment | None = key("The amplitude of the bending moment at the oil bore's outlet, M_BON.")


class OperatingPointSection(LoadsSection):
    name: Text | None = key("The point's name. By default, its number.")
    speed: Speed | None = key("The speed for the inertia forces. By default, the rated one.")
    load: Annotated[float, within(2, 125, "per cent")] | None = key(
        "With a shaft line, in place of speed: the engine's load at which this point's pressure curve holds."
    )
    misfiring: bool = key("Whether one cylinder does not fire.", False)
    pressure: PointPressureSection | None = key("The keys in which this point's curve differs from [engine.pressure].")
