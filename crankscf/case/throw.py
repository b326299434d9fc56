"""The sections that give a throw's shape. x runs along the shaft, y toward the pin, and z in the sense of rotation."""

from __future__ import annotations

from typing import Annotated, ClassVar

from pydantic import BeforeValidator

from crankscf.case.keys import File, Section, key, measured, names_of, one_of, required, whole, within
from crankscf.case.quantities import Diameter, Length, Offset, Radius

Detail = Annotated[float, within(0.1, 5000, "mm", or_zero=True)]
Angle = Annotated[float, within(-360, 360, "degrees")]


class ThrowSection(Section):
    construction: Annotated[str, one_of("solid", "semi-built")] = key(
        "How the shaft is made. A semi-built throw has its journals shrunk in, and no journal fillet.", "solid"
    )
    crank_radius: Annotated[float, within(5, 5000, "mm")] | None = measured("Half the stroke, E.")
    bearing_span: Annotated[float, within(15, 20_000, "mm")] | None = measured(
        "From journal centre to journal centre, L3."
    )
    span_offset: Offset | None = key("From the pin's middle to the span's middle, toward web 1. Usually 0.")
    rod_offset: Offset = key(
        "From the pin's middle to the rod's centre. Rods side by side stand at plus and minus this.", 0.0
    )
    web_lever: Length | None = key("From the journal's centre into the web, L1. By default, to the web's middle.")


class ShaftSection(Section):
    """The keys of the journal, which the pin has too."""

    diameter: Diameter | None = measured("The outer diameter: D of the pin, or D_G of the journal.")
    fillet_radius: Radius | None = measured("The fillet's radius: R_H of the pin, or R_G of the journal.")
    fillet_recess: Detail = key("How far the fillet cuts into the web: T_H, or T_G.", 0.0)
    bore: Annotated[float, within(1, 2500, "mm", or_zero=True)] = key(
        "The diameter of a bore through this shaft and both webs.", 0.0
    )
    bore_offset: Offset = key("How far that bore is shifted away from the other shaft.", 0.0)
    fillet_undercut: Annotated[float, within(0.02, 500, "mm", or_zero=True)] = key(
        "How far the fillet cuts into the shaft. It must be less than the fillet's radius.", 0.0
    )
    fillet_second_radius: Radius | None = key("Of a fillet with two radii: that on the web's side.")
    fillet_split_angle: Annotated[float, within(0, 90, "degrees")] = key(
        "Where the second radius begins, from 0 at the shaft to 90 at the web.", 45.0
    )


class PinSection(ShaftSection):
    length: Length | None = measured("The pin's length, between the webs' inner faces.")


class SecondWebSection(Section):
    """The keys of a web, none of them required."""

    inherits: ClassVar[bool] = True

    thickness: Length | None = key("The thickness of web 2.")
    width: Length | None = key("The web's width, B. A block needs it; that of another outline is measured.")
    above_pin: Length | None = key("From the pin's axis to the web's top. By default, D/10 beyond the fillet.")
    below_journal: Length | None = key("From the shaft's axis to the web's bottom. By default, D/10 beyond the fillet.")
    outline: Annotated[str, one_of("block", "rounded", "polygon")] = key(
        "The web's shape, seen along the shaft. A rounded one takes above_pin and below_journal as its radii.", "block"
    )
    points: tuple[tuple[Offset, Offset], ...] = key("A polygon's corners in order, each as [y, z].", ())
    corner_radius: Detail = key("Rounds every corner of a block or a polygon.", 0.0)
    shoulder_length: Detail = key("The length over which a block narrows toward its pin end.", 0.0)
    shoulder_depth: Detail = key("By how much it narrows there, on each side.", 0.0)
    back_slope_length: Detail = key("The length over which the outer face slopes, behind the pin.", 0.0)
    back_slope_depth: Detail = key("How much that slope takes off the thickness at the web's top.", 0.0)
    front_slope_length: Detail = key("The length over which the inner face slopes, behind the journal.", 0.0)
    front_slope_depth: Detail = key("How much that slope takes off the thickness at the web's bottom.", 0.0)
    counterweight_radius: Detail = key("The radius of a counterweight: a sector as thick as the web.", 0.0)
    counterweight_angle: Annotated[float, within(10, 180, "degrees")] = key("The angle of that sector.", 120.0)


class WebSection(SecondWebSection):
    inherits: ClassVar[bool] = False

    thickness: Length | None = measured("The web's thickness, W.")


class OilBoreSection(Section):
    diameter: Annotated[float, within(0.5, 500, "mm")] | None = measured("The oil bore's diameter, D_O.")
    angle: Angle | None = measured("Where it opens, ψ: 0 points in the sense of rotation, 90 toward the shaft's axis.")
    outlet_radius: Annotated[float, within(0.1, 500, "mm", or_zero=True)] | None = key(
        "The rounding of the outlet; 0 for a sharp edge. Finite elements need this or outlet_chamfer."
    )
    outlet_chamfer: Radius | None = key("The length of both legs of a chamfer at the outlet.")
    inclination: Angle = key("The tilt out of the pin's cross-section, up to ±60. The outlet moves toward web 1.", 0.0)
    axial_offset: Offset = key("From the pin's middle to where the bore passes the pin's axis, toward web 1.", 0.0)
    lateral_offset: Offset = key("By how much the bore misses the pin's axis, toward ψ + 90.", 0.0)
    depth: Length | None = key("The length of a blind bore. Without it, the bore goes through.")


def _listed(named: object) -> object:
    return named if isinstance(named, tuple) else (named,)


class CadSection(Section):
    file: File = required("The STEP model.")
    throw: Annotated[int, whole(1, 100)] | None = key(
        "Of a whole shaft, only this throw, counted from 1 along the axis. By default, the worst."
    )
    position: Annotated[float, within(-1e6, 1e6, "mm")] | None = key(
        "In place of throw: the coordinate of that throw's pin middle on the model's axis."
    )
    solid: Annotated[tuple[str | int, ...], BeforeValidator(_listed), names_of("solid's name", several=True)] | None = (
        key("The crank's name or number, or a list of them, where it cannot be told from the other solids.")
    )
    add_fillets: bool | None = key("Gives sharp shoulders the fillets of [pin] and [journal].")
    either_sense: bool | None = key("Takes the oil bore also at 180° − ψ, though oil_bore.angle is given.")
