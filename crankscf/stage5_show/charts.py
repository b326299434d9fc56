"""Charts by Matplotlib, for the report and a study's page. Their axes bear symbols and units only, and the page sets
the words, so that no language needs a font that Matplotlib may lack."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from crankscf.stage5_show.blocks import Figure, Key, Scale, embedded

COLOURS = ("#1f5f9f", "#c8501e", "#2e7d4f", "#7b4aa8", "#8a6d00", "#1691b8", "#b8327a", "#777777")
_GUIDE = "#444444"


@dataclass(frozen=True)
class Curve:
    label: str
    x: Any
    y: Any
    colour: int
    dashed: bool = False
    peak: tuple[float, float] | None = None
    """A point to mark."""


@contextmanager
def own_style() -> Iterator[None]:
    """Draw without the user's Matplotlib settings, and so that the same chart gives the same bytes."""
    import matplotlib

    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams["svg.hashsalt"] = "crankscf"
        yield


def new_axes(inches: tuple[float, float], frame: tuple[float, float, float, float], dpi: float = 100) -> Any:
    """Axes with a grid, on a sheet of their own. ``frame`` is their left, bottom, width and height, as shares of it."""
    from matplotlib.figure import Figure as Sheet

    axes = Sheet(figsize=inches, dpi=dpi).add_axes(frame)
    axes.tick_params(labelsize=8, color=_GUIDE)
    axes.grid(color="#d5dae0", linewidth=0.5)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


@own_style()
def chart(
    caption: str,
    curves: Sequence[Curve],
    x_label: str,
    y_label: str,
    *,
    x_step: float | None = None,
    shaded: Sequence[tuple[float, float]] = (),
    from_zero: bool = True,
) -> Figure:
    """A curve without a label has no entry in the legend."""
    from matplotlib.ticker import MultipleLocator

    axes = new_axes((4.2, 2.6), (0.15, 0.17, 0.81, 0.79))
    for low, high in shaded:
        axes.axvspan(low, high, color="#e9ecef", linewidth=0)
    for curve in curves:
        colour = COLOURS[curve.colour % len(COLOURS)]
        axes.plot(curve.x, curve.y, color=colour, linewidth=1.3, linestyle="--" if curve.dashed else "-")
        if curve.peak:
            axes.plot(*curve.peak, "o", color=colour, markersize=4.5, clip_on=False)
    axes.margins(x=0)
    if from_zero:
        axes.set_ylim(0, 1.03 * axes.get_ylim()[1])
    if x_step:
        axes.xaxis.set_major_locator(MultipleLocator(x_step))
    axes.set_xlabel(x_label, fontsize=9, labelpad=2)
    axes.set_ylabel(y_label, fontsize=9, labelpad=2)
    axes.ticklabel_format(style="plain", useOffset=False)
    keys = [Key(curve.label, COLOURS[curve.colour % len(COLOURS)], curve.dashed) for curve in curves if curve.label]
    return Figure(as_svg(axes.figure), caption, keys)


@own_style()
def banded_map(
    caption: str, cells: tuple[Any, Any, Any], edges: Sequence[float], scale: Scale, marked: tuple[float, float]
) -> Figure:
    """``cells`` are the middles in θ and φ, and the values as [φ][θ]. ``edges`` lie between the scale's colours."""
    import numpy as np
    from matplotlib.colors import ListedColormap
    from matplotlib.figure import Figure as Sheet

    around, across, values = cells
    sheet = Sheet(figsize=(2.8, 2.0))
    axes = sheet.add_axes((0.17, 0.21, 0.77, 0.76))
    bands = np.ma.masked_where(np.isnan(values), np.searchsorted(edges, values, side="right"))
    colours = ListedColormap(list(scale.colours))
    axes.pcolormesh(around, across, bands, cmap=colours, vmin=-0.5, vmax=len(edges) + 0.5, edgecolors="face", lw=0.2)
    axes.plot(*marked, "o", markerfacecolor="white", markeredgecolor="black", markersize=5, clip_on=False)
    axes.set_xticks(range(-180, 181, 90))
    axes.set_xlabel("θ (°)", fontsize=9, labelpad=2)
    axes.set_ylabel("φ (°)", fontsize=9, labelpad=1)
    axes.tick_params(labelsize=8)
    return Figure(as_svg(sheet), caption, scale=scale)


def as_svg(sheet: Any) -> str:
    buffer = io.BytesIO()
    sheet.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return embedded(buffer.getvalue(), "svg+xml")
