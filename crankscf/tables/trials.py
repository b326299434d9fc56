"""A fatigue test's table of stress and outcome."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from pathlib import Path

from crankscf.echo import ColumnEcho, TableEcho
from crankscf.notes import Note
from crankscf.strength.staircase_test import Trial
from crankscf.tables.choice import Reading, Settings, ask, choose_one
from crankscf.tables.columns import Column, Columns, label_columns
from crankscf.tables.confirmation import echo
from crankscf.tables.cycle_counts import read_cycles
from crankscf.tables.outcomes import read_outcomes
from crankscf.tables.roles import Role, claims
from crankscf.tables.table import Row, Table, read_table
from crankscf.tables.text import looks_garbled
from crankscf.tables.units import STRESS

STRESS_RANGE = (10.0, 2500.0)
MOST_ROWS = 10_000
_LOAD = "is a load; convert it to the local stress"
_STRESS = Role(
    "stress", "the stress amplitude", "pressure", STRESS, "MPa", "stress_column", "stress_unit", "stress_kind",
    kinds=frozenset({"amplitude", "single", "vibratory", "range", "span", "delta", "loosely"}),
    never=dict.fromkeys(("torque", "force", "in torque", "in force", "in mass"), _LOAD) | {
        "motion": "is a strain or a motion; convert it to the local stress",
        "mean": "is the mean stress, not the amplitude",
        "min": "is the lower stress, not the amplitude",
        "rms": "is an RMS value; convert it to the amplitude",
        "in share": "is a percentage; convert it to the local stress",
    },
    halved=frozenset({"range", "span", "delta"}), unclear=frozenset({"max", "peak", "averaged", "sum"}),
    suspect=frozenset({"max"}),
)  # fmt: skip


def read_trials(
    path: Path,
    *,
    stress_column: str | None = None,
    stress_unit: str | None = None,
    stress_kind: str | None = None,
    outcome_column: str | None = None,
    failure_mark: str | None = None,
    specimen_column: str | None = None,
    cycles_column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> tuple[tuple[Trial, ...], str, TableEcho]:
    """The rows in their order, the file's SHA-256, and what was read. Messages name the command's options."""
    table = read_table(path, "staircase", sheet=sheet, decimal=decimal, key="--")
    rows = list(islice(table.rows(), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise table.file.error(f"there are more than {MOST_ROWS:,} rows; give one for each specimen and stress")
    rows = [row for row in rows if any(cell for n, cell in enumerate(row.cells) if not table.is_scratch(n))]
    outcome, outcomes = read_outcomes(table, rows, outcome_column, failure_mark)
    columns = label_columns(table)
    naming = [table.index(specimen_column, "specimen_column")] if specimen_column else _specimens(columns, outcome)
    given = [table.index(cycles_column, "cycles_column")] if cycles_column else []
    settings, taken = Settings(stress_column or None, stress_unit, stress_kind), [*outcome, *naming]
    stress = choose_one(columns, _STRESS, settings, _candidates(columns, taken + given), outcome + given)
    if stress_kind is None:
        _ask_for_mean_stress(columns, stress)
    _refuse_split_decimals(table, rows, stress.column)
    trials, names = [], [""] * len(naming)
    counting, counts = read_cycles(table, rows, columns.all, given, [*taken, stress.column.index])
    for row, failed, cycles in zip(rows, outcomes, counts, strict=True):
        value, (low, high) = stress.factor * table.number(row, stress.column.index), STRESS_RANGE
        if not low <= value <= high:
            fault = f"a stress of {value:g} MPa must lie between {low:g} and {high:g}; give its unit as --stress-unit"
            raise table.file.error(fault, "stress_unit", line=row.line, column=stress.column.number, choices=STRESS)
        names = [row.cells[n] or name for n, name in zip(naming, names, strict=True)]  # A merged cell fills one row.
        trials.append(Trial(row.line, value, failed, "/".join(filter(None, names)) or None, cycles))
    garbled = [Note.remark("name_garbled", text=t.specimen) for t in trials if t.specimen and looks_garbled(t.specimen)]
    principal = [Note.remark("staircase_principal")] * ("principal" in stress.column.label.tags)
    unread = [Note.remark("staircase_cycles_unread", line=t.line) for t in trials if not t.failed and t.cycles is None]
    read = echo(columns, [stress], [row.line for row in rows], [*garbled[:1], *principal, *unread[: bool(counting)]])
    holds = dict.fromkeys(outcome, "outcome") | dict.fromkeys(naming, "specimen") | dict.fromkeys(counting, "cycles")
    words = (ColumnEcho(quantity, n + 1, table.headers[n]) for n, quantity in holds.items())
    return tuple(trials), table.file.digest, replace(read, key="staircase", columns=(*read.columns, *words))


def _candidates(columns: Columns, taken: list[int]) -> list[Column]:
    """Beside an amplitude, the upper stress is no rival. Nor are numbers that no stress of a staircase could be."""
    rivals = columns.candidates(_STRESS, taken)
    if any("amplitude" in column.label.tags for column in rivals):
        rivals = [column for column in rivals if "amplitude" in column.label.tags or "max" not in column.label.tags]
    if any(column.label.units for column in rivals):  # A "load" beside a stress in MPa is the rig's.
        rivals = [column for column in rivals if column.label.units or "loosely" not in column.label.tags]
    if any(claims(column.label, _STRESS) for column in rivals):
        rivals = [column for column in rivals if claims(column.label, _STRESS) or _like_levels(columns, column)]
    return rivals


def _like_levels(columns: Columns, column: Column) -> bool:
    """A staircase comes back to its levels, which lie within a factor of three."""
    values = columns.table.loose_numbers(column.index)
    levels = 1 < len(set(values)) < len(values) and values.max() <= 3 * values.min()
    return bool(levels) and not columns.table.is_scratch(column.index)


def _ask_for_mean_stress(columns: Columns, stress: Reading) -> None:
    """Where other columns show that the load is not fully reversed, a bare "stress" is often the upper one."""
    table, bare = columns.table, not stress.column.label.tags & {"amplitude", "vibratory", *_STRESS.halved}
    for other in columns.others([stress.column.index]) if bare else ():
        tags, highest = other.label.tags, table.loose_numbers(other.index).max()
        lower = "min" in tags and highest > -0.99 * table.loose_numbers(stress.column.index).min()
        stressed = claims(other.label, _STRESS) and (lower or ("mean" in tags and highest > 0))
        if stressed or ("ratio" in tags and -0.99 < highest < 1):
            doubt = f"by {other} the test has a mean stress, so {stress.column} may be the upper stress"
            advice = " if it is half of the range; if not, convert it"
            ask(columns, [table.file.question(doubt, "stress_kind", ["amplitude"], advice, stress.column.number)])


def _refuse_split_decimals(table: Table, rows: list[Row], stress: Column) -> None:
    """Where commas separate the cells, the 5 of 312,5 would pass for a scratch column's."""
    beside = stress.index + 1
    for row in rows if table.layout.separator == "," and beside < table.width and table.is_scratch(beside) else ():
        if stress.header and row.cells[stress.index].isdecimal() and row.cells[beside].isdecimal():
            fault = "the stress may have a decimal comma; write a point, or head the column after it"
            raise table.file.error(fault, line=row.line, column=stress.number)


def _specimens(columns: Columns, outcome: list[int]) -> list[int]:
    """The columns that name a specimen. Several may do so together, as a crankshaft and its throw do."""
    named = (column for column in columns.all if "specimen" in column.label.tags and column.index not in outcome)
    words = [column for column in named if not column.label.quantities and not column.label.units]
    return [column.index for column in [column for column in words if not column.label.unknown] or words[:1]]
