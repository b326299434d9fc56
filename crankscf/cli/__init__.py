"""The command line. A command calls the public functions, which are imported only when it runs."""

from __future__ import annotations

import gc
import os
import sys
from typing import Annotated

import typer

import crankscf
from crankscf.cli import evidence, fatigue, run, studies
from crankscf.cli.exits import guarded
from crankscf.texts.spelling import spell_on

_ALLOCATIONS_PER_COLLECTION = 100_000

app = typer.Typer(
    help="Stress concentration factors and the fatigue check of a crank throw, by IACS UR M53.",
    epilog="Exit codes: 0 done; 1 a check of the design failed; 2 bad input; 3 no trustworthy result.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    *(run.run, run.new, run.schema, run.report, run.export),
    *(studies.sweep, studies.size, studies.optimise),
    *(fatigue.staircase, fatigue.hardened_depth, fatigue.life),
    *(evidence.validate, evidence.compare),
):
    # Given as the short help, a summary is wrapped in the list of commands, and not cut off.
    app.command(short_help=(_command.__doc__ or "").partition("\n")[0])(_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"crankscf {crankscf.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Options that come before any command."""


def main() -> None:
    # Our own threads and children use the cores, and those of BLAS would spin against them from the moment it loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries make a million objects as they load, none of them garbage.
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    spell_on(sys.stdout, sys.stderr)
    try:
        with guarded():
            app(prog_name="crankscf")
    except typer.Exit as leaving:
        sys.exit(leaving.exit_code)
    finally:
        gc.freeze()
