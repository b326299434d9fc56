"""A process that runs one function after another, and ends with its parent.

It is started as a plain program, since multiprocessing would run the user's script again in it.
"""

from __future__ import annotations

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, TypeVar

from crankscf.errors import NoResultError

T = TypeVar("T")

_START = "import sys; sys.path[:] = sys.argv[1:]; from crankscf.process import serve; serve()"
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class CrashError(NoResultError):
    """The worker ended without an answer."""


class Worker:
    def __init__(self) -> None:
        try:
            self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed in close)
            # In a group of its own, Ctrl-C reaches neither the worker nor its mesher, which would take it for a crash.
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=os.environ | _ONE_THREAD,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise NoResultError(f"cannot start a worker: {error}. The stored solves are kept") from None

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        assert self._process.stdin and self._process.stdout
        task = pickle.dumps(pickle.dumps((function, arguments)))
        try:
            self._process.stdin.write(task)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.kill()
        code = self._process.returncode
        self._log.seek(0)
        last = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        how = f"was ended by signal {-code}" if code < 0 else f"crashed with exit code {code}"
        raise CrashError(": ".join([f"the worker {how}{', perhaps for lack of memory' * (code == -9)}", *last]))

    def kill(self) -> None:
        """Safe while another thread waits in ``call``, which then raises CrashError."""
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for stream in (self._process.stdin, self._process.stdout, self._log):
            with suppress(OSError):
                assert stream
                stream.close()


def serve() -> None:
    """The worker's side."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, tasks), daemon=True).start()
    try:
        while True:
            function, arguments = pickle.loads(tasks.get())
            outgoing.write(pickle.dumps(function(*arguments)))
            outgoing.flush()
    except BaseException as error:
        print(f"{type(error).__name__}: {error}".removesuffix(": "), file=sys.stderr, flush=True)
    finally:
        os._exit(1)


def _listen(incoming: BinaryIO, tasks: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, however it ends."""
    try:
        while True:
            tasks.put(pickle.load(incoming))
    finally:
        os._exit(1)
