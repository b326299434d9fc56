"""Working through a study: find what each variant needs, solve what is not stored, and write the results."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from crankscf import resources
from crankscf.case.model import Case
from crankscf.errors import InputError
from crankscf.files import check_folder, same_file
from crankscf.process import CrashError
from crankscf.results.records import Method
from crankscf.studies import jobs, run_dask
from crankscf.studies.jobs import Answer, Job
from crankscf.studies.outcome import Outcome, outcome_of_error
from crankscf.studies.page import page
from crankscf.studies.results_csv import csv_bytes, table_rows
from crankscf.studies.run_local import MEMORY_SHARE, Task, run_tasks
from crankscf.studies.store import Store, write_durably
from crankscf.studies.study import Study, check_method, load_study

MOST_SOLVES = 5_000
MOST_WORKERS = 1024
TABLE, PAGE = "results.csv", "results.html"
_BATCH = 200
_SHARED_FROM = 1000
"""With fewer variants, starting workers for the arithmetic takes longer than it saves."""
_ARITHMETIC_BYTES = 150e6

Progress = Callable[[str], None]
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
    folder, say = Path(out).absolute(), progress or (lambda text: None)
    _check(study, folder, workers, scheduler)
    workers = workers or resources.usable_cores()
    work, variants = _Work(study.case, study.method, study.tolerance, study._folder), list(study)
    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(run_dask.connected(scheduler))
        outcomes, needs = _prepare(work, variants, workers, say)
        store = Store(folder)
        solve = partial(_solve_here, workers=workers) if client is None else partial(run_dask.run_jobs, client, say=say)
        label = f"{len(variants):,} variants;"
        while needs:
            first, needs = needs, {}
            with closing(_answers([job for job, _ in first.values()], store, solve, label, say)) as answers:
                for key, answer in answers:
                    job, waiting = first[key]
                    for index in waiting:
                        _file(work.finish(variants[index], job, answer), index, outcomes, needs)
            label = "Q lies within its error of the limit; finer"
    ordered = [outcomes[index] for index in range(len(variants))]
    rows = table_rows(study, variants, ordered)
    write_durably(folder / TABLE, csv_bytes(rows))
    write_durably(folder / PAGE, page(study, rows).encode(errors="replace"))
    return rows


def _check(study: Study, folder: Path, workers: int | None, scheduler: Any) -> None:
    check_method(study.case, study.method, study.tolerance)
    if workers is not None and (not isinstance(workers, int) or not 1 <= workers <= MOST_WORKERS):
        raise InputError(f"workers = {workers!r} must be a whole number from 1 to {MOST_WORKERS}, or left out")
    if workers is not None and scheduler is not None:
        raise InputError("workers counts local processes, and a scheduler has its own; give one of the two")
    check_folder(folder)
    if study._table_file and same_file(study._table_file, folder / TABLE):
        raise InputError(f"the results would replace the study's own table {study._table_file}; choose another folder")


@dataclass(frozen=True)
class _Work:
    """What all variants share. Whatever goes wrong with one of them becomes its outcome."""

    case: Case
    method: Method
    tolerance: float | None
    folder: Path

    def prepare(self, variants: Sequence[dict[str, Any]]) -> list[Job | Outcome]:
        found: list[Job | Outcome] = []
        for changes in variants:
            try:
                found.append(jobs.prepare(self.case.vary(changes, folder=self.folder), self.method, self.tolerance))
            except Exception as error:
                found.append(outcome_of_error(error))
        return found

    def finish(self, changes: dict[str, Any], job: Job, answer: Answer) -> Job | Outcome:
        try:
            return jobs.finish(self.case.vary(changes, folder=self.folder), self.method, self.tolerance, job, answer)
        except Exception as error:
            return outcome_of_error(error)


def _prepare(
    work: _Work, variants: list[dict[str, Any]], workers: int, say: Progress
) -> tuple[dict[int, Outcome], dict[str, tuple[Job, list[int]]]]:
    """The outcomes that need no solve, and each solve with the variants that wait for it."""
    batches = {start: variants[start : start + _BATCH] for start in range(0, len(variants), _BATCH)}
    if workers > 1 and len(variants) >= _SHARED_FROM:
        tasks = (Task(start, work.prepare, (batch,), _ARITHMETIC_BYTES) for start, batch in batches.items())
        prepared = run_tasks(tasks, workers, MEMORY_SHARE * resources.free_memory())
    else:
        prepared = ((start, work.prepare(batch)) for start, batch in batches.items())
    outcomes: dict[int, Outcome] = {}
    needs: dict[str, tuple[Job, list[int]]] = {}
    meter = _Meter("Checked", len(variants), say, pause=1)
    with closing(prepared):
        for start, batch in prepared:
            if isinstance(batch, CrashError):
                raise batch
            for index, found in enumerate(batch, start):
                _file(found, index, outcomes, needs)
            if len(needs) > MOST_SOLVES:
                raise InputError(
                    f"the study needs more than the limit of {MOST_SOLVES:,} finite-element solves; "
                    'take fewer variants, or narrow them down first with method = "estimate"'
                )
            meter.advance(len(batch))
    return outcomes, dict(sorted(needs.items(), key=lambda item: min(item[1][1])))


def _file(
    found: Job | Outcome, index: int, outcomes: dict[int, Outcome], needs: dict[str, tuple[Job, list[int]]]
) -> None:
    if isinstance(found, Job):
        job, waiting = needs.get(found.key, (found, []))
        waiting.append(index)
        needs[found.key] = found if found.properties else job, waiting
    else:
        outcomes[index] = found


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
