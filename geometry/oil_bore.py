"""Where the oil bore lies, and where it opens."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

from crankscf.geometry.drawn import Mouth, Vector
from crankscf.geometry.throw import OilBore, Throw


def mouths(throw: Throw, place: str | None = None) -> tuple[Mouth, ...]:
    """Every outlet of a throw, or those of one place."""
    every = throw.drawn.mouths if throw.drawn else _built_mouths(throw) if throw.oil_bore else ()
    return tuple(mouth for mouth in every if place in (None, mouth.place))


@lru_cache(maxsize=8)
def _built_mouths(throw: Throw) -> tuple[Mouth, ...]:
    return Drilling(throw).mouths()


def bore_through(mouth: Mouth, every: tuple[Mouth, ...]) -> OilBore:
    """The keys of the drilling that has its first outlet at a mouth in the pin."""
    (x, y, z), (dx, dy, dz), (_, sy, sz) = mouth.point, mouth.direction, mouth.sideways
    height = ((y - mouth.axis_y) * dy + z * dz) / (dy * dy + dz * dz)

    def in_line(other: Mouth) -> bool:
        ahead = [
            start - math.dist(mouth.point, other.point) * way
            for start, way in zip(mouth.point, mouth.direction, strict=True)
        ]
        return other != mouth and math.dist(ahead, other.point) < 0.01 * mouth.diameter

    return OilBore(
        diameter=mouth.diameter,
        angle=round(math.degrees(math.atan2(-dy, dz)), 3) % 360,
        outlet_radius=mouth.rounding,
        inclination=round(math.degrees(math.asin(dx)), 3) + 0.0,
        axial_offset=round(x - height * dx, 3) + 0.0,
        lateral_offset=round((y - mouth.axis_y) * sy + z * sz, 3) + 0.0,
        depth=None if any(map(in_line, every)) else round(mouth.length, 3),
        outlet_chamfer=0.0 if mouth.rounding else mouth.chamfer,
    )


@dataclass(frozen=True)
class Drilling:
    """The bore's axis in the throw's coordinates. Outlet +1 is the first, at ψ; outlet -1 is the far one."""

    throw: Throw

    @property
    def bore(self) -> OilBore:
        assert self.throw.oil_bore is not None
        return self.throw.oil_bore

    @property
    def outlets(self) -> tuple[int, ...]:
        """Those on the pin."""
        return (1, -1) if self.bore.depth is None and not self.diagonal else (1,)

    @property
    def diagonal(self) -> bool:
        """Whether it runs on through a web, toward a journal."""
        return self.bore.depth is None and abs(self.at(-self.half_length)[0]) > self.throw.pin_length / 2

    @property
    def journal_end(self) -> float | None:
        """How far along the axis it comes out of the journal, if it meets that."""
        (_, y, z), (_, dy, dz) = self.at(0.0), self.direction
        middle = -(y * dy + z * dz) / (dy * dy + dz * dz)
        spare = (self.throw.journal.diameter / 2) ** 2 - (y + middle * dy) ** 2 - (z + middle * dz) ** 2
        return middle - math.sqrt(spare / (dy * dy + dz * dz)) if spare > 0 else None

    def mouths(self) -> tuple[Mouth, ...]:
        throw, bore, (dx, dy, dz) = self.throw, self.bore, self.direction
        end = self.journal_end if self.diagonal else None
        length = bore.depth or self.half_length - (-self.half_length if end is None else end)
        edge = bore.diameter, length, bore.outlet_radius or 0.0, bore.outlet_chamfer
        found = [
            Mouth(
                "oil_bore",
                number,
                throw.crank_radius,
                throw.pin.diameter,
                self.at(side * self.half_length),
                (side * dx, side * dy, side * dz),
                *edge,
            )
            for number, side in enumerate(self.outlets, 1)
        ]
        if end is not None:
            found.append(Mouth("journal_outlet", 1, 0.0, throw.journal.diameter, self.at(end), (-dx, -dy, -dz), *edge))
        return tuple(found)

    @property
    def direction(self) -> Vector:
        """Along the bore, toward the first outlet."""
        psi, tilt = math.radians(self.bore.angle), math.radians(self.bore.inclination)
        return math.sin(tilt), -math.sin(psi) * math.cos(tilt), math.cos(psi) * math.cos(tilt)

    @property
    def sideways(self) -> Vector:
        """Normal to the bore and to the pin's axis, toward ψ + 90."""
        psi = math.radians(self.bore.angle)
        return 0.0, -math.cos(psi), -math.sin(psi)

    def at(self, along: float) -> Vector:
        """A point of the axis, from where it passes the pin's axis."""
        d, s, miss = self.direction, self.sideways, self.bore.lateral_offset
        return (
            self.bore.axial_offset + along * d[0],
            self.throw.crank_radius + miss * s[1] + along * d[1],
            miss * s[2] + along * d[2],
        )

    @property
    def half_length(self) -> float:
        """Along the axis from ``at(0)`` to the pin's surface."""
        chord = math.sqrt((self.throw.pin.diameter / 2) ** 2 - self.bore.lateral_offset**2)
        return chord / math.cos(math.radians(self.bore.inclination))

    def fillet_gap(self) -> float:
        """Along the pin, from the outlets' rounding to the start of the nearer pin fillet."""
        on_pin = (mouth for mouth in _built_mouths(self.throw) if mouth.place == "oil_bore")
        farthest = max(abs(x) for mouth in on_pin for x, _, _ in mouth.rim(mouth.rounding + mouth.chamfer, 24))
        return self.throw.pin_length / 2 - self.throw.pin.profile.length - farthest

    def near_fillet(self) -> bool:
        """Whether the bore belongs in the fillet model: within 2R of a fillet (Appendix 1, 2.1.1(7))."""
        pin, radius = self.throw.pin, self.bore.diameter / 2
        if self.diagonal:
            return True
        gap = self.fillet_gap()
        if self.bore.depth is not None:
            for step in range(21):
                x, y, z = self.at(self.half_length - self.bore.depth * step / 20)
                section = (self.throw.pin_length / 2 - abs(x), math.hypot(y - self.throw.crank_radius, z))
                gap = min(gap, pin.profile.distance(section) - radius)
        return gap <= 2 * max(pin.radii)

    def ends_inside_pin(self) -> bool:
        """Whether a blind bore ends between the webs' faces and under the pin's surface."""
        assert self.bore.depth is not None
        x, y, z = self.at(self.half_length - self.bore.depth)
        under = self.throw.pin.diameter / 2 - math.hypot(y - self.throw.crank_radius, z)
        return under > self.bore.diameter and abs(x) + self.bore.diameter / 2 < self.throw.pin_length / 2
