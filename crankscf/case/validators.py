"""What every section of a case shares: tolerant keys and values, plausible ranges, and errors in plain words."""

from __future__ import annotations

import difflib
import math
import numbers
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any, ClassVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from crankscf.errors import InputError
from crankscf.tables.text import fold, typed_number

_MOST_ERRORS = 8
_folder: ContextVar[Path | None] = ContextVar("folder", default=None)
_on_model: ContextVar[bool] = ContextVar("on_model", default=False)


class Section(BaseModel):
    """A frozen table of a case. Its keys may come in any letter case, with hyphens or spaces for underscores."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False)
    shown: ClassVar[Mapping[str, Any]] = {}
    """The required keys that a STEP model can stand in for, each with what it then holds."""

    @model_validator(mode="before")
    @classmethod
    def _fold_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        folded: dict[str, Any] = {}
        for key, value in data.items():
            name = field_name(cls, str(key))
            if name in folded:
                raise ValueError(f"has {name} twice, in different spellings; keep one")
            if value is not None or name not in _fields(cls):
                folded[name] = value
        return {**cls.shown, **folded} if _on_model.get() else folded


@cache
def _fields(section: type[Section]) -> dict[str, str]:
    """The keys by their exact and their lower-case spelling."""
    return {spelling: name for name in section.model_fields for spelling in (name, name.lower())}


def field_name(section: type[Section], key: str) -> str:
    """The section's own spelling of a key; an unknown key as it came."""
    known = _fields(section)
    return known.get(key) or known.get(fold(key).replace("-", "_").replace(" ", "_"), key)


@cache
def subsection(section: type[Section], name: str) -> type[Section] | None:
    """The kind of section that a key holds, alone or in a list."""
    pending = [section.model_fields[name].annotation] if name in section.model_fields else []
    while pending:
        kind = pending.pop()
        if not get_args(kind) and isinstance(kind, type) and issubclass(kind, Section):
            return kind
        pending += get_args(kind)
    return None


