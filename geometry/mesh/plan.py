"""How a throw is to be meshed: its notches and its element sizes, by Appendices 1 and 4."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from crankscf.geometry.drawn import Shoulder
from crankscf.geometry.mesh.size_field import Term, bore_term, box_term, notch_terms, smallest_of
from crankscf.geometry.mesh.types import SizeField
from crankscf.geometry.notches import FIT, Notch, Outlet, Ring, edge_radius
from crankscf.geometry.oil_bore import mouths
from crankscf.geometry.throw import Throw, WebNumber, web_loops
from crankscf.geometry.web_outline import edge_distances, polygon

RULE_DIVISIONS = 4.0
WEB_ELEMENTS = 6
_ROOM_FOR_LAYERS = 7.5
"""In element sizes: six for the layers, and the rest for a core behind them."""
_SIZES_IN_WEB = 16.0
_COARSE_DIVISIONS = 2.0
_DRAWN_FIT = 0.15
"""CAD programs round a slanting bore's rim only roughly, and a model is solved as it is drawn."""
_SIZES_IN_SHARP_BORE = 22.0
"""In its diameter. Under a sharp or chamfered edge the peak lies on the wall, which has no layer."""
SKIN = 0.35
"""A fillet's first layer is two elements thick, divided at this share of it. Stress falls so steeply under a fillet
that a single element of thickness R/4 reads bending up to 2 % low and fails the principal stress criterion."""


def growth_at(divisions: float) -> float:
    """By how much elements grow for each mm of distance from a notch."""
    return 0.7 * math.sqrt(RULE_DIVISIONS / divisions)


