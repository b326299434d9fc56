"""Words that the case, the checks and the result share. A case by formula loads them without NumPy."""

from typing import Literal

INDUCTION, NITRIDING = "induction-hardening", "gas-nitriding"
COLD_WORK = ("cold-rolling", "stroke-peening")

DepthZone = Literal["surface", "layer", "transition", "hardening_end"]
"""Each has the text ``zone_…``."""
Criterion = Literal["modified_iacs", "sines", "findley"]
"""Each has the text ``criterion_…``."""
