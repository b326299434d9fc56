"""What a result holds of the user's STEP model."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class ModelThrow:
    """One throw of the model that was evaluated, by itself or through one of the same shape."""

    number: int
    position: float
    """Its pin's middle along the shaft's axis, in the file."""
    like: int | None
    """The throw that was solved in its place."""
    factors: dict[str, float]
    unit_stress: float
    """The highest equivalent stress of any place under 1 kN·m of bending and of torque, in MPa."""
    q: float | None


@dataclass(frozen=True)
class CadModel:
    file: str
    throw: int
    """The one that the rest of the result is about: the worst, unless the case chose one."""
    throw_count: int
    throws: tuple[ModelThrow, ...]
    solids: tuple[str, ...]
    """The crank's."""
    left_out: tuple[str, ...]
    dimensions: dict[str, float]
    """By case key. Those of the pin and the journal at web 2, where they differ, end in ``@2``."""
