"""A staircase test, from its rows to the strength to use (Appendix 2, 2.1)."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from crankscf.echo import GoverningRow, TableEcho
from crankscf.errors import InputError
from crankscf.notes import Note
from crankscf.strength import staircase as rule
from crankscf.strength.checks import Check
from crankscf.strength.surface import effective_depth
from crankscf.strength.terms import RUN_OUT_CYCLES


@dataclass(frozen=True)
class Trial:
    """One specimen at one stress."""

    line: int
    stress: float
    """MPa."""
    failed: bool
    specimen: str | None
    cycles: float | None = None


Kind = Literal["plain", "modified"]
LEAST_RESULTS = 6
"""Of a plain staircase: as many as the three specimens of a modified one give."""
_UNEVEN = 0.05
"""Of a step: how far rounding may move a stress from its level."""
_OPTIONAL = {"optional": True}


@dataclass(frozen=True)
class Run:
    """One row of the table."""

    specimen: str
    stress: float
    outcome: Literal["failure", "run-out"]
    counted: bool
    """False for the run-outs of a modified staircase below each specimen's highest."""
    line: int
    cycles: float | None = field(default=None, metadata=_OPTIONAL)


@dataclass(frozen=True, kw_only=True)
class Staircase:
    """docs/fatigue-tests.md describes it as JSON. Stresses in MPa."""

    format: int = 1
    kind: Kind
    passed: bool
    mean: float
    deviation: float
    mean_90: float
    deviation_90: float
    strength: float
    """mean_90 − deviation_90. All three strengths have the two factors below in them."""
    strength_lower_end: float
    """mean − deviation_90, for specimens made at the lower end of their tolerances (2.1.1-2)."""
    strength_without_confidence: float
    size_factor: float | None = field(default=None, metadata=_OPTIONAL)
    decade_factor: float | None = field(default=None, metadata=_OPTIONAL)
    equivalent_k: float | None = None
    rule_strength: float | None = field(default=None, metadata=_OPTIONAL)
    """σ_DW at K = 1."""
    effective_depth: float | None = field(default=None, metadata=_OPTIONAL)
    specimens: int
    n: int
    failures: int
    run_outs: int
    counted: Literal["failure", "run-out"]
    lowest: float
    step: float
    F: int
    A: int
    B: int
    t: float
    chi_squared: float
    checks: tuple[Check, ...]
    warnings: tuple[Note, ...]
    runs: tuple[Run, ...]
    sha256: str = ""
    tables: tuple[TableEcho, ...] = ()

    def read_from(self, table: TableEcho, digest: str) -> Staircase:
        """With what was read from the test's file, whose first column here is that of the stress."""
        first = next(
            run for run in self.runs if (run.counted, run.outcome, run.stress) == (True, self.counted, self.lowest)
        )
        row = GoverningRow("stress", self.lowest, None, (first.line,), table.columns[0].number)
        return replace(
            self, sha256=digest, tables=(replace(table, governing=row),), warnings=self.warnings + table.notes
        )

    def in_service(self, size_factor: float | None, decade_factor: float | None) -> Staircase:
        """With the strengths converted to the full size (3.1.5-1) and to more cycles than were tested (5.1.1-4)."""
        factor = (size_factor or 1.0) * (decade_factor or 1.0)
        return replace(
            self,
            size_factor=size_factor,
            decade_factor=decade_factor,
            strength=factor * self.strength,
            strength_lower_end=factor * self.strength_lower_end,
            strength_without_confidence=factor * self.strength_without_confidence,
        )

    def against_rule(self, rule_strength: float) -> Staircase:
        """With the equivalent K: the 90 % mean at the full size, over σ_DW at K = 1."""
        k = self.mean_90 * (self.size_factor or 1.0) / rule_strength
        return replace(self, rule_strength=rule_strength, equivalent_k=k)


def hardened_depth(tested_limit: float, core_limit: float, specimen_radius: float) -> float:
    """Nakamura's effective hardened depth of a round bar, in mm. The two fatigue limits may be in any one unit."""
    tested, core, radius = tested_limit, core_limit, specimen_radius
    for name, value in (("--tested-limit", tested), ("--core-limit", core), ("--specimen-radius", radius)):
        if not 0 < value < 1e12:
            raise InputError(f"{name} = {value:g} must be a finite number above 0; correct it", key=name)
    if core > tested:
        raise InputError(
            f"--core-limit = {core:g} must be at most the tested limit of {tested:.4g}; use one unit for both",
            key="--core-limit",
        )
    return effective_depth(tested, core, radius)


