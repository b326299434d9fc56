"""A shaft line's mass-elastic table: a row for each mass, under headers that name the case's keys."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from crankscf.echo import ColumnEcho, TableEcho
from crankscf.notes import Note
from crankscf.tables.layout import WORDS, Keys
from crankscf.tables.remarks import Remark
from crankscf.tables.table import Row, Table, read_table
from crankscf.tables.text import is_number, simplify
from crankscf.tables.units import parse_unit

_SIZE_LIMIT = 10_000_000
_THROW = "cyl|cylinder|throw|zyl|zylinder|シリンダー?|気筒"
_HEADERS = {
    "name": "name|mass name|description|component|bezeichnung|名称|名前",
    "cylinder": f"(?:{_THROW})(?: no| nr| number|番号)?",
    "inertia": "(?:(?:mass )?moment of )?inertia(?: j)?|j|(?:massen)?tr(?:a|ae)gheitsmoment|慣性モーメント",
    "stiffness": "(?:torsional )?stiffness(?: k| to next)?|(?:dreh)?steifigkeit|(?:ねじり)?(?:剛性|ばね定数)",
    "damping": "(?:absolute )?damping|絶対減衰(?:係数)?",
    "spring_damping": "(?:spring|relative) damping|相対減衰(?:係数)?",
    "loss_factor": "loss factor|verlustfaktor|損失係数",
    "speed_ratio": "speed ratio|回転数比",
    **{key: key.replace("_", " ") for key in ("added_inertia", "damping_ratio", "propeller_power", "archer_factor")},
    "gear": "gear",
    "to": "to",
    "": "(?:mass )?(?:no|nr|number)|remarks?|notes?|comments?|bemerkung|番号|備考",
}
"""By the case's key. The last are passed over."""
_UNITS = {"inertia": "kg·m²", "stiffness": "N·m/rad", "damping": "N·m·s/rad", "power": "kW"}
"""By the last word of a key."""
_INERTIAS = {"kgm2": 1.0, "kgcm2": 1e-4, "kgmm2": 1e-6, "tm2": 1e3, "nms2": 1.0, "kgfms2": 9.80665}
_INERTIAS |= {"kgfcms2": 0.0980665, "kgcms2": 0.0980665, "lbfins2": 0.112984829, "lbins2": 0.112984829}
_TEXTS = ("name", "to", "gear")
_SCALING = re.compile(r"kg|\blb|rad\b|n[ ·.]?m\b|10 ?\^|[x×*] ?10|\de[-+]?\d")
_FLYWHEEL_EFFECT = re.compile(r"\b[gpw]d ?\^?2|schwungmoment|はずみ車効果")
_REDUCED = re.compile(r"reduced|referred|equivalent|reduziert|bezogen|換算|等価")


@dataclass(frozen=True, eq=False)
class MassTable:
    rows: tuple[dict[str, Any], ...]
    """By the case's keys, in its units."""
    lines: tuple[int, ...]
    digest: str
    echo: TableEcho


def read_masses(
    path: Path, *, sheet: str | None = None, decimal: str | None = None, key: str = "shaft_line.table"
) -> MassTable:
    """A blank cell, or one with a dash, leaves its key out."""
    keys = Keys(
        '"name,cylinder,inertia [kg·m²],stiffness [N·m/rad]", separated by commas, semicolons or tabs',
        _is_header,
        _unit_of,
        is_named_row=lambda line, _: bool(re.match(r"#\d", line)),
        is_footer=lambda cell: not _throw_number(cell) and not is_number(cell),
    )
    table = read_table(path, sheet=sheet, decimal=decimal, key=key, limit=_SIZE_LIMIT, keys=keys)
    if not (rows := list(table.rows())):
        raise table.file.error("there is a header, but no masses under it")
    columns = _columns(table)
    remarks = [*table.remarks, *(Remark(unit, "note") for units in table.file.shown_units.values() for unit in units)]
    aside = [index for index, header in enumerate(table.layout.headers) if not _parts(header.name)[0]]
    _check_meaning(table, columns, [*remarks, *(Remark(r.cells[n], "cell", r.line) for r in rows for n in aside)])
    notes = table.file.warnings + _check_default_units(table, columns, remarks, rows[0].line)
    read = TableEcho(
        key, path.name, table.file.sheet, tuple(columns), len(rows), rows[0].line, rows[-1].line, None, notes
    )
    masses = tuple(_mass(table, row, columns) for row in rows)
    return MassTable(masses, tuple(row.line for row in rows), table.file.digest, read)


def _parts(header: str) -> tuple[str | None, str]:
    """A header's key, None if it is not known; and its unit."""
    name, _, unit = re.sub(r"[\[(]", "[", header, count=1).partition("[")
    name = " ".join(re.sub(r"[._#]", " ", simplify(name)).split())
    key = next((key for key, spelt in _HEADERS.items() if re.fullmatch(spelt, name)), None if name else "")
    return key, re.sub(r"[\])]$", "", unit.strip()).strip(" -")


