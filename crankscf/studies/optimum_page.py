"""The page of an optimisation: mass against Q, and the limits that bind."""

from __future__ import annotations

from crankscf.design.design import Design
from crankscf.geometry.mass import throw_mass
from crankscf.stage5_show.charts import COLOURS, as_svg, new_axes, own_style
from crankscf.stage5_show.tables_read import table_lines
from crankscf.studies.charts import LIMIT_COLOUR
from crankscf.studies.jobs import program_version
from crankscf.studies.keys import base_value
from crankscf.studies.landscape import Foreseen, Landscape
from crankscf.studies.optimum import Optimum, clears
from crankscf.studies.outcome import Q_NAMES, Outcome
from crankscf.studies.page import template
from crankscf.texts import say

_OTHER_TARGETS = (0.8, 0.9, 1.05, 1.1, 1.2, 1.35)
"""Times the target: where the line of the lightest throws is sought too."""


def page(design: Design, found: Optimum, answer: Outcome | None, land: Landscape) -> str:
    return template("optimum.html").render(
        name=design.case.name,
        found=found,
        answer=answer,
        warnings=list(map(say, found.warnings)),
        clears=clears,
        keys=[(key, *ends, base_value(design, key)) for key, ends in land.ranges.items()],
        places=[name for name in Q_NAMES if any(name in trial for trial in found.trials)],
        own_mass=throw_mass(design.throw),
        chart=_chart(found, land),
        read=list(table_lines(found.tables)),
        version=program_version(),
    )


def _lightest_line(found: Optimum, land: Landscape) -> list[tuple[float, float]]:
    """Q and mass of the throws that are lighter than every stronger one."""
    for share in _OTHER_TARGETS:
        land.lightest(share * found.target, generations=0)
    line: list[tuple[float, float]] = []
    for q, mass in sorted(_others_met(land, list(land.drawable)), reverse=True):
        if not line or mass < line[-1][1]:
            line.append((q, mass))
    return _lower_hull(line[::-1])


def _lower_hull(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Between the targets that were sought, the points are merely the best that were met on the way."""
    hull: list[tuple[float, float]] = []
    for x, y in points:
        while len(hull) > 1 and (hull[-1][0] - hull[-2][0]) * (y - hull[-2][1]) < (hull[-1][1] - hull[-2][1]) * (
            x - hull[-2][0]
        ):
            hull.pop()
        hull.append((x, y))
    return hull


def _others_met(land: Landscape, points: list[tuple[float, ...]]) -> list[tuple[float, float]]:
    return [
        (min(land.q(point).values()), seen.mass)
        for point in points
        if isinstance(seen := land.at(point), Foreseen) and not any(check.failed for check in seen.checks)
    ]


@own_style()
def _chart(found: Optimum, land: Landscape) -> str:
    axes = new_axes((7.6, 4.2), (0.09, 0.12, 0.89, 0.86))
    solved = [(trial["Q"], trial["mass"]) for trial in found.trials if "Q" in trial]
    best = [(found.q, found.mass)] if found.passed else []
    for points, style, label in (
        (_others_met(land, land.spread), {"marker": ".", "linestyle": "none", "color": "#a9b1bd"}, "Estimated throws"),
        (_lightest_line(found, land), {"color": COLOURS[3]}, "The lightest for each Q, by the estimate"),
        (solved, {"marker": "o", "linestyle": "none", "color": COLOURS[0], "markersize": 5}, "Solved"),
        (
            best,
            {"marker": "o", "linestyle": "none", "color": "black", "fillstyle": "none", "markersize": 12},
            "The answer",
        ),
    ):
        if points:
            axes.plot(*zip(*points, strict=True), label=label, **style)
    axes.axvline(found.target, color=LIMIT_COLOUR, linewidth=1, label=f"Q = {found.target:g}")
    axes.set_xlabel("Q")
    axes.set_ylabel("Mass (kg)")
    axes.legend(fontsize=8, loc="upper left")
    return as_svg(axes.figure)
