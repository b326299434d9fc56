"""A crank throw's dimensions, in mm and degrees.

x runs along the shaft from the pin's middle, y from the shaft axis toward the pin, z normal to the crank plane.
Web 1 stands at +x and web 2 at -x. Field names are the case file's keys.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Literal

from crankscf.geometry.drawn import Drawn, Shoulder
from crankscf.geometry.fillet_profile import Profile, fillet_profile
from crankscf.geometry.web_outline import Loop, Web, loops, polygon, spans

Place = Literal["pin_fillet", "journal_fillet", "oil_bore"]
WebNumber = Literal[1, 2]
_OPTIONAL = {"optional": True}
"""JSON leaves such a field out while it has its default, so that stored solves keep their keys."""


@dataclass(frozen=True)
class Shaft:
    """The pin or the journal, with its fillet and its lightening bore."""

    diameter: float
    fillet_radius: float
    fillet_recess: float = 0.0
    bore: float = 0.0
    bore_offset: float = 0.0
    """How far the bore's axis lies from the shaft's, away from the other shaft."""
    fillet_undercut: float = 0.0
    """How far the fillet cuts into the shaft."""
    fillet_second_radius: float | None = None
    """A two-radius fillet's radius on the web's side; ``fillet_radius`` joins the shaft."""
    fillet_split_angle: float = 45.0
    """Where the two radii meet, from 0 at the shaft to 90 at the fillet's deepest point."""

    contour: Profile | None = field(default=None, metadata=_OPTIONAL)
    """A model's fillet that the keys cannot describe. The two radii are then its least and its largest."""

    @property
    def profile(self) -> Profile:
        return self.contour or fillet_profile(
            self.diameter, self.radii, self.fillet_recess, self.fillet_undercut, self.fillet_split_angle
        )

    @property
    def radii(self) -> tuple[float, ...]:
        """The fillet's one or two radii."""
        second = self.fillet_second_radius
        return (self.fillet_radius,) if second is None else (self.fillet_radius, second)


@dataclass(frozen=True)
class OilBore:
    """A drilling in the pin."""

    diameter: float
    angle: float
    """ψ of the first outlet: 0 in the sense of rotation (+z), 90 toward the shaft axis."""
    outlet_radius: float | None = None
    """Finite elements need it, or ``outlet_chamfer``; 0 is a sharp edge."""
    inclination: float = 0.0
    """Tilt out of the pin's cross-section; the first outlet moves toward +x."""
    axial_offset: float = 0.0
    """The x at which the bore passes the pin's axis."""
    lateral_offset: float = 0.0
    """By how much the bore misses the pin's axis, toward ψ + 90."""
    depth: float | None = None
    """A blind bore's length from the first outlet; None goes through."""
    outlet_chamfer: float = field(default=0.0, metadata=_OPTIONAL)
    """The length of both legs of a chamfer."""

    @property
    def radial(self) -> bool:
        """Whether this is the plain cross-drilling that the formulas of 1.4.4 describe."""
        return self.inclination == 0 and self.lateral_offset == 0 and self.depth is None


@dataclass(frozen=True)
class Cad:
    """The user's own STEP model, which takes the place of the built shape."""

    file: str
    """An absolute path."""
    throw: int | None = None
    """Which throw of a whole shaft, counted from 1 along the file's axis."""
    position: float | None = None
    """Or that throw's pin middle: its coordinate along the shaft axis in the file, in mm."""
    drawn: Drawn | None = field(default=None, metadata=_OPTIONAL)
    """None where the model could not be measured, which leaves the formulas on the case's own dimensions."""


