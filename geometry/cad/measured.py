"""What a STEP model shows, before any case has had a say. Coordinates are each throw's own."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from crankscf.geometry.drawn import Mouth, Placement
from crankscf.geometry.throw import Shaft

Basis = Literal["between_webs", "exported", "oil_hole", "model_end", "middle", "other_side"]
"""How a journal's centre was found. All but the first two are assumptions, and have the text ``centre_…``."""
Outline = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Seat:
    """A face on which a shaft ends: the web's, or that of a collar in front of it."""

    face_x: float
    height: float | None = None
    """A collar's, above the shaft."""
    fall: tuple[tuple[float, float], ...] = ()
    """Against ρ, the most that the web's surface lies behind this face near the crank plane."""
    lean: float = 0.0
    """On a drafted face, how far it comes out along the shaft for each mm of ρ, in the crank plane."""


@dataclass(frozen=True)
class Junction:
    """Where a shaft meets a web."""

    place: str
    number: int
    """The web; 0 for another pin's."""
    axis_y: float
    outward: int
    toward: int
    shaft: Shaft
    """With its fillet, unless the shoulder is sharp."""
    seats: tuple[Seat, ...]
    """From the shaft toward the web. There are several only at a sharp shoulder."""
    sway: tuple[float, ...]
    where: str
    """In the file's coordinates, for messages."""
    sharp: bool = False
    fault: str = ""
    """Why the contour is neither a fillet nor a plain sharp shoulder."""

    def turned(self) -> Junction:
        return replace(
            self,
            number=(3 - self.number) % 3,
            outward=-self.outward,
            seats=tuple(replace(seat, face_x=-seat.face_x) for seat in self.seats),
            sway=self.sway[:1] + self.sway[:0:-1],
        )


@dataclass(frozen=True)
class JournalEnd:
    """The journal on one side. Distances are from the pin's middle."""

    centre: float
    basis: Basis
    plain: float
    """Where its cylinder ends."""
    limit: float
    """Where the next throw begins, or the model ends."""
    inner: bool
    """Whether another throw follows."""


@dataclass(frozen=True)
class MeasuredThrow:
    number: int
    station: float
    """The pin's middle along the shaft's axis, in the file."""
    placement: Placement
    crank_radius: float
    junctions: tuple[Junction, ...]
    ends: tuple[JournalEnd, JournalEnd]
    """At web 1 and at web 2."""
    outlines: tuple[Outline, Outline]
    """Each web's section at its mid-thickness, in (y, z)."""
    mouths: tuple[Mouth, ...]
    openings: tuple[str, ...]
    """In the file's coordinates: places where the pin or a fillet is broken by something other than an outlet."""
    lopsided: tuple[tuple[float, ...], tuple[float, ...]]
    """The x of points that have no mirror image about x = 0, and of those that have none about z = 0."""
    pins_in_bay: int = 1
    like: int | None = None
    """An earlier throw of the same shape."""
    like_end_for_end: bool = False

    def pin_lengths(self) -> list[float]:
        """With its collars first, and then without those that a fillet may take away."""
        return [first + second for first in self._faces(1)[0] for second in self._faces(-1)[0]]

    def thicknesses(self, number: int) -> list[float]:
        """The same of a web."""
        inner, outer = self._faces(1 if number == 1 else -1)[:2]
        return [far - near for near in inner for far in outer]

    def _faces(self, sign: int) -> list[list[float]]:
        own = (junction.seats for junction in self.junctions if sign * junction.seats[0].face_x > 0)
        return sorted([sign * seat.face_x for seat in seats] for seats in own)

    def shifted(self, x: float) -> MeasuredThrow:
        """With its origin moved to this x."""
        (a, b, c), (dx, dy, dz) = self.placement.origin, self.placement.axes[0]
        first, second = (
            replace(end, centre=end.centre - sign * x, plain=end.plain - sign * x, limit=end.limit - sign * x)
            for end, sign in zip(self.ends, (1, -1), strict=True)
        )
        return replace(
            self,
            placement=replace(self.placement, origin=(a + x * dx, b + x * dy, c + x * dz)),
            junctions=tuple(
                replace(junction, seats=tuple(replace(seat, face_x=seat.face_x - x) for seat in junction.seats))
                for junction in self.junctions
            ),
            ends=(first, second),
            mouths=tuple(replace(mouth, point=(mouth.point[0] - x, *mouth.point[1:])) for mouth in self.mouths),
            lopsided=((0.0,), tuple(station - x for station in self.lopsided[1])),
        )

    def turned(self) -> MeasuredThrow:
        """End for end."""
        x, y, z = self.placement.axes
        axes = (-x[0], -x[1], -x[2]), y, (-z[0], -z[1], -z[2])
        first, second = (tuple((y, -z) for y, z in outline) for outline in self.outlines)
        about_x, about_z = (tuple(-x for x in stations) for stations in self.lopsided)
        return replace(
            self,
            placement=replace(self.placement, axes=axes),
            junctions=tuple(junction.turned() for junction in self.junctions),
            ends=(self.ends[1], self.ends[0]),
            outlines=(second, first),
            mouths=tuple(mouth.turned() for mouth in self.mouths),
            lopsided=(about_x, about_z),
        )


@dataclass(frozen=True)
class Unmeasured:
    """A throw that cannot be evaluated, which need not keep the others from it."""

    number: int
    station: float
    reason: str


@dataclass(frozen=True)
class MeasuredModel:
    throws: tuple[MeasuredThrow | Unmeasured, ...]
    solids: tuple[str, ...]
    left_out: tuple[str, ...]
