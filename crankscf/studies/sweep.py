"""Working through a study: find what each variant needs, solve what is not stored, and write the results."""

from __future__ import annotations

import os
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from crankscf import resources
from crankscf.api.case import design_of
from crankscf.case.model import CaseData
from crankscf.errors import InputError
from crankscf.files import check_folder, same_file
from crankscf.pipeline import Progress, silent
from crankscf.process import CrashError
from crankscf.results.records import Method
from crankscf.stage2_resolve.resolve import varied
from crankscf.studies import jobs, run_dask
from crankscf.studies.jobs import Answer, Job
from crankscf.studies.outcome import Outcome, estimate_caveat, outcome_of_error, standing
from crankscf.studies.page import page
from crankscf.studies.results_csv import csv_bytes, table_rows
from crankscf.studies.run_local import MEMORY_SHARE, Task, run_tasks
from crankscf.studies.store import Store, write_durably
from crankscf.studies.study import Study, check_study, load_study

MOST_SOLVES = 5_000
MOST_WORKERS = 1024
TABLE, PAGE = "results.csv", "results.html"
_BATCH = 200
_SHARED_FROM = 1000
"""With fewer variants, starting workers for the arithmetic takes longer than it saves."""
_ARITHMETIC_BYTES = 150e6

Answers = Generator[tuple[str, Answer], None, None]


def sweep(
    study: Study | str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Progress | None = None,
) -> list[dict[str, Any]]:
    """Work out every variant of a study or a study file, and write results.csv and results.html into ``out``.

    Returns the table's rows as dicts, with None for an empty cell. Solves are stored in ``out`` as they finish, and
    none that is there is repeated. ``workers`` limits the local processes; ``scheduler`` is the address of a Dask
    scheduler, or a Dask client. ``progress`` is told in a few words how far the work is.
    """
    if isinstance(study, str | os.PathLike):
        study = load_study(study)
    if not isinstance(study, Study):
        raise InputError(f"a Study is needed, not a {type(study).__name__}; Study(case, grid=...) makes one")
    folder, say = Path(out).absolute(), progress or silent
    _check(study, folder, workers, scheduler)
    workers = workers or resources.usable_cores()
    work, variants = _Work(design_of(study.case).case, study.method, study.tolerance, study._folder), list(study)
    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(run_dask.connected(scheduler))
        steps = dict(enumerate(_first_steps(work, variants, workers, say)))
        solve = partial(_solve_here, workers=workers) if client is None else partial(run_dask.run_jobs, client, say=say)
        known: dict[int, dict[str, Answer]] = {}
        label = f"{len(variants):,} variants;"
        while waiting := _waiting(steps):
            wanted = [job for job, _ in waiting.values()]
            with closing(_answers(wanted, Store(folder), solve, label, say)) as answers:
                for key, answer in answers:
                    for index in waiting[key][1]:
                        at_hand = known.pop(index, {}) | {key: answer}
                        steps[index] = work.advance(variants[index], at_hand)
                        known |= {index: at_hand} if isinstance(steps[index], Job) else {}
            label = "Q lies within its error of the limit; finer"
    ordered = [step for step in steps.values() if isinstance(step, Outcome)]
    rows = table_rows(study, variants, ordered)
    write_durably(folder / TABLE, csv_bytes(rows))
    write_durably(folder / PAGE, page(study, rows, ordered).encode(errors="replace"))
    return rows


def summary_lines(rows: Sequence[dict[str, Any]]) -> list[str]:
    """How many variants ended in each way."""
    counts = ", ".join(f"{count:,} {status}" for status, count in Counter(map(standing, rows)).most_common())
    return [f"{len(rows):,} variant{'s' * (len(rows) > 1)}: {counts}", *estimate_caveat(r["by_estimate"] for r in rows)]


def _check(study: Study, folder: Path, workers: int | None, scheduler: Any) -> None:
    check_study(study.case, study.method, study.tolerance)
    if workers is not None and (not isinstance(workers, int) or not 1 <= workers <= MOST_WORKERS):
        raise InputError(
            f"workers = {workers!r} must be a whole number from 1 to {MOST_WORKERS}, or left out", key="workers"
        )
    if workers is not None and scheduler is not None:
        raise InputError(
            "workers counts local processes, and a scheduler has its own; give one of the two", key="workers"
        )
    check_folder(folder)
    if study._table_file and same_file(study._table_file, folder / TABLE):
        raise InputError(f"the results would replace the study's own table {study._table_file}; choose another folder")


