"""The way to a mesh: in a child process, with a time limit, and by other means where the first one fails."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar

from crankscf.errors import NoResultError
from crankscf.geometry.attempt import Attempt
from crankscf.geometry.mesh.body import ThrowBody
from crankscf.geometry.mesh.measure import ZoneMeasures, elements_through_web, measure_zone
from crankscf.geometry.mesh.plan import RULE_DIVISIONS, WEB_ELEMENTS, Plan
from crankscf.geometry.mesh.types import Body, Mesh
from crankscf.geometry.session import Child, GmshMissingError, GmshTimeoutError, run_in_child

log = logging.getLogger(__name__)
T = TypeVar("T")
Meshed = TypeVar("Meshed")

_NUDGE = 5e-4
ATTEMPTS = (
    Attempt(),
    Attempt(surface_algorithm=1, size_factor=0.9, bore_seam=math.pi),
    Attempt(size_factor=0.8, bore_seam=math.pi / 2, nudge=_NUDGE),
    Attempt(surface_algorithm=5, size_factor=0.65, bore_seam=-math.pi / 2, nudge=2 * _NUDGE),
)
_LENIENT = Attempt(coarse_triangles=40)
MODEL_ATTEMPTS = (
    _LENIENT,
    replace(_LENIENT, surface_algorithm=5, size_factor=0.9, bore_seam=math.pi / 2, fuzz=1e-6),
    replace(_LENIENT, size_factor=0.85, bore_seam=math.pi, fuzz=2e-5, grid=False),
    replace(_LENIENT, uncut=(2,)),
    replace(_LENIENT, size_factor=0.9, bore_seam=-math.pi / 2, grid=False, uncut=(0, 2)),
)
"""A STEP model cannot be nudged, but its booleans can be blurred, and its fillets and planes of symmetry left uncut."""
_MOST_TIMEOUTS = 2


@dataclass(frozen=True)
class RuleMesh:
    """A throw's mesh that has been measured against the rule."""

    mesh: Mesh
    zones: tuple[ZoneMeasures | None, ...]
    """For each of the mesh's zones; None where stress is not wanted."""
    through_web: int | None


@contextmanager
def start_mesh(plan: Plan, proven: Attempt | None = None) -> Iterator[Callable[[], RuleMesh]]:
    """Start on a throw's mesh, and give the function that waits for it, so that the caller can work meanwhile.

    An attempt that is ``proven`` on a STEP model's coarser mesh comes first.
    """
    seconds = 40 + plan.estimated_unknowns() / 6000
    attempts = [replace(each, nudge=each.nudge + _NUDGE) for each in ATTEMPTS] if plan.touches_edge() else ATTEMPTS
    if plan.throw.cad:
        seconds = 90 + replace(plan, cuts=()).estimated_unknowns() / 12_000
        attempts = sorted(MODEL_ATTEMPTS, key=lambda attempt: attempt != proven)
    with _attempts(_mesh_by_rule, plan, seconds, attempts) as wait:
        yield wait


def mesh_body(body: Body, seconds: float = 300) -> Mesh:
    with _attempts(_mesh, body, seconds, ATTEMPTS) as wait:
        return wait()


@contextmanager
def _attempts(
    function: Callable[[Meshed, Attempt], T], body: Meshed, seconds: float, attempts: Sequence[Attempt]
) -> Iterator[Callable[[], T]]:
    def wait() -> T:
        failures: list[NoResultError] = []
        for attempt in attempts:
            try:
                if failures:
                    return run_in_child(function, body, attempt, seconds=seconds)
                with first:
                    return first.result()
            except GmshMissingError:
                raise
            except NoResultError as failure:
                log.info("meshing failed with %s: %s", attempt, failure)
                failures.append(failure)
                if sum(isinstance(each, GmshTimeoutError) for each in failures) >= _MOST_TIMEOUTS:
                    break
        reasons = "; ".join(dict.fromkeys(map(str, failures)))
        raise NoResultError(f"no sound mesh was found in {len(failures)} attempts: {reasons}")

    with Child(function, body, attempts[0], seconds=seconds) as first:
        yield wait


def _mesh(body: Body, attempt: Attempt) -> Mesh:
    from crankscf.geometry.mesh.generate import make_mesh

    return make_mesh(body, attempt)


def _mesh_by_rule(plan: Plan, attempt: Attempt) -> RuleMesh:
    """gmsh only aims at the sizes of free elements, so the mesh is measured and made again where it falls short."""
    plan = replace(plan, cuts=tuple(axis for axis in plan.cuts if axis not in attempt.uncut))
    for _ in range(4):
        mesh = _mesh(ThrowBody(plan), attempt)
        zones = tuple(measure_zone(mesh, zone) if zone.notch.evaluated else None for zone in mesh.zones)
        through = elements_through_web(mesh, plan) if "pin_fillet" in plan.places else math.inf
        excess = max(max(zone.across, zone.around) / zone.required for zone in zones if zone)
        if (excess <= 1 + 1e-6 and through >= WEB_ELEMENTS) or plan.divisions < RULE_DIVISIONS:
            return RuleMesh(mesh, zones, None if math.isinf(through) else int(through))
        log.info("mesh made again: elements %.2f times a, %.1f through the web", excess, through)
        if excess > 1 + 1e-6:
            plan = replace(plan, free_factor=plan.free_factor * max(0.7, 0.9 / excess))
        if through < WEB_ELEMENTS:
            plan = replace(plan, web_factor=plan.web_factor * 0.95 * through / WEB_ELEMENTS)
    raise NoResultError(f"the mesh misses the rule: elements of {excess:.2f} times a, {through:.1f} through the web")
