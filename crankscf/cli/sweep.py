"""crankscf sweep"""

from __future__ import annotations

import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from crankscf.cli.exits import guarded, tell
from crankscf.cli.run import MethodName
from crankscf.errors import InputError, NoResultError

if TYPE_CHECKING:
    from crankscf.results.records import Method


def sweep(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="The study file.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results and the stored solves.")],
    method: Annotated[
        MethodName | None, typer.Option(case_sensitive=False, help="In place of the study file's method.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="At most this many solves at a time. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on the workers of this Dask scheduler.")
    ] = None,
) -> None:
    """Work out many variants of a case. Run again, it goes on from the stored solves."""
    with guarded():
        from crankscf.cli.screen import progress
        from crankscf.stage5_show.tables_read import table_lines
        from crankscf.stage5_show.terminal import printable
        from crankscf.studies import sweep as sweeping
        from crankscf.studies.outcome import estimate_caveat
        from crankscf.studies.page import tally
        from crankscf.studies.study import load_study

        if scheduler is not None and not os.environ.get("CRANKSCF_DEBUG"):
            logging.disable(logging.ERROR)  # Dask logs a traceback for faults that it raises as well.
        loaded = load_study(study)
        for line in table_lines(loaded._tables):
            print(printable(line), flush=True)
        if method is not None:
            loaded.method = cast("Method", method.value)
        try:
            with progress() as report:
                rows = sweeping.sweep(loaded, out, workers=workers, scheduler=scheduler, progress=report)
        except KeyboardInterrupt:
            tell("note", f"the finished solves are kept in {out}; the same command goes on from there")
            raise
        print(f"{len(rows):,} variant{'s' * (len(rows) > 1)}: {tally(rows)}")
        for line in estimate_caveat(row["by_estimate"] for row in rows):
            print(line)
        print(f"Wrote {out / sweeping.TABLE} and {out / sweeping.PAGE}")
        lacking = [row for row in rows if row["status"] in ("invalid", "no result")]
        if len(lacking) == len(rows):
            first = next((row for row in rows if row["status"] == "no result"), rows[0])
            kind = InputError if first["status"] == "invalid" else NoResultError
            raise kind(f"no variant has a result. Variant {first['variant']}: {first['reason']}")
        for row in lacking[:3]:
            tell("warning", f"variant {row['variant']}: {row['reason']}")
        if len(lacking) > 3:
            tell("warning", f"{len(lacking) - 3:,} more have no result; {sweeping.TABLE} gives each reason")
