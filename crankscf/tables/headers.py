"""Which lines above a table's data are its header, and what they call each column."""

from __future__ import annotations

import re
from dataclasses import dataclass

from crankscf.tables.labels import AXES, Label, read_label
from crankscf.tables.text import is_number, split

_NEAREST = 6
_COMMENT = "#%/ "
_GREY = {"plain", "values", "unit"}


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


def find_headers(lines: list[str], separator: str, width: int, kind: str) -> tuple[tuple[Header, ...], set[int]]:
    """The headers in the lines above the data, and the indices of the lines that hold them."""
    nearest = [index for index, line in enumerate(lines) if line.strip(' \t;,|"-=_#')][::-1][:_NEAREST]
    rows = [_names(lines[index].lstrip(_COMMENT), separator, width) for index in nearest]
    below: list[list[str]] = []
    above: list[list[str]] = []
    used, names = set(), [""] * width
    for place, (index, cells) in enumerate(zip(nearest, rows, strict=True)):
        if any(names):
            if not _extends(cells, names, separator, kind):
                break
            above.insert(0, _spanned(cells, len(names)))
        elif _qualifies(cells, rows[place + 1 :], separator, width, kind):
            below.insert(0, cells)
        elif _is_names(cells, lines[index], separator, width, kind):
            names = cells
        else:
            continue
        used.add(index)

    def column(stack: list[list[str]], number: int) -> str:
        return " ".join(cells[number] for cells in stack if number < len(cells) and cells[number])

    return tuple(Header(name, column(below, n), column(above, n)) for n, name in enumerate(names)), used


def is_header(line: str, separator: str, width: int, kind: str) -> bool:
    """Whether a line is plainly a header: it has a word for each column, and two of them are understood."""
    cells = _names(line.lstrip(_COMMENT), separator, width)
    telling = sum(_tells(read_label(cell, kind)) for cell in cells)
    return len(cells) == width and not any(map(is_number, cells)) and telling >= 2


def unit_label(cell: str, kind: str) -> Label:
    """A cell that stands where a unit is expected, so that "m" is the metre."""
    return read_label(cell if re.search(r"[\[(]", cell) else f"[{cell}]", kind)


def _tells(label: Label) -> bool:
    return not label.unknown and bool(label.tags - _GREY or label.units)


def _is_names(cells: list[str], line: str, separator: str, width: int, kind: str) -> bool:
    if len(cells) < width or all(map(is_number, cells)) or (separator == " " and len(cells) != width):
        return False
    # A comment may have the right number of commas or words by chance.
    return line.lstrip()[0] not in _COMMENT or (len(cells) == width and any(_tells(read_label(c, kind)) for c in cells))


def _qualifies(cells: list[str], higher: list[list[str]], separator: str, width: int, kind: str) -> bool:
    """Whether this is a line of units or kinds, which names no quantity itself."""
    if len(cells) > width or (len(cells) < 2 and width > 1) or (separator == " " and len(cells) != width):
        return False
    if any(is_number(cell) and cell != "1" for cell in cells):
        return False
    labels = [unit_label(cell, kind) for cell in cells if cell]
    if all(not cell or re.fullmatch(r"[\[(].*[\])]|-", cell) for cell in cells):
        return True
    if any(read_label(cell, kind).quantities for cell in cells):
        return False
    if all(label.units and not label.tags and not label.unknown for label in labels):
        return True
    named = any(len(row) == width and any(read_label(cell, kind).quantities for cell in row) for row in higher[:2])
    return named and any(map(_tells, labels))


def _extends(cells: list[str], names: list[str], separator: str, kind: str) -> bool:
    """Whether a line over the names is a part of the header. If in doubt it is a remark, which is read too."""
    first = next(number for number, name in enumerate(names) if name)
    if not any(cells[first + 1 :]) or len(cells) > len(names) or (separator == " " and len(cells) != len(names)):
        return False
    if " " in cells[first] and not _is_axis(read_label(cells[first], kind)):
        return False  # A sentence with a comma in it.
    for cell, name in zip(_spanned(cells, len(names)), names, strict=True):
        upper, own = read_label(cell, kind), read_label(name, kind)
        if upper.unknown or upper.figures or upper.numbers or upper.tags & {"unit", "scale", "factor", "values"}:
            return False
        if name == names[first] and upper.quantities - own.quantities - AXES and _tells(own):
            return False  # As in "Torque;kNm" over "speed;amplitude".
    return True


def _is_axis(label: Label) -> bool:
    return bool(label.tags & AXES or label.units)


def _spanned(cells: list[str], width: int) -> list[str]:
    """A merged cell is saved in its first column only."""
    filled = [*cells, *[""] * (width - len(cells))]
    for number in range(1, width):
        filled[number] = filled[number] or filled[number - 1]
    return filled


def _names(line: str, separator: str, width: int) -> list[str]:
    """Where spaces part the columns, a name may hold a space too: "Crank angle [deg]  p [bar]"."""
    attempts = [split(line, separator)]
    if separator == " ":
        attempts += [
            re.split(r"\s{2,}|\t", line.strip()),
            re.split(r"\s+(?![\s\[(])", line.strip()),
            re.split(r"(?<=[\])])\s+", line.strip()),
        ]
    return next((names for names in attempts if len(names) == width), attempts[0])
