"""crankscf export"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from crankscf.cli.exits import guarded


def export(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .step, .msh, .vtu or .inp.")],
) -> None:
    """Write the whole throw as a solid, a mesh or a CalculiX/Abaqus deck."""
    with guarded():
        from crankscf.case.model import load_case, solid_throw
        from crankscf.cli.screen import progress

        loaded = load_case(case)
        with progress() as report:
            from crankscf.export import export_throw

            report("Building the throw")
            export_throw(solid_throw(loaded), file, loaded.name)
        print(f"Wrote {file}")
