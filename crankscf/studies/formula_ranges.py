"""Along one varied key, the stretches in which the rule's formulas hold."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import Any

from crankscf.errors import CrankscfError
from crankscf.geometry.throw import web_numbers
from crankscf.scf.formulas import by_formula
from crankscf.stage2_resolve.resolve import varied
from crankscf.studies.keys import Key
from crankscf.studies.outcome import FACTOR_NAMES
from crankscf.studies.study import Study

_SCAN = 16
_HALVINGS = 7

Stretches = list[tuple[float, float]]


def formula_ranges(study: Study, others: Mapping[str, Any], key: Key, low: float, high: float) -> dict[str, Stretches]:
    """For each factor, and for Q, which needs them all; the other varied keys are held at ``others``."""

    @cache
    def holding(value: float) -> frozenset[str]:
        changes = {**others, key.name: round(value) if key.kind == "whole" else value}
        try:
            throw = varied(study.case, changes, study._folder).throw
        except CrankscfError:
            return frozenset()
        found = [by_formula(throw, web) for web in web_numbers(throw)]
        names = {name for name in found[0] if all(web[name].value is not None for web in found)}
        return frozenset(names | {"Q"} if len(names) == len(found[0]) else names)

    def edge(name: str, inside: float, outside: float) -> float:
        for _ in range(_HALVINGS):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if name in holding(middle) else (inside, middle)
        return inside

    ranges: dict[str, Stretches] = {}
    for name in (*FACTOR_NAMES, "Q"):
        stretches = ranges[name] = []
        for a, b in pairwise(low + (high - low) * step / _SCAN for step in range(_SCAN + 1)):
            at_a, at_b = name in holding(a), name in holding(b)
            if at_a or at_b:
                start, end = a if at_a else edge(name, b, a), b if at_b else edge(name, a, b)
                if stretches and stretches[-1][1] == start:
                    start = stretches.pop()[0]
                stretches.append((start, end))
    return ranges
