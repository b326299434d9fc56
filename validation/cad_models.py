"""The CAD campaign's seeded models, each with what its factors are held against."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any, Literal

from crankscf.errors import InputError
from crankscf.geometry.feasibility import check_buildable, check_throw
from crankscf.geometry.throw import OilBore, Shaft, Throw, Web
from crankscf.validation import drawing_kit as kit
from crankscf.validation.drawing_kit import Solid, Style


@dataclass(frozen=True)
class Model:
    parts: list[Solid]
    throw: Throw
    """Its dimensions. Without a twin, this throw built from its keys is the reference."""
    sharp: bool = False
    """Whether its fillets have to be typed."""
    twin: Model | None = None
    """For a shape that the keys cannot describe: the same shape, drawn in another way."""
    left_out: list[str] = field(default_factory=list)

    def typed(self) -> dict[str, Any]:
        """All that a user has to say."""
        keys = ("fillet_radius", "fillet_recess", "fillet_undercut", "fillet_second_radius")
        shafts = {"pin": self.throw.pin, "journal": self.throw.journal} if self.sharp else {}
        return {name: {key: getattr(shaft, key) for key in keys} for name, shaft in shafts.items()}


def _throw(
    random: Random, change: Callable[[Throw], Throw] = lambda throw: throw, overlap: float | None = None
) -> Throw:
    """In round figures, with webs that hold their fillets."""
    for _ in range(1000):
        size = round(math.exp(random.uniform(math.log(35), math.log(400))))

        def length(low: float, high: float, size: float = size) -> float:
            return round(size * random.uniform(low, high), 1)

        pin, journal = Shaft(size, length(0.045, 0.1)), Shaft(length(1.0, 1.25), length(0.05, 0.11))
        thickness, pin_length = length(0.28, 0.55), length(0.55, 0.9)
        width = journal.diameter + 2 * journal.fillet_radius + length(0.16, 0.5)
        radius = round(
            (size + journal.diameter) / 2 - size * (random.uniform(-0.3, 0.4) if overlap is None else overlap), 1
        )
        above, below = (round(shaft.profile.reach + length(0.1, 0.2), 1) for shaft in (pin, journal))
        span = pin_length + 2 * (thickness + length(0.28, 0.48))
        throw = change(Throw(radius, span, pin_length, pin, journal, Web(thickness, width, above, below)))
        try:
            check_throw(throw)
            check_buildable(throw)
        except InputError:
            continue
        return throw
    raise AssertionError("no throw of this kind can exist")


def _relieved(throw: Throw, random: Random) -> Throw:
    def cut(shaft: Shaft) -> Shaft:
        recess, undercut = random.choice([(0.4, 0.0), (0.0, 0.2), (0.25, 0.25), (0.9, 0.0)])
        return replace(
            shaft,
            fillet_recess=round(recess * shaft.fillet_radius, 2),
            fillet_undercut=round(undercut * shaft.fillet_radius, 2),
        )

    room = throw.pin.fillet_radius + throw.journal.fillet_radius
    web = throw.web
    wider = replace(
        web,
        width=(web.width or 0) + room,
        above_pin=throw.above_pin() + room / 2,
        below_journal=throw.below_journal() + room / 2,
    )
    return replace(throw, pin=cut(throw.pin), journal=cut(throw.journal), web=wider)


def plain(random: Random) -> Model:
    throw = _throw(random)
    return Model([kit.crank(throw)], throw)


def hollow_and_rounded(random: Random) -> Model:
    def change(throw: Throw) -> Throw:
        pin, journal = (
            replace(s, bore=round(random.uniform(0.25, 0.5) * s.diameter)) for s in (throw.pin, throw.journal)
        )
        return replace(throw, pin=pin, journal=journal, web=replace(throw.web, outline="rounded", width=None))

    throw = _throw(random, change)
    return Model([kit.crank(throw)], throw)


def assembly(random: Random) -> Model:
    throw = _throw(random)
    gear, shaft = kit.running_gear(throw, random), kit.crank(throw)
    shaft.label = "crankshaft"
    return Model(random.sample([*gear, shaft], len(gear) + 1), throw, left_out=[part.label for part in gear])


def several_solids(random: Random) -> Model:
    joints: list[Literal["butted", "pressed", "overlapping"]] = ["butted", "pressed", "overlapping"]
    joint = random.choice(joints)
    throw = _throw(random, overlap=-0.25 if joint == "pressed" else None)
    gear = kit.running_gear(throw, random) if random.random() < 0.5 else []
    return Model(kit.in_pieces(throw, joint) + gear, throw, sharp=True, left_out=[part.label for part in gear])


def whole_shaft(random: Random) -> Model:
    """One throw has smaller pin fillets, and must be the one that is reported."""
    strong, count = _throw(random), random.choice([2, 3, 4])
    weak = replace(strong, pin=replace(strong.pin, fillet_radius=round(0.7 * strong.pin.fillet_radius, 1)))
    throws = [strong] * count
    throws[random.randrange(count)] = weak
    return Model([kit.whole_shaft(throws, [(720 / count * n) % 360 for n in range(count)])], weak)


def no_fillets(random: Random) -> Model:
    def change(throw: Throw) -> Throw:
        narrow = round(throw.journal.diameter + 1.2 * throw.journal.fillet_radius, 1)
        return replace(throw, web=replace(throw.web, width=narrow)) if random.random() < 0.5 else throw

    throw = _throw(random, change)
    return Model([kit.crank(throw, Style("sharp"))], throw, sharp=True)


def no_fillets_to_be_relieved(random: Random) -> Model:
    throw = _throw(random, lambda throw: _relieved(throw, random))
    return Model([kit.crank(throw, Style("sharp"))], throw, sharp=True)


def relieved(random: Random) -> Model:
    throw = _throw(random, lambda throw: _relieved(throw, random))
    return Model([kit.crank(throw, Style("turned"))], throw)


def collars(random: Random) -> Model:
    throw = _throw(random)
    size = throw.pin.diameter
    style = Style(collar=(round(size * random.uniform(0.015, 0.04), 1), round(size * random.uniform(0.03, 0.07), 1)))
    return _with_sharp_twin(throw, style)


def drafted(random: Random) -> Model:
    angle = random.uniform(1.5, 4)
    return _with_sharp_twin(
        _throw(random), Style(face_draft=angle) if random.random() < 0.6 else Style(side_draft=angle)
    )


def _with_sharp_twin(throw: Throw, style: Style) -> Model:
    twin = Model([kit.crank(throw, replace(style, contour="sharp"))], throw, sharp=True)
    return Model([kit.crank(throw, style)], throw, twin=twin)


def split_faces(random: Random) -> Model:
    throw = _throw(random)
    return Model([kit.split_faces(kit.crank(throw), random)], throw)


def spline_faces(random: Random) -> Model:
    throw, sharp = _throw(random), random.random() < 0.4
    return Model([kit.as_splines(kit.crank(throw, Style("sharp" if sharp else "fillet")))], throw, sharp)


def other_contours(random: Random) -> Model:
    kind = random.choice(["spline", "ellipse", "two radii"])
    if kind == "two radii":
        throw = _throw(
            random, lambda t: replace(t, pin=replace(t.pin, fillet_second_radius=round(1.5 * t.pin.fillet_radius, 1)))
        )
        return Model([kit.crank(throw, Style("turned"))], throw)
    throw = _throw(random)
    if kind == "spline":
        return Model([kit.crank(throw, Style("spline"))], throw)
    return Model(
        [kit.crank(throw, Style("ellipse"))], throw, twin=Model([kit.crank(throw, Style("elliptic spline"))], throw)
    )


def _edge(random: Random, bore: OilBore) -> OilBore:
    size = round(bore.diameter * random.uniform(0.15, 0.3), 1)
    return random.choice(
        [replace(bore, outlet_radius=0.0), replace(bore, outlet_radius=size), replace(bore, outlet_chamfer=size)]
    )


def cross_drilling(random: Random) -> Model:
    def change(throw: Throw) -> Throw:
        bore = OilBore(round(throw.pin.diameter * random.uniform(0.07, 0.12), 1), random.choice([0, 90, 30, 135]))
        return replace(throw, oil_bore=_edge(random, bore))

    throw = _throw(random, change)
    return Model([kit.crank(throw)], throw)


def diagonal_drilling(random: Random) -> Model:
    def change(throw: Throw) -> Throw:
        diameter, offset = round(throw.pin.diameter * random.uniform(0.07, 0.1), 1), random.uniform(0.15, 0.4)
        bore = OilBore(
            diameter, 270, inclination=-round(random.uniform(15, 40)), axial_offset=round(offset * throw.pin_length)
        )
        throw = replace(throw, oil_bore=_edge(random, bore))
        return throw if _comes_out_in_span(throw) else replace(throw, bearing_span=0.0)

    throw = _throw(random, change, overlap=0.35)
    return Model([kit.crank(throw)], throw)


def _comes_out_in_span(throw: Throw) -> bool:
    assert throw.oil_bore is not None
    bore = throw.oil_bore
    drop = throw.crank_radius + throw.journal.diameter / 2
    end = bore.axial_offset - drop * math.tan(math.radians(bore.inclination))
    return throw.pin_length / 2 + throw.web.thickness < end < throw.bearing_span / 2 - 2 * bore.diameter


def unequal_webs(random: Random) -> Model:
    def change(throw: Throw) -> Throw:
        thinner = replace(throw.web, thickness=round(random.uniform(0.8, 0.92) * throw.web.thickness, 1))
        return replace(throw, second_web=thinner, span_offset=round((throw.web.thickness - thinner.thickness) / 2, 2))

    throw = _throw(random, change)
    return Model([kit.crank(throw)], throw)


KINDS: tuple[Callable[[Random], Model], ...] = (
    *(
        plain,
        hollow_and_rounded,
        assembly,
        several_solids,
        whole_shaft,
        no_fillets,
        no_fillets_to_be_relieved,
        relieved,
    ),
    *(collars, drafted, split_faces, spline_faces, other_contours, cross_drilling, diagonal_drilling, unequal_webs),
)
