"""The load amplitudes at each operating point, and the curves from which the governing ones come."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from crankscf.results.records import CycleLoads, Record, TorqueTable
from crankscf.stage5_show.blocks import Blocks, Figure, Gallery, Heading, Paragraph, Table, left, right, table
from crankscf.stage5_show.charts import Curve, colour, kilo, line_chart
from crankscf.stage5_show.webs import governing, load_rows
from crankscf.stage5_show.words import Words, figure, symbols

Named = list[tuple[str, Sequence[float]]]
"""Loads over a cycle, each with its symbol."""


def chapter(result: Record, words: Words) -> Blocks:
    yield load_table(result, words, with_speeds=True)
    yield Paragraph(words("line_loads_note" if result.vibration else "loads_note"), "aside")
    deciding = {point.name for point, _ in governing(result)}
    for point in result.operating_points:
        if point.name in deciding and (point.cycle or point.torque_table):
            yield Heading(words("curves_of", point=point.name) if point.name else words("curves"))
            charts: list[Figure] = []
            if point.cycle:
                yield from _cycle_figures(point.cycle, words)
                charts += _cycle_charts(point.cycle, words)
            if point.torque_table:
                charts.append(_torque_chart(point.torque_table, point.loads[0].torque, words))
            yield Gallery(charts)


def load_table(result: Record, words: Words, *, with_speeds: bool) -> Table:
    """A speed needs the chapter's note beside it, since a shaft line's torque is that of another speed."""
    return table(
        [
            left(words("point"), point.name),
            right(words("speed"), words.figure(point.speed) if with_speeds else ""),
            right(words("web"), webs),
            right(words("web_moment"), words.figure(loads.web_moment)),
            right(words("web_force"), words.figure(loads.web_force)),
            right(words("oil_bore_moment"), words.figure(loads.oil_bore_moment)),
            right(words("torque"), words.figure(loads.torque)),
        ]
        for point, webs, loads in load_rows(result)
    )


def _cycle_figures(cycle: CycleLoads, words: Words) -> Blocks:
    """The cycle's pressures, and each load's extremes."""
    pressures = {"peak": figure(cycle.max_pressure, 4), "mean": figure(cycle.mean_pressure, 4)}
    yield Paragraph(words("cycle_note", torque=figure(cycle.mean_torque, 4), **pressures), "lead")
    yield table(
        [
            left("", name),
            right(words("largest"), figure(max(load))),
            right(words("least"), figure(min(load))),
            right(words("amplitude"), figure((max(load) - min(load)) / 2)),
            left("", unit),
        ]
        for unit, loads in (("N", _named("Q_RF", cycle.web_force)), ("N·m", _moments(cycle)))
        for name, load in loads
    )
    if cycle.count > 1:
        yield Paragraph(words("cycle_number", number=cycle.number, count=cycle.count), "aside")


def _cycle_charts(cycle: CycleLoads, words: Words) -> Iterator[Figure]:
    for key, unit, in_unit, loads in (
        ("pressure", "MPa", list, _named("p", [cycle.pressure])),
        ("rod_forces", "kN", kilo, _named("F_R", cycle.radial) + _named("F_T", cycle.tangential)),
        ("web_forces", "kN", kilo, _named("Q_RF", cycle.web_force)),
        ("moments", "kN·m", kilo, _moments(cycle)),
    ):
        curves = [Curve(name, cycle.angle, in_unit(load), colour(index)) for index, (name, load) in enumerate(loads)]
        yield line_chart(words(f"chart_{key}"), curves, "ωt (°)", unit, x_step=90, from_zero=False)


def _torque_chart(torques: TorqueTable, used: float, words: Words) -> Figure:
    curve = Curve(symbols("M_TN"), torques.speed, kilo(torques.amplitude), peak=(torques.governing_speed, used / 1e3))
    caption = words("chart_torque", speed=figure(torques.governing_speed))
    return line_chart(caption, [curve], "rpm", "kN·m", shaded=torques.barred_ranges)


def _named(symbol: str, loads: Sequence[Sequence[float]]) -> Named:
    """With the number of the web or the rod, where there are two."""
    return [(symbols(symbol + f" ({number})" * (len(loads) > 1)), load) for number, load in enumerate(loads, 1)]


def _moments(cycle: CycleLoads) -> Named:
    return _named("M_BRF", cycle.web_moment) + _named("M_BO", [cycle.oil_bore_moment] if cycle.oil_bore_moment else [])
