"""TOML as people type it."""

from __future__ import annotations

import re
import tomllib
from pathlib import Path
from typing import Any

from crankscf.errors import InputError
from crankscf.tables.text import decode, plain, read_bytes

SIZE_LIMIT = 1_000_000
_STRING_OR_COMMENT = re.compile(r"""("(?:[^"\\]|\\.)*"|'[^']*'|#.*)""")
_ASSIGNMENT = re.compile(r"(\s*[\w.\"' -]+?\s*=\s*)(.*?)(\s+#.*|\s*)")


def read_toml(path: Path) -> dict[str, Any]:
    """A file's tables. Slips that leave no doubt about the meaning are put right; others are named by line."""
    text = decode(read_bytes(path, SIZE_LIMIT), str(path))
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads("\n".join(_mend(line) for line in text.split("\n")))
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"at line (\d+)", str(error))
        line = f": {text.split(chr(10))[int(found[1]) - 1].strip()[:80]!r}" if found else ""
        raise InputError(f"{path} is not valid TOML. {error}{line}. Write key = value, each key once") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} holds a number or a nesting too long to read") from None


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
