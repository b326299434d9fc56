"""From [shaft_line] to Q. The torques are held against a calculation that shares no code with the product's."""

import itertools
import math
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from refusals import refused
from stages import assessed, first_job, planned

from crankscf import Case, InputError, Result, analyse, load_case, size
from crankscf.api.case import design_of
from crankscf.stage5_show.page import report_html
from crankscf.stage5_show.verdict import kind
from crankscf.studies import jobs
from crankscf.studies.guide import foreseen
from crankscf.studies.outcome import outcome_of

SHARED = Path(os.environ.get("CRANKSCF_REFERENCE", "reference")) / "six_cylinders.toml"
"""With openTorsion's pressure curve. The variable names the folder that holds it."""
INERTIAS = (0.017, 0.009, 0.0467, 0.0327, 0.0467, 0.0467, 0.0327, 0.0487, 2.075)
STIFFNESSES = (1.106e6, 1.631e6, 1.253e6, 1.253e6, 1.678e6, 1.253e6, 1.253e6, 1.976e6, None)
MISFIRING = {"operating_points": [{"name": "misfiring", "misfiring": True}]}
ANGLES = {"shaft_line.firing_order": None}


@pytest.fixture(scope="module")
def generator(examples):
    return load_case(examples / "generator_set.toml")


@pytest.fixture(scope="module")
def ship(examples):
    return load_case(examples / "two_stroke_propeller.toml")


@pytest.fixture(scope="module")
def six(inline):
    """The line of doi 10.1243/14644193JMBD126, made three times as heavy and stiff for a larger engine."""
    masses = [{"inertia": 3 * j, "stiffness": k and 3 * k} for j, k in zip(INERTIAS, STIFFNESSES, strict=True)]
    for number in range(1, 7):
        masses[number + 1] |= {"cylinder": number, "damping": 4}
    line = {"firing_order": [1, 5, 3, 6, 2, 4], "speeds": [1000, 1800], "loss_factor": 0.035, "masses": masses}
    return inline.vary({"loads": None, "shaft_line": line})


def keys(result):
    return {note.key for note in result.warnings}


def cylinder_torque(case, file, speed, fires=True):
    """By virtual work, from the piston's travel, at every half degree after firing."""
    engine, r = case.engine, case.throw.crank_radius / 1e3
    cycle = 360 if engine.cycle == "two-stroke" else 720
    degrees, step = np.arange(0, cycle, 0.5), math.radians(0.5)
    angle, bar = np.loadtxt(file, delimiter=",", skiprows=1).T
    near = (degrees + cycle / 2) % cycle - cycle / 2
    pressure = 1e5 * np.interp(near if fires else -abs(near), angle, bar)
    crank = np.radians(degrees)
    down = -r * np.cos(crank) - np.sqrt((engine.rod_length / 1e3) ** 2 - (r * np.sin(crank)) ** 2)
    rate = (np.roll(down, -1) - np.roll(down, 1)) / (2 * step)
    acceleration = (np.roll(down, -1) - 2 * down + np.roll(down, 1)) / step**2 * (speed * math.pi / 30) ** 2
    return (pressure * math.pi / 4e6 * engine.bore**2 - engine.reciprocating_mass * acceleration) * rate


def amplitudes(torques, speed, turns, inertias, grounds, springs, meshes=()):
    """In each mass's real angle, with a gear's tooth force as an unknown. Dampings are functions of ω."""
    count, spectra, waves = len(inertias), {n: np.fft.rfft(t) for n, t in torques.items()}, []
    for harmonic in range(1, 16 if turns == 1 else 25):
        omega = harmonic / turns * speed * math.pi / 30
        matrix, right = np.zeros((count + len(meshes),) * 2, complex), np.zeros(count + len(meshes), complex)
        for n, inertia in enumerate(inertias):
            matrix[n, n] = -inertia * omega**2 + 1j * omega * grounds.get(n, lambda _: 0)(omega)
            right[n] = spectra[n][harmonic] if n in spectra else 0
        for a, b, k, c, loss in springs:
            matrix[np.ix_([a, b], [a, b])] += (k + 1j * (k * loss + omega * c)) * np.array([[1, -1], [-1, 1]])
        for row, (a, b, ratio) in enumerate(meshes, count):
            matrix[row, [a, b]] = matrix[[a, b], row] = 1e6 * ratio, 1e6
        x = np.linalg.solve(matrix, right)
        waves.append([(k + 1j * omega * c) * (x[a] - x[b]) for a, b, k, c, _ in springs])
    return np.ptp(np.fft.irfft(np.vstack([np.zeros(len(springs)), waves]), 720 * turns, axis=0), axis=0) / 2


