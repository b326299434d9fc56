"""From plain data to a checked section, or to an error that lists every problem."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from crankscf.case.keys import FORMAT, Format, Section, given, own_spelling
from crankscf.case.schema import KeyPath, dotted, entry_at, key_path, unknown_key
from crankscf.errors import InputError, Problem

S = TypeVar("S", bound=Section)
Folder = str | os.PathLike[str] | None

_MOST_PROBLEMS = 20


def parse(kind: type[S], data: Mapping[str, Any], folder: Folder = None) -> S:
    """File names start from ``folder``, or else from the working directory."""
    top = {own_spelling(kind.model_fields, typed): value for typed, value in data.items()}
    # A newer format may have keys that we do not know, so it is refused before they are.
    checked("format", top.get("format", FORMAT), Format)
    context = {"folder": Path(folder or "").absolute(), "has_model": top.get("cad") is not None}
    try:
        return kind.model_validate(data, context=context)
    except ValidationError as error:
        faults = error.errors(include_url=False)
    unknown = {f["loc"]: unknown_key(kind, f["loc"]) for f in faults if f["type"] == "extra_forbidden"}
    meant = {(*path[:-1], *(problem.choices or ())) for path, problem in unknown.items()}
    faults = [fault for fault in faults if not (fault["type"] == "missing" and fault["loc"] in meant)]
    raise InputError(*(unknown.get(fault["loc"]) or _problem(kind, fault) for fault in faults[:_MOST_PROBLEMS]))


def checked(name: str, value: Any, quantity: Any) -> Any:
    """A single value, such as an option's, checked as a key of this quantity is."""
    accepts = get_args(quantity)[1]
    if value is None:
        raise InputError.about(name, "is missing; add it")
    try:
        return accepts.func(value)
    except ValueError as error:
        raise InputError.about(name, f"= {_shown(value)} {error}", choices=_choices(accepts.schema)) from None


def needed(section: Section | None, prefix: str, name: str, purpose: str) -> Any:
    """A key that is optional in general, but not for this purpose."""
    if (value := getattr(section, name, None)) is None:
        raise InputError.about(f"{prefix}.{name}", f"is missing; {purpose} needs it")
    return value


def changed(kind: type[S], section: Section, changes: Mapping[str, Any], folder: Folder = None) -> S:
    """The section with the values of some dotted keys changed. None removes a key, a section or a list's entry."""
    data = given(section)
    for name, value in changes.items():
        data = _with_value(data, key_path(kind, name), 0, value)
    return parse(kind, data, folder)


def _with_value(old: Any, path: KeyPath, depth: int, value: Any) -> Any:
    if depth == len(path):
        return value
    if isinstance(part := path[depth], int):
        if not isinstance(old, tuple | list) or part >= len(old):
            raise no_such_entry(path[: depth + 1], old)
        entry = _with_value(old[part], path, depth + 1, value)
        return [*old[:part], *([] if entry is None else [entry]), *old[part + 1 :]]
    if old is None and value is None:
        return None
    if not isinstance(old, Section | Mapping | None):
        raise InputError.about(dotted(path[:depth]), f"is a single value and has no key {part}")
    data = given(old) if isinstance(old, Section) else dict(old or {})
    return data | {part: _with_value(data.get(part), path, depth + 1, value)}


def no_such_entry(path: KeyPath, entries: Any) -> InputError:
    """For a number beyond the end of a list."""
    count = f"1 to {len(entries)}" if entries and isinstance(entries, tuple | list) else "but the case has none"
    return InputError.about(dotted(path), f"must name an entry by its number, {count}")


def _problem(kind: type[Section], fault: Mapping[str, Any]) -> Problem:
    name, entry, value = dotted(fault["loc"]), entry_at(kind, fault["loc"]), fault["input"]
    if fault["type"] == "missing" and "properties" in entry:
        keys = (key for key, inner in entry["properties"].items() if key in entry["required"] or "measured" in inner)
        return Problem(f"the section [{name}] is missing; add it with {', '.join(keys)}", name)
    if fault["type"] == "missing":
        unit = f" Give it in {entry['unit']}." if entry.get("unit", "1") != "1" else ""
        choices = f" Give {' or '.join(map(json.dumps, entry['enum']))}." if "enum" in entry else ""
        text = f"{name} is missing. {entry.get('description', 'Add it.')}{unit}{choices}"
        return Problem(text, name, choices=_choices(entry))
    reason = {
        "model_type": f"must be a section, written [{name}]",
        "tuple_type": "must be a list" + (f", each entry written [[{name}]]" if isinstance(value, Mapping) else ""),
        "too_long": "has too many entries",
        "bool_parsing": "must be true or false",
        "bool_type": "must be true or false",
    }.get(fault["type"]) or str(fault.get("ctx", {}).get("error", fault["msg"]))
    subject = (name or "the file") if isinstance(value, Mapping) else f"{name} = {_shown(value)}"
    return Problem(f"{subject} {reason}", name or None, choices=_choices(entry))


def _choices(entry: Mapping[str, Any]) -> tuple[str, ...] | None:
    return tuple(entry.get("enum") or entry.get("examples") or ()) or None


def _shown(value: object) -> str:
    return (repr(value) if isinstance(value, str) else str(value))[:60]
