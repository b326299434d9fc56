"""The one way in which a column is chosen and read, for every kind of table.

A column is taken unasked only if it is the sole candidate. If its header lies wholly in the grammar, that is all. If it
has other words, the result is for review until the user names the column, its kind and its unit. Where a doubt is
left, the user is asked, once, for every setting that is missing. What the file says still holds for a named column.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from crankscf.errors import InputError
from crankscf.notes import Note
from crankscf.tables.column_kind import read_kind
from crankscf.tables.column_unit import read_unit, statements_about
from crankscf.tables.columns import Column, Columns, Finding, Name
from crankscf.tables.echo import ColumnEcho, TableEcho
from crankscf.tables.roles import STATED_KIND, Fit, Role, claims, fit, outside_grammar
from crankscf.tables.text import looks_garbled, option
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
    if not chosen or (settings.column is None and (len(chosen) > 1 or doubt)):
        ask(columns, list(_which(columns, role, settings, candidates, taken, doubt)))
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


def echo(
    columns: Columns, readings: Sequence[Reading], lines: Sequence[float], notes: Sequence[Note] = ()
) -> TableEcho:
    """What was read, with the rows on these lines, and every warning about it."""
    file = columns.table.file
    read = tuple(
        ColumnEcho(r.role.quantity, r.column.number, r.column.header, r.unit.name, r.unit_source, r.kind)
        for r in readings
    )
    warnings = (
        *_unconfirmed(columns, [reading for reading in readings if reading.role.is_axis]),
        *_unconfirmed(columns, [reading for reading in readings if not reading.role.is_axis]),
        *(note for reading in readings for note in _remarks_on(columns, reading)),
        *notes,
    )
    return TableEcho(
        file.key, file.path.name, file.sheet, read, len(lines), int(lines[0]), int(lines[-1]), None, warnings
    )


def _read(columns: Columns, column: Column, role: Role, settings: Settings, named: bool) -> Reading:
    """Raises InputError where no setting could make the column serve."""
    rank, reason = fit(column.label, role)
    if rank == Fit.NEVER:
        raise columns.table.file.error(f"{column} {reason}", role.column_key, column=column.number)
    kind, on_kind = read_kind(columns, column, role, settings.kind) if role.kind_key else ("", [])
    unit, source, on_unit = read_unit(columns, column, role, settings.unit)
    confirmed = named and bool(settings.unit or not role.unit_key) and bool(settings.kind or not role.kind_key)
    return Reading(column, role, unit, source, kind, confirmed, (*on_kind, *on_unit))


def _unread(columns: Columns, reading: Reading) -> list[str]:
    """The words outside the grammar. Where the header does not name its quantity, a title that does is a part of it."""
    label, role = reading.column.label, reading.role
    titles = () if role.is_axis or role.quantity in label.tags else statements_about(columns, role)
    labels = [label, *(said.label for said, _ in titles if role.quantity in said.label.tags)]
    # No crankshaft is measured in thousandths of these, so the prefix may be a slip.
    milli = re.findall(r"\bmN|mPa", f"{reading.column.header} {reading.unit.symbol}")
    return [word for each in labels for word in outside_grammar(each, role, columns.table.subject)] + milli


def _unconfirmed(columns: Columns, readings: Sequence[Reading]) -> Iterator[Note]:
    """One warning for columns that are read together, with all the settings that would confirm them."""
    unread = (each for each in readings if _unread(columns, each))
    if all(reading.confirmed for reading in readings) or (first := next(unread, None)) is None:
        return
    file, role, settings = columns.table.file, first.role, dict[str, object]()
    for key in dict.fromkeys(reading.role.column_key for reading in readings):
        numbers = [reading.column.number for reading in readings if reading.role.column_key == key]
        settings[key] = numbers if len(numbers) > 1 else numbers[0]
    settings |= {role.kind_key: first.kind, role.unit_key: first.unit.name}
    yield Note.review(
        "table_unconfirmed",
        file=file.path.name,
        column=first.column.number,
        header=first.column.header[:120],
        words=", ".join(list(dict.fromkeys(_unread(columns, first)))[:8]),
        settings=(" " if file.key == "--" else ", ").join(option(file.key, k, v) for k, v in settings.items() if k),
    )


def _remarks_on(columns: Columns, reading: Reading) -> Iterator[Note]:
    """Warnings that leave the verdict as it is. Text that is not understood may be that which gives the unit."""
    column, role = reading.column, reading.role
    yield from (finding for finding in reading.findings if isinstance(finding, Note))
    if looks_garbled(column.header):
        yield Note.remark("name_garbled", text=column.header)
    assumed = reading.unit_source == "default" and role.unit_key and role.scaled_by_remarks
    for said in [said for said in columns.statements if assumed and said.is_foreign][:1]:
        name, text = columns.table.file.path.name, said.remark.text.strip()[:80]
        yield Note.remark("table_remark_unread", file=name, column=column.number, unit=reading.unit.name, text=text)


def _which(
    columns: Columns, role: Role, settings: Settings, candidates: Sequence[Column], taken: Collection[int], doubt: str
) -> Iterator[Finding]:
    """The question for a column, and for any further setting that its answer would need."""
    table, file = columns.table, columns.table.file
    if not candidates or (role.is_axis and len(columns.numeric) < 2):
        yield _no_column(columns, role, taken)
        return
    # Beside a column that says it is vibratory, a bare "torque" is likely the mean, and is not suggested.
    stated = [column for column in candidates if column.label.tags & STATED_KIND]
    likely = [c for c in candidates if not stated or c in stated or c.label.unknown or c.label.numbered]
    ranked = sorted(likely, key=lambda column: fit(column.label, role)[0])
    first, several = _read(columns, ranked[0], role, settings, True), bool(role.several and len(ranked) > 1)
    asked = f"which column is {role.title}? There are {table.describe()}"
    asked += f". Column {first.column.number} {doubt}" * (len(candidates) == 1)
    advice = f', or "all" for {role.several}' if several else ", but only if it does hold that" * (len(candidates) == 1)
    numbers = [column.number for column in ranked]
    advised = f"{asked}. Give {option(file.key, role.column_key, *numbers[:12])}{advice}"
    yield file.error(advised, role.column_key, choices=[*numbers, *["all"] * several])
    yield from first.findings
    unread, number = (
        f"{first.column} has words outside the grammar" * bool(_unread(columns, first)),
        first.column.number,
    )
    if unread and role.kind_key and not settings.kind:
        yield file.question(unread, role.kind_key, (first.kind, "amplitude", "range"), column=number)
    if unread and role.unit_key and not settings.unit:
        choices = role.units if first.unit_source == "default" else [first.unit.name]
        yield file.question(unread, role.unit_key, choices, column=number)


def _no_column(columns: Columns, role: Role, taken: Collection[int]) -> InputError:
    """Why none serves: by the headers of the columns of numbers, or else by a cell that is no number."""
    table, free = columns.table, columns.others(taken) if len(columns.numeric) > role.is_axis else []
    fits = [(c, *fit(c.label, role)) for c in sorted(free, key=lambda column: not claims(column.label, role))]
    if reasons := "; ".join(f"{column} {reason}" for column, _, reason in fits[:3] if reason):
        possible = [column.number for column, rank, _ in fits if rank < Fit.NEVER]
        way = f". If one is, name it as {option(table.file.key, role.column_key)}" * bool(possible)
        fault = f"no column is {role.title}: {reasons}{way}"
        return table.file.error(fault, role.column_key * bool(possible), column=fits[0][0].number, choices=possible)
    lacking = f"there is no column of numbers for {role.title} among {table.describe()}"
    for row, column in ((r, c) for r in table.opening[:1] for c in columns.all if c not in columns.numeric):
        if cell := row.cells[column.index][:40]:
            return table.file.error(f'"{cell}" is not a number, so {lacking}', line=row.line, column=column.number)
    return table.file.error(f"{lacking}; add one")
