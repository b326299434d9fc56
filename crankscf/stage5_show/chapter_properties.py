"""The throw's mass, inertia and torsional stiffness."""

from __future__ import annotations

from crankscf.scf.summary import Properties
from crankscf.stage5_show.blocks import Blocks, Paragraph, left, right, table
from crankscf.stage5_show.words import Words, figure


def chapter(throw: Properties, words: Words) -> Blocks:
    values = {
        "mass": throw.mass,
        "inertia": throw.inertia,
        "free": throw.stiffness_free / 1e6,
        "in_line": throw.stiffness_in_line / 1e6,
    }
    yield table([left("", words(f"line_throw_{key}")), right("", figure(value, 4))] for key, value in values.items())
    yield table(
        [
            left(words("web"), str(web.number)),
            right(words("line_throw_mass"), figure(web.mass, 4)),
            *(
                right(f"{axis}, mm", figure(round(at, 1)))
                for axis, at in zip("xyz", web.centre_of_gravity, strict=True)
            ),
        ]
        for web in throw.webs
    )
    yield Paragraph(words("line_properties_note"), "aside")


def brief(throw: Properties, words: Words) -> Blocks:
    yield Paragraph(
        f"Throw: {words.figure(throw.mass)} kg, {words.figure(throw.inertia)} kg·m². "
        f"Torsional stiffness {words.figure(throw.stiffness_free / 1e6)} MN·m/rad free, "
        f"{words.figure(throw.stiffness_in_line / 1e6)} in line."
    )
    first, second = (
        f"{words.figure(web.mass)} kg, centre of gravity at y = {web.centre_of_gravity[1]:.1f} mm" for web in throw.webs
    )
    yield Paragraph(f"Each web: {first}." if first == second else f"Web 1: {first}. Web 2: {second}.")
