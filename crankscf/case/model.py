"""A case: everything that one run needs, checked as a whole."""

from __future__ import annotations

import copy
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import ValidationError

from crankscf.case.build_checks import build_duty, build_fit, check_given_factors
from crankscf.case.build_loads import operating_points
from crankscf.case.build_throw import check_cad, throw_from_case
from crankscf.case.sections.life import CaseLifeSection
from crankscf.case.sections.service import (
    EngineSection,
    FactorsSection,
    LoadsSection,
    MaterialSection,
    OperatingPointSection,
    ScantlingsSection,
    ShrinkFitSection,
)
from crankscf.case.sections.shaft_line import ShaftLineSection
from crankscf.case.sections.throw import (
    CadSection,
    JournalSection,
    OilBoreSection,
    PinSection,
    SecondWebSection,
    ThrowSection,
    WebSection,
)
from crankscf.case.sections.treatment import StressCycleSection, TestedStrengthSection, TreatmentSection
from crankscf.case.validators import (
    Section,
    Text,
    explain,
    field_name,
    known_format,
    on_model,
    relative_to,
    subsection,
    unknown_key,
)
from crankscf.errors import CrankscfError, InputError
from crankscf.geometry.feasibility import check_throw
from crankscf.geometry.throw import Throw
from crankscf.loadcases.operating_point import OperatingPoint
from crankscf.stage1_read.toml import read_toml
from crankscf.strength.scantlings import Duty
from crankscf.strength.shrinkfit import ShrinkFit

if TYPE_CHECKING:
    from crankscf.case.build_engine_life import LifeSettings
    from crankscf.case.build_shaft_line import LineSettings
    from crankscf.case.build_stress_cycle import StressCycleSettings
    from crankscf.case.choose_throw import Chosen
    from crankscf.strength.treatment import Treatment

FORMAT = 1
_MODEL_SUFFIXES = (".step", ".stp", ".p21")


@dataclass(frozen=True, eq=False)
class Resolved:
    """A case as the calculation takes it: defaults filled in and tables read."""

    throw: Throw
    points: tuple[OperatingPoint, ...]
    """Empty when the case asks for factors only."""
    fit: ShrinkFit | None
    duty: Duty | None
    treatments: tuple[Treatment, ...]
    cycle_settings: StressCycleSettings | None
    model: Chosen | None = None
    """The throws of a STEP model. ``throw`` is the first of them."""
    model_fault: CrankscfError | None = None
    """Why a model could not be used. The case then gives every dimension, which is enough for the formulas."""
    line: LineSettings | None = None
    """With a shaft line, the points have no torque until ``with_points`` gives it to them."""
    life: LifeSettings | None = None


