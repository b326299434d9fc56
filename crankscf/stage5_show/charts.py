"""Charts by Matplotlib, for the report and a study's page. Their axes bear symbols and units only, and the page sets
the words, so that no language needs a font that Matplotlib may lack."""

from __future__ import annotations

import io
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from crankscf.stage5_show.blocks import Figure, Key, embedded

COLOURS = ("#1f5f9f", "#c8501e", "#2e7d4f", "#7b4aa8", "#8a6d00", "#1691b8", "#b8327a", "#777777")
INK = "#1b2733"
_SETTINGS = threading.RLock()
"""Matplotlib has one set of settings for the whole process, so threads take turns to draw."""


class Curve(NamedTuple):
    label: str
    """Without one, the curve has no entry in the legend."""
    x: Any
    y: Any
    colour: str = COLOURS[0]
    dashed: bool = False
    width: float = 1.3
    peak: tuple[float, float] | None = None
    """A point to mark."""


def colour(index: int) -> str:
    """Of a chart's curves, counted from 0."""
    return COLOURS[index % len(COLOURS)]


def matplotlib() -> Any:
    """The library, with its modules for figures, ticks and colours."""
    import matplotlib.figure  # noqa: PLC0415 (it takes longer than a whole run by formula)

    return matplotlib


@contextmanager
def own_style() -> Iterator[None]:
    """Draw without the user's Matplotlib settings, and so that the same chart gives the same bytes."""
    with _SETTINGS, matplotlib().rc_context():
        matplotlib().rcdefaults()
        matplotlib().rcParams["svg.hashsalt"] = "crankscf"
        yield


def new_axes(inches: tuple[float, float], frame: tuple[float, float, float, float], dpi: float = 100) -> Any:
    """Axes with a grid, on a sheet of their own. ``frame`` is their left, bottom, width and height, as shares of it."""
    axes = matplotlib().figure.Figure(figsize=inches, dpi=dpi).add_axes(frame)
    axes.tick_params(labelsize=8, color="#444444")
    axes.grid(color="#d5dae0", linewidth=0.5)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


@own_style()
def line_chart(
    caption: str,
    curves: Sequence[Curve],
    x_label: str,
    y_label: str,
    *,
    x_step: float | None = None,
    shaded: Sequence[tuple[float, float]] = (),
    from_zero: bool = True,
) -> Figure:
    """Half as wide as the page. ``shaded`` are ranges of x."""
    axes = new_axes((4.2, 2.6), (0.15, 0.17, 0.81, 0.79))
    for low, high in shaded:
        axes.axvspan(low, high, color="#e9ecef", linewidth=0)
    keys = plot(axes, curves)
    axes.margins(x=0)
    if from_zero:
        axes.set_ylim(0, 1.03 * axes.get_ylim()[1])
    if x_step:
        axes.xaxis.set_major_locator(matplotlib().ticker.MultipleLocator(x_step))
    return Figure(labelled_svg(axes, x_label, y_label), caption, keys)


def plot(axes: Any, curves: Sequence[Curve]) -> list[Key]:
    """Draw the curves, and give their legend."""
    for curve in curves:
        axes.plot(curve.x, curve.y, color=curve.colour, linewidth=curve.width, linestyle="--" if curve.dashed else "-")
        if curve.peak:
            axes.plot(*curve.peak, "o", color=curve.colour, markersize=4.5, clip_on=False)
    return [Key(curve.label, curve.colour, curve.dashed) for curve in curves if curve.label]


def kilo(values: Iterable[float]) -> list[float]:
    """From N to kN, or from N·m to kN·m."""
    return [value / 1e3 for value in values]


def labelled_svg(axes: Any, x_label: str, y_label: str) -> str:
    """The finished chart. A linear axis shows its numbers in full."""
    axes.set_xlabel(x_label, fontsize=9, labelpad=2)
    axes.set_ylabel(y_label, fontsize=9, labelpad=2)
    axes.ticklabel_format(axis="both" if axes.get_xscale() == "linear" else "y", style="plain", useOffset=False)
    return as_svg(axes.figure)


def as_svg(sheet: Any) -> str:
    """A Matplotlib figure as a data address."""
    buffer = io.BytesIO()
    sheet.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return embedded(buffer.getvalue(), "svg+xml")
