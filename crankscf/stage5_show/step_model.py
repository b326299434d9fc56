"""What was understood of a STEP model: its throws, and the dimensions that were measured on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from crankscf.notes import Phrase
from crankscf.results.model_records import CadModel
from crankscf.stage5_show.blocks import Blocks, Figure, Gallery, Heading, Paragraph, left, right, table
from crankscf.stage5_show.verdict import rounded_down
from crankscf.stage5_show.words import Words, figure, optional


def section(cad: CadModel, words: Words, picture: Sequence[Figure]) -> Blocks:
    """It opens the chapter on the input, in place of the drawing."""
    yield from _throws(cad, words)
    yield Gallery(picture, columns=1)
    yield Heading(words("measured_title"))
    yield table(
        [
            left(words("measured_key"), key),
            right(words("measured_value"), first),
            right(words("measured_second"), second),
        ]
        for key, first, second in _dimensions(cad)
    )
    if cad.left_out:
        yield Paragraph(words("model_left_out", solids=", ".join(cad.left_out)), "aside")


def brief(cad: CadModel, words: Words) -> Blocks:
    """With one row for the dimensions of each part."""
    yield from _throws(cad, words)
    parts: dict[str, list[str]] = {}
    for key, first, second in _dimensions(cad):
        part, _, name = key.partition(".")
        parts.setdefault(part, []).append(f"{name} {first}" + f" ({second} at web 2)" * bool(second))
    yield table([left("Model", part), left(words("measured_value"), ", ".join(sizes))] for part, sizes in parts.items())


def _throws(cad: CadModel, words: Words) -> Blocks:
    """Of a whole shaft: each throw's figures, and which throw the rest of the result is about."""
    if len(cad.throws) > 1:
        names = dict.fromkeys(name for throw in cad.throws for name in throw.factors if name != "beta_Q")
        yield Heading(words("throws"))
        yield table(
            [
                right(words("throw"), str(throw.number)),
                right(words("throw_position"), figure(throw.position)),
                *(right(words.symbols(name), optional(throw.factors.get(name))) for name in names),
                right(words("unit_stress"), figure(throw.unit_stress, 4)),
                right(words("q"), "" if throw.q is None else rounded_down(throw.q)),
                left("", words.note(Phrase("same_as_throw", {"number": throw.like})) if throw.like else ""),
            ]
            for throw in cad.throws
        )
    if cad.throw_count > 1:
        solved = sum(throw.like is None for throw in cad.throws)
        key = "worst_throw" if solved > 1 else "throws_alike" if len(cad.throws) > 1 else "chosen_throw"
        yield Paragraph(words.note(Phrase(key, {"number": cad.throw, "count": cad.throw_count})))


def _dimensions(cad: CadModel) -> Iterator[tuple[str, str, str]]:
    """Each key with its value, and with that at web 2 if it is another."""
    for key in dict.fromkeys(key.removesuffix("@2") for key in cad.dimensions):
        yield key, f"{cad.dimensions.get(key, 0):.6g}", optional(cad.dimensions.get(f"{key}@2"), "{:.6g}")
