"""The value of one key at which Q reaches a target."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from crankscf.api.case import Case
from crankscf.case.parse import checked
from crankscf.errors import CrankscfError, NoResultError
from crankscf.results.records import Method
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.studies.guide import foreseen, sees_all
from crankscf.studies.guided_search import GuidedSearch
from crankscf.studies.jobs import Job
from crankscf.studies.keys import Key, drawing_value, find_key, numeric_range
from crankscf.studies.outcome import Q_NAMES, Outcome, estimate_caveat, outcome_of_error
from crankscf.studies.search import CLOSE, Curves, Search
from crankscf.studies.study import check_study
from crankscf.studies.trials import SearchResult, Target, Trials


@dataclass(frozen=True, kw_only=True)
class Sizing(SearchResult):
    """What ``size`` returns. ``passed`` says that its value passes every check, or that the target is under 1.15."""

    key: str
    between: tuple[float, float]
    """The part of the range that was searched."""
    value: float | None
    other_crossings: tuple[tuple[float, float], ...]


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
    design = check_study(case, method, tolerance)
    varied, target = find_key(case, key), checked("target", target, Target)
    asked = numeric_range(varied, between, "between")
    trials, outcomes = Trials(design, method, tolerance and float(tolerance), out, progress), dict[float, Outcome]()

    def evaluate(value: float) -> Curves | None:
        outcome = outcomes[value] = trials.outcome({varied.name: value})
        places = {name: outcome.figures[name] for name in Q_NAMES if name in outcome.figures}
        return places or None

    def foresee(value: float) -> Curves | None:
        try:
            return foreseen(trials.design({varied.name: value}), method)[0]
        except CrankscfError:
            return None

    rounded = partial(drawing_value, varied, asked[1] - asked[0])
    low, high, cheap, remarks = _usable(trials, varied, *asked, rounded)
    search = Search(evaluate, low, high, target, rounded)
    guided = (
        None if cheap else GuidedSearch(search, foresee, lambda at: sees_all(trials.design({varied.name: at}), method))
    )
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
    answer = None if value is None else outcomes[value]
    if value is None:
        remarks.insert(0, _no_answer(outcomes, varied, low, high, target))
        remarks += estimate_caveat(outcome.estimated for outcome in outcomes.values())
    else:
        failing, passing = crossings[0] if by or crossings[0][1] == value else crossings[0][::-1]
        remarks = [*_answer_lines(outcomes, varied, value, failing, failing < passing, target), *remarks]
        remarks += [f"{by}Q also crosses {target:g} between {a:g} and {b:g}." for a, b in others]
    return Sizing(
        key=varied.name,
        target=target,
        between=(low, high),
        value=value,
        passed=answer is not None and (answer.status == "passed" or target < REQUIRED_Q),
        message="\n".join(remarks),
        other_crossings=others,
        trials=tuple({"value": at, **outcome.cells(outcome.figures)} for at, outcome in outcomes.items()),
        **trials.summary({} if value is None else {varied.name: value}, answer),
    )


def _usable(
    trials: Trials, key: Key, low: float, high: float, rounded: Callable[[float], float]
) -> tuple[float, float, bool, list[str]]:
    """The range without the ends at which no throw exists or the method refuses, and whether trials are cheap."""
    faults: dict[float, CrankscfError] = {}
    solves: set[str] = set()

    def usable(value: float) -> bool:
        try:
            if isinstance(step := trials.advance(trials.design({key.name: value})), Job):
                solves.add(step.key)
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
        raise fault.after(f"no value of {key.name} from {low:g} to {high:g} can be worked out: ")
    remarks: list[str] = []
    first = edge(values[good[0]], values[good[0] - 1]) if good[0] else low
    last = edge(values[good[-1]], values[good[-1] + 1]) if good[-1] < len(values) - 1 else high
    return first, last, len(solves) <= 1, remarks


def _answer_lines(
    outcomes: Mapping[float, Outcome], key: Key, value: float, failing: float, rising: bool, target: float
) -> list[str]:
    outcome = outcomes[value]
    q, unit = outcome.figures["Q"], f" {key.unit}".rstrip()
    side = "Lower" if rising else "Higher"
    lines = [f"{key.name} = {value:.12g}{unit} gives Q = {q:.4f}, for a target of {target:g}."]
    lines[0] += f" {side} values fall short."
    if q > target * (1 + CLOSE):
        lines.append(
            f"No nearer value was found: at {failing:.12g}, Q is {outcomes[failing].figures['Q']:.4f}, and in "
            "between Q jumps or has no result."
        )
    if outcome.status == "failed":
        lines.append(f"The design fails there: {outcome.reason}.")
    return [*lines, *outcome.limits]


def _no_answer(outcomes: Mapping[float, Outcome], key: Key, low: float, high: float, target: float) -> str:
    known = {value: outcome.figures["Q"] for value, outcome in outcomes.items() if outcome.has_result}
    for value, outcome in outcomes.items():
        if not outcome.has_result and (outcome.status == "no result" or not known):
            raise outcome.error().after(
                f"cannot tell whether Q reaches {target:g} in this range, since {key.name} = {value:g} gave no result: "
            )
    passing = min(known.values()) >= target
    nearest = (min if passing else max)(known, key=known.__getitem__)
    figures = outcomes[nearest].figures
    place = min((name for name in Q_NAMES if name in figures), key=figures.__getitem__)
    tried = f" at all {len(known)} values tried, and nearest" if len(known) > 1 else ""
    return (
        f"No value of {key.name} from {low:g} to {high:g} was found to give Q = {target:g}: Q is "
        f"{'above' if passing else 'below'} it{tried} at {nearest:g} with "
        f"{known[nearest]:.4f}. The {place.removeprefix('Q_').replace('_', ' ')} governs there."
    )
