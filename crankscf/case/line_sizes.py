"""A shaft line's figures, held against the throw's own. One far off is a slip of its unit, and is refused."""

from __future__ import annotations

import math
from collections.abc import Iterator

from crankscf.case.line_layout import Layout
from crankscf.errors import InputError
from crankscf.notes import Note

Limits = tuple[float, float, float, float]
"""As multiples of the throw's own: the least that is taken, the usual range, and the most."""
_CYLINDER: Limits = (1 / 50, 0.4, 3.5, 90.0)
_OTHER_MASS: Limits = (1e-5, 1e-5, 2e3, 2e4)
_BETWEEN_THROWS: Limits = (1 / 30, 0.4, 3.0, 30.0)
_BESIDE_THROW: Limits = (1 / 300, 0.1, 10.0, 300.0)
_SHAFT: Limits = (1e-5, 1 / 300, 100.0, 1e4)
_ELASTIC: Limits = (1e-6, 1e-6, 10.0, 1e4)
"""A spring with a damping of its own, as a coupling or a damper has."""
_CYLINDER_DAMPING: Limits = (0.0, 0.0, 0.1, 1.0)
"""Of the critical damping of one throw on its own stiffness."""
_STEEL_LOSS: Limits = (0.0, 0.0, 0.1, 0.2)


def check_sizes(layout: Layout, inertia: float, stiffness: float) -> Iterator[Note]:
    """``inertia`` and ``stiffness`` are those of one throw by its dimensions. The notes are of lesser doubts."""
    entries, onward = layout.entries, dict(layout.springs)
    for index, (entry, ratio) in enumerate(zip(entries, layout.ratios, strict=True)):
        throws = sum(bool(entries[end].cylinder) for end in (index, onward.get(index, index)))
        elastic = entry.spring_damping or entry.loss_factor
        spring = _BETWEEN_THROWS if throws == 2 else _ELASTIC if elastic else _BESIDE_THROW if throws else _SHAFT
        sizes = [
            ("inertia", inertia / ratio**2, _CYLINDER if entry.cylinder else _OTHER_MASS, "kg·m²"),
            ("added_inertia", inertia, (0.0, 0.0, *_CYLINDER[2:]), "kg·m²"),
            ("stiffness", stiffness, spring, "N·m/rad"),
        ]
        if entry.cylinder:
            critical = 2 * math.sqrt(inertia * stiffness)
            sizes += [("damping", critical, _CYLINDER_DAMPING, "N·m·s/rad")]
            sizes += [("spring_damping", critical, _CYLINDER_DAMPING, "N·m·s/rad")] * (throws == 2)
            sizes += [("loss_factor", 1.0, _STEEL_LOSS, "shares of 1")] * (throws == 2)
        for key, scale, limits, unit in sizes:
            if not (value := getattr(entry, key)):
                continue
            least, low, high, most = (scale * limit for limit in limits)
            if not least <= value <= most:
                raise InputError(
                    f"{layout.places[index]} has {key} = {value:g}, outside the {least:.3g} to {most:.3g} that is "
                    f"plausible beside this throw; give it in {unit}"
                )
            if not low <= value <= high:
                where: dict[str, float | int | str] = {"number": index + 1, "key": key, "value": value}
                yield Note("line_unusual", where | {"low": low, "high": high})
    others = sum((e.inertia or 0.0) * r**2 for e, r in zip(entries, layout.ratios, strict=True) if not e.cylinder)
    if others < inertia:
        yield Note("line_without_flywheel")
