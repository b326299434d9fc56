"""The lightest throw that passes: sought on the estimate, and confirmed by finite elements."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from crankscf.api.case import Case
from crankscf.case.parse import checked
from crankscf.design.design import Design
from crankscf.errors import CrankscfError, InputError, NoResultError
from crankscf.strength.fatigue import REQUIRED_Q
from crankscf.studies.fixed_figures import refuse_fixed_figures
from crankscf.studies.keys import Key, find_key, numeric_range
from crankscf.studies.landscape import Foreseen, Landscape, Point, margin
from crankscf.studies.optimum import Limit, Optimum, clears
from crankscf.studies.optimum_page import page
from crankscf.studies.outcome import Q_NAMES, Outcome, outcome_of_error
from crankscf.studies.store import write_durably
from crankscf.studies.study import check_study
from crankscf.studies.trials import Target, Trials
from crankscf.texts import say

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
    design = check_study(case, "fe", None)
    ranges, target = _ranges(design, limits), checked("target", target, Target)
    if target < REQUIRED_Q:
        raise InputError.about(
            "target", f"= {target:g} must be at least the rule's {REQUIRED_Q}, or no throw would pass"
        )
    solver = Trials(design, "fe", None, out, progress)
    solver.design({})  # It refuses a case without loads.
    solver.say("Searching on the estimate")
    land = Landscape(design.case, ranges)
    _check_covered(land)
    trials = _confirm(land, target, solver)
    best = _lightest(trials, target)
    binding = tuple(_binding(land, best, trials[best], target)) if best else ()
    values, answer = (land.values(best), trials[best]) if best else (None, None)
    optimum = Optimum(
        target=target,
        limits={key.name: ends for key, ends in ranges.items()},
        values=values,
        mass=answer.figures["mass"] if answer else None,
        passed=best is not None,
        message="\n".join(
            _answer_lines(land, best, trials[best], binding) if best else _no_answer(land, trials, target)
        ),
        binding=binding,
        trials=tuple(land.values(point) | outcome.cells(outcome.figures) for point, outcome in trials.items()),
        **solver.summary(values or {}, answer),
    )
    if out is not None:
        write_durably(Path(out).absolute() / RESULT, optimum.to_json().encode())
        solver.say(f"Writing {PAGE}")
        write_durably(Path(out).absolute() / PAGE, page(design, optimum, answer, land).encode(errors="replace"))
    return optimum


def _ranges(design: Design, limits: Mapping[str, tuple[float, float]]) -> dict[Key, tuple[float, float]]:
    if not isinstance(limits, Mapping) or not 1 <= len(limits) <= MOST_KEYS:
        raise InputError(f"name 1 to {MOST_KEYS} keys, each with its lowest and highest value")
    if design.throw.cad:
        raise InputError(
            "a STEP model's mass is known only from a solve, so it cannot be optimised. Give the throw by its "
            "dimensions, or find one fillet's radius with crankscf size"
        )
    ranges: dict[Key, tuple[float, float]] = {}
    for name, ends in limits.items():
        key = find_key(design.case, name)
        if key in ranges:
            raise InputError.about(key.name, "is named twice; give it one range")
        if key.name.split(".")[0] not in (*_SHAPE, "shrink_fit", "shaft_line"):
            raise InputError.about(
                key.name, "is no dimension of the throw, so it would only go to its best limit; set it there"
            )
        if key.name == "throw.web_lever":
            raise InputError.about(key.name, "follows from the other dimensions; leave it out")
        ranges[key] = numeric_range(key, ends, "limits")
    if not any(key.name.split(".")[0] in _SHAPE for key in ranges):
        raise InputError(
            "none of these keys changes the throw's mass; add a dimension, or use crankscf size for one key"
        )
    refuse_fixed_figures(design, [key.name for key in ranges])
    return ranges


def _check_covered(land: Landscape) -> None:
    faults = [found for found in map(land.at, land.spread) if isinstance(found, CrankscfError)]
    if len(faults) == len(land.spread):
        fault = next((error for error in faults if isinstance(error, NoResultError)), faults[0])
        raise type(fault)(*fault.problems).after("no throw within these limits can be searched: ")


def _reason(fault: CrankscfError) -> str:
    """Without the advice on methods, since there is no choice of them here."""
    return outcome_of_error(fault).reason


def _confirm(land: Landscape, target: float, solver: Trials) -> dict[Point, Outcome]:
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
        # On the rule's mesh alone: where Q lies within its error of the limit, the search moves on.
        outcome = trials[point] = solver.outcome(land.values(point), finer=False)
        if expected.q.keys() <= outcome.figures.keys():
            land.correction.learn(point, expected.q, outcome.figures)
            aim = target * (1 + outcome.figures.get("Q_error_percent", 0.0) / 100 + _SCATTER)
        else:
            trials[point] = Outcome(
                outcome.status if not outcome.has_result else "no result", outcome.reason or " ".join(outcome.limits)
            )
            land.bar(point, NoResultError(trials[point].reason))
    return trials


def _lightest(trials: Mapping[Point, Outcome], target: float) -> Point | None:
    confirmed = (point for point, each in trials.items() if each.status == "passed" and clears(each.figures, target))
    return min(confirmed, key=lambda point: trials[point].figures["mass"], default=None)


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


def _answer_lines(land: Landscape, best: Point, outcome: Outcome, binding: tuple[Limit, ...]) -> Iterator[str]:
    mass, q = outcome.figures["mass"], outcome.figures["Q"]
    yield f"The lightest throw found that passes has {mass:.5g} kg, and Q = {q:.4f} by finite elements:"
    for key, value in zip(land.ranges, land.values(best).values(), strict=True):
        yield f"  {key.name} = {value:.12g} {key.unit}".rstrip()
    if binding:
        yield f"What keeps it from being lighter: {'; '.join(limit.text for limit in binding)}."
    yield from outcome.limits


def _no_answer(land: Landscape, trials: Mapping[Point, Outcome], target: float) -> Iterator[str]:
    known = {point: outcome for point, outcome in trials.items() if outcome.has_result}
    if not known:
        fault = InputError if all(outcome.status == "invalid" for outcome in trials.values()) else NoResultError
        reason = list(trials.values())[-1].reason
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
