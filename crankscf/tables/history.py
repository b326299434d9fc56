"""A torque's history over one working cycle."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import InputError
from crankscf.tables.columns import Columns, Wish
from crankscf.tables.echo import GoverningRow, TableEcho
from crankscf.tables.pressure import CRANK_ANGLE, sense
from crankscf.tables.roles import Role
from crankscf.tables.table import read_table
from crankscf.tables.torque import NO_TORQUE
from crankscf.tables.units import TORQUE

_WHOLE = "a history needs the whole torque at each instant"
WHOLE_TORQUE = Role(
    "torque", "the torque", "torque", TORQUE, "N·m", "column", "unit",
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
    table = read_table(path, "history", sheet=sheet, decimal=decimal, key=key)
    columns = Columns(table)
    axis = columns.axis(CRANK_ANGLE, Wish(angle_column, angle_unit), WHOLE_TORQUE, column)
    taken = [axis.column.number]
    found, *more = columns.choose(WHOLE_TORQUE, Wish(column, unit), columns.candidates(WHOLE_TORQUE, taken), taken)
    if more:
        raise InputError(f"{key}.column must name one column, since the torque must be that beside this throw")
    lines, angle, torque = table.every_row(*taken, found.column.number)
    angle, torque = angle * axis.factor * sense(axis), torque * found.factor
    if len(angle) < 2 or (np.diff(angle) <= 0).any():
        raise InputError(f"the angles of {path} must rise from row to row, over one cycle of {cycle:g}°")
    span = float(angle[-1] - angle[0])
    if not cycle - _LONGEST_STEP <= span <= cycle + 0.01:
        raise InputError(f"{path} covers {span:g}°; give exactly one working cycle of {cycle:g}°, in degrees")
    if (step := float(np.diff(angle).max())) > _LONGEST_STEP:
        raise InputError(f"{path} has a step of {step:g}°, above the limit of {_LONGEST_STEP:g}°; sample it finer")
    top = int(np.abs(torque).argmax())
    row = GoverningRow(
        "torque", float(torque[top]), float(angle[top] * sense(axis)), (int(lines[top]),), found.column.number + 1
    )
    echo = replace(columns.echo([axis, found], lines), governing=row)
    return TorqueHistory(
        angle - firing_tdc * sense(axis), torque, cycle, unit or found.unit.name, table.file.digest, echo
    )
