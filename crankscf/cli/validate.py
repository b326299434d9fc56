"""crankscf validate"""

from __future__ import annotations

import typer

from crankscf.cli.exits import NO_RESULT, guarded


def validate() -> None:
    """Check the mesher, the solver and the stress recovery against exact solutions and other solvers."""
    with guarded():
        from crankscf.validation import stock
        from crankscf.validation.calculix import cross_check, find_calculix
        from crankscf.validation.exact import CASES

        program, missed = find_calculix(), 0
        print(f"{'Case':<44}{'Reference':>11}{'Ours':>11}{'Difference':>12}{'Limit':>8}")
        for case in (*CASES, stock.cross_check, *([lambda: cross_check(program)] if program else [])):
            for found in case():
                missed += not found.passed
                limit = "" if found.limit is None else f"{found.limit:g} %"
                verdict = "MISSED: does not converge" if not found.trend else "ok" if found.passed else "MISSED"
                figures = f"{found.reference:>11.4f}{found.ours:>11.4f}{found.difference:>+10.3f} %"
                print(f"{found.case:<44}{figures}{limit:>8}  {verdict if limit else ''}".rstrip(), flush=True)
        if not program:
            print("CalculiX: SKIPPED, since ccx was not found. Install it (Debian: calculix-ccx), or set CRANKSCF_CCX.")
        print(f"{missed} missed." if missed else "All that ran are within their limits.")
    if missed:
        raise typer.Exit(NO_RESULT)