@dataclass(frozen=True)
class Plan:
    """A throw, or a symmetric part of it, with the sizes of its elements."""

    throw: Throw
    cuts: tuple[int, ...]
    places: tuple[str, ...]
    """Where stress is wanted. Other notches are meshed only finely enough to have the right stiffness."""
    with_bore: bool = False
    divisions: float = RULE_DIVISIONS
    """a = R/divisions, and everything else in proportion."""
    all_round: tuple[str, ...] = ()
    """The fillets that are fine beyond ±90° too."""
    fine_depth: tuple[tuple[str, float], ...] = ()
    skin: float = SKIN
    web_factor: float = 1.0
    """Scales the elements between the fillets."""
    free_factor: float = 0.8
    """Scales the notches' free triangles, which come out larger than asked for."""

    @property
    def webs(self) -> tuple[WebNumber, ...]:
        return (1,) if 0 in self.cuts else (1, 2)

    @property
    def fineness(self) -> float:
        return RULE_DIVISIONS / self.divisions

    @cached_property
    def notches(self) -> tuple[Notch, ...]:
        rings = [self._ring(shoulder) for shoulder in self.throw.shoulders if shoulder.face_x > 0 or 0 not in self.cuts]
        return (*rings, *self._outlets())

    def size_field(self) -> SizeField:
        scale = self.fineness**0.75
        growth = growth_at(self.divisions)
        terms = [term for notch in self.notches for term in notch_terms(notch, growth)]
        terms += [*self._web_terms(scale, growth), *self._wall_terms(scale, growth)]
        return smallest_of(terms, scale * min(self.throw.pin.diameter, self.throw.journal.diameter) / 4.5)

    def between_fillets(self, number: WebNumber) -> tuple[tuple[float, float], tuple[float, float], float]:
        """The loaded part of a web: its ranges of x and y, and its half width."""
        throw, sign = self.throw.side(number), 1 if number == 1 else -1
        inner, outer = sign * throw.pin_length / 2, sign * (throw.pin_length / 2 + throw.web_at(number).thickness)
        pin, journal = throw.crank_radius - throw.pin.profile.deepest, throw.journal.profile.deepest
        if not throw.has_journal(number):
            journal = 0.0
        half_width = 0.4 * min(throw.pin.diameter, throw.journal.diameter)
        return (min(inner, outer), max(inner, outer)), (min(pin, journal), max(pin, journal)), half_width

    def thin_wall_size(self, place: str, number: int) -> float | None:
        """The a at which the layers fit under a fillet, if that is less than R/4."""
        throw = self.throw.side(number)
        shaft, other = (throw.pin, throw.journal) if place == "pin_fillet" else (throw.journal, throw.pin)
        thickness = throw.web_at(number).thickness
        own, far = shaft.profile.sample(8), other.profile.sample(8)
        walls = [min(math.hypot(u + v + thickness, rho + r - throw.crank_radius) for u, rho in own for v, r in far) / 2]
        if not throw.has_journal(number):
            walls = [thickness - shaft.fillet_recess]
        elif throw.crank_radius - shaft.profile.reach > other.diameter / 2:
            walls.append(thickness - shaft.fillet_recess)
        walls.append((shaft.diameter - shaft.bore) / 2 - abs(shaft.bore_offset) - shaft.fillet_undercut)
        radius = min(shaft.radii)
        size = max(min(walls) / _ROOM_FOR_LAYERS, radius / 10)
        return size if size < radius / RULE_DIVISIONS else None

    def touches_edge(self) -> bool:
        """Whether a fillet just touches its web's edge, which leaves a face of no width there."""
        throw = self.throw
        return not throw.cad and any(
            abs(distance - shaft.profile.reach) < 2e-4 * throw.pin.diameter
            for number in self.webs
            for shaft, y in ((throw.pin, throw.crank_radius), (throw.journal, 0.0))
            for distance in edge_distances(polygon(web_loops(throw, number)[0]), (y, 0.0))
        )

    def estimated_unknowns(self) -> float:
        """Of the mesh to come, roughly: the layers' share is known and the core's follows it."""
        rings = sum(notch.estimated_cells() for notch in self.notches if isinstance(notch, Ring))
        outlets = sum(notch.estimated_cells() for notch in self.notches if isinstance(notch, Outlet))
        return 4.5 * (rings / (2 if 2 in self.cuts else 1) + outlets / 2 ** len(self.cuts))

    def _ring(self, shoulder: Shoulder) -> Ring:
        throw, place, number = self.throw, shoulder.place, shoulder.number
        radius, evaluated = min(arc.radius for arc in shoulder.profile.arcs), place in self.places and number > 0
        depth = dict(self.fine_depth).get(place, 0.0) if evaluated else 0.0
        if evaluated:
            size = (self.thin_wall_size(place, number) or radius / RULE_DIVISIONS) * self.fineness
            # The third layer is one of the elements through the web too.
            size = min(size, self.web_factor * self.fineness * throw.web_at(number).thickness / _SIZES_IN_WEB)
            # Stress changes slowly round the ring, so refinement spends less there.
            around = min(radius / min(self.divisions, RULE_DIVISIONS), 1.6 * size)
            layers = (size,) * max(1, math.ceil(depth / size)) + (2 * size, 3 * size)
            # The layers fan out, and are to be surface-sized at their depth too.
            across = min(size, radius / RULE_DIVISIONS * radius / (radius + depth)) if depth else size
            far = max(around, min(8 * around, shoulder.diameter / 8 * self.fineness))
        else:
            across = radius / _COARSE_DIVISIONS
            around = far = min(2.5 * across, shoulder.diameter / 10)
            layers = (across,)
        return Ring(
            place=place,
            number=number,
            profile=shoulder.profile,
            axis_y=shoulder.axis_y,
            face_x=shoulder.face_x,
            outward=shoulder.outward,
            toward=shoulder.toward,
            sway=shoulder.sway,
            across=across,
            around=around,
            far_around=around if place in self.all_round else far,
            layers=layers,
            free_factor=self.free_factor,
            plateau=depth,
            skin=self.skin if evaluated else 0.0,
            evaluated=evaluated,
            thinned=evaluated,
        )

    def _outlets(self) -> Iterator[Outlet]:
        for mouth in mouths(self.throw) if self.with_bore else ():
            evaluated = mouth.place in self.places
            cut_away = any(mouth.point[axis] < -mouth.diameter / 2 for axis in self.cuts)
            # Where no stress is wanted, a model's edges and any sharp one are meshed by their curvature alone.
            if cut_away or not (evaluated or (mouth.rounded and mouth.place == "oil_bore" and not self.throw.cad)):
                continue
            shaft = self.throw.pin if mouth.place == "oil_bore" else self.throw.side(1 + (mouth.point[0] < 0)).journal
            wall = (shaft.diameter - shaft.bore) / 2 - abs(shaft.bore_offset) if shaft.bore else math.inf
            scale = self.fineness if evaluated else RULE_DIVISIONS / _COARSE_DIVISIONS
            wall_size = scale * mouth.diameter / (12 if mouth.rounded else _SIZES_IN_SHARP_BORE)
            size = min(scale * edge_radius(mouth) / RULE_DIVISIONS, wall_size)
            yield Outlet(
                mouth=mouth,
                across=size,
                wall_size=wall_size,
                free_factor=0.87 * self.free_factor,
                extent=min(0.6 * mouth.diameter, 0.5 * (wall - mouth.rounding)),
                layers=(size,) if evaluated and mouth.rounded else (),
                plateau=dict(self.fine_depth).get(mouth.place, 0.0) if evaluated else 0.0,
                evaluated=evaluated,
                fit=_DRAWN_FIT if self.throw.cad else FIT,
            )

    def _web_terms(self, scale: float, growth: float) -> Iterator[Term]:
        fine = "pin_fillet" in self.places
        for number in self.webs:
            (x0, x1), (y0, y1), half_width = self.between_fillets(number)
            size = (x1 - x0) / (WEB_ELEMENTS + 2.7 if fine else 3) * self.web_factor * scale
            yield box_term(
                (x0, y0 - size, -half_width - size / 2), (x1, y1 + size, half_width + size / 2), size, growth
            )
            # A thin web bends all over, also where no fillet is near.
            yield box_term((x0, -math.inf, -math.inf), (x1, math.inf, math.inf), 0.7 * (x1 - x0) * scale, growth)

    def _wall_terms(self, scale: float, growth: float) -> Iterator[Term]:
        throw = self.throw
        for shaft, y in (
            (throw.pin, throw.crank_radius + throw.pin.bore_offset),
            (throw.journal, -throw.journal.bore_offset),
        ):
            if shaft.bore:
                wall = (shaft.diameter - shaft.bore) / 2 - abs(shaft.bore_offset)
                size = min(shaft.bore / 3.5, math.sqrt(shaft.bore * wall / 2))
                yield bore_term((0.0, y, 0.0), (1.0, 0.0, 0.0), shaft.bore / 2, math.inf, scale * size, growth)
        for mouth in mouths(throw) if self.with_bore else ():
            x, y, z = (at - mouth.length / 2 * way for at, way in zip(mouth.point, mouth.direction, strict=True))
            radius = mouth.diameter / 2
            yield bore_term((x, y, z), mouth.direction, radius, mouth.length / 2, scale * radius / 2, growth)
