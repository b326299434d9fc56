"""crankscf life"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from crankscf.cli.exits import guarded, tell
from crankscf.cli.run import JsonOption


def life(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A TOML file with the section [life].")],
    as_json: JsonOption = False,
) -> None:
    """Work out the finite life of a notch from its stress. It is no part of the rule."""
    with guarded(as_json):
        from crankscf.case.build_life import load_life
        from crankscf.cli.screen import show
        from crankscf.results.json_io import to_json
        from crankscf.stage4_assess.life import notch_life
        from crankscf.stage5_show.life import render
        from crankscf.tables.units import known_unit
        from crankscf.texts import say

        given = load_life(file)
        result = notch_life(given)
        if as_json:
            print(to_json(result), flush=True)
        else:
            show(render(result, given.life.unit, known_unit(given.life.unit).size))
        for note in result.warnings:
            tell("warning", say(note))
