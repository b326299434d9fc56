"""A second solve on a finer mesh, for factors whose error is too wide for the verdict."""

from __future__ import annotations

import logging
from collections.abc import Collection
from dataclasses import replace

from crankscf.errors import CrankscfError
from crankscf.geometry.throw import Throw
from crankscf.notes import Note
from crankscf.resources import free_memory
from crankscf.scf.error_estimate import STEP, against_coarser, largest_error
from crankscf.scf.refinement import MOST_DIVISIONS, MOST_UNKNOWNS, Progress, plan_models, solve_throw
from crankscf.scf.summary import BYTES_PER_UNKNOWN, FeOptions, FeSummary, ModelName, Solved, model_of

_log = logging.getLogger(__name__)


def solve_finer(
    throw: Throw, options: FeOptions, first: Solved, names: Collection[ModelName], progress: Progress | None = None
) -> Solved:
    """The named models again, with elements of half the size. Where that is too much, or fails, the first stands."""
    summary, fields = replace(first.summary, closer_look=True), dict(first.fields)
    for name in sorted(names):
        own = replace(options, fillets=name == "fillets", oil_bore=name == "oil_bore", journal_outlets=False)
        if (divisions := _affordable(throw, own, summary, name)) is None:
            continue
        try:
            finer = solve_throw(throw, replace(own, divisions=divisions, tolerance=None), progress)
        except (CrankscfError, MemoryError) as error:
            _log.info("the finer mesh gave no factors: %r", error)
            continue
        found = finer.summary
        if options.tolerance is not None:
            found = replace(found, factors=tuple(against_coarser(found.factors, summary.factors)))
        if options.tolerance is None or largest_error(found.factors) <= options.tolerance:
            summary, fields = _merged(summary, found, name), fields | finer.fields
    return Solved(summary, fields)


def _affordable(throw: Throw, options: FeOptions, summary: FeSummary, name: ModelName) -> float | None:
    last = [step for step in summary.history if step.model == name][-1]
    plan = replace(plan_models(throw, options)[0][name], divisions=last.divisions)
    most = min(MOST_UNKNOWNS, free_memory() / BYTES_PER_UNKNOWN)
    for divisions in (2 * last.divisions, STEP * last.divisions):
        growth = replace(plan, divisions=divisions).estimated_unknowns() / plan.estimated_unknowns()
        if divisions <= MOST_DIVISIONS and growth * max(last.unknowns, plan.estimated_unknowns()) <= most:
            return divisions
    return None


def _merged(first: FeSummary, finer: FeSummary, name: ModelName) -> FeSummary:
    """What either mesh warned of stays, in the finer one's figures."""

    def subject(note: Note) -> tuple[str, object]:
        return note.key, note.values.get("place")

    factors = [*(factor for factor in first.factors if model_of(factor.peak.place) != name), *finer.factors]
    return replace(
        first,
        factors=tuple(sorted(factors, key=lambda factor: model_of(factor.peak.place))),
        models=tuple(finer.models[0] if model.name == name else model for model in first.models),
        history=tuple(sorted(first.history + finer.history, key=lambda step: step.model)),
        notes=(*(note for note in first.notes if subject(note) not in map(subject, finer.notes)), *finer.notes),
    )