@pytest.mark.skipif(not SHARED.exists(), reason="needs a pressure curve that is not ours to pass on")
def test_the_reference_engine():
    result = analyse(load_case(SHARED), "formula")
    (normal,) = result.vibration.firings
    assert normal.spring_torques == pytest.approx((776.9, 1176.6, 4621, 5585.8, 6981.8, 8407, 8226, 8140.8), rel=1e-3)
    assert normal.spring_speeds == pytest.approx((2169, 2169, 2168, 2155, 2167, 2170, 2162, 2167), abs=2)
    assert result.loads.torque == pytest.approx(8407, rel=1e-3)


def test_the_published_line_has_its_frequencies(six):
    assert analyse(six, "formula").vibration.frequencies[:3] == pytest.approx((216.58, 592.74, 984.92), rel=3e-5)


def test_an_uneven_vee_with_a_tuned_damper_gears_and_a_branch_misfiring(vee, examples):
    masses = [
        {"name": "ring", "inertia": 4, "stiffness": 6e5, "spring_damping": 500},
        {"name": "hub", "inertia": 2, "stiffness": 4e7},
        *({"cylinder": n, "inertia": 9, "stiffness": 3.3e7, "damping_ratio": 0.01} for n in (3, 2, 1)),
        {"name": "flywheel", "inertia": 90, "stiffness": 4e5, "loss_factor": 0.2},
        {"name": "pinion", "inertia": 3, "gear": True},
        {"name": "wheel", "inertia": 60, "speed_ratio": 0.25, "stiffness": 5e6},
        {"name": "propeller", "inertia": 700, "propeller_power": 1000, "archer_factor": 30},
        {"name": "generator", "inertia": 8, "damping": 15, "stiffness": 3e5, "loss_factor": 0.1},
        {"name": "take-off", "inertia": 0.4, "speed_ratio": 2, "gear": True, "to": "Wheel"},
    ]
    line = {"firing_angles": [0, 450, 200], "speeds": [400, 900], "loss_factor": 0.02, "masses": masses}
    case = vee.vary({"scantlings": None, "shaft_line": line} | MISFIRING)
    found = analyse(case, "formula").vibration
    springs = [(0, 1, 6e5, 500, 0.02), (1, 2, 4e7, 0, 0.02), *((n, n + 1, 3.3e7, 0, 0.02) for n in (2, 3, 4))]
    springs += [(5, 6, 4e5, 0, 0.2), (7, 8, 5e6, 0, 0.02), (9, 10, 3e5, 0, 0.1)]

    def independent(speed, dead=None):
        fired, unfired = (cylinder_torque(case, examples / "medium_speed_pressure.csv", speed, f) for f in (1, 0))
        torques = {
            5 - number: sum(
                np.roll(unfired if (number, bank) == dead else fired, 2 * (angle + delay))
                for bank, delay in ((1, 0), (2, 405))
            )
            for number, angle in ((1, 0), (2, 450), (3, 200))
        }
        propeller = 1e6 / (225 * math.pi / 30) * (speed / 900) ** 2
        grounds = dict.fromkeys((2, 3, 4), lambda omega: 0.02 * 9 * omega)
        grounds |= {8: lambda _: 30 * propeller / (speed / 4), 9: lambda _: 15}
        inertias = [mass["inertia"] for mass in masses]
        return amplitudes(torques, speed, 2, inertias, grounds, springs, ((6, 7, 0.25), (7, 10, 8)))

    normal, misfiring = found.firings
    at_peaks = [independent(speed)[n] for n, speed in enumerate(normal.spring_speeds)]
    assert normal.spring_torques == pytest.approx(at_peaks, rel=2e-3)
    assert all((independent(n) < 1.002 * np.array(normal.spring_torques)).all() for n in range(400, 901, 20))
    each = {dead: independent(misfiring.speed, dead)[1:5].max() for dead in itertools.product((1, 2, 3), (1, 2))}
    assert misfiring.torque == pytest.approx(max(each.values()), rel=2e-3)
    assert (misfiring.misfiring_cylinder, misfiring.misfiring_bank) == max(each, key=each.get)
    worst = np.maximum(normal.spring_torques, misfiring.spring_torques)
    assert [throw.torque for throw in found.throws] == [max(worst[n : n + 2]) for n in (3, 2, 1)]


