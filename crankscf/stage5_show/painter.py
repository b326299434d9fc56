"""The child process that makes a report's pictures and charts. It can load its libraries during the solve."""

from __future__ import annotations

from contextlib import AbstractContextManager
from importlib import import_module

from crankscf.process import standing_by

PAINTER = "the painter"


def painter_standing_by() -> AbstractContextManager[None]:
    return standing_by(PAINTER, _load)


def _load() -> None:
    for module in ("crankscf.stage5_show.render", "crankscf.stage5_show.charts", "matplotlib.figure"):
        import_module(module)
