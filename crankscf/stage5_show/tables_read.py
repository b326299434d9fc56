"""What was read from each of the user's tables, in words. Headers and names are the user's text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from crankscf.echo import GoverningRow, TableEcho
from crankscf.notes import Phrase, Value
from crankscf.texts import catalogue, say, term

_MOST_LISTED = 4


def table_lines(tables: Sequence[TableEcho]) -> Iterator[str]:
    """In plain English, for the terminal and a study's page."""
    for echo in tables:
        yield f"Read {title(echo, 'en')}"
        for holds, number, header, unit, source in columns(echo, "en"):
            named, measured = f' "{header}"' * bool(header), f", in {unit} by {source}" * bool(unit)
            yield f"  {holds}: column {number}{named}{measured}"
        if echo.governing:
            yield f"  {governing_value(echo.governing, 'en')}"


def title(echo: TableEcho, language: str) -> str:
    """The file, its key in the case, its sheet and its lines."""
    rows = Phrase("table_rows", {"rows": echo.rows, "first": echo.first_line, "last": echo.last_line})
    sheet = [say(Phrase("table_sheet", {"sheet": echo.sheet}), language)] if echo.sheet else []
    name = f"{echo.file} [{echo.key}]" if "." in echo.key else echo.file
    return term("report_comma", language).join([name, *sheet, say(rows, language)])


def columns(echo: TableEcho, language: str) -> Iterator[tuple[str, str, str, str, str]]:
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
            yield (
                term(key, language) if key in catalogue() else first.quantity,
                number,
                header[:120],
                first.unit,
                source,
            )


def governing_value(row: GoverningRow, language: str) -> str:
    """The value that counts, and where it stands in the file."""
    what = say(Phrase(f"table_governs_{row.what}", {"value": row.value, "at": row.at or 0.0}), language)
    place: dict[str, Value] = {"what": what, "line": row.lines[0], "next": row.lines[-1], "column": row.column}
    return say(Phrase("table_in_line" if len(row.lines) == 1 else "table_between_lines", place), language)
