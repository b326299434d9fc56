"""Tasks on this machine's cores, as many at a time as its memory holds."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from crankscf.process import WAKE_SECONDS, CrashError, Worker

_KEPT_BELOW = 1.5e9
"""A worker is replaced after a task that may have taken more bytes, so that the memory goes back to the system."""
MEMORY_SHARE = 0.85
"""Of the free memory, what the tasks of one command may take together."""


@dataclass(frozen=True)
class Task:
    label: Any
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    memory: float


def run_tasks(tasks: Iterable[Task], workers: int, memory: float) -> Generator[tuple[Any, Any], None, None]:
    """Each task's label with its answer, as they finish. Closing the generator ends the workers.

    A task whose worker dies is tried once more at the end, alone, as it may only have lacked memory. If it dies
    again, its answer is the CrashError.
    """
    crashed = []
    with closing(_run(tasks, workers, memory)) as answers:
        for task, answer in answers:
            if isinstance(answer, CrashError):
                crashed.append(task)
            else:
                yield task.label, answer
    with closing(_run(crashed, 1, memory)) as answers:
        yield from ((task.label, answer) for task, answer in answers)


def _run(tasks: Iterable[Task], workers: int, memory: float) -> Generator[tuple[Task, Any], None, None]:
    waiting = iter(tasks)
    everyone: set[Worker] = set()
    idle: list[Worker] = []
    running: dict[Future[Any], tuple[Task, Worker]] = {}

    def fits(task: Task) -> bool:
        taken = sum(other.memory for other, _ in running.values())
        return not running or (len(running) < workers and taken + task.memory <= memory)

    def dismiss(worker: Worker) -> None:
        worker.close()
        everyone.remove(worker)

    try:
        upcoming = next(waiting, None)
        while upcoming or running:
            while upcoming and fits(upcoming):
                worker = idle.pop() if idle else Worker()
                everyone.add(worker)
                running[worker.submit(upcoming.function, *upcoming.arguments)] = upcoming, worker
                upcoming = next(waiting, None)
            while idle:  # Their memory is not in the account.
                dismiss(idle.pop())
            for future in wait(running, timeout=WAKE_SECONDS, return_when=FIRST_COMPLETED).done:
                task, worker = running.pop(future)
                try:
                    answer = future.result()
                except CrashError as error:
                    answer = error
                if isinstance(answer, CrashError) or task.memory > _KEPT_BELOW:
                    dismiss(worker)
                else:
                    idle.append(worker)
                yield task, answer
    finally:
        for worker in everyone:
            worker.close()
