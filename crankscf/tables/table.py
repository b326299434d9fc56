"""The one way in which every table is read: delimited text or .xlsx, as people and their programs save them."""

from __future__ import annotations

import hashlib
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from crankscf.errors import InputError
from crankscf.loadcases.engine import Array
from crankscf.tables.labels import read_label
from crankscf.tables.layout import WORDS, Keys, Layout, is_remark, layout_by_keys, layout_by_numbers
from crankscf.tables.remarks import Remark
from crankscf.tables.source import Source
from crankscf.tables.text import (
    decimal_mark,
    decode,
    fold,
    is_number,
    join_quoted,
    option,
    plain,
    read_bytes,
    split,
    to_number,
)
from crankscf.tables.workbook import read_sheet

SIZE_LIMIT = 250_000_000
_BANNER_LINES = 1000
_OPENING_LINES = _BANNER_LINES + 200
_MOST_COMMENTS = 200
_LONGEST_LINE = 100_000
_BLOCK = 500_000
_SUMMARY = re.compile(r"[:=]$|^(total|sum|max|min|mean|average|peak|count|rows|end|mittel)|合計|最大|最小|平均")


@dataclass(frozen=True)
class Row:
    line: int
    """Counted from 1, as an editor or a spreadsheet shows it."""
    text: str
    cells: tuple[str, ...]
    """One for each column; empty where blank."""


