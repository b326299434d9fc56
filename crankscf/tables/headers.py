"""Which lines above a table's numbers are its header, and what they call each column."""

from __future__ import annotations

import re
from dataclasses import dataclass

from crankscf.tables.labels import AXES, Label, read_label, unit_label
from crankscf.tables.text import is_number, split

_NEAREST = 6
_COMMENT = "#%/ "
_NO_NAME = re.compile(r"|-|[\[(].*[\])]")
"""A cell that is blank, or holds at most a unit."""


@dataclass(frozen=True)
class Header:
    name: str = ""
    below: str = ""
    """From lines of units or kinds under the name."""
    above: str = ""
    """From lines over it, where one cell may span several columns."""

    @property
    def text(self) -> str:
        return " ".join(part for part in (self.above, self.name, self.below) if part)


def find_headers(lines: list[str], separator: str, width: int, subject: str) -> tuple[tuple[Header, ...], set[int]]:
    """The headers in the lines above the data, and the indices of the lines that hold them."""
    nearest = [index for index, line in enumerate(lines) if line.strip(' \t;,|"-=_#')][::-1][:_NEAREST]
    rows = [_names(lines[index], separator, width) for index in nearest]
    below: list[list[str]] = []
    above: list[list[str]] = []
    used, names = set(), [""] * width
    for place, (index, cells) in enumerate(zip(nearest, rows, strict=True)):
        whole = _with_scratch(cells, lines[index], separator, subject)
        if any(names):
            if not _extends(cells, names, separator, subject):
                break
            above.insert(0, _spanned(cells, len(names)))
        elif _qualifies(cells, rows[place + 1 :], separator, width, subject):
            below.insert(0, cells)
        elif _is_names(whole, lines[index], separator, width, subject):
            names = whole
        else:
            continue
        used.add(index)
    return tuple(Header(name, _stacked(below, n), _stacked(above, n)) for n, name in enumerate(names)), used


def is_header(line: str, separator: str, width: int, subject: str) -> bool:
    """Whether a line is plainly a header: it has a word for each column, and two of them are understood."""
    cells = _names(line, separator, width)
    telling = sum(_tells(read_label(cell, subject)) for cell in cells)
    return len(cells) == width and not any(map(is_number, cells)) and telling >= 2


def _stacked(rows: list[list[str]], index: int) -> str:
    return " ".join(cells[index] for cells in rows if index < len(cells) and cells[index])


def _tells(label: Label) -> bool:
    return not label.unknown and bool(label.tags - {"plain", "values", "unit"} or label.units)


def _is_names(cells: list[str], line: str, separator: str, width: int, subject: str) -> bool:
    if len(cells) < width or all(map(is_number, cells)) or (separator == " " and len(cells) != width):
        return False
    # A comment may have the right number of commas or words by chance.
    telling = len(cells) == width and any(_tells(read_label(cell, subject)) for cell in cells)
    return line.lstrip()[0] not in _COMMENT or telling


def _qualifies(cells: list[str], higher: list[list[str]], separator: str, width: int, subject: str) -> bool:
    """Whether this is a line of units or kinds, which names no quantity itself."""
    fits = len(cells) == width or (separator != " " and min(2, width) <= len(cells) < width)
    if not fits or any(is_number(cell) and cell != "1" for cell in cells):
        return False
    if all(map(_NO_NAME.fullmatch, cells)):
        return True
    labels = [unit_label(cell, subject) for cell in cells if cell]
    only_units = all(label.units and not label.tags and not label.unknown for label in labels)
    named = any(len(row) == width and _names_a_quantity(row, subject) for row in higher[:2])
    return not _names_a_quantity(cells, subject) and (only_units or (named and any(map(_tells, labels))))


def _names_a_quantity(cells: list[str], subject: str) -> bool:
    return any(read_label(cell, subject).quantities for cell in cells)


def _extends(cells: list[str], names: list[str], separator: str, subject: str) -> bool:
    """Whether a line over the names is a part of the header. If in doubt it is a remark, which is read too."""
    first = next(index for index, name in enumerate(names) if name)
    if separator != " " and len(cells) == len(names) > 1 and _completes(cells, names, subject):
        return True
    if not any(cells[first + 1 :]) or len(cells) > len(names) or (separator == " " and len(cells) != len(names)):
        return False
    opening = read_label(cells[first], subject)
    if " " in cells[first] and not (opening.tags & AXES or opening.units):
        return False  # A sentence with a comma in it.
    for cell, name in zip(_spanned(cells, len(names)), names, strict=True):
        upper, own = read_label(cell, subject), read_label(name, subject)
        if upper.unknown or upper.figures or upper.numbers or upper.tags & {"unit", "scale", "factor", "values"}:
            return False
        if name == names[first] and upper.quantities - own.quantities - AXES and _tells(own):
            return False  # As in "Torque;kNm" over "speed;amplitude".
    return True


def _completes(cells: list[str], names: list[str], subject: str) -> bool:
    """Whether a line heads a column that has no name under it, and says plainly what one of the columns holds.

    The names cannot stand without it then, so all its words belong to the header, understood or not.
    """
    unnamed = any(cell and _NO_NAME.fullmatch(name) for cell, name in zip(cells, names, strict=True))
    upper = [read_label(cell, subject) for cell in cells if cell]
    return unnamed and len(upper) > 1 and any(_tells(each) and not (each.numbers or each.numbered) for each in upper)


def _spanned(cells: list[str], width: int) -> list[str]:
    """A merged cell is saved in its first column only."""
    return [next(filter(None, reversed(cells[: index + 1])), "") for index in range(width)]


def _names(line: str, separator: str, width: int) -> list[str]:
    """A line's cells. Where spaces part the columns, a name may hold a space too: "Crank angle [deg]  p [bar]"."""
    line = line.lstrip(_COMMENT)
    gaps = (r"\s{2,}|\t", r"\s+(?![\s\[(])", r"(?<=[\])])\s+") if separator == " " else ()
    attempts = [split(line, separator), *(re.split(gap, line.strip()) for gap in gaps)]
    return next((names for names in attempts if len(names) == width), attempts[0])


def _with_scratch(cells: list[str], line: str, separator: str, subject: str) -> list[str]:
    """Laboratories keep their sums beside a test's table, in columns that its header spans but does not name."""
    spans = subject == "staircase" and separator != " " and len(cells) > 1 and line.lstrip()[0] not in _COMMENT
    if spans and any("stress" in read_label(cell, subject).tags for cell in cells):
        return cells + [""] * line[len(line.rstrip(f'" {separator}')) :].count(separator)
    return cells
