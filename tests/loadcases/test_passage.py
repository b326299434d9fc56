"""A run through a resonance, against the steady response and against Runge and Kutta's integration."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from stages import solved_line

from crankscf import load_case
from crankscf.loadcases.engine import Mechanism, PressureCycle
from crankscf.loadcases.excitation import Firing, Schedule
from crankscf.loadcases.passage import integrated_rate, run_through
from crankscf.loadcases.shaft_line import Mass, ShaftLine, Spring
from crankscf.loadcases.vibration import respond


def engine(examples, name):
    solved = solved_line(load_case(examples / f"{name}.toml").vary({"operating_points": []}), None)
    return solved.line, solved.responses[False].condition.firings[0]


def steady(line, firing, speeds):
    response = respond(line, (firing,), speeds, ())
    return response.speeds, response.crank


@pytest.mark.parametrize(
    ("name", "speeds", "error"),
    [
        ("two_stroke_propeller", (47.0, 57.0), 0.005),
        ("two_stroke_propeller", (102.0, 110.0), 0.005),
        ("generator_set", (1200.0, 1980.0), 0.01),
        ("generator_set", (250.0, 500.0), 0.02),
    ],
)
def test_a_very_slow_run_has_the_steady_amplitude(examples, name, speeds, error):
    """The first two modes of a ship; a viscous damper; and a coupling whose loss factor is far from small."""
    line, firing = engine(examples, name)
    rate, trusted = integrated_rate(line, firing, speeds, 1e-6)
    run = run_through(line, firing, speeds, rate)
    found = run.amplitudes[:, line.crank_springs].max(axis=1)
    at, wanted = steady(line, firing, speeds)
    assert trusted and found.max() == pytest.approx(wanted.max(), rel=error)
    assert found == pytest.approx(np.interp(run.cycle_speeds, at, wanted), rel=0.05)


@pytest.mark.parametrize("speeds", [(47.0, 57.0), (57.0, 47.0)])
def test_a_faster_run_has_a_lower_and_later_peak(examples, speeds):
    line, firing = engine(examples, "two_stroke_propeller")
    at, wanted = steady(line, firing, (47.0, 57.0))
    runs = [run_through(line, firing, speeds, rate) for rate in (0.2, 1.0, 3.0, 10.0)]
    sizes = [run.amplitudes[:, line.crank_springs].max(axis=1) for run in runs]
    peaks = [wanted.max(), *(own.max() for own in sizes)]
    assert (np.diff(peaks) < 0).all() and peaks[-1] < 0.7 * peaks[0]
    assert (runs[1].cycle_speeds[sizes[1].argmax()] - at[wanted.argmax()]) * (speeds[1] - speeds[0]) > 0


def test_it_agrees_with_an_integration_of_the_masses_own_equations(curve):
    """A damper's ring, two throws and a propeller. The other integration settles from rest before the run begins."""
    cycle = PressureCycle(curve[0], curve[1] / 10)
    firing = Firing(Mechanism(False, 75, 130, 250, 1800, 4.8), (0.0, 270.0), Schedule((1800,), (cycle,), (None,)))
    inertias, stiffness, damping = np.array([0.05, 0.2, 0.2, 3.0]), np.array([0, 4e5, 1e5]), np.array([20, 40, 10.0])
    masses = tuple(Mass("", n, own, damping_per_rpm=0.02 * (n == 3)) for n, own in enumerate(inertias))
    line = ShaftLine(masses, tuple(Spring(n, n + 1, stiffness[n], damping[n]) for n in range(3)), (1, 2))
    first, last, rate = 1300.0, 1700.0, 2000.0
    run, sweep = run_through(line, firing, (first, last), rate), (last - first) / rate

    def springs(y):
        return -stiffness * np.diff(y[:4], axis=0).T - damping * np.diff(y[4:8], axis=0).T

    def slope(time, y):
        speed = first + rate * min(max(time, 0), sweep)
        terms = firing.harmonics(np.array([speed]))[0, 1:]
        torques = np.array([0, *(np.exp(1j * y[8] * firing.orders) @ terms).real, -0.02 * speed * y[7]])
        return [*y[4:8], *((torques - np.diff([0, *springs(y), 0])) / inertias), speed * math.pi / 30]

    start = [0] * 8 + [-0.35 * first * math.pi / 30]
    other = solve_ivp(slope, (-0.35, run.times[-1]), start, "DOP853", run.times, rtol=1e-6, atol=1e-9).y
    means = firing.harmonics(run.speeds)[:, 0].real
    wanted = springs(other) + np.column_stack([0 * means[:, 0], means.cumsum(axis=1)])
    assert np.abs(run.torques - wanted).max() < 2e-3 * np.abs(wanted).max()
    assert np.radians(run.angles) == pytest.approx(other[8], abs=1e-3)
