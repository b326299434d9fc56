"""The unit of a column in a table of variants. It is found as any other table's, but there is no setting to ask for."""

from __future__ import annotations

import re
from collections.abc import Sequence

from crankscf.echo import ColumnEcho
from crankscf.errors import InputError
from crankscf.studies.keys import Key
from crankscf.tables.column_unit import read_unit
from crankscf.tables.columns import Column, Columns
from crankscf.tables.labels import Label, unit_label
from crankscf.tables.remarks import Statement
from crankscf.tables.roles import Role
from crankscf.tables.table import Table
from crankscf.tables.text import fold
from crankscf.tables.units import parse_unit

_NO_AMPLITUDE = {"rms", "range", "order"}


def name_and_unit(header: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.*?)\s*[\[(]([^\[(]*)[\])]", header)
    return (match[1], match[2]) if match else (header, "")


def speaks_of_cells(label: Label) -> bool:
    """Whether a remark mentions a unit, a scale or a kind of value. "Engine of 300 kNm" only gives a figure."""
    return bool(label.units or label.multiplier or label.tags & {"system", "rescaled", *_NO_AMPLITUDE})


def column_unit(table: Table, index: int, key: Key, remarks: Sequence[Statement]) -> tuple[float, ColumnEcho]:
    """What the cells of a key's column are multiplied by. ``remarks`` are those that speak of cells."""
    header, file = table.layout.headers[index], table.file
    cells = [(name_and_unit(header.name)[1], "header"), (header.below.strip("[]()") if key.unit else "", "unit_line")]
    cells += [(shown, "cell") for shown in file.shown_units.get(index, ())]
    stated = [(text, source) for text, source in cells if text.strip("- ")]
    own, label = parse_unit(key.unit, "mass") or parse_unit(key.unit), Label()
    for text, _ in stated:
        # The key tells whether "kg" is a mass or a force.
        said = (
            Label(units=[unit]) if own and (unit := parse_unit(text, own.dimension)) else unit_label(text, "variants")
        )
        clear = own and said.units_of(own.dimension) and not (said.unknown or said.tags - {"plain"} or said.multiplier)
        if not clear and fold(text) != fold(key.unit):
            remedy = f"give it in {key.unit}" if key.unit else "it has no unit"
            raise file.error(f'{key.name} is given in "{text}"; {remedy}', column=index + 1)
        label = label.joined(said)
    if own is None or key.kind == "other":
        return 1.0, ColumnEcho(key.name, index + 1, header.name)
    quantity = "pressure" if "pressure" in key.name else "stress" if own.dimension == "pressure" else own.dimension
    role = Role(quantity, key.name, own.dimension, (own.symbol,), own.symbol, "")
    column = Column(index, header.name, label, stated[0][1] if stated else "")
    unit, source, findings = read_unit(Columns(table, (), (), remarks), column, role, None)
    for question in (finding for finding in findings if isinstance(finding, InputError)):
        raise question
    if unit.symbol.startswith("mN"):  # A study has no verdict of its own that could be for review.
        raise file.error(f"{key.name} is given in millinewtons; give it in {key.unit}, or write MN", column=index + 1)
    for each in remarks if own.dimension in ("torque", "force") else ():
        if each.label.tags & _NO_AMPLITUDE and not each.is_figure and "resonance" not in each.label.tags:
            fault = f"{each.remark} suggests that {key.name} is not given as a case takes it"
            raise file.error(f"{fault}; convert the column, and correct or delete that remark", column=index + 1)
    return unit.size / own.size, ColumnEcho(key.name, index + 1, header.name, unit.name, source)