def evaluate(trials: Sequence[Trial], source: str, kind: Kind | None = None, by_specimens: bool = False) -> Staircase:
    """Without ``kind``, a test is modified if a specimen comes twice, or if the rows move as such a test does.

    n counts the results, or with ``by_specimens`` the specimens, which is safer (2.1.5 and 2.1.6, examples).
    """
    _check_outcomes(trials, source)
    step, levels = _levels(trials, source)
    _check_way_round(trials, levels, source)
    names = [trial.specimen for trial in trials if trial.specimen]
    repeated = len(set(names)) < len(names)
    kind, notes = _kind(trials, levels, source, kind, repeated)
    groups = _specimens(trials, source, kind, repeated)
    kept = sorted(index for group in groups for index in _counted(group, trials, source))
    failures = sum(trials[index].failed for index in kept)
    by_failures = 2 * failures <= len(kept)
    rarer = [index for index in kept if trials[index].failed == by_failures]
    first = min(rarer, key=levels.__getitem__)
    f, a, b = rule.level_sums([levels[index] - levels[first] for index in rarer])
    mean = rule.sample_mean(trials[first].stress, step, f, a, by_failures)
    deviation = rule.sample_deviation(step, f, a, b)
    n = len(groups) if by_specimens else len(kept)
    mean_90, deviation_90 = rule.mean_bound(mean, deviation, n), rule.deviation_bound(deviation, n)
    checks = rule.validity(step, f, a, b, len(groups), kind == "modified")
    notes += _warnings(trials, levels, kind, not any(check.failed for check in checks))
    if endured := [cycles for i in kept if not trials[i].failed and (cycles := trials[i].cycles) is not None]:
        checks += (rule.run_out_length(min(endured)),)
    passed = not any(check.failed for check in checks)
    return Staircase(
        kind=kind,
        passed=passed,
        mean=mean,
        deviation=deviation,
        mean_90=mean_90,
        deviation_90=deviation_90,
        strength=mean_90 - deviation_90,
        strength_lower_end=mean - deviation_90,
        strength_without_confidence=mean - deviation,
        specimens=len(groups),
        n=n,
        failures=failures,
        run_outs=len(kept) - failures,
        counted="failure" if by_failures else "run-out",
        lowest=trials[first].stress,
        step=step,
        F=f,
        A=a,
        B=b,
        t=rule.student_t(n),
        chi_squared=rule.chi_squared(n),
        checks=checks,
        warnings=(*notes, *_on_cycles(trials)),
        runs=_runs(trials, groups, set(kept)),
    )


def _kind(
    trials: Sequence[Trial], levels: list[int], source: str, given: Kind | None, repeated: bool
) -> tuple[Kind, list[Note]]:
    """The kind of test, with a note if only the order of its rows shows it."""
    if given == "plain" and repeated:
        raise InputError(
            f"{source} has a specimen twice, which a plain staircase never does; leave out --kind",
            key="--kind",
            file=source,
        )
    if given or repeated:
        return given or "modified", []
    if _out_of_order(trials, levels, "modified") is None and _out_of_order(trials, levels, "plain"):
        return "modified", [Note.remark("staircase_taken_modified")]
    return "plain", []


def _warnings(trials: Sequence[Trial], levels: list[int], kind: Kind, passed: bool) -> Iterator[Note]:
    if not passed:
        yield Note.remark("staircase_invalid")
    if kind == "modified":
        yield Note.remark("staircase_training")
    elif line := _out_of_order(trials, levels, kind):
        yield Note.remark("staircase_order", line=line)


def _on_cycles(trials: Sequence[Trial]) -> Iterator[Note]:
    for key, failed in (("staircase_short_run_outs", False), ("staircase_late_failures", True)):
        lines = [
            str(trial.line)
            for trial in trials
            if trial.failed == failed and trial.cycles is not None
            if (trial.cycles > RUN_OUT_CYCLES if failed else rule.run_out_length(trial.cycles).failed)
        ]
        if lines:
            yield Note.remark(key, lines=", ".join(lines[:20]) + ", …" * (len(lines) > 20))


def _runs(trials: Sequence[Trial], groups: list[list[int]], counted: set[int]) -> tuple[Run, ...]:
    """A specimen without a name is given its number."""
    numbers = {index: str(number) for number, group in enumerate(groups, 1) for index in group}
    return tuple(
        Run(
            trial.specimen or numbers[n],
            trial.stress,
            "failure" if trial.failed else "run-out",
            n in counted,
            trial.line,
            trial.cycles,
        )
        for n, trial in enumerate(trials)
    )


