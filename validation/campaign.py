"""The robustness campaign: ``python -m crankscf.validation.campaign --out DIR``.

Seeded throws of every kind are solved with default settings. A sample is solved again on a much finer mesh,
to see whether a number that passed the criteria is right, and whether ``error_percent`` is honest.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import NoResultError
from crankscf.files import write_text
from crankscf.geometry.throw import Throw
from crankscf.scf.refinement import MOST_UNKNOWNS, plan_models
from crankscf.scf.summary import FeFactor, FeOptions
from crankscf.texts.spelling import spell_on
from crankscf.validation.batch import Row, in_parallel, markdown_table, solve_whole, write_rows
from crankscf.validation.sampling import KINDS, campaign_throw, campaign_throws

_ONE_CORE = FeOptions(threads=1)
_FINE_DIVISIONS = 10.0


def solve_one(task: tuple[int, int]) -> Row:
    kind, throw = campaign_throw(*task)
    size = throw.pin.diameter
    row: Row = {"index": task[1], "kind": kind, "D": size, "r": throw.pin.fillet_radius / size}
    row |= {"w": throw.web.thickness / size, "b": throw.width() / size, "s": throw.overlap / size}
    start = time.perf_counter()
    try:
        summary = solve_whole(throw, _ONE_CORE)
    except NoResultError as error:
        return row | {"status": "exit 3", "seconds": round(time.perf_counter() - start, 1), "notes": str(error)}
    except Exception as error:  # the tally must show a crash, not end with it
        return row | {"status": "crash", "notes": repr(error)}
    return row | {
        "status": "solved",
        "seconds": round(time.perf_counter() - start, 1),
        "notes": " ".join(dict.fromkeys(note.key for note in summary.notes)),
        "refinements": len(summary.history) - len(summary.models),
        "unknowns": max(model.unknowns for model in summary.models),
        **{name: value for step in summary.history for name, value in step.factors.items()},
    }


def crashed(task: tuple[int, int], reason: str) -> Row:
    return {"index": task[1], "kind": campaign_throw(*task)[0], "status": "crash", "failure": reason}


def _options_for(kind: str) -> FeOptions:
    """The sample spends its time on the place that the kind is about."""
    return replace(_ONE_CORE, fillets="oil bore" not in kind)


def check_one(task: tuple[int, int]) -> Row:
    """For each factor: its value by default, by the plain average and on the fine mesh, and the error claimed."""
    kind, throw = campaign_throw(*task)
    base = _options_for(kind)

    def factors(options: FeOptions) -> dict[tuple[str, int], FeFactor]:
        found = solve_whole(throw, options).factors
        return {(f.name, 1 if f.peak.place == "oil_bore" else f.web): f for f in found}

    row: Row = {"index": task[1], "kind": kind, "r": min(*throw.pin.radii, *throw.journal.radii) / throw.pin.diameter}
    try:
        default, fine = factors(base), factors(replace(base, divisions=_FINE_DIVISIONS))
    except NoResultError as error:
        return row | {"failure": str(error)}
    for (name, web), factor in fine.items():
        label, own = name + "_2" * (web == 2), default[name, web]
        row |= {f"{label} fine": factor.value, f"{label} default": own.value, f"{label} claimed %": own.error_percent}
        if name != "beta_Q":
            row[f"{label} averaged"] = (own.peak.averaged_stress or 0.0) / own.peak.nominal
    return row


def _affordable(kind: str, throw: Throw) -> bool:
    plans = plan_models(throw, _options_for(kind))[0].values()
    return all(replace(plan, divisions=_FINE_DIVISIONS).estimated_unknowns() < MOST_UNKNOWNS for plan in plans)


def tally(rows: Sequence[Row]) -> str:
    def line(label: str, own: Sequence[Row]) -> list[object]:
        statuses = [row["status"] for row in own]
        refined = sum(bool(row.get("refinements")) for row in own)
        return [label, len(own), statuses.count("solved"), refined, statuses.count("exit 3"), statuses.count("crash")]

    kinds = [kind for kind in KINDS if any(row["kind"] == kind for row in rows)]
    lines = [line(kind, [row for row in rows if row["kind"] == kind]) for kind in kinds]
    return markdown_table(
        ["Kind", "Throws", "Solved", "Of these, refined", "Exit 3", "Crash"], [*lines, line("all", rows)]
    )


def _columns(rows: Sequence[Row], names: Sequence[str]) -> Floats:
    """(4, values): fine, default, averaged, and the error claimed."""
    labels = [name + end for name in names for end in ("", "_2")]
    parts = ("fine", "default", "averaged", "claimed %")
    found = [[row.get(f"{label} {part}") or 0.0 for part in parts] for row in rows for label in labels]
    return np.array([values for values in found if values[0]], dtype=float).reshape(-1, 4).T


def accuracy(rows: Sequence[Row]) -> str:
    """β_Q may be near zero, so its misses are given as they are."""
    names = ("alpha_B", "alpha_T", "beta_B", "beta_T", "beta_BQ", "gamma_B", "gamma_T")
    lines = []
    for label, own in (*((name, [name]) for name in names), ("all of these", names), ("beta_Q", ["beta_Q"])):
        fine, default, averaged, claimed = _columns(rows, own)
        if len(fine):
            unit, misses = ("", default - fine) if label == "beta_Q" else (" %", 100 * (default / fine - 1))
            lines.append(
                [
                    label,
                    len(fine),
                    f"{misses.min():+.2f} to {misses.max():+.2f}{unit}",
                    f"{misses.mean():+.2f}{unit}",
                    f"{100 * (averaged / fine - 1).mean():+.2f} %" if unit else "",
                    f"{np.median(claimed):.2f} %",
                    int((100 * np.abs(fine / default - 1) <= claimed).sum()),
                ]
            )
    header = ["Factor", "Values", "Against fine", "Mean", "Mean of plain average", "Median error_percent", "Covered"]
    solved = sum("failure" not in row for row in rows)
    return f"{solved} of {len(rows)} throws gave both solutions.\n\n{markdown_table(header, lines)}"


def main() -> None:
    spell_on(sys.stdout)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--count", type=int, default=200, help="throws solved with default settings")
    parser.add_argument("--finer", type=int, default=30, help="throws also solved on much finer meshes")
    parser.add_argument("--seed", type=int, default=53)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    affordable = (index for index, kind, throw in campaign_throws(arguments.seed) if _affordable(kind, throw))
    failed = False
    for name, function, indices, summarise in (
        ("robustness", solve_one, range(arguments.count), tally),
        ("finer", check_one, [next(affordable) for _ in range(arguments.finer)], accuracy),
    ):
        rows = []
        for row in in_parallel(function, [(arguments.seed, index) for index in indices], arguments.workers, crashed):
            rows.append(row)
            print(*(row.get(key, "") for key in ("index", "kind", "status", "seconds", "notes", "failure")), flush=True)
            write_rows(arguments.out / f"{name}.csv", rows)
        if rows:
            write_text(arguments.out / f"{name}.md", summarise(rows))
            print(summarise(rows))
        unsolved = [row["status"] for row in rows if row.get("status", "solved") != "solved"]
        failed |= "crash" in unsolved or len(unsolved) > len(rows) / 100
    raise SystemExit(failed)


if __name__ == "__main__":
    # Workers find a function by its module's name, which must not be __main__.
    import_module("crankscf.validation.campaign").main()
