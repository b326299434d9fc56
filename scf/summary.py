"""What the finite-element analysis is asked for, and the figures that it gives. Plain values that JSON can hold."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from crankscf.geometry.throw import Place
from crankscf.notes import Note

if TYPE_CHECKING:
    from crankscf.scf.fields import ThrowFields

BYTES_PER_UNKNOWN = 1500
"""What a solve takes at most."""
METHOD_VERSION = 2
"""Raised with every change that moves a finite-element factor, so that stored solves are not taken for new ones."""

ModelName = Literal["fillets", "oil_bore"]
Part = Literal["quarter", "half_x", "half_z", "whole"]

PRINCIPAL_LIMIT = 3.0
"""Appendix 1, 2.2.1, in per cent."""
AVERAGING_LIMIT = 5.0
"""Appendix 1, 2.2.2, in per cent."""


def model_of(place: str) -> ModelName:
    """The model that gives a place's stress."""
    return "oil_bore" if place == "oil_bore" else "fillets"


@dataclass(frozen=True)
class FeOptions:
    fillets: bool = True
    oil_bore: bool = True
    """Has no effect on a throw without one."""
    tolerance: float | None = None
    """Refine until the factors have settled within this many per cent."""
    divisions: float = 4.0
    """The first mesh has a = R/divisions."""
    refine: bool = True
    fine_depth: tuple[tuple[Place, float], ...] = ()
    """Surface-sized elements reach this many mm under these places (Appendix 3, 3.2.1 and 3.3.1)."""
    rod_fields: bool = False
    """Also solve the radial and tangential force of each rod, for superposing a working cycle."""
    threads: int = 2
    journal_outlets: bool = field(default=True, metadata={"optional": True})
    """With the fillets, also solve for the outlets in the journals, which the rule does not assess."""
    bore_with_fillets: bool = field(default=False, metadata={"optional": True})
    """Keep the oil bore in the fillet model also where the rule lets it be left out, as a STEP model does."""


@dataclass(frozen=True)
class Peak:
    """The evaluation point of one load case at one place, and the accuracy criteria there."""

    place: Place
    load_case: str
    """torsion, bending (4-point), three_point or, at the oil bore, outlet_bending."""
    web: int
    """1 or 2; at the oil bore, the outlet."""
    stress: float
    """MPa under the unit load: the measure of this load case, from the strains of the surface and between its nodes."""
    nominal: float
    """MPa under the same load."""
    point: tuple[float, float, float]
    around: float
    """Degrees. Fillet: from the crank plane on the side of the other shaft, toward +z. Outlet: from +x."""
    across: float
    """Degrees from 0 where the surface is parallel to the shaft to 90 at the web or in the bore."""
    principal_percent: float
    """Smallest over largest principal stress (2.2.1). Both criteria are taken at the node of ``averaged_stress``."""
    averaging_percent: float
    """Largest departure of an attached element's stress from the average (2.2.2)."""
    near_principal_percent: float
    """The worst of the same over all nodes within 5 % of the peak."""
    near_averaging_percent: float
    averaged_stress: float | None = field(default=None, metadata={"optional": True})
    """The same measure of the plain averaged stress, at the node where it is highest. Method 1 has it in ``stress``."""
    on_border: bool = field(default=False, metadata={"optional": True})
    """Whether the peak, or that node, lies where the evaluated zone ends."""

    @property
    def top(self) -> float:
        """For a colour scale of the averaged stress."""
        return max(self.stress, self.averaged_stress or 0.0)

    @property
    def passed(self) -> bool:
        return self.principal_percent < PRINCIPAL_LIMIT and self.averaging_percent < AVERAGING_LIMIT


@dataclass(frozen=True)
class FeFactor:
    name: str
    """alpha_B, alpha_T, beta_B, beta_T, beta_Q, beta_BQ, gamma_B or gamma_T."""
    web: int
    """The web whose stress and nominal stress these are; for γ, the worse outlet."""
    value: float
    error_percent: float | None
    """How far it may lie from the converged value. Method 1 gave it only with a tolerance."""
    peak: Peak


