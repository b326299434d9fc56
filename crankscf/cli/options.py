"""The arguments and options that several commands share, and their screen."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from crankscf.cli.screen import Screen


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
CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")]
TargetOption = Annotated[float, typer.Option(metavar="Q", help="The Q to reach.")]


def open_screen(as_json: bool = False) -> "Screen":
    from crankscf.cli.screen import Screen  # noqa: PLC0415 (not for --help)

    return Screen(as_json)
