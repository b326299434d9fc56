"""A result in the terminal. Every piece is a Text, so that nothing a user wrote is taken for Rich's markup."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import rich.table
from rich import box
from rich.console import Console, Group, RenderableType
from rich.text import Text

from crankscf.echo import TableEcho
from crankscf.notes import Note
from crankscf.results.records import Record
from crankscf.stage5_show import (
    chapter_checks,
    chapter_cycle,
    chapter_factors,
    chapter_life,
    chapter_loads,
    chapter_properties,
    chapter_treatment,
    chapter_vibration,
    step_model,
    summary,
    verdict,
)
from crankscf.stage5_show.blocks import Block, Blocks, Heading, Items, Paragraph, Table
from crankscf.stage5_show.tables_read import table_lines
from crankscf.stage5_show.words import PlainWords, printable

WORDS = PlainWords("en")
_STYLES = {
    "strong": "bold",
    "aside": "dim",
    "passed": "green",
    "failed": "bold red",
    "superseded": "dim",
    "review": "yellow",
}
"""Rich's styles for those of the blocks."""
_HEAD_WIDTH = 13
"""Letters, after which a column's heading takes another line."""


def render(result: Record) -> Group:
    """What ``crankscf run`` prints, ending with the verdict and its limits."""
    checks = verdict.other_checks(result)
    body = render_sections(
        opening(result.name, result.tables),
        step_model.brief(result.cad, WORDS) if result.cad else (),
        chapter_factors.brief(result, WORDS),
        chapter_properties.brief(result.properties, WORDS) if result.properties else (),
        chapter_vibration.brief(result.vibration, WORDS) if result.vibration else (),
        [chapter_loads.load_table(result, WORDS, with_speeds=False)] if result.q else (),
        summary.brief(result, result.q, WORDS) if result.q else (),
        chapter_treatment.brief(result, WORDS),
        chapter_cycle.brief(result.stress_cycle, WORDS) if result.stress_cycle else (),
        [Heading(WORDS("chapter_life")), *chapter_life.brief(result.life, WORDS)] if result.life else (),
        [chapter_checks.check_table(checks, WORDS)] if checks else (),
    )
    return Group(body, Text(), *_verdict(result))


def plain_text(content: RenderableType, warnings: Iterable[Note]) -> str:
    """Without colour, and with the warnings below it."""
    buffer = io.StringIO()
    Console(file=buffer, width=100, color_system=None, force_jupyter=False).print(content)
    lines = [line.rstrip() for line in buffer.getvalue().lstrip("\n").splitlines()]
    return "\n".join(lines + [f"warning: {printable(WORDS.note(note))}" for note in warnings])


def opening(name: str, tables: Sequence[TableEcho]) -> Blocks:
    """The name, and what was read from each table."""
    if name:
        yield Heading(name)
    yield from (Paragraph(line, "aside") for line in table_lines(tables))


def render_sections(*sections: Iterable[Block]) -> Group:
    """With an empty line between two sections, before a heading, and on both sides of a table."""
    parts: list[RenderableType] = []
    for section in sections:
        for before, block in pairwise([None, *section]):
            if parts and (isinstance(before, Table | None) or isinstance(block, Table | Heading)):
                parts.append(Text())
            parts.append(_render_block(block))
    return Group(*parts)


def _render_block(block: Block | None) -> RenderableType:
    if isinstance(block, Heading):
        return _text(block.text, "strong")
    if isinstance(block, Paragraph):
        return _text(block.text, block.style)
    if isinstance(block, Items):
        return _text("\n".join(block.items), block.style)
    assert isinstance(block, Table), "a brief has no pictures"
    table = rich.table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for cell in block.rows[0]:
        table.add_column(_text(_stacked(cell.head)), justify=cell.align, overflow="fold")
    for row in block.rows:
        table.add_row(*(_text(cell.text, cell.style) for cell in row))
    return table


def _stacked(head: str) -> str:
    """A column's heading in short lines. Its unit, which follows the last comma, gets a line of its own."""
    parts = "\n".join(head.rsplit(", ", 1)).splitlines()
    return "\n".join(textwrap.fill(part, _HEAD_WIDTH, break_long_words=False, break_on_hyphens=False) for part in parts)


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), _STYLES.get(style, ""))


def _verdict(result: Record) -> Iterator[RenderableType]:
    word, reasons = WORDS(f"verdict_{verdict.kind(result)}"), "; ".join(summary.reasons_brief(result, WORDS))
    style = f"bold {_STYLES.get(verdict.colour(result), '')}"
    yield Text.assemble((word, style), _text(f"  {reasons}" if reasons else ""))
    for heading, notes in verdict.limits(result):
        yield _text(f"{WORDS.term(heading)}:", "strong")
        lines = rich.table.Table.grid("", rich.table.Column(overflow="fold"), padding=(0, 1))
        for note in notes:
            lines.add_row(Text("-"), _text(WORDS.note(note)))
        yield lines