@dataclass(frozen=True)
class _Work:
    """What all variants share. Whatever goes wrong with one of them becomes its outcome."""

    case: CaseData
    method: Method
    tolerance: float | None
    folder: Path

    def advance(self, changes: dict[str, Any], answers: Mapping[str, Answer]) -> Job | Outcome:
        try:
            return jobs.advance(varied(self.case, changes, self.folder), self.method, self.tolerance, answers)
        except Exception as error:
            return outcome_of_error(error)

    def begin(self, variants: Sequence[dict[str, Any]]) -> list[Job | Outcome]:
        return [self.advance(changes, {}) for changes in variants]


def _first_steps(work: _Work, variants: list[dict[str, Any]], workers: int, say: Progress) -> list[Job | Outcome]:
    """For each variant its outcome, or the solve that it needs."""
    batches = {start: variants[start : start + _BATCH] for start in range(0, len(variants), _BATCH)}
    if workers > 1 and len(variants) >= _SHARED_FROM:
        tasks = (Task(start, work.begin, (batch,), _ARITHMETIC_BYTES) for start, batch in batches.items())
        begun = run_tasks(tasks, workers, MEMORY_SHARE * resources.free_memory())
    else:
        begun = ((start, work.begin(batch)) for start, batch in batches.items())
    steps: dict[int, list[Job | Outcome]] = {}
    solves: set[str] = set()
    meter = _Meter("Checked", len(variants), say, pause=1)
    with closing(begun):
        for start, batch in begun:
            if isinstance(batch, CrashError):
                raise batch
            steps[start] = batch
            solves |= {step.key for step in batch if isinstance(step, Job)}
            if len(solves) > MOST_SOLVES:
                raise InputError(
                    f"the study needs more than the limit of {MOST_SOLVES:,} finite-element solves; "
                    'take fewer variants, or narrow them down first with method = "estimate"'
                )
            meter.advance(len(batch))
    return [step for start in batches for step in steps[start]]


def _waiting(steps: Mapping[int, Job | Outcome]) -> dict[str, tuple[Job, list[int]]]:
    """Each job by its key, with the variants that wait for it."""
    waiting: dict[str, tuple[Job, list[int]]] = {}
    for index, step in steps.items():
        if isinstance(step, Job):
            job, indices = waiting.get(step.key, (step, []))
            indices.append(index)
            waiting[step.key] = step if step.properties else job, indices
    return waiting


def _answers(
    wanted: list[Job], store: Store, solve: Callable[[list[Job]], Answers], label: str, say: Progress
) -> Answers:
    """The stored ones first. A new one is stored before it is given out."""
    todo = []
    for job in wanted:
        if (answer := store.get(job.key)) and job.accepts(answer):
            yield job.key, answer
        else:
            todo.append(job)
    say(f"{label} solves: {len(wanted) - len(todo):,} stored, {len(todo):,} to do")
    meter = _Meter("Solved", len(todo), say, pause=0)
    with closing(solve(todo)) as answers:
        for key, answer in answers:
            store.put(key, answer)
            yield key, answer
            meter.advance(1)


def _solve_here(todo: list[Job], workers: int) -> Answers:
    tasks: Iterator[Task] = (Task(job.key, jobs.run, (job,), job.memory()) for job in todo)
    with closing(run_tasks(tasks, workers, MEMORY_SHARE * resources.free_memory())) as answers:
        for key, answer in answers:
            yield key, Answer.of_error(answer) if isinstance(answer, CrashError) else answer


class _Meter:
    """Tells how much is done and how long the rest will take, at most once in ``pause`` seconds."""

    def __init__(self, verb: str, total: int, say: Progress, pause: float) -> None:
        self._verb, self._total, self._say, self._pause = verb, total, say, pause
        self._done = 0
        self._start = self._told = time.monotonic()

    def advance(self, count: int) -> None:
        self._done += count
        now, left = time.monotonic(), self._total - self._done
        if now - self._told >= self._pause:
            self._told = now
            rest = f", about {duration((now - self._start) / self._done * left)} left" if left else ""
            self._say(f"{self._verb} {self._done:,} of {self._total:,}{rest}")


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(1, round(seconds))} s"
    return f"{round(seconds / 60)} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
