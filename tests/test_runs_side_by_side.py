"""A run tells of its stages, can be cancelled, and leaves other runs alone."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from crankscf import CancelledError, Case, NoResultError, analyse
from crankscf.geometry.session import gmsh_standing_by
from crankscf.resources import one_blas_thread


@pytest.fixture(scope="module")
def stout():
    """The throw of the fixture ``small``."""
    return Case(
        throw={"crank_radius": 130, "bearing_span": 360},
        pin={"diameter": 100, "length": 90, "fillet_radius": 20},
        journal={"diameter": 110, "fillet_radius": 22},
        web={"thickness": 90, "width": 170},
    )


def children():
    return set(psutil.Process().children(recursive=True))


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_run_without_a_solve_tells_of_its_stages(loaded):
    analyse(loaded, "formula", progress=(stages := []).append)
    assert len(set(stages)) == 2


def test_a_cancelled_run_ends_with_its_children(stout):
    """The second stage is the meshing, so gmsh has been started by then."""
    before, cancel, stages, started = children(), threading.Event(), [], set()

    def progress(stage):
        stages.append(stage)
        if len(stages) == 2:
            started.update(children() - before)
            cancel.set()

    with pytest.raises(CancelledError):
        analyse(stout.vary({"pin.fillet_radius": 3}), progress=progress, cancel=cancel)
    deadline = time.monotonic() + 20
    while any(map(is_running, started)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert len(started) >= 2 and len(stages) == 2 and not any(map(is_running, started))


def test_a_run_that_could_be_cancelled_raises_what_another_does(stout):
    with pytest.raises(NoResultError) as raised:
        analyse(stout, "formula", cancel=threading.Event())
    assert raised.value.problems[0].choices == ("rule", "fe")


def test_two_runs_from_two_threads_give_what_one_does(stout, solved):
    """One of them could be cancelled, and so has a process of its own."""
    together = threading.Barrier(3)

    def run(cancel):
        with gmsh_standing_by():
            together.wait()
            return analyse(stout, cancel=cancel)

    before = children()
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(run, (None, None, threading.Event())))
    alone = {factor.name: factor.value for factor in solved.summary.factors}
    for result in results:
        assert {name: factor.value for name, factor in result.factors.items()} == pytest.approx(alone, rel=1e-6)
        assert result.stress_at("pin_fillet", "bending", around=0, across=45).von_mises > 0
    assert not children() - before


def test_blocks_that_overlap_may_end_in_any_order():
    def threads():
        return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}

    before = children()
    with threadpool_limits(2, "blas"):
        blocks = [one_blas_thread(), gmsh_standing_by(), one_blas_thread(), gmsh_standing_by()]
        for block in blocks:
            block.__enter__()
        for block in blocks[:2]:
            block.__exit__(None, None, None)
        assert threads() == {1}
        for block in blocks[2:]:
            block.__exit__(None, None, None)
        assert threads() == {2} and not children() - before
