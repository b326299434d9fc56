"""crankscf compare"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from crankscf.cli.exits import guarded, tell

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
        from crankscf.cli.screen import progress
        from crankscf.errors import InputError, NoResultError
        from crankscf.files import check_folder, write_text
        from crankscf.validation.batch import in_parallel, write_rows
        from crankscf.validation.comparison import bare_row, compare_one, parse_ranges, samples, summary
        from crankscf.validation.comparison_plots import draw

        check_folder(out)
        chosen = samples(seed, count, (0 if ranges else 56) if outside is None else outside, parse_ranges(ranges or []))
        if not chosen:
            raise InputError("there is nothing to compare; give --count or --outside above 0")
        rows = []
        with progress() as report:
            report(f"Solving {len(chosen)} throws")
            for row in in_parallel(compare_one, chosen, workers, lost=bare_row):
                rows.append(row)
                try:
                    write_rows(out / "comparison.csv", rows)
                except InputError as error:  # On Windows, a look at it in Excel locks it.
                    if len(rows) == len(chosen):
                        raise
                    tell("warning", f"{error}. It is tried again after the next solve")
                report(f"Solved {len(rows)} of {len(chosen)} throws")
        write_text(out / "summary.md", summary(rows))
        unsolved = [row for row in rows if row["status"] != "solved"]
        if len(unsolved) == len(rows):
            raise NoResultError(f"no throw was solved. Throw {rows[0]['index']}: {rows[0]['status']}")
        draw(rows, out)
        print(summary(rows))
        if unsolved:
            tell("warning", f"{len(unsolved)} of the throws have no result; comparison.csv gives each reason")
