"""The throws of a STEP model that a case is about."""

from __future__ import annotations

from dataclasses import dataclass

from crankscf.geometry.throw import Throw
from crankscf.notes import Note


@dataclass(frozen=True, eq=False)
class DrawnThrow:
    number: int
    station: float
    like: int | None
    """An earlier throw that has the same factors and the same Q."""
    throw: Throw
    notes: tuple[Note, ...]


@dataclass(frozen=True, eq=False)
class Model:
    throws: tuple[DrawnThrow, ...]
    """The one that the case names, or else all."""
    throw_count: int
    solids: tuple[str, ...]
    left_out: tuple[str, ...]
    dimensions: dict[str, float]
    """Of the first of ``throws``, by case key."""
    notes: tuple[Note, ...]

    @property
    def distinct(self) -> tuple[DrawnThrow, ...]:
        """Those that must be solved, since they are like none before them."""
        numbers = {drawn.number for drawn in self.throws}
        return tuple(drawn for drawn in self.throws if drawn.like not in numbers)
