"""Which specimens of a fatigue test's table broke, in the words and marks that laboratories use."""

from __future__ import annotations

import re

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
_TICKS = {*"x×✕✖✗✘╳o○◯〇●✓✔√+", *(word for word, yes in _ANSWERS.items() if yes)}
_NO_TICKS = {"", "-", *(word for word, yes in _ANSWERS.items() if not yes)}


def read_outcomes(table: Table, rows: list[Row], name: str | None, mark: str | None) -> tuple[list[int], list[bool]]:
    """The outcome's columns, and whether each row is a failure. ``mark`` says which of two signs stands for one."""
    named = [table.index(name, "outcome_column")] if name else []
    pair = _ticked_pair(table, rows)
    if pair and set(named) <= set(pair) and (mark is None or fold(mark) in _TICKS):
        return pair, _read_ticks(table, rows, pair)
    index = named[0] if named else _find_column(table, rows, mark)
    file, marks, header = table.file, _marks(rows, index), table.headers[index]
    read, two = [_outcome(row.cells[index], header) for row in rows], len(marks) == 2 and all(marks)
    if mark is not None and len(marks) <= 2:
        marked = [fold(row.cells[index]) == fold(mark) for row in rows]
        # Laboratories differ on x and o, but not on words.
        worded = max(map(len, marks)) > 1 or _word(header) is not None
        against = worded and any(said not in (None, failed) for said, failed in zip(read, marked, strict=True))
        if against or not any(marked):
            fault = "contradicts what is said in" if any(marked) else "is not in"
            raise file.error(
                f'--failure-mark "{mark}" {fault} column {index + 1}, which holds {" and ".join(marks)[:60]}; correct '
                "one of them",
                "failure_mark",
                column=index + 1,
                choices=marks,
            )
        read = [*marked]
    elif two and read.count(None) == len(read):
        doubt = f"which outcome in column {index + 1} is a failure"
        raise file.question(doubt, "failure_mark", marks, ", whichever means a broken specimen", index + 1)
    for row in (row for row, failed in zip(rows, read, strict=True) if failed is None):
        way = ", or give the mark of a broken specimen as --failure-mark" * two
        fault = f'"{row.cells[index][:40]}" is no outcome; write failure or run-out{way}'
        raise file.error(fault, "failure_mark" * two, line=row.line, column=index + 1, choices=marks * two)
    _check_whole(table, rows, index, set(marks) <= _ANSWERS.keys())
    return [index], [bool(failed) for failed in read]


def _word(cell: str) -> bool | None:
    word = re.sub(r"[\s\-‐_./?\ufe0e\ufe0f]", "", fold(cell))
    return True if _FAILED.fullmatch(word) else False if _RAN_OUT.fullmatch(word) else None


def _outcome(cell: str, header: str) -> bool | None:
    """Whether the specimen failed. Yes, no, 1 and 0 count only under a header that is an outcome itself."""
    answer, asked = _ANSWERS.get(fold(cell)), _word(header)
    return _word(cell) if answer is None or asked is None else answer == asked


def _marks(rows: list[Row], index: int) -> list[str]:
    return list(dict.fromkeys(fold(row.cells[index]) for row in rows))


def _ticked_pair(table: Table, rows: list[Row]) -> list[int]:
    """The columns headed "failure" and "run-out", if they hold just ticks and one alone does not tell the outcome."""
    marks = [set(_marks(rows, index)) - _NO_TICKS for index in range(table.width)]
    ticked = [index for index, own in enumerate(marks) if own and own <= _TICKS]
    broken, whole = ([n for n in ticked if _word(table.headers[n]) is failed] for failed in (True, False))
    told = [all(_outcome(row.cells[n], table.headers[n]) is not None for row in rows) for n in broken + whole]
    return broken + whole if len(broken) == len(whole) == 1 and not any(told) else []


def _read_ticks(table: Table, rows: list[Row], pair: list[int]) -> list[bool]:
    ticks = [[fold(row.cells[index]) in _TICKS for index in pair] for row in rows]
    for row in (row for row, own in zip(rows, ticks, strict=True) if sum(own) != 1):
        fault = f"tick either column {pair[0] + 1} for a failure, or column {pair[1] + 1} for a run-out"
        raise table.file.error(fault, line=row.line, column=pair[0] + 1)
    for index in pair:
        _check_whole(table, rows, index, True)
    return [failed for failed, _ in ticks]


def _find_column(table: Table, rows: list[Row], mark: str | None) -> int:
    """The one with the most outcomes; or else the only one of two marks that is not known to be something else."""
    known = [sum(_outcome(row.cells[n], table.headers[n]) is not None for row in rows) for n in range(table.width)]
    # Outcomes beside the table, under no header, may be those of more specimens.
    likely = [n for n, count in enumerate(known) if count and (count == max(known) or table.is_scratch(n))]
    for index, header in enumerate(table.headers if not any(known) else ()):
        marks, label = _marks(rows, index), read_label(header, table.subject)
        other = label.quantities or label.tags & {"specimen", "amplitude"}
        if len(marks) == 2 and not other and (mark is None or fold(mark) in marks):
            likely.append(index)
    if len(likely) != 1:
        more = ", and what it holds for a broken specimen as --failure-mark" * (not any(known))
        doubt, numbers = f"which column is the outcome? There are {table.describe()}", [n + 1 for n in likely]
        raise table.file.question(doubt, "outcome_column", numbers, more)
    return likely[0]


def _check_whole(table: Table, rows: list[Row], index: int, answers: bool) -> None:
    """Every specimen counts, so a damaged row at either end must not pass for a header or a closing remark.

    With ``answers`` the cells are ticks, or yes and no; over those, a word such as "fracture" is the header.
    """
    taken, marks = {row.line for row in rows}, set(_marks(rows, index)) - {""}
    for number, line in enumerate(plain(table.file.text).split("\n"), 1):
        cells = [] if number in taken or is_remark(line) else split(line, table.layout.separator)
        cell = "".join(cells[index : index + 1])
        outcome = fold(cell) in marks or (not answers and _word(cell) is not None)
        if outcome and (
            re.search(r"\d\d", line) or all("stress" not in read_label(c, table.subject).tags for c in cells)
        ):
            raise table.file.error(
                f'"{line.strip()[:60]}" has an outcome but no stress; correct or delete the line, or if it is the '
                'header, call the stress\'s column "stress"',
                line=number,
            )
