"""Many independent solves, one to a core, and their rows as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import TypeVar

from crankscf.errors import NoResultError
from crankscf.files import write_text
from crankscf.geometry.throw import Throw
from crankscf.process import CrashError
from crankscf.resources import free_memory, usable_cores
from crankscf.scf.refinement import solve_throw
from crankscf.scf.summary import FeOptions, FeSummary
from crankscf.studies.run_local import MEMORY_SHARE, Task, run_tasks

T = TypeVar("T")
Row = dict[str, float | int | str | None]
_SOLVE_BYTES = 1e9
"""What a solve on the rule's mesh usually stays under."""


def in_parallel(
    function: Callable[[T], Row], tasks: Sequence[T], workers: int | None, lost: Callable[[T, str], Row]
) -> Iterator[Row]:
    """Rows as they are finished. Leaving the loop early ends the workers.

    Where a task's worker dies twice, ``lost`` makes its row from the task and the reason.
    """
    queued = (Task(task, function, (task,), _SOLVE_BYTES) for task in tasks)
    with closing(run_tasks(queued, workers or usable_cores(), MEMORY_SHARE * free_memory())) as answers:
        for task, answer in answers:
            yield lost(task, str(answer)) if isinstance(answer, CrashError) else answer


def solve_whole(throw: Throw, options: FeOptions) -> FeSummary:
    """Here an outlet without factors counts as a failure of the whole solve."""
    summary = solve_throw(throw, options).summary
    if summary.lost_outlet:
        raise NoResultError(str(summary.lost_outlet.values["reason"]))
    return summary


def write_rows(path: Path, rows: Sequence[Row]) -> None:
    text, ordered = io.StringIO(), sorted(rows, key=lambda row: int(row["index"] or 0))
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in ordered for key in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows({k: f"{v:.6g}" if isinstance(v, float) else v for k, v in row.items()} for row in ordered)
    write_text(path, text.getvalue())


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (header, ["---"] * len(header), *rows))
