"""Looks words up in vocabulary.toml. ``table`` is the section with one kind of table's own symbols."""

from __future__ import annotations

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from crankscf.tables.text import WORD_END

_PLACE_NUMBER = r"(?:(?:no|nr|#)[ .]*)?(?:\d{1,3}(?!\d|[.,]\d)|(?<= )[a-f](?![a-z]))"
_LONGEST_ENTRY = 30
_TELLING = 6
"""Letters. A shorter word may stand inside another by chance."""


def word_at(text: str, start: int, table: str) -> tuple[frozenset[str], int]:
    """The tags of the longest entry that begins here in a simplified text, and its end."""
    if found := _any_word(table).match(text, start):
        # A regular expression takes its first alternative that fits, which need not be its longest.
        for end in range(max(found.end(), min(len(text), start + _LONGEST_ENTRY)), found.end() - 1, -1):
            if not re.fullmatch("[a-z]{2}|\\d\\d", text[end - 1 : end + 1]) and (
                tags := tags_of(text[start:end], table)
            ):
                return tags, end
        return next(tags for tags, pattern in _entries(table) if pattern.match(text, start)), found.end()
    return frozenset(), start


@lru_cache(maxsize=65536)
def tags_of(word: str, table: str) -> frozenset[str] | None:
    if not _any_word(table).fullmatch(word):
        return None
    return next(tags for tags, pattern in _entries(table) if pattern.fullmatch(word))


@lru_cache(maxsize=4096)
def tags_inside(word: str, table: str) -> frozenset[str]:
    """Those of the long known words inside one that is not known, such as the stress in Nennspannungsgang."""
    found = (tags_of(part, table) for part in _long_words(table).findall(word))
    return frozenset(tag for tags in found for tag in tags or ())


@cache
def _entries(table: str) -> list[tuple[frozenset[str], re.Pattern[str]]]:
    return [(tags, re.compile(f"(?:{'|'.join(words)}){WORD_END}")) for tags, words in _words(table)]


@cache
def _any_word(table: str) -> re.Pattern[str]:
    return re.compile(f"(?:{'|'.join(word for _, words in _words(table) for word in words)}){WORD_END}")


@cache
def _long_words(table: str) -> re.Pattern[str]:
    stems = {re.match("[a-z]*", word.replace("s?", "")) for _, words in _words(table) for word in words}
    return re.compile("|".join(sorted({stem[0] for stem in stems if stem and len(stem[0]) >= _TELLING}, reverse=True)))


@cache
def _words(table: str) -> list[tuple[frozenset[str], list[str]]]:
    sections = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
    entries = []
    for tags, words in (*sections.get(table, {}).items(), *sections["words"].items()):
        spelt = re.sub(r"(?<!\\)#", lambda _: _PLACE_NUMBER.replace(" ", "\\s"), words)
        entries.append((frozenset(tags.split()), [word.replace("~", "[ .-]*") for word in spelt.split()]))
    return entries
