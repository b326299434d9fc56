"""The torsional vibration of the shaft line: its masses and springs, its modes, its torque, and Q of every throw."""

from __future__ import annotations

from collections.abc import Iterator

from crankscf.notes import Phrase, Value
from crankscf.results.vibration_records import FiringResult, Vibration
from crankscf.stage5_show.blocks import (
    Blocks,
    Figure,
    Gallery,
    Heading,
    Items,
    Key,
    Paragraph,
    Row,
    Table,
    left,
    right,
    table,
)
from crankscf.stage5_show.cells import q_cell
from crankscf.stage5_show.charts import INK, Curve, colour, kilo, labelled_svg, matplotlib, new_axes, own_style, plot
from crankscf.stage5_show.verdict import rounded_down
from crankscf.stage5_show.words import Words, figure
from crankscf.strength.fatigue import REQUIRED_Q

_LEAST_MODES, _MOST_MODES = 2, 6
"""In the chart of the mode shapes."""
_GREY, _LIMIT, _BARRED, _PROPOSED = "#9aa3ad", "#b71c1c", "#e0e4e9", "#fdeec2"
_LABEL_ROOM = 0.045
"""Of the chart's height, between two orders' labels."""


def chapter(line: Vibration, words: Words) -> Blocks:
    (low, high), first, last = line.speed_range, line.orders[0], line.orders[-1]
    yield Paragraph(words("line_note", first=figure(first), last=figure(last), low=figure(low), high=figure(high)))
    yield Heading(words("line_masses"))
    yield table(_mass_rows(line, words), "long")
    yield table(_spring_rows(line, words), "long")
    yield Paragraph(words("line_masses_note"), "aside")
    if notes := [words.note(note) for note in _calculated_properties(line)]:
        yield Items(notes)
    excited = sum(60 * frequency <= last * high for frequency in line.frequencies)
    plotted = min(max(excited, _LEAST_MODES), _MOST_MODES, len(line.frequencies))
    yield Heading(words("line_modes"))
    yield table(_mode_rows(line, max(plotted, excited), words))
    yield Gallery([_mode_shapes(line, plotted, words), _campbell(line, max(plotted, excited), words)])
    yield Heading(words("line_torques"))
    yield Items([words.note(_governing_torque(firing)) for firing in line.firings])
    yield Gallery([_torque_chart(firing, words) for firing in line.firings], columns=1)
    yield Heading(words("line_throws"))
    yield _throw_table(line, words)
    yield Paragraph(words.note(Phrase("line_with_bending")), "aside")


def brief(line: Vibration, words: Words) -> Blocks:
    yield Heading("Torsional vibration from {:g} to {:g} rpm".format(*line.speed_range))
    yield Paragraph(f"Lowest natural frequencies: {', '.join(f'{value:.5g}' for value in line.frequencies[:4])} Hz.")
    notes = [*_calculated_properties(line), *map(_governing_torque, line.firings), Phrase("line_with_bending")]
    yield Items([words.note(note) for note in notes])
    yield _throw_table(line, words)


def _mass_rows(line: Vibration, words: Words) -> Iterator[Row]:
    geared = any(mass.speed_ratio != 1 for mass in line.masses)
    for number, mass in enumerate(line.masses, 1):
        name = mass.name or (words("line_cylinder", number=mass.cylinder) if mass.cylinder else "")
        yield [
            left(words("line_mass"), str(number)),
            left(words("line_name"), name),
            right(words("line_angle"), figure(mass.firing_angle)),
            right(words("line_inertia"), figure(mass.inertia) + " *" * mass.own_inertia),
            right(words("line_ratio"), figure(mass.speed_ratio if geared else None)),
            right(words("line_mesh"), figure(mass.meshes_with)),
            right(words("line_damping"), figure(mass.damping or None)),
            right(words("line_damping_ratio"), figure(mass.damping_ratio or None)),
        ]


def _spring_rows(line: Vibration, words: Words) -> Iterator[Row]:
    for index, spring in enumerate(line.springs):
        yield [
            left(words("line_spring"), "{} – {}".format(*spring.masses), "unbroken"),
            right(words("line_stiffness"), figure(spring.stiffness / 1e6) + " *" * spring.own_stiffness),
            right(words("line_damping"), figure(spring.damping or None)),
            right(words("line_loss"), figure(spring.loss_factor or None)),
            *(
                right(
                    words("line_largest_misfiring" if firing.misfiring else "line_largest"),
                    f"{figure(firing.spring_torques[index], 4)} ({figure(firing.spring_speeds[index], 4)})",
                )
                for firing in line.firings
            ),
        ]


def _mode_rows(line: Vibration, count: int, words: Words) -> Iterator[Row]:
    low, high = line.speed_range
    for number, frequency in enumerate(line.frequencies[:count], 1):
        speeds = ((order, 60 * frequency / order) for order in line.orders)
        critical = "; ".join(f"{order:g}:\xa0{figure(speed, 4)}" for order, speed in speeds if low <= speed <= high)
        yield [
            left(words("line_mode"), str(number)),
            right("Hz", figure(frequency)),
            right("1/min", figure(60 * frequency)),
            left(words("line_critical"), critical),
        ]


def _throw_table(line: Vibration, words: Words) -> Table:
    return table(
        [
            left(words("throw"), str(throw.number)),
            left(words("line_firing"), words.term("line_misfiring" if throw.misfiring else "line_normal")),
            right(words("speed"), figure(throw.speed, 4)),
            right(words("torque"), words.figure(throw.torque)),
            left(words("place"), words.where(throw.place)),
            q_cell(words("q"), throw.q),
        ]
        for throw in line.throws
    )


