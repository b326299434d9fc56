"""A planned throw as a body for the mesher."""

from __future__ import annotations

from dataclasses import dataclass

from crankscf.geometry.attempt import Attempt
from crankscf.geometry.mesh.plan import Plan
from crankscf.geometry.mesh.types import SizeField
from crankscf.geometry.notches import Notch


@dataclass(frozen=True)
class ThrowBody:
    plan: Plan

    @property
    def notches(self) -> tuple[Notch, ...]:
        return self.plan.notches

    @property
    def cuts(self) -> tuple[int, ...]:
        return self.plan.cuts

    def size_field(self) -> SizeField:
        return self.plan.size_field()

    def build(self, attempt: Attempt) -> None:
        # gmsh is loaded only in the process that meshes.
        from crankscf.geometry.cad.build import build_throw
        from crankscf.geometry.cad.step_import import load_throw

        plan = self.plan
        if plan.throw.cad:
            load_throw(plan.throw, plan.cuts, attempt, drawn_out="journal_outlet" in plan.places)
        else:
            build_throw(plan.throw, plan.cuts, plan.with_bore, attempt)
