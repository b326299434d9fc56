"""The unit and the kind of a column, from its header, the file's remarks and the user's settings together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from crankscf.errors import InputError
from crankscf.inputs.labels import Label
from crankscf.inputs.remarks import Statement
from crankscf.inputs.roles import Role, kinds
from crankscf.inputs.text import option
from crankscf.inputs.units import Unit, known_unit, parse_unit

_ASIDE = {"steady", "mean", "limit", "elsewhere", "other"}
"""A remark with one of these tags gives the unit of something else."""
_STATED_KIND = {"amplitude", "vibratory", "range", "span", "sum"}


@dataclass(frozen=True)
class Column:
    number: int
    """From 0."""
    header: str
    label: Label
    unit_source: str
    """Where the units of ``label`` stand."""

    def __str__(self) -> str:
        return f"column {self.number + 1}" + f' "{self.header[:80]}"' * bool(self.header)


@dataclass(frozen=True)
class Question:
    doubt: str
    """A sentence, without its full stop."""
    answer: str
    """The setting that settles it."""


@dataclass
class Meaning:
    """What one column holds. It counts only if no question is left."""

    column: Column
    role: Role
    unit: Unit
    unit_source: str = "default"
    kind: str = ""
    questions: list[Question] = field(default_factory=list)
    overruled: list[str] = field(default_factory=list)
    """Remarks that seem to say otherwise than the user's settings."""

    @property
    def factor(self) -> float:
        """From a cell to the quantity that is wanted, in the unit of a case."""
        return self.unit.size / (2 if self.kind == "range" else 1)


