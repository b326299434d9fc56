"""Make the estimate's data and model again: ``python -m crankscf.validation.estimate --out DIR``.

The solves are a study in DIR, so the command goes on from where it stopped. It writes estimate.csv, which belongs in
validation/data, and model.npz, which belongs in scf/estimate.
"""

from __future__ import annotations

import argparse
import csv
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from crankscf.api.case import design_of
from crankscf.errors import CrankscfError, InputError
from crankscf.files import check_folder, replacing, write_text
from crankscf.process import CrashError
from crankscf.resources import free_memory, usable_cores
from crankscf.scf.estimate.factors import estimate
from crankscf.scf.estimate.process import FILE, Model, Process, load_model
from crankscf.scf.formulas import FACTORS, places
from crankscf.scf.summary import METHOD_VERSION
from crankscf.studies.outcome import FACTOR_NAMES
from crankscf.studies.run_local import MEMORY_SHARE, Task, run_tasks
from crankscf.studies.study import Study
from crankscf.studies.sweep import sweep
from crankscf.texts.spelling import spell_on
from crankscf.validation.batch import Row, markdown_table, write_rows
from crankscf.validation.estimate_samples import SolvedThrow, bore_samples, fillet_samples
from crankscf.validation.estimate_throws import BASE, held_out, indices, variant
from crankscf.validation.estimate_training import Samples, fit_process

COUNT = 912
DATA = "estimate.csv"
STEPS = 45
_FIT_BYTES = 1e9
_FEWEST = 100


def solve(count: int, out: Path, workers: int | None, scheduler: str | None) -> list[Row]:
    """Each throw's keys and factors. One without a result keeps its row, with the reason."""
    variants = {index: variant(index) for index in indices(count)}
    rows = sweep(Study(BASE, table=list(variants.values())), out, workers=workers, scheduler=scheduler, progress=_tell)
    return [
        {"index": index}
        | {key: value for key, value in keys.items() if not key.startswith("factors.")}
        | {name: row[name] if name in (row["by_fe"] or "").split() else None for name in FACTOR_NAMES}
        | {"reason": row["reason"]}
        for (index, keys), row in zip(variants.items(), rows, strict=True)
    ]


def read_data(path: Path) -> list[SolvedThrow]:
    try:
        rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
        return [
            SolvedThrow(
                int(row["index"]),
                design_of(BASE.vary({key: cell for key, cell in row.items() if "." in key and cell})).throw,
                {name: float(row[name]) for name in FACTOR_NAMES if row[name]},
            )
            for row in rows
            if not row["reason"]
        ]
    except (OSError, KeyError, ValueError) as error:
        raise InputError(f"cannot read {path} as the estimate's data: {error}") from None


def fit(solved: Sequence[SolvedThrow], workers: int, steps: int = STEPS) -> Model:
    used = [each for each in solved if not held_out(each.index)]

    def fitted(samples: dict[str, Samples]) -> dict[str, Process]:
        tasks = (Task(name, fit_process, (own, steps), _FIT_BYTES) for name, own in samples.items())
        with closing(run_tasks(tasks, workers, MEMORY_SHARE * free_memory())) as answers:
            processes = dict(answers)
        if crashed := [answer for answer in processes.values() if isinstance(answer, CrashError)]:
            raise crashed[0]
        return {name: processes[name] for name in samples}

    fillets = fitted(fillet_samples(used))
    return Model(fillets | fitted(bore_samples(used, fillets["bending"])), METHOD_VERSION)


def trial(solved: Sequence[SolvedThrow], model: Model) -> dict[str, list[tuple[float, float] | None]]:
    """By factor, each throw's error and bound in per cent; None where it gets no estimate."""
    found: dict[str, list[tuple[float, float] | None]] = {name: [] for name in FACTOR_NAMES if name != "beta_Q"}
    for each in solved:
        for place in places(each.throw):
            factors = estimate(each.throw, place, model).factors
            for name in found.keys() & FACTORS[place] & each.factors.keys():
                own = factors.get(name)
                found[name].append((100 * (own.value / each.factors[name] - 1), own.error_percent) if own else None)
    return found


def _lines(tried: dict[str, list[tuple[float, float] | None]]) -> Iterator[list[object]]:
    for name, found in (tried | {"all of these": [pair for own in tried.values() for pair in own]}).items():
        if answered := [pair for pair in found if pair]:
            errors, bounds = np.array(answered).T
            figures = (*np.percentile(np.abs(errors), [50, 95]), errors.min(), errors.max(), np.median(bounds))
            texts = (f"{value:{'+' * (index in (2, 3))}.1f} %" for index, value in enumerate(figures))
            yield [name, f"{len(answered)} of {len(found)}", *texts, f"{100 * np.mean(np.abs(errors) <= bounds):.0f} %"]


def summary(solved: Sequence[SolvedThrow], model: Model) -> str:
    unseen = [each for each in solved if held_out(each.index)]
    header = ["Factor", "Answered", "Median error", "95th percentile", "Lowest", "Highest", "Median bound", "Covered"]
    table = markdown_table(header, list(_lines(trial(unseen, model))))
    return f"Fitted to {len(solved) - len(unseen)} throws, and tried on {len(unseen)} others.\n\n{table}"


def _tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def main() -> None:
    spell_on(sys.stdout)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    parser.add_argument("--count", type=int, default=COUNT, help="throws to solve; more only add to those stored")
    parser.add_argument("--data", type=Path, metavar="FILE", help="fit to these data, and solve nothing")
    parser.add_argument("--workers", type=int, metavar="N", help="local processes; by default one to a core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="solve on the workers of this Dask scheduler")
    given = parser.parse_args()
    if given.count < _FEWEST:
        parser.error(f"a fit needs at least {_FEWEST} throws")
    try:
        check_folder(given.out)
        if not given.data:
            write_rows(given.out / DATA, solve(given.count, given.out, given.workers, given.scheduler))
        solved = read_data(given.data or given.out / DATA)
        _tell(f"Fitting to {len(solved)} throws")
        model = fit(solved, given.workers or usable_cores())
        with replacing(given.out / FILE.name) as scratch, scratch.open("wb") as file:
            np.savez_compressed(file, **model.arrays())
        text = summary(solved, load_model(given.out / FILE.name))
        write_text(given.out / "estimate.md", text)
    except CrankscfError as error:
        raise SystemExit(f"error: {error}") from None
    print(text)


if __name__ == "__main__":
    main()
