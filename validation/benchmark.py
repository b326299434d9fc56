"""Time and memory against other solvers: ``python -m crankscf.validation.benchmark --out DIR``.

Every figure is of a whole process, children included. Ours starts from the case file. A peer starts from a finished
deck, mesh or matrix, so that what comes before is not held against it.
"""

from __future__ import annotations

import argparse
import json
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from typing import Any

import psutil
import scipy.sparse as sp

from crankscf.api.case import design_of, load_case
from crankscf.files import write_text
from crankscf.geometry.throw import Throw
from crankscf.scf.whole_throw import mesh_whole
from crankscf.texts.spelling import spell_on
from crankscf.validation import calculix, peers, stock
from crankscf.validation.batch import markdown_table

CHECK_FAILED = 1
THROWS = Path(__file__).with_name("throws")
_RUN = (sys.executable, "-m", "crankscf", "run")
_REFERENCE = ("medium_speed", "recessed_hollow", "thin_web", "semi_built")
_STAGES = ("mesh", "assemble", "solve", "recover")
_SOLVE_AT = """
import sys
from crankscf.api.case import load_case, design_of
from crankscf.scf.refinement import solve_throw
from crankscf.scf.summary import FeOptions
solved = solve_throw(design_of(load_case(sys.argv[1])).throw, FeOptions(divisions=float(sys.argv[2])))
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
        if code not in (None, 0, CHECK_FAILED * ("crankscf" in command)):
            raise SystemExit(f"{command[0]} failed with exit code {code}")
        output.seek(0)
        return Run(seconds, peak / 1e6, code is not None, output.read())


def _median(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _ours(case: Path, repeats: int) -> tuple[Run, dict[str, Any]]:
    """The run of median time, and its result."""
    run = _median([measure([*_RUN, str(case), "--json"], 3600) for _ in range(repeats)])
    return run, json.loads(run.output)


@dataclass(frozen=True)
class _Peer:
    label: str
    unknowns: int
    run: Run
    factors: dict[str, float]

    def row(self, ours: Run, result: dict[str, Any]) -> list[str]:
        own, over = result["factors"], "" if self.run.finished else "over "
        gaps = [abs(own[name]["value"] / value - 1) for name, value in self.factors.items() if name != "beta_Q"]
        return [
            self.label,
            f"{self.unknowns:,}",
            f"{over}{self.run.seconds:.1f} s",
            f"{over}{self.run.megabytes:,.0f} MB",
            f"{over}{self.run.seconds / ours.seconds:.1f}",
            f"{100 * max(gaps):.2f} %" if gaps else "stopped",
        ]


def _calculix(program: str, throw: Throw, limit: float) -> Iterator[_Peer]:
    """On the leanest mesh that we can make by the rule: without the divided first layer, which is ours to pay for."""
    for label, mirrored in (("symmetric part", False), ("whole throw", True)):
        model = mesh_whole(throw, skin=0.0, mirrored=mirrored)
        with tempfile.TemporaryDirectory() as name:
            calculix.write_job(model, Path(name))
            run = measure([program, calculix.JOB], limit, Path(name), calculix.threads(2))
            factors = calculix.read_factors(model, Path(name)) if run.finished else {}
        yield _Peer(f"CalculiX, {label}", model.mesh.points.size, run, factors)


def _on_our_mesh(throw: Throw, limit: float) -> Iterator[_Peer]:
    def call(peer: str, given: object) -> tuple[Run, Any]:
        with tempfile.TemporaryDirectory() as name:
            (Path(name) / peers.GIVEN).write_bytes(pickle.dumps(given))
            run = measure([sys.executable, "-m", peers.__name__, peer, name], limit)
            return run, pickle.loads((Path(name) / peers.ANSWER).read_bytes()) if run.finished else []

    def peer(label: str, run: Run, found: list[dict[Any, Any]]) -> _Peer:
        factors = model.factors({load: u for each in found for load, u in each.items()}) if found else {}
        return _Peer(label, model.meshed.mesh.points.size, run, factors)

    model = stock.MeshedThrow.of(throw)
    if find_spec("pypardiso"):
        systems = list(model.systems())
        run, solutions = call("PARDISO", [(sp.csr_matrix(sp.triu(each.matrix)), each.right) for each in systems])
        yield peer("PARDISO, our mesh", run, list(map(stock.displacements, systems, solutions)))
    else:
        print("PARDISO is left out; pip install '.[benchmark]' brings it.", file=sys.stderr)
    yield peer("stock scikit-fem, our mesh", *call("scikit-fem", model))


def _against_release(release: Path, cases: list[Path], repeats: int) -> str:
    """The two take turns, so that a change in the machine's load falls on both."""
    lines = []
    for path in (THROWS / "medium_speed.toml", THROWS / "rule_check.toml", *(case.absolute() for case in cases)):
        with_report = path == THROWS / "rule_check.toml"
        pairs = []
        for _ in range(repeats):
            with tempfile.TemporaryDirectory() as name:
                command = [*_RUN, str(path), *["--out", "out"] * with_report]
                envs = ({"PYTHONPATH": str(release.absolute())}, None)
                pairs.append([measure(command, 3600, Path(name), env) for env in envs])
                written = sum(file.stat().st_size for file in Path(name).glob("out/*"))
        then, now = (_median(list(runs)) for runs in zip(*pairs, strict=True))
        label = path.stem + (f" with `--out` ({written / 1e6:.0f} MB)" if with_report else "")
        figures = (f"{run.seconds:.1f} s, {run.megabytes:.0f} MB" for run in (then, now))
        lines.append([label, *figures, f"{then.seconds / now.seconds:.1f}"])
    return markdown_table(["Run", "Earlier release", "Now", "Times as fast"], lines)


