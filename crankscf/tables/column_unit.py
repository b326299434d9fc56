"""The unit of a column, by its header, the file's remarks and the user's setting."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from crankscf.errors import InputError
from crankscf.tables.labels import AXES, Label
from crankscf.tables.meaning import Context, Meaning, Question
from crankscf.tables.remarks import Statement
from crankscf.tables.roles import Role
from crankscf.tables.text import option
from crankscf.tables.units import Unit, parse_unit

_ASIDE = {"steady", "mean", "limit", "elsewhere", "other"}
"""A remark with one of these tags gives the unit of something else."""


def settle_unit(context: Context, found: Meaning, given: str | None) -> None:
    """Set the unit of ``found``, or add a question to it. A setting that contradicts the file is refused."""
    role = found.role
    _check_quantity(context, found)
    if given is None:
        _find_unit(context, found)
    elif unit := parse_unit(given, role.dimension):
        _take_unit(context, found, unit)
    else:
        raise InputError(f"{option(context.key, role.unit_key, given)} must be one of {', '.join(role.units)}")


def _check_quantity(context: Context, found: Meaning) -> None:
    """Refuse "All values in MPa" over a column that is to be a torque and says nothing itself."""
    role, label = found.role, found.column.label
    mentioned = any(statement.label.units_of(role.dimension) for statement in context.statements)
    if role.is_axis or label.units or mentioned:
        return
    elsewhere = {unit.dimension for column in context.columns for unit in column.label.units}
    for statement, sure in _about(context, role):
        for unit in statement.label.units if sure else ():
            reason = role.never.get(f"in {unit.dimension}")
            if reason and unit.dimension not in elsewhere:
                raise InputError(f"by {statement} of {context.source}, {found.column} {reason}")


def _find_unit(context: Context, found: Meaning) -> None:
    role, column = found.role, found.column
    own, mentions = _own(found), _mentions(context, role)
    stated = [(unit, column.unit_source) for unit in own]
    stated = stated or [(unit, said.remark.source) for unit, said, sure in mentions if sure]
    if stated:
        found.unit, found.unit_source = stated[0]
    unit, doubt, choices = found.unit, "", [found.unit.name]
    differing = [(other, said) for other, said, _ in mentions if not any(map(unit.equals, said.label.units))]
    if loose := _loose_multiplier(context, found):
        doubt = f"the multiplier {loose[0]:g} in {loose[1]} can be read in two ways for {column}"
        choices = [replace(unit, multiplier=m * (unit.multiplier or 1)).name for m in (loose[0], 1 / loose[0], 1)]
    elif rescaling := _rescaling(context, role):
        doubt, choices = f"{rescaling} suggests that the cells of {column} are scaled", [unit.name, f"… {unit.symbol}"]
    elif second := next((other for other, _ in stated if not other.equals(unit)), None):
        doubt, choices = f"both {unit.name} and {second.name} are stated for {column}", [unit.name, second.name]
    elif differing and stated:
        doubt = f"{column} is in {unit.name}, but {differing[0][1]} speaks of {differing[0][0].name}"
        choices += [other.name for other, _, sure in mentions if sure or not own]
    elif not stated and (hint := _hint(context, found)):
        doubt, choices = hint
    if doubt:
        names = " or ".join(f'"{name}"' for name in dict.fromkeys(choices))
        answer = f"{option(context.key, role.unit_key)}{' ' if context.key == '--' else ' = '}{names}"
        found.questions.append(Question(doubt, f"{answer}, whichever a 1 in its cells stands for"))


def _hint(context: Context, found: Meaning) -> tuple[str, list[str]] | None:
    """A reason not to take the default for a column whose unit is not plainly stated."""
    role, column, default = found.role, found.column, found.unit
    for statement in context.statements:
        said = statement.label
        if role.is_axis and "other" in said.tags and role.quantity not in said.tags:
            continue  # A frequency in Hz, or a diameter in inches.
        for unit in said.units + (said.figures if said.tags & {role.quantity, "counter"} - {"speed"} else []):
            if unit.dimension == role.dimension and (role.default is None or not unit.equals(default)):
                choices = [unit.name, role.default or unit.name]
                return f"{column} states no unit, and {statement} speaks of {unit.name}", choices
        subject = role.quantity in said.tags or (
            not role.is_axis and not said.quantities and said.tags & {"values", "unit"}
        )
        strange = said.unknown_unit and subject and not said.units and len(said.unknown) == 1
        if (
            strange
            or _sets_units(said, role)
            or ("system" in said.tags and role.dimension not in ("speed", "angle", "hardness"))
        ):
            return f"{statement} may give a unit for {column} that is not known", list(role.units)
    for other in context.columns:
        for unit in other.label.units_of(role.dimension) if role.quantity in ("torque", "stress") else ():
            if not unit.equals(default):
                return f"{column} states no unit, and {other} is in {unit.name}", [unit.name, default.name]
    if column.label.unknown_unit and not role.proved_by_data:
        return f"the unit of {column} is not known", list(role.units)
    return (f"the unit is missing for {column}", list(role.units)) if role.default is None else None


def _sets_units(said: Label, role: Role) -> bool:
    """Whether a remark gives base units, as "Units: kgf, cm, s" does, from which the role's own would follow."""
    bases = [unit for unit in said.units if unit.dimension in ("force", "mass") and unit.symbol not in ("N", "kg")]
    lengths = [unit for unit in said.units_of("length") if unit.symbol != "m" and said.units_of("force")]
    derived = role.dimension in ("torque", "pressure") and not said.units_of(role.dimension) and not said.quantities
    return derived and "unit" in said.tags and bool(bases or (lengths and role.dimension == "torque"))


