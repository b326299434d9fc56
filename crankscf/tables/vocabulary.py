"""Looks words up in the three lists. ``subject`` names their section for one kind of table, such as "torque"."""

from __future__ import annotations

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from crankscf.tables.text import WORD_END

_LISTS = ("grammar", "other_words", "tolerated")
_PLACE_NUMBER = r"(?:(?:no|nr|#)[\s.]*)?(?:\d{1,3}(?!\d|[.,]\d)|(?<=\s)[a-f](?![a-z]))"
_LONGEST_ENTRY = 30
_TELLING = 6
"""Letters. A shorter word may stand inside another by chance."""
_compiled = cache(re.compile)
"""Each entry is compiled when it is first needed, which keeps a start short."""


def in_grammar(word: str, subject: str, quantity: str, tags: frozenset[str]) -> bool:
    """Whether the grammar has this word as a qualifier of ``quantity``, or with no tags but these."""
    entries = [words for own, words in _entries(subject, ("grammar",)) if own <= tags]
    qualifiers = _alternatives(_list("grammar")["qualifiers"][quantity])
    return any(_compiled(words).fullmatch(word) for words in (qualifiers, *entries))


def word_at(text: str, start: int, subject: str) -> tuple[frozenset[str], int]:
    """The tags of the longest entry that begins here in a simplified text, and its end."""
    if not (match := _any_word(subject).match(text, start)):
        return frozenset(), start
    # A regular expression takes its first alternative that fits, which need not be its longest.
    for end in range(max(match.end(), min(len(text), start + _LONGEST_ENTRY)), match.end() - 1, -1):
        if not re.fullmatch(r"[a-z]{2}|\d\d", text[end - 1 : end + 1]) and (tags := tags_of(text[start:end], subject)):
            return tags, end
    return next(tags for tags, words in _entries(subject) if _compiled(words).match(text, start)), match.end()


@lru_cache(maxsize=65536)
def tags_of(word: str, subject: str) -> frozenset[str] | None:
    """Those of the first entry that spells the whole word."""
    entries = _entries(subject) if _any_word(subject).fullmatch(word) else []
    return next((tags for tags, words in entries if _compiled(words).fullmatch(word)), None)


def tags_inside(word: str, subject: str) -> set[str]:
    """Those of the long known words inside one that is not known, such as the stress in Nennspannungsgang."""
    return {tag for part in _long_words(subject).findall(word) for tag in tags_of(part, subject) or ()}


@cache
def _any_word(subject: str) -> re.Pattern[str]:
    return re.compile("|".join(words for _, words in _entries(subject)))


@cache
def _long_words(subject: str) -> re.Pattern[str]:
    spelt = " ".join(words for _, words in _sections(subject, _LISTS)).replace("s?", "")
    return re.compile("|".join(sorted(set(re.findall(rf"(?<!\S)[a-z]{{{_TELLING},}}", spelt)), reverse=True)))


@cache
def _entries(subject: str, lists: tuple[str, ...] = _LISTS) -> list[tuple[frozenset[str], str]]:
    return [(frozenset(tags.split()), _alternatives(words)) for tags, words in _sections(subject, lists)]


def _sections(subject: str, lists: tuple[str, ...]) -> list[tuple[str, str]]:
    """The table's own entries come before the common ones."""
    return [entry for section in (subject, "words") for name in lists for entry in _list(name).get(section, {}).items()]


def _alternatives(words: str) -> str:
    spelt = re.sub(r"(?<!\\)#", lambda _: _PLACE_NUMBER, "|".join(words.split()))
    return f"(?:{spelt.replace('~', '[ .-]*')}){WORD_END}"


@cache
def _list(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))
