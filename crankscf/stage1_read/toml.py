"""TOML as people type it."""

from __future__ import annotations

import re
import tomllib
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from crankscf.case.keys import own_spelling
from crankscf.errors import InputError
from crankscf.tables.text import decode, plain, read_bytes

SIZE_LIMIT = 1_000_000
_LONGEST_VALUE = 5
"""Lines that are read on, where the file is cut within a value."""
_STRING_OR_COMMENT = re.compile(r"""("(?:[^"\\]|\\.)*"|'[^']*'|#.*)""")
_ASSIGNMENT = re.compile(r"(\s*[\w.\"' -]+?\s*=\s*)(.*?)(\s+#.*|\s*)")


def read_toml(path: Path) -> dict[str, Any]:
    """A file's tables. Mistakes that leave no doubt about the meaning are put right; others are named by line."""
    return _read(path)[0]


@contextmanager
def located_in(path: Path) -> Iterator[None]:
    """A problem in this block that names no other file gets this one, and the line on which its key stands."""
    try:
        yield
    except InputError as error:
        with suppress(InputError):
            lines = _read(path)[1]
            error.problems = [
                each
                if each.file
                else replace(each, file=str(path), line=_line_of(each.key, lines) if each.key else None)
                for each in error.problems
            ]
        raise


def _read(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The tables, and the lines as they were understood."""
    typed = decode(read_bytes(path, SIZE_LIMIT), str(path)).split("\n")
    try:
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads("\n".join(typed)), typed
        mended = [_mend(line) for line in typed]
        return tomllib.loads("\n".join(mended)), mended
    except tomllib.TOMLDecodeError as error:
        # Before Python 3.14, tomllib gives the place in its message alone.
        place = re.search(r"at line (\d+), column (\d+)", str(error))
        line, column = (int(place[1]), int(place[2])) if place else (None, None)
        shown = f": {typed[line - 1].strip()[:80]!r}" if line else ""
        text = f"{path} is not valid TOML. {error}{shown}. Write key = value, each key once"
        raise InputError(text, file=str(path), line=line, column=column) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} holds a number or a nesting too long to read", file=str(path)) from None


def _line_of(key: str, lines: list[str]) -> int | None:
    """The first line up to which the file has this key. That may lie within a list, which is then closed."""

    def has_key(count: int) -> bool:
        for end, closing in product(range(count, count + _LONGEST_VALUE), ("", "\n]")):
            with suppress(tomllib.TOMLDecodeError):
                return _holds(tomllib.loads("\n".join(lines[:end]) + closing), key.split("."))
        return False

    count = bisect_left(range(len(lines) + 1), True, key=has_key)
    return count if count <= len(lines) else None


def _holds(data: Any, parts: list[str]) -> bool:
    entries = enumerate(data, 1) if isinstance(data, list) else data.items() if isinstance(data, dict) else ()
    return not parts or any(
        own_spelling(parts[:1], name) == parts[0] and _holds(item, parts[1:]) for name, item in entries
    )


def _parses(line: str) -> bool:
    try:
        tomllib.loads(line)
    except tomllib.TOMLDecodeError:
        return False
    return True


def _mend(line: str) -> str:
    """Code fences, full-width signs, curly quotes, Windows paths, and bare words or decimal commas as values."""
    if line.startswith("```"):
        return ""
    if len(line) > 1000 or _parses(line):
        return line
    parts = _STRING_OR_COMMENT.split(re.sub("[‘’]", "'", re.sub("[“”„＂]", '"', line)))
    line = "".join(part if index % 2 else plain(part) for index, part in enumerate(parts))
    found = _ASSIGNMENT.fullmatch(line)
    if not found or _parses(line):
        return line
    key, value = found[1], found[2]
    if re.fullmatch(r'"[^"\']*"', value):
        return f"{key}'{value[1:-1]}'"
    return f"{key}'{value}'" if re.fullmatch(r"[^\"'\[\]{}=]+", value) else line
