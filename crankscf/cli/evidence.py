"""The commands that check the program and the formulas: validate and compare."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from crankscf.cli.exits import NO_RESULT, guarded, tell
from crankscf.cli.options import (
    open_screen,
)
from crankscf.errors import InputError, NoResultError
from crankscf.files import check_folder, write_text

_RANGE_HELP = "Your own range of a ratio, such as w=0.2:0.4. May be repeated."


def compare(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the data, the plots and the summary.")],
    count: Annotated[int, typer.Option(min=0, max=10_000, help="Throws in the formulas' range, or in yours.")] = 150,
    outside: Annotated[
        int | None, typer.Option(min=0, max=10_000, help="Throws past one limit: 56, or none with --range.")
    ] = None,
    ranges: Annotated[list[str] | None, typer.Option("--range", metavar="NAME=LOW:HIGH", help=_RANGE_HELP)] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same throws.")] = 1,
    workers: Annotated[int | None, typer.Option(min=1, help="Solves at a time; by default one to a core.")] = None,
) -> None:
    """Compare the rule's formulas and the estimate with finite elements on random throws."""
    with guarded():
        from crankscf.validation import batch, comparison, comparison_plots  # noqa: PLC0415 (not for --help)

        check_folder(out)
        chosen = comparison.samples(
            seed, count, (0 if ranges else 56) if outside is None else outside, comparison.parse_ranges(ranges or [])
        )
        if not chosen:
            raise InputError("there is nothing to compare; give --count or --outside above 0")
        rows = []
        with open_screen().progress() as report:
            report(f"Solving {len(chosen)} throws")
            for row in batch.in_parallel(comparison.compare_one, chosen, workers, lost=comparison.bare_row):
                rows.append(row)
                try:
                    batch.write_rows(out / "comparison.csv", rows)
                except InputError as error:  # On Windows, a look at it in Excel locks it.
                    if len(rows) == len(chosen):
                        raise
                    tell("warning", f"{error}. It is tried again after the next solve")
                report(f"Solved {len(rows)} of {len(chosen)} throws")
        write_text(out / "summary.md", comparison.summary(rows))
        unsolved = [row for row in rows if row["status"] != "solved"]
        if len(unsolved) == len(rows):
            raise NoResultError(f"no throw was solved. Throw {rows[0]['index']}: {rows[0]['status']}")
        comparison_plots.draw(rows, out)
        print(comparison.summary(rows))
        if unsolved:
            tell("warning", f"{len(unsolved)} of the throws have no result; comparison.csv gives each reason")


def validate() -> None:
    """Check the mesher, the solver and the stress recovery against exact solutions and other solvers."""
    with guarded():
        from crankscf.validation import calculix, exact, stock  # noqa: PLC0415 (not for --help)

        program, missed = calculix.find_calculix(), 0
        print(f"{'Case':<44}{'Reference':>11}{'Ours':>11}{'Difference':>12}{'Limit':>8}")
        for case in (*exact.CASES, stock.cross_check, *([lambda: calculix.cross_check(program)] if program else [])):
            for found in case():
                missed += not found.passed
                limit = "" if found.limit is None else f"{found.limit:g} %"
                verdict = "MISSED: does not converge" if not found.trend else "ok" if found.passed else "MISSED"
                figures = f"{found.reference:>11.4f}{found.ours:>11.4f}{found.difference:>+10.3f} %"
                print(f"{found.case:<44}{figures}{limit:>8}  {verdict if limit else ''}".rstrip(), flush=True)
        if not program:
            print("CalculiX: SKIPPED, since ccx was not found. Install it (Debian: calculix-ccx), or set CRANKSCF_CCX.")
        print(f"{missed} missed." if missed else "All that ran are within their limits.")
    if missed:
        raise typer.Exit(NO_RESULT)
