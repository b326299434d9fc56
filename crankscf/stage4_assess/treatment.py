"""Q at a place with a surface treatment (Appendix 3) or a tested strength (Appendix 2)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from crankscf.arrays import Decay, Floats
from crankscf.design.design import Design
from crankscf.geometry.throw import WebNumber, polar_modulus, shaft_at
from crankscf.results.records import Factor, PointResult
from crankscf.results.solution import Factors
from crankscf.results.treatment_records import DepthCurves, HardnessDrop, Spot, TreatedPlace
from crankscf.scf.formulas import FACTORS
from crankscf.strength import surface
from crankscf.strength.depth_profile import (
    DepthProfile,
    build_depth_profile,
    formula_decay,
    last_passing,
    surface_strengths,
)
from crankscf.strength.fatigue import REQUIRED_Q, Assessment, assess
from crankscf.strength.terms import COLD_WORK, INDUCTION, NITRIDING, TRANSITION_HARDNESS, DepthZone, PrincipalShares
from crankscf.strength.treatment import Treatment, room

if TYPE_CHECKING:
    from crankscf.scf.fields import ThrowFields
    from crankscf.scf.subsurface import FieldSampler


@dataclass(frozen=True, eq=False)
class _Site:
    """One web's fillet, or the oil bore."""

    factors: dict[str, Factor]
    core: float
    """σ_DW."""
    decay: Decay | None
    end: Callable[[float], Floats | None]
    """From the treated depth to the shares of the peak stresses where the hardening ends."""
    to_principal: PrincipalShares


