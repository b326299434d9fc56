"""A shaft line's mass-elastic table: a row for each mass, under headers that name the case's keys.

Its cells may be words or blank, so its rows are found by the header, and not by their numbers as in other tables.
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from crankscf.errors import InputError
from crankscf.tables.echo import ColumnEcho, TableEcho
from crankscf.tables.layout import is_remark
from crankscf.tables.source import read_source
from crankscf.tables.text import decimal_mark, is_number, option, plain, simplify, split, to_number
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
_WORDS = ("name", "to", "gear")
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
    file = read_source(path, _SIZE_LIMIT, sheet, decimal, key)
    lines = [plain(line) for line in file.text.split("\n")]
    start, separator, headers = _find_header(lines, path)
    # "#1 cylinder" is a row, and no comment.
    live = [
        (n, line) for n, line in enumerate(lines, 1) if n > start and (not is_remark(line) or re.match(r"#\d", line))
    ]
    body = [(number, split(line, separator)) for number, line in live]
    if body and all(re.fullmatch(r"|-|[\[(].*[\])]", cell) or _is_unit(cell) for cell in body[0][1]):
        below = [cell.strip("[]()-") for cell in body.pop(0)[1]] + [""] * len(headers)
        headers = [f"{header} [{unit}]" if unit else header for header, unit in zip(headers, below, strict=False)]
    while body and len(body[-1][1]) == 1 and not _throw_number(body[-1][1][0]) and not is_number(body[-1][1][0]):
        body.pop()
    if not body:
        raise InputError(f"{path} has a header, but no masses under it")
    used = {start, *(number for number, _ in body)}
    remarks = [line for n, line in enumerate(lines, 1) if n not in used and not start < n < body[0][0]]
    remarks += [*file.notes, *(unit for units in file.shown_units.values() for unit in units)]
    columns = _columns(headers, remarks, path)
    aside = [n for n, header in enumerate(headers) if not _parts(header)[0]]
    remarks += [cells[n] for _, cells in body for n in aside if n < len(cells)]
    _check_remarks(remarks, any(echo.quantity == "speed_ratio" for echo, _ in columns), path)
    mark = "." if file.sheet else decimal or _decimal(body, columns, separator, path, key)
    rows = tuple(_row(cells, columns, len(headers), mark, f"{path}, line {number}") for number, cells in body)
    echoes = tuple(echo for echo, _ in columns)
    echo = TableEcho(key, path.name, file.sheet, echoes, len(rows), body[0][0], body[-1][0])
    return MassTable(rows, tuple(number for number, _ in body), file.digest, echo)


def _parts(header: str) -> tuple[str | None, str]:
    """A header's key, None if it is not known; and its unit."""
    name, _, unit = re.sub(r"[\[(]", "[", header, count=1).partition("[")
    name = " ".join(re.sub(r"[._#]", " ", simplify(name)).split())
    key = next((key for key, spelt in _HEADERS.items() if re.fullmatch(spelt, name)), None if name else "")
    return key, re.sub(r"[\])]$", "", unit.strip()).strip(" -")


def _find_header(lines: list[str], path: Path) -> tuple[int, str, list[str]]:
    for number, line in enumerate(lines[:1000], 1):
        for separator in ";\t,|":
            cells = split(line, separator)
            keys = [_parts(cell)[0] for cell in cells]
            if "inertia" in keys and sum(map(bool, keys)) > 1:
                return number, separator, cells
    raise InputError(
        f"{path} has no header of a mass-elastic table; head its columns as in "
        '"name,cylinder,inertia [kg·m²],stiffness [N·m/rad]", parted by commas, semicolons or tabs'
    )


def _is_unit(cell: str) -> bool:
    return any(_size(cell, quantity) for quantity in _UNITS)


def _size(unit: str, quantity: str) -> float | None:
    """What a 1 in the cells stands for."""
    text, scale = simplify(unit), 1.0
    if found := re.match(r"[x×*]? ?(?:10 ?\^ ?([-+]?\d{1,2})|1e([-+]?\d{1,2})) ?[x×*]? ?", text):
        text, scale = text[found.end() :], 10.0 ** int(found[1] or found[2])
    squeezed = re.sub(r"[ ·⋅・.*^-]", "", text)
    if quantity in ("inertia", "power"):
        size = (_INERTIAS if quantity == "inertia" else {"kw": 1.0}).get(squeezed)
        return size and size * scale
    found = re.fullmatch(r"(.+?)" + "s" * (quantity == "damping") + "/(rad|deg|°)", squeezed)
    # In small letters, a millinewton cannot be told from a meganewton.
    torque = parse_unit(found[1], "torque") if found and "mN" not in unit else None
    return torque.size * scale * (1 if found[2] == "rad" else 180 / math.pi) if found and torque else None


