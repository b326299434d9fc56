"""The value of one key at which Q reaches a target."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from crankscf.case.model import Case, resolve
from crankscf.case.validators import as_number
from crankscf.errors import CrankscfError, InputError, NoResultError
from crankscf.results.json_io import plain_data
from crankscf.results.records import Method
from crankscf.stage4_assess.tables_read import tables_read
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.studies import jobs
from crankscf.studies.guide import foreseen, sees_all
from crankscf.studies.guided_search import GuidedSearch
from crankscf.studies.held import with_held
from crankscf.studies.jobs import Job
from crankscf.studies.keys import Key, drawing_value, find_key, numeric_range
from crankscf.studies.outcome import Q_NAMES, Outcome, estimate_caveat, outcome_of_error
from crankscf.studies.results_csv import cells
from crankscf.studies.search import CLOSE, Curves, Search
from crankscf.studies.solver import Solver
from crankscf.studies.study import check_method
from crankscf.tables.echo import TableEcho
from crankscf.texts.spelling import spelled

TARGET_RANGE = (0.1, 10.0)


@dataclass(frozen=True, kw_only=True)
class Sizing:
    """What ``size`` returns. docs/studies.md describes it as JSON."""

    format: int = 1
    key: str
    target: float
    between: tuple[float, float]
    """The part of the range that was searched."""
    value: float | None
    q: float | None
    passed: bool
    """A value was found and, unless the target is below the rule's, every check passes there."""
    message: str
    other_crossings: tuple[tuple[float, float], ...]
    solves: int
    trials: tuple[dict[str, Any], ...]
    """In the order of trying: ``value``, then the columns of a sweep."""
    tables: tuple[TableEcho, ...] = ()
    """What was read from the case's tables."""

    def to_json(self) -> str:
        return json.dumps(plain_data(self), indent=1, allow_nan=False)

    def __str__(self) -> str:
        return spelled(self.message, getattr(sys.stdout, "encoding", None))


