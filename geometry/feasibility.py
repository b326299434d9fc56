"""Whether a throw can exist, and whether it can be meshed. Each number is taken to be finite and in its own range."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations

from crankscf.errors import InputError
from crankscf.geometry.oil_bore import Drilling
from crankscf.geometry.throw import Shaft, Throw, Web, WebNumber, web_loops
from crankscf.geometry.web_outline import Point, polygon, room_inside

# The least wall, as a share of the pin's diameter, that counts as material.
_LEAST_WALL = 0.005


def check_throw(throw: Throw) -> None:
    """Raise InputError for a throw that cannot exist."""
    if not throw.drawn:
        check_shaft("pin", throw.pin)
        check_shaft("journal", throw.journal)
    fillets = throw.pin.profile.length + throw.side(2).pin.profile.length
    _require(
        throw.pin_length > fillets,
        "pin.length",
        f"= {throw.pin_length:g} must be more than the {fillets:g} mm that its two fillets take; "
        "lengthen the pin or reduce pin.fillet_radius",
    )
    _require(
        abs(throw.rod_offset) < (throw.pin_length - fillets) / 2,
        "throw.rod_offset",
        f"= {throw.rod_offset:g} must lie on the pin between its fillets, within ±{(throw.pin_length - fillets) / 2:g}",
    )
    if throw.web_lever is not None:
        _require(
            throw.web_lever < throw.bearing_span / 2,
            "throw.web_lever",
            f"= {throw.web_lever:g} must be less than half of throw.bearing_span",
        )
    if throw.semi_built:
        _require(
            throw.overlap < 0,
            "throw.crank_radius",
            f"= {throw.crank_radius:g} must be more than {throw.crank_radius + throw.overlap:g}, since a "
            'semi-built throw\'s pin and journal cannot overlap; or give throw.construction = "solid"',
        )
    if throw.drawn:
        return
    for number, name in _webs(throw):
        _check_web(throw, number, name)
        _check_slopes(throw, number, name)
        _check_walls(throw, throw.web_at(number), name)
    if throw.oil_bore:
        _check_oil_bore(throw)


def check_buildable(throw: Throw) -> None:
    """Raise InputError for a throw that the formulas can take but that has no finite-element model."""
    if (bore := throw.oil_bore) and bore.outlet_radius is None and not bore.outlet_chamfer:
        raise InputError(
            "finite elements need oil_bore.outlet_radius, the rounding of the bore's outlet (0 for a sharp edge), or "
            "oil_bore.outlet_chamfer; give one",
            advice="Or use --method formula",
            key="oil_bore.outlet_radius",
        )
    if throw.cad:
        return
    for number, name in _webs(throw):
        outline = polygon(web_loops(throw, number)[0])
        for label, shaft, y in (("pin", throw.pin, throw.crank_radius), ("journal", throw.journal, 0.0)):
            room = room_inside(outline, (y, 0.0))
            _require(
                room > shaft.diameter / 2 + _LEAST_WALL * throw.pin.diameter / 5,
                f"{name}.width",
                f"or the web's outline must be larger: the web's edge comes within {room:g} mm of the "
                f"{label}'s axis, but {label}.diameter = {shaft.diameter:g} needs more than {shaft.diameter / 2:g}",
            )


def _webs(throw: Throw) -> Iterator[tuple[WebNumber, str]]:
    yield 1, "web"
    if throw.second_web:
        yield 2, "second_web"


def _require(condition: bool, key: str, fault: str) -> None:
    if not condition:
        raise InputError.about(key, fault)


def check_shaft(name: str, shaft: Shaft) -> None:
    _require(
        shaft.bore < shaft.diameter,
        f"{name}.bore",
        f"= {shaft.bore:g} must be smaller than {name}.diameter = {shaft.diameter:g}",
    )
    _require(
        shaft.fillet_undercut < shaft.fillet_radius,
        f"{name}.fillet_undercut",
        f"= {shaft.fillet_undercut:g} must be less than {name}.fillet_radius = {shaft.fillet_radius:g}",
    )
    _require(
        max(shaft.radii) <= shaft.diameter / 2,
        f"{name}.fillet_radius",
        f"= {max(shaft.radii):g} must be at most half of {name}.diameter = {shaft.diameter:g}",
    )
    _require(
        0 < shaft.fillet_split_angle < 90,
        f"{name}.fillet_split_angle",
        f"= {shaft.fillet_split_angle:g} must lie between 0 and 90",
    )
    _require(
        bool(shaft.bore) or not shaft.bore_offset, f"{name}.bore_offset", f"needs {name}.bore; give it or drop both"
    )
    wall = (shaft.diameter - shaft.bore) / 2 - abs(shaft.bore_offset) - shaft.fillet_undercut
    _require(
        wall > _LEAST_WALL * shaft.diameter,
        f"{name}.bore",
        f"= {shaft.bore:g} leaves no wall in {name}.diameter = {shaft.diameter:g}; "
        f"reduce the bore, {name}.bore_offset or {name}.fillet_undercut",
    )


def _check_web(throw: Throw, number: WebNumber, name: str) -> None:
    web = throw.web_at(number)
    toward_pin = -throw.span_offset if number == 1 else throw.span_offset
    needed = throw.pin_length + 2 * (web.thickness + throw.journal.profile.length)
    needed += 2 * (toward_pin if throw.second_web else abs(toward_pin))
    _require(
        throw.bearing_span > needed,
        "throw.bearing_span",
        f"= {throw.bearing_span:g} must be more than the {needed:g} mm that pin.length, "
        f"{name}.thickness and the journal fillets take" + " with throw.span_offset" * bool(toward_pin),
    )
    _require(web.outline != "block" or web.width is not None, f"{name}.width", "is missing; a block web needs it")
    _require(web.outline == "polygon" or not web.points, f"{name}.points", f'needs {name}.outline = "polygon"')
    _require(
        web.outline != "rounded" or not web.corner_radius,
        f"{name}.corner_radius",
        "is for a block or a polygon; a rounded outline has no corners",
    )
    for part in ("shoulder", "back_slope", "front_slope"):
        _require(
            bool(getattr(web, f"{part}_length")) == bool(getattr(web, f"{part}_depth")),
            f"{name}.{part}_length",
            f"and {name}.{part}_depth go together; give both or neither",
        )
    if web.outline == "polygon":
        _check_polygon(web, name)
    for key, value, label, shaft in (
        ("above_pin", throw.above_pin(number), "pin", throw.pin),
        ("below_journal", throw.below_journal(number), "journal", throw.journal),
    ):
        _require(
            value >= shaft.diameter / 2,
            f"{name}.{key}",
            f"= {value:g} must be at least half of {label}.diameter = {shaft.diameter:g}",
        )
    if web.shoulder_length:
        height = throw.crank_radius + throw.above_pin(number) + throw.below_journal(number)
        _require(web.outline == "block", f"{name}.shoulder_length", "is for a block; draw it in the outline's points")
        _require(
            web.shoulder_length < height and 2 * web.shoulder_depth < (web.width or 0),
            f"{name}.shoulder_length",
            f"must be less than the web's height of {height:g}, and {name}.shoulder_depth less than half its width",
        )
    if web.counterweight_radius:
        _require(
            web.counterweight_radius > throw.below_journal(number) and 0 < web.counterweight_angle <= 180,
            f"{name}.counterweight_radius",
            f"= {web.counterweight_radius:g} must be more than {name}.below_journal = "
            f"{throw.below_journal(number):g}, and {name}.counterweight_angle at most 180",
        )
    width = throw.width(number)
    _require(
        width >= throw.pin.diameter / 2 and (web.outline != "block" or (web.width or 0) >= throw.pin.diameter),
        f"{name}.width",
        f"= {width:g} is too narrow to carry a pin of pin.diameter = {throw.pin.diameter:g}",
    )
    if web.outline != "block" and web.width is not None:
        _require(
            math.isclose(web.width, width, rel_tol=0.005),
            f"{name}.width",
            f"= {web.width:g} disagrees with the outline, which is {width:.5g} wide at "
            f"y = {throw.width_section:g}; leave {name}.width out",
        )


def _check_polygon(web: Web, name: str) -> None:
    points = web.points
    _require(len(set(points)) == len(points) >= 3, f"{name}.points", "needs three or more different corners as [y, z]")
    _require(
        web.above_pin is None and web.below_journal is None,
        f"{name}.points",
        f"set the web's height themselves; leave {name}.above_pin and {name}.below_journal out",
    )

    def side(p: Point, q: Point, r: Point) -> float:
        return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])

    for (p, q), (r, s) in combinations(zip(points, points[1:] + points[:1], strict=True), 2):
        _require(
            side(p, q, r) * side(p, q, s) >= 0 or side(r, s, p) * side(r, s, q) >= 0,
            f"{name}.points",
            f"has an edge from {list(p)} that crosses the edge from {list(r)}; list the corners in order",
        )


def _check_slopes(throw: Throw, number: WebNumber, name: str) -> None:
    web = throw.web_at(number)
    top = throw.crank_radius + throw.above_pin(number)
    bottom = max(throw.below_journal(number), web.counterweight_radius)
    for part, length, depth, room, shaft, end in (
        ("back_slope", web.back_slope_length, web.back_slope_depth,
         top - max(throw.journal.profile.reach, throw.width_section), throw.pin, throw.above_pin(number)),
        ("front_slope", web.front_slope_length, web.front_slope_depth,
         bottom + min(throw.crank_radius - throw.pin.profile.reach, throw.width_section), throw.journal, bottom),
    ):  # fmt: skip
        if not length:
            continue
        _require(
            length < room,
            f"{name}.{part}_length",
            f"= {length:g} must be less than {room:g}, or the slope runs into the fillet "
            "on its face or into the section at which W is taken",
        )
        behind_recess = depth * max(0.0, 1 - max(0.0, end - shaft.profile.reach) / length) + shaft.fillet_recess
        _require(
            max(depth, behind_recess) < web.thickness - _LEAST_WALL * throw.pin.diameter,
            f"{name}.{part}_depth",
            f"= {depth:g} cuts through {name}.thickness = {web.thickness:g}; reduce it",
        )


def _check_walls(throw: Throw, web: Web, name: str) -> None:
    least = _LEAST_WALL * throw.pin.diameter
    pair = (("pin", throw.pin), ("journal", throw.journal))
    for (label, shaft), (other_label, other) in (pair, pair[::-1]):
        _require(
            shaft.fillet_recess < web.thickness - least,
            f"{label}.fillet_recess",
            f"= {shaft.fillet_recess:g} must be less than {name}.thickness = {web.thickness:g}",
        )
        if shaft.bore:
            room = throw.crank_radius + shaft.bore_offset - other.profile.reach
            _require(
                shaft.bore / 2 < room - least,
                f"{label}.bore",
                f"= {shaft.bore:g} would break into the {other_label} fillet; "
                f"keep it under {max(0.0, 2 * (room - least)):.4g}, or move it away with {label}.bore_offset",
            )
    # The two grooves are rings about different axes; they cross wherever their radii can span the crank radius.
    if throw.pin.fillet_recess + throw.journal.fillet_recess >= web.thickness - least:
        _require(
            not any(
                u + v + web.thickness < least and abs(rho - other) <= throw.crank_radius <= rho + other + least
                for u, rho in throw.pin.profile.sample()
                for v, other in throw.journal.profile.sample()
            ),
            "pin.fillet_recess",
            f"= {throw.pin.fillet_recess:g} and journal.fillet_recess = "
            f"{throw.journal.fillet_recess:g} meet inside {name}.thickness = {web.thickness:g}; reduce them",
        )


def _check_oil_bore(throw: Throw) -> None:
    bore, pin = throw.oil_bore, throw.pin
    assert bore is not None
    _require(
        not (bore.outlet_radius and bore.outlet_chamfer),
        "oil_bore.outlet_radius",
        "and oil_bore.outlet_chamfer both shape the outlet's edge; give one of them",
    )
    rounding, edge = (
        bore.outlet_radius or bore.outlet_chamfer,
        "outlet_chamfer" if bore.outlet_chamfer else "outlet_radius",
    )
    _require(abs(bore.inclination) <= 60, "oil_bore.inclination", f"= {bore.inclination:g} must be within ±60")
    _require(
        abs(bore.lateral_offset) + bore.diameter / 2 < 0.9 * (pin.diameter / 2 - rounding) - rounding,
        "oil_bore.diameter",
        f"= {bore.diameter:g} with its {edge} and lateral_offset does not fit across "
        f"pin.diameter = {pin.diameter:g}; reduce one of them",
    )
    wall = (pin.diameter - pin.bore) / 2 - abs(pin.bore_offset)
    _require(
        rounding < 0.8 * wall,
        f"oil_bore.{edge}",
        f"= {rounding:g} must be less than 0.8 of the pin's wall of {wall:g} mm",
    )
    drilling = Drilling(throw)
    if bore.depth is not None:
        least = 2 * bore.diameter + rounding
        _require(bore.depth >= least, "oil_bore.depth", f"= {bore.depth:g} must be at least {least:g}")
        _require(
            drilling.ends_inside_pin(),
            "oil_bore.depth",
            f"= {bore.depth:g} takes the bore's end out of the pin; reduce it, "
            "or leave it out for a bore that goes through",
        )
    _require(
        drilling.fillet_gap() > _LEAST_WALL * pin.diameter,
        "oil_bore.diameter",
        f"= {bore.diameter:g} has an outlet that runs into the pin fillet; reduce the diameter, "
        f"{edge}, inclination or axial_offset, or give oil_bore.depth for a blind bore",
    )
    if drilling.diagonal:
        _check_diagonal(throw, drilling, rounding)


def _check_diagonal(throw: Throw, drilling: Drilling, edge: float) -> None:
    """A bore that does not come out on the pin again must stay in the material until it comes out on the journal."""
    end, radius = drilling.journal_end, drilling.bore.diameter / 2
    keys = "change oil_bore.angle, inclination or axial_offset, or give oil_bore.depth for a blind bore"
    _require(end is not None and end < 0, "oil_bore", f"runs into a web and misses the journal; {keys}")
    assert end is not None
    number: WebNumber = 1 if drilling.at(end)[0] > 0 else 2
    inner, centre = throw.pin_length / 2, abs(throw.ends[2 - number])
    outer = inner + throw.web_at(number).thickness
    rim = [abs(x) for x, _, _ in drilling.mouths()[-1].rim(edge, 24)]
    first, last = outer + throw.journal.profile.length, 2 * centre - outer - throw.journal.profile.length
    _require(
        first < min(rim) and max(rim) < last,
        "oil_bore",
        f"runs on through a web and meets the journal's surface {min(rim):.4g} to {max(rim):.4g} mm from "
        f"the pin's middle, but the journal runs from {first:.4g} to {last:.4g}; {keys}",
    )
    outline = polygon(web_loops(throw, number)[0])
    for step in range(201):
        x, y, z = drilling.at(end * step / 200)
        cover = [room_inside(outline, (y, z))] if inner <= abs(x) <= outer else []
        for shaft, u, rho in (
            (throw.pin, inner - abs(x), math.hypot(y - throw.crank_radius, z)),
            (throw.journal, abs(x) - outer, math.hypot(y, z)),
        ):
            beside = u > 0 and rho > shaft.diameter / 2 + 1e-9
            cover.append(-1.0 if beside else shaft.profile.distance((u, rho)))
            cover += [abs(u)] if rho > shaft.profile.reach else []
        _require(
            min(cover) > radius + _LEAST_WALL * throw.pin.diameter,
            "oil_bore",
            f"breaks out near ({x:.4g}, {y:.4g}, {z:.4g}) on its way to the journal; {keys}",
        )