def test_a_two_stroke_engine_between_two_loads(ship, examples):
    result = analyse(ship.vary({"shaft_line.barred_ranges": None, "shrink_fit.max_torque": 1e6}), "formula")
    normal, quarter = result.vibration.firings[0], 105 * 0.25 ** (1 / 3)
    inertias, stiffnesses = [250, *[17200] * 6, 4500, 9000, 600, 70000], [1500, *[950] * 5, 1400, 2000, 70, 190]
    springs = [(n, n + 1, 1e6 * k, 0, 0.01) for n, k in enumerate(stiffnesses)]
    for index in range(0, len(normal.speeds), 25):
        speed = normal.speeds[index]
        low, high = (
            cylinder_torque(ship, examples / f"two_stroke_pressure{n}.csv", speed) for n in ("_quarter_load", "")
        )
        one = low + np.interp(speed, (quarter, 105), (0, 1)) * (high - low)
        torques = {number: np.roll(one, 120 * turn) for turn, number in enumerate((1, 5, 3, 4, 2, 6))}
        grounds = dict.fromkeys(torques, lambda omega: 0.017 * 17200 * omega)
        grounds[10] = lambda _, speed=speed: 27 * 11e6 / (105 * math.pi / 30) * speed / 105**2
        found = amplitudes(torques, speed, 1, inertias, grounds, springs)
        assert normal.envelope[index] == pytest.approx(found[:7].max(), rel=3e-3)
    # The fit carries the mean torque too, and the worst of misfiring.
    assert result.shrink_fit.max_torque == result.vibration.firings[1].largest > 1.2 * result.loads.torque
    assert "fit_torque_low" in keys(result)


def test_q_is_no_higher_than_with_that_torque_at_any_speed(six):
    result = analyse(six, "formula")
    given = six.vary({"shaft_line": None, "loads.torque": result.loads.torque})
    each = [analyse(given.vary({"engine.speed": speed}), "formula").q.min for speed in range(1000, 1801, 200)]
    assert result.q.min == pytest.approx(min(each), rel=1e-9) and min(each) < each[-1]
    assert min(throw.q for throw in result.vibration.throws) == result.q.min
    assert result.vibration.throws[result.vibration.throw - 1].q == result.q.min < result.vibration.throws[0].q


def test_a_proposed_range_makes_the_design_pass_where_the_rule_allows_it(six):
    soft = {f"shaft_line.masses.{n + 1}.stiffness": 1.2 * k for n, k in enumerate(STIFFNESSES[:-1])}
    case = six.vary(soft | {"shaft_line.speeds": [1000, 1700], "engine.speed": 2000})
    result = analyse(case, "formula")
    ranges = [[excess.low, excess.high] for excess in result.vibration.firings[0].excesses]
    assert not result.passed and "line_bar" in keys(result) and ranges[0][0] < 1370 < ranges[0][1]
    barred = case.vary({"shaft_line.barred_ranges": ranges})
    wide = analyse(barred, "formula")
    # Cut down to the speeds that fail, it still passes, but is narrower than a barred range must be.
    (normal,) = result.vibration.firings
    failing = np.array(normal.speeds)[np.array(normal.envelope) > 0.9 * normal.torque_limit]
    narrow = analyse(case.vary({"shaft_line.barred_ranges": [[failing.min(), failing.max()]]}), "formula")
    asked = [
        [note.values["usual"] for note in each.scope.for_review if "line_advice_barred" in note.values.values()]
        for each in (wide, narrow)
    ]
    assert wide.passed and narrow.passed and asked == [[], [str(ranges[0])]]
    assert "line_bar_not_allowed" in keys(analyse(case.vary({"engine.speed": 1700}), "formula"))
    slower = analyse(barred.vary({"engine.speed": 1700}), "formula")
    assert slower.q.passed and not slower.passed


