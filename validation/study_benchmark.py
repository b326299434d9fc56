"""How studies scale: python -m crankscf.validation.study_benchmark --out DIR

Four finite-element sweeps and one by formula, each a real ``crankscf sweep`` process with an empty store. The
sweep on two cores also gives the smoothness of the factors.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from crankscf.files import check_folder, write_text
from crankscf.studies.outcome import FACTOR_NAMES
from crankscf.texts.spelling import spell_on
from crankscf.validation.batch import markdown_table

SOLID = {
    "throw": {"crank_radius": 80, "bearing_span": 240},
    "pin": {"diameter": 100, "length": 60, "fillet_radius": 10},
    "journal": {"diameter": 110, "fillet_radius": 11},
    "web": {"thickness": 48, "width": 170, "above_pin": 75, "below_journal": 80},
    "material": {"tensile_strength": 800, "process": "free-form-forged"},
    "engine": {"cycle": "four-stroke", "type": "trunk-piston"},
    "loads": {"web_moment": 4000, "torque": 8000},
}
SEMI_BUILT = SOLID | {
    "throw": {"construction": "semi-built", "crank_radius": 130, "bearing_span": 320},
    "web": {"thickness": 70, "width": 170},
}
"""Quicker to solve, for the long sweep."""
RADII = (7.0, 12.0)


@dataclass(frozen=True)
class Run:
    seconds: float
    memory: float
    """The peak of the whole process tree's resident memory, in MB."""
    rows: list[dict[str, str]]


def timed_sweep(case: Mapping[str, Any], study: str, cores: list[int], variants: list[str] | None = None) -> Run:
    """The sweep and all its children are held to these cores, and it is left to find that out."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        keys = (f"{title}.{key} = {json.dumps(value)}" for title, part in case.items() for key, value in part.items())
        (folder / "case.toml").write_text("\n".join(keys))
        (folder / "study.toml").write_text(f'case = "case.toml"\n{study}\n')
        (folder / "variants.csv").write_text("\n".join(variants or ()))
        myself, peak, start = psutil.Process(), 0, time.perf_counter()
        allowed = myself.cpu_affinity()
        myself.cpu_affinity(cores)
        try:
            command = [sys.executable, "-m", "crankscf", "sweep", str(folder / "study.toml"), "--out", name]
            process = subprocess.Popen(command, stdout=sys.stderr)
        finally:
            myself.cpu_affinity(allowed)
        while process.poll() is None:
            peak = max(peak, _tree_memory(process.pid))
            time.sleep(0.1)
        seconds = time.perf_counter() - start
        if process.returncode:
            raise SystemExit(f"the sweep ended with exit code {process.returncode}")
        with (folder / "results.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
    if lacking := [row for row in rows if not row["Q"]]:
        raise SystemExit(f"variant {lacking[0]['variant']} has no result: {lacking[0]['reason']}")
    return Run(seconds, peak / 1e6, rows)


def _tree_memory(pid: int) -> int:
    total = 0
    with suppress(psutil.Error):
        for process in (root := psutil.Process(pid), *root.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_info().rss
    return total


def scatter(radii: list[float], values: list[float]) -> tuple[float, float]:
    """The largest and the standard departure from a parabola in logarithms, in per cent."""
    x, y = np.log(radii), np.log(values)
    departures = 100 * np.expm1(y - np.polyval(np.polyfit(x, y, 2), x))
    return float(np.abs(departures).max()), float(departures.std(ddof=3))


def _smoothness(run: Run, count: int) -> str:
    """The first rows vary the pin's fillet, and the next as many the journal's."""
    found = {}
    for shaft, letter, rows in (("pin", "alpha", run.rows[:count]), ("journal", "beta", run.rows[count : 2 * count])):
        radii = [float(row[f"{shaft}.fillet_radius"]) for row in rows]
        for name in (name for name in FACTOR_NAMES if name.startswith(letter)):
            found[name] = scatter(radii, [float(row[name]) for row in rows])
    lines = [
        [label, *(f"{pair[index]:.2f}" for pair in found.values())]
        for index, label in enumerate(("Largest", "Standard deviation"))
    ]
    return markdown_table([f"Scatter over {count} radii, %", *found], lines)


def measure(radii: int, few: int, many: int, formula: int, cores: list[int]) -> str:
    values = np.linspace(*RADII, radii).round(3)
    table = ["pin.fillet_radius;journal.fillet_radius", *(f"{r};" for r in values), *(f";{r}" for r in values)]
    two, one = (
        timed_sweep(SOLID, '[table]\nfile = "variants.csv"\ndecimal = "."', held, table) for held in (cores, cores[:1])
    )
    small, large = (
        timed_sweep(SEMI_BUILT, f"[grid]\npin.fillet_radius = {{ from = 12, to = 13, count = {count} }}", cores)
        for count in (few, many)
    )
    ranges = "pin.fillet_radius = [4, 12]\nweb.thickness = [35, 50]\nweb.width = [150, 190]"
    quick = {
        method: timed_sweep(SOLID, f'method = "{method}"\n[latin_hypercube]\nsamples = {formula}\n{ranges}', cores)
        for method in ("formula", "estimate")
    }
    lines = [
        (f"{2 * radii} solves on one core, and on two", f"{one.seconds:.0f} s, {two.seconds:.0f} s"),
        (f"Peak memory with {few} solves, and with {many}", f"{small.memory:.0f} MB, {large.memory:.0f} MB"),
        *((f"{formula:,} variants by {by}, with table and page", f"{run.seconds:.1f} s") for by, run in quick.items()),
    ]
    return f"{markdown_table(['Measure', 'Result'], lines)}\n{_smoothness(two, radii)}"


def main() -> None:
    spell_on(sys.stdout)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where study_benchmark.md goes")
    parser.add_argument("--radii", type=int, default=20, help="for each of two fillets; each radius is a variant")
    parser.add_argument("--memory", type=int, nargs=2, default=(10, 100), metavar=("FEW", "MANY"), help="variants")
    parser.add_argument("--formula", type=int, default=10_000, help="variants by formula, and by the estimate")
    given = parser.parse_args()
    if given.radii < 4 or min(given.memory) < 2 or given.formula < 1:
        parser.error("it takes at least 4 radii, 2 variants for memory and 1 by formula")
    if not hasattr(psutil.Process, "cpu_affinity") or len(cores := psutil.Process().cpu_affinity()) < 2:
        parser.error("this needs two cores, and a system that can hold a process to one of them")
    check_folder(given.out)
    # Neighbours in the list may be two threads of one core.
    tables = measure(given.radii, given.memory[0], given.memory[1], given.formula, [cores[0], cores[-1]])
    machine = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    text = f"{tables}\n{machine}.\n"
    write_text(given.out / "study_benchmark.md", text)
    print(text)


if __name__ == "__main__":
    main()
