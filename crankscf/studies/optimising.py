"""The lightest throw that passes: sought on the estimate, and confirmed by finite elements."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from crankscf.case.model import Case, resolve
from crankscf.errors import CrankscfError, InputError, NoResultError
from crankscf.results.json_io import plain_data
from crankscf.stage4_assess.tables_read import tables_read
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.studies import jobs
from crankscf.studies.held import refuse_held, with_held
from crankscf.studies.jobs import Job
from crankscf.studies.keys import Key, find_key, numeric_range
from crankscf.studies.landscape import Foreseen, Landscape, Point, margin
from crankscf.studies.outcome import Q_NAMES, Outcome, outcome_of_error
from crankscf.studies.results_csv import cells
from crankscf.studies.sizing import checked_target
from crankscf.studies.solver import Solver
from crankscf.studies.store import write_durably
from crankscf.studies.study import check_method
from crankscf.tables.echo import TableEcho
from crankscf.texts import say
from crankscf.texts.spelling import spelled

RESULT, PAGE = "optimum.json", "optimum.html"
MOST_KEYS = 12
MOST_TRIALS = 8
_SHAPE = ("throw", "pin", "journal", "web", "second_web", "oil_bore")
_USUAL_ERROR = 0.005
_SCATTER = 0.002
"""Of Q from one mesh to the next. The search aims this far beyond what is needed."""
_WORTH_A_SOLVE = 0.002
"""The share of the mass that another trial must promise to save."""
_BINDS = 0.01
"""A check binds within this share of its limit, and a key within this share of its range."""


@dataclass(frozen=True)
class Limit:
    """Something that keeps the throw from being lighter."""

    kind: Literal["q", "check", "lowest", "highest", "edge"]
    name: str
    """Q's column, the check's key or the case's key."""
    text: str


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """What ``optimise`` returns. docs/studies.md describes it as JSON."""

    format: int = 1
    target: float
    limits: dict[str, tuple[float, float]]
    values: dict[str, float] | None
    mass: float | None
    q: float | None
    passed: bool
    message: str
    binding: tuple[Limit, ...]
    solves: int
    trials: tuple[dict[str, Any], ...]
    """Those that were solved, in order: the keys, then the columns of a sweep."""
    tables: tuple[TableEcho, ...] = ()

    def to_json(self) -> str:
        return json.dumps(plain_data(self), indent=1, allow_nan=False)

    def __str__(self) -> str:
        return spelled(self.message, getattr(sys.stdout, "encoding", None))


