"""A fatigue test's table of stress and outcome."""

from __future__ import annotations

import re
from pathlib import Path

from crankscf.errors import InputError
from crankscf.inputs.layout import is_remark, split
from crankscf.inputs.table import SIZE_LIMIT, Row, Table, read_table
from crankscf.inputs.text import decode, fold, plain, read_bytes
from crankscf.inputs.units import TORQUE, unit_in
from crankscf.strength.staircase_test import Trial

STRESS_RANGE = (10.0, 2500.0)
MOST_ROWS = 10_000
_FAILED = re.compile(
    r"fail(ure|ed)?|broken?|break|fractured?|ruptured?|crack(ed)?|f|x|×|✕|✖|✗|✘|╳|破断|破壊|破損|折損|破断(あり|有り?)|bruch"
)
_RAN_OUT = re.compile(
    r"r[ua]nout|ro|r|surviv(ed|al|or)|pass(ed)?|intact|suspended|o|○|◯|〇|⚪|⭕|durchl(ä|ae)ufer|破断(せず|なし|無し?)"
    rf"|(un|not?|non|未|非)(?:{_FAILED.pattern.replace('|f|x|', '|')})"
)
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
_STRESS = r"stress|ampl|σ|sigma|τ|\btau\b|spannung|応力|mpa|/mm|\bs ?a?\b"
_NOT_STRESS = r"mean|mittel|平均|ratio|応力比|cycle|繰り?返|回数|tensile|residual"
_SPECIMEN = r"specimen|sample|throw|crank|piece|probe|試験片|供試|\btp\b"
_COUNTER = r"^(no|nr|n|id|#|test|run|order|index)\b|number|番号|cycle|繰り?返|回数"
_UNITS = {r"kgf?/mm": 9.80665, r"\bksi\b": 6.894757293168, r"\bpsi\b": 0.006894757293168, r"\bgpa\b": 1e3}
_UNITS |= {r"\bkpa\b": 1e-3, r"\bpa\b": 1e-6}


def read_trials(
    path: Path,
    *,
    stress_column: str | None = None,
    outcome_column: str | None = None,
    specimen_column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> tuple[tuple[Trial, ...], str]:
    """The rows in their order, and the file's SHA-256. Messages name the command's options."""
    try:
        table = read_table(path, sheet=sheet, decimal=decimal, key="\0")
    except InputError as error:
        raise InputError(str(error).replace("\0.", "--").replace("--decimal =", "--decimal")) from None
    rows = [row for row, _ in zip(table.rows(), range(MOST_ROWS + 1), strict=False)]
    if len(rows) > MOST_ROWS:
        raise InputError(f"{path} has more than {MOST_ROWS:,} rows; give one row for each specimen and stress")
    outcome = table.column(outcome_column, "--outcome-column") if outcome_column else _outcome_column(table, rows)
    _check_whole(table, rows, outcome, path, sheet)
    if specimen_column:
        named = [table.column(specimen_column, "--specimen-column")]
    else:
        named = [n for n in table.matching(_SPECIMEN) if n != outcome and n not in table.matching(_STRESS)]
    stress = table.column(stress_column, "--stress-column") if stress_column else _stress_column(table, outcome, named)
    header = fold(table.headers[stress].replace("_", " "))
    if unit_in(header, TORQUE) or re.search(r"[\[(]k?n[\])]|\bkn\b", header):
        raise InputError(f'the column "{table.headers[stress]}" of {path} is a load; convert it to the local stress')
    scale = next((scale for unit, scale in _UNITS.items() if re.search(unit, header)), 1.0)
    trials, specimen = [], None
    for row in rows:
        value, (low, high) = scale * table.number(row, stress), STRESS_RANGE
        if not low <= value <= high:
            raise InputError(
                f"{path}, line {row.line}: a stress of {value:g} must lie between {low:g} and {high:g}; give it in MPa"
            )
        if (failed := _outcome(row.cells[outcome], table.headers[outcome])) is None:
            raise InputError(
                f'{path}, line {row.line}: "{row.cells[outcome][:40]}" is no outcome; write failure or run-out'
            )
        specimen = (row.cells[named[0]] or specimen) if named else None  # A merged cell names only its first row.
        trials.append(Trial(row.line, value, failed, specimen))
    return tuple(trials), table.digest


def _word(cell: str) -> bool | None:
    word = re.sub(r"[\s\-‐_./?\ufe0e\ufe0f]", "", fold(cell))
    return True if _FAILED.fullmatch(word) else False if _RAN_OUT.fullmatch(word) else None


def _outcome(cell: str, header: str) -> bool | None:
    """Whether the specimen failed. Yes, no, 1 and 0 count only under a header that is an outcome itself."""
    answer, asked = _ANSWERS.get(fold(cell)), _word(header)
    return _word(cell) if answer is None or asked is None else answer == asked


def _outcome_column(table: Table, rows: list[Row]) -> int:
    known = [sum(_outcome(row.cells[n], table.headers[n]) is not None for row in rows) for n in range(table.width)]
    found = [n for n, count in enumerate(known) if count and count == max(known)]
    if len(found) != 1:
        raise InputError(
            f"which column is the outcome? {table.source} has {table.describe()}; write failure or run-out in one of "
            'them (1 and 0 need a header such as "failed"), or give --outcome-column'
        )
    return found[0]


def _stress_column(table: Table, outcome: int, specimen: list[int]) -> int:
    free = [n for n in table.filled() if n not in (outcome, *specimen, *table.matching(_NOT_STRESS))]
    found = [n for n in free if n in table.matching(_STRESS)] or [n for n in free if n not in table.matching(_COUNTER)]
    if len(found) != 1 or found[0] in table.matching(r"range|p-p|max|範囲|最大"):
        raise InputError(
            f"which column is the stress amplitude? {table.source} has {table.describe()}; give --stress-column"
        )
    return found[0]


def _check_whole(table: Table, rows: list[Row], outcome: int, path: Path, sheet: str | None) -> None:
    """Every specimen counts, so a damaged row at either end must not pass for a header or a closing remark."""
    content = read_bytes(path, SIZE_LIMIT)
    if content.startswith(b"PK\x03\x04"):
        from crankscf.inputs.workbook import sheet_text

        text = sheet_text(content, table.source, sheet, table.decimal, "")
    else:
        text = decode(content, table.source)
    taken = {row.line for row in rows}
    for number, line in enumerate(plain(text).split("\n"), 1):
        cells = [] if number in taken or is_remark(line) else split(line, table.layout.separator)
        if len(cells) <= outcome or _outcome(cells[outcome], table.headers[outcome]) is None:
            continue
        if re.search(r"\d\d", line) or not any(re.search(_STRESS, fold(cell)) for cell in cells):
            raise InputError(
                f'{table.source}, line {number} has an outcome but no stress: "{line.strip()[:60]}"; correct or '
                'delete the line, or if it is the header, call the stress\'s column "stress"'
            )