def _check_outcomes(trials: Sequence[Trial], source: str) -> None:
    if len(trials) < rule.LEAST_MODIFIED_SPECIMENS:
        raise InputError(
            f"{source} has too few specimens: {len(trials)}, where a plain staircase needs at least {LEAST_RESULTS} "
            f"and a modified one {rule.LEAST_MODIFIED_SPECIMENS}",
            file=source,
        )
    if len({trial.failed for trial in trials}) == 1:
        only, way = ("failures", "lower") if trials[0].failed else ("run-outs", "higher")
        raise InputError(
            f"{source} has only {only}; a staircase needs both outcomes, so test on at {way} stresses", file=source
        )


def _check_way_round(trials: Sequence[Trial], levels: list[int], source: str) -> None:
    """Laboratories differ on x and o. A staircase steps down after a failure, so its rows show which is which."""
    swapped = [replace(trial, failed=not trial.failed) for trial in trials]
    if len(trials) >= LEAST_RESULTS and not all(_out_of_order(swapped, levels, kind) for kind in get_args(Kind)):
        raise InputError(
            f"{source} steps up after every failure and down after every run-out, so its outcomes are read the wrong "
            "way round; give the mark of a broken specimen as --failure-mark, or write failure and run-out",
            file=source,
        )


def _levels(trials: Sequence[Trial], source: str) -> tuple[float, list[int]]:
    """The step, and each row's level. Only a table of each specimen's last two results may skip a level."""
    stresses = sorted({trial.stress for trial in trials})
    if len(stresses) == 1:
        raise InputError(
            f"{source} has every test at {stresses[0]:g} MPa; a staircase needs at least two levels", file=source
        )
    least = min(high - low for low, high in itertools.pairwise(stresses))
    rises = (round((high - low) / least) for low, high in itertools.pairwise(stresses))
    levels = dict(zip(stresses, itertools.accumulate(rises, initial=0), strict=True))
    top = levels[stresses[-1]]
    step = (stresses[-1] - stresses[0]) / top
    under_failures = sorted(levels[trial.stress] - 1 for trial in trials if trial.failed)
    paired = under_failures == sorted(levels[trial.stress] for trial in trials if not trial.failed)
    uneven = any(abs(stress - stresses[0] - level * step) > _UNEVEN * step for stress, level in levels.items())
    if uneven or (top >= len(stresses) and not paired):
        listed = ", ".join(f"{stress:g}" for stress in stresses[:20])
        raise InputError(
            f"{source} has uneven steps between its stresses of {listed} MPa; "
            "the method needs equal steps with no level left out, so check the table",
            file=source,
        )
    return step, [levels[trial.stress] for trial in trials]


def _out_of_order(trials: Sequence[Trial], levels: list[int], kind: Kind) -> int | None:
    """The first line that does not follow from the one before it (2.1.2-1, 2.1.3-2)."""
    for (before, low), (trial, high) in itertools.pairwise(zip(trials, levels, strict=True)):
        fell = high - low == -1 if kind == "plain" else high - low <= -2
        if not (fell if before.failed else high - low == 1):
            return trial.line
    return None


def _specimens(trials: Sequence[Trial], source: str, kind: Kind, by_name: bool) -> list[list[int]]:
    """The rows of each specimen. Without names, a modified staircase takes a new one after each failure."""
    groups: dict[object, list[int]] = {}
    broken = 0
    for index, trial in enumerate(trials):
        groups.setdefault(index if kind == "plain" else trial.specimen if by_name else broken, []).append(index)
        broken += trial.failed
    least = rule.LEAST_MODIFIED_SPECIMENS if kind == "modified" else LEAST_RESULTS
    if len(groups) < least:
        raise InputError(
            f"{source} has too few specimens: {len(groups)}, where a {kind} staircase needs at least {least}",
            file=source,
        )
    return list(groups.values())


def _counted(group: list[int], trials: Sequence[Trial], source: str) -> list[int]:
    """A specimen's failure and its highest run-out (2.1.4(1))."""
    rising = sorted(group, key=lambda index: (trials[index].stress, trials[index].failed))
    if broken := [index for index in rising[:-1] if trials[index].failed]:
        raise InputError(
            f"{source}, line {trials[broken[0]].line}: the specimen fails here, yet has another result at this "
            "stress or above; give each specimen its own name, or keep the rows in the order of the test",
            file=source,
            line=trials[broken[0]].line,
        )
    return rising[-2:] if trials[rising[-1]].failed else rising[-1:]
