"""The one way to run Python code in a child process: for gmsh, for pictures, and for solves side by side.

The child is started as a plain program, since multiprocessing would run the user's script again in it. It ends with
its parent, however the parent ends.
"""

from __future__ import annotations

import math
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, Self, TypeVar

from crankscf.errors import CancelledError, CrankscfError, NoResultError

T = TypeVar("T")

WAKE_SECONDS = 0.2
"""The longest single wait, since on Windows Ctrl-C does not break one."""
_START = "import sys; sys.path[:] = sys.argv[2:]; from crankscf.process import serve; serve()"
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_ENVIRONMENT = dict.fromkeys(_ONE_THREAD, "1") | {"PYTHONIOENCODING": "utf-8"}
_outgoing: BinaryIO
"""In a child: the pipe to its parent."""
_WINDOWS_FAULTS = 0xC0000000
"""From here on, an exit code is a status of Windows, which its documents give in hexadecimal."""


class CrashError(NoResultError):
    """The child ended without an answer."""


class TimeLimitError(NoResultError):
    """The child did not answer in time."""


class Worker:
    """A child process that runs one function after another. Close it, or use it in a ``with`` block.

    Functions, arguments and answers travel by pickle. A CrankscfError in the child is raised in the parent; any other
    exception ends the child. ``name`` stands in messages and in the system's list of processes.
    """

    def __init__(self, name: str = "the worker") -> None:
        self._name = name
        self.messages: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        """What the child has told of its progress."""
        self._talk: threading.Thread | None = None
        try:
            self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed in close)
            # In a group of its own the child gets no Ctrl-C, which would look like a crash to whoever waits for it.
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, name, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=os.environ | _ENVIRONMENT,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise NoResultError(f"cannot start a process for {name}: {error}") from None

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        """Return at once. The function starts when the one before it has finished."""
        future: Future[T] = Future()
        task = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
        talk = threading.Thread(target=self._exchange, args=(task, future, self._talk), daemon=True)
        talk.start()
        self._talk = talk
        return future

    def call(self, function: Callable[..., T], *arguments: Any, seconds: float = math.inf) -> T:
        future = self.submit(function, *arguments)
        if not finishes_by(future, time.monotonic() + seconds):
            self.close()
            raise TimeLimitError(f"{self._name} did not finish within {seconds:.0f} s")
        return future.result()

    def close(self) -> None:
        """End the child at once. A function that is still running gives CrashError."""
        self._process.kill()
        self._process.wait()
        if self._talk:
            self._talk.join()
        for stream in (self._process.stdin, self._process.stdout, self._log):
            with suppress(OSError):
                assert stream
                stream.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _exchange(self, task: bytes, future: Future[Any], before: threading.Thread | None) -> None:
        assert self._process.stdin and self._process.stdout
        if before:
            before.join()
        try:
            try:
                self._process.stdin.write(pickle.dumps(task))
                self._process.stdin.flush()
                while isinstance(message := pickle.load(self._process.stdout), str):
                    self.messages.put(message)
            except (OSError, EOFError, pickle.UnpicklingError):  # Windows reports a closed pipe as EINVAL.
                raise self._crash() from None
            answer = pickle.loads(message)
            if isinstance(answer, CrankscfError):
                raise answer
            future.set_result(answer)
        except BaseException as error:
            future.set_exception(error)

    def _crash(self) -> CrashError:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(2)  # A kill would hide the exit code of a child that is about to end.
        self._process.kill()
        code = self._process.wait()
        self._log.seek(0)
        last = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        return CrashError(": ".join([f"{self._name} {how_it_ended(code)}", *last]))


_stand_by_lock = threading.Lock()
_idle: dict[str, list[Worker]] = {}
_blocks: Counter[str] = Counter()
"""How many ``standing_by`` blocks are open for each name, in any thread."""


@contextmanager
def standing_by(name: str, prepare: Callable[[], None]) -> Iterator[None]:
    """Start a worker before it is needed, so that it loads its libraries meanwhile. ``take_worker`` gives it out."""
    worker = Worker(name)
    worker.submit(prepare)
    with _stand_by_lock:
        _blocks[name] += 1
        _idle.setdefault(name, []).append(worker)
    try:
        yield
    finally:
        with _stand_by_lock:
            _blocks[name] -= 1
            left = [] if _blocks[name] else _idle.pop(name)
        for worker in left:
            worker.close()


def take_worker(name: str) -> Worker:
    """One that stands by under this name, or else a new one."""
    with _stand_by_lock:
        if idle := _idle.get(name):
            return idle.pop()
    return Worker(name)


def hand_back(name: str, worker: Worker) -> None:
    """Within ``standing_by`` an idle worker waits to be taken again. Elsewhere it is closed."""
    with _stand_by_lock:
        if name in _idle:
            return _idle[name].append(worker)
    return worker.close()


def cancellable(
    function: Callable[..., T], *arguments: Any, progress: Callable[[str], None], cancel: threading.Event
) -> T:
    """``function(*arguments, progress)`` in a child, since only a process can be stopped at any moment.

    ``progress`` is called in this thread. Once ``cancel`` is set, the child ends, and with it its own children.
    """
    with Worker("the run") as worker:
        future = worker.submit(function, *arguments, _tell_parent)
        future.add_done_callback(lambda _: worker.messages.put(None))
        while not cancel.is_set():
            with suppress(queue.Empty):
                if (message := worker.messages.get(timeout=WAKE_SECONDS / 4)) is None:
                    return future.result()
                progress(message)
    raise CancelledError("the run was cancelled")


def finishes_by(future: Future[Any], deadline: float) -> bool:
    """Wait for a future, until a moment of ``time.monotonic`` at most."""
    while not future.done() and time.monotonic() <= deadline:
        wait([future], WAKE_SECONDS)
    return future.done()


def how_it_ended(code: int) -> str:
    if code < 0:
        return f"was ended by signal {-code}" + (", perhaps for lack of memory" if code == -9 else "")
    return f"crashed with exit code {f'0x{code:X}' if code >= _WINDOWS_FAULTS else code}"


def serve() -> None:
    """The child's side.

    Both pipes leave the standard descriptors first. Libraries print to standard output. And on Windows a library
    built with gfortran, as those of NumPy and gmsh are, looks at standard input while it loads, and hangs if another
    thread is reading there (https://github.com/numpy/numpy/issues/24290).
    """
    global _outgoing
    incoming, _outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, tasks), daemon=True).start()
    try:
        while True:
            _tell_parent(_answer(tasks.get()))
    except BaseException as error:
        print(f"{type(error).__name__}: {error}".removesuffix(": "), file=sys.stderr, flush=True)
    finally:
        os._exit(1)


def _tell_parent(message: str | bytes) -> None:
    """Text is progress, and bytes are a pickled answer."""
    pickle.dump(message, _outgoing)
    _outgoing.flush()


def _answer(task: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(task)
        answer = function(*arguments)
    except CrankscfError as error:
        answer = error
    return pickle.dumps(answer, pickle.HIGHEST_PROTOCOL)


def _listen(incoming: BinaryIO, tasks: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, however it ends."""
    try:
        while True:
            tasks.put(pickle.load(incoming))
    finally:
        os._exit(1)
