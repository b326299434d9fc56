"""Draws the sketches of case-file.md from the product's own geometry: ``python docs/sketches.py``."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from crankscf.geometry.throw import Shaft, Throw, Web, web_loops
from crankscf.geometry.web_outline import polygon

Point = tuple[float, float]
STEEL = {"facecolor": "#dde3ea", "edgecolor": "#223", "linewidth": 1.0}
AIR = STEEL | {"facecolor": "white"}
INK = "#a32a15"
THROW = Throw(170, 440, 130, Shaft(150, 16), Shaft(170, 16), Web(75, 250, 112, 122))


def dimension(axes: Axes, start: Point, end: Point, text: str, at: Point | None = None) -> None:
    axes.annotate("", start, end, arrowprops={"arrowstyle": "<->", "color": INK, "shrinkA": 0, "shrinkB": 0, "lw": 0.8})
    upright = start[0] == end[0] and at is None
    middle = at or ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
    place = {"rotation": 90, "ha": "right", "va": "center"} if upright else {"ha": "center", "va": "bottom"}
    axes.annotate(
        text,
        middle,
        (-1, 0) if upright else (0, 2),
        textcoords="offset points",
        annotation_clip=False,
        color=INK,
        **place,
    )


def label(axes: Axes, point: Point, at: Point, text: str) -> None:
    axes.annotate(text, point, at, color=INK, ha="center", arrowprops={"arrowstyle": "->", "color": INK, "lw": 0.8})


def centre_line(axes: Axes, start: Point, end: Point) -> None:
    axes.plot(*zip(start, end, strict=True), "-.", color="0.45", linewidth=0.6)


def side_view(axes: Axes, throw: Throw) -> None:
    web, inner, end = throw.web, throw.pin_length / 2, throw.bearing_span / 2
    outer, top, bottom = inner + web.thickness, throw.crank_radius + throw.above_pin(), -throw.below_journal()
    pin, journal = ([*shaft.profile.sample(), (0.0, shaft.profile.reach)] for shaft in (throw.pin, throw.journal))
    half = [(inner - u, throw.crank_radius + rho) for u, rho in pin]
    half += [(inner, top), (outer - web.back_slope_depth, top), (outer, top - web.back_slope_length)]
    half += [(outer + u, rho) for u, rho in reversed(journal)]
    half += [(end, throw.journal.diameter / 2), (end, -throw.journal.diameter / 2)]
    half += [(outer + u, -rho) for u, rho in journal]
    half += [(outer, bottom), (inner + web.front_slope_depth, bottom), (inner, bottom + web.front_slope_length)]
    half += [(inner - u, throw.crank_radius - rho) for u, rho in reversed(pin)]
    axes.add_patch(Polygon(half + [(-x, y) for x, y in reversed(half)], **STEEL))
    centre_line(axes, (-end - 20, 0), (end + 20, 0))
    centre_line(axes, (-outer - 45, throw.crank_radius), (outer + 20, throw.crank_radius))


def end_view(axes: Axes, throw: Throw) -> None:
    for loop in reversed(web_loops(throw, 1)):
        axes.add_patch(Polygon([(z, y) for y, z in polygon(loop)], **STEEL))
    axes.add_patch(Circle((0, throw.crank_radius), throw.pin.diameter / 2, **STEEL))
    axes.add_patch(Circle((0, 0), throw.journal.diameter / 2, fill=False, linestyle="--", linewidth=0.6))


def plain(side: Axes, end: Axes) -> None:
    side_view(side, THROW)
    dimension(side, (-220, -150), (220, -150), "throw.bearing_span")
    dimension(side, (-65, 300), (65, 300), "pin.length")
    dimension(side, (65, 300), (140, 300), "web.thickness", (125, 300))
    dimension(side, (0, 95), (0, 245), "pin.diameter")
    dimension(side, (205, -85), (205, 85), "journal.diameter")
    dimension(side, (-175, 0), (-175, 170), "throw.crank_radius")
    dimension(side, (105, 170), (105, 282), "web.above_pin")
    dimension(side, (105, -122), (105, 0), "web.below_journal")
    label(side, (60, 90), (0, 35), "pin.fillet_radius")
    label(side, (145, 90), (225, 135), "journal.fillet_radius")
    side.set(xlabel="x →   (web 1 on the right)", ylabel="y →")
    end_view(end, THROW)
    end.add_patch(Circle((0, 188), 32, **AIR))
    end.add_patch(Circle((0, 0), 35, **AIR))
    dimension(end, (-125, -150), (125, -150), "web.width")
    dimension(end, (-35, 0), (35, 0), "journal.bore", (0, 36))
    dimension(end, (-32, 188), (32, 188), "pin.bore", (0, 220))
    dimension(end, (0, 170), (0, 188), "pin.bore_offset", (0, 132))
    end.set(xlabel="z →   (sense of rotation at the pin)")


def fillets(*panels: Axes) -> None:
    forms = [
        (Shaft(100, 20, 8), "fillet_recess"),
        (Shaft(100, 12, 24), "fillet_recess, over the radius"),
        (Shaft(100, 20, fillet_undercut=5), "fillet_undercut"),
        (Shaft(100, 34, fillet_second_radius=12, fillet_split_angle=40), "two radii"),
    ]
    for axes, (shaft, title) in zip(panels, forms, strict=True):
        corners = [(0, shaft.profile.reach), (0, 100), (-35, 100), (-35, 30), (50, 30), (50, 50)]
        axes.add_patch(Polygon([*shaft.profile.sample(), *corners], **STEEL))
        axes.set_title(title, color=INK, fontsize=9)
        arc = shaft.profile.arcs[0]
        if shaft.fillet_recess:
            dimension(axes, (-shaft.fillet_recess, arc.centre[1]), (0, arc.centre[1]), "")
            centre_line(axes, (0, 50), (0, 100))
        elif shaft.fillet_undercut:
            dimension(axes, (arc.centre[0], 45), (arc.centre[0], 50), "")
            centre_line(axes, (0, 50), (50, 50))
        else:
            label(axes, arc.at(0.3), (30, 38), "fillet_radius")
            label(axes, shaft.profile.arcs[1].at(1.3), (24, 86), "fillet_second_radius")
            label(axes, arc.at(arc.end), (33, 68), "fillet_split_angle")


def webs(block: Axes, rounded: Axes, drawn: Axes, slopes: Axes) -> None:
    def shaped(**changes: object) -> Throw:
        return replace(THROW, web=replace(THROW.web, **changes))  # type: ignore[arg-type]

    end_view(block, shaped(shoulder_length=90, shoulder_depth=55, corner_radius=25, counterweight_radius=200))
    dimension(block, (150, 192), (150, 282), "shoulder_length", (150, 150))
    dimension(block, (70, 297), (125, 297), "shoulder_depth")
    label(block, (-72, 278), (-130, 320), "corner_radius")
    dimension(block, (0, 0), (0, -200), "counterweight_radius")
    label(block, (160, -93), (110, -235), "counterweight_angle, side to side")
    end_view(rounded, shaped(outline="rounded", width=None))
    dimension(rounded, (0, 170), (0, 282), "above_pin")
    dimension(rounded, (0, 0), (0, -122), "below_journal")
    rounded.set_title('outline = "rounded"', color=INK, fontsize=9)
    side = [(-122, 70), (-40, 135), (120, 125), (282, 60)]
    end_view(drawn, polygonal := shaped(outline="polygon", points=(*side, *((y, -z) for y, z in reversed(side)))))
    dimension(drawn, (-polygonal.width() / 2, 85), (polygonal.width() / 2, 85), "B", (95, 85))
    label(drawn, (135, -40), (110, -170), "points = [[y, z], …]")
    drawn.set_title('outline = "polygon"', color=INK, fontsize=9)
    side_view(slopes, shaped(back_slope_length=130, back_slope_depth=45, front_slope_length=130, front_slope_depth=40))
    dimension(slopes, (165, 152), (165, 282), "back_slope_length", (235, 110))
    dimension(slopes, (95, 300), (140, 300), "back_slope_depth")
    dimension(slopes, (45, -122), (45, 8), "front_slope_length", (0, 15))
    dimension(slopes, (65, -140), (105, -140), "front_slope_depth", (85, -172))


def bore(across: Axes, along: Axes) -> None:
    across.add_patch(Circle((0, 0), 75, **STEEL))
    cos, sin = math.cos(math.radians(35)), -math.sin(math.radians(35))
    hole = [(t * cos + s * sin, t * sin - s * cos) for t, s in ((-80, 12), (80, 12), (80, 30), (-80, 30))]
    across.add_patch(drilled := Polygon(hole, **AIR))
    drilled.set_clip_path(across.patches[0])
    centre_line(across, (0, 0), (100, 0))
    centre_line(across, (0, 0), (100 * cos, 100 * sin))
    dimension(across, (90, 0), (90 * cos, 90 * sin), "angle ψ", (108, -32))
    dimension(across, (0, 0), (21 * sin, -21 * cos), "lateral_offset", (12, 4))
    across.set(xlabel="z →   (the shaft axis lies below)")
    along.add_patch(Polygon([(-80, -75), (80, -75), (80, 75), (-80, 75)], **STEEL))
    along.add_patch(Polygon([(30, -75), (51, -75), (9, 41), (-4, 47), (-10, 34)], **AIR))
    centre_line(along, (0, -90), (0, 90))
    centre_line(along, (13, 0), (13, -90))
    dimension(along, (0, 0), (13, 0), "axial_offset", (-30, -4))
    dimension(along, (13, -85), (44, -85), "inclination", (30, -102))
    dimension(along, (60, -68), (18, 49), "depth", (55, -10))
    label(along, (30, -75), (-42, -62), "outlet_radius")
    along.set(xlabel="x →   (at ψ = 90)")


if __name__ == "__main__":
    matplotlib.rcParams.update({"font.size": 8.5, "svg.fonttype": "none", "svg.hashsalt": "sketches"})
    for draw, widths, size in (
        (plain, (2, 1), (8.4, 5.2)),
        (fillets, (1, 1, 1, 1), (9.5, 2.4)),
        (webs, (1.3, 0.9, 0.9, 1.7), (11, 3.9)),
        (bore, (1, 1), (6.5, 3.2)),
    ):
        figure = Figure(figsize=size, layout="constrained")
        draw(*figure.subplots(1, len(widths), width_ratios=widths))
        for axes in figure.axes:
            axes.set(aspect="equal", xticks=[], yticks=[], frame_on=False)
            axes.autoscale_view()
            axes.margins(0.12)
        figure.savefig(Path(__file__).with_name("images") / f"{draw.__name__}.svg", metadata={"Date": None})
