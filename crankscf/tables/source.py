"""A table's file as text, whether it is delimited text or a workbook."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from crankscf.errors import InputError
from crankscf.tables.remarks import Remark
from crankscf.tables.text import decode, join_quoted, read_bytes


@dataclass(frozen=True, eq=False)
class Source:
    path: Path
    text: str
    """One row on each line. That of a workbook has tabs and decimal points."""
    digest: str
    """SHA-256 of the file."""
    sheet: str | None = None
    shown_units: dict[int, set[str]] = field(default_factory=dict)
    """By column, the words that a workbook's number formats add to its numbers."""
    notes: tuple[str, ...] = ()

    @property
    def remarks(self) -> list[Remark]:
        """What a workbook says outside the sheet's cells."""
        return [Remark(self.sheet, "sheet"), *(Remark(note, "note") for note in self.notes)] if self.sheet else []


def read_source(path: Path, limit: int, sheet: str | None, decimal: str | None, key: str) -> Source:
    content = read_bytes(path, limit)
    digest = hashlib.sha256(content).hexdigest()
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an .xls or a password-protected workbook; save it as plain .xlsx or CSV")
    if not content.startswith(b"PK\x03\x04"):
        return Source(path, join_quoted(decode(content, str(path))), digest)
    from crankscf.tables.workbook import read_sheet

    found = read_sheet(content, str(path), sheet, decimal, key)
    return Source(path, found.text, digest, found.title, found.shown_units, found.notes)
