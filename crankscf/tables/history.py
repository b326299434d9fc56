"""A torque's history over one working cycle."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats
from crankscf.echo import GoverningRow, TableEcho
from crankscf.tables.choice import Settings, choose_axis, choose_one
from crankscf.tables.columns import label_columns
from crankscf.tables.confirmation import echo
from crankscf.tables.pressure import CRANK_ANGLE, sense
from crankscf.tables.roles import Role
from crankscf.tables.table import read_table
from crankscf.tables.torque import NO_TORQUE
from crankscf.tables.units import TORQUE

_WHOLE = "a history needs the whole torque at each instant"
WHOLE_TORQUE = Role(
    "torque", "the torque", "torque", TORQUE, "N·m", "column", "unit", kinds=frozenset({"sum"}),
    never=NO_TORQUE | {
        tag: f"is {what}; {_WHOLE}"
        for tag, what in (("rms", "an RMS value"), ("order", "one order"), ("mean", "the mean"), ("range", "a range"))
    },
    doubtful=frozenset({"vibratory", "amplitude", "steady", "max", "min", "span", "delta", "averaged"}),
)  # fmt: skip
_LONGEST_STEP = 15.0


@dataclass(frozen=True, eq=False)
class TorqueHistory:
    angle: Floats
    """Degrees after the first cylinder's firing top dead centre, over one cycle."""
    torque: Floats
    """N·m."""
    cycle: float
    unit: str
    digest: str
    echo: TableEcho

    def at(self, angle: Floats) -> Floats:
        """Linear between samples, and repeating."""
        return np.interp(angle, self.angle, self.torque, period=self.cycle)


def read_history(
    path: Path,
    *,
    cycle: float,
    firing_tdc: float,
    unit: str | None = None,
    angle_column: str | int | None = None,
    angle_unit: str | None = None,
    column: str | int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "stress_cycle.torque",
) -> TorqueHistory:
    """Read one cycle of ``cycle`` degrees, with the mean torque in it."""
    table = read_table(path, "history", sheet=sheet, decimal=decimal, key=key)
    columns, file = label_columns(table), table.file
    axis = choose_axis(columns, CRANK_ANGLE, Settings(angle_column, angle_unit), WHOLE_TORQUE, column)
    taken = [axis.column.index]
    reading = choose_one(columns, WHOLE_TORQUE, Settings(column, unit), columns.candidates(WHOLE_TORQUE, taken), taken)
    lines, angle, torque = table.every_row(*taken, reading.column.index)
    angle, torque = angle * axis.factor * sense(axis), torque * reading.factor
    for row in np.flatnonzero((np.diff(angle) <= 0) | (np.diff(angle) > _LONGEST_STEP)):
        raise file.error(
            f"the angle makes a step of {angle[row + 1] - angle[row]:g}°; it must rise from row to row, by at most "
            f"{_LONGEST_STEP:g}°. Sort the rows, or sample the torque finer",
            line=lines[row + 1],
            column=axis.column.number,
        )
    if not cycle - _LONGEST_STEP <= (span := float(np.ptp(angle)) if len(angle) else 0.0) <= cycle + 0.01:
        fault = f"it covers {span:g}°; give exactly one working cycle of {cycle:g}°, in degrees"
        raise file.error(fault, column=axis.column.number)
    top = int(np.abs(torque).argmax())
    place = (float(angle[top] * sense(axis)), (int(lines[top]),), reading.column.number)
    read = replace(echo(columns, [axis, reading], lines), governing=GoverningRow("torque", float(torque[top]), *place))
    return TorqueHistory(angle - firing_tdc * sense(axis), torque, cycle, unit or reading.unit.name, file.digest, read)
