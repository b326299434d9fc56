"""[life] in a case, on the fields of the one solve of these tests."""

import json
from dataclasses import replace

import numpy as np
import pytest
from refusals import refused
from stages import assessed, planned, solved_line

from crankscf import Case, InputError, Result, analyse, load_case
from crankscf.api.case import design_of
from crankscf.fem.stress import von_mises
from crankscf.loadcases.engine import rod_forces
from crankscf.stage4_assess.life import crank_life
from crankscf.stage4_assess.life.event_loads import passed, stress_event, timed
from crankscf.stage4_assess.life.notch_life import counted
from crankscf.stage4_assess.life.warnings import on_crossings
from crankscf.stage4_assess.life.weakest_node import zones
from crankscf.stage4_assess.shaft_line import with_line_torque
from crankscf.stage4_assess.whole_shaft import _with_shortest_life
from crankscf.stage5_show.page import _later_chapters
from crankscf.stage5_show.words import Words
from crankscf.strength.damage import cycle_damage
from crankscf.studies.outcome import outcome_of

CURVE = {"curve": {"amplitude": 200, "cycles": 1e6, "slope": 8}, "mean_stress_factor": 0.2}
MASSES = [
    {"cylinder": 1, "inertia": 0.15, "stiffness": 3e6},
    {"cylinder": 2, "inertia": 0.15, "stiffness": 1e5},
    {"inertia": 3},
]
LINE = {"firing_order": [1, 2], "speeds": [900, 1800], "loss_factor": 0.06, "barred_ranges": [[1050, 1250]]}
ON_LINE = {"loads": None, "shaft_line": LINE | {"masses": MASSES}}
START = {"name": "start", "per_year": 500, "start": {"mean_torque": 2000}}
PASSAGE = {"name": "passage", "per_year": 500, "passage": {"rate": 200}}
BLOCK = {"name": "given", "per_year": 10, "blocks": [{"amplitude": 200, "count": 1000}]}


@pytest.fixture(scope="module")
def case(solved):
    base = Case(**solved.input).vary({"stress_cycle": None, "oil_bore": None})
    return lambda *events, life=(), **changes: base.vary(changes | {"life": CURVE | dict(life) | {"events": events}})


@pytest.fixture(scope="module")
def run(solved):
    return lambda case: assessed(case, "fe", solved.accuracy.fe, fields={"fillets": solved.fields["fillets"]})


@pytest.fixture(scope="module")
def voyage(case):
    return case(PASSAGE | {"start": {"hours": 0.01}}, life={"required_years": 20}, **ON_LINE)


@pytest.fixture(scope="module")
def result(run, voyage):
    return run(voyage)


def record(folder, torque, header="time [s],torque [Nm]", step=1 / 3000):
    rows = np.column_stack([step * np.arange(len(torque)), torque])
    np.savetxt(folder / "torque.csv", rows, delimiter=",", header=header, comments="")
    return {"name": "measured", "per_year": 1, "torque": {"file": folder / "torque.csv"}}


def test_a_start_spans_the_largest_von_mises_range_of_the_raw_fields(case, run, solved):
    """From standstill through a cycle with either extreme of the torque. The product removes the false normal stress
    of the surface, hence 2 %."""
    own = case(START, life={"mean_stress_factor": 0})
    event = next(event for event in run(own).life.events if event.place == "pin_fillet")
    point, fields = design_of(own).points[0], solved.fields["fillets"].whole()
    (rod,) = rod_forces(point.bending.mechanism, point.bending.curve.cycles[0])
    kept = [*range(0, 7200, 120), rod.radial.argmax(), *range(40, 300, 40)]
    loads = [(4.73 * sign - 2, rod.radial[n] / 1e3, rod.tangential[n] / 1e3) for n in kept for sign in (-1, 1)]
    changes = (np.array([(0, 0, 0), *loads])[:, None] - np.array(loads)[-16:]).reshape(-1, 3)
    nodes = np.unique([fields.zones["pin_fillet", web] for web in (1, 2)])
    unit = np.array([fields.stress[name][nodes] for name in ("torsion", "radial_1", "tangential_1")])
    largest = max(von_mises(np.tensordot(change, unit, 1)).max() for change in changes[changes[:, 0] != 0])
    assert event.elastic_max - event.elastic_min == pytest.approx(largest, rel=0.02)
    assert event.cycles == 1 and event.damage == pytest.approx(
        ((event.elastic_max - event.elastic_min) / 400) ** 8 / 1e6
    )


