"""The unit of a column, by its header, the file's remarks and the user's setting."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from crankscf.errors import InputError
from crankscf.tables.columns import Column, Columns, Finding
from crankscf.tables.labels import AXES, Label
from crankscf.tables.remarks import Statement
from crankscf.tables.roles import Role
from crankscf.tables.text import option
from crankscf.tables.units import Unit, known_unit, parse_unit

_ASIDE = {"steady", "mean", "limit", "elsewhere", "other"}
"""A remark with one of these tags speaks of something else."""


def read_unit(columns: Columns, column: Column, role: Role, given: str | None) -> tuple[Unit, str, list[Finding]]:
    """The unit, where it is stated, and any question about it. A setting that contradicts the file is refused."""
    label = column.label
    figures = [replace(unit, multiplier=None) for unit in label.figures if unit.dimension == role.dimension]
    about = list(statements_about(columns, role))
    mentions = [(unit, said, certain) for said, certain in about for unit in said.label.units_of(role.dimension)]
    if not (role.is_axis or label.units or any(said.label.units_of(role.dimension) for said in columns.statements)):
        _refuse_other_quantity(columns, column, role, [said for said, certain in about if certain])
    evidence = _Evidence(columns, column, role, label.units_of(role.dimension) or figures, mentions)
    return evidence.find() if given is None else evidence.check(given)


def statements_about(columns: Columns, role: Role) -> Iterator[tuple[Statement, bool]]:
    """The statements that may speak of this role's column, each with whether it certainly does."""
    for said in columns.statements:
        label = said.label
        others = label.quantities - {role.quantity, *(() if role.is_axis else AXES)}
        if not said.is_figure and not (label.tags & _ASIDE and not label.tags & {"amplitude", "vibratory", "rms"}):
            yield said, said.is_certain and not others and not label.numbers


def _refuse_other_quantity(columns: Columns, column: Column, role: Role, certain: list[Statement]) -> None:
    """As "All values in MPa" does, over a column that is to be a torque and says nothing itself."""
    elsewhere = {unit.dimension for other in columns.all for unit in other.label.units}
    for said in certain:
        for unit in said.label.units:
            if unit.dimension not in elsewhere and (reason := role.never.get(f"in {unit.dimension}")):
                raise columns.table.file.error(f"by {said.remark}, {column} {reason}", column=column.number)


