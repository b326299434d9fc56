"""The commands on many variants of a case: sweep, size and optimise."""

from __future__ import annotations

import logging
import os
from pathlib import Path
from typing import Annotated, Any, cast

import typer

import crankscf
from crankscf.cli.exits import CHECK_FAILED, guarded, tell
from crankscf.cli.options import (
    CaseArgument,
    JsonOption,
    MethodName,
    MethodOption,
    TargetOption,
    ToleranceOption,
    open_screen,
)
from crankscf.errors import InputError, NoResultError

_MOST_LISTED = 14
_VARY_HELP = "A dimension and its limits, such as web.thickness=24:36. Repeat it for each."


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
        from crankscf.studies.sweep import PAGE, TABLE, summary_lines  # noqa: PLC0415 (not for --help)

        if scheduler is not None and not os.environ.get("CRANKSCF_DEBUG"):
            logging.disable(logging.ERROR)  # Dask logs a traceback for faults that it raises as well.
        loaded, screen = crankscf.load_study(study), open_screen()
        screen.tables(loaded._tables)
        if method is not None:
            loaded.method = cast(Any, method.value)
        try:
            with screen.progress() as tell_stage:
                rows = crankscf.sweep(loaded, out, workers=workers, scheduler=scheduler, progress=tell_stage)
        except KeyboardInterrupt:
            tell("note", f"the finished solves are kept in {out}; the same command goes on from there")
            raise
        print(*summary_lines(rows), f"Wrote {out / TABLE} and {out / PAGE}", sep="\n")
        lacking = [row for row in rows if row["verdict"] is None]
        if len(lacking) == len(rows):
            first = next((row for row in rows if row["status"] == "no result"), rows[0])
            kind = InputError if first["status"] == "invalid" else NoResultError
            raise kind(f"no variant has a result. Variant {first['variant']}: {first['reason']}")
        for row in lacking[:3]:
            tell("warning", f"variant {row['variant']}: {row['reason']}")
        if len(lacking) > 3:
            tell("warning", f"{len(lacking) - 3:,} more have no result; {TABLE} gives each reason")


def size(
    case: CaseArgument,
    vary: Annotated[str, typer.Option(metavar="KEY", help="The key to size, such as pin.fillet_radius.")],
    between: Annotated[tuple[float, float], typer.Option(metavar="LOW HIGH", help="The range to search.")],
    target: TargetOption = 1.15,
    method: MethodOption = MethodName.FE,
    tolerance: ToleranceOption = None,
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Store the solves in this folder, and use those that are there.")
    ] = None,
) -> None:
    """Find the value of one key at which Q just reaches its target."""
    with guarded(as_json, refining=tolerance is not None and method != MethodName.FORMULA):
        loaded, screen = crankscf.load_case(case), open_screen(as_json)
        options: dict[str, Any] = {"target": target, "method": method.value, "tolerance": tolerance, "out": out}
        with screen.progress() as tell_stage:
            sizing = crankscf.size(loaded, vary, between, progress=tell_stage, **options)
        screen.tables(sizing.tables)
        if not as_json and len(sizing.trials) <= _MOST_LISTED:
            print(f"{sizing.key}  Q")
            for trial in sizing.trials:
                q = f"{trial['Q']:.4f}" if "Q" in trial else f"{trial['status']}: {trial['reason']}"
                print(f"{trial['value']:>{len(sizing.key)}.12g}  {q}")
            print()
        screen.answer(sizing)
    if not sizing.passed:
        raise typer.Exit(CHECK_FAILED)


def optimise(
    case: CaseArgument,
    vary: Annotated[list[str], typer.Option(metavar="KEY=LOW:HIGH", help=_VARY_HELP)],
    target: TargetOption = 1.15,
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write optimum.html and optimum.json here, and store the solves.")
    ] = None,
) -> None:
    """Find the lightest throw that passes, confirmed by finite elements."""
    with guarded(as_json):
        limits, loaded, screen = _limits(vary), crankscf.load_case(case), open_screen(as_json)
        with screen.progress() as tell_stage:
            optimum = crankscf.optimise(loaded, limits, target=target, out=out, progress=tell_stage)
        screen.tables(optimum.tables)
        screen.answer(optimum)
        if out is not None and not as_json:
            print(f"Wrote optimum.html and optimum.json into {out}")
    if not optimum.passed:
        raise typer.Exit(CHECK_FAILED)


def _limits(texts: list[str]) -> dict[str, tuple[float, float]]:
    limits = {}
    for text in texts:
        key, _, ends = (part.strip() for part in text.partition("="))
        try:
            low, high = map(float, ends.split(":"))
        except ValueError:
            raise InputError.about("--vary", f"{text} must read KEY=LOW:HIGH, as in web.thickness=24:36.5") from None
        if key in limits:
            raise InputError.about(key, "is named twice; give it one range")
        limits[key] = low, high
    return limits
