"""The sections on surface treatments, tested strengths and the real stress cycle."""

from typing import Annotated

from crankscf.case.sections.quantities import (
    Diameter,
    FatigueLimit,
    Hardness,
    Radius,
    SignedMoment,
    TreatedDepth,
)
from crankscf.case.sections.tables import (
    HardnessSection,
    TorqueHistorySection,
)
from crankscf.case.validators import Section, Text, one_of, within
from crankscf.strength.terms import COLD_WORK, DECADE_LOSSES, INDUCTION, NITRIDING, SERVICE_CYCLES, UNTREATED

Arc = Annotated[float, within(10, 360, "degrees")]
ContourAngle = Annotated[float, within(5, 180, "degrees")]
BallForce = Annotated[float, within(10, 1e8, "N")]


class LayerSection(Section):
    process: Annotated[str, one_of(INDUCTION, NITRIDING, *COLD_WORK, UNTREATED)]
    depth: TreatedDepth | None = None
    surface_hardness: Hardness | None = None
    core_hardness: Hardness | None = None
    hardness: HardnessSection | None = None
    transition_loss: Annotated[float, within(1, 60, "per cent", or_zero=True)] | None = None
    transition_hardness: Annotated[float, within(50, 100, "per cent of the core's")] | None = None


class FilletLayerSection(LayerSection):
    end_distance: Annotated[float, within(0, 1000, "mm")] | None = None
    max_depth: TreatedDepth | None = None
    arc: Arc | None = None
    contour_angle: ContourAngle | None = None
    ball_radius: Radius | None = None
    ball_force: BallForce | None = None


class BoreLayerSection(LayerSection):
    wall_depth: Annotated[float, within(0.02, 1000, "mm")] | None = None


class TreatmentSection(Section):
    pin_fillet: FilletLayerSection | None = None
    journal_fillet: FilletLayerSection | None = None
    oil_bore: BoreLayerSection | None = None


class TestedShaftSection(Section):
    diameter: Diameter
    tensile_strength: Annotated[float, within(300, 2000, "MPa")]
    fillet_radius: Radius | None = None
    oil_bore_diameter: Radius | None = None
    depth: TreatedDepth | None = None
    surface_hardness: Hardness | None = None
    arc: Arc | None = None
    contour_angle: ContourAngle | None = None
    ball_radius: Radius | None = None
    ball_force: BallForce | None = None


class PlaceTestSection(Section):
    transition: FatigueLimit | None = None
    hardening_end: FatigueLimit | None = None
    specimen_diameter: Annotated[float, within(2, 2500, "mm")] | None = None
    specimen_notch_radius: Radius | None = None
    size_factor: Annotated[float, within(0.3, 1)] | None = None
    tested_on: TestedShaftSection | None = None
    service_cycles: Annotated[float, within(*SERVICE_CYCLES)] | None = None
    loss_per_decade: Annotated[float, within(*DECADE_LOSSES, "per cent")] | None = None


class FilletTestSection(PlaceTestSection):
    bending: FatigueLimit | None = None
    torsion: FatigueLimit | None = None


class BoreTestSection(PlaceTestSection):
    principal: FatigueLimit | None = None


class TestedStrengthSection(Section):
    pin_fillet: FilletTestSection | None = None
    journal_fillet: FilletTestSection | None = None
    oil_bore: BoreTestSection | None = None


class CyclePlaceSection(Section):
    fatigue_limit: FatigueLimit | None = None
    pulsating_limit: FatigueLimit | None = None
    residual_stress: Annotated[float, within(-1500, 1500, "MPa")] = 0.0


class StressCycleSection(Section):
    point: Text | None = None
    mean_torque: SignedMoment | None = None
    torque: TorqueHistorySection | None = None
    pin_fillet: CyclePlaceSection | None = None
    journal_fillet: CyclePlaceSection | None = None
    oil_bore: CyclePlaceSection | None = None
