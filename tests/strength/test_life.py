"""Counting and local stress, against ASTM E1049, the SR164 report, and a model of springs and sliders."""

from collections import Counter

import numpy as np
import pytest

from crankscf.strength.cycles import History, count_cycles, with_blocks
from crankscf.strength.life_curves import CyclicCurve
from crankscf.strength.neuber import local_range, local_stress

STEEL = CyclicCurve(205_000, 1100, 0.16)


def tally(cycles):
    found = Counter()
    for amplitude, mean, count in zip(cycles.amplitude, cycles.mean, cycles.count, strict=True):
        found[round(2 * amplitude, 4), round(mean, 4)] += count
    return found


def by_sliders(path, largest=1200):
    """Iwan's model of the curve from S to σ, for whole numbers. It has memory without counting any cycle."""
    stress = np.linspace(0, largest, 400_001)
    strain = stress / STEEL.youngs_modulus + (stress / STEEL.strength_coefficient) ** (1 / STEEL.hardening_exponent)
    curve = np.interp(np.arange(largest + 1), np.sqrt(stress * strain * STEEL.youngs_modulus), stress)
    stiffness, slip = -np.diff(np.diff(curve), append=0), np.arange(1, largest + 1)
    stretch, local = np.zeros(largest), []
    for step in np.diff(path, prepend=0):
        stretch = np.clip(stretch + step, -slip, slip)
        local.append(stiffness @ stretch)
    return np.array(local)


def test_the_standards_repeating_history():
    cycles = count_cycles(History(np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2])))
    assert tally(cycles) == {(3, -0.5): 1, (4, 1): 1, (7, 0.5): 1, (9, 0.5): 1}


@pytest.mark.parametrize(
    ("stress", "expected"),
    [([0, 5], {(5, 2.5): 1}), ([0, 0, 2, 2, 5, 5, 0], {(5, 2.5): 1}), ([0, -4, 0, -4], {(4, -2): 2}), ([3, 3], {})],
)
def test_short_and_level_histories(stress, expected):
    assert tally(count_cycles(History(np.array(stress, dtype=float)))) == expected


def test_neubers_values_of_sr164():
    cast_steel, elastic = CyclicCurve(21_000, (2 / 1.43e-11) ** (1 / 5.32), 1 / 5.32), np.array([100.0])
    assert local_stress(elastic, cast_steel) == pytest.approx(49.4, abs=0.05)
    assert local_range(elastic, cast_steel) == pytest.approx(73.3, abs=0.05)


@pytest.mark.parametrize("seed", range(12))
def test_local_cycles_are_those_of_springs_and_sliders(seed):
    rng = np.random.default_rng(seed)
    stress = 100.0 * rng.integers(-7, 8, 60) + 100 * rng.integers(-4, 5)  # Coarse steps give many ties.
    steady = by_sliders(np.tile(stress, 3))[-len(stress) :]
    found, expected = count_cycles(History(stress), STEEL), count_cycles(History(steady.round(7)))
    assert np.sort(found.amplitude) == pytest.approx(np.sort(expected.amplitude), abs=1e-3)
    for k in (0.4, 3):
        equivalent = [np.sort(cycles.amplitude + k * cycles.mean) for cycles in (found, expected)]
        assert equivalent[0] == pytest.approx(equivalent[1], abs=1e-3)


def test_yielding_in_compression_raises_the_mean_of_other_events_and_in_tension_earns_nothing():
    running = History(np.array([100.0, 300]))
    after, tensile, new = (count_cycles(running, STEEL, ends).mean for ends in ((-1000, 300), (100, 1000), None))
    assert after == pytest.approx(by_sliders([-1000, 300, 100])[1:].mean(), abs=1e-3)
    assert after > new and tensile == pytest.approx(new)


@pytest.mark.parametrize("seed", range(40))
def test_blocks_count_as_if_written_out(seed):
    rng = np.random.default_rng(seed)
    lows = 200.0 * rng.integers(-4, 3, 4)
    blocks = [(low + 200.0 * rng.integers(1, 4), low, int(rng.integers(1, 9))) for low in lows]
    before = 200.0 * rng.integers(-4, 5, seed % 4)
    written = np.concatenate([before, *(np.tile(block[:2], block[2]) for block in blocks)])
    assert tally(count_cycles(with_blocks(before, blocks), STEEL)) == tally(count_cycles(History(written), STEEL))
