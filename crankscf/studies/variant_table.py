"""The variants of a table: a header of case keys, then one variant a row.

The common reader finds a table by its numbers, and takes rows of words for a banner or a closing remark. Here a row
may be all words or blanks, so the table is found by its header, and every row below that is a variant.
"""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from crankscf.case.model import CaseData
from crankscf.errors import InputError
from crankscf.studies.designs import MOST_VARIANTS, Axis
from crankscf.studies.keys import Key, find_key
from crankscf.studies.variant_units import column_unit, name_and_unit, speaks_of_cells
from crankscf.tables.echo import TableEcho
from crankscf.tables.labels import read_label
from crankscf.tables.layout import SEPARATORS, is_remark
from crankscf.tables.remarks import Remark, Statement, statements
from crankscf.tables.source import Source, read_source
from crankscf.tables.text import decimal_mark, fold, plain, split, to_number

SIZE_LIMIT = 50_000_000
_BANNER_LINES = 100
_LABELS = {"variant", "label", "id", "no", "名称", "番号"}
_REMARKS = {"", "remark", "remarks", "comment", "comments", "note", "notes", "description", "備考"}
_TOTALS = {"total", "totals", "sum", "合計"}


@dataclass(frozen=True)
class TableAxis(Axis):
    echo: TableEcho


def listed_axis(case: CaseData, variants: Sequence[Mapping[str, Any]]) -> Axis:
    """Variants given in Python, one dict each."""
    if not variants or not all(isinstance(variant, Mapping) and variant for variant in variants):
        raise InputError('table needs a file, or a list of variants such as [{"web.thickness": 60}]')
    keys = {name: find_key(case, name) for name in dict.fromkeys(name for variant in variants for name in variant)}
    steps = ({keys[name].name: keys[name].tidy(value) for name, value in variant.items()} for variant in variants)
    return Axis(tuple(keys.values()), tuple(steps))


def table_axis(case: CaseData, path: Path, sheet: str | None, decimal: str | None) -> TableAxis:
    file = read_source(path, SIZE_LIMIT, sheet, decimal, "table")
    lines = plain(file.text).split("\n")
    if len(lines) > 3 * MOST_VARIANTS:
        raise InputError(
            f"{path} has {len(lines):,} lines, and a study's limit is {MOST_VARIANTS:,} variants; split it"
        )
    start, separator = _find_header(case, lines, ("\t",) if file.sheet else SEPARATORS, path)
    header = split(lines[start].lstrip("#"), separator)
    columns = _columns(case, header, f"{path}, line {start + 1}")
    rows = [(line, cells) for line, cells in _rows(lines, start + 1, separator, columns, path) if cells != header]
    unit_line = rows.pop(0) if rows and _is_units(rows[0][1], columns) else (0, [])
    while len(rows) > 1 and _is_footer(rows[-1][1], columns):
        rows.pop()
    if not rows:
        raise InputError(f"{path} has a header but no variants; add one row for each")
    mark = "." if file.sheet else decimal or _decimal(rows, columns, separator, path)
    remarks = _remarks(file, lines, {start + 1, unit_line[0], *(line for line, _ in rows)}, start + 1, rows[-1][0])
    remarks += _units_in_text(rows, columns)
    units = {
        n: column_unit(key, n, header[n], "".join(unit_line[1][n : n + 1]), file, remarks) for n, key in columns.items()
    }
    steps = []
    for line, cells in rows:
        if stray := [index for index, cell in enumerate(cells) if cell and not any(header[index : index + 1])]:
            raise InputError(f"{path}, line {line}: column {stray[0] + 1} has a value but no key above it; add the key")
        if separator == " " and len(cells) < len(header):
            raise InputError(f"{path}, line {line} has {len(cells)} cells for {len(header)} keys; fill or delete it")
        given = ((columns[n], cell, units[n][0]) for n, cell in enumerate(cells) if cell and n in columns)
        steps.append({key.name: _value(key, cell, size, mark, f"{path}, line {line}") for key, cell, size in given})
    count = len(steps) - _ends_with_total(steps)
    echo = TableEcho(
        "table", path.name, file.sheet, tuple(read for _, read in units.values()), count, rows[0][0], rows[count - 1][0]
    )
    return TableAxis(tuple(columns.values()), tuple(steps[:count]), echo)


def _remarks(file: Source, lines: list[str], used: set[int], header: int, last: int) -> list[Statement]:
    """What the file says outside its header and its rows."""
    found = file.remarks
    for number, line in enumerate(lines, 1):
        if number not in used and line.strip() and line != lines[header - 1]:
            found.append(
                Remark(line, "banner" if number < header else "footer" if number > last else "comment", number)
            )
    return statements(found[: 3 * _BANNER_LINES], "variants")


def _units_in_text(rows: list[tuple[int, list[str]]], columns: Mapping[int, Key]) -> list[Statement]:
    """A cell of remarks that holds just a unit or a kind of value may give that of its row."""
    texts = {cell: line for line, cells in rows for n, cell in enumerate(cells) if cell and n not in columns}
    found = statements((Remark(cell, "comment", line) for cell, line in islice(texts.items(), 1000)), "variants")
    return [said for said in found if (said.label.units or "rms" in said.label.tags) and not said.label.unknown]


