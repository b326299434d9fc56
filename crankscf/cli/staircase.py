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
    with guarded(as_json):
        from crankscf.cli.screen import show
        from crankscf.results.json_io import to_json
        from crankscf.stage5_show.staircase import render, save_plot
        from crankscf.strength.fatigue import fatigue_strength
        from crankscf.strength.staircase_test import evaluate, hardened_depth
        from crankscf.tables.trials import read_trials
        from crankscf.texts import say

        if plot is not None and plot.suffix.lower() not in _PLOT_SUFFIXES:
            raise InputError(f"--plot = {plot} must end in {', '.join(_PLOT_SUFFIXES)}")
        if decimal not in (None, ".", ","):
            raise InputError(f'--decimal = {decimal!r} must be "." or ","')
        if (core_limit is None) != (specimen_radius is None):
            raise InputError("the effective hardened depth needs both --core-limit and --specimen-radius")
        shaft = _shaft(case, tensile_strength, diameter, fillet_radius)
        factors = (
            _size_factor(shaft, specimen_diameter, specimen_notch_radius),
            _decade_factor(service_cycles, loss_per_decade),
        )
        trials, digest, echo = read_trials(
            file,
            stress_column=stress_column,
            stress_unit=stress_unit,
            stress_kind=stress_kind.value if stress_kind else None,
            outcome_column=outcome_column,
            failure_mark=failure_mark,
            specimen_column=specimen_column,
            cycles_column=cycles_column,
            sheet=sheet,
            decimal=decimal,
        )
        test = evaluate(trials, str(file), cast("Kind", kind.value) if kind else None, n == Sample.SPECIMENS)
        test = test.read_from(echo, digest).in_service(*factors)
        if shaft is not None:
            test = test.against_rule(fatigue_strength(shaft[0], 1.0, *shaft[1:]))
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


def _shaft(
    path: Path | None, tensile: float | None, diameter: float | None, radius: float | None
) -> tuple[float, float, float] | None:
    """Its tensile strength, diameter and fillet radius; None if no option names one."""
    from crankscf.case.model import load_case, resolve

    if (path, tensile, diameter, radius) == (None,) * 4:
        return None
    if path is not None:
        case = load_case(path)
        pin = resolve(case).throw.pin
        tensile = case.material.tensile_strength if tensile is None and case.material else tensile
        diameter, radius = pin.diameter if diameter is None else diameter, max(pin.radii) if radius is None else radius
    return (
        _checked("--tensile-strength", tensile, 300, 2000, "MPa"),
        _checked("--diameter", diameter, 10, 2500, "mm"),
        _checked("--fillet-radius", radius, 0.1, 500, "mm"),
    )


def _size_factor(shaft: tuple[float, float, float] | None, diameter: float | None, notch: float | None) -> float | None:
    from crankscf.strength.transfer import size_factor

    if diameter is None and notch is None:
        return None
    if shaft is None:
        raise InputError(
            "the conversion for size needs the shaft: --case, or --tensile-strength, --diameter and --fillet-radius"
        )
    diameter = _checked("--specimen-diameter", diameter, 2, 2500, "mm", "--specimen-notch-radius")
    radius = diameter / 2 if notch is None else _checked("--specimen-notch-radius", notch, 0.1, 500, "mm")
    return size_factor(shaft[0], (diameter, radius), shaft[1:])


def _decade_factor(cycles: float | None, loss: float | None) -> float | None:
    from crankscf.strength.terms import DECADE_LOSSES, SERVICE_CYCLES
    from crankscf.strength.transfer import decade_factor

    if cycles is None and loss is None:
        return None
    return decade_factor(
        _checked("--service-cycles", cycles, *SERVICE_CYCLES, "full", "--loss-per-decade"),
        None if loss is None else _checked("--loss-per-decade", loss, *DECADE_LOSSES, "per cent"),
    )


def _checked(
    name: str, value: float | None, low: float, high: float, unit: str, purpose: str = "the equivalent K"
) -> float:
    if value is None:
        raise InputError(f"{name} is missing; {purpose} needs it")
    if not low <= value <= high:
        raise InputError(f"{name} = {value:g} must lie between {low:g} and {high:g}; give it in {unit}")
    return value
