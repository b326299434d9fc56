"""What a table's banner, comments, footer and sheet name say of its columns.

Such text is free, so not all of it can be understood. It is cut into statements, and those that mention a unit, a
multiplier or a kind of value are kept. One that is understood word for word is believed; any other raises a question.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from crankscf.tables.labels import Label, read_label

_BREAK = re.compile(r"[;|\t、。]|(?<!\d),|,(?!\d)|(?<=\w{4})\. | and | und ")
_STRETCH = re.compile(r".{1,300}(?!\S)|.{1,300}")


@dataclass(frozen=True)
class Remark:
    text: str
    source: str
    """banner, comment, footer, sheet, cell, or note: any text of a workbook outside the table's cells."""
    line: int = 0


@dataclass(frozen=True)
class Statement:
    remark: Remark
    label: Label

    @property
    def plain(self) -> bool:
        """Whether it is wholly understood, and holds for the whole table."""
        partial = self.remark.source in ("comment", "note") or self.label.tags & {"resonance", "counter"}
        return not self.label.unknown and not partial

    @property
    def is_figure(self) -> bool:
        """Whether it gives one figure, as "RMS: 4300" does, and so does not speak of a column."""
        label = self.label
        own = [unit for unit in label.figures if unit.dimension not in ("speed", "share")]
        listed = label.numbers and (self.remark.source == "footer" or re.search(r"[:=;,\t] *-?\d", self.remark.text))
        return bool(listed or own) and not label.unknown and not label.tags & {"values", "unit"}

    def __str__(self) -> str:
        text = self.remark.text.strip(' \t;,|"')[:80]
        place = {"sheet": "the sheet's name", "note": "the workbook's note"}.get(self.remark.source)
        return f'{place} "{text}"' if place else f'line {self.remark.line} ("{text}")'


def is_foreign(statement: Statement) -> bool:
    """Whether it is a sentence, or text in another script, of which next to nothing is understood."""
    label = statement.label
    wordy = len(label.unknown) > 2 or any(not word.isascii() for word in label.unknown)
    return wordy and not (label.tags - {"plain", "values", "unit"} or label.units or label.figures)


def statements(remarks: Iterable[Remark], kind: str) -> list[Statement]:
    found = []
    for remark in remarks:
        clauses: list[str] = []
        parts = _BREAK.split(remark.text.strip().lstrip("#%/*"))
        for piece in (stretch for part in parts for stretch in _STRETCH.findall(part)):
            label = read_label(piece, kind, True)
            # "Rated torque;1.5;kNm" is one statement, and "speed in rpm, torque in kNm" two.
            if not clauses or label.quantities or label.tags & {"values", "unit"} or len(clauses[-1] + piece) > 400:
                clauses.append(piece)
            elif piece.strip():
                clauses[-1] += " " + piece
        found += [Statement(remark, read_label(clause.replace('"', ""), kind, True)) for clause in clauses]
    # A workbook's notes may be on any of its sheets, and prose there says little of this one.
    return [said for said in found if said.remark.source != "note" or len(said.label.unknown) < 3]
