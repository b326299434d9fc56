"""Which specimens of a fatigue test's table broke, in the words and marks that laboratories use."""

from __future__ import annotations

import re

from crankscf.errors import InputError
from crankscf.tables.labels import read_label
from crankscf.tables.layout import is_remark
from crankscf.tables.table import Row, Table
from crankscf.tables.text import fold, plain, split

_FAILED = re.compile(
    r"fail(ure|ed)?|broken?|break|fractured?|ruptured?|crack(ed)?|f|x|×|✕|✖|✗|✘|╳|破断|破壊|破損|折損|破断(あり|有り?)"
    r"|bruch|gebrochen|anriss"
)
_RAN_OUT = re.compile(
    r"r[ua]nout|ro|r|surviv(ed|al|or)|pass(ed)?|intact|suspended|o|○|◯|〇|⚪|⭕|durchl(ä|ae)ufer|破断(せず|なし|無し?)"
    rf"|(un|not?|non|未|非|kein|nicht|ohne)(?:{_FAILED.pattern.replace('|f|x|', '|')})"
)
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "1.0", "ja", "wahr", "はい", "あり", "有"), True)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "0", "0.0", "nein", "falsch", "いいえ", "なし", "無"), False)


def read_outcomes(table: Table, rows: list[Row], name: str | None, mark: str | None) -> tuple[int, list[bool]]:
    """The outcome's column, and whether each row is a failure. ``mark`` says which of two signs stands for one."""
    column = table.column(name, "outcome_column") if name else _find_column(table, rows, mark)
    marks, where = _marks(rows, column), f"column {column + 1} of {table.source}"
    read = [_outcome(row.cells[column], table.headers[column]) for row in rows]
    if mark is not None and len(marks) <= 2:
        if fold(mark) not in marks:
            raise InputError(f'--failure-mark "{mark}" is not in {where}, which holds {" and ".join(marks)[:60]}')
        marked = [fold(row.cells[column]) == fold(mark) for row in rows]
        # Laboratories differ on x and o, but not on words.
        worded = max(map(len, marks)) > 1 or _word(table.headers[column]) is not None
        if worded and any(said not in (None, failed) for said, failed in zip(read, marked, strict=True)):
            raise InputError(f'--failure-mark "{mark}" contradicts what {where} says; correct one of them')
        read = [*marked]
    elif len(marks) == 2 and all(marks) and read.count(None) == len(read):
        raise InputError(
            f"which outcome is a failure? In {where} stand {marks[0][:20]} and {marks[1][:20]}; "
            "give the one that means a broken specimen as --failure-mark"
        )
    for row, failed in zip(rows, read, strict=True):
        if failed is None:
            way = ", or give the mark of a broken specimen as --failure-mark" * (len(marks) == 2 and all(marks))
            raise InputError(
                f'{table.source}, line {row.line}: "{row.cells[column][:40]}" is no outcome; '
                f"write failure or run-out{way}"
            )
    _check_whole(table, rows, column)
    return column, [bool(failed) for failed in read]


def _word(cell: str) -> bool | None:
    word = re.sub(r"[\s\-‐_./?\ufe0e\ufe0f]", "", fold(cell))
    return True if _FAILED.fullmatch(word) else False if _RAN_OUT.fullmatch(word) else None


def _outcome(cell: str, header: str) -> bool | None:
    """Whether the specimen failed. Yes, no, 1 and 0 count only under a header that is an outcome itself."""
    answer, asked = _ANSWERS.get(fold(cell)), _word(header)
    return _word(cell) if answer is None or asked is None else answer == asked


def _marks(rows: list[Row], column: int) -> list[str]:
    return list(dict.fromkeys(fold(row.cells[column]) for row in rows))


def _find_column(table: Table, rows: list[Row], mark: str | None) -> int:
    """The one with the most outcomes; or else the only one of two marks that is not known to be something else."""
    known = [sum(_outcome(row.cells[n], table.headers[n]) is not None for row in rows) for n in range(table.width)]
    found = [n for n, count in enumerate(known) if count and count == max(known)]
    for number, header in enumerate(table.headers if not any(known) else ()):
        marks, label = _marks(rows, number), read_label(header, table.kind)
        other = label.quantities or label.tags & {"specimen", "amplitude"}
        if len(marks) == 2 and not other and (mark is None or fold(mark) in marks):
            found.append(number)
    if len(found) != 1:
        more = ", and what it holds for a broken specimen as --failure-mark" * (not any(known))
        raise InputError(
            f"which column is the outcome? {table.source} has {table.describe()}; give --outcome-column{more}"
        )
    return found[0]


def _check_whole(table: Table, rows: list[Row], column: int) -> None:
    """Every specimen counts, so a damaged row at either end must not pass for a header or a closing remark."""
    taken, marks = {row.line for row in rows}, _marks(rows, column)
    answers = set(marks) <= _ANSWERS.keys()
    for number, line in enumerate(plain(table.file.text).split("\n"), 1):
        cells = [] if number in taken or is_remark(line) else split(line, table.layout.separator)
        cell = "".join(cells[column : column + 1])
        # Over yes and no, a word such as "fracture" is the header.
        if fold(cell) not in marks and (answers or _word(cell) is None):
            continue
        if re.search(r"\d\d", line) or not any("stress" in read_label(cell, table.kind).tags for cell in cells):
            raise InputError(
                f'{table.source}, line {number} has an outcome but no stress: "{line.strip()[:60]}"; correct or '
                'delete the line, or if it is the header, call the stress\'s column "stress"'
            )
