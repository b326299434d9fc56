"""The factors' errors reach Q, and a verdict that they leave open is looked at more closely."""

from dataclasses import replace

import pytest
from stages import assessed

from crankscf import Case, Study, analyse, sweep
from crankscf.errors import NoResultError
from crankscf.process import CrashError
from crankscf.scf import finer_mesh, refinement
from crankscf.stage5_show.page import report_html
from crankscf.stage5_show.verdict import kind
from crankscf.studies import sweep as sweeping


@pytest.fixture(scope="module")
def case():
    """The small throw, whose Q falls in step with its torque."""
    return Case(
        throw={"crank_radius": 130, "bearing_span": 360},
        pin={"diameter": 100, "length": 90, "fillet_radius": 20},
        journal={"diameter": 110, "fillet_radius": 22},
        web={"thickness": 90, "width": 170},
        material={"tensile_strength": 900, "process": "continuous-grain-flow"},
        engine={"cycle": "four-stroke", "type": "trunk-piston"},
        loads={"web_moment": 8000, "torque": 20000},
    )


@pytest.fixture(scope="module")
def finer():
    return {}


@pytest.fixture(autouse=True)
def each_mesh_once(monkeypatch, solved, finer):
    real = refinement.solve_throw

    def once(throw, options, progress=None):
        if options.divisions != 4 and not finer:
            finer[options.divisions] = real(throw, options)
        return solved if options.divisions == 4 else finer[options.divisions]

    for module in (refinement, finer_mesh):
        monkeypatch.setattr(module, "solve_throw", once)


def with_torque(case, result, share):
    return case.vary({"loads.torque": share * result.q.torque_limit})


def divisions(result):
    return [step.divisions for step in result.accuracy.fe.history]


def test_the_range_of_q_is_that_of_the_factors(case):
    result = analyse(case)
    for end, sign in zip(result.q.range, (1, -1), strict=True):
        moved = {name: result.factors[name] for name in ("alpha_B", "alpha_T")}
        given = {f"factors.{name}": f.value * (1 + sign * f.error_percent / 100) for name, f in moved.items()}
        assert assessed(case.vary(given), "fe", result.accuracy.fe).q.pin_fillet == pytest.approx(end)
    assert 0.1 < result.q.error_percent < 1 and divisions(result) == [4] and not result.q.undecided


@pytest.mark.parametrize("share", [0.9983, 1.0017])
def test_a_finer_mesh_settles_a_verdict_on_either_side(case, share):
    first = analyse(case)
    near = with_torque(case, analyse(with_torque(case, first, 1.0)), share)
    assert assessed(near, "fe", first.accuracy.fe).q.undecided == ("pin_fillet",)
    result = analyse(near)
    assert divisions(result) == [4, 8] and not result.q.undecided
    assert kind(result) == ("passed" if share < 1 else "failed")
    for name, factor in first.factors.items():
        assert result.factors[name].error_percent < factor.error_percent / 2
        assert result.factors[name].value == pytest.approx(factor.value, rel=factor.error_percent / 100)


def test_a_verdict_that_stays_open_says_so(case):
    settled = analyse(with_torque(case, analyse(case), 0.999))
    result = analyse(with_torque(case, settled, 0.9999))
    assert result.passed and kind(result) == "for_review" and divisions(result) == [4, 8]
    assert "cannot tell whether Q reaches 1.15" in " ".join(str(result).split())


def test_a_range_that_ends_just_short_of_the_limit_does_not_show_as_reaching_it(case):
    result = analyse(case.vary({"loads.torque": 30000}))
    result = replace(result, q=replace(result.q, range=(1.1472, 1.1499)), fields=None)
    assert "between 1.147 and 1.149." in str(result) and "between 1.147 and 1.149." in report_html(result)


@pytest.mark.parametrize("error", [NoResultError("no mesh"), MemoryError()])
def test_where_the_finer_mesh_fails_the_first_stands_and_says_so(case, monkeypatch, error):
    def failing(*arguments):
        raise error

    monkeypatch.setattr(finer_mesh, "solve_throw", failing)
    result = analyse(with_torque(case, analyse(case), 0.999))
    assert divisions(result) == [4] and [note.key for note in result.scope.for_review] == ["q_undecided"]
    assert "A finer mesh was sought" in report_html(replace(result, fields=None))


def test_a_sweep_keeps_the_first_solve_where_the_finer_one_dies_and_tries_it_again(case, tmp_path, monkeypatch):
    died = []

    def here(queued, *limits):
        for task in queued:
            (job,) = task.arguments
            died.append(bool(job.request.finer))
            yield task.label, CrashError("ended by signal 9") if job.request.finer else task.function(job)

    monkeypatch.setattr(sweeping, "run_tasks", here)
    study = Study(case, grid={"loads.torque": [0.999 * analyse(case).q.torque_limit]})
    for _ in range(2):
        (row,) = sweep(study, tmp_path)
        assert row["status"] == "passed" and "cannot tell whether Q reaches 1.15" in row["scope"]
    assert died == [False, True, True]


def test_a_sweep_gives_what_each_run_gives_and_stores_the_finer_solve(case, tmp_path, monkeypatch):
    tasks = []

    def here(queued, *limits):
        for task in queued:
            tasks.append(task)
            yield task.label, task.function(*task.arguments)

    monkeypatch.setattr(sweeping, "run_tasks", here)
    torques = [share * analyse(case).q.torque_limit for share in (0.9, 0.998, 1.002)]
    for _ in range(2):
        rows = sweep(Study(case, grid={"loads.torque": torques}), tmp_path)
        runs = [analyse(case.vary({"loads.torque": torque})).q for torque in torques]
        assert [(row["Q"], row["Q_error_percent"]) for row in rows] == [(q.min, q.error_percent) for q in runs]
        assert len(tasks) == 2


def test_no_finer_mesh_is_begun_that_the_memory_would_not_hold(case, monkeypatch):
    monkeypatch.setattr(finer_mesh, "free_memory", lambda: 50e6)
    result = analyse(with_torque(case, analyse(case), 0.999))
    assert divisions(result) == [4] and result.q.undecided
