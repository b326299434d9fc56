"""How many cycles each specimen of a fatigue test's table endured, as laboratories write them."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from crankscf.tables.columns import Column
from crankscf.tables.table import Row, Table
from crankscf.tables.text import simplify, to_number

_COUNT = re.compile(
    r"[>≥≧=~ ]*(?:(?P<digits>\d[\d.,' ]*?(?:e[-+]?\d\d?)?)(?: ?[x×*·] ?|(?!\d)))??"
    r"(?:10 ?(?:\^|\*\*) ?(?P<power>\d\d?))? ?(?P<word>millions?|mio\.?|m|k|百万|千万|万|億)?"
    r" ?\+? ?(?:cycles?|回)? ?(?:\(\D*\))?"
)
_WORDS = {"k": 1e3, "万": 1e4, "千万": 1e7, "億": 1e8}
"""The others are a million."""
_REVERSALS = re.compile(r"reversals?|^2 ?[x×*·]? ?n ?_?f?\b|反転")
"""Two of these make a cycle."""
_FEWEST, _MOST = 1e5, 1e11
"""Between these lies the longest run of any test of a fatigue limit."""


def read_cycles(
    table: Table, rows: list[Row], columns: Sequence[Column], given: list[int], taken: Collection[int]
) -> tuple[list[int], list[float | None]]:
    """The columns of cycles, and each row's count: the least of several, or None if it is blank or not understood."""
    counting = given or [one.index for one in columns if one.index not in taken and _holds_cycles(one, rows)]
    counts = [_counts(table, rows, columns[index]) for index in counting]
    least = [min((count for own in counts if (count := own[n]) is not None), default=None) for n in range(len(rows))]
    return counting, least


def _holds_cycles(column: Column, rows: list[Row]) -> bool:
    """A header's N may also number the rows, or be the unit of a load."""
    label = column.label
    named = "cycles" in label.tags or any("cycle" in word for word in label.unknown) or _in_reversals(column)
    numbering = [row.cells[column.index] for row in rows] == [str(n + 1) for n in range(len(rows))]
    return named and not numbering and not label.tags & {"limit", "force", "stress", "speed"}


def _in_reversals(column: Column) -> bool:
    return bool(_REVERSALS.search(simplify(column.header)))


def _counts(table: Table, rows: list[Row], column: Column) -> list[float | None]:
    cells = [_count(row.cells[column.index], table.decimal) for row in rows]
    longest, label = max(filter(None, cells), default=0.0), column.label
    # "N × 10⁶", "N × 10⁻⁶" and "N/10⁶" can only mean millions. Over counts in full, such a figure is a remark.
    stated = label.multiplier or (1e6 if re.search(r"(?i)\b(mio|m ?cycles)\b", column.header) else 1.0)
    scale = max(stated, 1 / stated)
    scale = scale if longest * scale <= _MOST else 1.0
    scale /= 2 if _in_reversals(column) else 1
    return [None if cell is None or longest * scale < _FEWEST else cell * scale for cell in cells]


def _count(cell: str, decimal: str) -> float | None:
    match = _COUNT.fullmatch(simplify(cell))
    if not match or not (match["digits"] or match["power"]):
        return None
    digits = (match["digits"] or "1").strip()
    values = (to_number(digits, mark) for mark in (decimal, ".", ","))
    value = next((value for value in values if value is not None), None)
    word = _WORDS.get(match["word"], 1e6) if match["word"] else 1.0
    return None if value is None else value * 10.0 ** int(match["power"] or 0) * word
