"""The one way in which every table is read: delimited text or .xlsx, as people and their programs save them."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from crankscf.errors import InputError
from crankscf.tables.headers import Header
from crankscf.tables.labels import read_label
from crankscf.tables.layout import Layout, find_layout, is_remark
from crankscf.tables.remarks import Remark
from crankscf.tables.source import Source, read_source
from crankscf.tables.text import decimal_mark, fold, is_number, option, plain, split, to_number

SIZE_LIMIT = 250_000_000
_BANNER_LINES = 1000
_OPENING_LINES = _BANNER_LINES + 200
_MOST_COMMENTS = 200
_LONGEST_LINE = 100_000
_BLOCK = 500_000
_LABEL = re.compile(r"[:=]$|^(total|sum|max|min|mean|average|peak|count|rows|end|mittel)|合計|最大|最小|平均")
_NUMERIC = re.compile(r"[-+.]*\d\S*")


@dataclass(frozen=True)
class Row:
    line: int
    """Counted from 1, as an editor or a spreadsheet shows it."""
    cells: tuple[str, ...]
    """One for each column; empty where blank."""


@dataclass(frozen=True, eq=False)
class Table:
    """A table whose cells are parsed only when asked for. Columns count from 0 here, and from 1 for the user."""

    file: Source
    kind: str
    """Its section of vocabulary.toml."""
    key: str
    """The section that says how to read it, or "--" for the command line."""
    layout: Layout
    decimal: str
    above: frozenset[str]
    """The lines above the data, which a file of several records repeats."""
    body: str
    beside: tuple[tuple[int, str], ...]
    """The line just above the data and those below it, with their numbers."""
    remarks: tuple[Remark, ...]
    """All its text that is neither header nor data."""

    @property
    def source(self) -> str:
        return str(self.file.path)

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(header.text for header in self.layout.headers)

    @property
    def width(self) -> int:
        return self.layout.width

    def describe(self) -> str:
        """The columns, for a message."""
        if not any(self.headers):
            return f"{self.width} column{'s' * (self.width > 1)} and no header"
        return "the columns " + ", ".join(f'{n} "{name}"' for n, name in enumerate(self.headers[:20], 1))

    @cached_property
    def opening(self) -> list[Row]:
        """The first rows."""
        return list(islice(self.rows(), 20))

    def filled(self) -> list[int]:
        """The columns that hold a number in one of the first rows."""
        return [n for n in range(self.width) if any(is_number(row.cells[n]) for row in self.opening)]

    def column(self, name: str | int, key: str) -> int:
        """The column that the user names under ``key``: by its header, with or without the unit, or by its number."""
        if isinstance(name, str):
            spellings = [_spellings(header) for header in self.layout.headers]
            for alike in zip(*spellings, strict=True):
                if alike.count(fold(name)) == 1:
                    return alike.index(fold(name))
        number = fold(str(name))
        if number.isdecimal() and len(number) < 6 and 1 <= int(number) <= self.width:
            return int(number) - 1
        raise InputError(
            f"{option(self.key, key, name)} does not name one column of {self.source}, which has {self.describe()}"
        )

    def rows(self) -> Iterator[Row]:
        """The data as text, without blank lines, comments, repeated headers and closing remarks."""
        for start, lines in self._blocks():
            yield from self._rows(start, lines)

    def number(self, row: Row, column: int) -> float:
        value = to_number(row.cells[column], self.decimal)
        if value is None:
            cell = row.cells[column]
            found = f'holds "{cell[:40]}", which is not a number like 1{self.decimal}5' if cell else "is empty"
            raise InputError(f"{self.source}, line {row.line}: column {column + 1} {found}; correct or delete the line")
        return value

    def numbers(self, *columns: int) -> NDArray[np.float64]:
        """The rows' line numbers, and then these columns. A cell that is not a finite number is refused by its line."""
        parts = [np.empty((0, 1 + len(columns)))]
        for start, lines in self._blocks():
            values = self._bulk(start, lines, columns)
            if values is None:
                cells = [[row.line, *(self.number(row, n) for n in columns)] for row in self._rows(start, lines)]
                values = np.array(cells).reshape(-1, 1 + len(columns))
            parts.append(values)
        return np.concatenate(parts).T

    def strays(self, *columns: int) -> list[tuple[int, str]]:
        """The lines that were passed over as a header or a remark, but may be damaged rows of these columns.

        A header may hold numbers, as long as that of the first column names a quantity or a unit.
        """

        def like_a_row(line: str) -> bool:
            if all(map(_NUMERIC.fullmatch, re.findall(r'[^\s;,|"]+', line))):
                return True
            cells = split(line, self.layout.separator)
            if not max(columns) < len(cells) <= self.width or not any(is_number(cells[n]) for n in columns):
                return False
            first = cells[columns[0]]
            label = read_label(first, self.kind)
            titled = (label.tags - {"plain"} or label.units) and not re.search(r"\d\d", first)
            return not (titled or _LABEL.search(fold(first)))

        return [(number, line.strip()[:60]) for number, line in self.beside if like_a_row(line)]

    def every_row(self, *columns: int) -> NDArray[np.float64]:
        """``numbers``, for a table in which any one row may govern: ``strays`` are refused."""
        self.refuse_strays(*columns)
        return self.numbers(*columns)

    def refuse_strays(self, *columns: int) -> None:
        for number, line in self.strays(*columns):
            raise InputError(
                f'{self.source}, line {number}: "{line}" is neither a header nor a whole row; correct or delete it'
            )

    def _blocks(self) -> Iterator[tuple[int, list[str]]]:
        offset, line = 0, self.layout.first + 1
        while offset < len(self.body):
            end = self.body.find("\n", offset + _BLOCK)
            end = len(self.body) if end < 0 else end
            lines = plain(self.body[offset:end]).split("\n")
            yield line, lines
            offset, line = end + 1, line + len(lines)

    def _rows(self, start: int, lines: list[str]) -> Iterator[Row]:
        for number, line in enumerate(lines, start):
            if is_remark(line) or line in self.above:
                continue
            cells = split(line, self.layout.separator)
            # Without a separator to mark an empty cell, a short line would shift its numbers into other columns.
            if len(cells) > self.width or (len(cells) < self.width and self.layout.separator == " "):
                raise InputError(
                    f"{self.source}, line {number} has {len(cells)} cells where the table has {self.width}: "
                    f'"{line.strip()[:60]}"; correct or delete the line'
                )
            yield Row(number, (*cells, *[""] * (self.width - len(cells))))

    def _bulk(self, start: int, lines: list[str], columns: tuple[int, ...]) -> NDArray[np.float64] | None:
        """NumPy's fast reader for a block of regular lines; None leaves the block to be read cell by cell."""
        untouched = self.above.isdisjoint(lines)
        if untouched and (values := self._parsed(start + np.arange(len(lines)), lines, columns)) is not None:
            return values
        ends = " \t" + self.layout.separator
        kept = ["" if line in self.above else line.rstrip(ends) for line in lines]
        return self._parsed(start + np.flatnonzero([bool(line) for line in kept]), kept, columns)

    def _parsed(
        self, numbers: NDArray[np.int_], kept: list[str], columns: tuple[int, ...]
    ) -> NDArray[np.float64] | None:
        """The rows with these line numbers, if ``kept`` holds just those."""
        separator, text = self.layout.separator, "\n".join(kept)
        if self.decimal == ",":
            if "." in text or separator == ",":
                return None
            kept = text.replace(",", ".").split("\n")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # An empty block is no fault.
                if separator == " ":
                    values = np.loadtxt(kept, comments=None, ndmin=2)
                    values, regular = values[:, columns], values.shape[1] == self.width
                else:
                    values = np.loadtxt(
                        kept, delimiter=separator, usecols=columns, comments=None, quotechar='"', ndmin=2
                    )
                    regular = text.count(separator) == len(values) * (self.width - 1) and not _may_comment(text)
        except (ValueError, IndexError):
            return None
        sound = regular and len(values) == len(numbers) and np.isfinite(values).all()
        return np.column_stack([numbers, values]) if sound else None