def _scaling(case: Path) -> str:
    lines, first = [], None
    for divisions in (4, 8, 16):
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
    parser.add_argument("--peers", nargs="*", choices=_REFERENCE, default=_REFERENCE[:1], help="the peers' throws")
    parser.add_argument("--repeats", type=int, default=3, help="of our own run")
    parser.add_argument("--limit", type=float, default=1800, help="seconds after which a peer is stopped")
    parser.add_argument("--no-scaling", action="store_true", help="leave out the runs on finer meshes")
    parser.add_argument("--release", type=Path, metavar="DIR", help="an earlier crankscf, from pip install --target")
    parser.add_argument("--cases", type=Path, nargs="+", default=[], help="more cases to run on both")
    arguments = parser.parse_args()
    program = calculix.find_calculix()
    if not program:
        print("CalculiX is left out, since ccx was not found.", file=sys.stderr)
    own: list[list[str]] = []
    theirs: list[list[str]] = []
    more = [_against_release(arguments.release, arguments.cases, arguments.repeats)] if arguments.release else []

    def save() -> str:
        stages = ["Throw", "Unknowns", "Time", "Memory", "Start and end", *(stage.title() for stage in _STAGES)]
        against = ["Throw", "Peer", "Unknowns", "Time", "Memory", "Times ours", "Factors differ by"]
        text = "\n".join([markdown_table(stages, own), markdown_table(against, theirs), *more])
        write_text(arguments.out / "benchmark.md", text)
        return text

    for name in arguments.throws:
        case = THROWS / f"{name}.toml"
        run, result = _ours(case, arguments.repeats)
        history = result["accuracy"]["fe"]["history"]
        split = [sum(step["seconds"][stage] for step in history) for stage in _STAGES]
        times = (f"{seconds:.2f} s" for seconds in (run.seconds - sum(split), *split))
        own.append([name, f"{history[-1]['unknowns']:,}", f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", *times])
        if name in arguments.peers:
            throw, limit = design_of(load_case(case)).throw, arguments.limit
            for peer in chain(_on_our_mesh(throw, limit), _calculix(program, throw, limit) if program else ()):
                theirs.append([name, *peer.row(run, result)])
                save()
    if not arguments.no_scaling:
        more.append(_scaling(THROWS / "medium_speed.toml"))
    print(save())


if __name__ == "__main__":
    main()
