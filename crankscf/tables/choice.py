"""The one way in which a column is chosen and read, for every kind of table.

A column is taken unasked only if it is the sole candidate. If its header lies wholly in the grammar, that is all. If it
has other words, the result is for review until the user names the column, its kind and its unit. Where a doubt is
left, the user is asked, once, for every setting that is missing. What the file says still holds for a named column.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from crankscf.errors import InputError
from crankscf.tables.column_kind import read_kind
from crankscf.tables.column_unit import read_unit, statements_about
from crankscf.tables.columns import Column, Columns, Finding, Name
from crankscf.tables.labels import read_label
from crankscf.tables.roles import STATED_KIND, Fit, Role, claims, fit, kinds, outside_grammar
from crankscf.tables.text import option
from crankscf.tables.units import Unit


@dataclass(frozen=True)
class Settings:
    """What the user says of one role."""

    column: Name = None
    unit: str | None = None
    kind: str | None = None


@dataclass(frozen=True)
class Reading:
    """How one column is read."""

    column: Column
    role: Role
    unit: Unit
    unit_source: str
    kind: str
    unread: Sequence[str]
    """The words about it that are outside the grammar."""
    confirmed: bool
    """Whether the user has named the column, and its kind and unit where there are keys for those."""
    findings: Sequence[Finding] = ()

    @property
    def factor(self) -> float:
        """From a cell to the quantity that is wanted, in the unit of a case."""
        return self.unit.size / (2 if self.kind == "range" else 1)


def choose_axis(columns: Columns, role: Role, settings: Settings, values: Role, value_name: Name) -> Reading:
    """The column that the values are given against: the one that says so, or else the first."""
    free = columns.candidates(role, columns.named(value_name, values) if settings.column is None else [])
    named = [column for column in free if role.quantity in column.label.tags]
    named = named or [column for column in free if claims(column.label, role)]
    return choose_one(columns, role, settings, named or [c for c in free if not claims(c.label, values)][:1])


def choose_one(
    columns: Columns,
    role: Role,
    settings: Settings,
    candidates: Sequence[Column],
    taken: Collection[int] = (),
    doubt: str = "",
) -> Reading:
    """``choose``, for a role that only one column can have."""
    reading, *more = choose(columns, role, settings, candidates, taken, doubt)
    if more:
        numbers = [each.column.number for each in (reading, *more)]
        raise columns.table.file.question(f"only one column can be {role.title}", role.column_key, numbers)
    return reading


def choose(
    columns: Columns,
    role: Role,
    settings: Settings,
    candidates: Sequence[Column],
    taken: Collection[int] = (),
    doubt: str = "",
) -> list[Reading]:
    """The columns that the user names, or the sole candidate. ``doubt`` is a reason to ask even so."""
    named = columns.named(settings.column, role)
    chosen = [columns.all[index] for index in named] or candidates
    doubt = doubt or (fit(chosen[0].label, role)[1] if len(chosen) == 1 else "")
    unsure = settings.column is None and (len(chosen) > 1 or doubt)
    if not chosen or (unsure and role.is_axis and len(columns.numeric) < 2):
        ask(columns, [_no_column(columns, role, taken)])
    if unsure:
        ask(columns, list(_which(columns, role, settings, candidates, doubt)))
    if len({*named, *taken}) < len(named) + len(taken):
        fault = f"{option(columns.table.file.key, role.column_key)} names a column that is in use already"
        raise columns.table.file.error(f"{fault}; there are {columns.table.describe()}", role.column_key)
    readings = [_read(columns, column, role, settings, bool(named)) for column in chosen]
    ask(columns, [finding for reading in readings for finding in reading.findings])
    check_one_unit(columns, readings)
    return readings


def ask(columns: Columns, findings: Sequence[Finding]) -> None:
    """Raise the questions among these as one error, with the first problem for each key."""
    problems = [problem for each in findings if isinstance(each, InputError) for problem in each.problems]
    if problems and columns.numeric:  # What seems an odd header may be a damaged first row.
        columns.table.refuse_strays(*(column.index for column in columns.numeric[:2]))
    if problems:
        keys = [problem.key for problem in problems]
        raise InputError(*(problems[keys.index(key)] for key in dict.fromkeys(keys)))


def check_one_unit(columns: Columns, readings: Sequence[Reading]) -> None:
    first = readings[0]
    for other in (other for other in readings if not other.unit.equals(first.unit)):
        fault = f"{first.column} is in {first.unit.name}, but {other.column} in {other.unit.name}"
        raise columns.table.file.error(f"{fault}; give both in one unit", column=other.column.number)


def _read(columns: Columns, column: Column, role: Role, settings: Settings, named: bool) -> Reading:
    """Raises InputError where no setting could make the column serve."""
    rank, reason = fit(column.label, role)
    if rank == Fit.NEVER:
        raise columns.table.file.error(f"{column} {reason}", role.column_key, column=column.number)
    kind, on_kind = read_kind(columns, column, role, settings.kind) if role.kind_key else ("", [])
    unit, source, on_unit = read_unit(columns, column, role, settings.unit)
    confirmed = named and bool(settings.unit or not role.unit_key) and bool(settings.kind or not role.kind_key)
    return Reading(
        column, role, unit, source, kind, _unread(columns, column, role, unit), confirmed, (*on_kind, *on_unit)
    )


def _unread(columns: Columns, column: Column, role: Role, unit: Unit) -> list[str]:
    """The words outside the grammar: in the header, and in any text that stands for a part of it.

    That is a cell just over or under the header, and a title that names the quantity where the header does not. It is
    also a title that could be the header of a column that cannot serve, as "Permissible vibratory torque" could.
    """
    table, labels = columns.table, [column.label]
    if not role.is_axis:
        titles = () if role.quantity in column.label.tags else statements_about(columns, role)
        labels += [said.label for said, _ in titles if role.quantity in said.label.tags]
        labels += [read_label(cell, table.subject) for cell in table.cells_at_header(column.index)]
        barred = role.never.keys() - {tag for other in columns.all for tag in other.label.tags}
        whole = (said.label for said in columns.statements if said.is_certain and not said.is_figure)
        labels += [label for label in whole if label.tags & STATED_KIND - {"sum"} and kinds(label) & barred]
    # No crankshaft is measured in thousandths of these, so the prefix may be a slip.
    milli = re.findall(r"\bmN|mPa", f"{column.header} {unit.symbol}")
    return list(
        dict.fromkeys([word for label in labels for word in outside_grammar(label, role, table.subject)] + milli)
    )


def _which(
    columns: Columns, role: Role, settings: Settings, candidates: Sequence[Column], doubt: str
) -> Iterator[Finding]:
    """The question for a column, and for any further setting that its answer would need."""
    file = columns.table.file
    # Beside a column that says it is vibratory, a bare "torque" is likely the mean, and is not suggested.
    stated = [column for column in candidates if column.label.tags & STATED_KIND]
    likely = [c for c in candidates if not stated or c in stated or c.label.numbered or not _is_bare(c, role)]
    ranked = sorted(likely, key=lambda column: fit(column.label, role)[0])
    first, numbers = _read(columns, ranked[0], role, settings, True), [column.number for column in ranked]
    asked = f"which column is {role.title}? There are {columns.table.describe()}"
    if len(candidates) == 1:
        asked += f". Column {numbers[0]} {doubt}"
        yield file.question(asked, role.column_key, numbers, ", but only if it does hold that", numbers[0])
    elif role.several and len(ranked) > 1:
        yield file.question(asked, role.column_key, ["all", *numbers], f'; "all" takes {role.several}')
    else:
        yield file.question(asked, role.column_key, numbers)
    yield from first.findings
    unread = f"{first.column} is not wholly understood"
    if first.unread and role.kind_key and not settings.kind:
        yield file.question(unread, role.kind_key, (first.kind, "amplitude", "range"), column=numbers[0])
    if first.unread and role.unit_key and not settings.unit:
        units = role.units if first.unit_source == "default" else [first.unit.name]
        yield file.question(unread, role.unit_key, units, column=numbers[0])


def _is_bare(column: Column, role: Role) -> bool:
    """Whether its header gives no more than the quantity."""
    label = column.label
    return not label.unknown and (role.quantity in label.tags or not label.words) and len(label.words) < 2


def _no_column(columns: Columns, role: Role, taken: Collection[int]) -> InputError:
    """Why none serves: by the headers of the columns of numbers, or else by a cell that is no number."""
    table, free = columns.table, sorted(columns.others(taken), key=lambda column: not claims(column.label, role))
    fits = [(column, *fit(column.label, role)) for column in free]
    reasons = "; ".join(f"{column} {reason}" for column, _, reason in fits[:3] if reason)
    if reasons and (len(columns.numeric) > 1 or not role.is_axis):
        fault = f"no column is {role.title}: {reasons}"
        if possible := [column.number for column, rank, _ in fits if rank < Fit.NEVER]:
            return table.file.question(fault, role.column_key, possible, " if it does hold that")
        return table.file.error(fault, column=free[0].number)
    lacking = f"a column of numbers is missing among {table.describe()}"
    for row, column in product(table.opening[:1], columns.all):
        if column not in columns.numeric and (cell := row.cells[column.index][:40]):
            return table.file.error(f'"{cell}" is not a number, so {lacking}', line=row.line, column=column.number)
    return table.file.error(f"{lacking}; add it")
