"""A staircase fatigue test, from its table to the strength of a shaft."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from rich.console import RenderableType

from crankscf.api.answer import Answer
from crankscf.api.case import Case, design_of
from crankscf.case.keys import one_of
from crankscf.case.parse import checked
from crankscf.case.quantities import DecadeLoss, Diameter, Radius, ServiceCycles, SpecimenDiameter, TensileStrength
from crankscf.errors import InputError
from crankscf.stage5_show.staircase import render, save_plot
from crankscf.strength.fatigue import fatigue_strength
from crankscf.strength.staircase_test import Kind, Staircase, evaluate, hardened_depth
from crankscf.strength.transfer import decade_factor, size_factor
from crankscf.tables.trials import read_trials

PLOT_SUFFIXES = (".png", ".svg", ".pdf")


@dataclass(frozen=True, kw_only=True)
class StaircaseResult(Staircase, Answer):
    """What ``staircase`` returns."""

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the test into a .png, .svg or .pdf file."""
        if Path(path).suffix.lower() not in PLOT_SUFFIXES:
            raise InputError.about("--plot", f"= {path} must end in {', '.join(PLOT_SUFFIXES)}", choices=PLOT_SUFFIXES)
        save_plot(self, Path(path))

    def __rich__(self) -> RenderableType:
        return render(self)


def staircase(
    file: str | os.PathLike[str],
    *,
    kind: Kind | None = None,
    n: Literal["results", "specimens"] = "results",
    case: Case | None = None,
    tensile_strength: float | None = None,
    diameter: float | None = None,
    fillet_radius: float | None = None,
    specimen_diameter: float | None = None,
    specimen_notch_radius: float | None = None,
    service_cycles: float | None = None,
    loss_per_decade: float | None = None,
    core_limit: float | None = None,
    specimen_radius: float | None = None,
    **table: Any,
) -> StaircaseResult:
    """Evaluate a plain or modified staircase test by Dixon and Mood (Appendix 2, 2.1). In MPa and mm.

    The keywords are the options of ``crankscf staircase``, and an error names them as such. Those that say how to read
    the table, such as ``stress_column``, are gathered in ``table``. An invalid test is a result, with ``passed`` false.
    """
    kind = kind and checked("--kind", kind, Annotated[str, one_of("plain", "modified")])
    n = checked("--n", n, Annotated[str, one_of("results", "specimens")])
    for name, choices in (("decimal", (".", ",")), ("stress_kind", ("amplitude", "range"))):
        if table.get(name) is not None:
            table[name] = checked(f"--{name.replace('_', '-')}", table[name], Annotated[str, one_of(*choices)])
    if (core_limit is None) != (specimen_radius is None):
        missing = "--core-limit" if core_limit is None else "--specimen-radius"
        raise InputError("the effective hardened depth needs both --core-limit and --specimen-radius", key=missing)
    shaft = _shaft(case, tensile_strength, diameter, fillet_radius)
    size, decades = _size_factor(shaft, specimen_diameter, specimen_notch_radius), None
    if (service_cycles, loss_per_decade) != (None, None):
        loss = None if loss_per_decade is None else checked("--loss-per-decade", loss_per_decade, DecadeLoss)
        decades = decade_factor(_needed("--service-cycles", service_cycles, ServiceCycles, "--loss-per-decade"), loss)
    trials, digest, echo = read_trials(Path(file), **table)
    test = evaluate(trials, str(file), kind, n == "specimens").read_from(echo, digest).in_service(size, decades)
    if shaft:
        test = test.against_rule(fatigue_strength(shaft[0], 1.0, *shaft[1:]))
    if core_limit is not None and specimen_radius is not None:
        test = replace(test, effective_depth=hardened_depth(test.mean, core_limit, specimen_radius))
    return StaircaseResult(**vars(test))


def _shaft(
    case: Case | None, tensile: float | None, diameter: float | None, radius: float | None
) -> tuple[float, float, float] | None:
    """Its tensile strength, diameter and fillet radius; None if no option names one."""
    if (case, tensile, diameter, radius) == (None,) * 4:
        return None
    if case is not None:
        pin = design_of(case).throw.pin
        tensile = case.material.tensile_strength if tensile is None and case.material else tensile
        diameter, radius = pin.diameter if diameter is None else diameter, max(pin.radii) if radius is None else radius
    return (
        _needed("--tensile-strength", tensile, TensileStrength),
        _needed("--diameter", diameter, Diameter),
        _needed("--fillet-radius", radius, Radius),
    )


def _size_factor(shaft: tuple[float, float, float] | None, diameter: float | None, notch: float | None) -> float | None:
    if diameter is None and notch is None:
        return None
    if shaft is None:
        text = "the conversion for size needs the shaft: --case, or --tensile-strength, --diameter and --fillet-radius"
        raise InputError(text, key="--case")
    diameter = _needed("--specimen-diameter", diameter, SpecimenDiameter, "--specimen-notch-radius")
    radius = diameter / 2 if notch is None else checked("--specimen-notch-radius", notch, Radius)
    return size_factor(shaft[0], (diameter, radius), shaft[1:])


def _needed(name: str, value: float | None, quantity: Any, purpose: str = "the equivalent K") -> float:
    if value is None:
        raise InputError.about(name, f"is missing; {purpose} needs it")
    return float(checked(name, value, quantity))
