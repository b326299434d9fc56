"""What a table's banner, comments, footer and sheet name say of its columns.

Such text is free, so not all of it can be understood. It is cut into statements. One that is understood word for word
is believed; any other that mentions a unit, a multiplier or a kind of value raises a question.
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

    def __str__(self) -> str:
        text = self.text.strip(' \t;,|"')[:80]
        place = {"sheet": "the sheet's name", "note": "the workbook's note"}.get(self.source)
        return f'{place} "{text}"' if place else f'line {self.line} ("{text}")'


@dataclass(frozen=True)
class Statement:
    remark: Remark
    label: Label

    @property
    def is_certain(self) -> bool:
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

    @property
    def is_foreign(self) -> bool:
        """Whether it is a sentence, or text in another script, of which next to nothing is understood."""
        label = self.label
        wordy = len(label.unknown) > 2 or any(not word.isascii() for word in label.unknown)
        return wordy and not (label.tags - {"plain", "values", "unit"} or label.units or label.figures)


def statements(remarks: Iterable[Remark], subject: str) -> list[Statement]:
    """A workbook's notes may be on any of its sheets, so prose there is left out."""
    said = (Statement(r, read_label(clause, subject, True)) for r in remarks for clause in _clauses(r.text, subject))
    return [each for each in said if each.remark.source != "note" or len(each.label.unknown) < 3]


def _clauses(text: str, subject: str) -> list[str]:
    """There is one in "Rated torque;1.5;kNm", and there are two in "speed in rpm, torque in kNm"."""
    clauses: list[str] = []
    for piece in (piece for part in _BREAK.split(text.strip().lstrip("#%/*")) for piece in _STRETCH.findall(part)):
        label = read_label(piece, subject, True)
        if not clauses or label.quantities or label.tags & {"values", "unit"} or len(clauses[-1] + piece) > 400:
            clauses.append(piece)
        elif piece.strip():
            clauses[-1] += " " + piece
    return [clause.replace('"', "") for clause in clauses]