def test_no_node_or_direction_has_more_damage_than_the_weakest(voyage, result):
    settings, line = design_of(voyage).life, solved_line(voyage, result.properties)
    (event,), random = settings.engine_events, np.random.default_rng(1)
    runs = passed(line.line, line.responses[False].condition.firings[0], event.passage)
    loads = timed(event, line, runs, (design_of(voyage).points[0], 0), 1)
    for place in result.life.places:
        unit = np.dstack([zone.unit for zone in zones(result.fields, [0.0]) if zone.place == place.place])
        directions = random.normal(size=(20_000, 3))
        directions[:, 0] = abs(directions[:, 0])
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        nodes = random.choice(
            np.argsort(-np.linalg.norm(np.tensordot(np.ptp(loads.once, axis=0), abs(unit), 1), axis=0))[:1500], 20_000
        )
        weights = np.einsum("lxn,nx->nl", unit[:, :, nodes], directions)
        sizes = np.ptp(weights.astype("f4") @ loads.outlines[0][::6].T.astype("f4"), axis=1)
        damages = [
            500 * cycle_damage(counted(stress_event(event, loads, own), settings.material)[0], settings.material).sum()
            for own in weights[np.argsort(-sizes)[:25]]
        ]
        assert 0.7 * place.damage_per_year < max(damages) < 1.01 * place.damage_per_year


def test_the_slowest_passage_gives_the_required_life(voyage, result, run):
    rate = result.life.slowest_rate
    assert 20 <= run(voyage.vary({"life.events.1.passage.rate": rate, "life.required_years": None})).life.years < 20.5


def test_a_passage_misfires_in_the_cylinder_that_does_most_damage(case, run, monkeypatch):
    event = PASSAGE | {"passage": {"rate": 400, "speeds": [900, 1800], "misfiring": True}}
    own = case(event, operating_points=[{"name": "misfiring", "misfiring": True}], **ON_LINE)
    life, each = run(own).life, []
    for firing in design_of(own).line.conditions[1].firings:
        monkeypatch.setattr(crank_life, "passed", lambda line, _, passage, firing=firing: passed(line, firing, passage))
        each.append(run(own).life)
    worst, other = sorted(each, key=lambda life: life.years)
    assert life.years == pytest.approx(worst.years) and life.years < 0.95 * other.years


def warned(result, key):
    return [note.values for note in result.warnings if note.key == key]


@pytest.mark.parametrize(
    ("passage", "other", "barred", "held"),
    [
        ({}, 0, True, None),
        (None, 1000, True, None),
        (None, 1, True, 1),
        ({"direction": "up"}, 0, True, 500),
        ({"speeds": [30, 50]}, 0, True, 0),
        (None, 0, False, 0),
        ({"speeds": [50, 53]}, 0, False, None),
    ],
)
def test_each_start_needs_two_passages_through_its_resonance(examples, passage, other, barred, held):
    """The example ship's is at 51.3 rpm, within its barred range."""
    events = [START | {"start": True, "passage": None if passage is None else {"rate": 200} | passage}]
    events += [PASSAGE | {"per_year": other}] * bool(other)
    changes = {"life": CURVE | {"events": events}, "shaft_line.barred_ranges": [[47, 57]] * barred}
    own = load_case(examples / "starts_and_passages.toml").vary(changes | {"operating_points": []})
    driven, solved = with_line_torque(design_of(own), None)
    notes = on_crossings(design_of(own).life.engine_events, {"start": driven.points[0]}, solved)
    assert [(note.values["needed"], note.values["held"]) for note in notes] == ([] if held is None else [(1000, held)])


