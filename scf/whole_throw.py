"""The whole throw as one mesh with the rule's own end conditions, for other programs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from crankscf.fem.inp_deck import DeckStep, deck_lines
from crankscf.geometry.mesh.plan import SKIN
from crankscf.geometry.mesh.retry import start_mesh
from crankscf.geometry.throw import Throw
from crankscf.loadcases.unit_loads import ThrowModel, UnitLoad
from crankscf.scf.fields import ThrowFields
from crankscf.scf.refinement import plan_models
from crankscf.scf.solved_mesh import unit_loads
from crankscf.scf.summary import FeOptions


@dataclass(frozen=True)
class WholeThrow:
    mesh: ThrowFields
    """Without stress."""
    loads: tuple[UnitLoad, ...]

    def deck(self, title: str) -> Iterator[str]:
        mesh, throw = self.mesh, self.mesh.throw
        model = ThrowModel(
            mesh.points, mesh.cells, mesh.cuts, throw.bearing_span, throw.crank_radius, offset=throw.span_offset
        )
        sets = {f"{place}_{number}": np.unique(triangles) for (place, number), triangles in mesh.zones.items()}
        steps = [
            DeckStep(load.name, *(model.conditions(load) if mesh.cuts else model.as_in_rule(load)))
            for load in self.loads
        ]
        return deck_lines(title, mesh.points, mesh.cells, sets, steps)


def mesh_whole(throw: Throw, divisions: float = 4.0, skin: float = SKIN, mirrored: bool = True) -> WholeThrow:
    """One mesh that is fine at the fillets and the oil bore alike. Without ``mirrored``, only its symmetric part."""
    plans = plan_models(throw, FeOptions(divisions=divisions))[0]
    plan = replace(
        plans["fillets"],
        cuts=tuple(axis for axis in (0, 2) if all(axis in each.cuts for each in plans.values())),
        places=tuple(place for each in plans.values() for place in each.places),
        with_bore=throw.oil_bore is not None,
        skin=skin,
    )
    with start_mesh(plan) as wait:
        mesh = wait().mesh
    zones = {(zone.notch.place, zone.notch.number): zone.triangles for zone in mesh.zones if zone.notch.evaluated}
    part = ThrowFields(throw, mesh.points, mesh.cells, mesh.cuts, {}, {}, zones)
    loads = unit_loads(plan.places, throw)
    return WholeThrow(part.whole() if mirrored else part, tuple(loads))