def _take_unit(context: Context, found: Meaning, given: Unit) -> None:
    role, column = found.role, found.column
    own, mentions = _own(found), _mentions(context, role)
    said = [*own, *(unit for unit, _, sure in mentions if sure or not own)]
    found.unit, found.unit_source = given, "given"
    if loose := _loose_multiplier(context, found):
        if given.multiplier is None and (not said or any(unit.equals(given) for unit in said)):
            names = " or ".join(f'"{replace(given, multiplier=m).name}"' for m in (loose[0], 1 / loose[0], 1))
            doubt = f"the multiplier {loose[0]:g} in {loose[1]} can be read in two ways for {column}"
            answer = f"{option(context.key, role.unit_key)} as {names}, whichever a 1 in its cells stands for"
            found.questions.append(Question(doubt, answer))
        said += [replace(u, multiplier=m * (u.multiplier or 1)) for u in said for m in (loose[0], 1 / loose[0])]
        said += [given] * any(unit.symbol == given.symbol for unit in said)
    if not any(map(given.equals, said)):
        # "N·m" for a column headed "[×10 Nm]" names the unit, and leaves the multiplier in force.
        bare = (unit for unit in said if given.multiplier is None and given.equals(replace(unit, multiplier=None)))
        sure = next((str(statement) for _, statement, sure in mentions if sure), None)
        if scaled := next(bare, None):
            found.unit = scaled
        elif own or sure:
            where = f'the header "{column.header}"' if own else sure
            raise InputError(
                f"{option(context.key, role.unit_key, given.name)} contradicts {where} of {context.source}, which says "
                f"{said[0].name}; correct one of them"
            )
    if not loose:
        found.overruled += [column.header] * (bool(own) and not any(map(found.unit.equals, own)))
        found.overruled += [str(s) for _, s, _ in mentions if not any(map(found.unit.equals, s.label.units))]


def _own(found: Meaning) -> list[Unit]:
    """The units in the header."""
    label, dimension = found.column.label, found.role.dimension
    after_numbers = [replace(unit, multiplier=None) for unit in label.figures if unit.dimension == dimension]
    return label.units_of(dimension) or after_numbers


def _mentions(context: Context, role: Role) -> list[tuple[Unit, Statement, bool]]:
    """The units of the role's dimension in remarks that may speak of its column."""
    pairs = _about(context, role)
    return [(unit, said, sure) for said, sure in pairs for unit in said.label.units_of(role.dimension)]


def _about(context: Context, role: Role) -> Iterator[tuple[Statement, bool]]:
    """The statements that may speak of this role's column, each with whether it surely does."""
    for statement in context.statements:
        label = statement.label
        others = label.quantities - {role.quantity, *(() if role.is_axis else AXES)}
        if not statement.is_figure and not (label.tags & _ASIDE and not label.tags & {"amplitude", "vibratory", "rms"}):
            yield statement, statement.plain and not others and not label.numbers


def _rescaling(context: Context, role: Role) -> Statement | None:
    """A remark that the column's values are scaled, by a figure that is not stated or not understood."""
    for statement in context.statements if role.unit_key and not role.is_axis else ():
        said = statement.label
        subject = role.quantity in said.tags or ("values" in said.tags and (said.figures or not said.quantities))
        by_share = "scale" in said.tags and any(unit.dimension == "share" for unit in said.figures)
        if subject and (by_share or "rescaled" in said.tags) and "mean" not in said.tags and not statement.is_figure:
            return statement
    return None


def _loose_multiplier(context: Context, found: Meaning) -> tuple[float, str] | None:
    """One that is not plainly a part of the unit, and where it stands."""
    role, label = found.role, found.column.label
    if label.multiplier:
        return label.multiplier, "its header"
    for unit in label.figures:
        if unit.dimension == role.dimension and unit.multiplier and not label.units_of(role.dimension):
            return unit.multiplier, "its header"
    for statement in context.statements if role.unit_key else ():
        said = statement.label
        named = role.quantity in said.tags or said.units_of(role.dimension)
        general = not said.unknown or said.tags & {"values", "unit", "scale", "factor"}
        # A power of ten would show in the numbers of a role that remarks do not scale; a smaller factor would not.
        slight = not role.is_axis and "scale" in said.tags and not said.unknown and 0.1 < (said.multiplier or 0) < 10
        anonymous = (role.scaled_by_remarks or slight) and general and not said.quantities and not said.units
        if said.multiplier and (named or anonymous):
            return said.multiplier, str(statement)
    return None
