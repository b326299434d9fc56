"""The estimate as a second opinion on the formulas."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from crankscf.notes import Note
from crankscf.scf.estimate.factors import estimate
from crankscf.scf.formulas import FACTORS, places
from crankscf.stage4_assess.fatigue_check import FatigueCheck
from crankscf.strength.fatigue import REQUIRED_Q

UNSAFE_PERCENT = 10.0
"""By how much a formula must lie below the estimate to be warned of."""


def on_unsafe_formulas(check: FatigueCheck) -> Iterator[Note]:
    """Where a formula that is in use lies far below the estimate, with the Q that the estimate gives."""
    throw, factors, used = check.design.throw, check.factors, set(check.factors.named("formula"))
    estimates = (estimate(throw, place).rough for place in places(throw) if used.intersection(FACTORS[place]))
    estimated = {name: each for at_place in estimates for name, each in at_place.items() if name in used}
    low = {}
    for name, factor in factors:
        # β_Q passes through zero, so it counts through β_BQ. Within the estimate's bound, nothing is shown.
        if (other := estimated.get(name)) and name != "beta_Q":
            percent = 100 * (1 - factor.value / other.value)
            if percent > UNSAFE_PERCENT and factor.value * (1 + other.error_percent / 100) < other.value:
                low[name] = f"{name} {percent:.0f} %"
    names = ", ".join(low.values())
    if low and not check.points:
        yield Note.remark("formula_unsafe", names=names)
    elif low:
        swapped = factors.changed(
            lambda web: {
                name: replace(factor, unsafe_end=estimated[name].unsafe_end)
                for name, factor in factors.at(web).items()
                if name in estimated
            }
        )
        q = min(replace(check, factors=swapped).lowest().values())
        if q < REQUIRED_Q <= min(check.lowest().values()):
            yield Note.review("formula_unsafe_fails", names=names, q=math.floor(1e3 * q) / 1e3)
        else:
            yield Note.remark("formula_unsafe_q", names=names, q=math.floor(1e3 * q) / 1e3)
