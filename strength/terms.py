"""Words that the case, the checks and the result share. Reading a case loads them without NumPy."""

from dataclasses import dataclass
from typing import Literal

INDUCTION, NITRIDING = "induction-hardening", "gas-nitriding"
ROLLING, PEENING = COLD_WORK = ("cold-rolling", "stroke-peening")
UNTREATED = "none"
TRANSITION_LOSS = 20.0
"""Per cent of σ_DW, for the tensile residual stress under an induction-hardened layer (Appendix 3, 4.2.3-3)."""
TRANSITION_HARDNESS = 90.0
"""Per cent of the core's hardness, unless the local drop at the transition is avoided (Appendix 3, 4.1.1-4(3))."""
RUN_OUT_CYCLES = 1e7
"""Appendix 2, 2.1.2 and 2.1.3."""
LOSS_PER_DECADE = 5.0
"""Per cent: Murakami's figure, which Appendix 2, 5.1.1-4 quotes."""
SERVICE_CYCLES, DECADE_LOSSES = (1e7, 1e13), (0.1, 15.0)
"""The plausible ranges of the two."""

DepthZone = Literal["surface", "layer", "transition", "hardening_end"]
"""Each has the text ``zone_…``."""
Criterion = Literal["modified_iacs", "sines", "findley"]
"""Each has the text ``criterion_…``."""


@dataclass(frozen=True)
class PrincipalShares:
    """From the stresses that a fillet's factors give to principal stresses."""

    first: float
    """In bending, the larger principal stress in the surface over von Mises's stress."""
    second: float
    """The same of the smaller one."""
    torsion: float
    """In torsion, the largest principal stress over the equivalent shear stress."""
