"""How a table's text is laid out: its separator, its header, and which of its lines are rows.

Most tables are found by their numbers. One whose headers are a case's keys may have rows of words or blanks, so it is
found by its header.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby, zip_longest
from statistics import median

from crankscf.tables.headers import Header, find_headers, is_header
from crankscf.tables.text import is_number, split

SEPARATORS = (";", "\t", ",", "|", " ")
"""In order of preference. A space stands for any run of white space."""
WORDS = "words"
"""In place of a unit, for a key that takes text."""
_MULTIPLE = re.compile(r"(?:[\[(]\d[\d.]*|10 ?\^ ?[-+]?\d+|10[⁻⁰¹²³⁴-⁹]+|1[eE][-+]?\d+).*[a-df-zA-DF-Z]")
_ERROR_VALUE = re.compile(r"\s*#(N/A|VALUE!|REF!|DIV/0!|NUM!|NAME\?|NULL!)")
"""A spreadsheet's, which is a broken cell and no comment."""


@dataclass(frozen=True)
class Keys:
    """How to know the parts of a table whose headers are keys."""

    example: str
    """Of a header, for the message that there is none."""
    score: Callable[[list[str], str], float]
    """Of a line's cells and their separator. The first line with the highest score above 0 is the header."""
    unit_of: Callable[[str], str | None]
    """That of a header's key: "" for a plain number, WORDS for text, and None where it names no key."""
    is_named_row: Callable[[str, Layout], bool]
    """Whether a line that opens like a comment is a row, as "#1 cylinder" is."""
    is_footer: Callable[[str], bool]
    """Whether a last line with just this cell is a remark."""


@dataclass(frozen=True)
class Layout:
    separator: str
    first: int
    """The index of the first line of data."""
    headers: tuple[Header, ...]
    header_lines: frozenset[int]
    leading: int = 0
    """The first column of numbers, which tells data from remarks."""
    keys: Keys | None = None

    def is_row(self, line: str) -> bool:
        """Whether a line among the data is neither blank nor a comment."""
        return not is_remark(line) or bool(self.keys and not _is_blank(line) and self.keys.is_named_row(line, self))

    def is_closing(self, line: str) -> bool:
        """Whether a last line is a remark, such as "End of data" or "Total; 12". One like a number is not."""
        cells = split(line, self.separator)
        if self.keys:
            return not self.is_row(line) or (len(cells) == 1 and self.keys.is_footer(cells[0]))
        cell = next((cell for cell in cells[: self.leading + 1][::-1] if cell), "")
        wordy = cell.lstrip("*※([ ")[:1].isalpha() and cell.lower() not in ("nan", "inf")
        return is_remark(line) or (wordy and (len(cells) == 1 or not any(cells[: self.leading])))


def is_remark(line: str) -> bool:
    """A blank line, one of separators or ruling only, or a comment."""
    return _is_blank(line) or (line.lstrip().startswith(("#", "%", "//", "```")) and not _ERROR_VALUE.match(line))


def _is_blank(line: str) -> bool:
    return not line.strip(' \t;,|"-=_')


def layout_by_keys(lines: list[str], separator: str | None, keys: Keys) -> Layout | None:
    """The layout under the line with the most keys; None if no line has any."""
    trials = [(index, mark) for index in range(len(lines)) for mark in separator or SEPARATORS]
    scores = [keys.score(split(lines[index].lstrip("#"), mark), mark) for index, mark in trials]
    if not any(scores):
        return None
    top, separator = trials[scores.index(max(scores))]
    names = split(lines[top].lstrip("#"), separator)
    layout = Layout(separator, top + 1, tuple(map(Header, names)), frozenset({top}), keys=keys)
    second = next((index for index in range(top + 1, len(lines)) if layout.is_row(lines[index])), top)
    units = split(lines[second], separator)
    if second == top or not _is_unit_line(units, [keys.unit_of(name) for name in names]):
        return layout
    headers = tuple(Header(*pair) for pair in zip_longest(names, units[: len(names)], fillvalue=""))
    return Layout(separator, second + 1, headers, frozenset({top, second}), keys=keys)


def _is_unit_line(cells: list[str], units: list[str | None]) -> bool:
    """It has something under the keys that have a unit, but nothing that may be a value, as "60" or "60 mm" may."""
    under = [cell for cell, unit in zip(cells, units, strict=False) if unit and unit != WORDS]
    named = any(cell.strip("[]()-") for cell, unit in zip(cells, units, strict=False) if unit == WORDS)
    values = [cell for cell in under if re.match(r"#|[-+.,]?\d+([^/]|$)", cell.strip("[]()"))]
    multiples = not named and all(_MULTIPLE.match(cell) for cell in values)
    dashes = all(re.fullmatch(r"[\[(]?-?[\])]?", cell) for cell in cells)
    return dashes or (any(cell.strip("-–—") for cell in under) and (not values or multiples))


