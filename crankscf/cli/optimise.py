"""crankscf optimise"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from crankscf.cli.exits import CHECK_FAILED, guarded, tell
from crankscf.cli.run import JsonOption
from crankscf.errors import InputError

_VARY_HELP = "A dimension and its limits, such as web.thickness=24:36. Repeat it for each."


def optimise(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")],
    vary: Annotated[list[str], typer.Option(metavar="KEY=LOW:HIGH", help=_VARY_HELP)],
    target: Annotated[float, typer.Option(metavar="Q", help="The Q to reach.")] = 1.15,
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write optimum.html and optimum.json here, and store the solves.")
    ] = None,
) -> None:
    """Find the lightest throw that passes, confirmed by finite elements."""
    with guarded(as_json):
        from crankscf.case.model import load_case
        from crankscf.cli.screen import progress
        from crankscf.stage5_show.tables_read import table_lines
        from crankscf.stage5_show.terminal import printable
        from crankscf.studies import optimising

        limits, loaded = _limits(vary), load_case(case)
        with progress() as report:
            found = optimising.optimise(loaded, limits, target=target, out=out, progress=report)
        if as_json:
            print(found.to_json(), flush=True)
        else:
            for line in table_lines(found.tables):
                print(printable(line))
            print(found, flush=True)
            if out is not None:
                print(f"Wrote {out / optimising.PAGE} and {out / optimising.RESULT}", flush=True)
        answer = next((trial for trial in found.trials if found.values and found.values.items() <= trial.items()), {})
        for warning in (answer.get("warnings") or "").split(" | "):
            if warning and (as_json or warning not in found.message):
                tell("warning", warning)
    if not found.passed:
        raise typer.Exit(CHECK_FAILED)


def _limits(texts: list[str]) -> dict[str, tuple[float, float]]:
    limits = {}
    for text in texts:
        key, _, ends = (part.strip() for part in text.partition("="))
        try:
            low, high = map(float, ends.split(":"))
        except ValueError:
            raise InputError(f"--vary {text} must read KEY=LOW:HIGH, as in web.thickness=24:36.5") from None
        if key in limits:
            raise InputError(f"{key} is named twice; give it one range")
        limits[key] = low, high
    return limits
