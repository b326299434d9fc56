"""A case's sections."""

from __future__ import annotations

from crankscf.case.checks import FactorsSection, ScantlingsSection, ShrinkFitSection
from crankscf.case.engine import EngineSection, LoadsSection, MaterialSection, OperatingPointSection
from crankscf.case.keys import FORMAT, Format, Section, Text, key, measured
from crankscf.case.life import CaseLifeSection
from crankscf.case.shaft_line import ShaftLineSection
from crankscf.case.throw import (
    CadSection,
    OilBoreSection,
    PinSection,
    SecondWebSection,
    ShaftSection,
    ThrowSection,
    WebSection,
)
from crankscf.case.treatment import StressCycleSection, TestedStrengthSection, TreatmentSection


class CaseData(Section):
    """The keys of a case, each within its own range. Whether they fit together is for ``stage2_resolve`` to find."""

    format: Format = key("The file's format.", FORMAT)
    name: Text = key("A name for the results and the report.", "")
    throw: ThrowSection = measured("The throw as a whole.", "section")
    pin: PinSection = measured("The crank pin and its fillets.", "section")
    journal: ShaftSection = measured("The journals and their fillets.", "section")
    web: WebSection = measured("The webs. Web 1 stands at +x, on the output side.", "section")
    second_web: SecondWebSection | None = key("The keys in which web 2 differs from [web].")
    oil_bore: OilBoreSection | None = key("The oil bore in the pin. Leave the section out if there is none.")
    cad: CadSection | None = key("A STEP model of the crank. Any dimension that it shows may then be left out.")
    material: MaterialSection | None = key("The shaft's steel. Q needs it.")
    engine: EngineSection | None = key("The engine. Q needs its cycle and its type.")
    loads: LoadsSection | None = key("The loads for Q. An amplitude is half of maximum less minimum.")
    operating_points: tuple[OperatingPointSection, ...] = key(
        "Further states of running. What a point leaves out comes from [loads] and [engine].", ()
    )
    shaft_line: ShaftLineSection | None = key(
        "The masses and springs from which the torque is calculated, in place of [loads]. It needs [engine.pressure]."
    )
    factors: FactorsSection | None = key("Your own factors. They replace the calculated ones, on both webs.")
    shrink_fit: ShrinkFitSection | None = key("Asks for the checks of a semi-built throw's shrink fit (1.9).")
    scantlings: ScantlingsSection | None = key("Asks for the checks of the scantling guidance (D2.3).")
    treatment: TreatmentSection | None = key("Surface treatments, such as induction hardening (Appendix 3).")
    tested_strength: TestedStrengthSection | None = key(
        "Fatigue strengths from tests, as 'crankscf staircase' gives them (Appendix 2)."
    )
    stress_cycle: StressCycleSection | None = key(
        "Beyond the rule: asks for safety factors over the real working cycle. It needs [engine.pressure]."
    )
    life: CaseLifeSection | None = key("Beyond the rule: asks for the damage a year, by your own S-N curve.")