@pytest.mark.parametrize(
    ("changes", "key", "verdict"),
    [
        ({}, None, "passed"),
        ({"operating_points": None}, "line_misfiring_unchecked", "in_part"),
        ({"shaft_line.speeds": [1000, 1700]}, "line_short", "in_part"),
        ({"shaft_line.speeds": [1800, 1800]}, "line_starts_late", "in_part"),
        ({"shaft_line.misfiring_barred_ranges": [[1700, 1900]]}, "rated_speed_barred", "for_review"),
        ({"shaft_line.masses.4.stiffness": None}, "line_stiffness_by_formula", "for_review"),
        ({"shaft_line.masses.4.inertia": None}, "line_without_big_end", "for_review"),
        ({"shaft_line.masses.4.stiffness": 3.8e7}, "line_unusual", "for_review"),
        ({"shaft_line.loss_factor": 0.2}, "line_unusual", "for_review"),
        ({"shaft_line.masses.4.damping_ratio": 0.085}, "line_unusual", "for_review"),
        ({"shaft_line.masses.4.damping": 100}, "line_unusual", "for_review"),
        (ANGLES | {"shaft_line.firing_angles": [0, 480, 240, 600, 120, 360]}, None, "passed"),
        (ANGLES | {"shaft_line.firing_angles": [0, 120, 240, 360, 480, 600]}, "line_firing_bunched", "for_review"),
    ],
)
def test_what_is_left_open_stands_beside_the_verdict(six, changes, key, verdict):
    strong = {"material.tensile_strength": 1300, "shaft_line.loss_factor": 0.1}
    result = analyse(six.vary(strong | MISFIRING).vary(changes), "formula")
    assert kind(result) == verdict and (key is None or key in keys(result))


@pytest.mark.parametrize(
    ("changes", "faulty"),
    [
        ({"loads.torque": 5000}, "loads.torque"),
        ({"operating_points": [{"torque": 5000}]}, "operating_points.1.torque"),
        ({"stress_cycle.mean_torque": 5000}, "stress_cycle.mean_torque"),
        ({"operating_points": [{"load": 110}]}, "operating_points.1.load"),
        ({"engine.pressure": None}, "shaft_line"),
        ({"masses.2.stiffness": None}, "shaft_line.masses"),
        ({"masses.4.stiffness": 0}, "shaft_line.masses.4.stiffness"),
        ({"masses.9.stiffness": 1e6}, "shaft_line.masses.9"),
        ({"masses.1.name": "a", "masses.9.stiffness": 1e6, "masses.9.to": "a"}, "shaft_line.masses"),
        ({"masses.1.to": "nothing"}, "shaft_line.masses.1"),
        ({"masses.1.speed_ratio": 0.5}, "shaft_line.masses.1"),
        ({"masses.1.gear": True}, "shaft_line.masses.1"),
        ({"masses.2.stiffness": None, "masses.2.spring_damping": 50}, "shaft_line.masses.2"),
        ({"masses.4.cylinder": 1}, "shaft_line.masses"),
        ({"firing_order": [1, 3, 4, 2]}, "shaft_line.firing_order"),
        ({"firing_order": [1, 5, 3, 6, 2, 2]}, "shaft_line.firing_order"),
        ({"firing_order": None, "firing_angles": [0, 8.4, 4.2, 10.5, 2.1, 6.3]}, "shaft_line.firing_angles"),
        ({"masses.4.stiffness": 3759}, "shaft_line.masses.4.stiffness"),
        ({"masses.4.stiffness": 3.759e9}, "shaft_line.masses.4.stiffness"),
        ({"masses.4.inertia": 981}, "shaft_line.masses.4.inertia"),
        ({"masses.9.inertia": 62250}, "shaft_line.masses.9.inertia"),
        ({"masses.4.damping": 4000}, "shaft_line.masses.4.damping"),
        ({"masses.9.propeller_power": 90000, "masses.9.archer_factor": 30}, "shaft_line.masses"),
        ({"loss_factor": 3.5}, "shaft_line.loss_factor"),
        ({"speeds": [105, 188]}, "shaft_line.speeds"),
        ({"barred_ranges": [[900, 1500], [1400, 2000]]}, "shaft_line.barred_ranges"),
        ({"loss_factor": 0} | {f"masses.{n}.damping": 0 for n in range(3, 9)}, "shaft_line.loss_factor"),
    ],
)
def test_refusals(six, changes, faulty):
    others = ("loads", "operating_points", "stress_cycle", "engine")
    with refused(faulty):
        six.vary({key if key.startswith(others) else f"shaft_line.{key}": value for key, value in changes.items()})


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"1": {"inertia": 0.05, "stiffness": 3e4, "spring_damping": 12}}, None),
        ({"1": {"inertia": 0.05, "stiffness": 3e4, "damping": 12}}, "ground"),
        ({"1": {"inertia": 0.05, "stiffness": 3e4, "damping_ratio": 0.04}}, "ground"),
        ({"1": None, "1.damping": 190}, "ground"),
        ({"9.stiffness": 25}, "unit"),
        ({"9": {"inertia": 2.6, "spring_damping": 50}}, "ring"),
        ({"9.gear": True, "10.speed_ratio": 4, "10.propeller_power": 400, "10.archer_factor": 30}, "ratio"),
    ],
)
def test_a_damper_coupling_or_gear_under_the_wrong_key_is_for_review(generator, changes, advice):
    case = generator.vary({f"shaft_line.masses.{key}": value for key, value in changes.items()})
    assert [note.values["shaft"] for note in design_of(case).line.notes] == [f"line_advice_{advice}"] * bool(advice)


