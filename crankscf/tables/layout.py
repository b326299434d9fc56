"""How a table's text is laid out: its separator, its header and where its data begin."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby
from statistics import median

from crankscf.tables.headers import Header, find_headers, is_header
from crankscf.tables.text import is_number, split

SEPARATORS = (";", "\t", ",", "|", " ")
"""In order of preference. A space stands for any run of white space."""


@dataclass(frozen=True)
class Layout:
    separator: str
    first: int
    """The index of the first line of data."""
    width: int
    key: int
    """The first column of numbers, which tells data from remarks."""
    headers: tuple[Header, ...]
    header_lines: frozenset[int]


def is_remark(line: str) -> bool:
    """A blank line, one of separators or ruling only, or a comment."""
    return not line.strip(' \t;,|"-=_') or (line.lstrip().startswith(("#", "%", "//", "```")) and not _is_error(line))


def _is_error(line: str) -> bool:
    """Whether a line opens with a spreadsheet's error value, which is a broken cell and no comment."""
    return bool(re.match(r"\s*#(N/A|VALUE!|REF!|DIV/0!|NUM!|NAME\?|NULL!)", line))


def find_layout(lines: list[str], separator: str | None, kind: str, least: int) -> Layout | None:
    """The layout that the opening lines show; None if they hold no data. Rows should have ``least`` numbers."""
    live = [index for index, line in enumerate(lines) if not is_remark(line)]
    shape = _shape([lines[index] for index in live], separator)
    if len(shape[2]) < least or not _like_row(lines[live[len(live) // 2]], least):
        # Most of these lines are a banner or a footer.
        rows = _shape(_longest_run([lines[index] for index in live], least), separator)
        shape = rows if len(rows[2]) >= max(least, len(shape[2])) else shape
    separator, width, numeric = shape
    if not numeric:
        return None
    key = numeric[0]

    def has_numbers(index: int, columns: list[int]) -> bool:
        row = split(lines[index], separator)
        return len(row) >= max(columns[-1] + 1, min(2, width)) and all(is_number(row[column]) for column in columns)

    first = next((index for index in live if has_numbers(index, [key])), None)
    if first is None:
        return None
    # A banner's line may open with a number, as "1800 RPM" does; the header under it shows that it is no row.
    whole = next((index for index in live if has_numbers(index, numeric)), first)
    header = next((index for index in range(whole) if is_header(lines[index], separator, width, kind)), -1)
    first = next(index for index in live if index > header and has_numbers(index, [key]))
    # Damaged rows at the top must not pass for a banner: they count as data, and are refused when they are read.
    for index in reversed([index for index in live if header < index < first]):
        if not _looks_damaged(lines[index], separator, key, width):
            break
        first = index
    headers, used = find_headers(lines[:first], separator, width, kind)
    return Layout(separator, first, len(headers), key, headers, frozenset(used))


def _shape(lines: list[str], separator: str | None) -> tuple[str, int, list[int]]:
    """The separator, the number of columns and those of numbers, as the later of these lines have them."""
    later = lines[len(lines) // 2 :][-60:]
    if not later:
        return ";", 0, []
    separator = separator or _separator(later)
    rows = [split(line, separator) for line in later]
    width = max(Counter(map(len, rows)).most_common(), key=lambda pair: (pair[1], pair[0]))[0]
    numeric = [c for c in range(width) if 2 * sum(c < len(row) and is_number(row[c]) for row in rows) >= len(rows)]
    return separator, width, numeric


def _like_row(line: str, least: int) -> bool:
    for separator in SEPARATORS:
        cells = split(line, separator)
        numbers = sum(map(is_number, cells))
        if len(cells) > 1 and numbers >= least and (separator != " " or 2 * numbers >= len(cells)):
            return True
    return False


def _longest_run(lines: list[str], least: int) -> list[str]:
    runs = (list(run) for like, run in groupby(lines, lambda line: _like_row(line, least)) if like)
    return max((run for run in runs if len(run) > 1), key=len, default=[])


def _looks_damaged(line: str, separator: str, key: int, width: int) -> bool:
    row = split(line, separator)
    parted = len(row) == width if separator == " " else separator in line and key < len(row) <= width
    return parted and any(map(is_number, row)) and bool(re.match(r"(?i)$|[-+(#\d]|nan$|n/a$", row[key]))


def _separator(lines: list[str]) -> str:
    """The one that cuts the typical line into the largest share of numbers."""

    def share(separator: str) -> float:
        rows = (split(line, separator) for line in lines)
        return median(sum(map(is_number, row)) / sum(map(bool, row)) if len(row) > 1 else 0.0 for row in rows)

    best = max(SEPARATORS, key=share)
    return best if share(best) else next((mark for mark in SEPARATORS[:-1] if mark in lines[0]), ";")
