"""A solved model's stress fields, for pictures, for stress under the surface and for superposing loads."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crankscf.arrays import Floats, Ints
from crankscf.fem.probe import Probe
from crankscf.fem.stress import mirror_signs
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.mesh.types import mirror
from crankscf.geometry.notches import Notch
from crankscf.geometry.throw import Throw


@dataclass(frozen=True, eq=False)
class ThrowFields:
    """Averaged nodal stress in MPa under the unit loads of ``loadcases.unit_loads``, on the part that was solved.

    The fillet model has torsion, bending and three_point; the oil bore's has torsion and outlet_bending (and
    outlet_bending_N for an outlet N in another plane). With ``FeOptions.rod_fields`` both also have radial_1 and
    tangential_1 for the rod at +rod_offset, and radial_2 and tangential_2 for one at -rod_offset if that is not 0.
    """

    throw: Throw
    points: Floats
    cells: Ints
    """(cells, 10), in the order of VTK's quadratic tetrahedron."""
    cuts: tuple[int, ...]
    """The axes in whose zero planes the rest of the throw is this part's mirror image."""
    stress: dict[str, Floats]
    """By load case, (nodes, 6): xx, yy, zz, xy, yz, xz."""
    parity: dict[str, tuple[int, int]]
    """By load case, +1 or -1: symmetric or antisymmetric about x = 0 and z = 0."""
    zones: dict[tuple[str, int], Ints]
    """By place and web or outlet, the 6-node surface triangles on which the peak is sought."""

    def notch(self, place: str, number: int) -> Notch:
        """A fillet's or an outlet's geometry: angles around and across, and inward normals."""
        return next(notch for notch in self._notches if (notch.place, notch.number) == (place, number))

    def whole(self) -> ThrowFields:
        """The same fields on the whole throw."""
        if not self.cuts:
            return self
        axis = self.cuts[0]
        points, cells, image = mirror(self.points, self.cells, axis)
        moved = image >= len(self.points)
        stress = {
            name: np.concatenate([values, values[moved] * mirror_signs(axis, self.parity[name][axis // 2])])
            for name, values in self.stress.items()
        }
        zones = dict(self.zones)
        for (place, _), triangles in self.zones.items():
            copy = image[triangles]
            key = place, self._number_at(place, points[copy[:, 0]])
            zones[key] = np.concatenate([zones[key], copy]) if key in zones else copy
        return replace(self, points=points, cells=cells, cuts=self.cuts[1:], stress=stress, zones=zones).whole()

    def _number_at(self, place: str, points: Floats) -> int:
        """The web or the outlet that these points belong to."""
        notches = [notch for notch in self._notches if notch.place == place and notch.number]
        return min(notches, key=lambda notch: notch.distance(points[:: len(points) // 50 + 1]).mean()).number

    @cached_property
    def _notches(self) -> tuple[Notch, ...]:
        return Plan(self.throw, (), ("pin_fillet", "journal_fillet", "oil_bore"), with_bore=True).notches

    def stress_at(self, load_case: str, where: Floats) -> Floats:
        """(m, 6) at points (m, 3) of the whole throw; NaN outside it."""
        folded, signs = np.array(where, dtype=float).reshape(-1, 3), np.ones((np.size(where) // 3, 6))
        for axis in self.cuts:
            signs[folded[:, axis] < 0] *= mirror_signs(axis, self.parity[load_case][axis // 2])
            folded[:, axis] = np.abs(folded[:, axis])
        return signs * self._probe.interpolate(self.stress[load_case], folded)

    @cached_property
    def _probe(self) -> Probe:
        return Probe(self.points, self.cells)
