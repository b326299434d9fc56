"""Work that needs gmsh runs in a child process, because gmsh can abort, hang and take over signal handlers."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from types import TracebackType
from typing import Any, Generic, Self, TypeVar

from crankscf.errors import CrankscfError, NoResultError

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.LcIntegrationPrecision": 1e-3,
    "Mesh.Renumber": 0,
}
T = TypeVar("T")

_START = "import sys; sys.path[:] = sys.argv[1:]; from crankscf.geometry.session import serve; serve()"
_LIBRARIES = "libglu1-mesa libgl1 libopengl0 libxcursor1 libxft2 libxinerama1 libxrender1 libxfixes3 libgomp1"


class GmshMissingError(NoResultError):
    """gmsh cannot be loaded, so trying again is of no use."""


class GmshTimeoutError(NoResultError):
    """The child passed its time limit."""


class Child(Generic[T]):
    """Starts ``function(*arguments)`` at once. Use it in a ``with`` block, which leaves no process behind."""

    def __init__(self, function: Callable[..., T], *arguments: Any, seconds: float) -> None:
        self._seconds = float(os.environ.get("CRANKSCF_GMSH_SECONDS") or seconds)
        self._deadline = time.monotonic() + self._seconds
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed in __exit__)
        self._answer = b""
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        self._talk = threading.Thread(target=self._exchange, args=(pickle.dumps((function, arguments)),), daemon=True)
        self._talk.start()

    def _exchange(self, task: bytes) -> None:
        assert self._process.stdin and self._process.stdout
        with suppress(OSError, ValueError):
            self._process.stdin.write(task)
            self._process.stdin.flush()
            self._answer = self._process.stdout.read()

    def result(self) -> T:
        while self._talk.is_alive():
            if time.monotonic() > self._deadline:
                raise GmshTimeoutError(
                    f"gmsh did not finish within {self._seconds:.0f} s (CRANKSCF_GMSH_SECONDS sets this limit)"
                )
            self._talk.join(0.2)
        code = self._process.wait()
        if code or not self._answer:
            self._log.seek(0)
            last = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
            raise NoResultError(": ".join([f"gmsh crashed with exit code {code}", *last]))
        answer = pickle.loads(self._answer)
        if isinstance(answer, CrankscfError):
            raise answer
        return answer

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._process.kill()
        self._process.wait()
        self._talk.join()
        for stream in (self._process.stdin, self._process.stdout, self._log):
            with suppress(OSError):
                assert stream
                stream.close()


def run_in_child(function: Callable[..., T], *arguments: Any, seconds: float) -> T:
    with Child(function, *arguments, seconds=seconds) as child:
        return child.result()


def serve() -> None:
    """The child's side."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # OpenCASCADE prints to standard output
    answer: object
    try:
        function, arguments = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_follow_parent, daemon=True).start()
        _load_gmsh()
        answer = function(*arguments)
    except CrankscfError as error:
        answer = error
    except Exception as error:  # gmsh raises plain Exception
        answer = NoResultError(f"gmsh failed: {error or type(error).__name__}")
    pickle.dump(answer, channel, protocol=5)
    channel.flush()
    os._exit(0)


def _follow_parent() -> None:
    """The pipe closes when the parent ends, however it ends."""
    os.read(0, 1)
    os._exit(1)


def _load_gmsh() -> None:
    try:
        import_module("gmsh")
    except (ImportError, OSError) as error:
        raise GmshMissingError(
            f"gmsh cannot be loaded ({error}). On Debian or Ubuntu, run: apt-get install {_LIBRARIES}"
        ) from None


def start_gmsh() -> None:
    """Begin with an empty model and with none of the user's own gmsh settings."""
    import gmsh

    if gmsh.isInitialized():
        gmsh.finalize()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)