def read_table(
    path: Path,
    kind: str = "",
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    key: str = "table",
    limit: int | None = None,
) -> Table:
    """``kind`` is the table's section of vocabulary.toml, and ``key`` the section that holds its settings."""
    file = read_source(path, limit or SIZE_LIMIT, sheet, decimal, key)
    text, separator, decimal = file.text, "\t" if file.sheet else None, "." if file.sheet else decimal
    opening = text[: 20 * _LONGEST_LINE].split("\n", _OPENING_LINES)[:_OPENING_LINES]
    if max(map(len, opening)) > _LONGEST_LINE:
        raise InputError(f"{path} has a line of more than {_LONGEST_LINE:,} characters; put one sample on each line")
    lines = [plain(line) for line in opening]
    least = 1 if kind in ("", "staircase", "stress") else 2
    layout = find_layout(lines, separator, kind, least)
    if kind == "stress" and layout and layout.separator == decimal == "," and not any(h.text for h in layout.headers):
        layout = find_layout(lines, ";", kind, least)  # One column with decimal commas.
    long_banner = len(lines) == _OPENING_LINES and (layout is None or (layout.width < 2 and kind != "stress"))
    if layout is None or long_banner:
        where = (
            f" in its first {_BANNER_LINES} lines; shorten the text above the data" if long_banner else _no_rows(lines)
        )
        raise InputError(f"{path} holds no table: no rows of numbers were found{where}")
    start = sum(len(line) + 1 for line in opening[: layout.first])
    body = _without_closing_remarks(text[start:], layout)
    above, below = lines[: layout.first], plain(text[start + len(body) + 1 :]).split("\n")
    after = layout.first + body.count("\n") + 2
    beside = (*_live(above, 1)[-1:], *_live(below, after))
    remarks = (
        *file.remarks,
        *(Remark(line, "banner", n + 1) for n, line in enumerate(above) if n not in layout.header_lines),
        *islice(_comments(body, layout.first + 1, above), _MOST_COMMENTS),
        *(Remark(line, "footer", n) for n, line in enumerate(below[:_BANNER_LINES], after) if line not in above),
    )
    decimal = decimal or _decimal(body, layout, str(path), key)
    return Table(file, kind, key, layout, decimal, frozenset(above), body, beside, remarks)


