"""The section on the shaft line. Units are kg·m², N·m/rad, N·m·s/rad, kW and rpm."""

from typing import Annotated

from crankscf.case.sections.quantities import Speed, SpeedLimit
from crankscf.case.sections.tables import TableSection
from crankscf.case.validators import Section, Text, one_of, whole, within

Inertia = Annotated[float, within(1e-7, 1e8, "kg·m²")]
Damping = Annotated[float, within(0, 1e9, "N·m·s/rad")]
CylinderNumber = Annotated[int, whole(1, 32)]
Ranges = tuple[tuple[SpeedLimit, SpeedLimit], ...]


class MassSection(Section):
    """A mass, and its link to the next one or to that named in ``to``."""

    name: Text | None = None
    cylinder: CylinderNumber | None = None
    inertia: Inertia | None = None
    added_inertia: Annotated[float, within(0, 1e8, "kg·m²")] | None = None
    speed_ratio: Annotated[float, within(0.01, 100, why="give this mass's speed over the engine's")] | None = None
    damping: Damping | None = None
    damping_ratio: Annotated[float, within(0, 0.2, why="give a share of critical damping, not per cent")] | None = None
    propeller_power: Annotated[float, within(1, 200_000, "kW")] | None = None
    archer_factor: Annotated[float, within(10, 50, why="it is usually 25 to 35")] | None = None
    stiffness: Annotated[float, within(1, 1e13, "N·m/rad", or_zero=True)] | None = None
    spring_damping: Damping | None = None
    loss_factor: Annotated[float, within(0, 1, why="give a share, not per cent; from ψ it is ψ/2π")] | None = None
    gear: bool | None = None
    to: Text | None = None


class ShaftLineSection(Section):
    firing_order: tuple[CylinderNumber, ...] | None = None
    firing_angles: tuple[Annotated[float, within(-720, 720, "degrees")], ...] | None = None
    speeds: tuple[Speed, Speed]
    loss_factor: Annotated[float, within(0, 0.2, why="give a share, not per cent")] = 0.0
    throw_stiffness: Annotated[str, one_of("free", "in-line")] | None = None
    barred_ranges: Ranges = ()
    misfiring_barred_ranges: Ranges = ()
    masses: tuple[MassSection, ...] = ()
    table: TableSection | None = None