def layout_by_numbers(lines: list[str], separator: str | None, subject: str) -> Layout | None:
    """The layout that the opening lines show; None if they hold no rows of numbers."""
    least = 1 if subject in ("", "staircase", "stress") else 2
    live = {index: line for index, line in enumerate(lines) if not is_remark(line)}
    shape = _shape(list(live.values()), separator)
    if len(shape[2]) < least or not _like_row(list(live.values())[len(live) // 2], least):
        # Most of these lines are a banner or a footer.
        runs = (list(run) for like, run in groupby(live.values(), lambda line: _like_row(line, least)) if like)
        rows = _shape(max((run for run in runs if len(run) > 1), key=len, default=[]), separator)
        shape = rows if len(rows[2]) >= max(least, len(shape[2])) else shape
    mark, width, numeric = shape

    def has_numbers(index: int, columns: list[int]) -> bool:
        row = split(lines[index], mark)
        return len(row) >= max(columns[-1] + 1, min(2, width)) and all(is_number(row[column]) for column in columns)

    if not numeric or (first := next((index for index in live if has_numbers(index, numeric[:1])), None)) is None:
        return None
    # A banner's line may open with a number, as "1800 RPM" does; the header under it shows that it is no row.
    whole = next((index for index in live if has_numbers(index, numeric)), first)
    header = next((index for index in range(whole) if is_header(lines[index], mark, width, subject)), -1)
    first = next(index for index in live if index > header and has_numbers(index, numeric[:1]))
    # Damaged rows at the top must not pass for a banner: they count as data, and are refused when they are read.
    for index in reversed([index for index in live if header < index < first]):
        if not _looks_damaged(lines[index], mark, numeric[0], width):
            break
        first = index
    headers, used = find_headers(lines[:first], mark, width, subject)
    return Layout(mark, first, headers, frozenset(used), numeric[0])


def _shape(lines: list[str], separator: str | None) -> tuple[str, int, list[int]]:
    """The separator, the number of columns and those of numbers, as the later of these lines have them."""
    if not (later := lines[len(lines) // 2 :][-60:]):
        return ";", 0, []
    separator = separator or _separator(later)
    rows = [split(line, separator) for line in later]
    width = max(Counter(map(len, rows)).most_common(), key=lambda pair: (pair[1], pair[0]))[0]
    numeric = [c for c in range(width) if 2 * sum(c < len(row) and is_number(row[c]) for row in rows) >= len(rows)]
    return separator, width, numeric


def _like_row(line: str, least: int) -> bool:
    cuts = ((separator, split(line, separator)) for separator in SEPARATORS)
    return any(
        len(cells) > 1 and sum(map(is_number, cells)) >= max(least, len(cells) / 2 * (separator == " "))
        for separator, cells in cuts
    )


def _looks_damaged(line: str, separator: str, leading: int, width: int) -> bool:
    row = split(line, separator)
    parted = len(row) == width if separator == " " else separator in line and leading < len(row) <= width
    return parted and any(map(is_number, row)) and bool(re.match(r"(?i)$|[-+(#\d]|nan$|n/a$", row[leading]))


def _separator(lines: list[str]) -> str:
    """The one that cuts the typical line into the largest share of numbers."""

    def share(separator: str) -> float:
        rows = (split(line, separator) for line in lines)
        return median(sum(map(is_number, row)) / sum(map(bool, row)) if len(row) > 1 else 0.0 for row in rows)

    grouped = (mark for mark in SEPARATORS[:-1] if share(mark) and _spaces_group_digits(lines, mark))
    best = max(SEPARATORS[:-1] if any(grouped) else SEPARATORS, key=share)
    return best if share(best) else next((mark for mark in SEPARATORS[:-1] if mark in lines[0]), ";")


def _spaces_group_digits(lines: list[str], separator: str) -> bool:
    """Whether this separator leaves numbers such as 10 000 000, or even rows where spaces would leave uneven ones."""
    spaced = [cell for line in lines for cell in split(line, separator) if re.match(r"\d.* ", cell)]
    even = len({line.count(separator) for line in lines}) == 1 < len({len(line.split()) for line in lines})
    return even or (bool(spaced) and all(map(is_number, spaced)))
