"""What the product says. Each entry of the TOML files here has its text in every language, and its own key."""

from __future__ import annotations

import tomllib
from functools import cache
from pathlib import Path

from crankscf.errors import InputError
from crankscf.notes import Phrase, Value

LANGUAGES = ("en", "ja")
_TERMS = ("place", "shaft", "load")
"""Values of these names are keys themselves."""


def check_language(language: str) -> None:
    if language not in LANGUAGES:
        raise InputError.about("lang", f"= {language!r} must be one of {', '.join(LANGUAGES)}", choices=LANGUAGES)


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """Each key's texts, by language."""
    files = sorted(Path(__file__).parent.glob("*.toml"))
    return {key: texts for file in files for key, texts in tomllib.loads(file.read_text("utf-8")).items()}


def term(key: str, language: str = "en") -> str:
    """The text of a key. One that this version does not know, as from a later version's result, stands for itself."""
    return catalogue().get(key, {}).get(language, key)


def filling(phrase: Phrase, language: str = "en") -> dict[str, Value]:
    """The values that go into a phrase's text."""
    return {name: term(str(value), language) if name in _TERMS else value for name, value in phrase.values.items()}


def say(phrase: Phrase, language: str = "en") -> str:
    return term(phrase.key, language).format_map(filling(phrase, language))
