"""A measured torque against time, of any length."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import InputError
from crankscf.tables.columns import Columns, Wish
from crankscf.tables.echo import ColumnEcho, GoverningRow, TableEcho
from crankscf.tables.history import WHOLE_TORQUE
from crankscf.tables.meaning import Column
from crankscf.tables.stress_history import SIZE_LIMIT
from crankscf.tables.table import read_table
from crankscf.tables.text import simplify

_SECONDS = {"s": 1.0, "ms": 1e-3}
_SPELLINGS = {"s": r"s|secs?|seconds?|sekunden|秒", "ms": r"ms|msec|milliseconds?|ミリ秒"}
_TIME = re.compile(r"time|zeit|時間|時刻")


@dataclass(frozen=True, eq=False)
class MeasuredTorque:
    time: Floats
    """Seconds from the first row."""
    torque: Floats
    """N·m."""
    digest: str
    echo: TableEcho


def read_measured_torque(
    path: Path,
    *,
    unit: str | None = None,
    column: str | int | None = None,
    time_column: str | int | None = None,
    time_unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "torque",
) -> MeasuredTorque:
    table = read_table(path, "history", sheet=sheet, decimal=decimal, key=key, limit=SIZE_LIMIT)
    columns = Columns(table)
    clock = _time_column(columns, time_column)
    stated = _unit_of(clock)
    if not (stated or time_unit) or (stated and time_unit and stated != time_unit):
        fault = f"is in {stated}, not {time_unit}" if stated else "is not stated to be in s or ms"
        raise InputError(f'{path}: {clock} {fault}; give {key}.time_unit = "s" or "ms", as the numbers are')
    taken = [clock.number]
    found, *more = columns.choose(WHOLE_TORQUE, Wish(column, unit), columns.candidates(WHOLE_TORQUE, taken), taken)
    if more:
        raise InputError(f"{key}.column must name one column, since the torque must be that in this throw")
    lines, time, torque = table.every_row(*taken, found.column.number)
    if (back := np.flatnonzero(np.diff(time) < 0)).size:
        raise InputError(
            f"{path}, line {lines[back[0] + 1]:.0f}: {clock} goes back in time; put the rows in their order, and give "
            "each record an event of its own"
        )
    named, torque = stated or time_unit or "s", torque * found.factor
    top, echo = int(np.abs(torque).argmax()), columns.echo([found], lines)
    time = (time - time[0]) * _SECONDS[named]
    row = GoverningRow("record", float(torque[top]), float(time[top]), (int(lines[top]),), found.column.number + 1)
    timed = ColumnEcho("time", clock.number + 1, clock.header, named, "header" if stated else "given")
    return MeasuredTorque(time, torque, table.file.digest, replace(echo, columns=(timed, *echo.columns), governing=row))


def _time_column(columns: Columns, name: str | int | None) -> Column:
    table = columns.table
    if name is not None:
        return columns.all[table.column(name, "time_column")]
    filled = [columns.all[number] for number in columns.filled]
    said = [one for one in filled if _unit_of(one)] or [one for one in filled if _TIME.search(simplify(one.header))]
    if len(said) != 1:
        raise InputError(
            f"which column is the time? {table.source} has {table.describe()}. Give {table.key}.time_column, and "
            "time_unit unless its header states s or ms"
        )
    return said[0]


def _unit_of(column: Column) -> str | None:
    """From the header's last word, as in "Time [ms]" or "t_s". That of a rate, as in "rad/s", does not count."""
    for name, spelling in _SPELLINGS.items():
        if re.search(rf"(^|[\s_,(\[]|^(t|time|zeit) ?/ ?)({spelling})[\s)\]]*$", simplify(column.header)):
            return name
    return None
