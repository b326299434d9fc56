"""What a result holds. docs/results.md describes it as JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from crankscf.echo import TableEcho
from crankscf.geometry.throw import Place, Throw, WebNumber
from crankscf.notes import Note, Phrase
from crankscf.results.life_records import Life
from crankscf.results.model_records import CadModel
from crankscf.results.treatment_records import StressCycle, TreatedPlace
from crankscf.results.verdict import Verdict
from crankscf.results.vibration_records import Vibration
from crankscf.scf.formulas import Ratio
from crankscf.scf.summary import FeSummary, ModelName, Peak, Properties
from crankscf.strength.checks import Check
from crankscf.strength.fatigue import Assessment, Loads, Service
from crankscf.strength.scantlings import Scantlings
from crankscf.strength.shrinkfit import ShrinkFit

if TYPE_CHECKING:
    from crankscf.scf.fields import ThrowFields

    Fields = Mapping[ModelName, ThrowFields]
else:  # Reading a saved result evaluates every annotation, and must not load NumPy for this one.
    Fields = Any

FORMAT = 1
Method = Literal["fe", "formula", "rule", "estimate"]
SOLVING: tuple[Method, ...] = ("fe", "rule")
"""The methods that may call for finite elements."""
Source = Literal["fe", "formula", "user", "estimate"]
_OPTIONAL = {"optional": True}
"""Marks a field that JSON leaves out where it does not apply."""


@dataclass(frozen=True)
class Factor:
    """A stress concentration factor."""

    value: float
    source: Source
    formula: float | None
    """None outside the formulas' range."""
    error_percent: float | None
    """How far a finite-element value may lie from the converged one, or an estimate from the finite-element value."""
    out_of_range: tuple[Phrase, ...] = ()
    web: WebNumber | None = field(default=None, metadata=_OPTIONAL)
    """None at the oil bore."""
    guidance: float | None = field(default=None, metadata=_OPTIONAL)
    """α_KB or α_KT of D2.3.1-5, brought to this factor's nominal stress."""
    peak: Peak | None = field(default=None, metadata=_OPTIONAL)
    unsafe_end: float | None = field(default=None, metadata=_OPTIONAL)
    """An estimate's value at the unsafe end of its bound."""

    @property
    def used(self) -> float:
        """What Q is worked out with."""
        return self.value if self.unsafe_end is None else self.unsafe_end


@dataclass(frozen=True)
class WebResult:
    """One web's section and fillet factors."""

    number: WebNumber
    thickness: float
    """W, or W_red."""
    width: float
    lever: float
    """L1."""
    modulus: float
    """W_eqw."""
    area: float
    ratios: tuple[Ratio, ...]
    factors: dict[str, Factor]


@dataclass(frozen=True)
class CycleLoads:
    """The governing cycle, thinned for plotting with each curve's extremes kept. In degrees, MPa, N and N·m."""

    count: int
    """How many cycles the file holds."""
    number: int
    """Which of them this is, from 1."""
    max_pressure: float
    mean_pressure: float
    mean_torque: float
    angle: tuple[float, ...]
    """After the first cylinder's firing top dead centre."""
    pressure: tuple[float, ...]
    radial: tuple[tuple[float, ...], ...]
    """F_R of each cylinder."""
    tangential: tuple[tuple[float, ...], ...]
    web_force: tuple[tuple[float, ...], ...]
    """Q_RF of each of ``Result.webs``."""
    web_moment: tuple[tuple[float, ...], ...]
    oil_bore_moment: tuple[float, ...] | None = field(default=None, metadata=_OPTIONAL)


@dataclass(frozen=True)
class TorqueTable:
    """Torque amplitude against speed, thinned for plotting."""

    speed: tuple[float, ...]
    amplitude: tuple[float, ...]
    barred_ranges: tuple[tuple[float, float], ...]
    governing_speed: float


@dataclass(frozen=True)
class PointResult:
    """One operating point, from its loads to its Q."""

    name: str
    loads: tuple[Loads, ...]
    """On each of ``Result.webs``."""
    assessments: tuple[Assessment, ...]
    speed: float | None = field(default=None, metadata=_OPTIONAL)
    cycle: CycleLoads | None = field(default=None, metadata=_OPTIONAL)
    torque_table: TorqueTable | None = field(default=None, metadata=_OPTIONAL)

    @property
    def worst(self) -> Assessment:
        return min(self.assessments, key=lambda assessment: assessment.q)


