"""The stages from a design to its result, in their order. A run, a sweep and a search all come through here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from crankscf.design.design import Design
from crankscf.errors import NoResultError
from crankscf.notes import Note
from crankscf.results.records import Method, Record
from crankscf.scf.summary import Solved, model_of
from crankscf.stage2_resolve.resolve import each_throw
from crankscf.stage3_solve.factors import solution
from crankscf.stage3_solve.finite_elements import Request, Solver, solve
from crankscf.stage3_solve.plan import Plan, plan_solve
from crankscf.stage4_assess.assess import assess
from crankscf.stage4_assess.whole_shaft import worst_throw

Progress = Callable[[str], None]


def silent(stage: str) -> None:
    """The progress of a run that nobody watches."""


def run(design: Design, method: Method, tolerance: float | None = None, progress: Progress = silent) -> Record:
    """In this process. Of a STEP model whose throws differ, each is worked out, and the worst is the result."""
    if design.model and (throws := each_throw(design)):
        results = {
            number: run(throw, method, tolerance, partial(_of_throw, number, progress))
            for number, throw in throws.items()
        }
        return worst_throw(design.model, results)
    progress("Finding the factors")
    return run_plan(design, plan_solve(design, method, tolerance), partial(solve, progress=progress), progress)


def _of_throw(number: int, progress: Progress, stage: str) -> None:
    progress(f"Throw {number}: {stage}")


def run_plan(design: Design, plan: Plan, solver: Solver, progress: Progress = silent, *, finer: bool = True) -> Record:
    """With ``finer``, a model is solved once more where the limit of Q lies within its error."""

    def assessed(solved: Solved | None, lost_outlet: Note | None) -> Record:
        progress("Checking the design")
        checked = design.without_oil_bore(lost_outlet) if lost_outlet else design
        return assess(checked, solution(checked, plan, solved))

    if plan.options is None:
        return assessed(None, None)
    request = Request(design.throw, plan.options)
    try:
        first = solver(request)
    except NoResultError as error:
        if plan.options.fillets or not design.throw.cad:
            raise
        # A model's outlet cannot be retyped, and must not block the formulas' fillets.
        return assessed(None, Note.not_checked("outlet_failed", reason=str(error)))
    result = assessed(first, first.summary.lost_outlet)
    if finer and result.q and (undecided := {model_of(place) for place in result.q.undecided}):
        second = solver(replace(request, first=first, finer=tuple(sorted(undecided))))
        return assessed(second, second.summary.lost_outlet)
    return result
