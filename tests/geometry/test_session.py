"""gmsh's child process: crashes, hangs, missing libraries and interruptions."""

import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture
def run_with_gmsh(tmp_path, reference_case):
    """Starts a run whose gmsh is the given source."""

    def start(source, **settings):
        (tmp_path / "gmsh.py").write_text(source)
        command = [sys.executable, "-m", "crankscf", "run", reference_case("medium_speed"), "--json"]
        env = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path]), **settings}
        # A shell's background job ignores Ctrl-C, and hands that on.
        heed = (lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) if os.name == "posix" else None
        return psutil.Popen(
            command, env=env, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=heed
        )

    return start


@pytest.mark.parametrize(
    ("source", "settings", "words"),
    [
        ("import os; os._exit(134)", {}, "gmsh crashed with exit code 134"),
        ("import time; time.sleep(600)", {"CRANKSCF_GMSH_SECONDS": "1"}, "did not finish within 1 s"),
        ("raise OSError('libGLU.so.1: cannot open shared object file')", {}, "gmsh cannot be loaded (libGLU"),
    ],
)
def test_a_failing_gmsh_ends_as_exit_3(run_with_gmsh, source, settings, words):
    process = run_with_gmsh(source, **settings)
    out, err = process.communicate(timeout=120)
    assert process.returncode == 3
    assert words in err
    assert "Traceback" not in err
    assert "factors" not in json.loads(out)


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_no_process_is_left_behind(run_with_gmsh, tmp_path, name):
    started = tmp_path / "started"
    process = run_with_gmsh(f"import time; open({str(started)!r}, 'w').close(); time.sleep(600)")
    while not started.exists() and process.poll() is None:
        time.sleep(0.05)
    (child,) = process.children()
    busy = None
    while busy != (busy := process.cpu_times()):  # A library that is still loading may swallow the interrupt.
        time.sleep(0.5)
    process.send_signal(getattr(signal, name))
    assert "Traceback" not in process.communicate(timeout=60)[1]
    for _ in range(600):
        try:
            if child.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.05)
    child.kill()
    pytest.fail("the mesher outlived its parent")


def test_a_plain_script_in_a_thread_beside_a_users_geometry_module(tmp_path, small):
    (tmp_path / "geometry.py").write_text("raise SystemExit('the wrong geometry')")
    (tmp_path / "script.py").write_text(
        "import threading\n"
        "from crankscf.geometry.throw import *\n"
        "from crankscf.scf.refinement import FeOptions, solve_throw\n"
        f"solve = lambda: print(len(solve_throw({small!r}, FeOptions()).summary.factors))\n"
        "threading.Thread(target=solve).start() or threading.enumerate()[-1].join()\n"
    )
    assert subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True).stdout == "6\n"
