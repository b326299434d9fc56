"""A case as the calculation takes it: defaults filled in, tables read, and every key checked against the others."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from crankscf.case.model import CaseData
from crankscf.echo import TableEcho
from crankscf.errors import CrankscfError, InputError
from crankscf.geometry.throw import Throw
from crankscf.loadcases.operating_point import OperatingPoint, PressureLoads
from crankscf.notes import Note
from crankscf.results.records import InputFile
from crankscf.strength.fatigue import Service
from crankscf.strength.scantlings import Duty
from crankscf.strength.shrinkfit import ShrinkFit

if TYPE_CHECKING:  # A case that has none of these does not load them.
    from crankscf.design.life import LifeSettings
    from crankscf.design.model import Model
    from crankscf.design.shaft_line import LineSettings
    from crankscf.design.stress_cycle import CycleSettings
    from crankscf.strength.treatment import Treatment


@dataclass(frozen=True, eq=False)
class Provenance:
    """What a result records of its input. The fields are those of ``Record``."""

    input: dict[str, Any]
    files: tuple[InputFile, ...]
    input_hash: str
    tables: tuple[TableEcho, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Design:
    case: CaseData
    """The keys as given, for checks and notes that quote them. Calculations take the fields below."""
    throw: Throw
    factors: dict[str, float]
    """The user's own."""
    points: tuple[OperatingPoint, ...]
    """Empty when the case asks for factors only. With a shaft line they have no torque until that is solved."""
    service: Service | None
    process_k: float
    """The K of 1.7.1 for the material's process, whatever K was approved."""
    rods: str | None
    """Of a V engine."""
    fit: ShrinkFit | None
    duty: Duty | None
    treatments: tuple[Treatment, ...]
    cycle: CycleSettings | None
    line: LineSettings | None
    life: LifeSettings | None
    model: Model | None
    """The throws of a STEP model. ``throw`` is the first of them."""
    model_fault: CrankscfError | None
    """Why a model could not be used. The case then gives every dimension, which is enough for the formulas."""
    lost_outlet: Note | None = None
    """Why the oil bore, which the throw had, has no factors."""
    notes: tuple[Note, ...] = ()
    """What is to be said of the input, whatever the result."""
    provenance: Provenance = field(default_factory=lambda: Provenance({}, (), "", ()))

    @property
    def running(self) -> list[PressureLoads]:
        """The loads of the points that have a pressure curve."""
        return [point.bending for point in self.points if isinstance(point.bending, PressureLoads)]

    def one_throw(self) -> Throw:
        """For work that is about a single throw."""
        if self.model and len(numbers := tuple(each.number for each in self.model.distinct)) > 1:
            text = (
                f"the model's throws {', '.join(map(str, numbers))} differ; choose one with cad.throw or cad.position"
            )
            raise InputError(text, key="cad.throw", choices=numbers)
        return self.throw

    def solid_throw(self) -> Throw:
        """The same, for work that needs its solid."""
        if self.model_fault:
            raise self.model_fault
        return self.one_throw()

    def without_oil_bore(self, why: Note) -> Design:
        """The design as far as it can be checked once its oil bore has turned out to have no factors."""
        treatments = tuple(treatment for treatment in self.treatments if treatment.place != "oil_bore")
        return replace(self, throw=replace(self.throw, oil_bore=None), treatments=treatments, lost_outlet=why)
