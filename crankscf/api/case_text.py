"""A case's keys as TOML, each with what the schema says of it."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from crankscf.case.model import CaseData
from crankscf.case.schema import entry_at, key_path

_WIDTH = 116


def comment(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)


def explained(key: str) -> list[str]:
    """A key's description with its unit or its choices, as lines of comment."""
    entry = entry_at(CaseData, key_path(CaseData, key))
    unit = f" In {entry['unit']}." if entry.get("unit", "1") != "1" else ""
    choices = f" Choose {' or '.join(map(literal, entry['enum']))}." if "enum" in entry else ""
    return comment(entry["description"] + unit + choices)


def literal(value: Any) -> str:
    """A value as TOML writes it."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{name} = {literal(item)}" for name, item in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    return (
        f"{value:.7g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    )


def section_lines(name: str, keys: Mapping[str, Any], live: bool = True) -> Iterator[str]:
    """A key whose name begins with ``#`` is commented out, and so is everything if the section is not ``live``."""
    yield from ("", *explained(name), f"{'' if live else '# '}[{name}]")
    for key, value in keys.items():
        off = "# " if key.startswith("#") or not live else ""
        yield from (*explained(f"{name}.{key.lstrip('#')}"), f"{off}{key.lstrip('#')} = {literal(value)}")
