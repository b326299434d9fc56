"""Where the oil bore lies in the pin."""

from __future__ import annotations

import math
from dataclasses import dataclass

from crankscf.geometry.throw import OilBore, Throw

Vector = tuple[float, float, float]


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
        return (1, -1) if self.bore.depth is None else (1,)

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

    def outlet_angle(self, outlet: int) -> float:
        """The ψ at which an outlet lies on the pin, which is not the bore's own if that misses the pin's axis."""
        shift = math.degrees(math.asin(2 * self.bore.lateral_offset / self.throw.pin.diameter))
        return self.bore.angle + (shift if outlet > 0 else 180 - shift)

    def rolling_centres(self, outlet: int, count: int = 72) -> list[Vector]:
        """The path of a ball of the outlet's radius that rolls in the material between the bore and the surface."""
        rounding = self.bore.outlet_radius or 0.0
        psi, tilt = math.radians(self.bore.angle), math.radians(self.bore.inclination)
        around, under = self.bore.diameter / 2 + rounding, self.throw.pin.diameter / 2 - rounding
        path = []
        for step in range(count):
            turn = math.tau * step / count
            side = self.bore.lateral_offset + around * math.sin(turn)
            up = outlet * math.sqrt(under**2 - side**2)
            x = self.bore.axial_offset + up * math.tan(tilt) + around * math.cos(turn) / math.cos(tilt)
            y = self.throw.crank_radius - up * math.sin(psi) - side * math.cos(psi)
            path.append((x, y, up * math.cos(psi) - side * math.sin(psi)))
        return path

    def fillet_gap(self) -> float:
        """Along the pin, from the outlets' rounding to the start of the nearer pin fillet."""
        farthest = max(abs(centre[0]) for outlet in self.outlets for centre in self.rolling_centres(outlet, 24))
        return self.throw.pin_length / 2 - self.throw.pin.profile.length - farthest

    def near_fillet(self) -> bool:
        """Whether the bore belongs in the fillet model: within 2R of a fillet (Appendix 1, 2.1.1(7))."""
        pin, radius = self.throw.pin, self.bore.diameter / 2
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
