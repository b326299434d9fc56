"""Work that needs gmsh runs in a child process, because gmsh can abort, hang and take over signal handlers."""

from __future__ import annotations

import os
import pickle
import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from importlib import import_module
from typing import Any, Generic, Self, TypeVar

from crankscf.errors import CrankscfError, InputError, NoResultError
from crankscf.process import TimeLimitError, finishes_by, hand_back, standing_by, take_worker

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.LcIntegrationPrecision": 1e-3,
    "Mesh.Renumber": 0,
}
T = TypeVar("T")

_LIBRARIES = "libglu1-mesa libgl1 libopengl0 libxcursor1 libxft2 libxinerama1 libxrender1 libxfixes3 libgomp1"


class GmshMissingError(NoResultError):
    """gmsh cannot be loaded, so trying again is of no use."""


class GmshTimeoutError(TimeLimitError):
    """The child passed its time limit."""


class Child(Generic[T]):
    """Starts ``function(*arguments)`` at once. Use it in a ``with`` block, which leaves no process behind."""

    def __init__(self, function: Callable[..., T], *arguments: Any, seconds: float) -> None:
        self._seconds = _time_limit(seconds)
        self._deadline = time.monotonic() + self._seconds
        task = pickle.dumps((function, arguments))
        self._worker, self._sound = take_worker("gmsh"), False
        self._future = self._worker.submit(_with_gmsh, task)

    def result(self) -> T:
        if not finishes_by(self._future, self._deadline):
            raise GmshTimeoutError(
                f"gmsh did not finish within {self._seconds:.0f} s (CRANKSCF_GMSH_SECONDS sets this limit)"
            )
        return self._future.result()

    def keep(self) -> None:
        """Once it has answered: let the process serve the next child, if gmsh stands by."""
        self._sound = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._sound:
            hand_back("gmsh", self._worker)
        else:
            self._worker.close()


def run_in_child(function: Callable[..., T], *arguments: Any, seconds: float, keep: bool = False) -> T:
    """``keep`` is for work that meshing will follow. A mesher's own process ends, to free its memory for the solver."""
    with Child(function, *arguments, seconds=seconds) as child:
        answer = child.result()
        if keep:
            child.keep()
        return answer


def gmsh_standing_by() -> AbstractContextManager[None]:
    """Within this block, the first child has started already."""
    return standing_by("gmsh", _load_mesher)


def _load_mesher() -> None:
    _load_gmsh()
    for module in ("mesh.retry", "mesh.generate", "cad.build"):
        import_module(f"crankscf.geometry.{module}")


def _time_limit(default: float) -> float:
    given = os.environ.get("CRANKSCF_GMSH_SECONDS")
    if not given:
        return default
    with suppress(ValueError):
        if float(given) > 0:
            return float(given)
    raise InputError(f"CRANKSCF_GMSH_SECONDS = {given!r} must be a number of seconds above 0, or not be set")


def _with_gmsh(task: bytes) -> Any:
    """The child's side. The task is unpacked last, since its modules may import gmsh."""
    try:
        _load_gmsh()
        function, arguments = pickle.loads(task)
        return function(*arguments)
    except CrankscfError:
        raise
    except Exception as error:  # gmsh raises plain Exception
        raise NoResultError(f"gmsh failed: {str(error) or type(error).__name__}") from None


def _load_gmsh() -> None:
    try:
        import_module("gmsh")
    except (ImportError, OSError) as error:
        on_linux = f"On Debian or Ubuntu, run: apt-get install {_LIBRARIES}"
        advice = on_linux if sys.platform == "linux" else "Install it again: pip install --force-reinstall gmsh"
        raise GmshMissingError(f"gmsh cannot be loaded ({error}). {advice}") from None


def start_gmsh() -> None:
    """Begin with an empty model and with none of the user's own gmsh settings."""
    import gmsh

    if gmsh.isInitialized():
        gmsh.finalize()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)
