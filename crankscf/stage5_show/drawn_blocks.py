"""What the report shows of a STEP model, and of outlets in the journals."""

from __future__ import annotations

from collections.abc import Iterator

from crankscf.notes import Phrase
from crankscf.results.model_records import CadModel
from crankscf.results.records import Record
from crankscf.stage5_show import drawn
from crankscf.stage5_show.blocks import Block, Cell, Figure, Gallery, Heading, Paragraph, table
from crankscf.stage5_show.verdict import rounded_down
from crankscf.stage5_show.words import Words, figure, symbols


def model_blocks(cad: CadModel, words: Words, picture: Figure | None) -> Iterator[Block]:
    if len(cad.throws) > 1:
        names = drawn.factor_names(cad)
        rows: list[list[Cell]] = [
            [
                str(row.number),
                figure(row.position),
                *(f"{row.factors[name]:.3f}" if name in row.factors else "" for name in names),
                figure(row.unit_stress, 4),
                "" if row.q is None else rounded_down(row.q),
                words.note(Phrase("same_as_throw", {"number": row.like})) if row.like else "",
            ]
            for row in cad.throws
        ]
        head = [words("throw"), words("throw_position"), *map(symbols, names), words("unit_stress"), words("q"), ""]
        yield Heading(words("throws"))
        yield table(head, "r" * (len(head) - 1) + "l", rows)
    if note := drawn.which_throw(cad):
        yield Paragraph(words.note(note))
    if picture:
        yield Gallery([picture], columns=1)
    yield Heading(words("measured_title"))
    yield table(
        [words("measured_key"), words("measured_value"), words("measured_second")], "lrr", drawn.dimension_rows(cad)
    )
    if cad.left_out:
        yield Paragraph(words("model_left_out", solids=", ".join(cad.left_out)), "aside")


def journal_outlet_blocks(result: Record, words: Words) -> Iterator[Block]:
    if rows := drawn.journal_outlet_rows(result):
        yield Heading(words.term("journal_outlets_title"))
        head = [words("outlet_point"), words("outlet_diameter"), *map(symbols, ("gamma_B", "gamma_T"))]
        yield table([*head, words("outlet_stress")], "lrrrr", rows)
