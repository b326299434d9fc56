"""What was read from a table, with the warnings that ask its user to confirm it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from crankscf.echo import ColumnEcho, TableEcho
from crankscf.notes import Note
from crankscf.tables.choice import Reading
from crankscf.tables.columns import Columns
from crankscf.tables.source import Source
from crankscf.tables.text import looks_garbled, option


def echo(
    columns: Columns, readings: Sequence[Reading], lines: Sequence[float], notes: Sequence[Note] = ()
) -> TableEcho:
    """These columns, with the rows on these lines. ``notes`` are the reader's own warnings."""
    file = columns.table.file
    read = tuple(
        ColumnEcho(r.role.quantity, r.column.number, r.column.header, r.unit.name, r.unit_source, r.kind)
        for r in readings
    )
    warnings = (
        *file.warnings,
        *_unconfirmed(file, [reading for reading in readings if reading.role.is_axis]),
        *_unconfirmed(file, [reading for reading in readings if not reading.role.is_axis]),
        *(note for reading in readings for note in _on_one_column(columns, reading)),
        *notes,
    )
    span = (len(lines), int(lines[0]), int(lines[-1]))
    return TableEcho(file.key, file.path.name, file.sheet, read, *span, notes=warnings)


def _unconfirmed(file: Source, readings: Sequence[Reading]) -> list[Note]:
    """One warning for columns that are read together, with all the settings that would confirm them."""
    first = next((reading for reading in readings if reading.unread), None)
    if first is None or all(reading.confirmed for reading in readings):
        return []
    settings: dict[str, object] = {}
    for key in (reading.role.column_key for reading in readings):
        numbers = [reading.column.number for reading in readings if reading.role.column_key == key]
        settings[key] = numbers if len(numbers) > 1 else numbers[0]
    settings |= {first.role.kind_key: first.kind, first.role.unit_key: first.unit.name}
    written = (option(file.key, key, value) for key, value in settings.items() if key)
    return [
        Note.review(
            "table_unconfirmed",
            file=file.path.name,
            column=first.column.number,
            header=first.column.header[:120],
            words=", ".join(first.unread[:8]),
            settings=(" " if file.key == "--" else ", ").join(written),
        )
    ]


def _on_one_column(columns: Columns, reading: Reading) -> Iterator[Note]:
    """Where the unit is the default, text that is not understood may be that which gives another."""
    column, role = reading.column, reading.role
    yield from (finding for finding in reading.findings if isinstance(finding, Note))
    if looks_garbled(column.header):
        yield Note.remark("name_garbled", text=column.header)
    foreign = next((said for said in columns.statements if said.is_foreign), None)
    if foreign and reading.unit_source == "default" and role.unit_key and role.scaled_by_remarks:
        name, text = columns.table.file.path.name, foreign.remark.text.strip()[:80]
        yield Note.remark("table_remark_unread", file=name, column=column.number, unit=reading.unit.name, text=text)