def _governing_torque(firing: FiringResult) -> Phrase:
    values: dict[str, Value] = {"torque": firing.torque, "throw": firing.throw, "speed": float(f"{firing.speed:.4g}")}
    if firing.misfiring_cylinder is None:
        return Phrase("line_governs", values)
    values["cylinder"] = firing.misfiring_cylinder
    if firing.misfiring_bank is None:
        return Phrase("line_governs_misfiring", values)
    return Phrase("line_governs_misfiring_vee", values | {"bank": firing.misfiring_bank})


def _calculated_properties(line: Vibration) -> Iterator[Phrase]:
    """Whether the shaft line took the throw's calculated inertia and stiffness, and what another stiffness gives."""
    if any(mass.own_inertia for mass in line.masses):
        yield Phrase("line_own_inertia")
    if spring := next((spring for spring in line.springs if spring.own_stiffness), None):
        yield Phrase(f"line_own_{line.stiffness_source}", {"stiffness": spring.stiffness / 1e6})
    if (other := line.q_with_other_stiffness) is not None and (lowest := line.q_with_any_stiffness) is not None:
        yield Phrase("line_other_stiffness_gives", {"q": rounded_down(other), "lowest": rounded_down(lowest)})


def _mode_keys(count: int, words: Words) -> list[Key]:
    return [Key(words("line_mode_number", number=index + 1), colour(index)) for index in range(count)]


@own_style()
def _mode_shapes(line: Vibration, count: int, words: Words) -> Figure:
    """A line for each link, so that a branch shows as one."""
    axes = new_axes((4.2, 3.2), (0.15, 0.14, 0.81, 0.82))
    links = [spring.masses for spring in line.springs]
    links += [(number, mass.meshes_with) for number, mass in enumerate(line.masses, 1) if mass.meshes_with]
    for index, shape in enumerate(line.modes[:count]):
        for link in links:
            axes.plot(link, [shape[end - 1] for end in link], "o-", color=colour(index), linewidth=1.2, markersize=2.5)
    axes.axhline(0, color=_GREY, linewidth=0.8)
    axes.xaxis.set_major_locator(matplotlib().ticker.MaxNLocator(15, integer=True))
    return Figure(labelled_svg(axes, "No.", "φ"), words("line_chart_modes"), _mode_keys(count, words))


@own_style()
def _campbell(line: Vibration, count: int, words: Words) -> Figure:
    """The orders against speed, with a dot where one meets a natural frequency."""
    axes = new_axes((4.2, 3.2), (0.15, 0.14, 0.77, 0.82))
    low, high = line.speed_range[0], max(line.speed_range[1], line.rated_speed, 1.01 * line.speed_range[0])
    top, labelled = 1.05 * max(line.orders[-1] * high / 60, line.frequencies[0]), -float("inf")
    shown = sum(frequency < top for frequency in line.frequencies[:count])
    for barred in line.firings[0].barred_ranges:
        axes.axvspan(*barred, color=_BARRED, linewidth=0)
    for order in line.orders:
        end = order * high / 60
        axes.plot((low, high), (order * low / 60, end), color=_GREY, linewidth=0.7 if order.is_integer() else 0.35)
        if order.is_integer() and end - labelled > _LABEL_ROOM * top:
            axes.annotate(f"{order:g}", (high, end), (3, 0), textcoords="offset points", va="center", fontsize=7)
            labelled = end
    for index, frequency in enumerate(line.frequencies[:shown]):
        critical = [60 * frequency / order for order in line.orders]
        axes.axhline(frequency, color=colour(index), linewidth=1.3)
        axes.plot(critical, [frequency] * len(critical), "o", color=colour(index), markersize=3)
    axes.axvline(line.rated_speed, color=INK, linewidth=1, linestyle="--")
    axes.set(xlim=(low, high), ylim=(0, top))
    axes.grid(False)
    keys = [*_mode_keys(shown, words), Key(words("line_rated"), INK, dashed=True)]
    return Figure(labelled_svg(axes, "rpm", "Hz"), words("line_chart_campbell"), keys)


@own_style()
def _torque_chart(firing: FiringResult, words: Words) -> Figure:
    """The amplitude against speed, with the strongest orders, the limit and the barred ranges."""
    axes = new_axes((8.4, 3.2), (0.075, 0.14, 0.9, 0.82))
    curves = [
        Curve(words("line_envelope"), firing.speeds, kilo(firing.envelope), _GREY, width=2.6),
        Curve(words("line_summed", throw=firing.throw), firing.speeds, kilo(firing.summed), INK),
        *(
            Curve(words("line_order", order=order), firing.speeds, kilo(torques), colour(index), width=0.9)
            for index, (order, torques) in enumerate(firing.orders.items())
        ),
    ]
    keys = plot(axes, curves)
    axes.plot(firing.speed, firing.torque / 1e3, "o", color=INK, markersize=5, clip_on=False)
    axes.margins(x=0)
    axes.set_xlim(axes.get_xlim())
    for excess in (excess for excess in firing.excesses if excess.critical):
        axes.axvspan(excess.low, excess.high, color=_PROPOSED, linewidth=0, zorder=0)
    for barred in firing.barred_ranges:
        axes.axvspan(*barred, color=_BARRED, linewidth=0, zorder=0)
    if firing.torque_limit is not None:
        axes.axhline(firing.torque_limit / 1e3, color=_LIMIT, linewidth=1.2, linestyle="--")
        keys.append(Key(words("line_limit", limit=REQUIRED_Q), _LIMIT, dashed=True))
    axes.set_ylim(0, 1.06 * max(*firing.envelope, firing.torque_limit or 0.0) / 1e3)
    caption = words("line_chart_misfiring" if firing.misfiring else "line_chart_normal")
    return Figure(labelled_svg(axes, "rpm", "kN·m"), caption, keys)
