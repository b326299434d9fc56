import math
import os
import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from stages import first_job

from crankscf import analyse, load_case, resources
from crankscf.api.case import design_of
from crankscf.process import CrashError
from crankscf.studies import jobs
from crankscf.studies.jobs import Answer
from crankscf.studies.outcome import Outcome
from crankscf.studies.run_local import Task, run_tasks
from crankscf.studies.store import Store

NITRIDED = {"process": "gas-nitriding", "depth": 0.5, "surface_hardness": 600, "core_hardness": 260}


def key(case, changes=None, tolerance=None):
    return first_job(case.vary(changes or {}), tolerance).key


def test_a_key_follows_geometry_mesh_and_method_alone(thick, monkeypatch):
    alike = [{"loads.torque": 5000}, {"material.tensile_strength": 900}, {"name": "x"}, {"web.thickness": 70.0}]
    assert {key(thick, changes) for changes in alike} == {key(thick)}
    different = {key(thick), key(thick, {"web.thickness": 70.001}), key(thick, tolerance=1.0)}
    monkeypatch.setattr(jobs, "METHOD_VERSION", jobs.METHOD_VERSION + 1)
    assert len(different | {key(thick)}) == 4


def test_a_cad_key_follows_the_content_of_the_file(examples, tmp_path):
    model = (examples.parent / "tests/geometry/faults/with_rod.step").read_bytes()
    for name, content in (("a", model), ("b", model), ("c", model.replace(b"Author", b"Editor"))):
        (tmp_path / f"{name}.step").write_bytes(content)
    a, b, c = (key(load_case(tmp_path / f"{name}.step")) for name in "abc")
    assert a == b != c


def test_a_treated_case_is_keyed_by_all_its_input(thick):
    treated = thick.vary({"treatment.pin_fillet": NITRIDED})
    changes = [{}, {"loads.torque": 5000}, {"treatment.pin_fillet.surface_hardness": 650}]
    assert len({key(treated, one) for one in changes} | {key(thick)}) == 4
    assert first_job(treated).whole[0].treatments[0].depth == NITRIDED["depth"]


def test_a_change_to_the_check_retires_stored_rows_and_no_stored_solves(thick, monkeypatch):
    before = key(thick), key(thick, {"treatment.pin_fillet": NITRIDED})
    monkeypatch.setattr(jobs, "ROW_VERSION", jobs.ROW_VERSION + 1)
    assert key(thick) == before[0] and key(thick, {"treatment.pin_fillet": NITRIDED}) != before[1]


def test_a_job_takes_its_tables_along(examples, tmp_path):
    for name in ("high_speed_inline.toml", "high_speed_pressure.csv"):
        shutil.copy(examples / name, tmp_path)
    case = load_case(tmp_path / "high_speed_inline.toml")
    sent = pickle.dumps(replace(first_job(case), whole=(design_of(case), "formula")))
    (tmp_path / "high_speed_pressure.csv").unlink()
    assert jobs.run(pickle.loads(sent)).outcome.figures["Q"] == analyse(case, "formula").q.min


def test_a_job_takes_its_model_along(examples, tmp_path):
    model = Path(shutil.copy(examples.parent / "tests/geometry/faults/with_rod.step", tmp_path))
    case, content = load_case(model), model.read_bytes()
    job = replace(first_job(case), whole=(design_of(case), "formula"))
    model.write_bytes(content + b"\n")
    stale = jobs.run(job)
    assert stale.outcome.status == "no result" and not stale.lasting
    model.unlink()
    assert (
        jobs.run_with_model(job, content).outcome.figures["alpha_B"]
        == analyse(case, "formula").factors["alpha_B"].value
    )


def test_a_finer_throw_is_given_more_memory(thick):
    coarse, fine = (first_job(thick.vary({"pin.fillet_radius": radius})) for radius in (12, 1))
    assert 3e8 < coarse.memory() < 1e9 < fine.memory()


@pytest.mark.parametrize(
    "damage",
    [lambda text: b"", lambda text: text[:-9], lambda text: b"[]", lambda text: b"\xff" * 50, lambda text: b"{}"],
)
def test_a_damaged_entry_counts_as_missing(tmp_path, damage):
    store, answer = Store(tmp_path), Answer(outcome=Outcome("passed", figures={"Q": 1.2}, solved=("alpha_B",)))
    store.put("a", answer)
    assert store.get("a") == answer
    entry = tmp_path / "solves" / "a.json"
    shutil.copy(entry, entry.with_stem("b"))
    entry.write_bytes(damage(entry.read_bytes()))
    assert store.get("a") is None and store.get("b") is None


def test_missed_criteria_are_stored_and_a_time_limit_is_not(thick, tmp_path, make_mesher_late):
    store, job = Store(tmp_path), first_job(thick)
    hopeless = replace(job.request.options, tolerance=1.0, refine=False)
    store.put("missed", jobs.run(replace(job, request=replace(job.request, options=hopeless))))
    make_mesher_late()
    store.put("late", late := jobs.run(job))
    assert store.get("missed").outcome.status == late.outcome.status == "no result"
    assert store.get("late") is None


def test_a_crash_costs_only_its_own_task():
    tasks = [Task("a", math.sqrt, (4,), 1), Task("b", os._exit, (7,), 1), Task("c", math.sqrt, (9,), 1)]
    answers = dict(run_tasks(tasks, 1, 10))
    assert (answers["a"], answers["c"]) == (2, 3)
    assert isinstance(answers["b"], CrashError) and "exit code 7" in str(answers["b"])


@pytest.mark.parametrize(("workers", "memory", "processes"), [(3, 100, 3), (2, 100, 2), (3, 25, 2), (3, 5, 1)])
def test_no_more_workers_start_than_memory_holds(workers, memory, processes):
    tasks = [Task(number, os.getpid, (), 10) for number in range(6)]
    answers = dict(run_tasks(tasks, workers, memory))
    assert len(answers) == 6 and len(set(answers.values())) == processes


def test_a_worker_starts_without_the_libraries_of_the_page():
    loaded = "__import__('crankscf.studies.sweep') and list(__import__('sys').modules)"
    assert not {"matplotlib", "scipy"} & set(dict(run_tasks([Task("a", eval, (loaded,), 1)], 1, 10))["a"])


def test_a_container_s_limits_are_kept(tmp_path, monkeypatch):
    job = tmp_path / "job"
    (job / "step").mkdir(parents=True)
    (tmp_path / "membership").write_text("0::/job/step\n")
    (job / "step" / "memory.max").write_text("max\n")
    (job / "memory.max").write_text("5000000\n")
    (job / "memory.stat").write_text("anon 1000000\nfile 3000000\n")
    (job / "cpu.max").write_text("50000 100000\n")
    monkeypatch.setattr(resources, "_GROUPS", tmp_path)
    monkeypatch.setattr(resources, "_MEMBERSHIP", tmp_path / "membership")
    assert (resources.usable_cores(), resources.free_memory()) == (1, 4_000_000)
