"""The child process that gmsh, PyVista and the workers of a study all run in."""

import os
import sys
import time

import psutil
import pytest

from crankscf.errors import InputError, NoResultError, UnsettledError
from crankscf.geometry.session import run_in_child
from crankscf.process import CrashError, TimeLimitError, Worker, how_it_ended


def test_one_child_answers_many_calls_whatever_they_print():
    with Worker() as worker:
        child = worker.call(os.getpid)
        assert worker.call(os.write, 1, b"noise") == 5
        assert worker.call(bytes, b"\r\n\x1a" * 100_000) == b"\r\n\x1a" * 100_000
        assert worker.call(os.getpid) == child != os.getpid()


def test_nothing_waits_on_the_childs_standard_input():
    """On Windows, a pending read there hangs the loading of NumPy and gmsh."""
    at_end = "__import__('os').read(0, 1)"
    with Worker() as worker:
        assert worker.call(eval, at_end, seconds=60) == b""
    assert run_in_child(eval, at_end, seconds=60) == b""


def test_our_errors_keep_their_class_and_leave_the_child_alive():
    with Worker() as worker:
        for kind in (InputError, UnsettledError):
            with pytest.raises(kind, match="Gründe"):
                worker.call(exec, f"from crankscf.errors import *; raise {kind.__name__}('Gründe')")
        assert worker.call(abs, -2) == 2


def test_any_other_error_is_a_crash_with_its_last_words(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp932")
    with Worker("the solver") as worker, pytest.raises(CrashError, match=r"the solver crashed .* ValueError: .*軸"):
        worker.call(float, "軸")


def test_a_child_that_has_died_between_calls_is_a_crash():
    with Worker() as worker:
        psutil.Process(worker.call(os.getpid)).kill()
        with pytest.raises(CrashError):
            worker.call(len, bytes(1_000_000))


def test_a_child_past_its_time_limit_is_ended():
    with Worker() as worker:
        child = psutil.Process(worker.call(os.getpid))
        with pytest.raises(TimeLimitError):
            worker.call(time.sleep, 600, seconds=0.1)
        assert not psutil.wait_procs([child], timeout=60)[1]


def test_a_child_that_cannot_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with pytest.raises(NoResultError, match="cannot start a process for gmsh"):
        Worker("gmsh")


def test_a_fault_on_windows_is_named_as_windows_names_it():
    assert how_it_ended(3221225477) == "crashed with exit code 0xC0000005"


def test_the_gmsh_child_raises_our_errors_and_words_the_others():
    with pytest.raises(UnsettledError, match="as it was"):
        run_in_child(exec, "from crankscf.errors import *; raise UnsettledError('as it was')", seconds=60)
    with pytest.raises(NoResultError, match="gmsh failed: MemoryError"):
        run_in_child(exec, "raise MemoryError", seconds=60)


@pytest.mark.parametrize("text", ["soon", "nan", "-1"])
def test_a_time_limit_that_is_no_time_is_refused(monkeypatch, text):
    monkeypatch.setenv("CRANKSCF_GMSH_SECONDS", text)
    with pytest.raises(InputError, match="CRANKSCF_GMSH_SECONDS"):
        run_in_child(abs, 1, seconds=60)
