"""The spots at which a treated or tested place is checked, each with its strength, and Q at all of them at once."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from crankscf.arrays import Decay, Floats
from crankscf.geometry.throw import Place, Throw, WebNumber, shaft_at
from crankscf.strength import surface
from crankscf.strength.fatigue import REQUIRED_Q, Assessment, oil_bore_equivalent
from crankscf.strength.terms import COLD_WORK, INDUCTION, NITRIDING, TRANSITION_LOSS, DepthZone, PrincipalShares
from crankscf.strength.treatment import Treatment

_VON_MISES = math.sqrt(3)
_STEPS = 20
"""Through the treated depth."""


@dataclass(frozen=True, eq=False)
class DepthProfile:
    """One entry for each spot, from the surface down. The end of a hardening comes last."""

    zones: tuple[DepthZone, ...]
    depth: Floats
    shares: Floats
    """(2, spots): the bending and the torsional stress over their peaks at the surface."""
    strength: Floats
    strength_ratio: Floats
    """Bending over torsional strength."""
    principal: Floats
    """How far the principal stress takes the place of σ_V: 1 at a nitrided surface."""
    hardness: Floats | None
    to_principal: PrincipalShares

    def equivalent(self, plain: Assessment, torsion: float | None = None) -> Floats:
        """Under the surface stresses of an assessment, or with another torsional one."""
        bending = plain.bending * self.shares[0] + plain.additional
        shear = (plain.torsion if torsion is None else torsion) * self.shares[1]
        if plain.place == "oil_bore":
            return oil_bore_equivalent(bending, shear)
        ellipse = surface.gough_pollard(bending, shear, self.strength_ratio)
        return ellipse + self.principal * (surface.principal_stress(bending, shear, self.to_principal) - ellipse)

    def q(self, plain: Assessment, torsion: float | None = None) -> Floats:
        return self.strength / np.maximum(self.equivalent(plain, torsion), 1e-9)

    def torsion_limit(self, plain: Assessment) -> float | None:
        """The torsional stress at the surface that takes the lowest Q to 1.15; None if bending alone does."""
        if self.q(plain, 0.0).min() < REQUIRED_Q:
            return None
        return last_passing(lambda torsion: self.q(plain, torsion).min() >= REQUIRED_Q, 0.0, float(self.strength[0]))


def last_passing(passes: Callable[[float], bool], good: float, bad: float, steps: int = 44) -> float:
    """By bisection, the value that passes nearest to those that do not."""
    for _ in range(steps):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if passes(middle) else (good, middle)
    return good


def surface_strengths(
    treatment: Treatment, core: float, to_principal: PrincipalShares = surface.PRINCIPAL_BOUND
) -> tuple[float, float]:
    """In bending and in torsion, from the tests where there are any. ``core`` is σ_DW."""
    calculated = core
    if treatment.layered and treatment.process == INDUCTION:
        calculated = float(surface.hardened_strength(np.array(treatment.surface_hardness)))
    elif treatment.process == NITRIDING:
        calculated = surface.NITRIDED_STRENGTH
    bending = treatment.bending or min(calculated, _VON_MISES * (treatment.torsion or math.inf))
    torsion = min(bending, calculated) / _VON_MISES
    if treatment.process == NITRIDING and treatment.tested and treatment.place != "oil_bore":
        # Tests are set against the factors' own stresses, so the untested direction's 450 is brought to those.
        bending = treatment.bending or min(bending, calculated / to_principal.first)
        torsion = min(torsion, calculated / to_principal.torsion)
    if treatment.process in COLD_WORK:
        torsion = surface.cold_worked_torsion(bending, core)
    kept = 1 - TRANSITION_LOSS / 100 if treatment.assumed else 1.0
    if treatment.end_distance is not None and treatment.max_depth is not None:
        kept -= surface.end_loss(treatment.end_distance, treatment.max_depth) / 100
    if treatment.ends_near and treatment.hardening_end:
        kept = min(treatment.hardening_end / core, 1.0)  # The fillet is no weaker than the end itself.
    return kept * bending, kept * (treatment.torsion or torsion)


def build_depth_profile(
    treatment: Treatment,
    core: float,
    decay: Decay | None,
    end: Floats | None,
    depth: float | None = None,
    to_principal: PrincipalShares = surface.PRINCIPAL_BOUND,
    softened: float = 1.0,
) -> DepthProfile:
    """``end`` holds the two shares where a hardening ends. Another ``depth`` stretches the hardness profile with it.

    ``softened`` is the share of σ_DW that a drop in hardness leaves at the transition.
    """
    top, torsion = surface_strengths(treatment, core, to_principal)
    calculated = softened * core * (1 - treatment.transition_loss / 100)
    under = treatment.transition or calculated
    zones: list[DepthZone] = ["surface"]
    shares: Floats = np.ones((2, 1))
    t, strength, hardness = np.zeros(1), np.array([top]), None
    treated = np.ones(1)  # How far a spot is like the surface, and not like the core.
    if treatment.layered:
        assert treatment.depth is not None and decay is not None
        inside, below = _steps(treatment)
        zones.extend("layer" for _ in inside[1:])
        zones.extend("transition" for _ in below)
        t = np.concatenate([inside, below])
        hardness = _hardness(treatment, t)
        treated = np.concatenate([np.ones(len(inside)), np.zeros(len(below))])
        if treatment.process == NITRIDING:
            assert hardness is not None and treatment.surface_hardness and treatment.core_hardness
            rise = (hardness - treatment.core_hardness) / (treatment.surface_hardness - treatment.core_hardness)
            treated *= np.clip(rise, 0, 1)
        strength = under + treated * (top - under)
        if treatment.process == INDUCTION and hardness is not None:
            local = surface.hardened_strength(hardness[: len(inside)])
            strength[: len(inside)] *= np.minimum(
                local / surface.hardened_strength(np.array(treatment.surface_hardness)), 1
            )
        t = t * (depth or treatment.depth) / treatment.depth
        shares = decay(t)
    if end is not None:
        zones.append("hardening_end")
        # A crack from under the layer says nothing in favour of the surface where the hardening ends (4.2.2-2).
        at_end = treatment.hardening_end or min(under, calculated)
        t, strength, treated = np.append(t, 0.0), np.append(strength, at_end), np.append(treated, 0.0)
        shares = np.column_stack([shares, end])
    ratio = _VON_MISES + treated * (top / torsion - _VON_MISES)
    principal = treated * (treatment.process == NITRIDING and not treatment.tested)
    return DepthProfile(tuple(zones), t, shares, strength, ratio, principal, hardness, to_principal)


def _steps(treatment: Treatment) -> tuple[Floats, Floats]:
    """The depths in the layer, with every measured one, and those in the core."""
    assert treatment.depth is not None
    deepest = surface.CHECKED_DEPTH * treatment.depth
    transition = deepest if treatment.process == NITRIDING else treatment.depth
    inside = np.linspace(0, transition, _STEPS + 1)
    if treatment.profile:
        inside = np.union1d(inside, treatment.profile.depth[treatment.profile.depth < transition])
    return inside, np.unique(np.linspace(transition, deepest, 5))


def _hardness(treatment: Treatment, t: Floats) -> Floats | None:
    if treatment.profile:
        return np.interp(t, treatment.profile.depth, treatment.profile.hardness)
    if treatment.process != NITRIDING:
        return None
    assert treatment.surface_hardness and treatment.core_hardness and treatment.depth
    return surface.nitrided_hardness(t, treatment.surface_hardness, treatment.core_hardness, treatment.depth)


def formula_decay(throw: Throw, place: Place, web: WebNumber, factors: Mapping[str, float]) -> Decay:
    """Appendix 3, 3.2.2 and 3.3.2."""
    throw = throw.side(web)
    shaft = shaft_at(throw, place)
    letter = {"pin_fillet": "alpha", "journal_fillet": "beta", "oil_bore": "gamma"}[place]
    bending, torsion = factors.get(f"{letter}_B") or factors["beta_BQ"], factors[f"{letter}_T"]

    def decay(t: Floats) -> Floats:
        if place == "oil_bore":
            assert throw.oil_bore is not None
            bore = throw.oil_bore.diameter
            local = surface.bore_bending_at(t, bending, bore), surface.bore_torsion_at(t, torsion, bore)
        else:
            local = (
                surface.fillet_bending_at(t, bending, shaft.fillet_radius, throw.thickness(web), throw.overlap),
                surface.fillet_torsion_at(t, torsion, shaft.fillet_radius, shaft.diameter),
            )
        return np.abs(local) / [[bending], [torsion]]

    return decay