def size(
    case: Case,
    key: str,
    between: tuple[float, float],
    *,
    target: float = REQUIRED_Q,
    method: Method = "fe",
    tolerance: float | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Sizing:
    """The value of ``key`` at which Q just reaches ``target``, as solved on the passing side.

    Of several such values the lowest is given; if the range holds none, ``value`` is None. With ``out``, solves are
    stored in that folder and taken from it, as in ``sweep``. Raises InputError for bad input, and NoResultError
    where trials without a result leave the answer open.
    """
    check_method(case, method, tolerance)
    varied, target = find_key(case, key), checked_target(target)
    asked = numeric_range(varied, between, "between")
    solver = Solver(out, progress)
    trials = _Trials(case, varied, method, tolerance and float(tolerance), solver)
    rounded = partial(drawing_value, varied, asked[1] - asked[0])
    low, high, cheap, remarks = _usable(trials, *asked, rounded)
    search = Search(trials.evaluate, low, high, target, rounded)
    guided = None if cheap else GuidedSearch(search, trials.foresee, trials.sees_all)
    if guided and guided.run():
        value, crossings, by = guided.value, guided.crossings(), "By the estimate, "
        if guided.covered[0] > low or guided.covered[-1] < high:
            ends = f"{guided.covered[0]:g} to {guided.covered[-1]:g}"
            remarks.append(f"The estimate that led the search covers {ends}; no value beyond that was tried.")
        if value is None:
            remarks.append(f"By the estimate, Q is far from {target:g} all through the range.")
    else:
        value, crossings, by = search.run(cheap), search.crossings(), ""
    others = tuple((min(ends), max(ends)) for ends in crossings[1:])
    found = None if value is None else trials.outcomes[value]
    if value is None:
        remarks.insert(0, _none_found(trials, low, high, target))
        remarks += estimate_caveat(outcome.estimated for outcome in trials.outcomes.values())
    else:
        failing, passing = crossings[0] if by or crossings[0][1] == value else crossings[0][::-1]
        remarks = [*_found(trials, value, failing, failing < passing, target), *remarks]
        remarks += [f"{by}Q also crosses {target:g} between {a:g} and {b:g}." for a, b in others]
    return Sizing(
        key=varied.name,
        target=target,
        between=(low, high),
        value=value,
        q=found.figures["Q"] if found else None,
        passed=found is not None and (found.status == "passed" or target < REQUIRED_Q),
        message="\n".join(remarks),
        other_crossings=others,
        solves=solver.solves,
        trials=tuple({"value": at, **cells(outcome, list(outcome.figures))} for at, outcome in trials.outcomes.items()),
        tables=tables_read(case.vary({varied.name: value}) if value is not None else case),
    )


class _Trials:
    """The case at one value after another. Values that leave the throw alone share one solve."""

    def __init__(self, case: Case, key: Key, method: Method, tolerance: float | None, solver: Solver) -> None:
        self.key = key
        self.outcomes: dict[float, Outcome] = {}
        self._case, self._method, self._tolerance, self._solver = case, method, tolerance, solver

    def prepare(self, value: float) -> tuple[Case, Job | Outcome]:
        case = self._case.vary({self.key.name: value})
        if not resolve(case).points:
            raise InputError("the case has no loads, and so no Q to size for; add [material], [engine] and [loads]")
        return case, jobs.prepare(case, self._method, self._tolerance)

    def evaluate(self, value: float) -> Curves | None:
        try:
            case, found = self.prepare(value)
        except CrankscfError as error:
            found = outcome_of_error(error)
        while isinstance(found, Job):
            answer = self._solver.answer(found, f"{self.key.name} = {value:g}")
            found = jobs.finish(case, self._method, self._tolerance, found, answer)
        self.outcomes[value] = found
        if not found.has_result:
            return None
        self.outcomes[value] = with_held(found, self._case, case)
        places = {name: found.figures[name] for name in Q_NAMES if name in found.figures}
        return places if min(places.values()) == found.figures["Q"] else {"Q": found.figures["Q"]}

    def foresee(self, value: float) -> Curves | None:
        try:
            return foreseen(self._case.vary({self.key.name: value}), self._method)[0]
        except CrankscfError:
            return None

    def sees_all(self, value: float) -> bool:
        return sees_all(self._case.vary({self.key.name: value}), self._method)


def checked_target(target: float) -> float:
    low, high = TARGET_RANGE
    try:
        if low <= (number := as_number(target)) <= high:
            return number
    except ValueError:
        pass
    raise InputError(f"target = {target!r} must be a Q between {low:g} and {high:g}")


def _usable(
    trials: _Trials, low: float, high: float, rounded: Callable[[float], float]
) -> tuple[float, float, bool, list[str]]:
    """The range without the ends at which no throw exists or the method refuses, and whether trials are cheap."""
    faults: dict[float, CrankscfError] = {}
    solves: set[str] = set()

    def usable(value: float) -> bool:
        try:
            if isinstance(found := trials.prepare(value)[1], Job):
                solves.add(found.key)
        except CrankscfError as error:
            faults[value] = error
        return value not in faults

    def edge(inside: float, outside: float) -> float:
        while (middle := rounded((inside + outside) / 2)) not in (inside, outside):
            inside, outside = (middle, outside) if usable(middle) else (inside, middle)
        remarks.append(
            f"The search ends at {inside:g}, since at {outside:g}: {outcome_of_error(faults[outside]).reason}"
        )
        return inside

    inner = map(rounded, np.linspace(low, high, 33).tolist())
    values = sorted({low, high, *(value for value in inner if low < value < high)})
    good = [index for index, value in enumerate(values) if usable(value)]
    if not good:
        fault = next((error for error in faults.values() if isinstance(error, NoResultError)), faults[low])
        raise type(fault)(f"no value of {trials.key.name} from {low:g} to {high:g} can be worked out: {fault}")
    remarks: list[str] = []
    first = edge(values[good[0]], values[good[0] - 1]) if good[0] else low
    last = edge(values[good[-1]], values[good[-1] + 1]) if good[-1] < len(values) - 1 else high
    return first, last, len(solves) <= 1, remarks


def _found(trials: _Trials, value: float, failing: float, rising: bool, target: float) -> list[str]:
    outcome = trials.outcomes[value]
    q, unit = outcome.figures["Q"], f" {trials.key.unit}".rstrip()
    side = "Lower" if rising else "Higher"
    lines = [f"{trials.key.name} = {value:.12g}{unit} gives Q = {q:.4f}, for a target of {target:g}."]
    lines[0] += f" {side} values fall short."
    if q > target * (1 + CLOSE):
        lines.append(
            f"No nearer value was found: at {failing:.12g}, Q is {trials.outcomes[failing].figures['Q']:.4f}, and in "
            "between Q jumps or has no result."
        )
    if outcome.status == "failed":
        lines.append(f"The design fails there: {outcome.reason}.")
    return lines + (outcome.scope.split(" | ") if outcome.scope else [])


def _none_found(trials: _Trials, low: float, high: float, target: float) -> str:
    known = {value: outcome.figures["Q"] for value, outcome in trials.outcomes.items() if outcome.has_result}
    for value, outcome in trials.outcomes.items():
        if not outcome.has_result and (outcome.status == "no result" or not known):
            raise (InputError if outcome.status == "invalid" else NoResultError)(
                f"cannot tell whether Q reaches {target:g} in this range, since {trials.key.name} = {value:g} gave "
                f"no result: {outcome.reason}"
            )
    passing = min(known.values()) >= target
    nearest = (min if passing else max)(known, key=known.__getitem__)
    figures = trials.outcomes[nearest].figures
    place = min((name for name in Q_NAMES if name in figures), key=figures.__getitem__)
    tried = f" at all {len(known)} values tried, and nearest" if len(known) > 1 else ""
    return (
        f"No value of {trials.key.name} from {low:g} to {high:g} was found to give Q = {target:g}: Q is "
        f"{'above' if passing else 'below'} it{tried} at {nearest:g} with "
        f"{known[nearest]:.4f}. The {place.removeprefix('Q_').replace('_', ' ')} governs there."
    )
