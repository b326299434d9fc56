"""The section on the shaft line."""

from __future__ import annotations

from typing import Annotated

from crankscf.case.keys import Section, Text, key, one_of, required, whole, within
from crankscf.case.quantities import Speed, SpeedRanges
from crankscf.case.tables import TableSection

Damping = Annotated[float, within(0, 1e9, "N·m·s/rad")]
CylinderNumber = Annotated[int, whole(1, 32)]


class MassSection(Section):
    """A mass, and its link to the next one or to that named in ``to``."""

    name: Text | None = key("The mass's name.")
    cylinder: CylinderNumber | None = key("Of a throw: its number. In a V engine one mass holds both its cylinders.")
    inertia: Annotated[float, within(1e-7, 1e8, "kg·m²")] | None = key(
        "The whole inertia, at the mass's own speed. A cylinder without it takes the throw's, with rod and piston."
    )
    added_inertia: Annotated[float, within(0, 1e8, "kg·m²")] | None = key(
        "What is added to the throw's own inertia, as for bolted counterweights."
    )
    speed_ratio: Annotated[float, within(0.01, 100, why="give this mass's speed over the engine's")] | None = key(
        "Behind a gear: the speed of this mass's shaft over the engine's."
    )
    damping: Damping | None = key("The damping against the ground, as a generator has.")
    damping_ratio: Annotated[float, within(0, 0.2, why="give a share of critical damping, not per cent")] | None = key(
        "The same as a share of critical damping: ζ in 2ζ·inertia·ω."
    )
    propeller_power: Annotated[float, within(1, 200_000, "kW")] | None = key(
        "Of a propeller: its power at the rated speed."
    )
    archer_factor: Annotated[float, within(10, 50, why="it is usually 25 to 35")] | None = key(
        "Of a propeller: a in its damping a·T/n, with the torque T and the speed n in rpm."
    )
    stiffness: Annotated[float, within(1, 1e13, "N·m/rad", or_zero=True)] | None = key(
        "That of the spring to the next mass. A cylinder without it takes the throw's."
    )
    spring_damping: Damping | None = key("That spring's viscous damping. A viscous damper's ring has this alone.")
    loss_factor: Annotated[float, within(0, 1, why="give a share, not per cent; from ψ it is ψ/2π")] | None = key(
        "That spring's loss factor, η. A coupling's relative damping ψ is 2π·η."
    )
    gear: bool | None = key("Whether this mass meshes with the next: rigidly, unless it has a stiffness.")
    to: Text | None = key("The name of the mass that the spring or the gear leads to, if that is not the next.")


class ShaftLineSection(Section):
    firing_order: tuple[CylinderNumber, ...] | None = key(
        "The cylinders in the order in which they fire, at even intervals. Of a V engine, the first bank."
    )
    firing_angles: tuple[Annotated[float, within(-720, 720, "degrees")], ...] | None = key(
        "For uneven firing, in place of firing_order: when each cylinder fires, in the order of their numbers."
    )
    speeds: tuple[Speed, Speed] = required("The engine's lowest and highest speed.")
    loss_factor: Annotated[float, within(0, 0.2, why="give a share, not per cent")] = key(
        "The loss factor η of every spring that gives none.", 0.0
    )
    throw_stiffness: Annotated[str, one_of("free", "in-line")] | None = key(
        "Which stiffness of the throw a cylinder takes: with its journals free, as by default, or held in line."
    )
    barred_ranges: SpeedRanges = key("Speeds at which the engine may not run, each range as [lower, upper].", ())
    misfiring_barred_ranges: SpeedRanges = key("Further ranges that are barred only while a cylinder misfires.", ())
    masses: tuple[MassSection, ...] = key("The masses, from the free end, each with its spring to the next.", ())
    table: TableSection | None = key("In place of masses: a table that has their keys as its headers.")