@dataclass(frozen=True, eq=False)
class Table:
    """A table whose cells are parsed only when asked for. A column's index counts from 0, and its number from 1."""

    file: Source
    subject: str
    """Its section in the lists of words."""
    layout: Layout
    decimal: str
    repeated: frozenset[str]
    """The lines above the data, which a file of several records repeats."""
    body: str
    beside: tuple[tuple[int, str], ...]
    """The line just above the data and those below it, with their numbers."""
    remarks: tuple[Remark, ...]
    """All its text that is neither header nor data."""

    @cached_property
    def headers(self) -> tuple[str, ...]:
        return tuple(header.text for header in self.layout.headers)

    @property
    def width(self) -> int:
        return len(self.headers)

    @cached_property
    def opening(self) -> list[Row]:
        """The first rows."""
        return list(islice(self.rows(), 20))

    def cells_at_header(self, index: int) -> list[str]:
        """A column's cells just over and under its header, on lines that have nothing in the columns before it."""
        near = {line + step for line in self.layout.header_lines for step in (0, 2)}
        rows = (split(remark.text, self.layout.separator) for remark in self.remarks if remark.line in near - {0})
        return [cells[index] for cells in rows if self.layout.leading < index < len(cells) and not any(cells[:index])]

    def is_scratch(self, index: int) -> bool:
        """Whether a column lies beyond the last one that the header names."""
        return any(self.headers) and not any(self.headers[index:])

    def describe(self) -> str:
        """The columns, for a message."""
        named = "the columns " + ", ".join(f'{n} "{name}"' for n, name in enumerate(self.headers[:20], 1))
        return named if any(self.headers) else f"{self.width} column{'s' * (self.width > 1)} and no header"

    def index(self, name: str | int, setting: str) -> int:
        """The column that the user names under ``setting``: by its header, with or without the unit, or by number."""
        for alike in zip(*map(self._spellings, range(self.width)), strict=True) if isinstance(name, str) else ():
            if alike.count(fold(str(name))) == 1:
                return alike.index(fold(str(name)))
        number = fold(str(name))
        if number.isdecimal() and len(number) < 6 and 1 <= int(number) <= self.width:
            return int(number) - 1
        fault = f"{option(self.file.key, setting, name)} does not name one column; there are {self.describe()}"
        raise self.file.error(fault, setting, choices=range(1, self.width + 1))

    def rows(self) -> Iterator[Row]:
        """The data as text, without blank lines, comments, repeated headers and closing remarks."""
        return (row for start, lines in self._blocks() for row in self._rows(start, lines))

    def number(self, row: Row, index: int) -> float:
        """A cell that is not a finite number is refused."""
        if (value := to_number(cell := row.cells[index], self.decimal)) is not None:
            return value
        fault = f'holds "{cell[:40]}", which is not a number like 1{self.decimal}5' if cell else "is empty"
        raise self.file.error(
            f"column {index + 1} {fault}; correct or delete the line", line=row.line, column=index + 1
        )

    def numbers(self, *indices: int) -> Array:
        """The rows' line numbers, and then these columns."""
        parts = [np.empty((0, 1 + len(indices)))]
        for start, lines in self._blocks():
            if (values := self._bulk(start, lines, indices)) is None:
                cells = [[row.line, *(self.number(row, n) for n in indices)] for row in self._rows(start, lines)]
                values = np.array(cells).reshape(-1, 1 + len(indices))
            parts.append(values)
        return np.concatenate(parts).T

    def loose_numbers(self, index: int) -> Array:
        """Those of a column that is not in use. A cell that holds no number counts as 0."""
        try:
            return np.asarray(self.numbers(index)[1])
        except InputError:
            return np.array([to_number(row.cells[index], self.decimal) or 0.0 for row in self.rows()])

    def strays(self, *indices: int) -> list[tuple[int, str]]:
        """The lines that were passed over as a header or a remark, but may be damaged rows of these columns."""
        return [(number, line.strip()[:60]) for number, line in self.beside if self._like_a_row(line, indices)]

    def every_row(self, *indices: int) -> Array:
        """``numbers``, for a table in which any one row may govern: ``strays`` are refused."""
        self.refuse_strays(*indices)
        return self.numbers(*indices)

    def refuse_strays(self, *indices: int) -> None:
        for number, line in self.strays(*indices):
            raise self.file.error(f'"{line}" is neither a header nor a whole row; correct or delete it', line=number)

    def _like_a_row(self, line: str, indices: tuple[int, ...]) -> bool:
        """A header may hold numbers, as long as that of the first column names a quantity or a unit."""
        if all(re.match(r"[-+.]*\d", word) for word in re.findall(r'[^\s;,|"]+', line)):
            return True
        cells = split(line, self.layout.separator)
        if not max(indices) < len(cells) <= self.width or not any(is_number(cells[n]) for n in indices):
            return False
        label = read_label(first := cells[indices[0]], self.subject)
        titled = (label.tags - {"plain"} or label.units) and not re.search(r"\d\d", first)
        return not (titled or _SUMMARY.search(fold(first)))

    def _spellings(self, index: int) -> list[str]:
        """The ways to name a column, the fullest first."""
        header = self.layout.headers[index]
        whole = [fold(header.text), fold(f"{header.name} {header.below}")]
        shortened = [short for full in whole for short in (re.split(r" ?[\[(]", full)[0], full.rpartition(" ")[0])]
        return [*whole, *shortened, fold(header.name), fold(header.below)]

    def _blocks(self) -> Iterator[tuple[int, list[str]]]:
        offset, line = 0, self.layout.first + 1
        while offset < len(self.body):
            end = self.body.find("\n", offset + _BLOCK) + 1 or len(self.body) + 1
            lines = plain(self.body[offset : end - 1]).split("\n")
            yield line, lines
            offset, line = end, line + len(lines)

    def _rows(self, start: int, lines: list[str]) -> Iterator[Row]:
        separator, width = self.layout.separator, self.width
        for number, line in enumerate(lines, start):
            if line in self.repeated or not self.layout.is_row(line):
                continue
            cells = split(line, separator)
            # Without a separator to mark an empty cell, a short line would shift its numbers into other columns.
            if len(cells) > width or (len(cells) < width and separator == " "):
                fault = f'"{line.strip()[:60]}" has {len(cells)} cells where the table has {width}'
                raise self.file.error(f"{fault}; correct or delete the line", line=number)
            yield Row(number, line, (*cells, *[""] * (width - len(cells))))

    def _bulk(self, start: int, lines: list[str], indices: tuple[int, ...]) -> Array | None:
        """NumPy's fast reader for a block of regular lines; None leaves the block to be read cell by cell."""
        untouched = self.repeated.isdisjoint(lines)
        if untouched and (values := self._parsed(start + np.arange(len(lines)), lines, indices)) is not None:
            return values
        kept = ["" if line in self.repeated else line.rstrip(" \t" + self.layout.separator) for line in lines]
        return self._parsed(start + np.flatnonzero([bool(line) for line in kept]), kept, indices)

    def _parsed(self, numbers: np.ndarray, kept: list[str], indices: tuple[int, ...]) -> Array | None:
        """The rows with these line numbers, if ``kept`` holds just those."""
        separator, text = self.layout.separator, "\n".join(kept)
        if self.decimal == "," and ("." in text or separator == ","):
            return None
        kept = text.replace(",", ".").split("\n") if self.decimal == "," else kept
        try:
            with warnings.catch_warnings(action="ignore"):  # An empty block is no fault.
                if separator == " ":
                    values = np.loadtxt(kept, comments=None, ndmin=2)
                    values, regular = values[:, indices], values.shape[1] == self.width
                else:
                    values = np.loadtxt(
                        kept, delimiter=separator, usecols=indices, comments=None, quotechar='"', ndmin=2
                    )
                    regular = text.count(separator) == len(values) * (self.width - 1) and not _may_comment(text)
        except (ValueError, IndexError):
            return None
        sound = regular and len(values) == len(numbers) and np.isfinite(values).all()
        return np.column_stack([numbers, values]) if sound else None


