"""Time and memory against CalculiX: ``python -m crankscf.validation.benchmark --out DIR``.

Every figure is of a whole process, children included. Ours starts from the case file. CalculiX starts from a finished
deck, so meshing is not held against it.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from crankscf.case.model import load_case, resolve
from crankscf.files import write_text
from crankscf.geometry.mesh.plan import SKIN
from crankscf.scf.whole_throw import WholeThrow, mesh_whole
from crankscf.texts.spelling import spell_on
from crankscf.validation import calculix
from crankscf.validation.batch import markdown_table

THROWS = Path(__file__).with_name("throws")
_REFERENCE = ("medium_speed", "recessed_hollow", "thin_web", "semi_built")
_STAGES = ("mesh", "assemble", "solve", "recover")
_SOLVE_AT = """
import sys
from crankscf.case.model import load_case, resolve
from crankscf.scf.refinement import solve_throw
from crankscf.scf.summary import FeOptions
solved = solve_throw(resolve(load_case(sys.argv[1])).throw, FeOptions(divisions=float(sys.argv[2])))
print(solved.summary.models[0].unknowns)
"""


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    finished: bool
    output: str


def measure(command: list[str], limit: float, folder: Path | None = None, env: dict[str, str] | None = None) -> Run:
    """Wall time, and the largest sum of resident memory over the process tree, sampled every 50 ms."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(
            command, cwd=folder, env=os.environ | (env or {}), stdout=output, stderr=subprocess.DEVNULL
        )
        try:
            while process.poll() is None and time.perf_counter() - start < limit:
                with suppress(psutil.Error):
                    peak = max(
                        peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
                    )
                    process.wait(0.05)
            seconds, code = time.perf_counter() - start, process.poll()
        finally:
            with suppress(psutil.Error):
                process.kill()
        if code:
            raise SystemExit(f"{command[0]} failed with exit code {code}")
        output.seek(0)
        return Run(seconds, peak / 1e6, code == 0, output.read())


def _ours(case: Path, repeats: int) -> tuple[Run, dict[str, Any]]:
    """The run of median time, and its result."""
    runs = [measure([sys.executable, "-m", "crankscf", "run", str(case), "--json"], 3600) for _ in range(repeats)]
    run = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
    return run, json.loads(run.output)


def _theirs(program: str, model: WholeThrow, ours: Run, result: dict[str, Any], limit: float) -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        calculix.write_job(model, Path(name))
        run = measure([program, calculix.JOB], limit, Path(name), calculix.threads(2))
        theirs = calculix.read_factors(model, Path(name)) if run.finished else {}
    gaps = [abs(result["factors"][name]["value"] / value - 1) for name, value in theirs.items() if name != "beta_Q"]
    over = "" if run.finished else "over "
    return [
        f"{model.mesh.points.size:,}",
        f"{over}{run.seconds:.0f} s",
        f"{over}{run.megabytes:,.0f} MB",
        f"{over}{run.seconds / ours.seconds:.1f}",
        f"{100 * max(gaps):.1f} %" if gaps else "stopped",
    ]


def _scaling(case: Path) -> str:
    lines, first = [], None
    for divisions in (4, 8, 17):
        run = measure([sys.executable, "-c", _SOLVE_AT, str(case), str(divisions)], 3600)
        unknowns = int(run.output)
        each = (run.seconds / unknowns, run.megabytes / unknowns)
        first = first or each
        growth = (f"{now / then:.2f}" for now, then in zip(each, first, strict=True))
        lines.append([f"R/{divisions}", f"{unknowns:,}", f"{run.seconds:.1f} s", f"{run.megabytes:,.0f} MB", *growth])
    return markdown_table(["a", "Unknowns", "Time", "Memory", "Time per unknown", "Memory per unknown"], lines)


def main() -> None:
    spell_on(sys.stdout)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--throws", nargs="+", choices=_REFERENCE, default=_REFERENCE)
    parser.add_argument("--repeats", type=int, default=3, help="of our own run")
    parser.add_argument("--limit", type=float, default=1800, help="seconds after which CalculiX is stopped")
    parser.add_argument("--no-scaling", action="store_true", help="leave out the runs on finer meshes")
    arguments = parser.parse_args()
    program = calculix.find_calculix()
    if not program:
        print("CalculiX (ccx) was not found, so only our own times are given.", file=sys.stderr)
    own: list[list[str]] = []
    peers: list[list[str]] = []

    def tables() -> str:
        stages = ["Throw", "Unknowns", "Time", "Memory", "Start and end", *(stage.title() for stage in _STAGES)]
        against = ["Throw", "CalculiX's model", "Unknowns", "Time", "Memory", "Times ours", "Factors differ by"]
        return f"{markdown_table(stages, own)}\n{markdown_table(against, peers)}"

    for name in arguments.throws:
        case = THROWS / f"{name}.toml"
        run, result = _ours(case, arguments.repeats)
        history = result["accuracy"]["fe"]["history"]
        split = [sum(step["seconds"][stage] for step in history) for stage in _STAGES]
        times = (f"{seconds:.2f} s" for seconds in (run.seconds - sum(split), *split))
        own.append([name, f"{history[-1]['unknowns']:,}", f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", *times])
        throw = resolve(load_case(case)).throw
        # The rule's mesh has no divided first layer, so CalculiX is not made to pay for ours.
        for label, skin, mirrored in (("whole, rule's mesh", 0.0, True), ("our quarter mesh", SKIN, False)):
            if program:
                model = mesh_whole(throw, skin=skin, mirrored=mirrored)
                peers.append([name, label, *_theirs(program, model, run, result, arguments.limit)])
            write_text(arguments.out / "benchmark.md", tables())
    text = tables() if arguments.no_scaling else f"{tables()}\n{_scaling(THROWS / 'medium_speed.toml')}"
    write_text(arguments.out / "benchmark.md", text)
    print(text)


if __name__ == "__main__":
    main()
