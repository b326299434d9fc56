"""What was read from each table, in words: as lines for the terminal, and as a chapter of the report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from crankscf.notes import Phrase
from crankscf.tables.echo import TableEcho
from crankscf.texts import catalogue, say, term

if TYPE_CHECKING:  # These load the report's libraries, which the terminal does without.
    from crankscf.stage5_show.blocks import Block
    from crankscf.stage5_show.words import Words

_MOST_LISTED = 4


def table_lines(tables: Sequence[TableEcho]) -> Iterator[str]:
    """Plain English. Headers and names are the user's own text, and may hold anything."""
    for echo in tables:
        yield f"Read {_title(echo, 'en')}"
        for holds, number, header, unit, source in _columns(echo, "en"):
            named, measured = f' "{header}"' * bool(header), f", in {unit} by {source}" * bool(unit)
            yield f"  {holds}: column {number}{named}{measured}"
        if governing := _governing(echo, "en"):
            yield f"  {governing}"


def tables_chapter(tables: Sequence[TableEcho], words: Words) -> Iterator[Block]:
    from crankscf.stage5_show.blocks import Heading, Paragraph, table

    head = [words(f"tables_{name}") for name in ("holds", "column", "header", "unit", "unit_source")]
    if tables:
        yield Paragraph(words("tables_note"))
    for echo in tables:
        yield Heading(_title(echo, words.language))
        yield table(head, "lllll", _columns(echo, words.language))
        if governing := _governing(echo, words.language):
            yield Paragraph(governing)


def _title(echo: TableEcho, language: str) -> str:
    rows = Phrase("table_rows", {"rows": echo.rows, "first": echo.first_line, "last": echo.last_line})
    sheet = [say(Phrase("table_sheet", {"sheet": echo.sheet}), language)] if echo.sheet else []
    name = f"{echo.file} [{echo.key}]" if "." in echo.key else echo.file
    return term("report_comma", language).join([name, *sheet, say(rows, language)])


def _columns(echo: TableEcho, language: str) -> Iterator[list[str]]:
    """What each holds, its number, header and unit, and the unit's source. Many alike share one entry."""
    for _, group in groupby(
        echo.columns, lambda column: (column.quantity, column.kind, column.unit, column.unit_source)
    ):
        alike = list(group)
        for first, last in [(alike[0], alike[-1])] if len(alike) > _MOST_LISTED else zip(alike, alike, strict=True):
            key = f"table_of_{first.quantity}_{first.kind}".rstrip("_")
            number, header = str(first.number), first.header
            if last is not first:
                number, header = f"{number} … {last.number} ({len(alike)})", header and f"{header} … {last.header}"
            source = term(f"table_from_{first.unit_source}", language) if first.unit else ""
            yield [
                term(key, language) if key in catalogue() else first.quantity,
                number,
                header[:120],
                first.unit,
                source,
            ]


def _governing(echo: TableEcho, language: str) -> str:
    if (row := echo.governing) is None:
        return ""
    what = say(Phrase(f"table_governs_{row.what}", {"value": row.value, "at": row.at or 0.0}), language)
    place = {"what": what, "line": row.lines[0], "next": row.lines[-1], "column": row.column}
    return say(Phrase("table_in_line" if len(row.lines) == 1 else "table_between_lines", place), language)  # type: ignore[arg-type]