class Case(Section):
    """A frozen, valid case. Each keyword is a section of the case file, as a dict; a fault raises InputError.

    File names start from the working directory. The tables that they name are read at once.
    """

    shown: ClassVar[Mapping[str, Any]] = {name: {} for name in ("throw", "pin", "journal", "web")}

    format: int = FORMAT
    name: Text = ""
    throw: ThrowSection
    pin: PinSection
    journal: JournalSection
    web: WebSection
    second_web: SecondWebSection | None = None
    oil_bore: OilBoreSection | None = None
    cad: CadSection | None = None
    material: MaterialSection | None = None
    engine: EngineSection | None = None
    loads: LoadsSection | None = None
    operating_points: tuple[OperatingPointSection, ...] = ()
    shaft_line: ShaftLineSection | None = None
    factors: FactorsSection | None = None
    shrink_fit: ShrinkFitSection | None = None
    scantlings: ScantlingsSection | None = None
    treatment: TreatmentSection | None = None
    tested_strength: TestedStrengthSection | None = None
    stress_cycle: StressCycleSection | None = None
    life: CaseLifeSection | None = None

    def __init__(self, /, **data: Any) -> None:
        # A newer format may have keys that we do not know, so it is refused before they are.
        for key in [key for key in data if field_name(Case, key) == "format"]:
            data[key] = known_format(data[key], FORMAT)
        try:
            with on_model(any(field_name(Case, key) == "cad" and data[key] is not None for key in data)):
                super().__init__(**data)
        except ValidationError as error:
            raise InputError(explain(error, Case)) from None
        self._resolved  # noqa: B018 - the checks across sections run here, so that no invalid case exists.

    @cached_property
    def _resolved(self) -> Resolved:
        if self.cad is None:
            return self._resolve(throw_from_case(self))
        from crankscf.case.choose_throw import choose_throws

        check_cad(self)
        try:
            model = choose_throws(self)
            for drawn in model.throws:
                check_throw(drawn.throw)
            resolved = replace(self._resolve(model.throws[0].throw), model=model)
        except CrankscfError as fault:
            with suppress(InputError):
                if not self.cad.add_fillets:
                    return replace(self._resolve(throw_from_case(self)), model_fault=fault)
            raise
        if len(model.distinct) > 1 and (line := resolved.line) and (line.takes_inertia or line.takes_stiffness):
            raise InputError(
                "the model's throws differ, so no one inertia and stiffness is the throw's own; give them to each "
                "cylinder of [shaft_line], as 'crankscf run MODEL --throw N' shows them"
            )
        return resolved

    def _resolve(self, throw: Throw) -> Resolved:
        check_given_factors(self, throw)
        points, fit, duty = operating_points(self, throw), build_fit(self, throw), build_duty(self, throw)
        treatments: tuple[Treatment, ...] = ()
        cycle_settings = line = life = None
        # These load NumPy, which reading a plain case does without.
        if self.shaft_line:
            from crankscf.case.build_shaft_line import build_shaft_line

            line = build_shaft_line(self, throw, points)
        if self.treatment or self.tested_strength or self.stress_cycle:
            from crankscf.case.build_stress_cycle import build_stress_cycle
            from crankscf.case.build_treatment import build_treatments

            treatments, cycle_settings = build_treatments(self, throw), build_stress_cycle(self, throw, points)
        if self.life:
            from crankscf.case.build_engine_life import build_life

            life = build_life(self, throw, points, line)
        return Resolved(throw, points, fit, duty, treatments, cycle_settings, line=line, life=life)

    def vary(self, changes: Mapping[str, Any], *, folder: str | os.PathLike[str] | None = None) -> Case:
        """A new case with some keys changed, such as ``{"pin.fillet_radius": 14}``, and checked afresh.

        None removes a key or a section. Entries of a list count from 1, as in ``operating_points.2.speed``.
        A new file name starts from ``folder``, or else from the working directory.
        """
        data = _given(self)
        for key, value in changes.items():
            data = _changed(data, Case, key.split("."), value, ())
        with relative_to(folder):
            return Case(**data)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Case:
        """Pydantic's own copy would skip the checks, and keep the old throw with the new keys."""
        return self.vary(update or {})

    def __hash__(self) -> int:
        return hash(tuple(_given(self).get(name) for name in ("throw", "pin", "journal", "web")))

    def __repr__(self) -> str:
        return f"Case(**{self.model_dump(exclude_unset=True)!r})"


def resolve(case: Case) -> Resolved:
    """The throw, operating points, shrink fit and scantling terms of a case. For use inside the package."""
    return case._resolved


def one_throw(case: Case) -> Throw:
    """For work that is about a single throw."""
    model = resolve(case).model
    if model and len(model.distinct) > 1:
        numbers = ", ".join(str(drawn.number) for drawn in model.distinct)
        raise InputError(f"the model's throws {numbers} differ; choose one with cad.throw or cad.position")
    return resolve(case).throw


def solid_throw(case: Case) -> Throw:
    """The same, for work that needs its solid."""
    if fault := resolve(case).model_fault:
        raise fault
    return one_throw(case)