@dataclass(frozen=True, kw_only=True)
class Acceptability:
    """Q at each place: the lowest of any web and operating point."""

    pin_fillet: float
    journal_fillet: float | None = field(default=None, metadata=_OPTIONAL)
    oil_bore: float | None = field(default=None, metadata=_OPTIONAL)
    min: float
    passed: bool
    place: Place
    """Where, on which web and at which operating point Q is lowest."""
    web: WebNumber | None
    point: str
    torque_limit: float | None
    """The largest torque amplitude that leaves Q ≥ 1.15 everywhere; None if bending alone fails."""
    oil_bore_by_formula: float | None = field(default=None, metadata=_OPTIONAL)
    """Q with the formulas' γ, where finite elements gave ``oil_bore``."""
    by_formula: float | None = field(default=None, metadata=_OPTIONAL)
    """The lowest Q with the formulas in place of an estimate, inside their range."""
    best_oil_bore_angle: float | None = field(default=None, metadata=_OPTIONAL)
    """Known with a pressure curve."""
    oil_bore_at_best_angle: float | None = field(default=None, metadata=_OPTIONAL)
    error_percent: float | None = field(default=None, metadata=_OPTIONAL)
    """Of ``min``, from the errors of the solved or estimated factors."""
    range: tuple[float, float] | None = field(default=None, metadata=_OPTIONAL)
    """What ``min`` may be within those errors."""
    undecided: tuple[Place, ...] = field(default=(), metadata=_OPTIONAL)
    """Where the limit lies within that range: the places that may fall short of it."""


@dataclass(frozen=True)
class OwnFigure:
    """A figure of the user's own that raises Q at some place above what the rule's default gives."""

    key: str
    """The case's key; several, with commas between them, where they only count together."""
    values: tuple[float, ...]
    q_without: float | None
    """The lowest Q with the default in its place. None for a factor that neither a formula nor the solve gave."""


@dataclass(frozen=True)
class Scope:
    """What the verdict covers, and what it rests on."""

    complete: bool
    """False where Q is missing, or could be lower for something in ``not_checked``."""
    not_checked: tuple[Note, ...]
    for_review: tuple[Note, ...]
    own_figures: tuple[OwnFigure, ...]
    q_without_own_figures: float | None = field(default=None, metadata=_OPTIONAL)

    @classmethod
    def of(cls, notes: Sequence[Note], own_figures: tuple[OwnFigure, ...], q_without: float | None) -> Scope:
        """The notes, sorted by their severity."""
        gaps, doubts = ([note for note in notes if note.severity == each] for each in ("not_checked", "review"))
        return cls(not gaps, (*gaps, *(note for note in notes if note.omitted)), tuple(doubts), own_figures, q_without)


@dataclass(frozen=True)
class Accuracy:
    passed: bool
    """True in every result: a run that misses the criteria gives none."""
    tolerance: float | None
    fe: FeSummary | None


@dataclass(frozen=True)
class InputFile:
    key: str
    name: str
    sha256: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Record:
    """The data of a ``Result``."""

    format: int = FORMAT
    name: str
    method: Method
    verdict: Verdict
    passed: bool
    """False if any check failed; the command's exit code is then 1."""
    scope: Scope | None = field(default=None, metadata=_OPTIONAL)
    """None in a result that was saved without it."""
    factors: dict[str, Factor]
    """At each fillet, those of the web that governs there."""
    accuracy: Accuracy
    loads: Loads | None = field(default=None, metadata=_OPTIONAL)
    """At the governing operating point, on its worse web."""
    q: Acceptability | None = field(default=None, metadata=_OPTIONAL)
    checks: tuple[Check, ...]
    warnings: tuple[Note, ...]
    readings: tuple[Phrase, ...]
    """Our readings of the rule on which this result rests."""
    webs: tuple[WebResult, ...]
    """One, where both are alike in shape and load."""
    service: Service | None = field(default=None, metadata=_OPTIONAL)
    operating_points: tuple[PointResult, ...]
    shrink_fit: ShrinkFit | None = field(default=None, metadata=_OPTIONAL)
    scantlings: Scantlings | None = field(default=None, metadata=_OPTIONAL)
    treatment: tuple[TreatedPlace, ...] | None = field(default=None, metadata=_OPTIONAL)
    """The places with a surface treatment or a tested strength. ``q`` and the assessments take them in."""
    stress_cycle: StressCycle | None = field(default=None, metadata=_OPTIONAL)
    properties: Properties | None = field(default=None, metadata=_OPTIONAL)
    vibration: Vibration | None = field(default=None, metadata=_OPTIONAL)
    life: Life | None = field(default=None, metadata=_OPTIONAL)
    cad: CadModel | None = field(default=None, metadata=_OPTIONAL)
    throw: Throw
    input: dict[str, Any]
    """The case with its defaults filled in."""
    files: tuple[InputFile, ...]
    tables: tuple[TableEcho, ...] = ()
    """What was read from each table."""
    input_hash: str
    versions: dict[str, str]
    fields: Fields | None = field(default=None, compare=False, metadata={"hidden": True})
    """The stress fields of each finite-element model, by its name. They are saved beside the JSON."""
