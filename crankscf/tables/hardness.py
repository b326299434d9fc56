"""A measured profile of Vickers hardness against depth."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import InputError
from crankscf.strength.treatment import HardnessProfile
from crankscf.tables.columns import Columns, Name, Wish
from crankscf.tables.echo import GoverningRow, TableEcho
from crankscf.tables.meaning import Question
from crankscf.tables.roles import Role, claims
from crankscf.tables.table import read_table
from crankscf.tables.text import option
from crankscf.tables.units import HARDNESS_RANGE, LENGTH
from crankscf.tables.unused_columns import ask_for_twins

_DEEPEST = 200.0
_NOT_VICKERS = "is not Vickers hardness; convert it to HV"
_DEPTH = Role("depth", "the depth", "length", LENGTH, "mm", "depth_column", "depth_unit", is_axis=True)
_HARDNESS = Role(
    "hardness", "the hardness", "hardness", ("HV",), "HV", "column",
    never={
        "in other hardness": _NOT_VICKERS,
        "in pressure": _NOT_VICKERS,
        "limit": "is a limit, not a reading",
        "scatter": "is a scatter, not a reading",
    },
    doubtful=frozenset({"max", "peak", "span", "range", "delta"}), checked_by_data=True,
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
    columns = Columns(table)
    axis = columns.axis(_DEPTH, Wish(depth_column, depth_unit), _HARDNESS, column)
    taken = [axis.column.number]
    advice = f"{option(key, 'column', 'all')}, for the lowest at each depth"
    found = columns.choose(
        _HARDNESS, Wish(column), columns.candidates(_HARDNESS, taken), taken, together=lambda _: advice
    )
    if not columns.named(column, _HARDNESS):
        ask_for_twins(columns, found, axis, (0.5, 0.99))
    lines, depth, *cells = table.every_row(*taken, *(meaning.column.number for meaning in found))
    counting = depth[:1].tolist() in ([0], [1]) and len(depth) > 3 and (np.diff(depth) == 1).all()
    spaced = any(unit.dimension == "length" for said in columns.context.statements for unit in said.label.figures)
    told = claims(axis.column.label, _DEPTH) and "loosely" not in axis.column.label.tags and not spaced
    if counting and axis.unit_source == "default" and not told:
        answer = f"{option(key, 'depth_unit', 'mm')} if they are depths in mm; if not, put the depths in their place"
        columns.ask([Question(f"the numbers of {axis.column} rise by 1, and may only count the indents", answer)])
    depth, hardness = depth * axis.factor, np.array(cells)
    _check(depth, hardness, path, key)
    numbers = np.array([meaning.column.number + 1 for meaning in found])[hardness.argmin(axis=0)]
    lowest = hardness.min(axis=0)
    order = np.lexsort((lowest, depth))
    kept = order[np.unique(depth[order], return_index=True)[1]]
    echo = columns.echo([axis, *found], lines)
    return HardnessRecord(depth[kept], lowest[kept], table.file.digest, echo, lines[kept], numbers[kept])


def _check(depth: Floats, hardness: Floats, path: Path, key: str) -> None:
    if (count := len(np.unique(depth))) < 3:
        raise InputError(f"{path} has {count} depths; a hardness profile needs at least 3, down to the core")
    for name, values, (low, high), unit, remedy in (
        ("depths", depth, (0.0, _DEEPEST), "mm", f"give their unit as {key}.depth_unit"),
        ("hardness", hardness, HARDNESS_RANGE, "HV", "give it in HV"),
    ):
        if values.min() < low or values.max() > high:
            raise InputError(
                f"{path} has {name} from {values.min():g} to {values.max():g}, outside {low:g} to {high:g} {unit}; "
                f"{remedy}, and check the columns of {key}"
            )
