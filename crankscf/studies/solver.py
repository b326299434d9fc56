"""The solves of a search, one after another, each taken from the store if it is there."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from crankscf import resources
from crankscf.files import check_folder
from crankscf.studies import jobs
from crankscf.studies.jobs import Answer, Job
from crankscf.studies.store import Store


class Solver:
    def __init__(self, out: str | os.PathLike[str] | None, progress: Callable[[str], None] | None) -> None:
        if out is not None:
            check_folder(Path(out))
        self._store = None if out is None else Store(Path(out).absolute())
        self._answers: dict[str, Answer] = {}
        self.say = progress or (lambda text: None)
        self.solves = 0
        """The new ones, without those that repeat one on a finer mesh."""

    def answer(self, job: Job, variant: str) -> Answer:
        answer = self._answers.get(job.key) or (self._store.get(job.key) if self._store else None)
        if answer is None or not job.accepts(answer):
            self.solves += not job.again
            self.say(f"{'On a finer mesh' if job.again else f'Solve {self.solves}'}: {variant}")
            answer = jobs.run(job, threads=min(2, resources.usable_cores()))
            if self._store:
                self._store.put(job.key, answer)
        self._answers[job.key] = answer
        return answer
