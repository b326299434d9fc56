"""The seeded throws that the estimate is fitted to and tried on, as the variants of a study."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from random import Random
from typing import Any

from crankscf.api.case import Case, design_of
from crankscf.errors import InputError
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.throw import Shaft
from crankscf.scf.refinement import plan_models
from crankscf.scf.summary import FeOptions, ModelName

DIAMETER = 100.0
BASE = Case(
    name="Solves for the estimate",
    throw={"crank_radius": 100, "bearing_span": 240},
    pin={"diameter": DIAMETER, "length": 70, "fillet_radius": 6},
    journal={"diameter": 110, "fillet_radius": 6},
    web={"thickness": 40, "width": 160},
)
BORE_ALONE = 100_000
"""The throws from this number on have thin webs, beside which γ changes fast. Only their oil bore is solved."""
_THINNER_FROM = 380
"""From this number on, thin webs are drawn more often, since a fit to evenly drawn throws errs most on them."""
_HARDER_FROM = 552
"""From this number on, only throws of the kind that the earlier ones foretell worst are drawn."""
_HELD_OUT_EVERY = 12
_USUAL_UNKNOWNS = 230e3


def indices(count: int) -> list[int]:
    """So many throws, and a fifth as many again for the oil bore alone."""
    return [*range(count), *range(BORE_ALONE, BORE_ALONE + count // 5)]


def held_out(index: int) -> bool:
    """Such a throw has no part in the fit, or in the choice of its form."""
    return index < BORE_ALONE and index % _HELD_OUT_EVERY == _HELD_OUT_EVERY - 1


def variant(index: int) -> dict[str, Any]:
    """The keys of a throw that can be built. It depends on its own number alone, so more can be added."""
    # Settled before the draws, or the throws that are easier to build would crowd out the others.
    chance = Random(f"estimate features {index}").random
    shares = {"semi_built": 0.12, "oil_bore": 0.4, "t_H": 0.45, "t_G": 0.45, "d_H": 0.45, "d_G": 0.45, "heights": 0.55}
    harder = _HARDER_FROM <= index < BORE_ALONE and not held_out(index)
    shares |= {"oil_bore": 0.2} if harder else {}
    features = {name for name, share in shares.items() if chance() < share}
    features |= {"oil_bore", "bore_alone"} if index >= BORE_ALONE else set()
    features |= {"thinner"} if index >= _THINNER_FROM and not held_out(index) else set()
    random, keep = Random(f"estimate {index}"), Random(f"estimate keep {index}").random
    while True:
        keys = _draw(random, features)
        if harder and not 6 < _likely_bound(keys) < 30:
            continue
        with suppress(InputError):
            plans, _ = plan_models(design_of(BASE.vary(keys)).throw, FeOptions(fillets="bore_alone" not in features))
            # The fit gains more from several quick solves than from a slow one. The trial takes throws as they come.
            if held_out(index) or keep() < _chance_of_solving(plans):
                return keys


def _likely_bound(keys: Mapping[str, Any]) -> float:
    """Per cent: a rough regression of the bounds that the first 480 throws gave."""
    w, b = keys["web.thickness"] / DIAMETER, keys["web.width"] / DIAMETER
    recessed = (keys["pin.fillet_recess"] + keys["journal.fillet_recess"]) / keys["web.thickness"]
    bored = max(keys["pin.bore"] / DIAMETER, keys["journal.bore"] / keys["journal.diameter"])
    return 4.1 * math.exp(2.9 * recessed + 1.1 * bored**2 - 0.6 * math.log(w)) / b


def _chance_of_solving(plans: Mapping[ModelName, Plan]) -> float:
    """A model of the fillets that has the oil bore in it is mostly solved twice."""
    work = sum(
        plan.estimated_unknowns() * (2 if name == "fillets" and plan.with_bore else 1) for name, plan in plans.items()
    )
    return (_USUAL_UNKNOWNS * (1.6 if len(plans) > 1 else 1 if "fillets" in plans else 0.8) / work) ** 2


def _draw(random: Random, features: set[str]) -> dict[str, Any]:
    def size(low: float, high: float, feature: str | None = None) -> float:
        return random.uniform(low, high) if feature is None or feature in features else 0.0

    semi_built = "semi_built" in features
    journal, length, w = size(0.94, 1.42), size(0.38, 1.05), size(0.16, 1.02)
    if "bore_alone" in features:
        length, w = 0.38 + 0.67 * random.random() ** 1.3, 0.16 + 0.44 * random.random() ** 1.3
    elif random.random() < 0.1:
        length = size(1.05, 1.4)
    if "thinner" in features and "bore_alone" not in features:
        w = 0.16 * (1.02 / 0.16) ** ((w - 0.16) / (1.02 - 0.16))
    r_h, r_g = size(0.023, 0.155), size(0.023, 0.155)
    t_h, t_g = r_h * size(0.05, 1.45, "t_H"), r_g * size(0.05, 1.45, "t_G")
    between = size(0.4, 1.05) if random.random() < 0.85 else size(1.05, 1.5)
    if semi_built:
        r_g = size(0.015, 0.155)
        t_h, t_g = r_h * max(0.0, size(-0.3, 2.6)), r_g * size(0.05, 1.45, "t_G")
        if random.random() < 0.5:  # as short as in a two-stroke engine
            length, between = size(0.27, 0.5), size(0.22, 0.6)
    sizes = {
        "throw.crank_radius": (1 + journal) / 2 - (size(-1.5, -0.03) if semi_built else size(-0.93, 0.6)),
        "throw.bearing_span": length + 2 * w + between,
        "pin.length": length,
        "pin.fillet_radius": r_h,
        "pin.fillet_recess": t_h,
        "pin.bore": size(0.1, 0.72, "d_H"),
        "journal.diameter": journal,
        "journal.fillet_radius": r_g,
        "journal.fillet_recess": t_g,
        "journal.bore": journal * size(0.1, 0.74, "d_G"),
        "web.thickness": w,
        "web.width": size(1.05, 2.45),
    }
    if "heights" in features:
        for key, shaft in (("above_pin", Shaft(1.0, r_h, t_h)), ("below_journal", Shaft(journal, r_g, t_g))):
            beyond = -0.08 + 0.6 * random.random() ** 1.5
            sizes[f"web.{key}"] = max(shaft.profile.reach + beyond, shaft.diameter / 2 + 0.03)
    keys: dict[str, Any] = {"throw.construction": "semi-built" if semi_built else "solid"}
    if "oil_bore" in features:
        sizes["oil_bore.diameter"] = size(0.03, 0.21)
        sizes["oil_bore.outlet_radius"] = sizes["oil_bore.diameter"] * size(0.15, 0.65)
        # The throw's symmetry brings every other angle back to these.
        keys["oil_bore.angle"] = round(min(max(size(-18, 118), 0.0), 90.0), 1)
    if "bore_alone" in features:  # A factor that is given is not solved for.
        given = ("alpha_B", "alpha_T", *(() if semi_built else ("beta_BQ", "beta_T")))
        keys |= {f"factors.{name}": 2 for name in given}
    return keys | {key: round(DIAMETER * value, 2) for key, value in sizes.items()}
