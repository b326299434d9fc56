"""The keys of a case that a study may vary: their spelling, kind and unit."""

from __future__ import annotations

import math
import os
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, cast

from crankscf.case.keys import as_number
from crankscf.case.life import OWN_UNIT
from crankscf.case.model import CaseData
from crankscf.case.parse import no_such_entry
from crankscf.case.schema import dotted, entry_at, key_path
from crankscf.design.design import Design
from crankscf.errors import InputError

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


def find_key(case: CaseData, text: str) -> Key:
    """The key that a dotted name means. Raises InputError for one that this case cannot have."""
    path, held = key_path(CaseData, str(text)), cast(Any, case)
    for depth, part in enumerate(path, 1):
        if isinstance(part, int) and not (isinstance(held, tuple) and part < len(held)):
            raise no_such_entry(path[:depth], held)
        held = held[part] if isinstance(part, int) else getattr(held, part, None)
    if path == ("format",):
        raise InputError.about("format", "cannot be varied; it belongs to the file, not to the throw")
    entry = entry_at(CaseData, path)
    kind: Kind = "number" if entry["type"] == "number" else "whole" if entry["type"] == "integer" else "other"
    return Key(dotted(path), kind, entry["unit"] if kind == "number" and entry["unit"] not in ("1", OWN_UNIT) else "")


def base_value(design: Design, key: Key) -> Any:
    """What the case itself has under a key; None where that is nothing, or a default that follows from other keys."""
    case, path = design.case, key_path(CaseData, key.name)
    follows = path[0] == "second_web" or (case.cad and path[-1] in ("fillet_radius", "bearing_span"))
    held: Any = design.provenance.input if follows else case.model_dump(mode="json")
    for part in path:
        held = held[part] if isinstance(part, int) else (held or {}).get(part)
    return key.tidy(held)


def numeric_range(key: Key, ends: Any, where: str) -> tuple[float, float]:
    """Two different numbers, the lower one first."""
    if key.kind == "other":
        raise InputError(f"{where}: {key.name} is not a number, so it has no range; vary a number", key=key.name)
    try:
        low, high = sorted(as_number(end) for end in (() if isinstance(ends, str) else ends))
    except (TypeError, ValueError):
        raise InputError(
            f"{where}: {key.name} needs two finite numbers, its lowest and highest value", key=key.name
        ) from None
    if math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-9):
        raise InputError(
            f"{where}: the range of {key.name} starts and ends at {low:g}; give two different values", key=key.name
        )
    return low, high


def decimals(key: Key, step: float) -> int:
    """How many decimals a value needs to be placed within ``step``."""
    return 0 if key.kind == "whole" else -math.floor(math.log10(step) + 1e-9)


def drawing_value(key: Key, span: float, value: float) -> float:
    """To four digits, or to a thousandth of the range if that is finer: a value that can go on a drawing."""
    return round(value, decimals(key, min(span, max(abs(value), span / 1000)) / 1000))