def read_table(
    path: Path,
    subject: str = "",
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "table",
    limit: int = SIZE_LIMIT,
    keys: Keys | None = None,
) -> Table:
    """``key`` is the section that holds the table's settings. With ``keys``, its headers are a case's keys."""
    file = _source(path, limit, sheet, decimal, key)
    opening = file.text[: 20 * _LONGEST_LINE].split("\n", _OPENING_LINES)[:_OPENING_LINES]
    if (longest := max(opening, key=len))[_LONGEST_LINE:]:
        fault = f"it has more than {_LONGEST_LINE:,} characters; put one sample on each line"
        raise file.error(fault, line=opening.index(longest) + 1)
    layout = _layout(file, [plain(line) for line in opening], subject, decimal, keys)
    start = sum(len(line) + 1 for line in opening[: layout.first])
    body = _without_closing_remarks(file.text[start:], layout)
    above = [plain(line) for line in opening[: layout.first]]
    below = list(enumerate(plain(file.text[start + len(body) + 1 :]).split("\n"), layout.first + body.count("\n") + 2))
    remarks = (
        *([Remark(file.sheet, "sheet")] if file.sheet else []),
        *(Remark(note, "note") for note in file.notes),
        *(Remark(line, "banner", n + 1) for n, line in enumerate(above) if n not in layout.header_lines),
        *islice(_comments(body, layout, above), _MOST_COMMENTS),
        *(Remark(line, "footer", n) for n, line in below[:_BANNER_LINES] if line not in above),
    )
    last = [(n, line) for n, line in enumerate(above, 1) if not is_remark(line)][-1:]
    beside = (*last, *((n, line) for n, line in below if not is_remark(line)))
    # Under keys, a row may be just a name, which the banner may have too.
    repeated = frozenset(line for n, line in enumerate(above) if not keys or n in layout.header_lines)
    mark = "." if file.sheet else decimal or _decimal(file, body, layout)
    return Table(file, subject, layout, mark, repeated, body, beside, remarks)


def _source(path: Path, limit: int, sheet: str | None, decimal: str | None, key: str) -> Source:
    """The kind of file is told by its content, not by its name."""
    content = read_bytes(path, limit)
    file = Source(path, key, "", hashlib.sha256(content).hexdigest())
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise file.error("it is an .xls or a password-protected workbook; save it as plain .xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        return read_sheet(content, file, sheet, decimal)
    return replace(file, text=join_quoted(decode(content, str(path))))


def _layout(file: Source, lines: list[str], subject: str, decimal: str | None, keys: Keys | None) -> Layout:
    """Refuses a file whose opening ``lines`` show no table."""
    separator = "\t" if file.sheet else None
    if keys:
        if layout := layout_by_keys(lines[:_BANNER_LINES], separator, keys):
            return layout
        raise file.error(f"there is no header of keys; head the columns as in {keys.example}")
    layout = layout_by_numbers(lines, separator, subject)
    if subject == "stress" and layout and layout.separator == decimal == "," and not layout.header_lines:
        layout = layout_by_numbers(lines, ";", subject)  # One column with decimal commas.
    if len(lines) == _OPENING_LINES and (layout is None or (len(layout.headers) < 2 and subject != "stress")):
        raise file.error(f"there is no table in its first {_BANNER_LINES} lines; shorten the text above the data")
    if layout is None:
        line = next(
            (n for n, text in enumerate(lines, 1) if not is_remark(text) and re.search(r"\d ?[^\W\d]", text)), 0
        )
        raise file.error("the file holds no table" + "; cells must hold numbers without units" * bool(line), line=line)
    return layout


def _may_comment(text: str) -> bool:
    """A pattern would take many times as long."""
    return "#" in text or "%" in text or ("/" in text and "//" in text)


def _comments(body: str, layout: Layout, above: list[str]) -> Iterator[Remark]:
    """Those among the rows, each text once."""
    seen, offset, line = set(above), 0, layout.first + 1
    for match in re.finditer(r"^[ \t]*(?:#|%|//).*", body, re.MULTILINE) if _may_comment(body) else ():
        line, offset = line + body.count("\n", offset, match.start()), match.start()
        if match[0] not in seen and not layout.is_row(match[0]):
            seen.add(match[0])
            yield Remark(match[0], "comment", line)


def _without_closing_remarks(body: str, layout: Layout) -> str:
    end = len(body)
    while end > 0 and layout.is_closing(plain(body[(start := body.rfind("\n", 0, end) + 1) : end])):
        end = start - 1
    return body[: max(end, 0)]


def _decimal(file: Source, body: str, layout: Layout) -> str:
    """The decimal mark, from the first lines, or from many more if those leave it open."""
    units = [layout.keys.unit_of(header.name) if layout.keys else "" for header in layout.headers]
    words, doubtful = {index for index, unit in enumerate(units) if unit in (None, WORDS)}, None
    for size in (10_000, 2_000_000):
        lines = plain(body[:size]).split("\n")[: -1 if len(body) > size else None]
        rows = (split(line, layout.separator) for line in lines if layout.is_row(line))
        mark, doubtful = decimal_mark(cell for cells in rows for n, cell in enumerate(cells) if n not in words)
        if mark:
            return mark
    # Spreadsheets that write 42.000 for forty-two thousand part their cells by semicolons or tabs.
    separated = layout.separator in ";\t" and (not layout.keys or len(units) - units.count(None) > 1)
    if doubtful and ("," in doubtful or separated):
        doubt = f'"{doubtful}" could be a decimal or thousands, and no other cell tells which'
        raise file.question(doubt, "decimal", ".,", ", or save the numbers without thousands separators")
    return "."
