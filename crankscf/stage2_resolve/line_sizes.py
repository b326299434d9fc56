"""A shaft line's figures, held against the throw's own. One far off is a mistake of its unit, and is refused."""

from __future__ import annotations

import math
from collections.abc import Iterator

from crankscf.design.shaft_line import Layout, unusual
from crankscf.notes import Note
from crankscf.stage2_resolve.masses import fault_at

Limits = tuple[float, float, float, float]
"""As multiples of the throw's own: the least that is taken, the usual range, and the most."""
_CYLINDER: Limits = (1 / 50, 0.4, 3.5, 90.0)
_OTHER_MASS: Limits = (1e-5, 1e-5, 2e3, 2e4)
_PROPELLER: Limits = (1e-5, 0.02, 2e3, 2e4)
_BETWEEN_THROWS: Limits = (1 / 30, 0.4, 3.0, 30.0)
_BESIDE_THROW: Limits = (1 / 300, 0.1, 10.0, 300.0)
_SHAFT: Limits = (1e-5, 1 / 300, 100.0, 1e4)
_ELASTIC: Limits = (1e-6, 2e-4, 10.0, 1e4)
"""A spring with a damping of its own, as a coupling or a damper has."""
_GROUND_DAMPING: Limits = (0.0, 0.0, 0.03, 1.0)
"""Of the critical damping of one throw on its own stiffness."""
_STEEL_DAMPING: Limits = (0.0, 0.0, 0.1, 1.0)
"""The same."""
_STEEL_LOSS: Limits = (0.0, 0.0, 0.1, 0.2)
_DAMPING_RATIO: Limits = (0.0, 0.0, 0.05, 0.2)
_HEAVIEST_RING = 1.5
"""Of all the throws together."""


def check_sizes(layout: Layout, loss_factor: float, inertia: float, stiffness: float) -> Iterator[Note]:
    """``inertia`` and ``stiffness`` are those of one throw by its dimensions. The notes are of lesser doubts."""
    entries, onward, critical = layout.entries, dict(layout.springs), 2 * math.sqrt(inertia * stiffness)
    if loss_factor > _STEEL_LOSS[2]:
        yield unusual("loss_factor", f"{loss_factor:g}", f"0 – {_STEEL_LOSS[2]:g}", "loss")
    for index, (entry, ratio) in enumerate(zip(entries, layout.ratios, strict=True)):
        throws = sum(bool(entries[end].cylinder) for end in (index, onward.get(index, index)))
        elastic = entry.spring_damping or entry.loss_factor
        spring = _BETWEEN_THROWS if throws == 2 else _ELASTIC if elastic else _BESIDE_THROW if throws else _SHAFT
        if spring is _ELASTIC and ratio > 1:  # A fast shaft carries less torque.
            spring = (spring[0], max(spring[0], spring[1] / ratio**2), *spring[2:])
        mass = _CYLINDER if entry.cylinder else _PROPELLER if entry.propeller_power else _OTHER_MASS
        sizes = [
            ("inertia", inertia / ratio**2, mass, "kg·m²"),
            ("added_inertia", inertia, (0.0, 0.0, *_CYLINDER[2:]), "kg·m²"),
            ("stiffness", stiffness, spring, "N·m/rad"),
        ]
        if entry.cylinder:
            sizes += [("damping", critical, _GROUND_DAMPING, "N·m·s/rad")]
            sizes += [("damping_ratio", 1.0, _DAMPING_RATIO, "shares of 1")]
            sizes += [("spring_damping", critical, _STEEL_DAMPING, "N·m·s/rad")] * (throws == 2)
            sizes += [("loss_factor", 1.0, _STEEL_LOSS, "shares of 1")] * (throws == 2)
        for key, scale, limits, unit in sizes:
            if not (value := getattr(entry, key)):
                continue
            least, low, high, most = (scale * limit for limit in limits)
            if not least <= value <= most:
                raise fault_at(
                    layout.places[index],
                    f"has {key} = {value:g}, outside the {least:.3g} to {most:.3g} that is "
                    f"plausible beside this throw; give it in {unit}",
                    key,
                )
            if not low <= value <= high:
                yield unusual(f"masses.{index + 1}.{key}", f"{value:g}", f"{low:.3g} – {high:.3g}", "unit")
    yield from _mistaken_keys(layout, inertia, stiffness)
    others = sum((e.inertia or 0.0) * r**2 for e, r in zip(entries, layout.ratios, strict=True) if not e.cylinder)
    if others < inertia:
        yield Note.review("line_without_flywheel")


def _mistaken_keys(layout: Layout, inertia: float, stiffness: float) -> Iterator[Note]:
    """Figures that may be right, but under a key that means something else."""
    entries, links = layout.entries, layout.springs + layout.meshes
    reduced = [(entry.inertia or 0.0) * ratio**2 for entry, ratio in zip(entries, layout.ratios, strict=True)]
    ring, friction = (
        _HEAVIEST_RING * len(layout.throws) * inertia,
        _GROUND_DAMPING[2] * 2 * math.sqrt(inertia * stiffness),
    )
    for index, (entry, ratio) in enumerate(zip(entries, layout.ratios, strict=True)):
        if entry.cylinder:
            continue
        mass, own = f"masses.{index + 1}", [entries[link[0]] for link in links if index in link]
        if entry.propeller_power and ratio > 1:
            yield unusual(f"{mass}.speed_ratio", f"{ratio:g}", "≤ 1", "ratio")
        if len(own) == 1 and not (own[0].stiffness or own[0].gear or own[0].cylinder) and reduced[index] > ring:
            yield unusual(f"{mass}.inertia", f"{entry.inertia:g}", f"≤ {ring / ratio**2:.3g}", "ring")
        if not entry.stiffness or (len(own) == 1 and reduced[index] == max(reduced)):
            continue
        bare = entry.stiffness < _BESIDE_THROW[1] * stiffness and entry.spring_damping is entry.loss_factor is None
        for key, most in (("damping", friction), ("damping_ratio", _DAMPING_RATIO[2])):
            if (value := getattr(entry, key) or 0.0) > (0.0 if bare else most):
                yield unusual(f"{mass}.{key}", f"{value:g}", "0" if bare else f"0 – {most:.3g}", "ground")
