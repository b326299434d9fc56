"""The CAD campaign: ``python -m crankscf.validation.cad_campaign --out DIR``. It needs build123d.

Seeded models are drawn as people draw them, saved anywhere and in any unit, and run with nothing typed but missing
fillets. Each factor is held against the same throw built from its keys, or against a twin drawn in another way.
That throw keeps its oil bore in the fillet model, as the model does, so that the same body is solved twice.
"""

from __future__ import annotations

import argparse
import math
import sys
import time
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from random import Random
from typing import TYPE_CHECKING

from crankscf.api.analyse import analyse
from crankscf.api.case import Case
from crankscf.api.result import Result
from crankscf.errors import CrankscfError
from crankscf.files import write_text
from crankscf.scf.summary import FeOptions, FeSummary
from crankscf.texts.spelling import spell_on
from crankscf.validation.batch import Row, in_parallel, markdown_table, solve_whole, write_rows

if TYPE_CHECKING:
    from crankscf.validation.cad_models import Model

LIMIT = 1.0
"""Per cent by which a factor may differ from its reference."""
Task = tuple[int, int, Path]


def run_one(task: Task) -> Row:
    from crankscf.validation.cad_models import KINDS

    seed, index, folder = task
    draw, random = KINDS[index % len(KINDS)], Random(f"cad {seed} {index}")
    row: Row = {"index": index, "kind": draw.__name__.replace("_", " ")}
    model = draw(random)
    start = time.perf_counter()
    try:
        result = _run(model, folder / f"{index}.step", random)
    except CrankscfError as error:
        return row | {"status": "refused", "notes": str(error)}
    assert result.accuracy.fe is not None and result.scope is not None and result.cad is not None
    flags = [note.key for note in (*result.scope.for_review, *result.scope.not_checked) if note.key != "no_q"]
    row |= {"seconds": round(time.perf_counter() - start, 1), "unknowns": result.accuracy.fe.models[0].unknowns}
    try:
        twin = _run(model.twin, folder / f"{index}_twin.step", random).accuracy.fe if model.twin else None
        reference = twin or solve_whole(
            model.throw, FeOptions(threads=1, journal_outlets=False, bore_with_fillets=True)
        )
    except CrankscfError as error:
        return row | {"status": "no reference", "notes": str(error)}
    ours, theirs = _factors(result.accuracy.fe), _factors(reference)
    off = {name: 100 * (ours[name] / value - 1) for name, value in theirs.items() if name in ours}
    worst = max(off, key=lambda name: abs(off[name]))
    faults = [*_misread(model, result), *(f"no {name}" for name in theirs if name not in ours)]
    wrong = abs(off[worst]) > LIMIT or faults
    status = "flagged" if flags else "wrong" if wrong else "right"
    return row | {"status": status, "worst": worst, "off %": off[worst], "notes": " ".join([*flags, *faults])}


def _run(model: Model, path: Path, random: Random) -> Result:
    from crankscf.validation.drawing_kit import save

    case = Case(cad={"file": save(model.parts, path, random), "add_fillets": model.sharp}, **model.typed())
    return analyse(case)


def _factors(summary: FeSummary) -> dict[str, float]:
    """The highest and the lowest of either web, since a model may lie end for end. β_Q is judged through β_BQ."""
    names = dict.fromkeys(factor.name for factor in summary.factors if factor.name != "beta_Q")
    values = {name: [factor.value for factor in summary.factors if factor.name == name] for name in names}
    return {name: max(own) for name, own in values.items()} | {
        f"least {name}": min(own) for name, own in values.items()
    }


def _misread(model: Model, result: Result) -> list[str]:
    assert result.cad is not None
    found, drawn = result.throw, model.throw
    sizes = {
        "crank_radius": (found.crank_radius, drawn.crank_radius),
        "bearing_span": (found.bearing_span, drawn.bearing_span),
        "pin.diameter": (found.pin.diameter, drawn.pin.diameter),
        "pin.length": (found.pin_length, drawn.pin_length),
        "pin.bore": (found.pin.bore, drawn.pin.bore),
        "journal.diameter": (found.journal.diameter, drawn.journal.diameter),
        "web.thickness": (found.thickness(1) + found.thickness(2), drawn.thickness(1) + drawn.thickness(2)),
        "web.width": (found.width(), drawn.width()),
    }
    faults = [
        f"{key}={ours:g}, not {due:g}"
        for key, (ours, due) in sizes.items()
        if not math.isclose(ours, due, rel_tol=3e-3)
    ]
    return faults + [f"left out {result.cad.left_out}"] * (sorted(result.cad.left_out) != sorted(model.left_out))


def crashed(task: Task, reason: str) -> Row:
    return {"index": task[1], "kind": "", "status": "crash", "notes": reason}


def tally(rows: Sequence[Row]) -> str:
    def line(label: str, own: Sequence[Row]) -> list[object]:
        statuses = [row["status"] for row in own]
        offs = [abs(float(row["off %"] or 0)) for row in own if "off %" in row]
        counts = [statuses.count(status) for status in ("right", "flagged", "wrong")]
        return [label, len(own), *counts, len(own) - sum(counts), f"{max(offs):.2f} %" if offs else ""]

    kinds = dict.fromkeys(str(row["kind"]) for row in sorted(rows, key=lambda row: int(row["index"] or 0)))
    lines = [line(kind, [row for row in rows if row["kind"] == kind]) for kind in kinds]
    header = ["Kind", "Models", "Right", "Flagged", "Wrong", "No result", "Largest difference"]
    return markdown_table(header, [*lines, line("all", rows)])


def main() -> None:
    spell_on(sys.stdout)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--count", type=int, default=64)
    parser.add_argument("--only", type=int, nargs="+", help="these models, in place of the first COUNT")
    parser.add_argument("--seed", type=int, default=53)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    models = arguments.out.absolute() / "models"
    models.mkdir(parents=True, exist_ok=True)
    tasks = [(arguments.seed, index, models) for index in arguments.only or range(arguments.count)]
    rows: list[Row] = []
    for row in in_parallel(run_one, tasks, arguments.workers, crashed):
        rows.append(row)
        print(
            *(row.get(key, "") for key in ("index", "kind", "status", "seconds", "worst", "off %", "notes")), flush=True
        )
        write_rows(arguments.out / "cad.csv", rows)
    write_text(arguments.out / "cad.md", tally(rows))
    print(tally(rows))
    statuses = [row["status"] for row in rows]
    raise SystemExit("wrong" in statuses or statuses.count("right") + statuses.count("flagged") < 0.95 * len(rows))


if __name__ == "__main__":
    # Workers find a function by its module's name, which must not be __main__.
    import_module("crankscf.validation.cad_campaign").main()
