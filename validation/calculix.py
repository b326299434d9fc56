"""Our deck, solved by CalculiX, and the factors from CalculiX's own nodal stresses."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from crankscf.arrays import Floats
from crankscf.errors import NoResultError
from crankscf.geometry.throw import Throw
from crankscf.scf.definitions import definitions, shear_factor
from crankscf.scf.refinement import solve_throw
from crankscf.scf.summary import FeOptions
from crankscf.scf.whole_throw import WholeThrow, mesh_whole
from crankscf.validation.exact import SMALL_THROW, Finding

JOB = "throw"


def threads(count: int) -> dict[str, str]:
    """The environment that sets how many CalculiX uses."""
    return dict.fromkeys(("OMP_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER", "CCX_NPROC_RESULTS"), str(count))


def find_calculix() -> str | None:
    return shutil.which(os.environ.get("CRANKSCF_CCX", "ccx"))


def write_job(model: WholeThrow, folder: Path) -> None:
    with (folder / f"{JOB}.inp").open("w", encoding="ascii", newline="\n") as deck:
        deck.writelines(f"{line}\n" for line in model.deck("crankscf cross-check"))


def solve_with_calculix(program: str, model: WholeThrow, folder: Path) -> dict[str, float]:
    write_job(model, folder)
    # Its threads spin while they wait, so on a busy machine two are far slower than one.
    run = subprocess.run([program, JOB], cwd=folder, env=os.environ | threads(1), capture_output=True, errors="replace")
    if run.returncode or "*ERROR" in run.stdout:
        raise NoResultError(f"CalculiX failed with exit code {run.returncode}: {run.stdout.strip()[-300:]}")
    return read_factors(model, folder)


def read_factors(model: WholeThrow, folder: Path) -> dict[str, float]:
    """By name, the factor of the most highly stressed web or outlet."""
    mesh = model.mesh
    fields = list(read_stresses(folder / f"{JOB}.frd", len(mesh.points)))
    if len(fields) != len(model.loads):
        raise NoResultError(f"CalculiX wrote {len(fields)} stress fields for {len(model.loads)} load cases")
    stress = {load.name: field for load, field in zip(model.loads, fields, strict=True)}
    found: dict[str, tuple[float, float]] = {}
    for (place, number), triangles in mesh.zones.items():
        own = {}
        for item in definitions(mesh.throw, place, number):
            peak = float(item.measure(stress[item.load_case][np.unique(triangles)]).max())
            own[item.name] = peak, peak / item.nominal
        if "beta_BQ" in own:
            own["beta_Q"] = own["beta_BQ"][0], shear_factor(mesh.throw, number, own["beta_B"][1], own["beta_BQ"][1])
        found |= {name: max(pair, found.get(name, pair)) for name, pair in own.items()}
    return {name: value for name, (_, value) in found.items()}


def read_stresses(path: Path, nodes: int) -> Iterator[Floats]:
    """Each step's (nodes, 6) from a .frd file, whose columns have fixed widths and our order."""
    field = None
    with path.open(encoding="ascii", errors="replace") as lines:
        for line in lines:
            if line.startswith(" -4  STRESS"):
                field = np.full((nodes, 6), np.nan)
            elif field is not None and line.startswith(" -1") and int(line[3:13]) <= nodes:
                field[int(line[3:13]) - 1] = [float(line[start : start + 12]) for start in range(13, 85, 12)]
            elif field is not None and line.startswith(" -3"):
                yield field
                field = None


def cross_check(program: str, throw: Throw = SMALL_THROW, whole: bool = True) -> Iterator[Finding]:
    """CalculiX against our usual solve: on the exported ``whole`` throw, or in a seventh of the time on its quarter."""
    ours = {factor.name: factor.value for factor in solve_throw(throw, FeOptions()).summary.factors}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        theirs = solve_with_calculix(program, mesh_whole(throw, mirrored=whole), Path(folder))
    # β_Q is a small difference of two of these, and is judged through β_BQ.
    return (Finding(f"CalculiX, {name}", theirs[name], ours[name], 1.5) for name in ours if name != "beta_Q")
