"""Real sweeps by finite elements, interrupted, starved and damaged."""

import json
import os
import signal
from contextlib import suppress

import psutil
import pytest

import crankscf

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals or resource limits")


def test_a_killed_sweep_leaves_no_process_and_goes_on_from_its_solves(finished):
    assert len(finished.orphans) >= 2
    finished.until(lambda: not finished.living(finished.orphans))
    assert finished.left_by_kill == ["solves"]
    assert finished.before and finished.before.items() < finished.entries().items()
    assert f"{len(finished.before)} stored, {3 - len(finished.before)} to do" in finished.said


def test_rows_keep_the_order_and_loads_share_a_solve(finished):
    rows = finished.rows()
    assert [(row["pin.fillet_radius"], row["loads.torque"]) for row in rows] == [
        (radius, torque) for radius in ("12", "400", "13", "15") for torque in ("9000", "20000")
    ]
    assert [row["status"] for row in rows] == ["passed", "failed", "invalid", "invalid", *["passed", "failed"] * 2]
    assert "pin.fillet_radius = 400" in rows[2]["reason"] and "pin fillet" in rows[1]["reason"]
    assert len(finished.entries()) == 3
    assert rows[6]["alpha_B"] and not rows[6]["alpha_B_formula"] and not rows[6]["Q_formula"]


def test_a_row_is_what_a_single_run_gives(finished, thick):
    case, row = thick.vary({"pin.fillet_radius": 13, "loads.torque": 20000}), finished.rows()[5]
    alone = crankscf.analyse(case)
    for name, factor in alone.factors.items():
        assert float(row[name]) == pytest.approx(factor.value, rel=1e-6)
        assert float(row[f"{name}_formula"]) == factor.formula
    assert float(row["Q"]) == pytest.approx(alone.q.min, rel=1e-6)
    assert float(row["Q_formula"]) == crankscf.analyse(case, "formula").q.min
    assert float(row["mass"]) == pytest.approx(alone.accuracy.fe.models[0].mass, rel=2e-3)


@posix
def test_ctrl_c_stops_the_workers_and_keeps_the_solves(stored):
    next(iter(stored.entries())).unlink()
    kept = stored.entries()
    process = stored.start(start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    stored.until(lambda: stored.below(process, "gmsh"))
    children = stored.below(process)
    os.killpg(process.pid, signal.SIGINT)
    said = stored.finish(process, 130)
    assert "the same command goes on" in said and "Traceback" not in said
    stored.until(lambda: not stored.living(children))
    assert kept.items() <= stored.entries().items()


@posix
def test_a_full_disk_stops_the_sweep_and_leaves_nothing_half_written(stored):
    import resource

    next(iter(stored.entries())).unlink()
    kept = stored.entries()
    process = stored.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert "Make room on the disk" in stored.finish(process, 2)
    assert {path for path in stored.out.rglob("*") if path.is_file()} == kept.keys()
    assert stored.entries() == kept


def test_a_damaged_solve_is_done_again_from_a_thread_of_an_unguarded_script(stored, finished):
    damaged, *_ = before = stored.entries()
    entry = json.loads(damaged.read_text())
    entry["answer"]["summary"]["factors"][0]["value"] *= 0.9
    damaged.write_text(json.dumps(entry))
    (stored.folder / "script.py").write_text(
        "import threading, crankscf\nprint('began')\n"
        "threading.Thread(target=lambda: crankscf.sweep('study.toml', 'out'), daemon=True).start()\n"
        "threading.enumerate()[1].join()"
    )
    assert stored.finish(stored.python("script.py")) == "began\n"
    assert stored.figures() == pytest.approx(finished.figures(), rel=1e-6)
    assert [path for path, stamp in stored.entries().items() if stamp != before[path]] == [damaged]


@posix
def test_a_variant_that_keeps_crashing_becomes_a_row_and_is_not_stored(stored):
    next(iter(stored.entries())).unlink()
    process, killed = stored.start(), set()
    while process.poll() is None:
        for worker in stored.below(process, "the worker"):
            with suppress(psutil.NoSuchProcess):
                worker.kill()
                killed.add(worker.pid)
        stored.until(lambda: process.poll() is not None or stored.below(process, "the worker"))
    stored.finish(process)
    lost = [row for row in stored.rows() if row["status"] == "no result"]
    assert len(lost) == 2 and "signal 9" in lost[0]["reason"] and not lost[0]["Q"]
    assert sum(bool(row["Q"]) for row in stored.rows()) == 4
    assert len(killed) >= 2 and len(stored.entries()) == 2


def test_a_cluster_that_loses_a_worker_gives_the_same_table(bench, finished, tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    elsewhere = tmp_path_factory.mktemp("cluster")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, protocol="tcp", **local) as cluster:
        address = cluster.scheduler_address
        command = ["-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1", "--nthreads", "1"]
        command += ["--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--local-directory", "."]
        with (elsewhere / "log").open("w") as log:
            workers = [bench.python(*command, cwd=elsewhere, stdout=log, stderr=log) for _ in range(2)]
        cluster.wait_for_workers(2, timeout=300)
        process = bench.start("--scheduler", address)
        victim = bench.until(lambda: [worker for worker in workers if bench.below(worker, "gmsh")])[0]
        orphans = bench.below(victim)
        assert not bench.below(process, "the worker")
        victim.kill()
        bench.finish(process)
    assert bench.figures() == pytest.approx(finished.figures(), rel=1e-6)
    assert [path.name for path in bench.entries()] == [path.name for path in finished.entries()]
    bench.until(lambda: not bench.living(orphans))


@pytest.mark.parametrize("address", ["", "foo://127.0.0.1:1", "127.0.0.1:port"])
def test_a_malformed_scheduler_address_is_refused(bench, address):
    pytest.importorskip("distributed")
    with pytest.raises(crankscf.InputError, match="tcp://HOST"):
        crankscf.sweep(bench.folder / "study.toml", bench.out, scheduler=address)
