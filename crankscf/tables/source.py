"""A table's file as text, whether it is delimited text or a workbook, and the errors that point into it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from crankscf.errors import InputError
from crankscf.notes import Note
from crankscf.tables.text import option


@dataclass(frozen=True, eq=False)
class Source:
    path: Path
    key: str
    """The section that says how to read it, or "--" for the command line."""
    text: str
    """One row on each line. That of a workbook has tabs and decimal points."""
    digest: str
    """SHA-256 of the file."""
    sheet: str | None = None
    shown_units: dict[int, set[str]] = field(default_factory=dict)
    """By column, the words that a workbook's number formats add to its numbers."""
    notes: tuple[str, ...] = ()
    """A workbook's comments, text boxes, page headers, and sheets of text."""
    warnings: tuple[Note, ...] = ()

    def error(
        self,
        fault: str,
        setting: str = "",
        *,
        line: float | None = None,
        column: int | None = None,
        choices: Iterable[str | float] = (),
    ) -> InputError:
        """``setting`` is the key of this table's section that would mend it. Lines and columns count from 1."""
        return InputError(
            f"{self.path}, line {line:.0f}: {fault}" if line else f"{self.path}: {fault}",
            key=option(self.key, setting) if setting else None,
            file=str(self.path),
            line=int(line) if line else None,
            column=column,
            choices=tuple(choices) or None,
        )

    def question(
        self, doubt: str, setting: str, choices: Iterable[str | float], advice: str = "", column: int | None = None
    ) -> InputError:
        """An error that asks for a setting. ``advice`` ends its sentence."""
        choices = tuple(dict.fromkeys(choices))
        fault = f"{doubt}. Give {option(self.key, setting, *choices[:12])}{advice}"
        return self.error(fault, setting, column=column, choices=choices)