@dataclass(frozen=True)
class _Evidence:
    """All that a file says of one column's unit."""

    columns: Columns
    column: Column
    role: Role
    own: list[Unit]
    """The units in the header."""
    mentions: list[tuple[Unit, Statement, bool]]
    """Those in remarks, each with whether it certainly is this column's."""

    def find(self) -> tuple[Unit, str, list[Finding]]:
        """The header's unit; or else that of a certain remark; or else the default."""
        stated = [(unit, self.column.unit_source) for unit in self.own]
        stated = stated or [(unit, said.remark.source) for unit, said, certain in self.mentions if certain]
        unit, source = stated[0] if stated else (known_unit(self.role.default or self.role.units[0]), "default")
        return unit, source, list(self._doubts(unit, [each for each, _ in stated]))

    def check(self, setting: str) -> tuple[Unit, str, list[Finding]]:
        """The user's unit, which must agree with the header and with certain remarks."""
        file, role, column = self.columns.table.file, self.role, self.column
        if (given := parse_unit(setting, role.dimension)) is None:
            raise file.question(f'"{setting}" is no unit of {role.title}', role.unit_key, role.units)
        said = [*self.own, *(unit for unit, _, certain in self.mentions if certain or not self.own)]
        if loose := self._loose_multiplier():
            if given.multiplier is None and (not said or any(map(given.equals, said))):
                return given, "given", [self._ask_multiplier(given, *loose)]
            said += [replace(u, multiplier=m * (u.multiplier or 1)) for u in said for m in (loose[0], 1 / loose[0])]
            said += [given] * any(unit.symbol == given.symbol for unit in said)
        # "N·m" for a column headed "[×10 Nm]" names the unit, and leaves the multiplier in force.
        scaled = (unit for unit in said if given.multiplier is None and given.equals(replace(unit, multiplier=None)))
        unit = given if any(map(given.equals, said)) else next(scaled, given)
        certain = [f'the header "{column.header}"'] * bool(self.own) + [str(s.remark) for _, s, c in self.mentions if c]
        if certain and not any(map(unit.equals, said)):
            fault = f"{option(file.key, role.unit_key, given.name)} contradicts {certain[0]}, which says {said[0].name}"
            raise file.error(
                f"{fault}; correct one of them", role.unit_key, column=column.number, choices=[said[0].name]
            )
        against = [column.header] * (bool(self.own) and not any(map(unit.equals, self.own)))
        against += [str(each.remark) for _, each in self._differing(unit)]
        return unit, "given", [self.columns.overruled(column, text) for text in against if not loose]

    def _differing(self, unit: Unit) -> list[tuple[Unit, Statement]]:
        return [(other, said) for other, said, _ in self.mentions if not any(map(unit.equals, said.label.units))]

    def _ask(self, doubt: str, choices: Sequence[str]) -> InputError:
        file, number = self.columns.table.file, self.column.number
        if self.role.unit_key:
            example = "" if choices else f', as in "10 {self.role.units[0]}"'
            advice = f", whichever a 1 in its cells stands for{example}"
            return file.question(doubt, self.role.unit_key, choices, advice, number)
        advice = "State one unit in the header, and correct or delete any remark that says otherwise"
        return file.error(f"{doubt}. {advice}", column=number)

    def _ask_multiplier(self, unit: Unit, multiplier: float, where: object) -> InputError:
        sizes = (size * (unit.multiplier or 1) for size in (multiplier, 1 / multiplier, 1))
        doubt = f"the multiplier {multiplier:g} in {where} can be read in two ways for {self.column}"
        return self._ask(doubt, [replace(unit, multiplier=size).name for size in sizes])

    def _doubts(self, unit: Unit, stated: list[Unit]) -> Iterator[Finding]:
        """Each reason not to take ``unit`` unasked, the weightiest first."""
        column = self.column
        if loose := self._loose_multiplier():
            yield self._ask_multiplier(unit, *loose)
        for said in filter(self._rescales, self.columns.statements):
            yield self._ask(f"{said.remark} suggests that the cells of {column} are scaled", [])
        for other in (other for other in stated if not other.equals(unit)):
            yield self._ask(f"both {unit.name} and {other.name} are stated for {column}", [unit.name, other.name])
        for other, said in self._differing(unit) if stated else ():
            choices = [unit.name, *(each.name for each, _, certain in self.mentions if certain or not self.own)]
            if self.own and said.label.unknown and self.role.unit_key:
                yield self.columns.disputed(column, said.remark, self.role.unit_key, unit.name)
            else:
                yield self._ask(f"{column} is in {unit.name}, but {said.remark} speaks of {other.name}", choices)
        if not stated:
            yield from self._against_default(unit)

    def _against_default(self, default: Unit) -> Iterator[InputError]:
        role, column = self.role, self.column
        for statement in self.columns.statements:
            said = statement.label
            if role.is_axis and "other" in said.tags and role.quantity not in said.tags:
                continue  # A frequency in Hz, or a diameter in inches.
            figures = said.figures if said.tags & {role.quantity, "counter"} - {"speed"} else []
            for unit in (*said.units, *(replace(figure, multiplier=None) for figure in figures)):
                if unit.dimension == role.dimension and (role.default is None or not unit.equals(default)):
                    doubt = f"{column} states no unit, and {statement.remark} speaks of {unit.name}"
                    yield self._ask(doubt, [unit.name, role.default or unit.name])
            if _implies_a_unit(said, role):
                yield self._ask(f"{statement.remark} may give a unit for {column} that is not known", role.units)
        for other in self.columns.all if role.quantity in ("torque", "stress") else ():
            for unit in (unit for unit in other.label.units_of(role.dimension) if not unit.equals(default)):
                yield self._ask(f"{column} states no unit, and {other} is in {unit.name}", [unit.name, default.name])
        if role.default is None or (column.label.unknown_unit and role.quantity != "angle"):
            yield self._ask(f"the unit is missing for {column}, or is not known", role.units)

    def _rescales(self, statement: Statement) -> bool:
        """Whether a remark says that the column's values are scaled, by a figure that is not stated or understood."""
        said, role = statement.label, self.role
        subject = role.quantity in said.tags or ("values" in said.tags and (said.figures or not said.quantities))
        by_share = "scale" in said.tags and any(unit.dimension == "share" for unit in said.figures)
        scaled = subject and (by_share or "rescaled" in said.tags) and "mean" not in said.tags
        return bool(scaled) and not (statement.is_figure or role.is_axis or role.quantity == "hardness")

    def _loose_multiplier(self) -> tuple[float, object] | None:
        """One that is not plainly a part of the unit, and where it stands."""
        role, label = self.role, self.column.label
        figures = (unit.multiplier for unit in label.figures if unit.dimension == role.dimension and unit.multiplier)
        if multiplier := label.multiplier or (not label.units_of(role.dimension) and next(figures, None)):
            return multiplier, "its header"
        for statement in self.columns.statements if role.quantity != "hardness" else ():
            said = statement.label
            general = not said.unknown or said.tags & {"values", "unit", "scale", "factor"}
            # A power of ten would show in the numbers of a role that remarks do not scale; a smaller factor would not.
            slight = (
                not role.is_axis and "scale" in said.tags and not said.unknown and 0.1 < (said.multiplier or 0) < 10
            )
            anonymous = (role.scaled_by_remarks or slight) and general and not said.quantities and not said.units
            if said.multiplier and (role.quantity in said.tags or said.units_of(role.dimension) or anonymous):
                return said.multiplier, statement.remark
        return None


def _implies_a_unit(said: Label, role: Role) -> bool:
    """Whether a remark gives a unit that is not known, a system of units, or base units as "Units: kgf, cm, s" does."""
    general = not role.is_axis and not said.quantities and said.tags & {"values", "unit"}
    strange = (
        said.unknown_unit and (role.quantity in said.tags or general) and not said.units and len(said.unknown) == 1
    )
    system = "system" in said.tags and role.dimension not in ("speed", "angle", "hardness")
    bases = [unit for unit in said.units if unit.dimension in ("force", "mass") and unit.symbol not in ("N", "kg")]
    lengths = [unit for unit in said.units_of("length") if unit.symbol != "m" and said.units_of("force")]
    derived = role.dimension in ("torque", "pressure") and not said.units_of(role.dimension) and not said.quantities
    based = derived and "unit" in said.tags and (bases or (lengths and role.dimension == "torque"))
    return bool(strange or system or based)