def _no_rows(lines: list[str]) -> str:
    """The likely cause, if there is one."""
    found = next((number for number, line in _live(lines, 1) if re.search(r"\d ?[^\W\d]", line)), None)
    return f"; cells must hold numbers without units, unlike those of line {found}" if found else ""


def _spellings(header: Header) -> list[str]:
    """The ways to name a column, the fullest first."""
    text, own = fold(header.text), fold(f"{header.name} {header.below}")
    shortened = [short for full in (text, own) for short in (re.split(r" ?[\[(]", full)[0], full.rpartition(" ")[0])]
    return [text, own, *shortened, fold(header.name), fold(header.below)]


def _may_comment(text: str) -> bool:
    """A pattern would take many times as long."""
    return "#" in text or "%" in text or ("/" in text and "//" in text)


def _comments(body: str, line: int, above: list[str]) -> Iterator[Remark]:
    """Those among the rows, each text once."""
    seen, offset = set(above), 0
    for found in re.finditer(r"^[ \t]*(?:#|%|//).*", body, re.MULTILINE) if _may_comment(body) else ():
        line, offset = line + body.count("\n", offset, found.start()), found.start()
        if found[0] not in seen:
            seen.add(found[0])
            yield Remark(found[0], "comment", line)


def _live(lines: list[str], first: int) -> list[tuple[int, str]]:
    return [(number, line) for number, line in enumerate(lines, first) if not is_remark(line)]


def _without_closing_remarks(body: str, layout: Layout) -> str:
    """Drop lines such as "End of data" or "Total; 12" from the end. One that starts like a number stays."""
    end = len(body)
    while end > 0:
        start = body.rfind("\n", 0, end) + 1
        line = plain(body[start:end])
        cells = split(line, layout.separator)
        cell = next((cell for cell in cells[: layout.key + 1][::-1] if cell), "")
        wordy = re.sub(r"^[*※(\[ ]+", "", cell)[:1].isalpha() and cell.lower() not in ("nan", "inf")
        if not is_remark(line) and not (wordy and (layout.key == 0 or len(cells) == 1 or not any(cells[: layout.key]))):
            break
        end = start - 1
    return body[: max(end, 0)]


def _decimal(body: str, layout: Layout, source: str, key: str) -> str:
    """The decimal mark, from the first lines, or from many more if those leave it open."""
    mark = doubtful = None
    for size in (10_000, 2_000_000):
        lines = plain(body[:size]).split("\n")[: -1 if len(body) > size else None]
        mark, doubtful = decimal_mark(c for line in lines if not is_remark(line) for c in split(line, layout.separator))
        if mark:
            return mark
    # Spreadsheets that write 42.000 for forty-two thousand part their cells by semicolons or tabs.
    if doubtful and ("," in doubtful or layout.separator in ";\t"):
        raise InputError(
            f'{source}: "{doubtful}" could be a decimal or thousands, and no other cell tells which; '
            f'give {option(key, "decimal", ".")} or ",", or save the numbers without thousands separators'
        )
    return "."
