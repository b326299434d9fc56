"""A notch's elastic stress against time. Only the order of its rows counts, so the time may be left out."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import InputError
from crankscf.strength.cycles import turning_points
from crankscf.tables.columns import Columns, Wish
from crankscf.tables.echo import ColumnEcho, GoverningRow, TableEcho
from crankscf.tables.meaning import Column
from crankscf.tables.roles import Role, claims
from crankscf.tables.table import Table, read_table
from crankscf.tables.text import option, to_number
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
    columns, role = Columns(table), replace(_STRESS, default=None) if needs_unit else _STRESS
    for number, line in table.beside if table.width == 1 else ():  # No other cell shows that these lines are rows.
        if _NO_VALUE.fullmatch(line.strip()):
            raise InputError(f'{path}, line {number}: "{line.strip()}" is not a number; correct or delete the line')
    time = _time_columns(columns, columns.named(column, role))
    if not time:
        _refuse_split_decimals(table)
    candidates, doubt = columns.candidates(role, time), _doubt(columns, timed=bool(time))
    found, *more = columns.choose(role, Wish(column, unit), candidates, time, doubt=doubt)
    if more:
        raise InputError(f"{key}.column must name one column, since a life is that of one notch")
    lines, *times, cells = table.every_row(*time[:1], found.column.number)
    if len(lines) < 2:
        raise InputError(f"{path} has {len(lines)} row; a history needs at least 2")
    if times and (back := np.flatnonzero(np.diff(times[0]) < 0)).size:
        raise InputError(
            f"{path}, line {lines[back[0] + 1]:.0f}: {columns.all[time[0]]} goes back in time; put the rows in their "
            "order, and give each record an event of its own"
        )
    turns = turning_points(cells)
    if len(turns) == 2 and len(cells) > 10 and column is None and not claims(found.column.label, role):
        raise InputError(f"{found.column} of {path} never turns, so it seems to be the time; add the stress beside it")
    stress = cells[turns] * found.factor
    top = int(np.abs(stress).argmax())
    if abs(stress[top]) > HIGHEST_STRESS:
        raise InputError(
            f"{path}, line {lines[turns[top]]:.0f}: a stress of {stress[top]:g} MPa must lie within "
            f"±{HIGHEST_STRESS:g}; correct the line, or give the unit as {key}.unit"
        )
    row = GoverningRow("notch", float(stress[top]), None, (int(lines[turns[top]]),), found.column.number + 1)
    echo = columns.echo([found], lines)
    timed = (ColumnEcho("time", number + 1, table.headers[number]) for number in time[:1])
    return StressHistory(stress, table.file.digest, replace(echo, columns=(*timed, *echo.columns), governing=row))


def _time_columns(columns: Columns, named: list[int]) -> list[int]:
    """Those that say so; or else the first of several, if it rises and says nothing against it."""
    free = [columns.all[number] for number in columns.filled if number not in named]
    said = [one.number for one in free if "time" in one.label.tags and not one.label.units_of("pressure")]
    if said or named or len(free) < 2:
        return said
    first = free[0]
    unnamed = first in columns.candidates(_STRESS) and not claims(first.label, _STRESS)
    return [first.number] if unnamed and _rises(columns.table, first) else []


def _doubt(columns: Columns, timed: bool) -> str:
    """What the rest of the file says against a history of the notch's stress, as the end of a sentence."""
    for other in columns.all:
        if "shear" in other.label.tags:
            return f"may be a shear stress, by {other}; {_SHEAR}"
    for other in () if timed else columns.all:
        if "cycles" in other.label.tags:
            return f"may list counted cycles, by {other}; those are written as blocks"
        if "speed" in other.label.tags or other.label.units_of("speed"):
            return f"may list amplitudes against {other}"
    for said in columns.context.statements:
        tags, figures = said.label.tags, said.label.numbers or said.label.figures
        if "shear" in tags and "stress" in tags:
            return f"may be a shear stress, by {said}; {_SHEAR}"
        if "unsigned" in tags or ("stress" in tags and not figures and tags & {"amplitude", "range", "rms", "steady"}):
            return f"may be something else, by {said}"
    return ""


def _rises(table: Table, column: Column) -> bool:
    values = [to_number(row.cells[column.number], table.decimal) for row in table.opening]
    return all(earlier is not None and later is not None and earlier < later for earlier, later in pairwise(values))


def _refuse_split_decimals(table: Table) -> None:
    """One column with decimal commas looks like two of whole numbers."""
    if table.layout.separator != "," or any(table.headers):
        return
    if all(re.fullmatch(r"[-+]?\d+,(\d+([eE][-+]?\d+)?)?", ",".join(row.cells)) for row in table.opening):
        raise InputError(
            f"{table.source} may be one column with decimal commas, or two of whole numbers; "
            f"give {option(table.key, 'decimal', ',')} if it is one, or a header for each if two"
        )
