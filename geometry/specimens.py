"""Simple bodies whose stresses are known, for the same mesher as the throws."""

from __future__ import annotations

import math
from dataclasses import dataclass

from crankscf.geometry.attempt import Attempt
from crankscf.geometry.fillet_profile import Arc, Profile
from crankscf.geometry.mesh.plan import SKIN, growth_at
from crankscf.geometry.mesh.size_field import box_term, notch_terms, smallest_of
from crankscf.geometry.mesh.types import SizeField
from crankscf.geometry.notches import Notch, Ring


def _ring(arc: Arc, divisions: float, around: float) -> Ring:
    size = arc.radius / divisions
    layers = (size, 2 * size, 3 * size)
    return Ring("notch", 1, Profile((arc,)), 0.0, 0.0, 1, 1, size, around, around, layers, skin=SKIN)


@dataclass(frozen=True)
class Bar:
    """A quarter of a round bar along x."""

    diameter: float
    bore: float
    length: float
    notches: tuple[Notch, ...] = ()
    cuts: tuple[int, ...] = (0, 2)

    def build(self, attempt: Attempt) -> None:
        from crankscf.geometry.cad.kernel import occ

        outer, *inner = (
            (3, occ.addCylinder(0, 0, 0, self.length / 2, 0, 0, size / 2))
            for size in (self.diameter, self.bore)
            if size
        )
        _keep(occ.cut([outer], inner)[0] if inner else [outer], (2,), self.length)

    def size_field(self) -> SizeField:
        middle = box_term((0, -math.inf, 0), (self.diameter / 2, math.inf, math.inf), self.diameter / 20, 0.1)
        return smallest_of([middle], self.diameter / 8)


@dataclass(frozen=True)
class Cavity:
    """Half of a cylinder along x, with a spherical cavity of radius 1 at its centre."""

    divisions: float
    extent: float = 25.0
    """The cylinder's radius and half length. Its finite size changes the stress by about extent⁻³."""
    cuts: tuple[int, ...] = (2,)

    @property
    def notches(self) -> tuple[Notch, ...]:
        return (_ring(Arc((0.0, 0.0), 1.0, math.pi / 2, 3 * math.pi / 2), self.divisions, 1 / self.divisions),)

    def build(self, attempt: Attempt) -> None:
        from crankscf.geometry.cad.kernel import occ

        block = occ.addCylinder(-self.extent, 0, 0, 2 * self.extent, 0, 0, self.extent)
        ball = [(3, occ.addSphere(0, 0, 0, 1.0))]
        occ.rotate(ball, 0, 0, 0, 0, 1, 0, math.pi / 2)
        _keep(occ.cut([(3, block)], ball)[0], self.cuts, 2 * self.extent)

    def size_field(self) -> SizeField:
        return smallest_of(list(notch_terms(self.notches[0], growth_at(self.divisions))), self.extent / 3)


@dataclass(frozen=True)
class Groove:
    """Half of a hyperboloid along x: Neuber's deep groove, with a root radius of 1."""

    divisions: float
    net_radius: float = 4.0
    half_length: float = 14.0
    cuts: tuple[int, ...] = (2,)
    root: float = 0.45
    """Half the length that is layered. Its circle of curvature follows the hyperbola that far."""

    def radius_at(self, x: float) -> float:
        return self.net_radius * math.sqrt(1 + x * x / self.net_radius)

    @property
    def notches(self) -> tuple[Notch, ...]:
        half = math.asin(self.root)
        return (_ring(Arc((0.0, self.net_radius + 1), 1.0, -half, half), self.divisions, 1 / self.divisions),)

    def build(self, attempt: Attempt) -> None:
        from crankscf.geometry.cad.kernel import occ

        def point(x: float) -> int:
            return occ.addPoint(x, self.radius_at(x), 0)

        stations = (-self.half_length, -self.root, self.root, self.half_length)
        joints, curves = [point(x) for x in stations], []
        for index in range(3):
            # A hyperbola is a conic, which a rational quadratic gives exactly.
            start, end = (math.asinh(x / math.sqrt(self.net_radius)) for x in stations[index : index + 2])
            middle, weight = (start + end) / 2, math.cosh((end - start) / 2)
            apex = occ.addPoint(
                math.sqrt(self.net_radius) * math.sinh(middle) / weight, self.net_radius * math.cosh(middle) / weight, 0
            )
            curves.append(occ.addBSpline([joints[index], apex, joints[index + 1]], degree=2, weights=[1, weight, 1]))
            occ.remove([(0, apex)])
        corners = [joints[-1], occ.addPoint(self.half_length, 0, 0), occ.addPoint(-self.half_length, 0, 0), joints[0]]
        curves += [occ.addLine(corners[index], corners[index + 1]) for index in range(3)]
        occ.revolve([(2, occ.addPlaneSurface([occ.addCurveLoop(curves)]))], 0, 0, 0, 1, 0, 0, math.pi)
        occ.synchronize()

    def size_field(self) -> SizeField:
        return smallest_of(list(notch_terms(self.notches[0], growth_at(self.divisions))), self.half_length / 3)


@dataclass(frozen=True)
class EllipticPlate:
    """The quarter plate of NAFEMS LE10, from z = -300 to 300, with an edge along its outer face's mid-line."""

    inner: tuple[float, float] = (2000.0, 1000.0)
    outer: tuple[float, float] = (3250.0, 2750.0)
    thickness: float = 600.0
    notches: tuple[Notch, ...] = ()
    cuts: tuple[int, ...] = (0, 1)

    def build(self, attempt: Attempt) -> None:
        from crankscf.geometry.cad.kernel import keep_part, occ

        low = -self.thickness / 2
        ring = occ.cut([(2, occ.addDisk(0, 0, low, *self.outer))], [(2, occ.addDisk(0, 0, low, *self.inner))])[0]
        plate = [entity for entity in occ.extrude(ring, 0, 0, self.thickness) if entity[0] == 3]
        mid_line = occ.addEllipse(0, 0, 0, *self.outer, angle1=0, angle2=math.pi / 2)
        occ.fragment(keep_part(plate, self.cuts, 2 * self.outer[0]), [(1, mid_line)])
        occ.synchronize()

    def size_field(self) -> SizeField:
        point = (self.inner[0], 0.0, self.thickness / 2)
        return smallest_of([box_term(point, point, self.thickness / 30, 0.2)], self.thickness / 4)


def _keep(body: list[tuple[int, int]], cuts: tuple[int, ...], far: float) -> None:
    from crankscf.geometry.cad.kernel import keep_part, occ

    keep_part(body, cuts, far)
    occ.synchronize()
