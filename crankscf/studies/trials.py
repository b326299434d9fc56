"""What the searches share: their trials, solved one after another or taken from the store, and their answer."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from crankscf import resources
from crankscf.api.answer import Answer
from crankscf.case.keys import within
from crankscf.design.design import Design
from crankscf.echo import TableEcho
from crankscf.errors import CrankscfError, InputError
from crankscf.files import check_folder
from crankscf.notes import Note
from crankscf.pipeline import Progress, silent
from crankscf.results.records import Method
from crankscf.results.verdict import Verdict
from crankscf.stage2_resolve.resolve import varied
from crankscf.studies import jobs
from crankscf.studies.fixed_figures import on_fixed_figures
from crankscf.studies.jobs import Job
from crankscf.studies.outcome import Outcome, outcome_of_error
from crankscf.studies.store import Store

Target = Annotated[float, within(0.1, 10, why="give a Q")]


@dataclass(frozen=True, kw_only=True)
class SearchResult(Answer):
    """docs/studies.md describes it as JSON."""

    format: int = 1
    target: float
    q: float | None
    """That of the answer, as are the verdict and the warnings. None if there is no answer."""
    verdict: Verdict | None
    warnings: tuple[Note, ...]
    passed: bool
    message: str
    solves: int
    trials: tuple[dict[str, Any], ...]
    """In the order of trying: the values, then the columns of a sweep."""
    tables: tuple[TableEcho, ...]

    def _text(self) -> str:
        return self.message

    def _other_warnings(self) -> list[Note]:
        return [note for note in self.warnings if note.severity == "remark" and not note.omitted]


class Trials:
    """The base case at one set of values after another. Those that leave the throw alone share one solve."""

    def __init__(
        self,
        base: Design,
        method: Method,
        tolerance: float | None,
        out: str | os.PathLike[str] | None,
        progress: Progress | None,
    ) -> None:
        if out is not None:
            check_folder(Path(out))
        self.base, self.method, self._tolerance, self.say = base, method, tolerance, progress or silent
        self._store = None if out is None else Store(Path(out).absolute())
        self._answers: dict[str, jobs.Answer] = {}
        self.solves = 0
        """The new ones, without those that repeat one on a finer mesh."""

    def design(self, values: Mapping[str, float]) -> Design:
        design = varied(self.base.case, values)
        if not design.points:
            text = "the case has no loads, and so no Q to reach; add [material], [engine] and [loads]"
            raise InputError(text, key="loads")
        return replace(design, notes=(*design.notes, *on_fixed_figures(self.base, design)))

    def advance(self, design: Design, finer: bool = True) -> Job | Outcome:
        return jobs.advance(design, self.method, self._tolerance, self._answers, finer=finer)

    def outcome(self, values: Mapping[str, float], *, finer: bool = True) -> Outcome:
        """A fault of the variant becomes its outcome, while one of the store is raised."""
        while True:
            try:
                step = self.advance(self.design(values), finer)
            except CrankscfError as error:
                return outcome_of_error(error)
            if isinstance(step, Outcome):
                return step
            self._answers[step.key] = self._answer(step, ", ".join(f"{key} = {at:g}" for key, at in values.items()))

    def summary(self, values: Mapping[str, float], answer: Outcome | None) -> dict[str, Any]:
        """The fields of a ``SearchResult`` that follow from its answer."""
        return {
            "q": answer and answer.figures["Q"],
            "verdict": answer and answer.verdict,
            "warnings": answer.notes if answer else (),
            "solves": self.solves,
            "tables": varied(self.base.case, values).provenance.tables,
        }

    def _answer(self, job: Job, variant: str) -> jobs.Answer:
        answer = self._store.get(job.key) if self._store else None
        if answer is None or not job.accepts(answer):
            self.solves += not job.request.finer
            self.say(f"{'On a finer mesh' if job.request.finer else f'Solve {self.solves}'}: {variant}")
            answer = jobs.run(job, threads=min(2, resources.usable_cores()))
            if self._store:
                self._store.put(job.key, answer)
        return answer
