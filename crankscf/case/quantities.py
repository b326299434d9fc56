"""The kinds of number that several keys share, each with its unit and its plausible range."""

from typing import Annotated

from crankscf.case.keys import within
from crankscf.strength.terms import DECADE_LOSSES, SERVICE_CYCLES
from crankscf.tables.units import HARDNESS_RANGE

Diameter = Annotated[float, within(10, 2500, "mm")]
Length = Annotated[float, within(1, 20_000, "mm")]
Radius = Annotated[float, within(0.1, 500, "mm")]
Offset = Annotated[float, within(-10_000, 10_000, "mm")]
Speed = Annotated[float, within(10, 30_000, "rpm")]
SpeedLimit = Annotated[float, within(0, 30_000, "rpm")]
SpeedRanges = tuple[tuple[SpeedLimit, SpeedLimit], ...]
SignedMoment = Annotated[float, within(-1e9, 1e9, "N·m")]
TensileStrength = Annotated[float, within(300, 2000, "MPa")]
Hardness = Annotated[float, within(*HARDNESS_RANGE, "HV")]
SpecimenDiameter = Annotated[float, within(2, 2500, "mm")]
ServiceCycles = Annotated[float, within(*SERVICE_CYCLES, why="give the number in full")]
DecadeLoss = Annotated[float, within(*DECADE_LOSSES, "per cent")]
Tolerance = Annotated[float, within(0.1, 10, "per cent")]