class Treated:
    """One treatment on one throw. ``points`` are assessed as if it had none."""

    def __init__(
        self,
        treatment: Treatment,
        design: Design,
        factors: Factors,
        fields: ThrowFields | None,
        points: tuple[PointResult, ...],
    ) -> None:
        """Without ``fields``, the stress under the surface comes from the formulas."""
        assert design.service is not None
        self.treatment, self._throw, self._fields, self._service = treatment, design.throw, fields, design.service
        self._plain = [
            (point, assessed) for point in points for assessed in point.assessments if assessed.place == treatment.place
        ]
        # An approved K may have the cold work in it, and so says nothing of the steel without it (6.1.2-2, 6.1.4-3).
        unworked = min(1.0, design.process_k / design.service.fillet_k) if treatment.process in COLD_WORK else 1.0
        cores = {assessed.web: unworked * assessed.strength for _, assessed in self._plain}
        self._sites = {web: self._site(web, factors.at(web), core) for web, core in cores.items()}
        self._profiles = self._profiles_at(treatment.depth)

    @property
    def _searched(self) -> float:
        """How deep a layer is tried in search of the least that passes."""
        throw, place = self._throw, self.treatment.place
        size = (
            throw.oil_bore.diameter if place == "oil_bore" and throw.oil_bore else shaft_at(throw, place).fillet_radius
        )
        return min(max(2 * (self.treatment.depth or 0.0), size), room(throw, place))

    def _site(self, web: WebNumber | None, every: Mapping[str, Factor], core: float) -> _Site:
        treatment, throw = self.treatment, self._throw
        factors = {name: factor for name, factor in every.items() if name in FACTORS[treatment.place]}
        samplers = list(self._samplers(web, factors)) if self._fields else []
        decay: Decay | None = None
        if treatment.depth and treatment.layered and samplers:
            fine, deepest = treatment.checked_depth, surface.CHECKED_DEPTH * self._searched
            depths = np.union1d(np.linspace(0, fine, 13), np.geomspace(fine, max(deepest, fine), 9)[1:])
            decays = [sampler.decay(depths) for sampler in samplers]
            decay = lambda t: np.max([falling(t) for falling in decays], axis=0)  # noqa: E731
        elif treatment.layered:
            decay = formula_decay(
                throw, treatment.place, web or 1, {name: factor.used for name, factor in factors.items()}
            )
        to_principal = surface.PRINCIPAL_BOUND
        if samplers and self._in_principal_stress:
            to_principal = _principal_shares(samplers)
        return _Site(factors, core, decay, self._end(samplers), to_principal)

    @property
    def _in_principal_stress(self) -> bool:
        """Whether the strength is a principal stress and the factors are not. At the oil bore they are."""
        return self.treatment.process == NITRIDING and self.treatment.place != "oil_bore"

    def _samplers(self, web: WebNumber | None, factors: Mapping[str, Factor]) -> Iterator[FieldSampler]:
        """Every outlet; or this web's fillet, with the other web's where a factor was taken from there."""
        from crankscf.scf.subsurface import FieldSampler  # noqa: PLC0415 (loads SciPy)

        assert self._fields is not None
        place = self.treatment.place
        solved = [number for at, number in self._fields.zones if at == place]
        wanted = {web, *(factor.peak.web for factor in factors.values() if factor.peak)}
        as_beam = all(
            math.isclose(1e3 * loads.web_moment, loads.web_force * self._throw.lever(loads.web), rel_tol=0.02)
            for point, _ in self._plain
            for loads in point.loads
        )
        cases = ("three_point",) if as_beam else ("three_point", "bending")
        for number in [number for number in solved if web is None or number in wanted] or solved:
            yield FieldSampler(self._fields, place, number, cases)

    def _end(self, samplers: Sequence[FieldSampler]) -> Callable[[float], Floats | None]:
        treatment, throw = self.treatment, self._throw
        if treatment.place == "oil_bore" and treatment.process == INDUCTION:
            walls = [sampler.on_wall() for sampler in samplers]

            def on_wall(depth: float) -> Floats:
                assert throw.oil_bore is not None
                down = treatment.wall_depth or depth
                edge = throw.oil_bore.outlet_chamfer or throw.oil_bore.outlet_radius
                share = surface.bore_wall_share(down, edge, throw.pin.diameter)
                return np.max([np.full(2, share), *(wall(down) for wall in walls)], axis=0)

            return on_wall
        shares = None
        if samplers and treatment.end_distance is not None and treatment.max_depth is not None:
            deepest = surface.CHECKED_DEPTH * treatment.max_depth
            shares = np.max([sampler.on_shaft(treatment.end_distance, deepest) for sampler in samplers], axis=0)
        return lambda depth: shares

    def _profiles_at(self, depth: float | None, hardness: float | None = None) -> dict[WebNumber | None, DepthProfile]:
        """``hardness`` is that of the transition, in place of the treatment's own."""
        hardness = hardness or self.treatment.transition_hardness or 100.0
        softened = {
            plain.web: surface.softened_share(hardness, self._service.tensile_strength, plain.diameter, plain.radius)
            for _, plain in self._plain
        }
        return {
            web: build_depth_profile(
                self.treatment, site.core, site.decay, site.end(depth or 0.0), depth, site.to_principal, softened[web]
            )
            for web, site in self._sites.items()
        }

    def _hardness_drop(self, q: float) -> HardnessDrop | None:
        treatment, hardness = self.treatment, TRANSITION_HARDNESS
        if treatment.process != INDUCTION or treatment.transition_hardness is not None:
            return None
        # A profile that stops at its lowest reading has not shown whether the core is harder.
        if (
            treatment.profile
            and (lowest := int(treatment.profile.hardness.argmin())) < len(treatment.profile.depth) - 1
        ):
            hardness = float(100 * treatment.profile.hardness[lowest] / treatment.profile.hardness[lowest:].max())
        profiles = self._profiles_at(treatment.depth, hardness)
        softer = min(float(profiles[plain.web].q(plain).min()) for _, plain in self._plain)
        return HardnessDrop(hardness, softer) if softer < q else None

    def judge(self, plain: Assessment) -> Assessment:
        """The assessment of this place at its weakest spot."""
        profile = self._profiles[plain.web]
        spot = _spot(profile, int(profile.q(plain).argmin()), plain, "")
        factor = next(factor.used for name, factor in self._sites[plain.web].factors.items() if name.endswith("_T"))
        limit, per_torque = (
            profile.torsion_limit(plain),
            1e3 * factor / polar_modulus(shaft_at(self._throw, plain.place, plain.web)),
        )
        return replace(
            plain,
            zone=spot.zone,
            depth=spot.depth,
            bending=spot.bending,
            torsion=spot.torsion,
            equivalent=spot.equivalent,
            strength=spot.strength,
            q=spot.q,
            torque_limit=None if limit is None else limit / per_torque,
        )

    def summary(self) -> TreatedPlace:
        treatment = self.treatment
        spots = [
            (_spot(profile, _lowest_in(zone, profile, plain), plain, point.name), point, plain)
            for point, plain in self._plain
            for profile in [self._profiles[plain.web]]
            for zone in dict.fromkeys(profile.zones)
        ]
        weakest, point, plain = min(spots, key=lambda entry: entry[0].q)
        zones = dict.fromkeys(spot.zone for spot, _, _ in spots)
        site = self._sites[plain.web]
        bending, torsion = surface_strengths(treatment, site.core, site.to_principal)
        below: dict[DepthZone, float | None] = {
            "transition": treatment.transition,
            "hardening_end": treatment.hardening_end,
        }
        return TreatedPlace(
            place=treatment.place,
            process=treatment.process,
            depth=treatment.depth,
            source="fe" if self._fields else "formula" if treatment.layered else None,
            tested=treatment.tested,
            bending_strength=bending,
            torsion_strength=torsion if treatment.tested and treatment.place != "oil_bore" else None,
            untreated_q=min(assessed.q for _, assessed in self._plain),
            q=weakest.q,
            weakest=weakest.zone,
            spots=tuple(min((s for s, _, _ in spots if s.zone == zone), key=lambda s: s.q) for zone in zones),
            least_depth=self._least_depth() if treatment.layered else None,
            searched_depth=self._searched if treatment.layered else None,
            curves=self._curves(point, plain) if treatment.layered else None,
            principal=site.to_principal if self._in_principal_stress else None,
            tested_zones=tuple(zone for zone, strength in below.items() if strength),
            transfer=treatment.transfer,
            transition_hardness=treatment.transition_hardness,
            hardness_drop=self._hardness_drop(weakest.q),
        )

    def _least_depth(self) -> float | None:
        def passes(depth: float) -> bool:
            profiles = self._profiles_at(depth)
            return all(profiles[plain.web].q(plain).min() >= REQUIRED_Q for _, plain in self._plain)

        floor = self.treatment.least_similar_depth
        tried = np.union1d(np.linspace(floor or 1e-9, self._searched, 25), [self.treatment.depth or 0.0]).tolist()
        first = next((index for index, depth in enumerate(tried) if passes(depth)), None)
        if not first:
            return None if first is None else floor
        return last_passing(passes, tried[first], tried[first - 1], steps=20)

    def _curves(self, point: PointResult, plain: Assessment) -> DepthCurves:
        profile, site, web = self._profiles[plain.web], self._sites[plain.web], plain.web or 1
        count = len(profile.zones) - (profile.zones[-1] == "hardening_end")

        def listed(values: Floats) -> tuple[float, ...]:
            return tuple(values[:count].round(4).tolist())

        used, beside = listed(profile.equivalent(plain)), None
        formulas = {name: factor.formula for name, factor in site.factors.items() if factor.formula is not None}
        if self._fields and len(formulas) == len(site.factors):
            loads = next(loads for loads in point.loads if loads.web == web)
            by_formula = build_depth_profile(
                self.treatment, site.core, formula_decay(self._throw, plain.place, web, formulas), None
            )
            beside = listed(
                by_formula.equivalent(assess(plain.place, self._throw.side(web), formulas, loads, self._service))
            )
        return DepthCurves(
            depth=listed(profile.depth),
            strength=listed(profile.strength),
            fe=used if self._fields else None,
            formula=beside if self._fields else used,
            hardness=None if profile.hardness is None else listed(profile.hardness),
        )