@dataclass(frozen=True)
class Throw:
    """One throw from journal centre to journal centre. ``feasibility.check_throw`` says whether it can exist."""

    crank_radius: float
    bearing_span: float
    pin_length: float
    pin: Shaft
    journal: Shaft
    web: Web
    second_web: Web | None = None
    """Web 2, where it differs from web 1."""
    oil_bore: OilBore | None = None
    semi_built: bool = False
    two_stroke: bool = False
    """With ``semi_built`` this brings in W_red and moves the section at which B is taken (1.4.1)."""
    rod_offset: float = 0.0
    """The rod centre's x; a second rod beside it stands at the opposite x."""
    web_lever: float | None = None
    """L1 where the user gives it."""
    cad: Cad | None = None
    span_offset: float = field(default=0.0, metadata=_OPTIONAL)
    """The x midway between the two journal centres."""
    second_pin: Shaft | None = field(default=None, metadata=_OPTIONAL)
    """The pin with its fillet at web 2, where a model's differs from that at web 1."""
    second_journal: Shaft | None = field(default=None, metadata=_OPTIONAL)

    @property
    def drawn(self) -> Drawn | None:
        return self.cad.drawn if self.cad else None

    @property
    def ends(self) -> tuple[float, float]:
        """The x of the journal centres at web 2 and at web 1."""
        return self.span_offset - self.bearing_span / 2, self.span_offset + self.bearing_span / 2

    @property
    def sides_differ(self) -> bool:
        return bool(self.second_web or self.second_pin or self.second_journal)

    def side(self, number: int | None) -> Throw:
        """The same throw, whose ``pin`` and ``journal`` are those at this web."""
        if number != 2 or not (self.second_pin or self.second_journal):
            return self
        return replace(self, pin=self.second_pin or self.pin, journal=self.second_journal or self.journal)

    def has_journal(self, number: int) -> bool:
        """False for a model's web that leads on to another pin."""
        return (
            not self.drawn or any(s.number == number and s.axis_y == 0 for s in self.drawn.shoulders) or self.semi_built
        )

    @property
    def shoulders(self) -> tuple[Shoulder, ...]:
        if self.drawn:
            return self.drawn.shoulders
        found: list[Shoulder] = []
        for number, sign, web in ((1, 1, self.web), (2, -1, self.web_at(2))):
            pin, journal, inner = self.pin, self.journal, self.pin_length / 2
            found += (
                Shoulder("pin_fillet", number, pin.diameter, self.crank_radius, sign * inner, -sign, -1, pin.profile),
                Shoulder(
                    "journal_fillet",
                    number,
                    journal.diameter,
                    0.0,
                    sign * (inner + web.thickness),
                    sign,
                    1,
                    journal.profile,
                ),
            )
        return tuple(found)

    def web_at(self, number: int) -> Web:
        return self.second_web if number == 2 and self.second_web else self.web

    @property
    def cycle_degrees(self) -> float:
        return cycle_degrees(self.two_stroke)

    @property
    def overlap(self) -> float:
        """S of 1.4.1."""
        return (self.pin.diameter + self.journal.diameter) / 2 - self.crank_radius

    def above_pin(self, number: WebNumber = 1) -> float:
        """From the pin's axis to the web's top; by default a tenth of D beyond the fillet."""
        web = self.web_at(number)
        if web.outline == "polygon":
            return max(y for y, _ in web.points) - self.crank_radius
        return self.pin.profile.reach + self.pin.diameter / 10 if web.above_pin is None else web.above_pin

    def below_journal(self, number: WebNumber = 1) -> float:
        """From the shaft axis to the bottom, counterweight aside; by default a tenth of D beyond the fillet."""
        web = self.web_at(number)
        if web.outline == "polygon":
            return -min(y for y, _ in web.points)
        return self.journal.profile.reach + self.pin.diameter / 10 if web.below_journal is None else web.below_journal

    @property
    def width_section(self) -> float:
        """The y at which B is taken: the pin fillet's centre for a semi-built two-stroke throw (1.4.1), else midway
        between the two axes (D2.3.1-6)."""
        if self.semi_built and self.two_stroke:
            return self.crank_radius - self.pin.profile.arcs[0].centre[1]
        return self.crank_radius / 2

    def width(self, number: WebNumber = 1, at: float | None = None) -> float:
        """B of 1.4.1, or the web's width at another y."""
        return _outline_width(self, number, self.width_section if at is None else at)

    def thickness(self, number: WebNumber = 1) -> float:
        """The W of the nominal stresses and the formulas: W_red where 1.4.1 asks for it."""
        reduced, pin = self.semi_built and self.two_stroke, self.side(number).pin
        return self.web_at(number).thickness - reduced * max(0.0, pin.fillet_recess - pin.fillet_radius)

    def lever(self, number: WebNumber = 1) -> float:
        """L1: from the journal's centre to the web's mid-thickness, unless given."""
        if self.web_lever is not None:
            return self.web_lever
        offset = self.span_offset if number == 1 else -self.span_offset
        return (self.bearing_span + 2 * offset - self.pin_length - self.web_at(number).thickness) / 2

    def web_modulus(self, number: WebNumber = 1) -> float:
        """W_eqw = B·W²/6 (1.3.1), mm³."""
        return self.width(number) * self.thickness(number) ** 2 / 6

    def web_area(self, number: WebNumber = 1) -> float:
        """B·W (1.3.1), mm²."""
        return self.width(number) * self.thickness(number)


def cycle_degrees(two_stroke: bool) -> float:
    """The crank angle of one working cycle."""
    return 360.0 if two_stroke else 720.0


def polar_modulus(shaft: Shaft) -> float:
    """W_P (1.3.2), mm³."""
    return math.pi * (shaft.diameter**4 - shaft.bore**4) / (16 * shaft.diameter)


def bending_modulus(shaft: Shaft) -> float:
    """W_e (1.3.1), mm³."""
    return polar_modulus(shaft) / 2


def shaft_at(throw: Throw, place: str, web: int | None = 1) -> Shaft:
    return throw.side(web).journal if place == "journal_fillet" else throw.side(web).pin


def web_numbers(throw: Throw) -> tuple[WebNumber, ...]:
    """The webs that need a check of their own."""
    return (1, 2) if throw.second_web or throw.rod_offset or throw.span_offset or throw.cad else (1,)


def web_loops(throw: Throw, number: WebNumber) -> tuple[Loop, ...]:
    """The outline, and the counterweight's if there is one. The web is their union."""
    return loops(throw.web_at(number), throw.crank_radius, throw.above_pin(number), throw.below_journal(number))


def _outline_width(throw: Throw, number: WebNumber, y: float) -> float:
    """The web's width from edge to edge at ``y``."""
    web = throw.web_at(number)
    if web.width is not None and web.outline == "block" and not (web.corner_radius or web.shoulder_length):
        return web.width
    inside = spans(polygon(web_loops(throw, number)[0]), y)
    return inside[-1][1] - inside[0][0] if inside else 0.0
