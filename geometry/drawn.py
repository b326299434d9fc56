"""Where a throw's fillets and oil outlets lie, and what a solve must know of the user's STEP model."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

from crankscf.geometry.fillet_profile import Profile

Vector = tuple[float, float, float]
MouthPlace = Literal["oil_bore", "journal_outlet"]


@dataclass(frozen=True)
class Shoulder:
    """Where a pin or a journal meets a web, with the fillet there."""

    place: str
    number: int
    """The web; 0 for one of another pin between the same two journals."""
    diameter: float
    axis_y: float
    face_x: float
    outward: int
    """The sign of x in which the shaft leaves the web."""
    toward: int
    """The sign of y in which the web carries the load away."""
    profile: Profile
    sway: tuple[float, ...] = ()
    """On a face that is not square to the shaft, how far the fillet moves outward, at equal steps round the shaft."""
    added: bool = False
    """Whether the model has a sharp corner here, which gets this fillet."""
    collar: float = 0.0
    """The length of a collar that is too low to carry the added fillet, and is turned off."""
    drilled: tuple[Mouth, ...] = ()
    """The outlets that reach into the fillet. They have no factors, and an added fillet must leave them open."""

    def meets(self, mouth: Mouth) -> bool:
        if abs(mouth.axis_y - self.axis_y) > 1e-3 * self.diameter:
            return False
        whole = replace(mouth, diameter=mouth.diameter + 2 * max(mouth.rounding, mouth.chamfer))
        us = [self.outward * (x - self.face_x) for x, _, _ in whole.rim(0.0, 24)]
        return min(us) < self.profile.length and max(us) > 0


@dataclass(frozen=True)
class Mouth:
    """Where a drilling opens in the surface of the pin or of a journal."""

    place: MouthPlace
    number: int
    axis_y: float
    shaft_diameter: float
    point: Vector
    """Where the drilling's axis meets the shaft's surface."""
    direction: Vector
    """Along the drilling, out of the material."""
    diameter: float
    length: float
    """Of the drilling's wall."""
    rounding: float = 0.0
    """The radius of its edge; the least, if that varies."""
    chamfer: float = 0.0
    """How far an edge that is not rounded at one radius reaches down the wall."""

    @property
    def angle(self) -> float:
        """ψ of the point: 0 at +z, 90 at -y."""
        return round(math.degrees(math.atan2(self.axis_y - self.point[1], self.point[2])), 4) + 0.0

    @property
    def rounded(self) -> bool:
        """Whether a rolling ball of one radius made the edge, as the rule's mesh assumes."""
        return bool(self.rounding) and not self.chamfer

    @property
    def sideways(self) -> Vector:
        """Normal to the drilling and to the shaft's axis."""
        _, y, z = self.direction
        return 0.0, -z / math.hypot(y, z), y / math.hypot(y, z)

    def rim(self, inset: float, count: int) -> list[Vector]:
        """The line that lies ``inset`` under both the shaft's surface and the drilling's wall, from +x round."""
        (px, py, pz), (dx, dy, dz), (_, sy, sz) = self.point, self.direction, self.sideways
        level = math.hypot(dy, dz)
        miss, height = (py - self.axis_y) * sy + pz * sz, ((py - self.axis_y) * dy + pz * dz) / level
        around, under = self.diameter / 2 + inset, self.shaft_diameter / 2 - inset
        path = []
        for step in range(count):
            turn = math.tau * step / count
            side = miss + around * math.sin(turn)
            up = math.sqrt(max(under**2 - side**2, 0.0)) / level
            x = px + (up - height / level) * dx + around * math.cos(turn) / level
            path.append((x, self.axis_y + up * dy + side * sy, up * dz + side * sz))
        return path

    def turned(self) -> Mouth:
        """On the throw end for end."""
        return replace(self, point=end_for_end(self.point), direction=end_for_end(self.direction))


def end_for_end(vector: Vector) -> Vector:
    """After half a turn about y."""
    return -vector[0], vector[1], -vector[2]


@dataclass(frozen=True)
class Placement:
    """From a STEP file to the throw's coordinates."""

    solids: tuple[int, ...]
    """The crank's, counted from 1 in the file's order."""
    scale: float
    origin: Vector
    axes: tuple[Vector, Vector, Vector]

    def locate(self, point: Vector) -> str:
        """A point of the throw in the file's coordinates, for messages."""
        found = [self.origin[n] + sum(point[row] * self.axes[row][n] for row in range(3)) for n in range(3)]
        return "(" + ", ".join(f"{round(value, 1) + 0:g}" for value in found) + ")"


@dataclass(frozen=True)
class Drawn:
    """One throw of a STEP model, as it was measured."""

    placement: Placement
    shoulders: tuple[Shoulder, ...]
    mouths: tuple[Mouth, ...]
    mirror_planes: tuple[int, ...]
    journal_ends: tuple[float, float]
    """The least and the largest x at which the journals are still plain cylinders."""
    mirror_planes_to_ends: tuple[int, ...]
    """Those that hold as far as that."""
    sense_known: bool = True
    """False where nothing says which way the shaft turns, so that an outlet at ψ may as well lie at 180° − ψ."""
