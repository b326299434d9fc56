"""Frozen values to JSON and back."""

from __future__ import annotations

import dataclasses
import json
from typing import Any, TypeVar

from pydantic import TypeAdapter

from crankscf.notes import Phrase
from crankscf.texts import say

T = TypeVar("T")


def plain_data(value: Any) -> Any:
    """Dicts, lists and scalars. A phrase gains its English text; a field marked hidden, or optional and unset, goes."""
    if dataclasses.is_dataclass(value):
        pairs = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        data = {
            field.name: plain_data(item)
            for field, item in pairs
            if not field.metadata.get("hidden") and not (field.metadata.get("optional") and item == field.default)
        }
        return data | {"text": say(value)} if isinstance(value, Phrase) else data
    if isinstance(value, dict):
        return {key: plain_data(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain_data(item) for item in value]
    return value.item() if hasattr(value, "item") else value


def to_json(value: Any) -> str:
    """ASCII only, so that it survives any console's encoding."""
    return json.dumps(plain_data(value), indent=1, allow_nan=False)


def from_data(kind: type[T], data: Any) -> T:
    """The inverse of ``plain_data``. Raises ValueError for data of another shape."""
    return TypeAdapter(kind).validate_python(data)