def _is_header(cells: list[str], separator: str) -> bool:
    """Cells may be blank, so spaces cannot separate them."""
    keys = [_parts(cell)[0] for cell in cells if separator != " " and not is_number(cell)]
    return "inertia" in keys and sum(map(bool, keys)) > 1


def _unit_of(header: str) -> str | None:
    key = _parts(header)[0]
    return WORDS if key in _TEXTS else _UNITS.get(key.rpartition("_")[2], "") if key else None


def _size(unit: str, quantity: str) -> float | None:
    """What a 1 in the cells stands for."""
    text, scale = simplify(unit), 1.0
    if match := re.match(r"[x×*]? ?(?:10 ?\^ ?([-+]?\d{1,2})|1e([-+]?\d{1,2})) ?[x×*]? ?", text):
        text, scale = text[match.end() :], 10.0 ** int(match[1] or match[2])
    squeezed = re.sub(r"[ ·⋅・.*^-]", "", text)
    if quantity in ("inertia", "power"):
        size = (_INERTIAS if quantity == "inertia" else {"kw": 1.0}).get(squeezed)
        return size and size * scale
    match = re.fullmatch(r"(.+?)" + "s" * (quantity == "damping") + "/(rad|deg|°)", squeezed)
    # No shaft is as soft as a millinewton would make it.
    torque = parse_unit(match[1], "torque") if match and "millinewton" not in text else None
    return torque.size * scale * (1 if match[2] == "rad" else 180 / math.pi) if match and torque else None


def _columns(table: Table) -> dict[ColumnEcho, float]:
    """Those that are read, each with what a 1 in its cells stands for."""
    columns: dict[ColumnEcho, float] = {}
    for number, cell in enumerate(table.layout.headers, 1):
        below = cell.below.strip("[]()-")
        header = f"{cell.name} [{below}]" if below else cell.name
        (key, unit), column = _parts(header), f'column {number} "{header}"'
        if key is None or any(key == other.quantity for other in columns):
            known = ", ".join(name for name in _HEADERS if name)
            fault = f"{column} is not known, or comes twice; the headers are {known}, no and remarks"
            raise table.file.error(fault, column=number)
        if not key:
            continue
        usual = _UNITS.get(quantity := key.rpartition("_")[2], "")
        size = _size(unit, quantity) if unit and usual else None if unit else 1.0
        if size is None:
            fault = f"{column} has a unit that is not understood; give it {f'in {usual}' if usual else 'none'}"
            raise table.file.error(fault, column=number)
        # A coupling's "relative damping" is its ψ, which has no unit.
        if not unit and "relative" in simplify(header):
            fault = f"{column} could be a coupling's ψ; head it spring_damping, or give ψ/2π as loss_factor"
            raise table.file.error(fault, column=number)
        source = "header" if unit else "default" if usual else ""
        columns[ColumnEcho(key, number, header, unit or usual, source)] = size
    return columns


def _check_default_units(
    table: Table, columns: dict[ColumnEcho, float], remarks: list[Remark], first_row: int
) -> tuple[Note, ...]:
    """A remark on units stands against a column that states none. One that a release passed over is for review."""
    column = next((column for column in columns if column.unit_source == "default"), None)
    scaling = [remark for remark in remarks if _SCALING.search(simplify(remark.text))]
    if column is None or not scaling:
        return ()
    for remark in scaling:
        if remark.source != "sheet" and not min(table.layout.header_lines) < remark.line < first_row:
            fault = f'column {column.number} "{column.header}" states no unit, and {remark} may give one'
            raise table.file.error(f"{fault}; put it in the header, as [{column.unit}]", column=column.number)
    name, text = table.file.path.name, scaling[0].text.strip()[:80]
    return (Note.review("table_remark_unread", file=name, column=column.number, unit=column.unit, text=text),)


def _check_meaning(table: Table, columns: dict[ColumnEcho, float], remarks: list[Remark]) -> None:
    """Whatever unit a header states, these remarks change what its figures mean."""
    faults = {_FLYWHEEL_EFFECT: "a GD² is four times the inertia; give inertias"}
    if any(column.quantity == "speed_ratio" for column in columns):
        faults[_REDUCED] = "speed_ratio would reduce them again; give each value at its own speed"
    for sign, fault in faults.items():
        for remark in remarks:
            if sign.search(simplify(remark.text)):
                raise table.file.error(f"by {remark}, {fault}, and take the remark out", line=remark.line)


def _throw_number(name: str) -> int | None:
    match = re.fullmatch(rf"(?:{_THROW})\W*(?:no\W*)?(\d\d?)|(?:no\W*|#)?(\d\d?)\W*(?:{_THROW})\.?", simplify(name))
    return int(match[1] or match[2]) if match else None


def _mass(table: Table, row: Row, columns: dict[ColumnEcho, float]) -> dict[str, Any]:
    mass: dict[str, Any] = {
        column.quantity: cell if column.quantity in _TEXTS else table.number(row, column.number - 1) * size
        for column, size in columns.items()
        if (cell := row.cells[column.number - 1]).strip("-–—")
    }
    if all(column.quantity != "cylinder" for column in columns):
        mass["cylinder"] = _throw_number(mass.get("name", ""))
    return mass
