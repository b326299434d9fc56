"""The keys of a case that a study may vary: their spelling, kind and unit."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from crankscf.case.model import Case
from crankscf.case.validators import Quantity, Section, as_number, dotted, field_name, subsection, unknown_key
from crankscf.errors import InputError
from crankscf.stage4_assess.provenance import explicit_input

Kind = Literal["number", "whole", "other"]


@dataclass(frozen=True)
class Key:
    name: str
    """Dotted, in the case file's own spelling."""
    kind: Kind
    unit: str

    @property
    def label(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name

    def tidy(self, value: Any) -> Any:
        """A plain Python value. One that the key cannot take stays as it is, for the case to refuse."""
        if self.kind != "other":
            with suppress(ValueError):
                number = as_number(value)
                return int(number) if number.is_integer() and abs(number) < 1e15 else number
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        return value.tolist() if hasattr(value, "tolist") else value


def find_key(case: Case, text: str) -> Key:
    """The key that a dotted name means. Raises InputError for one that this case cannot have."""
    section: type[Section] | None = Case
    place: list[str | int] = []
    held: Any = case
    hints: list[Any] = []
    for part in (part.strip() for part in str(text).split(".")):
        if isinstance(held, tuple):
            if not part.isdecimal() or len(part) > 6 or not 1 <= int(part) <= len(held):
                count = f"1 to {len(held)}" if held else "but the case has none"
                raise InputError(f"{dotted(place)}.{part} must name an entry by its number, {count}")
            place.append(int(part) - 1)
            held, hints = held[int(part) - 1], list(_hints(get_args(hints[0])[:1]))
            continue
        if section is None:
            raise InputError(f"{dotted(place)} is a single value and has no key {part}")
        name = field_name(section, part)
        if name not in section.model_fields:
            raise InputError(unknown_key(Case, (*place, part)))
        field = section.model_fields[name]
        place.append(name)
        hints = list(_hints((field.annotation, *field.metadata)))
        section, held = subsection(section, name), getattr(held, name, None)
    if place == ["format"]:
        raise InputError("format cannot be varied; it belongs to the file, not to the throw")
    kind: Kind = "other" if str in hints else "number" if float in hints else "whole" if int in hints else "other"
    return Key(dotted(place), kind, next((hint.unit for hint in hints if isinstance(hint, Quantity)), ""))


def base_value(case: Case, key: Key) -> Any:
    """What the case itself has under a key; None where that is nothing, or a default that follows from other keys."""
    follows = key.name.split(".")[0] == "second_web" or (
        case.cad and key.name.endswith(("fillet_radius", "bearing_span"))
    )
    held: Any = explicit_input(case) if follows else case.model_dump(mode="json")
    for part in key.name.split("."):
        held = held[int(part) - 1] if isinstance(held, list) else (held or {}).get(part)
    return key.tidy(held)


def numeric_range(key: Key, ends: Any, where: str) -> tuple[float, float]:
    """Two different numbers, the lower one first."""
    if key.kind == "other":
        raise InputError(f"{where}: {key.name} is not a number, so it has no range; vary a number")
    try:
        low, high = sorted(as_number(end) for end in (() if isinstance(ends, str) else ends))
    except (TypeError, ValueError):
        raise InputError(f"{where}: {key.name} needs two finite numbers, its lowest and highest value") from None
    if math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-9):
        raise InputError(f"{where}: the range of {key.name} starts and ends at {low:g}; give two different values")
    return low, high


def decimals(key: Key, step: float) -> int:
    """How many decimals a value needs to be placed within ``step``."""
    return 0 if key.kind == "whole" else -math.floor(math.log10(step) + 1e-9)


def drawing_value(key: Key, span: float, value: float) -> float:
    """To four digits, or to a thousandth of the range if that is finer: a value that can go on a drawing."""
    return round(value, decimals(key, min(span, max(abs(value), span / 1000)) / 1000))


def _hints(annotations: tuple[Any, ...]) -> Iterator[Any]:
    """The types and validators in an annotation, without those of a list's entries."""
    for annotation in annotations:
        if get_args(annotation) and get_origin(annotation) is not tuple:
            yield from _hints(get_args(annotation))
        else:
            yield annotation
