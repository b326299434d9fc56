"""The sections on surface treatments, tested strengths and the real stress cycle."""

from __future__ import annotations

from typing import Annotated

from crankscf.case.keys import Section, Text, key, one_of, required, within
from crankscf.case.quantities import (
    DecadeLoss,
    Diameter,
    Hardness,
    Radius,
    ServiceCycles,
    SignedMoment,
    SpecimenDiameter,
    TensileStrength,
)
from crankscf.case.tables import HardnessSection, TorqueHistorySection
from crankscf.strength.terms import COLD_WORK, INDUCTION, LOSS_PER_DECADE, NITRIDING, TRANSITION_LOSS, UNTREATED

Depth = Annotated[float, within(0.02, 100, "mm")]
FatigueLimit = Annotated[float, within(50, 1500, "MPa", why="give the local stress amplitude, in MPa")]


class _Layer(Section):
    depth: Depth | None = key(
        "The least treated depth: to 80 % of the surface's hardness, or to 50 HV above a nitrided core's."
    )
    surface_hardness: Hardness | None = key("The specified least hardness of the surface.")


class ColdWorkSection(Section):
    """The keys that serve only to compare this shaft with a tested one."""

    arc: Annotated[float, within(10, 360, "degrees")] | None = key("How far round the shaft the cold work reaches.")
    contour_angle: Annotated[float, within(5, 180, "degrees")] | None = key("How far it reaches across the fillet.")
    ball_radius: Radius | None = key("Of stroke peening: the ball's radius.")
    ball_force: Annotated[float, within(10, 1e8, "N")] | None = key("Of stroke peening: the force on the ball.")


class LayerSection(_Layer):
    process: Annotated[str, one_of(INDUCTION, NITRIDING, *COLD_WORK, UNTREATED)] = required(
        "The treatment. Cold rolling and stroke peening are for fillets, and need a tested strength."
    )
    core_hardness: Hardness | None = key("Of nitriding: the specified least hardness of the core.")
    hardness: HardnessSection | None = key("A measured profile, in place of the depth and both hardnesses.")
    transition_loss: Annotated[float, within(1, 60, "per cent", or_zero=True)] | None = key(
        f"Of induction hardening: the loss of strength under the layer. By default, {TRANSITION_LOSS:g}."
    )
    transition_hardness: Annotated[float, within(50, 100, "per cent of the core's")] | None = key(
        "Of induction hardening: the hardness under the layer, if it drops there and that is to count."
    )


class FilletLayerSection(ColdWorkSection, LayerSection):
    end_distance: Annotated[float, within(0, 1000, "mm")] | None = key(
        "Where an induction hardening stops short of the fillet: how far from it."
    )
    max_depth: Depth | None = key("With end_distance: the largest depth of that hardening.")


class BoreLayerSection(LayerSection):
    wall_depth: Annotated[float, within(0.02, 1000, "mm")] | None = key(
        "How far down the oil bore's wall is hardened. By default, as far as the treated depth."
    )


class TreatmentSection(Section):
    pin_fillet: FilletLayerSection | None = key("The treatment of the pin fillet.")
    journal_fillet: FilletLayerSection | None = key("The treatment of the journal fillet.")
    oil_bore: BoreLayerSection | None = key("The treatment of the oil bore's outlet.")


class TestedShaftSection(ColdWorkSection, _Layer):
    diameter: Diameter = required("The diameter of the tested shaft's pin or journal.")
    tensile_strength: TensileStrength = required("The tested shaft's tensile strength.")
    fillet_radius: Radius | None = key("Of a tested fillet: its radius.")
    oil_bore_diameter: Radius | None = key("Of a tested oil bore: its diameter.")


class PlaceTestSection(Section):
    transition: FatigueLimit | None = key("The tested strength under a treated layer.")
    hardening_end: FatigueLimit | None = key("The tested strength where an induction hardening ends.")
    specimen_diameter: SpecimenDiameter | None = key(
        "Of small, untreated specimens: their diameter. The strength is converted to the shaft's size."
    )
    specimen_notch_radius: Radius | None = key("Of notched specimens: the notch's radius.")
    size_factor: Annotated[float, within(0.3, 1)] | None = key("Your own factor for size, in place of that conversion.")
    tested_on: TestedShaftSection | None = key("The shaft that was tested, if it was another one.")
    service_cycles: ServiceCycles | None = key("The cycles in service. The strength falls for each decade past 10⁷.")
    loss_per_decade: DecadeLoss | None = key(f"By how much it falls in each decade. By default, {LOSS_PER_DECADE:g}.")


class FilletTestSection(PlaceTestSection):
    bending: FatigueLimit | None = key("The tested strength in bending, as a local von Mises amplitude.")
    torsion: FatigueLimit | None = key("The tested strength in torsion, as a local shear amplitude.")


class BoreTestSection(PlaceTestSection):
    principal: FatigueLimit | None = key("The tested strength, as a local amplitude of principal stress.")


class TestedStrengthSection(Section):
    pin_fillet: FilletTestSection | None = key("What fatigue tests gave at the pin fillet.")
    journal_fillet: FilletTestSection | None = key("What fatigue tests gave at the journal fillet.")
    oil_bore: BoreTestSection | None = key("What fatigue tests gave at the oil bore's outlet.")


class CyclePlaceSection(Section):
    fatigue_limit: FatigueLimit | None = key("σ_w, the amplitude borne at R = −1. By default, the untreated σ_DW.")
    pulsating_limit: FatigueLimit | None = key(
        "σ_w0, the amplitude borne at R = 0. By default, that of the modified Goodman line."
    )
    residual_stress: Annotated[float, within(-1500, 1500, "MPa")] = key(
        "The residual stress, equal in all directions of the surface. Compression is negative.", 0.0
    )


class StressCycleSection(Section):
    point: Text | None = key("The name of the operating point to follow. By default, that of the lowest Q.")
    mean_torque: SignedMoment | None = key(
        "Without a history: the mean torque. By default, midway between torque_max and torque_min, or 0."
    )
    torque: TorqueHistorySection | None = key("A table of the torque over one working cycle, with its mean.")
    pin_fillet: CyclePlaceSection | None = key("The fatigue limits of the pin fillet.")
    journal_fillet: CyclePlaceSection | None = key("The fatigue limits of the journal fillet.")
    oil_bore: CyclePlaceSection | None = key("The fatigue limits of the oil bore's outlet.")
