"""Seeded random throws, given by the rule's ratios (1.4.1)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import count
from random import Random

from crankscf.errors import InputError
from crankscf.geometry.throw import OilBore, Shaft, Throw, Web
from crankscf.scf.refinement import plan_models
from crankscf.scf.summary import FeOptions

Ranges = Mapping[str, tuple[float, float]]

WIDE: Ranges = {"r": (0.02, 0.16), "w": (0.15, 1.0), "b": (1.05, 2.5), "s": (-1.2, 0.6)}
_MOST_TRIES = 2000


def from_ratios(diameter: float, ratios: Mapping[str, float]) -> Throw:
    """A plain throw. Beside the rule's ratios: r_G = R_G/D, journal = D_G/D, and the pin's length over D."""
    size = {name: value * diameter for name, value in ratios.items()}
    pin = Shaft(diameter, size["r"], size.get("t_H", 0.0), size.get("d_H", 0.0))
    journal = Shaft(size["journal"], size.get("r_G", size["r"]), size.get("t_G", 0.0), size.get("d_G", 0.0))
    return Throw(
        crank_radius=(pin.diameter + journal.diameter) / 2 - size["s"],
        bearing_span=size["length"] + 2 * size["w"] + 0.8 * journal.diameter,
        pin_length=size["length"],
        pin=pin,
        journal=journal,
        web=Web(size["w"], size["b"]),
        oil_bore=OilBore(size["d_O"], 90.0, size["d_O"] / 3) if size.get("d_O") else None,
    )


def first_buildable(draw: Callable[[Random], Throw], seed: str, accept: Callable[[Throw], bool] = bool) -> Throw:
    """Draws until a throw passes the input checks. Nothing is meshed, so no throw is dropped for being hard."""
    random, reason = Random(seed), "none is of the kind asked for"
    for _ in range(_MOST_TRIES):
        try:
            throw = draw(random)
            plan_models(throw, FeOptions())
        except InputError as error:
            reason = str(error)
        else:
            if accept(throw):
                return throw
    raise InputError(f"no buildable throw was found in these ranges: {reason}")


def _plain(random: Random) -> Throw:
    ratios = {name: random.uniform(*limits) for name, limits in WIDE.items()}
    ratios["r_G"] = min(max(ratios["r"] * random.uniform(0.8, 1.3), WIDE["r"][0]), WIDE["r"][1])
    ratios["journal"] = random.uniform(0.95, min(1.35, ratios["b"] - 0.02))
    ratios["length"] = random.uniform(0.45, 1.0)
    for recess, radius in (("t_H", "r"), ("t_G", "r_G")):
        ratios[recess] = ratios[radius] * random.uniform(0.0, 1.6) if random.random() < 0.35 else 0.0
    for bore in ("d_H", "d_G"):
        ratios[bore] = random.uniform(0.15, 0.8) if random.random() < 0.3 else 0.0
    return from_ratios(math.exp(random.uniform(math.log(40), math.log(900))), ratios)


def _with_web(throw: Throw, **changes: object) -> Throw:
    return replace(throw, web=replace(throw.web, **changes))  # type: ignore[arg-type]


def _oil_bore(throw: Throw, random: Random) -> Throw:
    diameter = throw.pin.diameter * random.uniform(0.04, 0.2)
    angle = random.choice([0.0, 90.0, random.uniform(0, 360), random.uniform(0, 360)])
    return replace(throw, oil_bore=OilBore(diameter, angle, diameter * random.uniform(0.2, 0.6)))


def _skew_bore(throw: Throw, random: Random) -> Throw:
    bore, size = _oil_bore(throw, random).oil_bore, throw.pin.diameter
    assert bore is not None
    skewed = random.choice(
        [
            replace(bore, inclination=random.uniform(-25, 25)),
            replace(bore, lateral_offset=size * random.uniform(-0.2, 0.2)),
            replace(bore, inclination=random.uniform(20, 45), axial_offset=-0.2 * size, depth=0.6 * size),
        ]
    )
    return replace(throw, oil_bore=skewed)


def _recess_equals_radius(throw: Throw, random: Random) -> Throw:
    pin, journal = (replace(shaft, fillet_recess=shaft.fillet_radius) for shaft in (throw.pin, throw.journal))
    return replace(throw, pin=pin, journal=journal)


def _tangent_to_edge(throw: Throw, random: Random) -> Throw:
    pin, journal = throw.pin.profile.reach, throw.journal.profile.reach
    return random.choice(
        [
            _with_web(throw, width=2 * pin),
            _with_web(throw, width=2 * journal),
            _with_web(throw, above_pin=pin, below_journal=journal),
        ]
    )


def _zero_overlap(throw: Throw, random: Random) -> Throw:
    return replace(throw, crank_radius=throw.crank_radius + throw.overlap)


def _run_off(throw: Throw, random: Random) -> Throw:
    return _with_web(throw, width=random.uniform(1.02 * throw.journal.diameter, 2 * throw.journal.profile.reach))


def _semi_built(throw: Throw, random: Random) -> Throw:
    pin = replace(throw.pin, fillet_recess=throw.pin.fillet_radius * random.uniform(0.5, 2.5))
    return replace(throw, pin=pin, semi_built=True, two_stroke=True)


def _outline(throw: Throw, random: Random) -> Throw:
    size, half = throw.pin.diameter, throw.width() / 2
    top, bottom = throw.crank_radius + throw.above_pin(), -throw.below_journal()
    side = [
        (bottom, half * 0.6),
        (bottom / 2, half),
        (throw.crank_radius, half),
        (top, half * random.uniform(0.4, 0.9)),
    ]
    corners = (*side, *((y, -z) for y, z in reversed(side)))
    return random.choice(
        [
            _with_web(throw, outline="rounded", width=None, above_pin=size * random.uniform(0.55, 0.8)),
            _with_web(throw, outline="polygon", width=None, points=corners, corner_radius=random.choice([0, size / 8])),
            _with_web(throw, corner_radius=half * random.uniform(0.2, 1.0)),
            _with_web(throw, counterweight_radius=-bottom * 1.8, counterweight_angle=random.uniform(70, 180)),
        ]
    )


def _slopes(throw: Throw, random: Random) -> Throw:
    size, thickness = throw.pin.diameter, throw.web.thickness
    return _with_web(
        throw,
        back_slope_length=size * random.uniform(0.3, 0.9),
        back_slope_depth=thickness * random.uniform(0.2, 0.7),
        front_slope_length=size * random.uniform(0.3, 0.7),
        front_slope_depth=thickness * random.uniform(0.2, 0.5),
        shoulder_length=size * random.uniform(0.3, 0.7),
        shoulder_depth=throw.width() * random.uniform(0.1, 0.25),
    )


def _fillet_forms(throw: Throw, random: Random) -> Throw:
    radius = throw.pin.fillet_radius * random.uniform(0.7, 2.0)
    pin = replace(throw.pin, fillet_second_radius=radius, fillet_split_angle=random.uniform(25, 65))
    journal = replace(throw.journal, fillet_undercut=throw.journal.fillet_radius * random.uniform(0.05, 0.4))
    return replace(throw, pin=pin, journal=journal)


def _unsymmetric(throw: Throw, random: Random) -> Throw:
    size = throw.pin.diameter
    eccentric = replace(throw.pin, bore=size * random.uniform(0.25, 0.5), bore_offset=size * random.uniform(0.03, 0.15))
    return random.choice(
        [
            replace(throw, pin=eccentric),
            replace(throw, rod_offset=throw.pin_length / 5),
            replace(
                throw, second_web=replace(throw.web, thickness=0.85 * throw.web.thickness, width=1.1 * throw.width())
            ),
        ]
    )


KINDS: dict[str, Callable[[Throw, Random], Throw]] = {
    "plain": lambda throw, random: throw,
    "oil bore": _oil_bore,
    "recess equal to radius": _recess_equals_radius,
    "fillet tangent to the edge": _tangent_to_edge,
    "zero overlap": _zero_overlap,
    "fillet running off": _run_off,
    "semi-built": _semi_built,
    "web outline": _outline,
    "slopes and shoulders": _slopes,
    "two radii and undercut": _fillet_forms,
    "eccentric or unsymmetric": _unsymmetric,
    "skew oil bore": _skew_bore,
}
_ROUND = (*KINDS, *list(KINDS)[:10], "plain", "plain", "plain")
"""The last two kinds need half or whole models, which take several times as long, and come up half as often."""


def campaign_throw(seed: int, index: int) -> tuple[str, Throw]:
    """A kind and a throw of it. The kinds take turns, and each throw depends on its own number alone."""
    kind = _ROUND[index % len(_ROUND)]
    return kind, first_buildable(lambda random: KINDS[kind](_plain(random), random), f"{seed}/{index}")


def campaign_throws(seed: int) -> Iterator[tuple[int, str, Throw]]:
    return ((index, *campaign_throw(seed, index)) for index in count())
