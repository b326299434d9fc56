"""What a study keeps of one variant's result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal, get_args

from crankscf.design.design import Design
from crankscf.errors import CrankscfError, InputError, NoResultError
from crankscf.geometry.mass import throw_mass
from crankscf.notes import Note
from crankscf.pipeline import run
from crankscf.results.records import Record
from crankscf.results.verdict import ESTIMATE_ONLY, Verdict
from crankscf.scf.formulas import FACTORS
from crankscf.stage5_show.verdict import is_estimate, limits
from crankscf.strength.checks import Check
from crankscf.strength.terms import Criterion
from crankscf.texts import say, term

Status = Literal["passed", "failed", "done", "invalid", "no result"]
FACTOR_NAMES = tuple(name for names in FACTORS.values() for name in names)
Q_NAMES = tuple(f"Q_{place}" for place in FACTORS)
FIGURES = (
    *FACTOR_NAMES,
    *(f"{name}_formula" for name in FACTOR_NAMES),
    *("Q", *Q_NAMES, "Q_formula", "Q_without_own_figures", "mass"),
    *(f"cycle_{criterion}" for criterion in get_args(Criterion)),
    *(f"{name}_error_percent" for name in (*FACTOR_NAMES, "Q")),
    *("inertia", "stiffness_free", "stiffness_in_line"),
    *(f"web_{number}_{name}" for number in (1, 2) for name in ("mass", "centre_of_gravity")),
    *("frequency_1", "frequency_2", "frequency_3", "torque", "governing_throw", "governing_speed"),
    *("life_years", "life_damage_per_year", "life_slowest_rate"),
)

_mass = lru_cache(maxsize=256)(throw_mass)


@dataclass(frozen=True, slots=True)
class Outcome:
    status: Status
    reason: str = ""
    figures: dict[str, float] = field(default_factory=dict)
    """By the names in ``FIGURES``."""
    solved: tuple[str, ...] = ()
    """The factors that finite elements gave."""
    estimated: tuple[str, ...] = ()
    """The factors that the estimate gave."""
    verdict: Verdict | None = None
    notes: tuple[Note, ...] = ()
    limits: tuple[str, ...] = ()
    """In words: what was not checked, what is for review, and the user's own figures that raise Q."""
    advice: str = ""
    """The way out that goes with the ``reason`` for having no result."""

    @property
    def has_result(self) -> bool:
        return self.status not in ("invalid", "no result")

    def error(self) -> CrankscfError:
        """Of a variant without a result."""
        return (InputError if self.status == "invalid" else NoResultError)(self.reason, advice=self.advice)

    def cells(self, names: Iterable[str]) -> dict[str, Any]:
        """As a row of a study's table, with the figures of these names."""
        texts = {
            "status": self.status,
            "reason": ". ".join(filter(None, (self.reason, self.advice))),
            "by_fe": " ".join(self.solved),
            "warnings": " | ".join(map(say, self.notes)),
            "scope": " | ".join(self.limits),
            "by_estimate": " ".join(self.estimated),
            "verdict": self.verdict,
        }
        return {name: self.figures.get(name) for name in names} | {name: text or None for name, text in texts.items()}


def outcome_of(design: Design, result: Record) -> Outcome:
    found: dict[str, float | None] = {}
    for name, factor in result.factors.items():
        found |= {name: factor.value, f"{name}_formula": factor.formula, f"{name}_error_percent": factor.error_percent}
    fe = result.accuracy.fe
    if result.q:
        found |= {name: getattr(result.q, place) for name, place in zip(Q_NAMES, FACTORS, strict=True)}
        found |= {"Q": result.q.min, "Q_formula": _formula_q(design) if fe else result.q.min}
        found |= {"Q_formula": result.q.by_formula} if is_estimate(result) else {}
        found["Q_error_percent"] = result.q.error_percent
        found["Q_without_own_figures"] = result.scope.q_without_own_figures if result.scope else None
    maps = [safety for place in result.stress_cycle.places for safety in place.maps] if result.stress_cycle else []
    for safety in sorted(maps, key=lambda safety: -safety.min):
        found[f"cycle_{safety.criterion}"] = safety.min
    if not result.throw.cad:
        found["mass"] = _mass(result.throw)
    elif fe:
        found["mass"] = fe.models[0].mass
    if own := result.properties:
        found |= {name: getattr(own, name) for name in ("inertia", "stiffness_free", "stiffness_in_line")}
        for web in own.webs:
            found[f"web_{web.number}_mass"] = web.mass
            found[f"web_{web.number}_centre_of_gravity"] = web.centre_of_gravity[1]
    if line := result.vibration:
        found |= {f"frequency_{number}": value for number, value in enumerate(line.frequencies, 1)}
        found |= {"torque": line.governing.torque, "governing_throw": line.throw, "governing_speed": line.speed}
    if life := result.life:
        found |= {f"life_{name}": getattr(life, name) for name in ("years", "damage_per_year", "slowest_rate")}
    return Outcome(
        status="failed" if not result.passed else "passed" if result.q else "done",
        reason="; ".join(_failure(check) for check in result.checks if check.failed),
        figures={name: float(value) for name in FIGURES if (value := found.get(name)) is not None},
        solved=tuple(name for name, factor in result.factors.items() if factor.source == "fe"),
        estimated=tuple(name for name, factor in result.factors.items() if factor.source == "estimate"),
        verdict=result.verdict,
        notes=result.warnings,
        limits=tuple(_limits(result)),
    )


def _limits(result: Record) -> Iterator[str]:
    """A row has no table of checks, so those that are left to the society are named here."""
    yield from (f"{term(heading)}: {' '.join(map(say, notes))}" for heading, notes in limits(result))
    if left := [f"{say(check.name)} ({check.clause})" for check in result.checks if check.verdict == "review"]:
        yield f"{term('scope_for_review')}: {', '.join(left)}."


def standing(row: Mapping[str, Any]) -> str:
    """A row's status in words, where a pass with a reservation says so."""
    reserved = row["status"] == "passed" and row["verdict"] in ("in_part", "for_review", "on_users_figures")
    return str(term(f"report_verdict_{row['verdict']}").lower().replace(",", "") if reserved else row["status"])


def estimate_caveat(estimated: Iterable[object]) -> list[str]:
    """The line for any summary of variants, if one of them has estimated factors."""
    return [say(ESTIMATE_ONLY)] if any(estimated) else []


def outcome_of_error(error: Exception) -> Outcome:
    if isinstance(error, CrankscfError):
        reason = "; ".join(problem.text for problem in error.problems)
        return Outcome("invalid" if isinstance(error, InputError) else "no result", reason, advice=error.advice)
    return Outcome("no result", f"unexpected {type(error).__name__}: {error}")


def _formula_q(design: Design) -> float | None:
    with suppress(CrankscfError):
        if q := run(design, "formula").q:
            return q.min
    return None


def _failure(check: Check) -> str:
    # A value just short of its limit must not be printed as the limit.
    digits = next((n for n in range(4, 17) if f"{check.value:.{n}g}" != f"{check.limit:.{n}g}"), 4)
    value, limit = (f"{float(f'{number:.{digits}g}'):.15g}" for number in (check.value, check.limit))
    return f"{say(check.name)} is {value}, and must be {check.relation} {limit} {check.unit}".rstrip()