def _columns(headers: list[str], remarks: list[str], path: Path) -> list[tuple[ColumnEcho, float]]:
    found: list[tuple[ColumnEcho, float]] = []
    for number, header in enumerate(headers, 1):
        (key, unit), column = _parts(header), f'{path}: column {number} "{header}"'
        if key is None or any(key == echo.quantity for echo, _ in found):
            known = ", ".join(name for name in _HEADERS if name)
            raise InputError(f"{column} is not known, or comes twice; the headers are {known}, no and remarks")
        if not key:
            continue
        quantity = key.rpartition("_")[2]
        usual = _UNITS.get(quantity, "")
        size = _size(unit, quantity) if unit and usual else None if unit else 1.0
        if size is None:
            raise InputError(
                f"{column} has a unit that is not understood; give it {f'in {usual}' if usual else 'none'}"
            )
        said = next((line for line in remarks if _SCALING.search(simplify(line))), None)
        if said and usual and not unit:
            raise InputError(
                f'{column} states no unit, and the file says "{said.strip()[:60]}"; put it in the header, as [{usual}]'
            )
        # A coupling's "relative damping" is its ψ, which has no unit.
        if not unit and "relative" in simplify(header):
            raise InputError(f"{column} could be a coupling's ψ; head it spring_damping, or give ψ/2π as loss_factor")
        found.append(
            (ColumnEcho(key, number, header, unit or usual, "header" if unit else "default" * bool(usual)), size)
        )
    return found


def _check_remarks(remarks: list[str], geared: bool, path: Path) -> None:
    """Whatever unit a header states, these change what its figures mean."""
    for remark in remarks:
        if _FLYWHEEL_EFFECT.search(simplify(remark)):
            fault = "a GD² is four times the inertia; give inertias, and take the remark out"
        elif geared and _REDUCED.search(simplify(remark)):
            fault = "speed_ratio would reduce them again; give each value at its own speed, and take the remark out"
        else:
            continue
        raise InputError(f'{path} says "{remark.strip()[:60]}" of its values, but {fault}')


def _decimal(
    body: list[tuple[int, list[str]]], columns: list[tuple[ColumnEcho, float]], separator: str, path: Path, key: str
) -> str:
    numeric = [echo.number for echo, _ in columns if echo.quantity not in _WORDS]
    mark, doubtful = decimal_mark(cells[n - 1] for _, cells in body for n in numeric if n <= len(cells))
    if not mark and doubtful and ("," in doubtful or separator in ";\t"):
        raise InputError(
            f'{path}: "{doubtful}" could be a decimal or thousands; give {option(key, "decimal", ".")} or ","'
        )
    return mark or "."


def _throw_number(name: str) -> int | None:
    found = re.fullmatch(rf"(?:{_THROW})\W*(?:no\W*)?(\d\d?)|(?:no\W*|#)?(\d\d?)\W*(?:{_THROW})\.?", simplify(name))
    return int(found[1] or found[2]) if found else None


def _row(
    cells: list[str], columns: list[tuple[ColumnEcho, float]], width: int, mark: str, where: str
) -> dict[str, Any]:
    if len(cells) > width:
        raise InputError(f"{where} has {len(cells)} cells where the header has {width}; correct the line")
    row: dict[str, Any] = {}
    for echo, size in columns:
        cell = cells[echo.number - 1] if echo.number <= len(cells) else ""
        if not cell.strip("-–—"):
            continue
        if echo.quantity in _WORDS:
            row[echo.quantity] = cell
        elif (value := to_number(cell, mark)) is None:
            raise InputError(f'{where}: column {echo.number} holds "{cell[:40]}", which is not a number like 1{mark}5')
        else:
            row[echo.quantity] = value * size
    if all(echo.quantity != "cylinder" for echo, _ in columns):
        row["cylinder"] = _throw_number(row.get("name", ""))
    return row
