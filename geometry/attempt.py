"""How a solid is built and meshed in one try."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Attempt:
    """One way of asking gmsh. The mesher goes through several until one gives a sound mesh."""

    surface_algorithm: int = 6
    size_factor: float = 1.0
    bore_seam: float = 0.0
    """Radians by which an oil bore's seam is turned; OpenCASCADE's rounding starts and ends there."""
    nudge: float = 0.0
    """By how many times the pin's diameter the web's outline grows, to get past a degenerate contact."""
    fuzz: float = 0.0
    """In pin diameters: what the booleans on a STEP model take for one point."""
    coarse_triangles: int = 0
    """How many triangles away from the notches may span too much of a curved face, or fill a hole."""
    uncut: tuple[int, ...] = ()
    """The planes of symmetry that are not used, since a boolean may fail where they hold a model's seams."""
    grid: bool = True
    """Whether fillets are cut into pieces that take a regular grid."""
