"""The whole throw as a STEP file, in mm."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path

from crankscf.geometry.attempt import Attempt
from crankscf.geometry.cad.exported import MARK
from crankscf.geometry.mesh.body import ThrowBody
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.session import run_in_child
from crankscf.geometry.throw import Throw


def write_step(throw: Throw, path: Path) -> None:
    plan = Plan(throw, (), (), with_bore=throw.oil_bore is not None)
    # gmsh goes by the suffix, and knows it only in lower case.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        written = Path(folder, "throw.step")
        run_in_child(_write, plan, str(written), seconds=180)
        path.write_bytes(
            re.sub(rb"FILE_DESCRIPTION\(\('[^']*'", b"FILE_DESCRIPTION(('%s'" % MARK, written.read_bytes(), count=1)
        )


def _write(plan: Plan, path: str) -> None:
    import gmsh

    from crankscf.geometry.session import start_gmsh

    start_gmsh()
    ThrowBody(plan).build(Attempt())
    gmsh.write(path)