def test_running_that_is_left_out_is_warned_of_with_its_damage(case, run):
    without, running = (run(case(START | {"start": {"hours": hours}}, **ON_LINE)) for hours in (0, 1000))
    (values,) = warned(without, "life_without_running")
    assert values["damage"] == pytest.approx(running.life.damage_per_year / 500)
    assert not warned(running, "life_without_running")
    assert "1,000 hours" in str(_later_chapters(without, Words("en"))["life"])


@pytest.mark.parametrize(("mean", "warnings"), [(0, 1), (2000, 0)])
def test_a_measured_torque_without_its_mean_is_warned_of(case, run, tmp_path, mean, warnings):
    event = record(tmp_path, mean + 4730 * np.sin(np.arange(600) / 200 * 2 * np.pi))
    assert len(warned(run(case(event)), "life_record_without_mean")) == warnings


def test_a_life_that_no_rate_gives_is_said_so(case, run):
    elsewhere = BLOCK | {"place": "pin_fillet", "per_year": 100}
    result = run(case(PASSAGE, elsewhere, life={"required_years": 20}, **ON_LINE))
    own = [event.damage_per_year for event in result.life.events if event.place == "pin_fillet"]
    assert own[1] == pytest.approx(0.1) and result.life.places[0].damage_per_year == pytest.approx(sum(own))
    assert result.life.slowest_rate is None and "No passage is fast enough" in str(result)


def test_slow_runs_and_long_running_do_damage_in_step_with_their_time(case, run):
    events = [PASSAGE | {"name": str(rate), "passage": {"rate": rate, "speeds": [1130, 1170]}} for rate in (1e-3, 1e-4)]
    events += [{"name": f"{hours} h", "per_year": 1, "start": {"hours": hours}} for hours in (10, 30)]
    life = run(case(*events, **ON_LINE)).life
    damages = [event.damage for event in life.events[:4]]
    assert damages[1] == pytest.approx(10 * damages[0]) and damages[3] == pytest.approx(3 * damages[2], rel=1e-3)
    assert life.events[2].cycles % (10 * 1800 * 30) < 10
    assert life.passages[0].peak == pytest.approx(life.passages[0].steady_peak, rel=0.01)


def test_a_measured_torque_meets_the_bendings_extremes_in_every_working_cycle(case, run, tmp_path):
    """One swing in each of 30 working cycles is 30 times the cycle of running, which a start here spans too."""
    torque = 2000 + 4730 * np.sin(np.arange(6000) / 200 * 2 * np.pi)
    result = run(case(START, record(tmp_path, torque), life={"mean_stress_factor": 0}))
    start, measured = result.life.events[:2]
    assert measured.cycles == 30 and measured.damage == pytest.approx(30 * start.damage, rel=1e-6)
    assert result.files[-1].key == "life.events.2.torque.file" and result.files[-1].sha256 == measured.sha256
    assert result.tables[-1].governing.value == pytest.approx(6730)


@pytest.mark.parametrize(
    ("header", "step", "size"), [("t [ms],T [kNm]", 1 / 3, 1e-3), ("Zeit/s,Moment [Nm]", 1 / 3000, 1)]
)
def test_a_record_in_other_units_is_the_same(case, tmp_path, header, step, size):
    torque = 2000 + 4730 * np.sin(np.arange(600) / 20)
    found = design_of(case(record(tmp_path, size * torque, header, step))).life.engine_events[0].torque
    assert found.torque == pytest.approx(torque) and found.time[-1] == pytest.approx(599 / 3000)


@pytest.mark.parametrize(
    ("header", "step", "words"),
    [
        ("time,torque [Nm]", 1 / 3000, "time_unit"),
        ("time [min],torque [Nm]", 1 / 3000, "time_unit"),
        ("time [s],torque [Nm]", 1 / 3, "check the time's unit"),
        ("speed [rad/s],torque [Nm]", 1, "which column is the time"),
        ("time [s],torque amplitude [Nm]", 1 / 3000, "something other"),
    ],
)
def test_a_doubtful_record_is_asked_about(case, tmp_path, header, step, words):
    with pytest.raises(InputError, match=words):
        case(record(tmp_path, 4000 * np.sin(np.arange(600) / 20), header, step))


