"""crankscf run"""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from crankscf.cli.exits import CHECK_FAILED, guarded, tell

if TYPE_CHECKING:
    from crankscf.result import Result
    from crankscf.results.records import Method


class MethodName(StrEnum):
    FE = "fe"
    FORMULA = "formula"
    RULE = "rule"
    ESTIMATE = "estimate"


class Language(StrEnum):
    EN = "en"
    JA = "ja"


MethodOption = Annotated[
    MethodName,
    typer.Option(
        case_sensitive=False,
        help="fe: finite elements. formula: the rule's formulas, inside their range only. "
        "rule: the formulas where they hold, finite elements elsewhere. "
        "estimate: a model fitted to finite elements; at once, but no result by the rule.",
    ),
]
ToleranceOption = Annotated[
    float | None, typer.Option(metavar="PERCENT", help="Refine the mesh until the factors have settled within this.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, on standard output.")]
LanguageOption = Annotated[
    Language, typer.Option("--lang", case_sensitive=False, help="The report's language: English or Japanese.")
]
ThrowOption = Annotated[
    int | None, typer.Option(metavar="N", min=1, max=100, help="Of a whole shaft, only this throw, counted from 1.")
]
OutOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write report.html, result.json and the stress fields here.")
]


def run(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The case file, or a STEP model by itself.")],
    method: MethodOption = MethodName.FE,
    tolerance: ToleranceOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
    language: LanguageOption = Language.EN,
    throw: ThrowOption = None,
) -> None:
    """Work out a throw's factors and, where the case has loads, check it."""
    with guarded(as_json, refining=tolerance is not None and method != MethodName.FORMULA), ExitStack() as ahead:
        if method == MethodName.FE:
            from crankscf.geometry.session import gmsh_standing_by

            ahead.enter_context(gmsh_standing_by())  # It loads its libraries while this process loads its own.
            if out is not None:
                from crankscf.stage5_show.painter import painter_standing_by

                ahead.enter_context(painter_standing_by())
        from crankscf.case.model import load_throw
        from crankscf.cli.screen import progress, show
        from crankscf.errors import InputError
        from crankscf.files import check_folder
        from crankscf.stage4_assess.pipeline import analyse
        from crankscf.stage5_show.terminal import render
        from crankscf.stage5_show.verdict import other_warnings
        from crankscf.texts import say

        if out is None and language != Language.EN:
            raise InputError(f"--lang {language} is the language of the report; add --out DIR to get one")
        loaded = load_throw(case, throw)
        if out is not None:
            check_folder(out)
        with progress() as report:
            result = analyse(loaded, cast("Method", method.value), tolerance=tolerance, progress=report)
            if out is not None:
                _write(result, out, language, report)
        if as_json:
            print(result.to_json(), flush=True)
        else:
            show(render(result))
        # On one screen a warning that stands beside the verdict is not repeated. A log of standard error gets them all.
        on_screen = not as_json and sys.stdout.isatty() and sys.stderr.isatty()
        for note in other_warnings(result) if on_screen else result.warnings:
            tell("warning", say(note))
    if not result.passed:
        raise typer.Exit(CHECK_FAILED)


def _write(result: Result, folder: Path, language: Language, progress: Callable[[str], None]) -> None:
    """The result is on disk before anything is drawn."""
    from crankscf.results.archive import REPORT, saving_run

    with saving_run(result, folder):
        progress(f"Saved the result; writing {REPORT}")
        result.report(folder / REPORT, lang=language.value)
