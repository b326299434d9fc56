"""The unit of a column in a table of variants. The file is read as any other table's, but has no setting to ask for."""

from __future__ import annotations

import re
from collections.abc import Sequence

from crankscf.errors import InputError
from crankscf.studies.keys import Key
from crankscf.tables.column_unit import settle_unit
from crankscf.tables.echo import ColumnEcho
from crankscf.tables.headers import unit_label
from crankscf.tables.labels import Label
from crankscf.tables.meaning import Column, Context, Meaning
from crankscf.tables.remarks import Statement
from crankscf.tables.roles import Role
from crankscf.tables.source import Source
from crankscf.tables.text import fold
from crankscf.tables.units import parse_unit

_WITH_UNIT = re.compile(r"(.*?)\s*[\[(]([^\[(]*)[\])]")
_QUANTITIES = {"torque": "torque", "pressure": "stress", "speed": "speed", "angle": "angle", "force": "force"}
_NO_AMPLITUDE = {"rms", "range", "order"}


def name_and_unit(header: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(header)
    return (found[1], found[2]) if found else (header, "")


def speaks_of_cells(label: Label) -> bool:
    """Whether a remark mentions a unit, a scale or a kind of value."""
    return bool(label.units or label.multiplier or label.tags & {"system", "rescaled", *_NO_AMPLITUDE})


def column_unit(
    key: Key, number: int, header: str, below: str, file: Source, remarks: Sequence[Statement]
) -> tuple[float, ColumnEcho]:
    """What the cells of a key's column are multiplied by. ``below`` is its cell in a line of units."""
    cells = [(name_and_unit(header)[1], "header"), (below.strip("[]()") if key.unit else "", "unit_line")]
    cells += [(shown, "cell") for shown in file.shown_units.get(number, ())]
    stated = [(text, source) for text, source in cells if text.strip("- ")]
    own = parse_unit(key.unit, "mass") or parse_unit(key.unit)
    label = Label()
    for text, _ in stated:
        said = _said(text, own.dimension if own else None)
        understood = (
            own and said.units_of(own.dimension) and not (said.unknown or said.tags - {"plain"} or said.multiplier)
        )
        if not understood and fold(text) != fold(key.unit):
            remedy = f"give it in {key.unit}" if key.unit else "it has no unit"
            raise InputError(f'{file.path}: {key.name} is given in "{text}"; {remedy}')
        label = label.joined(said)
    if own is None or key.kind == "other":
        return 1.0, ColumnEcho(key.name, number + 1, header)
    quantity = "pressure" if "pressure" in key.name else _QUANTITIES.get(own.dimension, own.dimension)
    role = Role(quantity, key.name, own.dimension, (own.symbol,), own.symbol, "", "unit")
    column = Column(number, header, label, stated[0][1] if stated else "")
    # A title such as "Engine of 300 kNm" gives a figure, and no unit for the keys.
    general = [remark for remark in remarks if speaks_of_cells(remark.label)]
    found = Meaning(column, role, own)
    settle_unit(Context(str(file.path), "table", general, ()), found, None)
    if found.questions:
        raise InputError(
            f"{file.path}: {found.questions[0].doubt}. State one unit in the header, as in {key.label}, and "
            "correct or delete any remark that says otherwise"
        )
    for remark in remarks if own.dimension in ("torque", "force") else ():
        if remark.label.tags & _NO_AMPLITUDE and not remark.is_figure and "resonance" not in remark.label.tags:
            raise InputError(
                f"{file.path}: {remark} suggests that {key.name} is not given as a case takes it; convert the column, "
                "and correct or delete that remark"
            )
    return found.unit.size / own.size, ColumnEcho(key.name, number + 1, header, found.unit.name, found.unit_source)


def _said(text: str, dimension: str | None) -> Label:
    """The key tells whether "kg" is a mass or a force."""
    unit = parse_unit(text, dimension) if dimension else None
    return Label(units=[unit]) if unit else unit_label(text, "variants")
