"""The variants of a table: a header of case keys, then one variant a row."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from crankscf.case.model import CaseData
from crankscf.echo import TableEcho
from crankscf.errors import InputError
from crankscf.studies.designs import MOST_VARIANTS, Axis
from crankscf.studies.keys import Key, find_key
from crankscf.studies.variant_units import column_unit, name_and_unit, speaks_of_cells
from crankscf.tables.labels import read_label
from crankscf.tables.layout import WORDS, Keys
from crankscf.tables.remarks import Remark, Statement, statements
from crankscf.tables.table import Row, Table, read_table
from crankscf.tables.text import fold

SIZE_LIMIT = 50_000_000
_LABELS = {"variant", "label", "id", "no", "名称", "番号"}
_REMARKS = {"", "remark", "remarks", "comment", "comments", "note", "notes", "description", "備考"}
_TOTALS = {"total", "totals", "sum", "合計"}
_DOTTED = re.compile(r"[A-Za-z][^.]*\..+")


@dataclass(frozen=True)
class TableAxis(Axis):
    echo: TableEcho


def listed_axis(case: CaseData, variants: Sequence[Mapping[str, Any]]) -> Axis:
    """Variants given in Python, one dict each."""
    if not variants or not all(isinstance(variant, Mapping) and variant for variant in variants):
        raise InputError('table needs a file, or a list of variants such as [{"web.thickness": 60}]', key="table")
    keys = {name: find_key(case, name) for name in dict.fromkeys(name for variant in variants for name in variant)}
    steps = ({keys[name].name: keys[name].tidy(value) for name, value in variant.items()} for variant in variants)
    return Axis(tuple(keys.values()), tuple(steps))


def table_axis(case: CaseData, path: Path, sheet: str | None, decimal: str | None) -> TableAxis:
    """Variants given in a file. A blank cell keeps the base case's value."""
    table = read_table(path, "variants", sheet=sheet, decimal=decimal, limit=SIZE_LIMIT, keys=_keys(case))
    columns, rows = _columns(case, table), list(islice(table.rows(), MOST_VARIANTS + 2))
    if not 0 < len(rows) <= MOST_VARIANTS + 1:
        many = f"there are more than the {MOST_VARIANTS:,} variants that a study may have; split the table"
        raise table.file.error(many if rows else "there is a header but no variants; add one row for each")
    remarks = _remarks(table, rows, columns)
    units = {index: column_unit(table, index, key, remarks) for index, key in columns.items()}
    steps = [_variant(table, row, columns, {index: size for index, (size, _) in units.items()}) for row in rows]
    count, read = len(steps) - _ends_with_total(steps), tuple(read for _, read in units.values())
    echo = TableEcho(
        "table", path.name, table.file.sheet, read, count, rows[0].line, rows[count - 1].line, None, table.file.warnings
    )
    return TableAxis(tuple(columns.values()), tuple(steps[:count]), echo)


def _keys(case: CaseData) -> Keys:
    """How the common reader knows the header and the rows of this case's variants."""

    def key_of(header: str) -> Key | None:
        name = name_and_unit(header)[0]
        try:
            return find_key(case, name) if _DOTTED.fullmatch(name) or fold(name) == "name" else None
        except InputError:
            return None

    def score(cells: list[str], separator: str) -> float:
        """A line of misspelt keys counts a little, so that they are named if there is no better one."""
        cells = list(filter(None, cells))
        known = sum(key_of(cell) is not None for cell in cells[:50])
        misspelt = any(re.fullmatch(r"[A-Za-z_]+\.[A-Za-z_]+", cell) for cell in cells)
        return (known or misspelt / 2) * (separator != " " or known == len(cells))

    def unit_of(header: str) -> str | None:
        key = key_of("name" if fold(header).rstrip(".") in _LABELS else header)
        return None if key is None else WORDS if key.kind == "other" else key.unit

    return Keys(
        '"name,pin.fillet_radius [mm]"',
        score,
        unit_of,
        is_named_row=lambda line, layout: layout.separator in line and unit_of(layout.headers[0].name) == WORDS,
        is_footer=_is_footer,
    )


def _is_footer(cell: str) -> bool:
    """Whether a last row is a remark on units, which would otherwise pass for a variant's name."""
    label = read_label(cell, "variants", True)
    return speaks_of_cells(label) and bool(label.tags & {"values", "unit"} or label.quantities)


def _remarks(table: Table, rows: list[Row], columns: Mapping[int, Key]) -> list[Statement]:
    """Those that speak of the cells. A cell of remarks that holds just a unit or a kind may give that of its row."""
    texts = {cell: row.line for row in rows for n, cell in enumerate(row.cells) if cell and n not in columns}
    cells = statements((Remark(cell, "comment", line) for cell, line in islice(texts.items(), 1000)), table.subject)
    bare = [said for said in cells if (said.label.units or "rms" in said.label.tags) and not said.label.unknown]
    return [said for said in statements(table.remarks, table.subject) if speaks_of_cells(said.label)] + bare


def _columns(case: CaseData, table: Table) -> dict[int, Key]:
    """Labels stand in for a missing ``name``, and remarks are passed over. Any other header may be a misspelt key."""
    words, columns = [fold(header.name).rstrip(".") for header in table.layout.headers], {}
    label = next((index for index, word in enumerate(words) if word in _LABELS and "name" not in words), None)
    for index, header in enumerate(table.layout.headers):
        try:
            if index == label or words[index] not in _LABELS | _REMARKS:
                columns[index] = find_key(case, "name" if index == label else name_and_unit(header.name)[0])
        except InputError as error:
            fault = f'{error}. Head labels with "name", and other text with "remarks"'
            raise table.file.error(fault, line=min(table.layout.header_lines) + 1, column=index + 1) from None
    return columns


def _variant(table: Table, row: Row, columns: Mapping[int, Key], sizes: Mapping[int, float]) -> dict[str, Any]:
    if row.text.count('"') % 2 and re.search(rf'(^|{re.escape(table.layout.separator)})\s*"([^"]|"")*$', row.text):
        raise table.file.error("a quotation opens and does not end; close it", line=row.line)
    variant: dict[str, Any] = {}
    for index, cell in ((index, cell) for index, cell in enumerate(row.cells) if cell):
        if not table.layout.headers[index].name:
            fault = f"column {index + 1} has a value but no key above it; add the key"
            raise table.file.error(fault, line=row.line, column=index + 1)
        if (key := columns.get(index)) and key.kind == "other":
            variant[key.name] = cell
        elif key:
            number = table.number(row, index)
            variant[key.name] = key.tidy(number if sizes[index] == 1 else float(f"{number * sizes[index]:.12g}"))
    return variant


def _ends_with_total(steps: list[dict[str, Any]]) -> bool:
    """Whether the last row is a spreadsheet's sum of the others, by its label and by its numbers."""
    sums = {name: value for name, value in steps[-1].items() if not isinstance(value, str)}
    return (
        len(steps) > 1
        and any(fold(value) in _TOTALS for value in steps[-1].values() if isinstance(value, str))
        and all(math.isclose(sums[name], sum(step.get(name, 0) for step in steps[:-1]), rel_tol=1e-3) for name in sums)
    )
