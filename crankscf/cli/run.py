"""The commands that take or make one case: run, new, schema, export and report."""

from __future__ import annotations

import json
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any, cast

import typer

import crankscf
from crankscf.cli.exits import CHECK_FAILED, guarded, tell
from crankscf.cli.options import (
    CaseArgument,
    JsonOption,
    Language,
    LanguageOption,
    MethodName,
    MethodOption,
    ThrowOption,
    ToleranceOption,
    open_screen,
)
from crankscf.errors import InputError
from crankscf.files import check_folder
from crankscf.geometry.session import gmsh_standing_by
from crankscf.stage5_show.painter import painter_standing_by


def run(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The case file, or a STEP model by itself.")],
    method: MethodOption = MethodName.FE,
    tolerance: ToleranceOption = None,
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write report.html, result.json and the stress fields here.")
    ] = None,
    language: LanguageOption = Language.EN,
    throw: ThrowOption = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 unless the verdict is a plain pass, or factors only.")
    ] = False,
) -> None:
    """Work out a throw's factors and, where the case has loads, check it."""
    with guarded(as_json, refining=tolerance is not None and method != MethodName.FORMULA), ExitStack() as ahead:
        if method == MethodName.FE:  # The children load their libraries while this process loads its own.
            ahead.enter_context(gmsh_standing_by())
            if out is not None:
                ahead.enter_context(painter_standing_by())
        screen = open_screen(as_json)
        if out is None and language != Language.EN:
            raise InputError.about("--lang", f"{language} is the language of the report; add --out DIR to get one")
        loaded = crankscf.load_case(case, throw=throw)
        if out is not None:
            check_folder(out)
        with screen.progress() as tell_stage:
            slow = method in (MethodName.FE, MethodName.RULE)
            result = crankscf.analyse(
                loaded, cast(Any, method.value), tolerance=tolerance, progress=tell_stage if slow else None
            )
            if out is not None:
                tell_stage(f"Writing the result and the report into {out}")
                result.save_folder(out, lang=language.value)
        screen.answer(result)
    if not result.passed or (strict and result.verdict not in ("passed", "factors_only")):
        raise typer.Exit(CHECK_FAILED)


def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The case file to write.")],
    model: Annotated[
        Path | None, typer.Option("--from", metavar="MODEL.step", help="Take the dimensions from this STEP model.")
    ] = None,
    throw: ThrowOption = None,
) -> None:
    """Write a commented case file to start from."""
    with guarded():
        crankscf.new_case(file, model=model, throw=throw)
        print(f"Wrote {file}. Put your own figures in it, then: crankscf run {file}")


def schema() -> None:
    """Print the JSON Schema of a case: every key with its meaning, unit, range and default."""
    with guarded():
        print(json.dumps(crankscf.schema(), indent=1))


def export(
    case: CaseArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .step, .msh, .vtu or .inp.")],
) -> None:
    """Write the whole throw as a solid, a mesh or a CalculiX/Abaqus deck."""
    with guarded():
        loaded = crankscf.load_case(case)
        with open_screen().progress() as tell_stage:
            tell_stage("Building the throw")
            crankscf.export(loaded, file)
        print(f"Wrote {file}")


def report(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A saved result.json, or the folder of a run.")],
    file: Annotated[Path, typer.Argument(metavar="FILE.html", help="The report to write.")],
    language: LanguageOption = Language.EN,
) -> None:
    """Write the report of a saved result, without a new solve."""
    with guarded():
        loaded = crankscf.Result.load(result)
        loaded.report(file, lang=language.value)
        if loaded.accuracy.fe and not loaded.fields:
            tell("warning", f"{result} has no stress fields of its own beside it, so the report has no stress pictures")
