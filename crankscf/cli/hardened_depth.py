"""crankscf hardened-depth"""

from __future__ import annotations

import json
from typing import Annotated

import typer

from crankscf.cli.exits import guarded
from crankscf.cli.run import JsonOption


def hardened_depth(
    tested_limit: Annotated[float, typer.Option(help="The treated specimens' fatigue limit in bending.")],
    core_limit: Annotated[float, typer.Option(help="The untreated steel's, in the same unit.")],
    specimen_radius: Annotated[float, typer.Option(metavar="MM", help="Of the smooth round specimens.")],
    as_json: JsonOption = False,
) -> None:
    """Work out Nakamura's effective hardened depth from two fatigue limits."""
    with guarded(as_json):
        from crankscf.strength import staircase_test

        depth = staircase_test.hardened_depth(tested_limit, core_limit, specimen_radius)
        data = {"format": 1, "effective_depth": depth}
        print(json.dumps(data, indent=1) if as_json else f"Effective hardened depth: {depth:.2f} mm")
