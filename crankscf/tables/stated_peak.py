"""A torque table's remarks may tell of a peak that its rows leave out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from crankscf.loadcases.engine import Array
from crankscf.notes import Note
from crankscf.tables.columns import Columns
from crankscf.tables.meaning import Meaning
from crankscf.tables.remarks import Statement
from crankscf.tables.roles import STATED_KIND, kinds
from crankscf.tables.table import Table
from crankscf.tables.text import split, to_number

_ROUNDING = 1.02
_NO_LOAD = {"limit", "mean", "steady", "output", "range", "span", "rms", "other"}


def higher_in_remarks(columns: Columns, speeds: Meaning, torques: Sequence[Meaning], values: Array) -> Iterator[Note]:
    """A row that was made a comment, or a summary such as "Maximum: 12400 Nm", above all of ``values`` in N·m."""
    table, highest = columns.table, float(values.max())
    for statement in columns.context.statements:
        stated = [*_in_row(table, statement, speeds, torques), *_in_summary(statement, torques[0])]
        if max(stated, default=0.0) > _ROUNDING * highest:
            text = statement.remark.text.strip()[:80]
            yield Note.review("table_states_more", file=table.file.path.name, text=text, highest=highest)
            return


def _in_row(table: Table, statement: Statement, speeds: Meaning, torques: Sequence[Meaning]) -> Iterator[float]:
    """A line among or under the rows that has a torque in its place, or is the row of a second table."""
    cells = split(statement.remark.text.lstrip("#%/ \t"), table.layout.separator)
    numbers = [to_number(cell, table.decimal) for cell in cells]
    given, below = [number for number in numbers if number is not None], statement.remark.source == "footer"
    if statement.label.tags & {"sum", "limit", "mean", "counter", "other"} or len(cells) - len(given) > 1:
        return
    if len(cells) == table.width and (below or numbers[speeds.column.number] is not None):
        yield from ((numbers[torque.column.number] or 0.0) * torque.factor for torque in torques)
    elif below and len(cells) > table.width:
        yield from (number * torques[0].factor for number in given[1:])


def _in_summary(statement: Statement, torque: Meaning) -> Iterator[float]:
    """Above the table, a "max torque" is as likely the engine's; there only an amplitude counts."""
    label = statement.label
    peak = label.tags & {"max", "peak", "resonance"} and statement.remark.source in ("footer", "comment")
    if (peak or label.tags & STATED_KIND) and not (kinds(label) & _NO_LOAD or label.unknown):
        yield from (amount.size for amount in label.amounts if amount.dimension == "torque")
        if peak and not label.amounts and len(label.numbers) == 1 and label.quantities <= {"torque"}:
            yield label.numbers[0] * torque.factor
