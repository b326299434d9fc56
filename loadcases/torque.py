"""The torque amplitude that counts, from a torsional vibration result (Annex 2.3.1, 1.3.2-1)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from crankscf.echo import GoverningRow, TableEcho
from crankscf.loadcases.engine import Array

HIGHEST_BARRED = 0.8
"""In normal firing no barred range may reach above this share of the rated speed."""


@dataclass(frozen=True, eq=False)
class TorqueCurve:
    """Amplitudes in N·m against speeds in rpm that never fall."""

    speed: Array
    amplitude: Array


def largest_outside(curve: TorqueCurve, barred: tuple[tuple[float, float], ...]) -> tuple[float, float] | None:
    """The speed and size of the largest amplitude outside the barred ranges, or None if no speed is left.

    The engine may run at a range's very edge, so the edges count, with amplitudes linear between the rows.
    """
    edges = np.array([edge for pair in barred for edge in pair if curve.speed[0] <= edge <= curve.speed[-1]])
    speeds = np.concatenate([curve.speed, edges])
    amplitudes = np.concatenate([curve.amplitude, np.interp(edges, curve.speed, curve.amplitude)])
    for low, high in barred:
        allowed = (speeds <= low) | (speeds >= high)
        speeds, amplitudes = speeds[allowed], amplitudes[allowed]
    if not speeds.size:
        return None
    return float(speeds[amplitudes.argmax()]), float(amplitudes.max())


@dataclass(frozen=True, eq=False)
class TorqueRecord:
    curve: TorqueCurve
    unit: str
    digest: str
    largest: float
    """The largest absolute torque that the table shows, in N·m: at any speed, and with the mean where it has one."""
    echo: TableEcho
    lines: Array
    """Where each of the curve's amplitudes stands in the file."""
    columns: Array

    def row_of(self, speed: float, amplitude: float) -> GoverningRow:
        """Where a result of ``largest_outside`` stands: in one row, or at a barred range's edge between two."""
        rows = np.flatnonzero((self.curve.speed == speed) & (self.curve.amplitude == amplitude))[:1]
        if not rows.size:
            after = int(np.searchsorted(self.curve.speed, speed))
            rows = np.array([after - 1, after])
        lines = tuple(int(line) for line in self.lines[rows])
        return GoverningRow("amplitude", amplitude, speed, lines, int(self.columns[rows[-1]]))
