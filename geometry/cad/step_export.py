"""The whole throw as a STEP file, in mm."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from crankscf.geometry.mesh.body import ThrowBody
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.mesh.types import Attempt
from crankscf.geometry.session import run_in_child
from crankscf.geometry.throw import Throw


def write_step(throw: Throw, path: Path) -> None:
    plan = Plan(throw, (), (), with_bore=throw.oil_bore is not None)
    # gmsh goes by the suffix, and knows it only in lower case.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        written = Path(folder, "throw.step")
        run_in_child(_write, plan, str(written), seconds=180)
        shutil.copyfile(written, path)


def _write(plan: Plan, path: str) -> None:
    import gmsh

    from crankscf.geometry.session import start_gmsh

    start_gmsh()
    ThrowBody(plan).build(Attempt())
    gmsh.write(path)
