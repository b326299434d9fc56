"""How the stress falls under a fillet or an outlet: by the rule's formulas, or in the finite-element fields."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from crankscf.arrays import Decay, Floats
from crankscf.errors import NoResultError
from crankscf.fem.probe import Probe
from crankscf.fem.stress import largest_principal, principal
from crankscf.geometry.notches import Outlet, Ring
from crankscf.geometry.throw import Place
from crankscf.scf.definitions import definitions

if TYPE_CHECKING:
    from crankscf.scf.fields import ThrowFields


class FieldSampler:
    """The measures of Appendices 1 and 4 in one model, each as a share of its peak at one fillet or outlet."""

    def __init__(self, fields: ThrowFields, place: Place, number: int, journal_cases: tuple[str, ...]) -> None:
        """Of ``journal_cases``, the load cases that make up σ_BG, the one that falls least counts."""
        self.fields, self.notch = fields, fields.notch(place, number)
        every = list(definitions(fields.throw, place, number))
        torsion = next(case for case in every if case.load_case == "torsion")
        bending = [
            case
            for case in every
            if case is not torsion and (place != "journal_fillet" or case.load_case in journal_cases)
        ]
        self.nodes = np.unique(fields.zones[place, number][:, :3])
        self._cases = [*bending, torsion]
        self._peaks = [case.measure(fields.stress[case.load_case][self.nodes]).max() for case in self._cases]
        self._stress = np.hstack([fields.stress[case.load_case] for case in self._cases])
        self._probe = Probe(fields.points, fields.cells)

    @cached_property
    def _unit_peaks(self) -> list[Floats]:
        """Each load case's stress at every node of the surface, scaled so that its measure peaks at 1."""
        nodes = np.unique(self.fields.zones[self.notch.place, self.notch.number])
        stresses = [self.fields.stress[case.load_case][nodes] for case in self._cases]
        return [stress / case.measure(stress).max() for case, stress in zip(self._cases, stresses, strict=True)]

    def to_principal(self) -> tuple[float, float, float]:
        """Over each measure's peak: both principal stresses of the surface in bending, and the largest in torsion."""
        sizes = (np.sort(np.abs(principal(stress))) for stress in self._unit_peaks)
        *bent, twisted = (size[size[:, 2].argmax()] for size in sizes)
        _, second, first = np.max(bent, axis=0)
        return float(first), float(second), float(twisted[2])

    def superposed(self, bending: float, torsion: float) -> float:
        """The largest principal stress at the surface, where these peaks of the two measures act in either phase."""
        *bent, twisted = self._unit_peaks
        both = (bending * stress + sign * torsion * twisted for stress in bent for sign in (1, -1))
        return max(float(largest_principal(stress).max()) for stress in both)

    def _shares(self, stress: Floats) -> Floats:
        """(2, m) from the load cases' stresses side by side, (m, 6·cases)."""
        parts = zip(self._cases, np.split(stress, len(self._cases), axis=1), self._peaks, strict=True)
        shares = [case.measure(part) / peak for case, part, peak in parts]
        return np.array([np.max(shares[:-1], axis=0), shares[-1]])

    def _highest(self, where: Floats) -> Floats:
        """(2,) over those of the points that lie in the body."""
        folded = where.copy()  # No measure changes under a mirror, so the solved part serves for all.
        folded[:, self.fields.cuts] = np.abs(folded[:, self.fields.cuts])
        stress = self._probe.interpolate(self._stress, folded)
        stress = stress[np.isfinite(stress).all(axis=1)]
        if not len(stress):
            raise NoResultError(f"the model has no material under the treated {self.notch.place.replace('_', ' ')}")
        return self._shares(stress).max(axis=1)

    def decay(self, depths: Floats) -> Decay:
        """The highest along the whole contour at each of these depths, which start at 0; linear between them."""
        top = self.fields.points[self.nodes]
        inward = self.notch.inward(top)
        shares = np.array([(1.0, 1.0), *(self._highest(self._at_depth(top + t * inward, t)) for t in depths[1:])]).T
        return lambda t: np.array([np.interp(t, depths, share) for share in shares])

    def _at_depth(self, points: Floats, depth: float) -> Floats:
        """Past an outlet's rounding, a normal of the pin runs along the bore's wall and is not that deep under it."""
        if not isinstance(self.notch, Outlet) or depth <= self.notch.tube:
            return points
        cover = np.minimum(self.notch.bore_distance(points), self._under_pin(points))
        return points[cover >= 0.98 * min(depth, cover.max())]

    def _under_pin(self, points: Floats) -> Floats:
        throw = self.fields.throw
        return throw.pin.diameter / 2 - np.hypot(points[:, 1] - throw.crank_radius, points[:, 2])

    def on_wall(self) -> Callable[[float], Floats]:
        """From a depth under the pin's surface to the highest shares on the oil bore's wall, for D_O further down."""
        assert isinstance(self.notch, Outlet) and self.fields.throw.oil_bore is not None
        points, throw, reach = self.fields.points, self.fields.throw, self.fields.throw.oil_bore.diameter
        wall = np.flatnonzero(self.notch.on_wall(points) & (np.abs(points[:, 0]) < throw.pin_length / 2))
        depth = self._under_pin(points[wall])
        shares = self._shares(self._stress[wall])
        return lambda t: np.minimum(shares[:, (depth >= t) & (depth <= t + reach)].max(axis=1, initial=0.0), 1.0)

    def on_shaft(self, distance: float, depth: float) -> Floats:
        """The highest shares round the shaft at a distance from where the fillet begins, down to a depth."""
        assert isinstance(self.notch, Ring)
        u, rho = self.notch.profile.first
        angles, depths = np.radians(np.arange(-180, 180, 3)), np.linspace(0, depth, 5)
        return self._highest(np.array([self.notch.point(u + distance, rho - t, a) for a in angles for t in depths]))