@pytest.mark.parametrize(
    ("events", "changes", "faulty"),
    [
        ([PASSAGE], {}, "life.events.1.passage"),
        ([START | {"start": True}], {}, "life.events.1.start.mean_torque"),
        ([START | {"start": {"mean_torque": 2e7}}], {}, "life.events.1.start.mean_torque"),
        ([START | {"start": {"hours": 5, "mean_torque": 2000}}], {}, "life.events.1.start.hours"),
        ([START | {"point": "half"}], {}, "life.events.1.point"),
        ([START | {"blocks": BLOCK["blocks"]}], {}, "life.events.1"),
        ([START, BLOCK], {}, "life.events.2.place"),
        ([BLOCK | {"name": "placed", "place": "pin_fillet"}, BLOCK], {}, "life.events.2.place"),
        ([START], {"life": {"mean_stress_factor": None}}, "life.mean_stress_factor"),
        ([START], {"life": {"required_years": 20}}, "life.required_years"),
        ([PASSAGE | {"passage": {"rate": 5, "speeds": [1250, 1050]}}], ON_LINE, "life.events.1.passage.speeds"),
        ([PASSAGE | {"passage": {"rate": 5, "misfiring": True}}], ON_LINE, "life.events.1.passage"),
    ],
)
def test_a_bad_event_is_refused_before_any_solve(case, events, changes, faulty):
    with refused(faulty):
        case(*events, **changes)


def test_without_fields_only_given_stresses_have_a_life(case):
    mixed, given = case(START, BLOCK | {"place": "other"}), case(BLOCK)
    result = analyse(mixed, "formula")
    assert result.life is None and "life_needs_fe" in [note.key for note in result.warnings]
    assert planned(mixed, "rule").options.rod_fields and planned(mixed, "rule").needs_fields
    assert planned(given, "rule").options is None and analyse(given, "formula").life.years == pytest.approx(100)


def test_it_changes_no_verdict(voyage, run):
    short = run(voyage.vary({"life.curve.amplitude": 20, "life.required_years": None}))
    without = run(voyage.vary({"life": None}))
    assert short.life.years < 1e-3
    assert (short.passed, short.checks, short.scope, short.q) == (
        without.passed,
        without.checks,
        without.scope,
        without.q,
    )


def test_it_is_saved_reported_and_given_to_a_study(voyage, result, tmp_path):
    result.save(tmp_path / "result.json", fields=False)
    data, again = json.loads(result.to_json())["life"], Result.load(tmp_path / "result.json")
    assert again.life == result.life and data["beyond_rule"] and data["years"] == 1 / data["damage_per_year"]
    assert Case(**again.input).life == voyage.life
    for language in ("en", "ja"):
        galleries = [block for block in _later_chapters(again, Words(language))["life"] if hasattr(block, "figures")]
        assert [len(gallery.figures) for gallery in galleries] == [4, 2]
    figures = outcome_of(design_of(voyage), result).figures
    assert (figures["life_years"], figures["life_slowest_rate"]) == (data["years"], data["slowest_rate"])


def test_a_whole_shaft_has_its_shortest_life_and_its_fastest_need(result):
    short = replace(result, life=replace(result.life, damage_per_year=9.0, slowest_rate=1e-3))
    life = _with_shortest_life({1: result, 3: short}, 1).life
    assert (life.model_throw, life.damage_per_year, life.slowest_rate) == (3, 9.0, result.life.slowest_rate)


def test_a_start_runs_to_full_power_and_not_to_a_faster_light_load(examples):
    light = {"name": "overspeed", "speed": 110, "pressure": {"file": examples / "two_stroke_pressure_quarter_load.csv"}}
    own = load_case(examples / "starts_and_passages.toml").vary({"operating_points.2": light})
    assert design_of(own).life.engine_events[0].points == ("[engine]",)


def test_the_example_passes_its_barred_range_both_ways(examples):
    voyage = design_of(load_case(examples / "starts_and_passages.toml")).life.engine_events[0]
    assert voyage.passage.runs == ((47, 57), (57, 47))
