"""The chapters on the throw's mass and stiffness, and on the torsional vibration of its shaft line."""

from __future__ import annotations

from collections.abc import Iterator

from crankscf.notes import Phrase
from crankscf.results.records import Record
from crankscf.results.vibration_records import Vibration
from crankscf.stage5_show.blocks import Block, Cell, Figure, Gallery, Heading, Items, Paragraph, Styled, Table, table
from crankscf.stage5_show.overview import q_cell
from crankscf.stage5_show.vibration_charts import campbell, mode_shapes, torque_chart
from crankscf.stage5_show.vibration_notes import governing, own_properties
from crankscf.stage5_show.words import Words, figure

_LEAST_MODES, _MOST_MODES = 2, 6


def properties_chapter(result: Record, words: Words) -> Iterator[Block]:
    if (own := result.properties) is None:
        return
    values = {"mass": own.mass, "inertia": own.inertia, "free": own.stiffness_free / 1e6}
    values["in_line"] = own.stiffness_in_line / 1e6
    yield table([], "lr", [[words(f"line_throw_{key}"), figure(value, 4)] for key, value in values.items()])
    rows = [
        [str(web.number), figure(web.mass, 4), *(figure(round(at, 1) + 0.0) for at in web.centre_of_gravity)]
        for web in own.webs
    ]
    yield table([words("web"), words("line_throw_mass"), "x, mm", "y, mm", "z, mm"], "lrrrr", rows)
    yield Paragraph(words("line_properties_note"), "aside")


def vibration_chapter(result: Record, words: Words) -> Iterator[Block]:
    if (found := result.vibration) is None:
        return
    low, high = found.speed_range
    yield Paragraph(
        words(
            "line_note",
            first=figure(found.orders[0]),
            last=figure(found.orders[-1]),
            low=figure(low),
            high=figure(high),
        )
    )
    yield Heading(words("line_masses"))
    yield _mass_table(found, words)
    yield _spring_table(found, words)
    yield Paragraph(words("line_masses_note"), "aside")
    if notes := [words.note(note) for note in own_properties(found)]:
        yield Items(notes)
    reached = sum(60 * frequency <= found.orders[-1] * high for frequency in found.frequencies)
    count = min(max(reached, _LEAST_MODES), _MOST_MODES, len(found.frequencies))
    yield Heading(words("line_modes"))
    yield _mode_table(found, max(count, reached), words)
    yield Gallery([mode_shapes(found, count, words), campbell(found, max(count, reached), words)])
    yield Heading(words("line_torques"))
    yield Items([words.note(governing(firing)) for firing in found.firings])
    charts: list[Figure] = [torque_chart(firing, words) for firing in found.firings]
    yield Gallery(charts, columns=1)
    yield Heading(words("line_throws"))
    rows: list[list[Cell]] = [
        [
            str(throw.number),
            words.term("line_misfiring" if throw.misfiring else "line_normal"),
            figure(throw.speed, 4),
            figure(throw.torque),
            words.where(throw.place),
            q_cell(throw.q),
        ]
        for throw in found.throws
    ]
    yield table([words(key) for key in ("line_throw", "line_firing", "speed", "torque", "place", "q")], "llrrlr", rows)
    yield Paragraph(words.note(Phrase("line_with_bending")), "aside")


def _mass_table(found: Vibration, words: Words) -> Table:
    geared = any(mass.speed_ratio != 1 for mass in found.masses)
    rows = [
        [
            str(number),
            mass.name or (words("line_cylinder", number=mass.cylinder) if mass.cylinder else ""),
            figure(mass.firing_angle),
            figure(mass.inertia) + " *" * mass.own_inertia,
            figure(mass.speed_ratio if geared else None),
            figure(mass.meshes_with),
            figure(mass.damping or None),
            figure(mass.damping_ratio or None),
        ]
        for number, mass in enumerate(found.masses, 1)
    ]
    keys = ("mass", "name", "angle", "inertia", "ratio", "mesh", "damping", "damping_ratio")
    return table([words(f"line_{key}") for key in keys], "llrrrrrr", rows, "long")


def _spring_table(found: Vibration, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            Styled("{} – {}".format(*spring.masses), "unbroken"),
            figure(spring.stiffness / 1e6) + " *" * spring.own_stiffness,
            figure(spring.damping or None),
            figure(spring.loss_factor or None),
            *(
                f"{figure(firing.spring_torques[index], 4)} ({figure(firing.spring_speeds[index], 4)})"
                for firing in found.firings
            ),
        ]
        for index, spring in enumerate(found.springs)
    ]
    head = [words(f"line_{key}") for key in ("spring", "stiffness", "damping", "loss")]
    head += [words("line_largest_misfiring" if firing.misfiring else "line_largest") for firing in found.firings]
    return table(head, "lrrr" + "r" * len(found.firings), rows, "long")


def _mode_table(found: Vibration, count: int, words: Words) -> Table:
    (low, high), rows = found.speed_range, []
    for number, frequency in enumerate(found.frequencies[:count], 1):
        speeds = ((order, 60 * frequency / order) for order in found.orders)
        met = "; ".join(f"{order:g}:\xa0{figure(speed, 4)}" for order, speed in speeds if low <= speed <= high)
        rows.append([str(number), figure(frequency), figure(60 * frequency), met])
    return table([words("line_mode"), "Hz", "1/min", words("line_critical")], "lrrl", rows)
