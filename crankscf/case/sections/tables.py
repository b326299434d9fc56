"""The sections that name a table and say how to read it."""

from typing import Annotated

from pydantic import BeforeValidator

from crankscf.case.sections.quantities import (
    CurveAngle,
    SpeedLimit,
    TablePressureUnit,
    unit_of,
)
from crankscf.case.validators import Column, File, Section, Text, one_of
from crankscf.tables.units import ANGLE, LENGTH, SPEED, TORQUE


def _columns(value: object) -> object:
    names = value if isinstance(value, list | tuple) else [value]
    if not names or any(isinstance(name, bool) or not isinstance(name, str | int) for name in names):
        raise ValueError('must be a header in quotes, a number counted from 1, a list of these, or "all"')
    return tuple(names) if names is value else value


SeveralColumns = Annotated[str | int | tuple[str | int, ...], BeforeValidator(_columns)]
AngleUnit = Annotated[str, unit_of(ANGLE)]


class TableSection(Section):
    """The keys that every table's section has."""

    file: File
    sheet: Text | None = None
    decimal: Annotated[str, one_of(".", ",")] | None = None


class PressureSection(TableSection):
    unit: TablePressureUnit | None = None
    firing_tdc: CurveAngle
    column: SeveralColumns | None = None
    firing_delays: tuple[CurveAngle, ...] | None = None
    angle_column: Column | None = None
    angle_unit: AngleUnit | None = None


class PointPressureSection(TableSection):
    """Only the keys that are given count; the others are those of [engine.pressure]."""

    file: File | None = None  # type: ignore[assignment]
    unit: TablePressureUnit | None = None
    firing_tdc: CurveAngle | None = None
    column: SeveralColumns | None = None
    firing_delays: tuple[CurveAngle, ...] | None = None
    angle_column: Column | None = None
    angle_unit: AngleUnit | None = None


class TorqueTableSection(TableSection):
    unit: Annotated[str, unit_of(TORQUE)] | None = None
    kind: Annotated[str, one_of("amplitude", "range")] | None = None
    speed_column: Column | None = None
    speed_unit: Annotated[str, unit_of(SPEED)] | None = None
    column: SeveralColumns | None = None
    max_column: Column | None = None
    min_column: Column | None = None
    barred_ranges: tuple[tuple[SpeedLimit, SpeedLimit], ...] = ()


class HardnessSection(TableSection):
    depth_column: Column | None = None
    depth_unit: Annotated[str, unit_of(LENGTH)] | None = None
    column: SeveralColumns | None = None


class TorqueHistorySection(TableSection):
    firing_tdc: CurveAngle
    side: Annotated[str, one_of("output", "free-end", "mean")]
    unit: Annotated[str, unit_of(TORQUE)] | None = None
    angle_column: Column | None = None
    angle_unit: AngleUnit | None = None
    column: Column | None = None
