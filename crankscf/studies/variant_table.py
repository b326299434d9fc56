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
from pathlib import Path
from typing import Any

from crankscf.case.model import Case
from crankscf.errors import InputError
from crankscf.inputs.layout import SEPARATORS, is_remark, split
from crankscf.inputs.text import decimal_mark, decode, fold, plain, read_bytes, to_number
from crankscf.studies.designs import MOST_VARIANTS, Axis
from crankscf.studies.keys import Key, find_key

SIZE_LIMIT = 50_000_000
_BANNER_LINES = 100
_LABELS = {"variant", "label", "id", "no", "名称", "番号"}
_REMARKS = {"", "remark", "remarks", "comment", "comments", "note", "notes", "description", "備考"}
_TOTALS = {"total", "totals", "sum", "合計"}
_WITH_UNIT = re.compile(r"(.*?)\s*[\[(]([^\[(]*)[\])]")
_UNIT_SPELLINGS = {"°": "degrees", "deg": "degrees", "n/mm2": "mpa", "1/min": "rpm", "%": "percent", "-": ""}


def listed_axis(case: Case, variants: Sequence[Mapping[str, Any]]) -> Axis:
    """Variants given in Python, one dict each."""
    if not variants or not all(isinstance(variant, Mapping) and variant for variant in variants):
        raise InputError('table needs a file, or a list of variants such as [{"web.thickness": 60}]')
    keys = {name: find_key(case, name) for name in dict.fromkeys(name for variant in variants for name in variant)}
    steps = ({keys[name].name: keys[name].tidy(value) for name, value in variant.items()} for variant in variants)
    return Axis(tuple(keys.values()), tuple(steps))


def table_axis(case: Case, path: Path, sheet: str | None, decimal: str | None) -> Axis:
    content, separators = read_bytes(path, SIZE_LIMIT), SEPARATORS
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an .xls or a password-protected workbook; save it as plain .xlsx or CSV")
    workbook = content.startswith(b"PK\x03\x04")
    if workbook:
        from crankscf.inputs.workbook import sheet_text

        text, decimal = sheet_text(content, str(path), sheet, decimal, "table"), "."
    else:
        text = decode(content, str(path))
    lines = plain(text).split("\n")
    if len(lines) > 3 * MOST_VARIANTS:
        raise InputError(
            f"{path} has {len(lines):,} lines, and a study's limit is {MOST_VARIANTS:,} variants; split it"
        )
    start, separator = _find_header(case, lines, ("\t",) if workbook else separators, path)
    header = split(lines[start].lstrip("#"), separator)
    columns = _columns(case, header, f"{path}, line {start + 1}")
    rows = [(line, cells) for line, cells in _rows(lines, start + 1, separator, columns, path) if cells != header]
    if rows and _is_units(rows[0][1], columns, f"{path}, line {rows[0][0]}"):
        del rows[0]
    if not rows:
        raise InputError(f"{path} has a header but no variants; add one row for each")
    mark = decimal or _decimal(rows, columns, separator, path)
    steps = []
    for line, cells in rows:
        if stray := [index for index, cell in enumerate(cells) if cell and not any(header[index : index + 1])]:
            raise InputError(f"{path}, line {line}: column {stray[0] + 1} has a value but no key above it; add the key")
        if separator == " " and len(cells) < len(header):
            raise InputError(f"{path}, line {line} has {len(cells)} cells for {len(header)} keys; fill or delete it")
        given = ((columns[index], cell) for index, cell in enumerate(cells) if cell and index in columns)
        steps.append({key.name: _value(key, cell, mark, f"{path}, line {line}") for key, cell in given})
    return Axis(tuple(columns.values()), tuple(steps[:-1] if _ends_with_total(steps) else steps))


def _find_header(case: Case, lines: list[str], separators: Sequence[str], path: Path) -> tuple[int, str]:
    """The first line with the most keys of a case, and the separator that shows them."""
    best, fault = (0, 0, separators[0]), ""
    for index, line in enumerate(lines[:_BANNER_LINES]):
        for separator in separators if len(line) < 10_000 else ():
            cells, known = [cell for cell in split(line.lstrip("#"), separator) if cell], 0
            for cell in cells[:50]:
                try:
                    name = find_key(case, _name_and_unit(cell)[0]).name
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
    """Line numbers and cells. A quoted cell may run over several lines; a name may start like a comment."""
    text_first = 0 in columns and columns[0].kind == "other"
    numbered = enumerate(lines[first:], first + 1)
    for number, line in numbered:
        if is_remark(line) and not (text_first and separator in line and line.strip(' \t;,|"-=_')):
            continue
        opened = re.compile(rf'(^|{re.escape(separator)})\s*"([^"]|"")*$')
        while line.count('"') % 2 and opened.search(line):
            following = next(numbered, None)
            if following is None or len(line) > 10_000:
                raise InputError(f"{path}, line {number} opens a quotation that does not end; close it")
            line += " " + following[1]
        with suppress(csv.Error):
            yield number, split(line, separator)
            continue
        raise InputError(f"{path}, line {number} cannot be cut into cells; correct or delete the line")


def _name_and_unit(header: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(header)
    return (found[1], found[2]) if found else (header, "")


def _columns(case: Case, header: list[str], where: str) -> dict[int, Key]:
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


def _column(case: Case, header: str, where: str) -> Key:
    name, unit = _name_and_unit(header)
    try:
        key = find_key(case, name)
    except InputError as error:
        raise InputError(f'{where}: {error}. Head labels with "name", and other text with "remarks"') from None
    _check_unit(key, unit, where)
    return key


def _check_unit(key: Key, unit: str, where: str) -> None:
    def spelt(text: str) -> str:
        return re.sub(r"[·.* ]", "", _UNIT_SPELLINGS.get(fold(text), fold(text)))

    if unit and spelt(unit) != spelt(key.unit):
        remedy = f"give it in {key.unit}" if key.unit else "it has no unit"
        raise InputError(f'{where}: {key.name} is given in "{unit}"; {remedy}')


def _is_units(cells: list[str], columns: Mapping[int, Key], where: str) -> bool:
    """Whether this is a line of units under the header; they must then be the keys' own."""
    units = {key: cells[index].strip("[]()") for index, key in columns.items() if key.unit and index < len(cells)}
    if not any(units.values()) or any(re.search(r"^[-+.,]?\d+([^/]|$)|^#", unit) for unit in units.values()):
        return False
    for key, unit in units.items():
        _check_unit(key, unit, where)
    return True


def _decimal(rows: list[tuple[int, list[str]]], columns: Mapping[int, Key], separator: str, path: Path) -> str:
    numeric = {index for index, key in columns.items() if key.kind != "other"}
    mark, doubtful = decimal_mark(cell for _, cells in rows for index, cell in enumerate(cells) if index in numeric)
    if not mark and doubtful and ("," in doubtful or (separator in ";\t" and len(columns) > 1)):
        raise InputError(
            f'{path}: "{doubtful}" could be a decimal or thousands, and no other cell tells which; '
            'give table.decimal = "." or ","'
        )
    return mark or "."


def _value(key: Key, cell: str, decimal: str, where: str) -> Any:
    if key.kind == "other":
        return cell
    if (number := to_number(cell, decimal)) is None:
        raise InputError(
            f'{where}: {key.name} holds "{cell[:40]}", which is not a number like 1{decimal}5; '
            "correct or delete the line"
        )
    return key.tidy(number)