def optimise(
    case: Case,
    limits: Mapping[str, tuple[float, float]],
    *,
    target: float = REQUIRED_Q,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Optimum:
    """The lightest throw, with each key between its two limits, that reaches ``target`` and passes the other checks.

    The answer was itself solved, and its Q clears the target by the mesh's error. If none does, ``values`` is None.
    With ``out``, solves are stored in that folder, and optimum.json and optimum.html are written there. Raises
    InputError for bad input, and NoResultError where the estimate or the solves leave the answer open.
    """
    ranges, target = _ranges(case, limits), checked_target(target)
    if target < REQUIRED_Q:
        raise InputError(f"target = {target:g} must be at least the rule's {REQUIRED_Q}, or no throw would pass")
    solver = Solver(out, progress)
    solver.say("Searching on the estimate")
    land = Landscape(case, ranges)
    _check_covered(land)
    trials = _confirm(case, land, target, solver)
    best = _lightest(trials, target)
    binding = tuple(_binding(land, best, trials[best], target)) if best else ()
    values = land.values(best) if best else None
    found = Optimum(
        target=target,
        limits={key.name: ends for key, ends in ranges.items()},
        values=values,
        mass=trials[best].figures["mass"] if best else None,
        q=trials[best].figures["Q"] if best else None,
        passed=best is not None,
        message="\n".join(_found(land, best, trials[best], binding) if best else _none_found(land, trials, target)),
        binding=binding,
        solves=solver.solves,
        trials=tuple(land.values(point) | cells(outcome, list(outcome.figures)) for point, outcome in trials.items()),
        tables=tables_read(case.vary(values or {})),
    )
    if out is not None:
        from crankscf.studies.optimum_page import page

        write_durably(Path(out).absolute() / RESULT, found.to_json().encode())
        solver.say(f"Writing {PAGE}")
        write_durably(Path(out).absolute() / PAGE, page(case, found, land).encode(errors="replace"))
    return found


def _ranges(case: Case, limits: Mapping[str, tuple[float, float]]) -> dict[Key, tuple[float, float]]:
    check_method(case, "fe", None)
    if not isinstance(limits, Mapping) or not 1 <= len(limits) <= MOST_KEYS:
        raise InputError(f"name 1 to {MOST_KEYS} keys, each with its lowest and highest value")
    if case.cad:
        raise InputError(
            "a STEP model's mass is known only from a solve, so it cannot be optimised. Give the throw by its "
            "dimensions, or find one fillet's radius with crankscf size"
        )
    if not resolve(case).points:
        raise InputError("the case has no loads, and so no Q to reach; add [material], [engine] and [loads]")
    ranges: dict[Key, tuple[float, float]] = {}
    for name, ends in limits.items():
        key = find_key(case, name)
        if key in ranges:
            raise InputError(f"{key.name} is named twice; give it one range")
        if key.name.split(".")[0] not in (*_SHAPE, "shrink_fit", "shaft_line"):
            raise InputError(
                f"{key.name} is no dimension of the throw, so it would only go to its best limit; set it there"
            )
        if key.name == "throw.web_lever":
            raise InputError("throw.web_lever follows from the other dimensions; leave it out")
        ranges[key] = numeric_range(key, ends, "limits")
    if not any(key.name.split(".")[0] in _SHAPE for key in ranges):
        raise InputError(
            "none of these keys changes the throw's mass; add a dimension, or use crankscf size for one key"
        )
    refuse_held(case, [key.name for key in ranges])
    return ranges


def _check_covered(land: Landscape) -> None:
    faults = [found for found in map(land.at, land.spread) if isinstance(found, CrankscfError)]
    if len(faults) == len(land.spread):
        fault = next((error for error in faults if isinstance(error, NoResultError)), faults[0])
        raise type(fault)(f"no throw within these limits can be searched: {_reason(fault)}")


def _reason(fault: CrankscfError) -> str:
    """Without the advice on methods, since there is no choice of them here."""
    return outcome_of_error(fault).reason.partition(". Use --method")[0]


def _confirm(case: Case, land: Landscape, target: float, solver: Solver) -> dict[Point, Outcome]:
    """Solve the expected optimum and correct the estimate by it, until no lighter throw is expected to pass."""
    trials: dict[Point, Outcome] = {}
    aim = target * (1 + _USUAL_ERROR + _SCATTER)
    while len(trials) < MOST_TRIALS:
        point, best = land.lightest(aim), _lightest(trials, target)
        expected = land.at(point)
        if point in trials or not isinstance(expected, Foreseen):
            break
        if best and (land.shortfall(point, aim) or expected.mass > (1 - _WORTH_A_SOLVE) * trials[best].figures["mass"]):
            break
        if not best and land.shortfall(point, aim) > 0.02 and any(each.has_result for each in trials.values()):
            break
        outcome = trials[point] = _solved(case, land.values(point), solver)
        if outcome.has_result and not _lacks_bore(outcome, expected):
            land.correction.learn(point, expected.q, outcome.figures)
            aim = target * (1 + outcome.figures.get("Q_error_percent", 0.0) / 100 + _SCATTER)
        else:
            trials[point] = Outcome(
                outcome.status if not outcome.has_result else "no result", outcome.reason or outcome.scope
            )
            land.bar(point, NoResultError(trials[point].reason))
    return trials


def _lacks_bore(outcome: Outcome, expected: Foreseen) -> bool:
    return bool(expected.q.keys() - outcome.figures.keys())


def _solved(case: Case, values: dict[str, float], solver: Solver) -> Outcome:
    """On the rule's mesh alone: where Q lies within its error of the limit, the search moves on."""
    try:
        varied = case.vary(values)
        if not isinstance(job := jobs.prepare(varied, "fe", None), Job):
            return job
        answer = solver.answer(job, ", ".join(f"{name} = {value:g}" for name, value in values.items()))
        return with_held(jobs.as_solved(varied, "fe", answer), case, varied)
    except CrankscfError as error:
        return outcome_of_error(error)


def _lightest(trials: Mapping[Point, Outcome], target: float) -> Point | None:
    def confirmed(outcome: Outcome) -> bool:
        least = outcome.figures.get("Q", 0.0) * (1 - outcome.figures.get("Q_error_percent", 0.0) / 100)
        return least >= target and outcome.status == "passed"

    return min(
        (point for point in trials if confirmed(trials[point])), key=lambda p: trials[p].figures["mass"], default=None
    )


def _binding(land: Landscape, best: Point, outcome: Outcome, target: float) -> Iterator[Limit]:
    here, reach = land.at(best), 1 + _BINDS + outcome.figures.get("Q_error_percent", 0.0) / 100
    assert isinstance(here, Foreseen)
    for name in Q_NAMES:
        if outcome.figures.get(name, float("inf")) <= target * reach:
            yield Limit("q", name, f"Q at the {name.removeprefix('Q_').replace('_', ' ')}")
    moved = []
    for index, (key, ends) in enumerate(land.ranges.items()):
        for kind, end, step in (("lowest", ends[0], -_BINDS), ("highest", ends[1], _BINDS)):
            if not 0 <= (share := best[index] + step) <= 1:
                yield Limit("lowest" if step < 0 else "highest", key.name, f"the {kind} {key.name}, {end:g}")
            elif isinstance(near := land.at((*best[:index], share, *best[index + 1 :])), Foreseen):
                moved += [check for check in near.checks if check not in here.checks]
            else:
                side = "below" if step < 0 else "above"
                yield Limit("edge", key.name, f"just {side} this {key.name}, {_reason(near)}")
    for check in here.checks:
        if check.verdict == "passed" and margin(check) < _BINDS and any(each.name == check.name for each in moved):
            yield Limit("check", check.name.key, f"{say(check.name)} ({check.clause})")


def _found(land: Landscape, best: Point, outcome: Outcome, binding: tuple[Limit, ...]) -> Iterator[str]:
    mass, q = outcome.figures["mass"], outcome.figures["Q"]
    yield f"The lightest throw found that passes has {mass:.5g} kg, and Q = {q:.4f} by finite elements:"
    for key, value in zip(land.ranges, land.values(best).values(), strict=True):
        yield f"  {key.name} = {value:.12g} {key.unit}".rstrip()
    if binding:
        yield f"What keeps it from being lighter: {'; '.join(limit.text for limit in binding)}."
    yield from outcome.scope.split(" | ") if outcome.scope else ()


def _none_found(land: Landscape, trials: Mapping[Point, Outcome], target: float) -> Iterator[str]:
    known = {point: outcome for point, outcome in trials.items() if outcome.has_result}
    if not known:
        fault = InputError if all(outcome.status == "invalid" for outcome in trials.values()) else NoResultError
        reason = list(trials.values())[-1].reason.partition(", or use --method")[0]
        raise fault(f"no throw that the estimate proposed gave a result: {reason}")
    nearest = min(known, key=lambda point: land.shortfall(point, target))
    outcome, values = known[nearest], ", ".join(f"{name} = {value:g}" for name, value in land.values(nearest).items())
    yield f"No throw within these limits was found to pass with Q clear of {target:g}."
    yield f"The nearest has Q = {outcome.figures['Q']:.4f} by finite elements, at {values}."
    if outcome.reason:
        yield f"It fails: {outcome.reason}."
    refused = [found for found in map(land.at, land.spread) if isinstance(found, NoResultError)]
    if refused:
        share = 100 * len(refused) / len(land.spread)
        yield f"{share:.0f} % of the ranges could not be searched, as where {_reason(refused[0])}."
