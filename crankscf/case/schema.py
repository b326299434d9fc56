"""The JSON Schema of a section, and the way from a dotted key to its entry there."""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from types import NoneType
from typing import Annotated, Any, get_args, get_origin

from crankscf.case.keys import Accepts, Section, measured_keys, own_spelling
from crankscf.errors import InputError, Problem
from crankscf.tables.text import fold

Schema = dict[str, Any]
KeyPath = tuple[str | int, ...]
"""A key's parts. An entry of a list is its index, from 0."""


@cache
def schema_of(section: type[Section]) -> Schema:
    """With every inner section written out in its place. Do not change what it returns."""
    properties = {}
    for name, field in section.model_fields.items():
        entry = properties[name] = {"description": field.description} | _value(field.annotation, field.metadata)
        if not field.is_required() and field.default is not None and not section.inherits:
            entry["default"] = list(field.default) if isinstance(field.default, tuple) else field.default
        if name in measured_keys(section):
            entry["measured"] = True
    names = [name for name, field in section.model_fields.items() if field.is_required()]
    required = [name for name in names if name not in measured_keys(section)]
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


def _value(kind: Any, checks: Sequence[Any] = ()) -> Schema:
    stated = next((check.schema for check in checks if isinstance(check, Accepts)), {})
    parts = [part for part in get_args(kind) if part is not NoneType]
    if get_origin(kind) is Annotated:
        return _value(parts[0], parts[1:])
    if isinstance(kind, type) and issubclass(kind, Section):
        return schema_of(kind) | stated
    if stated:
        return stated
    if get_origin(kind) is tuple:
        item = _value(parts[0])
        count = {} if ... in parts else {"minItems": len(parts), "maxItems": len(parts)}
        return {"type": "array", "items": item, **count} | ({"unit": item["unit"]} if "unit" in item else {})
    if kind in (bool, Any):
        return {"type": "boolean"} if kind is bool else {}
    if len(parts) != 1:
        raise TypeError(f"a key of type {kind} must say what it accepts, as within() and one_of() do")
    return _value(parts[0])


def entry_at(section: type[Section], path: KeyPath) -> Schema:
    """The entry of a key that exists."""
    entry = schema_of(section)
    for part in path:
        entry = entry["items"] if isinstance(part, int) else entry["properties"][part]
    return entry


@lru_cache(maxsize=1024)
def key_path(section: type[Section], text: str) -> KeyPath:
    """The key that a dotted name means, such as ``operating_points.2.speed``. Raises InputError if there is none."""
    path: KeyPath = ()
    for part in map(str.strip, text.split(".")):
        entry = entry_at(section, path)
        if "items" in entry:
            if not (part.isdecimal() and len(part) < 7 and int(part)):
                raise InputError.about(f"{dotted(path)}.{part}", "must name an entry by its number, from 1")
            path += (int(part) - 1,)
        elif "properties" not in entry:
            raise InputError.about(dotted(path), f"is a single value and has no key {part}")
        elif (name := own_spelling(entry["properties"], part)) in entry["properties"]:
            path += (name,)
        else:
            raise InputError(unknown_key(section, (*path, part)))
    return path


def dotted(path: KeyPath) -> str:
    """Entries of a list count from 1."""
    return ".".join(str(part + 1 if isinstance(part, int) else part)[:60] for part in path)


def unknown_key(section: type[Section], path: KeyPath) -> Problem:
    """Its choices are the key that was probably meant, or else all that may stand there."""
    name, known = str(path[-1]), {key.lower(): key for key in entry_at(section, path[:-1])["properties"]}
    near = [known[key] for key in difflib.get_close_matches(fold(name), known, n=1, cutoff=0.7)]
    choices = tuple(near or known.values())
    remedy = f"did you mean {dotted((*path[:-1], *near))}?" if near else f"the keys here are {', '.join(choices)}"
    if homes := list(_sections_with(name, section)):
        remedy += f" ({name} belongs in {' or '.join(homes)})"
    return Problem(f"{dotted(path)} is not a known key; {remedy}", dotted(path), choices=choices)


def _sections_with(name: str, section: type[Section]) -> Iterator[str]:
    for home, entry in schema_of(section)["properties"].items():
        if own_spelling(keys := entry.get("items", entry).get("properties", {}), name) in keys:
            yield f"[{home}]"
