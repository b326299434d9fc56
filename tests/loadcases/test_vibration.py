"""The shaft line against closed forms, against openTorsion, and against its own integration in time."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import StateSpace, lsim

from crankscf import InputError
from crankscf.loadcases.barred_ranges import excesses
from crankscf.loadcases.engine import Mechanism, PressureCycle
from crankscf.loadcases.excitation import Firing, Schedule, motored
from crankscf.loadcases.modes import natural_modes
from crankscf.loadcases.shaft_line import Mass, ShaftLine, Spring
from crankscf.loadcases.vibration import journal_torques, respond, transfer


def chain(inertias, springs, throws=(0,)):
    masses = tuple(Mass("", node, inertia) for node, inertia in enumerate(inertias))
    return ShaftLine(masses, tuple(Spring(n, n + 1, *values) for n, values in enumerate(springs)), throws)


@pytest.fixture
def firing(curve):
    cycle = PressureCycle(curve[0], curve[1] / 10)
    return Firing(Mechanism(False, 75, 130, 250, 1800, 4.8), (0.0,), Schedule((1800,), (cycle,), (None,)))


def test_a_uniform_chain_has_its_exact_modes():
    frequencies, shapes = natural_modes(chain([0.2] * 6, [(3e6,)] * 5))
    assert frequencies == pytest.approx(2 * math.sqrt(3e6 / 0.2) * np.sin(np.arange(1, 6) * math.pi / 12))
    exact = np.cos((np.arange(6) + 0.5) * math.pi / 6)
    assert shapes[0] / shapes[0, 0] == pytest.approx(exact / exact[0])


def test_two_masses_follow_the_magnifier():
    speeds, natural = np.array([300.0, 1450.0, 4000.0]), math.sqrt(1e5 * (1 / 0.5 + 1 / 2))
    found = transfer(chain([0.5, 2.0], [(1e5, 0.0, 0.04)]), speeds, np.array([3.0]))[:, 1, 0, 0]
    assert found == pytest.approx(0.8 / (1 + 0.04j - (3 * speeds * math.pi / 30 / natural) ** 2))


def test_a_viscous_damper_at_its_best_has_den_hartogs_peak():
    """A ring of μ times the mass leaves a magnifier of 1 + 2/μ, at the frequency with half of the ring."""
    share, tuned = 0.4, math.sqrt(1e6 / (1 + 0.4 / 2))
    line = chain([share, 1.0, 1e9], [(0.0, 2e3 * share / math.sqrt(2 * (1 + share) * (2 + share))), (1e6,)], (1,))
    sizes = np.abs(transfer(line, np.linspace(7000, 11000, 2001), np.array([1.0]))[:, 1, 0, 1])
    assert sizes.max() == pytest.approx(1 + 2 / share, rel=1e-5)
    assert (7000 + 2 * sizes.argmax()) * math.pi / 30 == pytest.approx(tuned, rel=1e-3)
    assert natural_modes(line)[0] == pytest.approx([tuned], rel=0.02)


def test_a_tuned_damper_stills_its_mass():
    line = chain([0.1, 1.0, 50.0], [(0.1 * 900.0**2,), (1e6,)], (1,))
    found = transfer(line, np.array([900 * 30 / math.pi]), np.array([1.0]))[0, 1, 0]
    assert found == pytest.approx([-1, 0], abs=1e-9)


@pytest.mark.parametrize("loss", [4e-4, 0.004, 0.03])
def test_a_peak_is_found_however_narrow(firing, loss):
    line = chain([0.2, 3.0], [(1.3e5, 0.0, loss)])
    critical = math.sqrt(1.3e5 * (1 / 0.2 + 1 / 3)) * 30 / math.pi / 5
    found = respond(line, (firing,), (0.953 * critical, 1.031 * critical), ())
    angles, near = np.arange(0, 720, 0.25), critical * (1 + loss * np.linspace(-0.5, 0.5, 41))
    searched = max(np.ptp(journal_torques(line, firing, speed, 0, angles)[1]) / 2 for speed in near)
    assert found.crank.max() == pytest.approx(searched, rel=1e-3)


def test_an_undamped_resonance_is_refused_only_inside_the_range(firing):
    with pytest.raises(InputError, match="has no damping, and order"):
        respond(chain([0.2, 3.0], [(1.3e5,)]), (firing,), (1000, 2000), ())
    assert np.isfinite(respond(chain([0.2, 3.0], [(1.3e7,)]), (firing,), (1000, 2000), ()).crank).all()


def test_a_misfiring_cylinder_does_no_work(firing):
    fired, unfired = (each.harmonics(np.array([1800.0]))[0, 0, 0] for each in (firing, *firing.each_misfiring()))
    assert fired.real > 300 and abs(unfired) < 1e-9
    cycle = firing.schedule.cycles[0]
    assert motored(cycle).at(np.array([-30.0, 30.0])) == pytest.approx([cycle.at(np.array(-30.0))] * 2)


def test_pressure_is_linear_between_speeds_and_held_beyond(firing):
    (full,), speeds = firing.schedule.cycles, np.array([500.0, 1200.0, 2400.0])
    weak = replace(full, pressure=0.4 * full.pressure)
    blended = replace(firing, schedule=Schedule((1000, 1800), (weak, full), (None, None)))
    for speed, share in zip(speeds, (0.4, 0.55, 1.0), strict=True):
        single = replace(firing, schedule=Schedule((speed,), (replace(full, pressure=share * full.pressure),), (None,)))
        assert blended.harmonics(np.array([speed])) == pytest.approx(single.harmonics(np.array([speed])))
        assert blended.rods(speed, 0)[0].radial == pytest.approx(single.rods(speed, 0)[0].radial)


def test_integration_in_time_settles_on_the_steady_wave(firing):
    line = chain([0.2, 0.2, 3.0], [(4e5, 40.0), (3e5, 60.0)], (0, 1))
    firing, speed, angles = replace(firing, angles=(0.0, 270.0)), 1700.0, np.arange(0, 4 * 720, 0.5)
    forces = np.hstack([line.stiffness, line.damping(speed, 1.0)]) / line.inertia[:, None]
    inputs = np.vstack([np.zeros((3, 2)), line.drive / line.inertia[:, None]])
    torques = firing.torques(np.full(len(angles), speed), angles)
    mean = torques.mean(axis=0)
    system = StateSpace(np.vstack([np.eye(3, 6, 3), -forces]), inputs, np.eye(6), np.zeros((6, 2)))
    states = lsim(system, torques - mean, angles / (6 * speed))[1][-1440:]
    found = line.journals[1] @ (line.spring_torques(states[:, :3], states[:, 3:]) + line.mean_shares @ mean).T
    steady = journal_torques(line, firing, speed, 1, angles[-1440:] - 270)
    assert np.abs(found - steady).max() < 2e-3 * np.ptp(steady)
    assert steady.mean(axis=1) == pytest.approx([mean[0], mean.sum()])


def test_a_geared_line_agrees_with_opentorsion():
    other = pytest.importorskip("opentorsion")
    inertias, ratios, nodes = (0.2, 2.0, 0.1, 3.0, 20.0), (1, 1, 1, 0.25, 0.25), (0, 1, 2, 2, 3)
    springs, ground = ((0, 1, 3e6, 5.0), (1, 2, 4e4, 20.0), (3, 4, 6e5, 30.0)), (3.0, 0, 0, 0, 400.0)
    masses = tuple(Mass("", *values) for values in zip(nodes, inertias, ratios, ground, strict=True))
    line = ShaftLine(masses, tuple(Spring(*values) for values in springs), (0,))
    pinion = other.Gear(2, inertias[2], 1.0)
    assembly = other.Assembly(
        [other.Shaft(first, second, k=k, c=c) for first, second, k, c in springs],
        [other.Disk(node, inertias[node], c=ground[node]) for node in (0, 1, 4)],
        [pinion, other.Gear(3, inertias[3], 4.0, parent=pinion)],
    )
    squares = np.sort(assembly.undamped_modal_analysis()[0].real)
    assert natural_modes(line)[0] == pytest.approx(np.sqrt(squares[1:]))
    omegas = np.array([100.0, 400.0, 4000.0])
    angles = assembly.T(assembly.E()) @ assembly.ss_response(np.eye(4)[:, [0, 0, 0]], omegas)[0]
    theirs = [(k + 1j * omegas * c) * (angles[first] - angles[second]) for first, second, k, c in springs]
    assert np.abs(transfer(line, omegas * 30 / math.pi, np.array([1.0]))[:, 1, 0]) == pytest.approx(np.abs(theirs).T)


def test_only_a_resonance_gets_a_barred_range():
    speeds = np.arange(400.0, 1001)
    peak = 100 / (1 + ((speeds - 600) / 5) ** 2)
    assert excesses(speeds, peak, 50, (), 1000) == [(551, 653, 600)]  # 16·600/17.4 and 17.4·600/16
    assert excesses(speeds, peak, 50, ((590, 610),), 1000) == []
    assert excesses(speeds, peak + 60, 50, (), 1000) == [(400, 1000, None)]
    assert excesses(speeds, speeds / 10, 95.05, (), 1000) == [(950, 1000, None)]