def as_number(value: object) -> float:
    if isinstance(value, str):
        return typed_number(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError("must be a number")
    if not abs(value) < 1e300:  # type: ignore[operator]
        raise ValueError("must be a finite number")
    return float(value)


def known_format(value: object, newest: int, key: str = "format") -> int:
    """A file's format number, if this version reads it."""
    try:
        number = as_number(value)
    except ValueError:
        number = 0
    if number > newest:
        raise InputError(
            f"{key} = {number:g} is newer than the format {newest} that this crankscf reads; update crankscf"
        )
    if number != newest:
        raise InputError(f"{key} = {value!r} must be {newest}, or left out")
    return newest


@dataclass(frozen=True)
class Quantity(BeforeValidator):
    """The check of a number's range, which also states its unit."""

    unit: str = ""


def within(low: float, high: float, unit: str = "", *, or_zero: bool = False, why: str = "") -> Quantity:
    """A number that a real engine could have. The limits are there to catch slips of the unit."""

    def check(value: object) -> float:
        number = as_number(value)
        if low <= number <= high or (or_zero and number == 0):
            return number
        remedy = why or (f"give it in {unit}" if unit else "correct it")
        limits = f"between {low:g} and {high:g} {unit}".rstrip()
        raise ValueError(f"must {'be 0 or ' * or_zero}lie {limits}; {remedy}")

    return Quantity(check, unit=unit)


def whole(low: int, high: int) -> BeforeValidator:
    def check(value: object) -> int:
        number = as_number(value)
        if number != math.floor(number) or not low <= number <= high:
            raise ValueError(f"must be a whole number from {low} to {high}")
        return int(number)

    return BeforeValidator(check)


def one_of(*choices: str) -> BeforeValidator:
    """One of these words, in any letter case and with any or no sign between its parts."""

    def squeeze(text: str) -> str:
        return "".join(filter(str.isalnum, fold(text))).replace("4stroke", "fourstroke").replace("2stroke", "twostroke")

    known = {squeeze(choice): choice for choice in choices if squeeze(choice)}

    def check(value: object) -> str:
        if isinstance(value, str) and (found := value if value in choices else known.get(squeeze(value))):
            return found
        raise ValueError("must be one of " + ", ".join(f'"{choice}"' for choice in choices))

    return BeforeValidator(check)


def _text(value: object) -> str:
    if not isinstance(value, str | numbers.Real):
        raise ValueError("must be text in quotes")
    return str(value)


def _column(value: object) -> str | int:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("must be a column's header in quotes, or its number counted from 1")
    return value


def _file(value: object) -> str:
    if not isinstance(value, str | os.PathLike) or not (name := os.fspath(value).strip()):
        raise ValueError("must be a file's name in quotes")
    if any(ord(letter) < 32 for letter in name):
        raise ValueError("holds a control character, as a backslash makes in double quotes; write / in its place")
    folder = _folder.get() or Path.cwd()
    path = os.path.join(folder, os.path.expanduser(name))
    return path if "\\" not in name or os.path.exists(path) else os.path.join(folder, name.replace("\\", "/"))


Text = Annotated[str, BeforeValidator(_text)]
Column = Annotated[str | int, BeforeValidator(_column)]
File = Annotated[str, BeforeValidator(_file)]
"""Kept as an absolute path."""


@contextmanager
def relative_to(folder: str | os.PathLike[str] | None) -> Iterator[None]:
    """Within this block a section's file names start from ``folder``, and not from the working directory."""
    token = _folder.set(None if folder is None else Path(folder).absolute())
    try:
        yield
    finally:
        _folder.reset(token)


@contextmanager
def on_model(given: bool) -> Iterator[None]:
    """Within this block, if a model is ``given``, sections may leave out the keys that it shows."""
    token = _on_model.set(given)
    try:
        yield
    finally:
        _on_model.reset(token)


def explain(error: ValidationError, root: type[Section]) -> str:
    """One line for each fault, with its key, its value and the way out."""
    faults = error.errors(include_url=False)
    meant = {
        (*fault["loc"][:-1], _nearest(_section_at(root, fault["loc"][:-1]), str(fault["loc"][-1])))
        for fault in faults
        if fault["type"] == "extra_forbidden"
    }
    lines = [_line(fault, root) for fault in faults if not (fault["type"] == "missing" and fault["loc"] in meant)]
    more = [f"and {len(lines) - _MOST_ERRORS} more"] if len(lines) > _MOST_ERRORS else []
    return "\n".join(lines[:_MOST_ERRORS] + more)


def unknown_key(root: type[Section], place: tuple[str | int, ...]) -> str:
    """The message for a key that its section does not have."""
    section, name = _section_at(root, place[:-1]), str(place[-1])
    spelling = name.lower()
    homes = [
        f"[{home}]" for home in root.model_fields if (kind := subsection(root, home)) and spelling in _fields(kind)
    ]
    if near := _nearest(section, name):
        remedy = f"did you mean {dotted((*place[:-1], near))}?"
    else:
        remedy = f"the keys here are {', '.join(section.model_fields)}"
    return f"{dotted(place)} is not a known key; {remedy}" + (
        f" ({name} belongs in {' or '.join(homes)})" * bool(homes)
    )


def _line(fault: Mapping[str, Any], root: type[Section]) -> str:
    place, value, kind = fault["loc"], fault["input"], fault["type"]
    key = dotted(place) or "the case"
    if kind == "extra_forbidden":
        return unknown_key(root, place)
    if kind == "missing":
        if inner := subsection(_section_at(root, place[:-1]), str(place[-1])):
            needed = ", ".join(name for name, field in inner.model_fields.items() if field.is_required())
            return f"the section [{key}] is missing; add it with {needed}"
        return f"{key} is missing; add it"
    problem = {
        "model_type": f"must be a section, written [{key}]",
        "tuple_type": "must be a list" + (f", each entry written [[{key}]]" if isinstance(value, Mapping) else ""),
        "too_long": "has too many entries",
        "bool_parsing": "must be true or false",
        "bool_type": "must be true or false",
    }.get(kind, fault["msg"].removeprefix("Value error, "))
    shown = repr(value) if isinstance(value, str) else str(value)
    return f"{key} {problem}" if isinstance(value, Mapping) else f"{key} = {shown[:60]} {problem}"


def _section_at(root: type[Section], place: tuple[str | int, ...]) -> type[Section]:
    for name in place:
        root = subsection(root, str(name)) or root
    return root


def _nearest(section: type[Section], name: str) -> str | None:
    close = difflib.get_close_matches(fold(name), _fields(section), n=1, cutoff=0.7)
    return _fields(section)[close[0]] if close else None


def dotted(place: Sequence[str | int]) -> str:
    """Entries of a list count from 1."""
    return ".".join(str(part + 1 if isinstance(part, int) else part)[:60] for part in place)


def needed(section: Section | None, prefix: str, name: str, purpose: str) -> Any:
    """A key that is optional in general, but not for this purpose."""
    value = getattr(section, name, None)
    if value is None:
        raise InputError(f"{prefix}.{name} is missing; {purpose} needs it")
    return value