def without_oil_bore(case: Case) -> Case:
    """The case as far as it can be checked once its oil bore has turned out to have no factors."""
    resolved, lesser = resolve(case), copy.copy(case)
    lesser.__dict__["_resolved"] = replace(
        resolved,
        throw=replace(resolved.throw, oil_bore=None),
        treatments=tuple(treatment for treatment in resolved.treatments if treatment.place != "oil_bore"),
    )
    return lesser


def with_points(case: Case, points: tuple[OperatingPoint, ...]) -> Case:
    """The case with the operating points that its shaft line gives."""
    resolved, driven = resolve(case), copy.copy(case)
    if cycle := resolved.cycle_settings:
        named = {point.name for point in cycle.points}
        cycle = replace(cycle, points=tuple(point for point in points if point.name in named))
    driven.__dict__["_resolved"] = replace(resolved, points=points, cycle_settings=cycle)
    return driven


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read and check a case file, and the tables that it names. A fault raises InputError.

    A STEP model by itself is a case too: one that asks for its factors.
    """
    return load_throw(Path(path), None)


def load_throw(path: Path, number: int | None) -> Case:
    """The same, for one throw of the case's model if a ``number`` is given."""
    if path.suffix.lower() in _MODEL_SUFFIXES:
        if not path.is_file():
            raise InputError(f"cannot read {path}: there is no such file")
        return Case(name=path.stem, cad={"file": path, "throw": number})
    data = read_toml(path)
    if not data:
        raise InputError(f"{path} is empty; 'crankscf new FILE' writes a case to start from")
    if {field_name(Case, key) for key in data} - {"format", "name"} == {"life"}:
        raise InputError(f"{path} has [life] and no throw; 'crankscf life' takes such a file")
    if number is not None:
        key = next((key for key in data if field_name(Case, key) == "cad" and isinstance(data[key], dict)), None)
        if key is None:
            raise InputError(f"--throw chooses a throw of a STEP model, and {path} has no [cad]; leave it out")
        kept = {
            name: value
            for name, value in data[key].items()
            if field_name(CadSection, name) not in ("throw", "position")
        }
        data[key] = kept | {"throw": number}
    with relative_to(path.parent):
        return Case(**data)


def _given(section: Section) -> dict[str, Any]:
    """The keys that were given. Inner sections stay as they are, and so are not validated again."""
    return {name: getattr(section, name) for name in section.model_fields_set}


def _changed(old: Any, kind: type[Section], path: list[str], value: Any, above: tuple[str | int, ...]) -> Any:
    """A copy of a section or a list with ``value`` set at ``path``."""
    head, rest = path[0], path[1:]
    if isinstance(old, tuple | list):
        if not head.isdecimal() or not 1 <= int(head) <= len(old):
            raise InputError(f"{'.'.join(map(str, above))}.{head} must name an entry by its number, 1 to {len(old)}")
        index = int(head) - 1
        entry = _changed(old[index], kind, rest, value, (*above, index)) if rest else value
        return [*old[:index], *([] if entry is None else [entry]), *old[index + 1 :]]
    if not isinstance(old, Section | Mapping | None):
        raise InputError(f"{'.'.join(map(str, above))} is a single value and has no key {head}")
    name = field_name(kind, head)
    if name not in kind.model_fields:
        raise InputError(unknown_key(Case, (*above, head)))
    data = _given(old) if isinstance(old, Section) else dict(old or {})
    if rest:
        inner = data.get(name, () if kind.model_fields[name].default == () else None)
        if subsection(kind, name) is None and not isinstance(inner, tuple | list):
            raise InputError(f"{'.'.join(map(str, (*above, name)))} is a single value and has no key {rest[0]}")
        if inner is None and value is None:
            return data
        value = _changed(inner, subsection(kind, name) or kind, rest, value, (*above, name))
    return data | {name: value}
