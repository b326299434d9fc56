"""How a key is declared: what it accepts, and what it means. The checks, the schema and the messages follow from that.

friction: Annotated[float, within(0.01, 0.2)] = key("The friction in the fit, μ.", 0.2)
"""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from crankscf.tables.text import fold, typed_number
from crankscf.tables.units import unit_named

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

T = TypeVar("T", bound="DataclassInstance")

FORMAT = 1
"""Of a case, a study and a life file."""


def key(description: str, default: Any = None) -> Any:
    """A key that may be left out."""
    return Field(default, description=description)


def required(description: str) -> Any:
    """A key that its section must have."""
    return Field(description=description)


def measured(description: str, kind: Literal["key", "section"] = "key") -> Any:
    """A key that is required unless the case has a STEP model, which shows it."""
    return Field(description=description, json_schema_extra={"measured": kind})


class Section(BaseModel):
    """A frozen table of keys. They may come in any letter case, with hyphens or spaces for underscores."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False)
    inherits: ClassVar[bool] = False
    """Whether a key that is left out takes its value from another section, and so has no default."""

    @model_validator(mode="before")
    @classmethod
    def _fold_keys(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, Mapping):
            return data
        folded: dict[str, Any] = {}
        for typed, value in data.items():
            name = own_spelling(cls.model_fields, typed)
            if name in folded:
                raise ValueError(f"has {name} twice, in different spellings; keep one")
            if value is not None or name not in cls.model_fields:
                folded[name] = value
        return measured_keys(cls) | folded if info.context and info.context["has_model"] else folded


def given(section: Section | None) -> dict[str, Any]:
    """The keys that a section was given, without its defaults."""
    return {name: getattr(section, name) for name in section.model_fields_set} if section else {}


def made_of(kind: type[T], keys: Section | Mapping[str, Any]) -> T:
    """A dataclass from those of the keys that have a value and that it has a field for."""
    values = dict(keys)
    return kind(**{each.name: values[each.name] for each in fields(kind) if values.get(each.name) is not None})


@cache
def measured_keys(section: type[Section]) -> dict[str, Any]:
    """Those that are left to a STEP model, each with what it then holds."""
    marks = {name: each.json_schema_extra for name, each in section.model_fields.items()}
    return {name: {} if mark == {"measured": "section"} else None for name, mark in marks.items() if mark}


def own_spelling(names: Collection[str], typed: object) -> str:
    """The name that a typed key stands for; an unknown key as it came."""
    if typed in names:
        return str(typed)
    folded = fold(str(typed)).replace("-", "_").replace(" ", "_")
    return next((name for name in names if name.lower() == folded), str(typed))


@dataclass(frozen=True)
class Accepts(BeforeValidator):
    """The check of a value, with the same in the words of JSON Schema. It raises ValueError with a sentence's rest."""

    schema: dict[str, Any] = field(default_factory=dict, compare=False)


def as_number(value: object) -> float:
    """A finite number, which may stand in quotes."""
    if isinstance(value, str):
        return typed_number(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError("must be a number")
    if not abs(value) < 1e300:  # type: ignore[operator]
        raise ValueError("must be a finite number")
    return float(value)


def within(low: float, high: float, unit: str = "1", *, or_zero: bool = False, why: str = "") -> Accepts:
    """A number that a real engine could have. The limits are there to catch mistakes of the unit; "1" is a ratio's."""

    def check(value: object) -> float:
        number = as_number(value)
        if low <= number <= high or (or_zero and number == 0):
            return number
        named = unit if unit != "1" else ""
        limits = f"between {low:g} and {high:g} {named}".rstrip()
        remedy = why or (f"give it in {named}" if named else "correct it")
        raise ValueError(f"must {'be 0 or ' * or_zero}lie {limits}; {remedy}")

    limits = {"minimum": 0, "anyOf": [{"const": 0}, {"minimum": low}]} if or_zero else {"minimum": low}
    return Accepts(check, schema={"type": "number", "unit": unit, **limits, "maximum": high})


def whole(low: int, high: int) -> Accepts:
    """A whole number."""

    def check(value: object) -> int:
        number = as_number(value)
        if number != math.floor(number) or not low <= number <= high:
            raise ValueError(f"must be a whole number from {low} to {high}")
        return int(number)

    return Accepts(check, schema={"type": "integer", "unit": "1", "minimum": low, "maximum": high})


def one_of(*choices: str) -> Accepts:
    """One of these words, in any letter case and with any or no sign between its parts."""

    def squeeze(text: str) -> str:
        return "".join(filter(str.isalnum, fold(text))).replace("4stroke", "fourstroke").replace("2stroke", "twostroke")

    known = {squeeze(choice): choice for choice in choices if squeeze(choice)}

    def check(value: object) -> str:
        if isinstance(value, str) and (choice := value if value in choices else known.get(squeeze(value))):
            return choice
        raise ValueError("must be one of " + ", ".join(f'"{choice}"' for choice in choices))

    return Accepts(check, schema={"type": "string", "enum": list(choices)})


def unit_of(units: tuple[str, ...]) -> Accepts:
    """A unit of the same dimension as these, in any spelling and perhaps after a multiplier."""

    def check(value: object) -> str:
        if isinstance(value, str) and (unit := unit_named(value, units)):
            return unit
        raise ValueError(f'must be one of {", ".join(units)}, or a multiple such as "10 {units[0]}"')

    return Accepts(check, schema={"type": "string", "examples": list(units)})


def names_of(thing: str, *, several: bool = False) -> Accepts:
    """A column or a solid, by its name or its number counted from 1."""

    def check(value: Any) -> Any:
        listed = several and isinstance(value, list | tuple)
        if not (names := value if listed else [value]) or any(
            isinstance(n, bool) or not isinstance(n, str | int) for n in names
        ):
            raise ValueError(f"must be a {thing} in quotes, or its number counted from 1{', or a list' * several}")
        return tuple(value) if listed else value

    one = {"type": ["string", "integer"], "unit": "1"}
    return Accepts(check, schema=one | {"type": ["string", "integer", "array"], "items": one} if several else one)


def _text(value: object) -> str:
    if not isinstance(value, str | numbers.Real):
        raise ValueError("must be text in quotes")
    return str(value)


def _file(value: object, info: ValidationInfo) -> str:
    if not isinstance(value, str | os.PathLike) or not (name := os.fspath(value).strip()):
        raise ValueError("must be a file's name in quotes")
    if any(ord(letter) < 32 for letter in name):
        raise ValueError("holds a control character, as a backslash makes in double quotes; write / in its place")
    folder = info.context["folder"] if info.context else os.getcwd()
    path = os.path.join(folder, os.path.expanduser(name))
    return path if "\\" not in name or os.path.exists(path) else os.path.join(folder, name.replace("\\", "/"))


def _format(value: object) -> int:
    if (number := as_number(value)) > FORMAT:
        raise ValueError(f"is newer than the format {FORMAT} that this crankscf reads; update crankscf")
    if number != FORMAT:
        raise ValueError(f"must be {FORMAT}, or left out")
    return FORMAT


Text = Annotated[str, Accepts(_text, schema={"type": "string"})]
File = Annotated[str, Accepts(_file, schema={"type": "string", "format": "path"})]
"""Kept as an absolute path."""
Format = Annotated[int, Accepts(_format, schema={"type": "integer", "unit": "1", "minimum": 1, "maximum": FORMAT})]
