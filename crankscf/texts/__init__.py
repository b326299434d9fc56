"""What the product says, in one folder per language. A key is unique across a folder's files."""

from __future__ import annotations

import tomllib
from functools import cache
from pathlib import Path

from crankscf.errors import InputError
from crankscf.notes import Note

LANGUAGES = ("en", "ja")
_TERMS = ("place", "shaft", "load")
"""Values of these names are keys themselves."""


def check_language(language: str) -> None:
    if language not in LANGUAGES:
        raise InputError(f"lang = {language!r} must be one of {', '.join(LANGUAGES)}")


@cache
def catalogue(language: str = "en") -> dict[str, str]:
    check_language(language)
    texts: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / language).glob("*.toml")):
        texts |= tomllib.loads(path.read_text(encoding="utf-8"))
    return texts


def term(key: str, language: str = "en") -> str:
    """The text of a key. One that this version does not know, as from a later version's result, stands for itself."""
    return catalogue(language).get(key) or catalogue("en").get(key, key)


def filling(note: Note, language: str = "en") -> dict[str, float | int | str]:
    """The values that go into a note's text."""
    return {name: term(str(value), language) if name in _TERMS else value for name, value in note.values.items()}


def say(note: Note, language: str = "en") -> str:
    return term(note.key, language).format_map(filling(note, language))