def _is_footer(cells: list[str], columns: Mapping[int, Key]) -> bool:
    """Whether a last row is a remark on units, which would otherwise pass for a variant's name."""
    label = read_label(cells[0], "variants", True) if len(cells) == 1 else None
    return bool(label and speaks_of_cells(label) and (label.tags & {"values", "unit"} or label.quantities))


def _find_header(case: CaseData, lines: list[str], separators: Sequence[str], path: Path) -> tuple[int, str]:
    """The first line with the most keys of a case, and the separator that shows them."""
    best, fault = (0, 0, separators[0]), ""
    for index, line in enumerate(lines[:_BANNER_LINES]):
        for separator in separators if len(line) < 10_000 else ():
            cells, known = [cell for cell in split(line.lstrip("#"), separator) if cell], 0
            for cell in cells[:50]:
                try:
                    name = find_key(case, name_and_unit(cell)[0]).name
                    known += "." in name or name == "name"
                except InputError as error:
                    fault = fault or (f" ({error})" if re.fullmatch(r"[A-Za-z_]+\.[A-Za-z_]+", cell) else "")
            if known > best[0] and (separator != " " or known == len(cells)):
                best = known, index, separator
    if not best[0]:
        raise InputError(f"{path} has no header of case keys{fault}; name each column like pin.fillet_radius")
    return best[1:]


def _rows(
    lines: list[str], first: int, separator: str, columns: Mapping[int, Key], path: Path
) -> Iterator[tuple[int, list[str]]]:
    """Line numbers and cells. A name may start like a comment."""
    text_first = 0 in columns and columns[0].kind == "other"
    for number, line in enumerate(lines[first:], first + 1):
        if is_remark(line) and not (text_first and separator in line and line.strip(' \t;,|"-=_')):
            continue
        if line.count('"') % 2 and re.search(rf'(^|{re.escape(separator)})\s*"([^"]|"")*$', line):
            raise InputError(f"{path}, line {number} opens a quotation that does not end; close it")
        with suppress(csv.Error):
            yield number, split(line, separator)
            continue
        raise InputError(f"{path}, line {number} cannot be cut into cells; correct or delete the line")


def _columns(case: CaseData, header: list[str], where: str) -> dict[int, Key]:
    """Labels stand in for a missing ``name``, and remarks are passed over. Any other header may be a misspelt key."""
    words = [fold(name).rstrip(".") for name in header]
    columns = {n: _column(case, header[n], where) for n, word in enumerate(words) if word not in _LABELS | _REMARKS}
    if "name" not in words and (labels := [n for n, word in enumerate(words) if word in _LABELS]):
        columns[labels[0]] = find_key(case, "name")
    return dict(sorted(columns.items()))


def _ends_with_total(steps: list[dict[str, Any]]) -> bool:
    """Whether the last row is a spreadsheet's sum of the others, by its label and by its numbers."""
    sums = {name: value for name, value in steps[-1].items() if not isinstance(value, str)}
    return (
        len(steps) > 1
        and any(fold(value) in _TOTALS for value in steps[-1].values() if isinstance(value, str))
        and all(math.isclose(sums[name], sum(step.get(name, 0) for step in steps[:-1]), rel_tol=1e-3) for name in sums)
    )


def _column(case: CaseData, header: str, where: str) -> Key:
    try:
        return find_key(case, name_and_unit(header)[0])
    except InputError as error:
        raise InputError(f'{where}: {error}. Head labels with "name", and other text with "remarks"') from None


def _is_units(cells: list[str], columns: Mapping[int, Key]) -> bool:
    """Whether this is a line of units under the header."""
    units = [cells[index].strip("[]()") for index, key in columns.items() if key.unit and index < len(cells)]
    named = any(
        cells[index].strip("[]()-") for index, key in columns.items() if key.name == "name" and index < len(cells)
    )
    if named and not any(unit.strip("-") for unit in units):
        return False
    return any(units) and not any(re.search(r"^[-+.,]?\d+([^/]|$)|^#", unit) for unit in units)


def _decimal(rows: list[tuple[int, list[str]]], columns: Mapping[int, Key], separator: str, path: Path) -> str:
    numeric = {index for index, key in columns.items() if key.kind != "other"}
    mark, doubtful = decimal_mark(cell for _, cells in rows for index, cell in enumerate(cells) if index in numeric)
    if not mark and doubtful and ("," in doubtful or (separator in ";\t" and len(columns) > 1)):
        raise InputError(
            f'{path}: "{doubtful}" could be a decimal or thousands, and no other cell tells which; '
            'give table.decimal = "." or ","'
        )
    return mark or "."


def _value(key: Key, cell: str, size: float, decimal: str, where: str) -> Any:
    if key.kind == "other":
        return cell
    if (number := to_number(cell, decimal)) is None:
        raise InputError(
            f'{where}: {key.name} holds "{cell[:40]}", which is not a number like 1{decimal}5; '
            "correct or delete the line"
        )
    return key.tidy(number if size == 1 else float(f"{number * size:.12g}"))
