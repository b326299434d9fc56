"""crankscf new"""

from __future__ import annotations

import os
from pathlib import Path
from typing import Annotated

import typer

from crankscf.cli.exits import guarded
from crankscf.cli.run import ThrowOption
from crankscf.errors import InputError

TEMPLATE = Path(__file__).with_name("template.toml")


def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The case file to write.")],
    model: Annotated[
        Path | None, typer.Option("--from", metavar="MODEL.step", help="Take the dimensions from this STEP model.")
    ] = None,
    throw: ThrowOption = None,
) -> None:
    """Write a commented case file to start from."""
    with guarded():
        from crankscf.files import write_text

        if os.path.lexists(file):
            raise InputError(f"{file} exists already and was left as it is; choose another name")
        text = TEMPLATE.read_text(encoding="utf-8")
        if model is not None:
            from crankscf.case.from_model import case_text

            text = case_text(model, throw, file.parent, text[text.index("\n[material]") :])
        elif throw is not None:
            raise InputError("--throw chooses a throw of a STEP model; add --from MODEL.step, or leave it out")
        write_text(file, text)
        print(f"Wrote {file}. Put your own figures in it, then: crankscf run {file}")
