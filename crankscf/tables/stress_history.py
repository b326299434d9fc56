"""A notch's elastic stress against time. Only the order of its rows counts, so the time may be left out."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats
from crankscf.echo import ColumnEcho, GoverningRow, TableEcho
from crankscf.strength.cycles import turning_points
from crankscf.tables.choice import Settings, choose_one
from crankscf.tables.columns import Column, Columns, label_columns
from crankscf.tables.confirmation import echo
from crankscf.tables.roles import Role, claims
from crankscf.tables.table import Table, read_table
from crankscf.tables.text import to_number
from crankscf.tables.units import STRESS

HIGHEST_STRESS = 20_000.0
"""MPa. An elastic notch stress may lie far above the tensile strength."""
SIZE_LIMIT = 1_000_000_000
_NO_VALUE = re.compile(r"(?i)#[a-z/0]+[!?]|#?n/a|nan|[-+]?inf")
_LOAD = "is a load; convert it to the stress at the notch"
_COUNTED = "give the stress at each instant, or write counted cycles as blocks"
_SHEAR = "such a stress needs a curve of shear, or else a factor of √3"
_STRESS = Role(
    "stress", "the notch's signed stress", "pressure", STRESS, "MPa", "column", "unit",
    kinds=frozenset({"shear"}), tolerant=False,
    never=dict.fromkeys(("torque", "force", "in torque", "in force", "in mass"), _LOAD) | {
        "motion": "is a strain or a motion; convert it to the elastic stress",
        "in share": "is a percentage; convert it to the elastic stress",
        "amplitude": f"is an amplitude; {_COUNTED}",
        "range": f"is a range; {_COUNTED}",
        "rms": f"is an RMS value; {_COUNTED}",
    },
    doubtful=frozenset({
        "vibratory", "steady", "mean", "averaged", "max", "min", "peak", "span", "delta", "order", "limit", "unsigned",
    }),
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class StressHistory:
    turns: Floats
    """MPa: the first value, each at which the stress turns, and the last."""
    digest: str
    echo: TableEcho


def read_stress_history(
    path: Path,
    *,
    unit: str | None = None,
    needs_unit: bool = False,
    column: str | int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "stress",
) -> StressHistory:
    """With ``needs_unit``, a column that states no unit is asked about, and not taken as MPa."""
    table = read_table(path, "stress", sheet=sheet, decimal=decimal, key=key, limit=SIZE_LIMIT)
    columns, file, role = label_columns(table), table.file, replace(_STRESS, default=None) if needs_unit else _STRESS
    for number, line in table.beside if table.width == 1 else ():  # No other cell shows that these lines are rows.
        if _NO_VALUE.fullmatch(line.strip()):
            raise file.error(f'"{line.strip()}" is not a number; correct or delete the line', line=number, column=1)
    clocks = _time_columns(columns, columns.named(column, role))
    time = [clock.index for clock in clocks]
    if not clocks and _may_be_decimal_commas(table):
        doubt = "it may be one column with decimal commas, or two of whole numbers"
        raise file.question(doubt, "decimal", [","], " if it is one, or a header for each if two")
    doubt = next(_doubts(columns, timed=bool(clocks)), "")
    reading = choose_one(columns, role, Settings(column, unit), columns.candidates(role, time), time, doubt)
    number = reading.column.number
    lines, *times, cells = table.every_row(*time[:1], reading.column.index)
    if len(lines) < 2:
        raise file.error(f"there is {len(lines)} row; a history needs at least 2")
    if times:
        check_time(table, clocks[0], lines, times[0])
    turns = turning_points(cells)
    if len(turns) == 2 and len(cells) > 10 and column is None and not claims(reading.column.label, role):
        fault = f"{reading.column} never turns, so it seems to be the time; add the stress beside it"
        raise file.error(fault, column=number)
    stress = cells[turns] * reading.factor
    top = int(np.abs(stress).argmax())
    row = GoverningRow("notch", float(stress[top]), None, (int(lines[turns[top]]),), number)
    if abs(row.value) > HIGHEST_STRESS:
        fault = f"a stress of {row.value:g} MPa must lie within ±{HIGHEST_STRESS:g}"
        raise file.error(
            f"{fault}; correct the line, or give the unit as {key}.unit", "unit", line=row.lines[0], column=number
        )
    read = echo(columns, [reading], lines)
    timed = (ColumnEcho("time", clock.number, clock.header) for clock in clocks[:1])
    return StressHistory(stress, file.digest, replace(read, columns=(*timed, *read.columns), governing=row))


def check_time(table: Table, clock: Column, lines: Floats, time: Floats) -> None:
    """Refuse a record whose time goes back."""
    for row in np.flatnonzero(np.diff(time) < 0):
        raise table.file.error(
            f"{clock} goes back in time; put the rows in their order, and give each record an event of its own",
            line=lines[row + 1],
            column=clock.number,
        )


def _time_columns(columns: Columns, named: list[int]) -> list[Column]:
    """Those that say so; or else the first of several, if it rises and says nothing against it."""
    free, table = columns.others(named), columns.table
    said = [column for column in free if "time" in column.label.tags and not column.label.units_of("pressure")]
    if said or named or len(free) < 2:
        return said
    values = [to_number(row.cells[free[0].index], table.decimal) for row in table.opening]
    rises = all(earlier is not None and later is not None and earlier < later for earlier, later in pairwise(values))
    return free[:1] if rises and free[0] in columns.candidates(_STRESS) and not claims(free[0].label, _STRESS) else []


def _doubts(columns: Columns, timed: bool) -> Iterator[str]:
    """What the rest of the file says against a history of the notch's stress, each as the end of a sentence."""
    for other in columns.all:
        if "shear" in other.label.tags:
            yield f"may be a shear stress, by {other}; {_SHEAR}"
        if not timed and "cycles" in other.label.tags:
            yield f"may list counted cycles, by {other}; those are written as blocks"
        if not timed and ("speed" in other.label.tags or other.label.units_of("speed")):
            yield f"may list amplitudes against {other}"
    for said in columns.statements:
        tags, figures = said.label.tags, said.label.numbers or said.label.figures
        if "shear" in tags and "stress" in tags:
            yield f"may be a shear stress, by {said.remark}; {_SHEAR}"
        if "unsigned" in tags or ("stress" in tags and not figures and tags & {"amplitude", "range", "rms", "steady"}):
            yield f"may be something else, by {said.remark}"


def _may_be_decimal_commas(table: Table) -> bool:
    """One column with decimal commas looks like two of whole numbers."""
    rows = (re.fullmatch(r"[-+]?\d+,(\d+([eE][-+]?\d+)?)?", ",".join(row.cells)) for row in table.opening)
    return table.layout.separator == "," and not any(table.headers) and all(rows)
