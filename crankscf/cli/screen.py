"""Drawing on the terminal: progress on standard error, results on standard output."""

from __future__ import annotations

import io
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from rich.console import Console, Group, RenderableType, RichCast
from rich.table import Table
from rich.text import Span, Text

from crankscf.api.answer import Answer
from crankscf.cli.exits import tell
from crankscf.echo import TableEcho
from crankscf.stage5_show.tables_read import table_lines
from crankscf.stage5_show.words import printable
from crankscf.texts import say
from crankscf.texts.spelling import spelled


@dataclass(frozen=True)
class Screen:
    as_json: bool

    @contextmanager
    def progress(self) -> Iterator[Callable[[str], None]]:
        """A spinner with the present stage on a terminal; one line for each stage elsewhere."""
        console = Console(stderr=True)
        if not console.is_terminal:
            yield lambda stage: print(stage, file=sys.stderr, flush=True)
            return
        with console.status("") as status:
            yield lambda stage: status.update(Text(stage))

    def tables(self, echoes: Sequence[TableEcho]) -> None:
        """What was read from each table."""
        for line in () if self.as_json else table_lines(echoes):
            print(printable(line), flush=True)

    def answer(self, answer: Answer) -> None:
        """On one screen a warning that stands beside a verdict is not repeated. A log of standard error gets all."""
        if self.as_json:
            print(answer.to_json(), flush=True)
        elif isinstance(answer, RichCast):
            show(answer.__rich__())
        else:
            print(answer, flush=True)
        on_screen = not self.as_json and sys.stdout.isatty() and sys.stderr.isatty()
        for note in answer._other_warnings() if on_screen else answer.warnings:
            tell("warning", say(note))


def show(content: RenderableType) -> None:
    """Rich draws into a buffer, since on a broken pipe it would exit with 1, which here means a failed design."""
    terminal, buffer = Console(), io.StringIO()
    _spell_in_place(content, sys.stdout.encoding)
    if terminal.is_terminal and terminal.legacy_windows:
        terminal.print(content)
        return
    width = shutil.get_terminal_size().columns if terminal.is_terminal else 110
    Console(file=buffer, width=width, force_terminal=terminal.is_terminal).print(content)
    print("\n".join(line.rstrip() for line in buffer.getvalue().splitlines()).lstrip("\n"), flush=True)


def _spell_in_place(content: object, encoding: str | None) -> None:
    """The stream would spell the signs too, but only after the columns have been measured."""
    if isinstance(content, Group):
        for part in content.renderables:
            _spell_in_place(part, encoding)
    elif isinstance(content, Table):
        for column in content.columns:
            for cell in (column.header, *column.cells):
                _spell_in_place(cell, encoding)
    elif isinstance(content, Text):
        text, spans = content.plain, content.spans
        content.plain = spelled(text, encoding)
        content.spans = [
            Span(len(spelled(text[:start], encoding)), len(spelled(text[:end], encoding)), style)
            for start, end, style in spans
        ]