@dataclass(frozen=True)
class ZoneFigures:
    """The mesh at one fillet or outlet, as measured on it. Sizes in mm."""

    place: Place
    web: int
    required_size: float
    """a = R/4."""
    size_across: float
    """The largest element within ±90° of the crank plane, or anywhere on an outlet's rounding."""
    size_around: float
    layers: tuple[float, ...]
    """The three layers' median thickness there; at an outlet, the median element size at their depths."""
    thickest_layers: tuple[float, ...]
    fine_depth: float
    """How deep surface-sized elements reach."""


@dataclass(frozen=True)
class WebMass:
    """All the material between a web's two faces, with its counterweight."""

    number: int
    mass: float
    centre_of_gravity: tuple[float, float, float]
    """x, y and z in mm. y runs from the shaft's axis toward the pin."""


@dataclass(frozen=True)
class Properties:
    """Of the throw from journal centre to journal centre, in kg, kg·m² and N·m/rad."""

    mass: float
    inertia: float
    """About the shaft's axis."""
    stiffness_free: float
    """Torque over the twist between the end faces, one of which is otherwise free."""
    stiffness_in_line: float
    """The same with both faces kept on the axis and square to it."""
    webs: tuple[WebMass, ...]


@dataclass(frozen=True)
class ModelFigures:
    """The last mesh of one model and its solve."""

    name: ModelName
    part: Part
    """half_x keeps x ≥ 0, half_z keeps z ≥ 0."""
    has_oil_bore: bool
    nodes: int
    elements: int
    unknowns: int
    through_web: int | None
    """The fewest elements met between the two fillets; the rule asks for six. None in the oil bore's own model."""
    least_jacobian: float
    """The worst element's smallest Jacobian over its mean; positive when none is inverted."""
    zones: tuple[ZoneFigures, ...]
    residual: float
    """The largest relative residual of any load case."""
    imbalance: float
    """The largest misfit between reactions and load, relative to the load."""
    mass: float
    """Of the whole throw as meshed, kg."""
    properties: Properties | None = field(default=None, metadata={"optional": True})


@dataclass(frozen=True)
class Step:
    """One mesh of the refinement history."""

    model: ModelName
    divisions: float
    unknowns: int
    factors: dict[str, float]
    """Of the more highly stressed web."""
    principal_percent: float
    """The worst at any peak."""
    averaging_percent: float
    passed: bool
    seconds: dict[str, float]
    """mesh, assemble, solve and recover."""


@dataclass(frozen=True)
class JournalOutlet:
    """Outside the rule: the largest principal stress at an outlet in a journal, over that journal's nominal stress."""

    web: int
    """The web beside that journal."""
    point: tuple[float, float, float]
    diameter: float
    gamma_B: float
    gamma_T: float
    outside_rule: bool = True


@dataclass(frozen=True)
class FeSummary:
    """Factors that have met both criteria. Web 2 has entries only where it differs from web 1 in shape or load."""

    factors: tuple[FeFactor, ...]
    models: tuple[ModelFigures, ...]
    history: tuple[Step, ...]
    notes: tuple[Note, ...]
    journal_outlets: tuple[JournalOutlet, ...] = field(default=(), metadata={"optional": True})
    closer_look: bool = field(default=False, metadata={"optional": True})
    """Whether a finer mesh was sought because the limit of Q lay within the first one's error."""

    @property
    def properties(self) -> Properties | None:
        """Those of a model with the oil bore, if there is one. A solve may have been stored without them."""
        models = sorted(self.models, key=lambda model: not model.has_oil_bore)
        return next((model.properties for model in models if model.properties), None)

    @property
    def lost_outlet(self) -> Note | None:
        """Why the oil bore, though asked for, has no factors."""
        return next((note for note in self.notes if note.key == "outlet_failed"), None)


@dataclass(frozen=True)
class Solved:
    summary: FeSummary
    fields: dict[ModelName, ThrowFields]
    """Empty where only the summary was kept."""
