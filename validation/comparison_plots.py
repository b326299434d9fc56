"""Pictures of the comparison of formulas and finite elements."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from crankscf.files import replacing
from crankscf.validation.batch import Row
from crankscf.validation.comparison import INSIDE, NAMES, departures

_STYLES: dict[bool, dict[str, Any]] = {
    True: {"s": 12, "color": "#1f5fa8", "label": "formula, inside its range"},
    False: {"s": 18, "color": "#d9730d", "marker": "x", "linewidths": 1.0, "label": "formula, past a limit"},
}
_ESTIMATE: dict[str, Any] = {"s": 7, "color": "#2e7d4f", "marker": "s", "label": "estimate"}
_VIEW = 100.0
"""Per cent. Departures beyond it are drawn on the edge."""


def _symbol(name: str) -> str:
    letter, index = name.split("_")
    return rf"$\{letter}_{{{index}}}$"


def draw(rows: Sequence[Row], folder: Path) -> None:
    names = [name for name in NAMES if departures(rows, name)]
    for file, figure in (("parity.png", _parity(rows, names)), ("departures.png", _by_ratio(rows, names))):
        with replacing(folder / file) as scratch:
            figure.savefig(scratch, dpi=90)


def _parity(rows: Sequence[Row], names: Sequence[str]) -> Figure:
    figure = Figure(figsize=(13, 6.8), layout="constrained")
    for index, name in enumerate(names):
        axes = figure.add_subplot(
            2, 4, index + 1, title=_symbol(name), xlabel="finite elements", ylabel="formula, estimate"
        )
        for inside, style in _STYLES.items():
            own = [row for row, _ in departures(rows, name) if (not row["beyond"]) == inside]
            axes.scatter(*([float(row[f"{name}_{by}"] or 0) for row in own] for by in ("fe", "formula")), **style)
        own = [row for row in rows if row.get(f"{name}_fe") and row.get(f"{name}_estimate")]
        axes.scatter(*([float(row[f"{name}_{by}"] or 0) for row in own] for by in ("fe", "estimate")), **_ESTIMATE)
        low, high = axes.get_xlim()
        axes.plot([low, high], [low, high], color="0.3", linewidth=0.8)
        axes.set_xlim(low, high)
        if index == 0:
            axes.legend(fontsize="small")
    figure.suptitle("Below the line, a value is on the unsafe side")
    return figure


def _by_ratio(rows: Sequence[Row], names: Sequence[str]) -> Figure:
    figure = Figure(figsize=(13, 2 * len(names) + 0.5), layout="constrained")
    for name, line in zip(
        names, figure.subplots(len(names), 5, sharey="row", squeeze=False) if names else [], strict=True
    ):
        against = ("d_O", "length", "w", "s", "d_H") if name.startswith("gamma") else ("r", "w", "b", "s", "d_H")
        line[0].set_ylabel(_symbol(name) + (": formula − FE" if name == "beta_Q" else ": formula/FE − 1, %"))
        for axes, ratio in zip(line, against, strict=True):
            axes.axvspan(*INSIDE[ratio], color="0.93")
            axes.axhline(0, color="0.3", linewidth=0.8)
            axes.set_xlabel(ratio)
            for inside, style in _STYLES.items():
                own = [(row, value) for row, value in departures(rows, name) if (not row["beyond"]) == inside]
                axes.scatter(
                    [row[ratio] for row, _ in own], [max(-_VIEW, min(_VIEW, value)) for _, value in own], **style
                )
    figure.suptitle(f"Shaded: the range sampled as inside. Departures past ±{_VIEW:g} % are drawn at that value")
    return figure
