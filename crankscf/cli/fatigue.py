"""The commands on fatigue tests and finite life: staircase, hardened-depth and life."""

from __future__ import annotations

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

import crankscf
from crankscf.cli.exits import CHECK_FAILED, guarded
from crankscf.cli.options import (
    JsonOption,
    open_screen,
)


class KindName(StrEnum):
    PLAIN = "plain"
    MODIFIED = "modified"


class StressKind(StrEnum):
    AMPLITUDE = "amplitude"
    RANGE = "range"


class Sample(StrEnum):
    RESULTS = "results"
    SPECIMENS = "specimens"


Column = Annotated[str | None, typer.Option(metavar="NAME", help="Its header or number, if it is not found.")]


def staircase(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table of stress amplitude and outcome.")],
    as_json: JsonOption = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the test as .png, .svg or .pdf.")] = None,
    kind: Annotated[KindName | None, typer.Option(case_sensitive=False, help="Default: as the table shows.")] = None,
    n: Annotated[
        Sample, typer.Option("--n", case_sensitive=False, help="What n counts in the 90 % bounds.")
    ] = Sample.RESULTS,
    case: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For the equivalent K: a case, whose pin fillet is compared.")
    ] = None,
    tensile_strength: Annotated[
        float | None, typer.Option(metavar="MPA", help="For K, in place of the case's.")
    ] = None,
    diameter: Annotated[float | None, typer.Option(metavar="MM", help="For K: of the pin or journal.")] = None,
    fillet_radius: Annotated[float | None, typer.Option(metavar="MM", help="For K: of its fillet.")] = None,
    specimen_diameter: Annotated[
        float | None, typer.Option(metavar="MM", help="Of small specimens: convert to the size that K takes.")
    ] = None,
    specimen_notch_radius: Annotated[float | None, typer.Option(metavar="MM", help="If they are notched.")] = None,
    service_cycles: Annotated[
        float | None, typer.Option(metavar="N", help="Reduce the strength for each decade past 1e7 cycles.")
    ] = None,
    loss_per_decade: Annotated[float | None, typer.Option(metavar="PERCENT", help="Default: 5.")] = None,
    core_limit: Annotated[
        float | None, typer.Option(metavar="MPA", help="For the effective hardened depth: the core's fatigue limit.")
    ] = None,
    specimen_radius: Annotated[float | None, typer.Option(metavar="MM", help="For that depth too.")] = None,
    stress_column: Column = None,
    outcome_column: Column = None,
    specimen_column: Column = None,
    cycles_column: Column = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="Of a workbook with several.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar=".|,", help="If the numbers leave it open.")] = None,
    stress_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="If the table leaves it open.")] = None,
    stress_kind: Annotated[
        StressKind | None, typer.Option(case_sensitive=False, help="If the table leaves it open. A range is halved.")
    ] = None,
    failure_mark: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Which of two marks, such as 1 and 0, stands for a failure.")
    ] = None,
) -> None:
    """Evaluate a plain or modified staircase fatigue test."""
    options: dict[str, Any] = {
        name: value.value if isinstance(value, StrEnum) else value for name, value in locals().items()
    }
    with guarded(as_json):
        options["case"] = case and crankscf.load_case(case)
        test = crankscf.staircase(**{name: options[name] for name in options.keys() - {"as_json", "plot"}})
        if plot is not None:
            test.plot(plot)
        open_screen(as_json).answer(test)
    if not test.passed:
        raise typer.Exit(CHECK_FAILED)


def hardened_depth(
    tested_limit: Annotated[float, typer.Option(help="The treated specimens' fatigue limit in bending.")],
    core_limit: Annotated[float, typer.Option(help="The untreated steel's, in the same unit.")],
    specimen_radius: Annotated[float, typer.Option(metavar="MM", help="Of the smooth round specimens.")],
    as_json: JsonOption = False,
) -> None:
    """Work out Nakamura's effective hardened depth from two fatigue limits."""
    with guarded(as_json):
        depth = crankscf.hardened_depth(tested_limit, core_limit, specimen_radius)
        data = {"format": 1, "effective_depth": depth}
        print(json.dumps(data, indent=1) if as_json else f"Effective hardened depth: {depth:.2f} mm")


def life(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A TOML file with the section [life].")],
    as_json: JsonOption = False,
) -> None:
    """Work out the finite life of a notch from its stress. It is no part of the rule."""
    with guarded(as_json):
        result = crankscf.life(file)
        open_screen(as_json).answer(result)
