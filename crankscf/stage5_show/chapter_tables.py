"""The columns and units that were read from each of the user's tables."""

from __future__ import annotations

from collections.abc import Sequence

from crankscf.echo import TableEcho
from crankscf.stage5_show import tables_read
from crankscf.stage5_show.blocks import Blocks, Heading, Paragraph, left, table
from crankscf.stage5_show.words import Words


def chapter(tables: Sequence[TableEcho], words: Words) -> Blocks:
    heads = [words(f"tables_{name}") for name in ("holds", "column", "header", "unit", "unit_source")]
    yield Paragraph(words("tables_note"))
    for echo in tables:
        yield Heading(tables_read.title(echo, words.language))
        yield table(list(map(left, heads, column)) for column in tables_read.columns(echo, words.language))
        if echo.governing:
            yield Paragraph(tables_read.governing_value(echo.governing, words.language))
