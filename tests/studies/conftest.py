import csv
import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from crankscf import Case
from crankscf.geometry.session import GmshTimeoutError

THICK = {
    "throw": {"construction": "semi-built", "crank_radius": 130, "bearing_span": 320},
    "pin": {"diameter": 100, "length": 70, "fillet_radius": 12},
    "journal": {"diameter": 100, "fillet_radius": 13},
    "web": {"thickness": 70, "width": 170},
    "material": {"tensile_strength": 800, "process": "free-form-forged"},
    "engine": {"cycle": "two-stroke", "type": "crosshead"},
    "loads": {"web_moment": 7000, "torque": 9000},
}
STUDY = """
case = "case.toml"
[grid]
"pin.fillet_radius" = [12, 400, 13, 15]
"loads.torque" = [9000, 20000]
"""


class Bench:
    """A folder with a study of three quick solves, and the command run on it as a real process."""

    def __init__(self, folder):
        self.folder, self.out, self.started = folder, folder / "out", []
        keys = (f"{title}.{key} = {json.dumps(value)}" for title, part in THICK.items() for key, value in part.items())
        (folder / "case.toml").write_text("\n".join(keys))
        (folder / "study.toml").write_text(STUDY)

    def python(self, *arguments, **options):
        options = {"cwd": self.folder, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        self.started.append(subprocess.Popen([sys.executable, *arguments], **options))
        return self.started[-1]

    def start(self, *arguments, **options):
        return self.python("-m", "crankscf", "sweep", "study.toml", "--out", "out", *arguments, **options)

    def finish(self, process, code=0):
        said = "".join(process.communicate(timeout=600))
        assert process.returncode == code, said
        return said

    def entries(self):
        """Each stored solve, with a stamp that changes if it is written again."""
        files = (self.out / "solves").glob("[0-9a-f]*.json")
        return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in sorted(files)}

    def rows(self):
        with (self.out / "results.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def figures(self):
        return [float(row[name] or 0) for row in self.rows() for name in ("alpha_B", "alpha_T", "Q")]

    def until(self, condition):
        deadline = time.monotonic() + 300
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return found

    def living(self, processes):
        found = []
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                found += [process] * (process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
        return found

    def below(self, process, name=None):
        """The process's living descendants of this name, or all of them."""
        found = []
        for child in psutil.Process(process.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                found += [child] * (name is None or name in child.cmdline())
        return self.living(found)

    def close(self):
        for process in self.started:
            process.kill()
            process.wait()


@pytest.fixture
def bench(tmp_path):
    made = Bench(tmp_path)
    yield made
    made.close()


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The study, killed outright after its first solve and then run again."""
    made = Bench(tmp_path_factory.mktemp("finished"))
    try:
        first = made.start("--workers", "1")
        made.until(lambda: made.entries() or first.poll() is not None)
        made.until(lambda: made.below(first, "gmsh"))
        made.orphans = made.below(first)
        first.kill()
        first.wait()
        made.before, made.left_by_kill = made.entries(), os.listdir(made.out)
        made.said = made.finish(made.start())
        yield made
    finally:
        made.close()


@pytest.fixture
def stored(bench, finished):
    """A copy of the finished study's solves, without its results."""
    shutil.copytree(finished.out / "solves", bench.out / "solves")
    return bench


@pytest.fixture
def make_mesher_late(monkeypatch):
    def late(*arguments):
        raise GmshTimeoutError("gmsh did not finish")

    return lambda: monkeypatch.setattr("crankscf.scf.refinement.solve_throw", late)


@pytest.fixture(scope="session")
def thick():
    return Case(**THICK)
