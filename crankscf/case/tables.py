"""The sections that name a table and say how to read it."""

from __future__ import annotations

from typing import Annotated

from crankscf.case.keys import File, Section, Text, key, names_of, one_of, required, unit_of, within
from crankscf.case.quantities import SpeedRanges
from crankscf.tables.units import ANGLE, LENGTH, PRESSURE, SPEED, STRESS, TORQUE

Column = Annotated[str | int, names_of("column's header")]
Columns = Annotated[str | int | tuple[str | int, ...], names_of("column's header", several=True)]
CurveAngle = Annotated[float, within(-1e5, 1e5, "degrees")]
StressUnit = Annotated[str, unit_of(STRESS)]


class TableSection(Section):
    file: File = required("The table, as text or .xlsx. Its name starts from this file's folder.")
    sheet: Text | None = key("The workbook's sheet, if several hold numbers.")
    decimal: Annotated[str, one_of(".", ",")] | None = key("The decimal mark, if the numbers leave it open.")


class _AgainstAngle(TableSection):
    firing_tdc: CurveAngle = required("The file's angle at firing top dead centre.")
    angle_column: Column | None = key("The crank angle's column, by its header or its number from 1.")
    angle_unit: Annotated[str, unit_of(ANGLE)] | None = key("The crank angle's unit. By default, degrees.")


class _OfTorque(TableSection):
    unit: Annotated[str, unit_of(TORQUE)] | None = key("What a 1 in the torque's cells stands for.")
    column: Column | None = key("The torque's column, by its header or its number from 1.")


class PressureSection(_AgainstAngle):
    unit: Annotated[str, unit_of(PRESSURE)] | None = key("What a 1 in the pressure's cells stands for.")
    column: Columns | None = key(
        'The pressure\'s column, by its header or its number from 1. Of a list or "all", the worst counts.'
    )
    firing_delays: tuple[CurveAngle, ...] | None = key(
        "For columns of cylinders that fire in turn: how long after firing_tdc each one fires."
    )


class PointPressureSection(PressureSection):
    file: File | None = key("This point's own table. By default, that of [engine.pressure].")  # type: ignore[assignment]
    firing_tdc: CurveAngle | None = key(  # type: ignore[assignment]
        "The file's angle at firing top dead centre. By default, that of [engine.pressure]."
    )


class TorqueTableSection(_OfTorque):
    column: Columns | None = key(  # type: ignore[assignment]
        'The torque\'s column, by its header or its number from 1. Of a list or "all", the worst counts.'
    )
    kind: Annotated[str, one_of("amplitude", "range")] | None = key("What the column holds. A range is halved.")
    speed_column: Column | None = key("The speed's column, by its header or its number from 1.")
    speed_unit: Annotated[str, unit_of(SPEED)] | None = key("The speed's unit. By default, rpm.")
    max_column: Column | None = key("With min_column, in place of column: that of the highest torque.")
    min_column: Column | None = key("With max_column: the column of the lowest torque.")
    barred_ranges: SpeedRanges = key("Speeds at which the engine may not run, each range as [lower, upper].", ())


class TorqueHistorySection(_AgainstAngle, _OfTorque):
    side: Annotated[str, one_of("output", "free-end", "mean")] = required(
        "Whose torque it is: that of the journal at the output or at the free end, or the mean of both."
    )


class MeasuredTorqueSection(_OfTorque):
    time_column: Column | None = key("The time's column, by its header or its number from 1.")
    time_unit: Annotated[str, one_of("s", "ms")] | None = key("The time's unit.")


class HardnessSection(TableSection):
    depth_column: Column | None = key("The depth's column, by its header or its number from 1.")
    depth_unit: Annotated[str, unit_of(LENGTH)] | None = key("The depth's unit. By default, mm.")
    column: Columns | None = key(
        'The column of HV, by its header or its number from 1. Of a list or "all", the lowest reading counts.'
    )


class StressTableSection(TableSection):
    unit: StressUnit | None = key("What a 1 in the stress's cells stands for.")
    column: Column | None = key("The stress's column, by its header or its number from 1.")
