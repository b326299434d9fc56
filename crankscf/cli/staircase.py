"""crankscf staircase"""

from __future__ import annotations

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from crankscf.cli.exits import CHECK_FAILED, guarded, tell
from crankscf.cli.run import JsonOption
from crankscf.errors import InputError

if TYPE_CHECKING:
    from crankscf.strength.staircase_test import Kind

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


class KindName(StrEnum):
    PLAIN = "plain"
    MODIFIED = "modified"


class StressKind(StrEnum):
    AMPLITUDE = "amplitude"
    RANGE = "range"


Column = Annotated[str | None, typer.Option(metavar="NAME", help="Its header or number, if it is not found.")]


def staircase(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table of stress amplitude and outcome.")],
    as_json: JsonOption = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the test as .png, .svg or .pdf.")] = None,
    kind: Annotated[KindName | None, typer.Option(case_sensitive=False, help="Default: as the table shows.")] = None,
    case: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For the equivalent K: a case, whose pin fillet is compared.")
    ] = None,
    tensile_strength: Annotated[
        float | None, typer.Option(metavar="MPA", help="For K, in place of the case's.")
    ] = None,
    diameter: Annotated[float | None, typer.Option(metavar="MM", help="For K: of the pin or journal.")] = None,
    fillet_radius: Annotated[float | None, typer.Option(metavar="MM", help="For K: of its fillet.")] = None,
    core_limit: Annotated[
        float | None, typer.Option(metavar="MPA", help="For the effective hardened depth: the core's fatigue limit.")
    ] = None,
    specimen_radius: Annotated[float | None, typer.Option(metavar="MM", help="For that depth too.")] = None,
    stress_column: Column = None,
    outcome_column: Column = None,
    specimen_column: Column = None,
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
    with guarded(as_json):
        from crankscf.cli.screen import show
        from crankscf.inputs.trials import read_trials
        from crankscf.report.staircase import render, save_plot
        from crankscf.results.json_io import to_json
        from crankscf.strength.staircase_test import evaluate, hardened_depth
        from crankscf.texts import say

        if plot is not None and plot.suffix.lower() not in _PLOT_SUFFIXES:
            raise InputError(f"--plot = {plot} must end in {', '.join(_PLOT_SUFFIXES)}")
        if decimal not in (None, ".", ","):
            raise InputError(f'--decimal = {decimal!r} must be "." or ","')
        if (core_limit is None) != (specimen_radius is None):
            raise InputError("the effective hardened depth needs both --core-limit and --specimen-radius")
        reference = _rule_strength(case, tensile_strength, diameter, fillet_radius)
        trials, digest, echo = read_trials(
            file,
            stress_column=stress_column,
            stress_unit=stress_unit,
            stress_kind=stress_kind.value if stress_kind else None,
            outcome_column=outcome_column,
            failure_mark=failure_mark,
            specimen_column=specimen_column,
            sheet=sheet,
            decimal=decimal,
        )
        test = evaluate(trials, str(file), cast("Kind", kind.value) if kind else None).read_from(echo, digest)
        if reference is not None:
            test = test.against_rule(reference)
        if core_limit is not None and specimen_radius is not None:
            test = replace(test, effective_depth=hardened_depth(test.mean, core_limit, specimen_radius))
        if plot is not None:
            save_plot(test, plot)
        if as_json:
            print(to_json(test), flush=True)
        else:
            show(render(test))
        for note in test.warnings:
            tell("warning", say(note))
    if not test.passed:
        raise typer.Exit(CHECK_FAILED)


def _rule_strength(
    path: Path | None, tensile: float | None, diameter: float | None, radius: float | None
) -> float | None:
    """σ_DW at K = 1, or None if no option asks for it."""
    from crankscf.case.model import load_case, resolve
    from crankscf.strength.fatigue import fatigue_strength

    if (path, tensile, diameter, radius) == (None,) * 4:
        return None
    if path is not None:
        case = load_case(path)
        pin = resolve(case).throw.pin
        tensile = case.material.tensile_strength if tensile is None and case.material else tensile
        diameter, radius = pin.diameter if diameter is None else diameter, max(pin.radii) if radius is None else radius

    def checked(name: str, value: float | None, low: float, high: float, unit: str) -> float:
        if value is None:
            raise InputError(f"{name} is missing; the equivalent K needs it")
        if not low <= value <= high:
            raise InputError(f"{name} = {value:g} must lie between {low:g} and {high:g}; give it in {unit}")
        return value

    return fatigue_strength(
        checked("--tensile-strength", tensile, 300, 2000, "MPa"),
        1.0,
        checked("--diameter", diameter, 10, 2500, "mm"),
        checked("--fillet-radius", radius, 0.1, 500, "mm"),
    )
