"""What the result rests on: our interpretations of the rule, checksums and versions."""

from __future__ import annotations

from crankscf.results.records import Record
from crankscf.results.versions import package_version
from crankscf.stage5_show.blocks import Blocks, Heading, Items, Paragraph, left, table
from crankscf.stage5_show.words import Words


def chapter(result: Record, words: Words) -> Blocks:
    if result.readings:
        yield Heading(words("readings"))
        yield Paragraph(words("readings_note"))
        yield Items([words.note(note) for note in result.readings])
    yield Heading(words("provenance"))
    rows = [
        (words("input_hash"), result.input_hash, "hash"),
        *((f"{file.name} ({file.key})", file.sha256, "hash") for file in result.files),
        (words("calculated_with"), ", ".join(f"{name} {version}" for name, version in result.versions.items()), ""),
        (words("written_with"), f"crankscf {package_version('crankscf')}", ""),
    ]
    yield table([left("", name), left("", value, style)] for name, value, style in rows)
