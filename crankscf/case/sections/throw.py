"""The sections that give a throw's shape."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from crankscf.case.sections.quantities import (
    Angle,
    Bore,
    Detail,
    Diameter,
    Length,
    Offset,
    Radius,
)
from crankscf.case.validators import File, Section, one_of, whole, within


class ThrowSection(Section):
    shown = dict.fromkeys(("crank_radius", "bearing_span"))

    construction: Annotated[str, one_of("solid", "semi-built")] = "solid"
    crank_radius: Annotated[float, within(5, 5000, "mm")] | None
    bearing_span: Annotated[float, within(15, 20_000, "mm")] | None
    span_offset: Offset | None = None
    rod_offset: Offset = 0.0
    web_lever: Length | None = None


class JournalSection(Section):
    shown = dict.fromkeys(("diameter", "fillet_radius"))

    diameter: Diameter | None
    fillet_radius: Radius | None
    fillet_recess: Detail = 0.0
    bore: Bore = 0.0
    bore_offset: Offset = 0.0
    fillet_undercut: Annotated[float, within(0.02, 500, "mm", or_zero=True)] = 0.0
    fillet_second_radius: Radius | None = None
    fillet_split_angle: Angle = 45.0


class PinSection(JournalSection):
    shown = dict.fromkeys(("diameter", "fillet_radius", "length"))

    length: Length | None


class SecondWebSection(Section):
    """Only the keys that are given count; the others are those of [web]."""

    thickness: Length | None = None
    width: Length | None = None
    above_pin: Length | None = None
    below_journal: Length | None = None
    outline: Annotated[str, one_of("block", "rounded", "polygon")] = "block"
    points: tuple[tuple[Offset, Offset], ...] = ()
    corner_radius: Detail = 0.0
    shoulder_length: Detail = 0.0
    shoulder_depth: Detail = 0.0
    back_slope_length: Detail = 0.0
    back_slope_depth: Detail = 0.0
    front_slope_length: Detail = 0.0
    front_slope_depth: Detail = 0.0
    counterweight_radius: Detail = 0.0
    counterweight_angle: Annotated[float, within(10, 180, "degrees")] = 120.0


class WebSection(SecondWebSection):
    shown = dict.fromkeys(("thickness",))

    thickness: Length | None = Field(...)


class OilBoreSection(Section):
    shown = dict.fromkeys(("diameter", "angle"))

    diameter: Annotated[float, within(0.5, 500, "mm")] | None
    angle: Angle | None
    outlet_radius: Annotated[float, within(0.1, 500, "mm", or_zero=True)] | None = None
    outlet_chamfer: Radius | None = None
    inclination: Angle = 0.0
    axial_offset: Offset = 0.0
    lateral_offset: Offset = 0.0
    depth: Length | None = None


def _solids(value: object) -> tuple[str | int, ...]:
    entries: Sequence[Any] = value if isinstance(value, list | tuple) else [value]
    if not entries or any(isinstance(entry, bool) or not isinstance(entry, str | int) for entry in entries):
        raise ValueError("must be a solid's name in quotes, its number counted from 1, or a list of them")
    return tuple(entries)


class CadSection(Section):
    file: File
    throw: Annotated[int, whole(1, 100)] | None = None
    position: Annotated[float, within(-1e6, 1e6, "mm")] | None = None
    solid: Annotated[tuple[str | int, ...], BeforeValidator(_solids)] | None = None
    add_fillets: bool | None = None
    either_sense: bool | None = None
