"""The sections on surface treatments, tested strengths and the real stress cycle."""

from typing import Annotated

from crankscf.case.sections.quantities import (
    FatigueLimit,
    Hardness,
    SignedMoment,
    TreatedDepth,
)
from crankscf.case.sections.tables import (
    HardnessSection,
    TorqueHistorySection,
)
from crankscf.case.validators import Section, Text, one_of, within
from crankscf.strength.terms import COLD_WORK, INDUCTION, NITRIDING, UNTREATED


class LayerSection(Section):
    process: Annotated[str, one_of(INDUCTION, NITRIDING, *COLD_WORK, UNTREATED)]
    depth: TreatedDepth | None = None
    surface_hardness: Hardness | None = None
    core_hardness: Hardness | None = None
    hardness: HardnessSection | None = None
    transition_loss: Annotated[float, within(1, 60, "per cent", or_zero=True)] | None = None


class FilletLayerSection(LayerSection):
    end_distance: Annotated[float, within(0, 1000, "mm")] | None = None
    max_depth: TreatedDepth | None = None


class BoreLayerSection(LayerSection):
    wall_depth: Annotated[float, within(0.02, 1000, "mm")] | None = None


class TreatmentSection(Section):
    pin_fillet: FilletLayerSection | None = None
    journal_fillet: FilletLayerSection | None = None
    oil_bore: BoreLayerSection | None = None


class FilletTestSection(Section):
    bending: FatigueLimit | None = None
    torsion: FatigueLimit | None = None


class BoreTestSection(Section):
    principal: FatigueLimit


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
