"""A measured torque against time, of any length."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats
from crankscf.echo import GoverningRow, TableEcho
from crankscf.tables.choice import Reading, Settings, choose_one
from crankscf.tables.columns import Columns, label_columns
from crankscf.tables.confirmation import echo
from crankscf.tables.history import WHOLE_TORQUE
from crankscf.tables.labels import read_label
from crankscf.tables.roles import Role, outside_grammar
from crankscf.tables.stress_history import SIZE_LIMIT, check_time
from crankscf.tables.table import read_table
from crankscf.tables.text import simplify
from crankscf.tables.units import Unit

_SECONDS = {"s": 1.0, "ms": 1e-3}
_SPELLINGS = {"s": r"s|secs?|seconds?|sekunden|秒", "ms": r"ms|msec|milliseconds?|ミリ秒"}
_TIME = Role("time", "the time", "other", tuple(_SECONDS), None, "time_column", "time_unit")
_TORQUE = replace(WHOLE_TORQUE, tolerant=False)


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
    """Read the whole torque in one throw. The time's unit has no default."""
    table = read_table(path, "history", sheet=sheet, decimal=decimal, key=key, limit=SIZE_LIMIT)
    columns = label_columns(table)
    clock = _clock(columns, time_column, time_unit)
    taken = [clock.column.index]
    reading = choose_one(columns, _TORQUE, Settings(column, unit), columns.candidates(_TORQUE, taken), taken)
    lines, time, torque = table.every_row(*taken, reading.column.index)
    check_time(table, clock.column, lines, time)
    time, torque, top = (time - time[0]) * clock.factor, torque * reading.factor, int(np.abs(torque).argmax())
    row = GoverningRow("record", float(torque[top]), float(time[top]), (int(lines[top]),), reading.column.number)
    read = replace(echo(columns, [clock, reading], lines), governing=row)
    return MeasuredTorque(time, torque, table.file.digest, read)


def _clock(columns: Columns, name: str | int | None, given: str | None) -> Reading:
    """The column of the time: the one that is named, or the only one that says so by its unit or a word."""
    table = columns.table
    said = [columns.all[index] for index in columns.named(name, _TIME)]
    said = said or [column for column in columns.numeric if _unit_of(column.header)]
    said = said or [column for column in columns.numeric if re.search("time|zeit|時間|時刻", simplify(column.header))]
    if len(said) != 1:
        doubt, likely = f"which column is the time? There are {table.describe()}", said or columns.numeric
        advice = ", and time_unit unless its header states s or ms"
        raise table.file.question(doubt, "time_column", [column.number for column in likely], advice)
    stated = _unit_of(said[0].header)
    if not (unit := stated or given) or unit != (given or unit):
        doubt = f"{said[0]} " + (f"is in {stated}, not {given}" if stated else "is not stated to be in s or ms")
        raise table.file.question(doubt, "time_unit", _SECONDS, ", as the numbers are", said[0].number)
    # A t is the time here, as beside a stress, and no torque.
    unread = outside_grammar(read_label(said[0].header, "stress"), _TIME, "stress")
    size, source = Unit("other", unit, _SECONDS[unit]), "header" if stated else "given"
    return Reading(said[0], _TIME, size, source, "", unread, confirmed=bool(name and given))


def _unit_of(header: str) -> str | None:
    """From the header's last word, as in "Time [ms]" or "t_s". That of a rate, as in "rad/s", does not count."""
    form = r"(^|[\s_,(\[]|^(t|time|zeit) ?/ ?)({})[\s)\]]*$"
    return next((unit for unit, spelt in _SPELLINGS.items() if re.search(form.format(spelt), simplify(header))), None)
