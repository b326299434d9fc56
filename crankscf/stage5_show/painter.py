"""The child process that makes a report's pictures and charts. It can load its libraries during the solve."""

from __future__ import annotations

from contextlib import AbstractContextManager

from crankscf.process import standing_by

PAINTER = "the painter"


def painter_standing_by() -> AbstractContextManager[None]:
    """Start it now, for a report that is written within this block."""
    return standing_by(PAINTER, _load)


def _load() -> None:
    from crankscf.stage5_show import charts, shading  # noqa: F401, PLC0415 (for the child alone to load)

    charts.matplotlib()
