"""crankscf size"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from crankscf.cli.exits import CHECK_FAILED, guarded, tell
from crankscf.cli.run import JsonOption, MethodName, MethodOption, ToleranceOption

if TYPE_CHECKING:
    from crankscf.results.records import Method

_MOST_LISTED = 14


def size(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")],
    vary: Annotated[str, typer.Option(metavar="KEY", help="The key to size, such as pin.fillet_radius.")],
    between: Annotated[tuple[float, float], typer.Option(metavar="LOW HIGH", help="The range to search.")],
    target: Annotated[float, typer.Option(metavar="Q", help="The Q to reach.")] = 1.15,
    method: MethodOption = MethodName.FE,
    tolerance: ToleranceOption = None,
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Store the solves in this folder, and use those that are there.")
    ] = None,
) -> None:
    """Find the value of one key at which Q just reaches its target."""
    with guarded(as_json, refining=tolerance is not None and method != MethodName.FORMULA):
        from crankscf.case.model import load_case
        from crankscf.cli.screen import progress
        from crankscf.stage5_show.tables_read import table_lines
        from crankscf.stage5_show.terminal import printable
        from crankscf.studies import sizing

        loaded, chosen = load_case(case), cast("Method", method.value)
        with progress() as report:
            found = sizing.size(
                loaded, vary, between, target=target, method=chosen, tolerance=tolerance, out=out, progress=report
            )
        if as_json:
            print(found.to_json(), flush=True)
        else:
            for line in table_lines(found.tables):
                print(printable(line))
            if len(found.trials) <= _MOST_LISTED:
                print(f"{found.key}  Q")
                for trial in found.trials:
                    q = f"{trial['Q']:.4f}" if "Q" in trial else f"{trial['status']}: {trial['reason']}"
                    print(f"{trial['value']:>{len(found.key)}.12g}  {q}")
                print()
            print(found, flush=True)
        answer = next((trial for trial in found.trials if trial["value"] == found.value), {})
        for warning in (answer.get("warnings") or "").split(" | "):
            if warning and (as_json or warning not in found.message):
                tell("warning", warning)
    if not found.passed:
        raise typer.Exit(CHECK_FAILED)
