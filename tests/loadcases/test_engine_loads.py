"""The loads over a cycle, against mechanics."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from crankscf.geometry.throw import OilBore, Shaft, Throw, Web
from crankscf.loadcases.beam import outlet_moment, outlets, pin_moments, web_force
from crankscf.loadcases.engine import (
    STEP,
    Link,
    Mechanism,
    PressureCycle,
    RodForces,
    mean_indicated_pressure,
    rod_forces,
)
from crankscf.loadcases.torque import TorqueCurve, largest_outside

SINGLE = Mechanism(False, crank_radius=160, bore=240, rod_length=680, speed=900, reciprocating_mass=50)
FORKED = replace(SINGLE, rod_positions=(0.0, 0.0), firing_interval=405)
LINKED = replace(FORKED, link=Link(radius=170, angle=50, length=510, reciprocating_mass=45))
LEADING = replace(FORKED, firing_interval=315, link=replace(LINKED.link, angle=-50))
ENGINES = [SINGLE, replace(SINGLE, two_stroke=True), FORKED, LINKED, LEADING]


def firing(mechanism):
    angle = np.linspace(-mechanism.cycle / 2, mechanism.cycle / 2, 1441)
    return PressureCycle(angle, 0.3 + 15 * np.exp(-(((angle - 12) / 28) ** 2)))


@pytest.mark.parametrize("mechanism", ENGINES)
def test_mean_torque_times_the_cycle_is_the_indicated_work(mechanism):
    rods = rod_forces(mechanism, firing(mechanism))
    work = sum(mean_indicated_pressure(rod) * np.ptp(rod.piston) for rod in rods) * mechanism.piston_area
    torque = sum(rod.tangential.mean() for rod in rods) * mechanism.crank_radius
    assert work > 0
    assert torque * math.radians(mechanism.cycle) == approx(work, rel=1e-5)


@pytest.mark.parametrize("mechanism", ENGINES)
def test_power_balances_at_every_angle(mechanism):
    """The crank takes what the gas gives, less what goes into the piston's kinetic energy."""
    rod = rod_forces(mechanism, firing(mechanism))[-1]
    mass = mechanism.link.reciprocating_mass if mechanism.link else mechanism.reciprocating_mass

    def slope(values):
        return (np.roll(values, -1) - np.roll(values, 1)) / math.radians(2 * STEP)

    energy = mass / 2 * (slope(rod.piston) * mechanism.speed * math.pi / 30) ** 2 / 1e3
    expected = -rod.pressure * mechanism.piston_area * slope(rod.piston) - slope(energy)
    assert rod.tangential * mechanism.crank_radius == approx(expected, abs=1e-5 * expected.max())


def test_forces_at_the_dead_centres():
    (rod,) = rod_forces(replace(SINGLE, rotating_mass=30), firing(SINGLE))
    per_kg, gas = 0.16 * (30 * math.pi) ** 2, rod.pressure * math.pi * 120**2
    assert rod.radial[0] == approx(gas[0] - per_kg * (50 * (1 + 160 / 680) + 30))
    assert rod.radial[1800] == approx(-gas[1800] - per_kg * (50 * (1 - 160 / 680) + 30))


def test_at_a_right_angle_the_rod_pulls_the_pin_outward():
    (rod,) = rod_forces(replace(SINGLE, reciprocating_mass=0), firing(SINGLE))
    gas = rod.pressure[900] * math.pi * 120**2
    assert (rod.tangential[900], rod.radial[900]) == approx((gas, -gas * math.tan(math.asin(160 / 680))))


def test_the_second_cylinder_repeats_the_first_later():
    first, second = rod_forces(FORKED, firing(FORKED))
    assert second.radial == approx(np.roll(first.radial, 4050), abs=1e-3)


def test_a_link_on_the_crank_pin_is_a_forked_rod():
    hinged = rod_forces(replace(FORKED, link=Link(0, 45, 680, 50)), firing(FORKED))[1]
    forked = rod_forces(FORKED, firing(FORKED))[1]
    assert hinged.radial == approx(forked.radial, abs=1)
    assert hinged.tangential == approx(forked.tangential, abs=1)


def push(position, radial, tangential):
    return RodForces(position, np.array([radial]), np.array([tangential]), np.zeros(1), np.zeros(1))


def test_statics_of_two_rods_side_by_side():
    rods = (push(40, 1000.0, 0.0), push(-40, 500.0, 200.0))
    assert (web_force(rods, (-200, 200), 1)[0], web_force(rods, (-200, 200), 2)[0]) == approx((800, 700))
    radial, tangential = 800 * 0.2 - 1000 * 0.04, 80 * 0.2
    assert np.ravel(pin_moments(rods, (-200, 200), 0)) == approx([radial, tangential])
    assert pin_moments(rods, (-200, 200), 50)[0] == approx(800 * 0.15)
    assert outlet_moment(rods, (-200, 200), (0, 30)) == approx(tangential * math.sqrt(3) / 2 + radial / 2)


def test_statics_with_the_pin_off_the_spans_middle():
    rods = (push(0, 1000.0, 0.0),)
    assert (web_force(rods, (-100, 300), 1)[0], web_force(rods, (-100, 300), 2)[0]) == approx((250, 750))
    assert pin_moments(rods, (-100, 300), 0)[0] == approx(75)


def test_outlets_of_bores_that_are_not_radial():
    throw = Throw(160, 420, 120, Shaft(180, 12), Shaft(210, 12), Web(70, 280))
    tilted = outlets(replace(throw, oil_bore=OilBore(10, 40, inclination=10)))
    reach = 90 * math.tan(math.radians(10))
    assert np.ravel(tilted) == approx([reach, 40, -reach, -140])
    assert np.ravel(outlets(replace(throw, oil_bore=OilBore(10, 0, lateral_offset=45)))) == approx([0, 30, 0, 150])


def test_barred_ranges_are_left_out_but_their_edges_count():
    curve = TorqueCurve(np.array([40.0, 50, 60, 70]), np.array([10.0, 90, 30, 35]))
    assert largest_outside(curve, ()) == (50, 90)
    assert largest_outside(curve, ((45, 58),)) == (45, 50)
    assert largest_outside(curve, ((40, 52), (48, 60))) == (70, 35)
    assert largest_outside(curve, ((30, 80),)) is None