@dataclass(frozen=True)
class Context:
    """All that a file says beside one column's header."""

    source: str
    key: str
    statements: Sequence[Statement]
    columns: Sequence[Column]

    def meaning(self, column: Column, role: Role, unit: str | None, kind: str | None) -> Meaning:
        """``unit`` and ``kind`` are the user's. Raises InputError where no setting could make the column serve."""
        found = Meaning(column, role, known_unit(role.default or role.units[0]))
        self._check_quantity(found)
        if role.kind_key:
            self._settle_kind(found, kind)
        given = parse_unit(unit, role.dimension) if unit else None
        if unit and given is None:
            raise InputError(f"{option(self.key, role.unit_key, unit)} must be one of {', '.join(role.units)}")
        if given:
            self._take_unit(found, given)
        else:
            self._find_unit(found)
        return found

    def _about(self, role: Role) -> Iterator[tuple[Statement, bool]]:
        """The statements that may speak of this role's column, each with whether it surely does."""
        for statement in self.statements:
            label = statement.label
            others = label.quantities - {role.quantity, *(() if role.is_axis else ("speed", "angle", "depth"))}
            if not statement.is_figure and not (
                label.tags & _ASIDE and not label.tags & {"amplitude", "vibratory", "rms"}
            ):
                yield statement, statement.plain and not others and not label.numbers

    def _check_quantity(self, found: Meaning) -> None:
        """Refuse "All values in MPa" over a column that is to be a torque and says nothing itself."""
        role, label = found.role, found.column.label
        mentioned = any(statement.label.units_of(role.dimension) for statement in self.statements)
        if role.is_axis or label.units or mentioned:
            return
        elsewhere = {unit.dimension for column in self.columns for unit in column.label.units}
        for statement, sure in self._about(role):
            for unit in statement.label.units if sure else ():
                reason = role.never.get(f"in {unit.dimension}")
                if reason and unit.dimension not in elsewhere:
                    raise InputError(f"by {statement} of {self.source}, {found.column} {reason}")

    def _settle_kind(self, found: Meaning, given: str | None) -> None:
        role, tags = found.role, kinds(found.column.label)
        either = f'{option(self.key, role.kind_key, "amplitude")} if it is half of the range, or "range" if the whole'
        unclear = tags & role.unclear or (tags & role.halved and "amplitude" in tags and "range" not in tags)
        stated = "range" if tags & role.halved else "amplitude" if "amplitude" in tags else None
        where = "its header"
        doubts = [Question(f"{found.column} may not be an amplitude", either)] if unclear else []
        for statement, sure, tag in self._kinds_in_remarks(found):
            if tag in role.never and sure:
                raise InputError(f"by {statement} of {self.source}, {found.column} {role.never[tag]}")
            if tag in role.halved and sure and stated is None:
                stated, where = "range", str(statement)
            elif tag in role.never:
                answer = f"{option(self.key, role.kind_key, 'amplitude')}, but only if it does hold {role.title}"
                doubts.append(Question(f"{statement} suggests that {found.column} {role.never[tag]}", answer))
                found.overruled.append(str(statement))
            elif (stated == "range") == (tag == "amplitude"):
                doubts.append(Question(f"{statement} leaves open whether {found.column} is an amplitude", either))
        if given and stated and given != stated and not doubts:
            raise InputError(
                f"{option(self.key, role.kind_key, given)} contradicts {self.source}, where {where} says that "
                f"{found.column} is {'a range' if stated == 'range' else 'an amplitude'}; correct one of them"
            )
        found.kind = given or stated or "amplitude"
        found.questions += [] if given else doubts[:1]

    def _kinds_in_remarks(self, found: Meaning) -> Iterator[tuple[Statement, bool, str]]:
        """The tags that bear on the kind. What the header itself settles, a remark on other things does not undo."""
        role, label = found.role, found.column.label
        watched = {"rms", "order", "amplitude", *role.halved}
        if not label.tags & _STATED_KIND:
            watched |= {*role.never, *role.unclear} - {"scatter", "force"}
        if role.quantity in label.tags or label.units:
            watched.discard("stress")
        elif "stress" in role.never:
            watched.add("stress")
        for statement in self.statements:
            said, tags = statement.label, kinds(statement.label) & watched
            if said.numbers or said.figures or "speed" in said.tags:
                tags -= {"span", "delta"}
            if said.numbers or any(unit.dimension not in ("speed", "share") for unit in said.figures):
                tags &= {"rms", "order", "range"}
            if "sum" in label.tags or "resonance" in said.tags:
                tags.discard("order")
            if tags & role.halved:
                tags.discard("amplitude")
            if role.quantity in said.tags and "stress" in role.never:
                tags.discard("stress")
            others = said.quantities - {role.quantity, "speed", *tags}
            if statement.is_figure or (others and role.quantity not in said.tags and not said.tags & {"values"}):
                continue
            for tag in sorted(tags):
                yield statement, statement.plain and not others, tag

    def _mentions(self, role: Role) -> list[tuple[Unit, Statement, bool]]:
        """The units of the role's dimension in remarks that may speak of its column."""
        pairs = self._about(role)
        return [(unit, said, sure) for said, sure in pairs for unit in said.label.units_of(role.dimension)]

    def _loose_multiplier(self, found: Meaning) -> tuple[float, str] | None:
        role, label = found.role, found.column.label
        if label.multiplier:
            return label.multiplier, "its header"
        for statement in self.statements if role.unit_key else ():
            said = statement.label
            named = role.quantity in said.tags or said.units_of(role.dimension)
            anonymous = role.scaled_by_remarks and not said.quantities and not said.units
            if said.multiplier and (named or anonymous):
                return said.multiplier, str(statement)
        return None

    def _find_unit(self, found: Meaning) -> None:
        role, column = found.role, found.column
        own, mentions = column.label.units_of(role.dimension), self._mentions(role)
        stated = [(unit, column.unit_source) for unit in own]
        stated = stated or [(unit, said.remark.source) for unit, said, sure in mentions if sure]
        if stated:
            found.unit, found.unit_source = stated[0]
        unit, doubt, choices = found.unit, "", [found.unit.name]
        differing = [(other, said) for other, said, _ in mentions if not any(map(unit.equals, said.label.units))]
        if loose := self._loose_multiplier(found):
            doubt = f"the multiplier {loose[0]:g} in {loose[1]} can be read in two ways for {column}"
            choices = [replace(unit, multiplier=m * (unit.multiplier or 1)).name for m in (loose[0], 1 / loose[0], 1)]
        elif second := next((other for other, _ in stated if not other.equals(unit)), None):
            doubt, choices = f"both {unit.name} and {second.name} are stated for {column}", [unit.name, second.name]
        elif differing and stated:
            doubt = f"{column} is in {unit.name}, but {differing[0][1]} speaks of {differing[0][0].name}"
            choices.append(differing[0][0].name)
        elif not stated and (hint := self._hint(found)):
            doubt, choices = hint
        if doubt:
            names = " or ".join(f'"{name}"' for name in dict.fromkeys(choices))
            answer = f"{option(self.key, role.unit_key)}{' ' if self.key == '--' else ' = '}{names}"
            found.questions.append(Question(doubt, f"{answer}, whichever a 1 in its cells stands for"))

    def _hint(self, found: Meaning) -> tuple[str, list[str]] | None:
        """A reason not to take the default for a column whose unit is not plainly stated."""
        role, column, default = found.role, found.column, found.unit
        for unit in column.label.figures:
            if unit.dimension == role.dimension:
                return f"{column} has a number before its unit", [unit.name, f"… {unit.name}"]
        for statement in self.statements:
            said = statement.label
            for unit in said.units + ([] if role.quantity == "speed" else said.figures):
                if unit.dimension == role.dimension and (role.default is None or not unit.equals(default)):
                    choices = [unit.name, role.default or unit.name]
                    return f"{column} states no unit, and {statement} speaks of {unit.name}", choices
            subject = role.quantity in said.tags or (not role.is_axis and said.tags & {"values", "unit"})
            if said.unknown_unit and subject and not said.units and len(said.unknown) == 1:
                return f"{statement} may give a unit for {column} that is not known", list(role.units)
        for other in self.columns:
            for unit in other.label.units_of(role.dimension) if role.quantity in ("torque", "stress") else ():
                if not unit.equals(default):
                    return f"{column} states no unit, and {other} is in {unit.name}", [unit.name, default.name]
        if column.label.unknown_unit and not role.proved_by_data:
            return f"the unit of {column} is not known", list(role.units)
        return (f"the unit is missing for {column}", list(role.units)) if role.default is None else None

    def _take_unit(self, found: Meaning, given: Unit) -> None:
        role, column = found.role, found.column
        own, mentions = column.label.units_of(role.dimension), self._mentions(role)
        said = [*own, *(unit for unit, _, _ in mentions)]
        found.unit, found.unit_source = given, "given"
        if loose := self._loose_multiplier(found):
            if given.multiplier is None and (not said or any(unit.equals(given) for unit in said)):
                names = " or ".join(f'"{replace(given, multiplier=m).name}"' for m in (loose[0], 1 / loose[0], 1))
                doubt = f"the multiplier {loose[0]:g} in {loose[1]} can be read in two ways for {column}"
                answer = f"{option(self.key, role.unit_key)} as {names}, whichever a 1 in its cells stands for"
                found.questions.append(Question(doubt, answer))
            said += [replace(u, multiplier=m * (u.multiplier or 1)) for u in said for m in (loose[0], 1 / loose[0])]
        if not any(map(given.equals, said)):
            # "N·m" for a column headed "[×10 Nm]" names the unit, and leaves the multiplier in force.
            bare = (unit for unit in said if given.multiplier is None and given.equals(replace(unit, multiplier=None)))
            sure = next((str(statement) for _, statement, sure in mentions if sure), None)
            if scaled := next(bare, None):
                found.unit = scaled
            elif own or sure:
                where = f'the header "{column.header}"' if own else sure
                raise InputError(
                    f"{option(self.key, role.unit_key, given.name)} contradicts {where} of {self.source}, which says "
                    f"{said[0].name}; correct one of them"
                )
        if not loose:
            found.overruled += [str(s) for _, s, _ in mentions if not any(map(found.unit.equals, s.label.units))]
