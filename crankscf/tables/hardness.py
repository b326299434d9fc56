"""A measured profile of Vickers hardness against depth."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats
from crankscf.echo import GoverningRow, TableEcho
from crankscf.strength.treatment import HardnessProfile
from crankscf.tables.choice import Settings, ask, choose, choose_axis
from crankscf.tables.columns import Name, label_columns
from crankscf.tables.confirmation import echo
from crankscf.tables.roles import Role, claims
from crankscf.tables.table import read_table
from crankscf.tables.units import HARDNESS_RANGE, LENGTH
from crankscf.tables.unused_columns import ask_if_worse_twin, same_curve

_DEEPEST = 200.0
_NOT_VICKERS = "is not Vickers hardness; convert it to HV"
_DEPTH = Role("depth", "the depth", "length", LENGTH, "mm", "depth_column", "depth_unit")
_HARDNESS = Role(
    "hardness", "the hardness", "hardness", ("HV",), "HV", "column",
    never={
        "in other hardness": _NOT_VICKERS,
        "in pressure": _NOT_VICKERS,
        "limit": "is a limit, not a reading",
        "scatter": "is a scatter, not a reading",
    },
    doubtful=frozenset({"max", "peak", "span", "range", "delta"}), several="the lowest at each depth",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class HardnessRecord(HardnessProfile):
    echo: TableEcho
    lines: Floats
    """Where each of the profile's readings stands."""
    columns: Floats

    def row_of(self, depth: float) -> GoverningRow:
        """Where a depth inside the profile stands: in one row, or between two."""
        after = min(int(np.searchsorted(self.depth, depth)), len(self.depth) - 1)
        rows = [after] if self.depth[after] == depth else [after - 1, after]
        hardness = float(np.interp(depth, self.depth, self.hardness))
        return GoverningRow("depth", depth, hardness, tuple(int(n) for n in self.lines[rows]), int(self.columns[after]))


def read_hardness(
    path: Path,
    *,
    depth_column: str | int | None = None,
    depth_unit: str | None = None,
    column: Name = None,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "hardness",
) -> HardnessRecord:
    """Of several readings at one depth, in rows or in columns, the lowest counts."""
    table = read_table(path, "hardness", sheet=sheet, decimal=decimal, key=key)
    columns, file = label_columns(table), table.file
    axis = choose_axis(columns, _DEPTH, Settings(depth_column, depth_unit), _HARDNESS, column)
    taken = [axis.column.index]
    readings = choose(columns, _HARDNESS, Settings(column), columns.candidates(_HARDNESS, taken), taken)
    lines, depth, *cells = table.every_row(*taken, *(reading.column.index for reading in readings))
    counting = depth[:1].tolist() in ([0], [1]) and len(depth) > 3 and (np.diff(depth) == 1).all()
    spaced = any(unit.dimension == "length" for said in columns.statements for unit in said.label.figures)
    told = claims(axis.column.label, _DEPTH) and "loosely" not in axis.column.label.tags and not spaced
    if counting and axis.unit_source == "default" and not told:
        doubt = f"the numbers of {axis.column} rise by 1, and may only count the indents"
        advice = " if they are depths in mm; if not, put the depths in their place"
        ask(columns, [file.question(doubt, "depth_unit", ["mm"], advice, axis.column.number)])
    depth, hardness = depth * axis.factor, np.array(cells)
    if (count := len(np.unique(depth))) < 3:
        raise file.error(f"there are {count} depths; a hardness profile needs at least 3, down to the core")
    for reading, values in zip((axis, *readings), (depth, *hardness), strict=True):
        (low, high), role = (0.0, _DEEPEST) if reading is axis else HARDNESS_RANGE, reading.role
        for row in np.flatnonzero((values < low) | (values > high)):
            remedy = f"give its unit as {key}.depth_unit" if reading is axis else "give it in HV"
            raise file.error(
                f"{role.title} of {values[row]:g} lies outside {low:g} to {high:g} {role.default}; {remedy}, and check "
                f"the columns of {key}",
                role.unit_key or role.column_key,
                line=lines[row],
                column=reading.column.number,
            )
    named, lowest = columns.named(column, _HARDNESS), hardness.min(axis=0)
    if not named:
        ask_if_worse_twin(columns, [axis, *readings], min(cells, key=np.max), same_curve(0.5, 0.99))
    numbers = np.array([reading.column.number for reading in readings])[hardness.argmin(axis=0)]
    order = np.lexsort((lowest, depth))
    kept = order[np.unique(depth[order], return_index=True)[1]]
    read = echo(columns, [axis, *readings], lines)
    return HardnessRecord(depth[kept], lowest[kept], file.digest, read, lines[kept], numbers[kept])
