"""The kinds of number in a case, each with its plausible range. Units are mm, N, N·m, MPa, kg, rpm and degrees."""

from typing import Annotated

from pydantic import BeforeValidator

from crankscf.case.validators import within
from crankscf.tables.units import HARDNESS_RANGE, PRESSURE, unit_named


def unit_of(units: tuple[str, ...]) -> BeforeValidator:
    """A unit of the same dimension as these, in any spelling and perhaps after a multiplier."""

    def check(value: object) -> str:
        if isinstance(value, str) and (unit := unit_named(value, units)):
            return unit
        raise ValueError(f'must be one of {", ".join(units)}, or a multiple such as "10 {units[0]}"')

    return BeforeValidator(check)


Diameter = Annotated[float, within(10, 2500, "mm")]
Length = Annotated[float, within(1, 20_000, "mm")]
Radius = Annotated[float, within(0.1, 500, "mm")]
Detail = Annotated[float, within(0.1, 5000, "mm", or_zero=True)]
Bore = Annotated[float, within(1, 2500, "mm", or_zero=True)]
Offset = Annotated[float, within(-10_000, 10_000, "mm")]
Angle = Annotated[float, within(-360, 360, "degrees")]
Speed = Annotated[float, within(10, 30_000, "rpm")]
Mass = Annotated[float, within(0.01, 100_000, "kg", or_zero=True)]
Moment = Annotated[float, within(0, 1e9, "N·m", why="give the amplitude, in N·m")]
SignedMoment = Annotated[float, within(-1e9, 1e9, "N·m")]
Yield = Annotated[float, within(150, 2000, "MPa")]
Interference = Annotated[float, within(0.01, 20, "mm")]
Concentration = Annotated[float, within(0.1, 30)]
TablePressureUnit = Annotated[str, unit_of(PRESSURE)]
CurveAngle = Annotated[float, within(-1e5, 1e5, "degrees")]
SpeedLimit = Annotated[float, within(0, 30_000, "rpm")]
Hardness = Annotated[float, within(*HARDNESS_RANGE, "HV")]
TreatedDepth = Annotated[float, within(0.02, 100, "mm")]
FatigueLimit = Annotated[float, within(50, 1500, "MPa", why="give the local stress amplitude, in MPa")]
