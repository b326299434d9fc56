"""The sections that name a table and say how to read it."""

from typing import Annotated

from crankscf.case.sections.quantities import (
    CurveAngle,
    SpeedLimit,
    TablePressureUnit,
)
from crankscf.case.validators import Column, File, Section, Text, one_of, unit_of
from crankscf.inputs.units import TORQUE


class TableSection(Section):
    """The keys that every table's section has."""

    file: File
    sheet: Text | None = None
    decimal: Annotated[str, one_of(".", ",")] | None = None


class PressureSection(TableSection):
    unit: TablePressureUnit | None = None
    firing_tdc: CurveAngle
    column: Column | None = None
    angle_column: Column | None = None


class PointPressureSection(TableSection):
    """Only the keys that are given count; the others are those of [engine.pressure]."""

    file: File | None = None  # type: ignore[assignment]
    unit: TablePressureUnit | None = None
    firing_tdc: CurveAngle | None = None
    column: Column | None = None
    angle_column: Column | None = None


class TorqueTableSection(TableSection):
    unit: Annotated[str, unit_of(TORQUE)] | None = None
    speed_column: Column | None = None
    column: Column | None = None
    max_column: Column | None = None
    min_column: Column | None = None
    barred_ranges: tuple[tuple[SpeedLimit, SpeedLimit], ...] = ()


class HardnessSection(TableSection):
    depth_column: Column | None = None
    column: Column | None = None


class TorqueHistorySection(TableSection):
    firing_tdc: CurveAngle
    side: Annotated[str, one_of("output", "free-end", "mean")]
    unit: Annotated[str, unit_of(TORQUE)] | None = None
    angle_column: Column | None = None
    column: Column | None = None
