"""A table of vibratory torque against engine speed."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from crankscf.errors import InputError
from crankscf.inputs.table import Table, read_table
from crankscf.inputs.units import SPEED, TORQUE, torque_unit, unit_in
from crankscf.loadcases.engine import Array
from crankscf.loadcases.torque import TorqueCurve, TorqueRecord

_SPEED = r"speed|rpm|/min|drehzahl|回転|^n$|^n ?[\[(]"
_TORQUE = r"torque|moment|ampl|トルク|振幅|\b(m ?tn?|t)\b"
_STEADY = r"mean|average|static|mittel|平均|limit|allow|permiss|許容"
_MAX, _MIN = r"max|最大", r"(?<!/)min(?!-1)|最小"


def read_torque(
    path: Path,
    *,
    unit: str | None = None,
    speed_column: str | int | None = None,
    column: str | int | None = None,
    max_column: str | int | None = None,
    min_column: str | int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "loads.torque_table",
) -> TorqueRecord:
    """Read amplitudes, or maxima and minima, against speed. With no unit in the case or the header they are N·m."""
    table = read_table(path, sheet=sheet, decimal=decimal, key=key)
    if (max_column is None) != (min_column is None) or (column is not None and max_column is not None):
        raise InputError(f"{key} takes either column, or max_column with min_column")
    speeds = _speed_column(table, speed_column, key)
    if max_column is not None and min_column is not None:
        columns = [table.column(max_column, f"{key}.max_column"), table.column(min_column, f"{key}.min_column")]
    else:
        columns = _torque_columns(table, speeds, key) if column is None else [table.column(column, f"{key}.column")]
    if len({speeds, *columns}) <= len(columns):
        raise InputError(f"{key} names one column of {path} twice; it has {table.describe()}")
    for n in columns:
        unit = torque_unit(unit, table.headers[n], key, table.source)
    unit = unit or "N·m"
    speed, *torques = table.every_row(_SPEED, speeds, *columns)
    speed = speed * SPEED[unit_in(table.headers[speeds], SPEED) or "rpm"]
    amplitude = (torques[0] - torques[1]) / 2 if len(torques) == 2 else torques[0]
    _check(speed, amplitude, len(torques) == 2, table.source, key)
    order = np.argsort(speed, kind="stable")
    largest = float(np.abs(torques).max()) * TORQUE[unit]
    return TorqueRecord(TorqueCurve(speed[order], amplitude[order] * TORQUE[unit]), unit, table.digest, largest)


def _speed_column(table: Table, name: str | int | None, key: str) -> int:
    if name is not None:
        return table.column(name, f"{key}.speed_column")
    filled = table.filled()
    named = [n for n in table.matching(_SPEED) if n in filled]
    if len(named) > 1 or len(filled) < 2 or (not named and filled[0] in table.matching(_TORQUE)):
        raise InputError(
            f"{table.source} needs a column of speeds and one of torques, and has {table.describe()}; "
            f"name the speed's as {key}.speed_column"
        )
    return (named or filled)[0]


def _torque_columns(table: Table, speeds: int, key: str) -> list[int]:
    free = [n for n in table.filled() if n != speeds and n not in table.matching(_STEADY)]
    highs, lows = ([n for n in table.matching(pattern) if n in free] for pattern in (_MAX, _MIN))
    if len(free) == 2 and len(highs) == len(lows) == 1 and highs != lows:
        return highs + lows
    named = [n for n in free if n in table.matching(_TORQUE) or unit_in(table.headers[n], TORQUE)] or free
    # A maximum alone, or a peak-to-peak range, is no amplitude unless the user says so.
    if len(named) == 1 and named[0] not in lows + table.matching(r"max(?!.*ampl)|最大(?!.*振幅)|p-p|peak.to|range"):
        return named
    raise InputError(
        f"which column is the torque amplitude? {table.source} has {table.describe()}; "
        f"give {key}.column, or max_column and min_column"
    )


def _check(speed: Array, amplitude: Array, from_extremes: bool, source: str, key: str) -> None:
    if len(speed) < 2:
        raise InputError(f"{source} has fewer than two rows of data; give a single amplitude as loads.torque")
    if speed.min() < 0 or speed.max() > 30_000:
        raise InputError(
            f"{source} has speeds from {speed.min():g} to {speed.max():g}, but they must lie between 0 and 30000 rpm; "
            f"check {key}.speed_column"
        )
    if amplitude.min() < 0:
        fault = "the maximum lies below the minimum" if from_extremes else "the amplitude is negative"
        raise InputError(f"{source}: {fault} at {speed[amplitude.argmin()]:g} rpm; check the columns of {key}")
