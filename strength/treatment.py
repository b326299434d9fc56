"""A place's surface treatment (Appendix 3) and its tested strengths (Appendix 2)."""

from __future__ import annotations

from dataclasses import dataclass

from crankscf.arrays import Floats
from crankscf.geometry.throw import Place, Throw, shaft_at
from crankscf.notes import Note
from crankscf.strength import surface
from crankscf.strength.transfer import Transfer


@dataclass(frozen=True, eq=False)
class HardnessProfile:
    depth: Floats
    """mm, rising."""
    hardness: Floats
    digest: str


@dataclass(frozen=True, eq=False)
class Treatment:
    """A place's treatment and tested strengths, with its defaults filled in. The names are the case's keys."""

    place: Place
    process: str | None = None
    depth: float | None = None
    surface_hardness: float | None = None
    core_hardness: float | None = None
    profile: HardnessProfile | None = None
    transition_loss: float = 0.0
    end_distance: float | None = None
    max_depth: float | None = None
    wall_depth: float | None = None
    """None where the wall is hardened as deep as the pin."""
    bending: float | None = None
    """Tested; at the oil bore, the principal stress."""
    torsion: float | None = None
    transition: float | None = None
    """Tested, under the layer. All tested strengths here have the factors of ``transfer`` in them."""
    hardening_end: float | None = None
    """Tested, at the surface where the hardening ends."""
    transfer: Transfer | None = None
    transition_hardness: float | None = None
    """Per cent of the core's. None leaves a local drop out, as 4.2.3-2 does."""
    in_hardened_pin: bool = False
    """The case has the pin induction-hardened, and names no treatment of this place."""

    @property
    def tested(self) -> bool:
        """Whether the surface is."""
        return self.bending is not None or self.torsion is not None

    @property
    def notes(self) -> tuple[Note, ...]:
        """What a reviewer must be told of tests under the surface, and of tests on another shaft."""
        below = self.transition is not None or self.hardening_end is not None
        carried = self.transfer is not None and bool(self.transfer.similarity)
        notes = (Note.remark("tested_transition", place=self.place),) * below
        return notes + (Note.review("tests_carried_over", place=self.place),) * carried

    @property
    def assumed(self) -> bool:
        """Whether the worst is taken for lack of data: that the pin's hardening ends at this place's peak stress."""
        return self.in_hardened_pin and not self.tested

    @property
    def layered(self) -> bool:
        """Whether a layer of known depth lies over this place."""
        return self.depth is not None and self.end_distance is None

    @property
    def checked_depth(self) -> float:
        """How far down Q is checked; 0 without a layer."""
        return surface.CHECKED_DEPTH * self.depth if self.layered and self.depth else 0.0

    @property
    def least_similar_depth(self) -> float:
        """The least depth for which the tests on another shaft still hold; 0 if there are none."""
        checks = self.transfer.similarity if self.transfer else ()
        shares = (check.limit / check.value for check in checks if "depth" in check.name.key and check.relation == ">=")
        return (self.depth or 0.0) * max(shares, default=0.0)

    @property
    def ends_near(self) -> bool:
        """Whether the hardening stops so little short of this fillet that it weakens it."""
        return self.end_distance is not None and surface.end_loss(self.end_distance, self.max_depth or 0.0) > 0


def room(throw: Throw, place: Place) -> float:
    """The deepest layer that leaves a core: 1.2 times it lies within half of the web and of the shaft's wall."""
    shafts = (shaft_at(throw, place, web) for web in (1, 2))
    wall = min((shaft.diameter - shaft.bore) / 2 - abs(shaft.bore_offset) for shaft in shafts)
    web = wall if place == "oil_bore" else min(throw.thickness(1), throw.thickness(2))
    return min(wall, web) / 2 / surface.CHECKED_DEPTH