def test_a_curve_of_part_load_does_not_stand_for_the_full_one(generator, examples):
    half = {"file": examples / "medium_speed_pressure_half_load.csv", "firing_tdc": 0}
    full = generator.vary({"operating_points": None, "engine.speed": 1800.004})
    envelope = analyse(full, "formula").vibration.firings[0]
    for point in ({"load": 50}, {"speed": 1800}, {"speed": 1801}):
        found = analyse(full.vary({"operating_points": [point | {"pressure": half}]}), "formula")
        (both,) = found.vibration.firings
        assert (np.interp(envelope.speeds, both.speeds, both.envelope) > 0.99 * np.array(envelope.envelope)).all()
        assert "line_part_load" not in keys(found)
    alone = full.vary({"engine.pressure": None, "operating_points": [{"load": 50, "pressure": half}]})
    assert "line_part_load" in keys(analyse(alone, "formula"))


def test_the_mean_torque_goes_to_the_load_however_the_masses_are_listed(six):
    masses = [mass.model_dump(exclude_none=True) for mass in six.shaft_line.masses]
    masses[2]["name"] = "first"
    branch = [*masses[2:], masses[0], masses[1] | {"to": "first"}]
    backward = [
        mass | {"stiffness": k and 3 * k} for mass, k in zip(masses[::-1], np.roll(STIFFNESSES[::-1], -1), strict=True)
    ]
    usual, *others = (
        analyse(six.vary({"shaft_line.masses": each}), "formula").vibration.firings[0].largest
        for each in (masses, branch, backward)
    )
    assert others == pytest.approx([usual] * 2, rel=1e-5)


def test_a_resonance_between_the_two_stiffnesses_is_for_review(six, solved):
    """It is barred with the free throw, and lies above the speeds with the throw in line."""
    model = solved.summary.models[0]
    own = replace(model.properties, stiffness_free=1.4e6, stiffness_in_line=4.2e6)
    changes = {f"shaft_line.masses.{n}.stiffness": None for n in range(3, 9)}
    case = six.vary(changes | {"shaft_line.barred_ranges": [[1150, 1420]], "material.tensile_strength": 1150})
    result = assessed(case, "rule", replace(solved.summary, models=(replace(model, properties=own),)))
    assert min(result.q.min, result.vibration.q_with_other_stiffness) > 1.15 > result.vibration.q_with_any_stiffness
    assert "line_stiffness_decides" in keys(result)


def test_a_web_moves_the_resonance_with_or_without_a_solve(generator):
    thin, thick = (generator.vary({"web.width": width}) for width in (140, 175))
    before, after = (analyse(case, "formula") for case in (thin, thick))
    assert abs(after.vibration.frequencies[1] / before.vibration.frequencies[1] - 1) > 0.005
    assert after.loads.torque != before.loads.torque
    assert min(foreseen(design_of(thick), "formula")[0].values()) == pytest.approx(after.q.min, rel=1e-12)
    assert planned(thin, "rule").options.fillets and planned(thin, "formula").options is None


