"""The variants of a grid and of a Latin hypercube."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Any

from crankscf.case.keys import as_number, whole
from crankscf.case.model import CaseData
from crankscf.case.parse import checked
from crankscf.errors import InputError
from crankscf.studies.keys import Key, decimals, find_key, numeric_range
from crankscf.tables.text import fold

MOST_VARIANTS = 100_000
_SPAN = {"from", "to", "count"}


@dataclass(frozen=True)
class Axis:
    """Keys that change together. A study holds every combination of its axes' steps."""

    keys: tuple[Key, ...]
    steps: tuple[dict[str, Any], ...]
    """A key that a step lacks keeps the base case's value."""


def grid_axes(case: CaseData, grid: Mapping[str, Any]) -> Iterator[Axis]:
    for name, given in _flat(grid):
        key = find_key(case, name)
        if isinstance(given, Mapping):
            values = _even_steps(key, {fold(word): value for word, value in given.items()})
        elif isinstance(given, Iterable) and not isinstance(given, str):
            values = list(islice(given, MOST_VARIANTS + 1))
        else:
            values = [given]
        if not values:
            raise InputError(f"[grid]: {key.name} has no values; list some, as in [9, 12, 15]", key=f"grid.{key.name}")
        yield Axis((key,), tuple({key.name: key.tidy(value)} for value in values))


def hypercube_axis(case: CaseData, section: Mapping[str, Any]) -> Axis:
    """Each key's range is cut into as many parts as there are samples, and each part is used once."""
    ranges = dict(_flat(section))
    settings = {fold(name): ranges.pop(name) for name in list(ranges) if fold(name) in ("samples", "seed")}
    samples = checked("latin_hypercube.samples", settings.get("samples"), Annotated[int, whole(1, MOST_VARIANTS)])
    seed = checked("latin_hypercube.seed", settings.get("seed", 0), Annotated[int, whole(0, 2**53)])
    if not ranges:
        raise InputError(
            '[latin_hypercube] varies no key; add one with its range, as in "web.thickness" = [60, 80]',
            key="latin_hypercube",
        )
    keys = tuple(find_key(case, name) for name in ranges)
    columns = [
        _stratified(key, *numeric_range(key, ends, "[latin_hypercube]"), samples, seed)
        for key, ends in zip(keys, ranges.values(), strict=True)
    ]
    names = [key.name for key in keys]
    return Axis(keys, tuple(dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True)))


def _stratified(key: Key, low: float, high: float, samples: int, seed: int) -> list[float]:
    # Python promises this one stream for all its versions; NumPy and SciPy do not, and other values would miss the
    # stored solves. With a stream for each key, adding a key leaves the others' values alone.
    draw = random.Random(f"{seed} {key.name}").random
    parts = sorted(range(samples), key=lambda _: draw())
    if key.kind == "whole":
        low, high = math.ceil(low) - 0.5, math.floor(high) + 0.5
    width = (high - low) / samples
    digits = decimals(key, width / 100)
    return [key.tidy(round(low + (part + 0.01 + 0.98 * draw()) * width, digits)) for part in parts]


def _even_steps(key: Key, span: Mapping[str, Any]) -> list[float]:
    if span.keys() != _SPAN:
        raise InputError(f"[grid]: {key.name} needs a list, or exactly from, to and count", key=f"grid.{key.name}")
    numeric_range(key, (span["from"], span["to"]), "[grid]")
    first, last = as_number(span["from"]), as_number(span["to"])
    count = checked(f"grid.{key.name}.count", span["count"], Annotated[int, whole(2, MOST_VARIANTS)])
    return [float(f"{(first * (count - 1 - step) + last * step) / (count - 1):.12g}") for step in range(count)]


def _flat(section: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads a dotted key without quotes as nested tables."""
    for name, value in section.items():
        if isinstance(value, Mapping) and value and not _SPAN & {fold(str(word)) for word in value}:
            yield from _flat(value, f"{above}{name}.")
        else:
            yield f"{above}{name}", value