def _principal_shares(samplers: Sequence[FieldSampler]) -> PrincipalShares:
    """Those of the peaks, raised together until Mohr's circle covers the superposed fields at any ratio of loads."""
    measured = np.max([sampler.to_principal() for sampler in samplers], axis=0)
    angles = np.radians(np.arange(0.0, 90.0, 4.0))
    bending, torsion = np.cos(angles), np.sin(angles)
    exact = [max(sampler.superposed(b, t) for sampler in samplers) for b, t in zip(bending, torsion, strict=True)]
    by_circle = surface.principal_stress(bending, torsion, PrincipalShares(*measured))
    return PrincipalShares(*(measured * max(1.0, (exact / by_circle).max())).tolist())


def _lowest_in(zone: str, profile: DepthProfile, plain: Assessment) -> int:
    return int(np.where(np.array(profile.zones) == zone, profile.q(plain), np.inf).argmin())


def _spot(profile: DepthProfile, index: int, plain: Assessment, point: str) -> Spot:
    return Spot(
        zone=profile.zones[index],
        depth=float(profile.depth[index]),
        bending=plain.bending * float(profile.shares[0, index]),
        torsion=plain.torsion * float(profile.shares[1, index]),
        equivalent=float(profile.equivalent(plain)[index]),
        strength=float(profile.strength[index]),
        q=float(profile.q(plain)[index]),
        web=plain.web,
        point=point,
    )
