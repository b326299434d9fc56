"""A staircase test as a table for the terminal, and as a plot."""

from __future__ import annotations

from pathlib import Path

from rich.console import Group
from rich.table import Column, Table
from rich.text import Text

from crankscf.files import replacing
from crankscf.stage5_show.chapter_checks import check_table
from crankscf.stage5_show.charts import matplotlib, own_style
from crankscf.stage5_show.tables_read import table_lines
from crankscf.stage5_show.terminal import WORDS, printable, render_sections
from crankscf.strength.staircase_test import Staircase

_WIDEST_CHART = 45


def render(test: Staircase) -> Group:
    """The test's runs, its sums, its strength and the conditions under which it is valid."""
    table = Table.grid("", Column(justify="right"), "", padding=(0, 2))
    factors = [
        (name, f"{factor:.3f}", clause)
        for name, factor, clause in (
            ("Factor for size", test.size_factor, "Appendix 2, 3.1.5-1"),
            ("Factor for cycles", test.decade_factor, "Appendix 2, 5.1.1-4"),
        )
        if factor is not None
    ]
    converted = f", times the factor{'s' * (len(factors) > 1)} above" if factors else ""
    rows = [
        ("Mean", f"{test.mean:.1f}", f"MPa; at 90 % confidence at least {test.mean_90:.1f}"),
        ("Deviation", f"{test.deviation:.2f}", f"MPa; at 90 % confidence at most {test.deviation_90:.2f}"),
        *factors,
        ("Strength to use", f"{test.strength:.1f}", f"MPa: the 90 % mean less the 90 % deviation{converted}"),
        ("", f"{test.strength_lower_end:.1f}", "MPa if the specimens were at the lower end of their tolerances"),
    ]
    if test.equivalent_k is None:
        rows.append(("Equivalent K", "", "needs --case, or --tensile-strength, --diameter and --fillet-radius"))
    else:
        rows.append(
            ("Equivalent K", f"{test.equivalent_k:.3f}", f"against σ_DW = {test.rule_strength:.1f} MPa at K = 1")
        )
    if test.effective_depth is not None:
        rows.append(("Effective depth", f"{test.effective_depth:.2f}", "mm, after Nakamura"))
    for row in rows:
        table.add_row(*map(Text, row))
    heading = f"{test.kind.capitalize()} staircase: {test.specimens} specimens, n = {test.n}, step {test.step:.4g} MPa"
    sums = f"Counted: {test.counted}s from {test.lowest:.4g} MPa, with F = {test.F}, A = {test.A}, B = {test.B}.\n"
    verdict = Text("\nVALID", "bold green") if test.passed else Text("\nNOT VALID", "bold red")
    read = Text(printable("\n".join(["", *table_lines(test.tables)])))
    checks = render_sections([check_table(test.checks, WORDS)])
    return Group(Text(heading, "bold"), _chart(test), Text(sums), table, Text(), checks, read, verdict)


def _chart(test: Staircase) -> Text:
    if len(test.runs) > _WIDEST_CHART:
        return Text()
    lines = [
        f"{level:7.4g} |"
        + "".join(" ." if run.stress != level else " x" if run.outcome == "failure" else " o" for run in test.runs)
        for level in sorted({run.stress for run in test.runs}, reverse=True)
    ]
    return Text("\n".join(["", *lines, " " * 10 + "x failure, o run-out", ""]))


@own_style()
def save_plot(test: Staircase, path: Path) -> None:
    """The file's suffix sets its format."""
    figure = matplotlib().figure.Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.plot(range(1, len(test.runs) + 1), [run.stress for run in test.runs], color="0.8", linewidth=1)
    for label, outcome, counted, marker, colour in (
        ("Failure", "failure", True, "x", "#b3261e"),
        ("Run-out", "run-out", True, "o", "#1f5fa8"),
        ("Run-out, not counted", "run-out", False, "o", "0.65"),
    ):
        shown = [
            (n, run.stress) for n, run in enumerate(test.runs, 1) if (run.outcome, run.counted) == (outcome, counted)
        ]
        if shown:
            x, y = zip(*shown, strict=True)
            axes.plot(
                x, y, marker, color=colour, markerfacecolor="white", markersize=8, markeredgewidth=1.6, label=label
            )
    for label, value, style in (
        ("Mean", test.mean, "-"),
        ("90 % mean", test.mean_90, "--"),
        ("Strength to use", test.strength, ":"),
    ):
        axes.axhline(value, color="0.2", linestyle=style, linewidth=1, zorder=1, label=f"{label}: {value:.1f}")
    title = f"{test.kind.capitalize()} staircase, {test.specimens} specimens" + ": not valid" * (not test.passed)
    axes.set(title=title, xlabel="Test, in the table's order", ylabel="Stress amplitude, MPa")
    axes.xaxis.set_major_locator(matplotlib().ticker.MaxNLocator(integer=True))
    figure.legend(loc="outside right center", frameon=False)
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=150)
