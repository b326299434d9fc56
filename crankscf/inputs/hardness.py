"""A measured profile of Vickers hardness against depth."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from crankscf.errors import InputError
from crankscf.inputs.table import Table, read_table
from crankscf.inputs.text import fold
from crankscf.inputs.units import HARDNESS_RANGE
from crankscf.strength.treatment import HardnessProfile

_DEEPEST = 200.0
_DEPTH = r"depth|dist|tiefe|abstand|深さ|距離|\b(mm|[μu]m)\b"
_HARDNESS = r"hard(?!en)|h(ä|ae)rte(?!tiefe)|\bhv|vickers|硬さ|硬度"
_LENGTHS = {r"\b[μu]m\b|micro": 1e-3, r"\bcm\b": 10.0, r"[\[(]m[\])]": 1e3, r"\binch|[\[(]in\.?[\])]": 25.4}


def read_hardness(
    path: Path,
    *,
    depth_column: str | int | None = None,
    column: str | int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "hardness",
) -> HardnessProfile:
    """Depths are mm unless the header says otherwise. Of several readings at one depth, the lowest counts."""
    table = read_table(path, sheet=sheet, decimal=decimal, key=key)
    second = pick_column(table, column, _HARDNESS, f"{key}.column", "the hardness", default=1)
    first = pick_column(table, depth_column, _DEPTH, f"{key}.depth_column", "the depth", default=0, taken=second)
    if re.search(r"\bhr[abc]|\bhbw?\b|rockwell|brinell", fold(table.headers[second].replace("_", " "))):
        raise InputError(f'the column "{table.headers[second]}" of {path} is not Vickers hardness; convert it to HV')
    depth, hardness = table.every_row(_DEPTH, first, second)
    header = fold(table.headers[first].replace("_", " "))
    depth = depth * next((scale for unit, scale in _LENGTHS.items() if re.search(unit, header)), 1.0)
    depths = np.unique(depth)
    if len(depths) < 3:
        raise InputError(f"{path} has {len(depths)} depths; a hardness profile needs at least 3, down to the core")
    for name, values, (low, high), unit in (
        ("depths", depth, (0.0, _DEEPEST), "mm"),
        ("hardness", hardness, HARDNESS_RANGE, "HV"),
    ):
        if values.min() < low or values.max() > high:
            raise InputError(
                f"{path} has {name} from {values.min():g} to {values.max():g}, outside {low:g} to {high:g} {unit}; "
                f"give it in {unit}, and check the columns of {key}"
            )
    lowest = np.full(len(depths), np.inf)
    np.minimum.at(lowest, np.searchsorted(depths, depth), hardness)
    return HardnessProfile(depths, lowest, table.digest)


def pick_column(
    table: Table, name: str | int | None, pattern: str, key: str, what: str, *, default: int, taken: int | None = None
) -> int:
    """The column of numbers that the user names, or the only one whose header fits, or ``default`` of just two."""
    filled = table.filled()
    found = [n for n in table.matching(pattern) if n in filled and n != taken]
    if name is not None:
        found = [table.column(name, key)]
    elif not found and len(filled) < 2:
        found = [n for n in table.matching(pattern) if n != taken]  # Reading it will name the cell at fault.
    elif not found and len(filled) == 2:
        found = [n for n in filled if n != taken] if taken is not None else [filled[default]]
    if len(found) != 1 or found[0] == taken:
        raise InputError(f"which column is {what}? {table.source} has {table.describe()}; give {key}")
    return found[0]
