"""A fatigue test's table of stress and outcome."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from pathlib import Path

from crankscf.errors import InputError
from crankscf.notes import Note
from crankscf.strength.staircase_test import Trial
from crankscf.tables.columns import Columns, Wish
from crankscf.tables.echo import ColumnEcho, TableEcho
from crankscf.tables.endured import read_cycles
from crankscf.tables.meaning import Column, Meaning, Question
from crankscf.tables.outcomes import read_outcomes
from crankscf.tables.roles import Role, claims
from crankscf.tables.table import Table, read_table
from crankscf.tables.text import looks_garbled, option
from crankscf.tables.units import STRESS
from crankscf.tables.unused_columns import loose_numbers

STRESS_RANGE = (10.0, 2500.0)
MOST_ROWS = 10_000
_LOAD = "is a load; convert it to the local stress"
_STRESS = Role(
    "stress", "the stress amplitude", "pressure", STRESS, "MPa", "stress_column", "stress_unit", "stress_kind",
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
        raise InputError(f"{path} has more than {MOST_ROWS:,} rows; give one row for each specimen and stress")
    outcome, outcomes = read_outcomes(table, rows, outcome_column, failure_mark)
    columns = Columns(table)
    named = (
        [table.column(specimen_column, "specimen_column")] if specimen_column else _specimen_columns(columns, outcome)
    )
    taken = [outcome, *named]
    given = [table.column(cycles_column, "cycles_column")] if cycles_column else []
    wish = Wish(stress_column or None, stress_unit, stress_kind)
    stress, *more = columns.choose(_STRESS, wish, _candidates(columns, taken + given), [outcome, *given])
    if more:
        raise InputError("--stress-column must name one column")
    if stress_kind is None:
        _ask_for_mean_stress(columns, stress)
    trials, names = [], [""] * len(named)
    counting, counts = read_cycles(table, rows, columns.all, given, [*taken, stress.column.number])
    for row, failed, cycles in zip(rows, outcomes, counts, strict=True):
        value, (low, high) = stress.factor * table.number(row, stress.column.number), STRESS_RANGE
        if not low <= value <= high:
            raise InputError(
                f"{path}, line {row.line}: a stress of {value:g} MPa must lie between {low:g} and {high:g}; "
                "give its unit as --stress-unit"
            )
        names = [row.cells[n] or name for n, name in zip(named, names, strict=True)]  # A merged cell fills one row.
        trials.append(Trial(row.line, value, failed, "/".join(filter(None, names)) or None, cycles))
    garbled = [Note.remark("name_garbled", text=t.specimen) for t in trials if t.specimen and looks_garbled(t.specimen)]
    principal = [Note.remark("staircase_principal")] * ("principal" in stress.column.label.tags)
    unread = [Note.remark("staircase_cycles_unread", line=t.line) for t in trials if not t.failed and t.cycles is None]
    notes = [*garbled[:1], *principal, *unread[: bool(counting)]]
    echo = columns.echo([stress], [row.line for row in rows], notes)
    holds = {outcome: "outcome"} | dict.fromkeys(named, "specimen") | dict.fromkeys(counting, "cycles")
    words = (ColumnEcho(quantity, n + 1, table.headers[n]) for n, quantity in holds.items())
    return tuple(trials), table.file.digest, replace(echo, key="staircase", columns=(*echo.columns, *words))


def _candidates(columns: Columns, taken: list[int]) -> list[Column]:
    """Beside an amplitude, the upper stress is no rival. Nor are numbers that no stress of a staircase could be."""
    found = columns.candidates(_STRESS, taken)
    if any("amplitude" in column.label.tags for column in found):
        found = [column for column in found if "amplitude" in column.label.tags or "max" not in column.label.tags]
    if any(column.label.units for column in found):  # A "load" beside a stress in MPa is the rig's.
        found = [column for column in found if column.label.units or "loosely" not in column.label.tags]
    if any(claims(column.label, _STRESS) for column in found):
        found = [column for column in found if claims(column.label, _STRESS) or _like_levels(columns.table, column)]
    return found


def _ask_for_mean_stress(columns: Columns, stress: Meaning) -> None:
    """Where other columns show that the load is not fully reversed, a bare "stress" is often the upper one."""
    if stress.column.label.tags & {"amplitude", "vibratory", *_STRESS.halved}:
        return
    levels = loose_numbers(columns.table, stress.column)
    for other in (columns.all[number] for number in columns.filled if number != stress.column.number):
        tags, values = other.label.tags, loose_numbers(columns.table, other)
        of_stress = claims(other.label, _STRESS)
        if (
            ("ratio" in tags and -0.99 < values.max() < 1)
            or (of_stress and "mean" in tags and values.max() > 0)
            or (of_stress and "min" in tags and values.max() > -0.99 * levels.min())
        ):
            doubt = f"by {other} the test has a mean stress, so {stress.column} may be the upper stress"
            answer = f"{option('--', 'stress_kind', 'amplitude')} if it is half of the range; if not, convert it"
            columns.ask([Question(doubt, answer)])


def _like_levels(table: Table, column: Column) -> bool:
    """A staircase comes back to its levels, which lie within a factor of three."""
    try:
        values = table.numbers(column.number)[1]
    except InputError:
        return False
    return bool(1 < len(set(values)) < len(values) and values.max() <= 3 * values.min())


def _specimen_columns(columns: Columns, outcome: int) -> list[int]:
    """Several may name a specimen together, as a crankshaft and its throw do."""
    named = (column for column in columns.all if "specimen" in column.label.tags and column.number != outcome)
    found = [column for column in named if not column.label.quantities and not column.label.units]
    return [column.number for column in [column for column in found if not column.label.unknown] or found[:1]]