def test_a_cylinder_takes_the_solved_properties(generator, solved):
    """The solve is another throw's, so its properties are scaled to this one and the factors are left to formulas."""
    model, own = solved.summary.models[0], replace(solved.summary.properties, inertia=0.13)
    own = replace(own, stiffness_free=1.5e6, stiffness_in_line=4e6)
    summary = replace(solved.summary, models=(replace(model, properties=own),))
    free, in_line = (
        assessed(generator.vary({"shaft_line.throw_stiffness": name}), "rule", summary) for name in (None, "in-line")
    )
    assert free.vibration.masses[2].inertia == pytest.approx(0.13 + 0.03 + (3.2 + 4.8 / 2) * 0.075**2)
    assert [result.vibration.springs[2].stiffness for result in (free, in_line)] == [1.5e6, 4e6]
    assert free.vibration.q_with_other_stiffness == pytest.approx(in_line.q.min) != free.q.min
    figures = outcome_of(design_of(generator), free).figures
    assert (figures["stiffness_free"], figures["web_2_mass"]) == (1.5e6, own.webs[1].mass)
    assert (figures["frequency_2"], figures["torque"]) == (free.vibration.frequencies[1], free.loads.torque)
    # A solve that was stored without properties serves all but the cases that need them.
    old = jobs.Answer(replace(summary, models=(replace(model, properties=None),)))
    with_line, without = (
        first_job(case) for case in (generator, generator.vary({"shaft_line": None, "loads.torque": 5e3}))
    )
    assert with_line.key == without.key and without.accepts(old) and not with_line.accepts(old)
    assert with_line.accepts(jobs.Answer(summary))


def test_size_varies_a_key_of_the_line(generator):
    case = generator.vary({"operating_points": None, "shaft_line.speeds": [1800, 1800]})
    key = "shaft_line.masses.1.spring_damping"
    found = size(case, key, (2, 150), target=1.6, method="formula")
    assert analyse(case.vary({key: found.value}), "formula").q.min == pytest.approx(1.6, rel=2e-3)


@pytest.mark.parametrize("name", ["generator", "ship"])
def test_the_examples_pass_and_come_back_whole(request, tmp_path, name):
    result = analyse(request.getfixturevalue(name), "formula")
    assert result.passed and result.scope.complete
    result.save(tmp_path / "result.json")
    assert Result.load(tmp_path / "result.json") == result
    assert analyse(Case(**result.input), "formula").q == result.q
    assert f"throw {result.vibration.throw} at" in str(result)
    page = report_html(result, "ja" if name == "ship" else "en")
    assert "M68" in page and "report_line" not in page and f"{result.vibration.frequencies[1]:.5g}" in page


def test_a_table_as_users_save_it(ship, tmp_path):
    rows = ["Mass-elastic data", "", "No.;Name;Inertia;Stiffness;Damping ratio;Propeller power;Archer factor;Remarks"]
    rows += [";;[t·m²];[10^6 Nm/rad];-;[kW];;", "1;flange;0,25;1500"]
    rows += [f"{n + 1};Cyl. {n};17,2;{950 if n < 6 else 1400};0,0085;-;-;A" for n in range(1, 7)]
    rows += ["", "8;thrust;4,5;2000", "9;wheel;9;70", "10;coupling;0,6;190", "11;プロペラ;70;;;11000;27", "End"]
    path = tmp_path / "masses.csv"

    def line(text):
        path.write_bytes(text.encode("utf-16"))
        return design_of(ship.vary({"shaft_line.table.file": path})).line.line(1.0, 1.0)

    text, clean = "\r\n".join(rows), design_of(ship).line.line(1.0, 1.0)
    found = line(text)
    assert found.inertia == pytest.approx(clean.inertia) and found.stiffness == pytest.approx(clean.stiffness)
    assert found.damping(80, 30) == pytest.approx(clean.damping(80, 30)) and found.throws == clean.throws
    for old, new, words in (
        ("Damping ratio", "Magnifier", "is not known"),
        ("[t·m²]", "[slug·ft²]", "unit that is not understood"),
        ("4,5;2000", "4,5;2OOO", "line 13: column 4"),
        ("[t·m²]", "", "plausible"),
        ("End", "All inertias are GD²", "four times the inertia"),
        ("9;wheel;9;70", "9;wheel;36;70;;;;GD2", "four times the inertia"),
    ):
        with pytest.raises(InputError, match=words):
            line(text.replace(old, new))
    with pytest.raises(InputError, match="reduce them again"):
        line(text.replace("Remarks", "Speed ratio").replace("-;A", "-;1").replace("End", "Referred to the crankshaft"))
    with pytest.raises(InputError, match="states no unit"):
        line(text.replace("[t·m²]", "").replace("End", "Inertias in kgf·cm·s²"))
