"""A solve as a piece of work that can be sent to another process or machine, and stored under what determines it."""

from __future__ import annotations

import hashlib
import json
import math
import os
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from crankscf.case.model import Case, resolve
from crankscf.errors import CrankscfError, InputError, NoResultError, UnsettledError
from crankscf.geometry.throw import Throw
from crankscf.process import CrashError
from crankscf.results.json_io import plain_data
from crankscf.results.records import Method
from crankscf.results.versions import package_version
from crankscf.scf.summary import BYTES_PER_UNKNOWN, METHOD_VERSION, FeOptions, FeSummary, ModelName
from crankscf.stage4_assess.pipeline import analyse, build_result, fe_options, needs_fields, needs_properties
from crankscf.stage4_assess.provenance import file_digest
from crankscf.stage4_assess.q_error import models_to_refine
from crankscf.studies.outcome import Outcome, outcome_of, outcome_of_error

ROW_VERSION = 2
"""Raised with every change to the check that moves a variant's row, since some rows are stored in place of a solve."""
_PROCESS_BYTES = 300e6
"""A worker and its mesher."""
_REFINEMENT = 3


@dataclass(frozen=True)
class Answer:
    """The end of a job: a solve that variants may share, or else the outcome of every variant that asked for it."""

    summary: FeSummary | None = None
    outcome: Outcome | None = None
    lasting: bool = field(default=True, compare=False, metadata={"hidden": True})
    """Whether another try would end the same way. A crash or a time limit may not."""
    crashed: bool = field(default=False, compare=False, metadata={"hidden": True})

    @classmethod
    def of_error(cls, error: Exception) -> Answer:
        lasting, crashed = isinstance(error, UnsettledError), isinstance(error, CrashError)
        return cls(outcome=outcome_of_error(error), lasting=lasting, crashed=crashed)


@dataclass(frozen=True)
class Job:
    key: str
    throw: Throw
    options: FeOptions
    files: dict[str, str]
    """The SHA-256 of each file that the job reads."""
    whole: tuple[dict[str, Any], Method] | None = None
    """The case and the method, where the result needs stress fields and so has to be made beside the solve."""
    again: tuple[FeSummary, tuple[ModelName, ...]] | None = None
    """A first solve, and those of its models that are to have a finer mesh."""
    properties: bool = False
    """Whether a variant needs the throw's properties, which a solve may have been stored without."""

    def accepts(self, answer: Answer) -> bool:
        return not (self.properties and answer.summary and answer.summary.properties is None)

    def memory(self) -> float:
        """Bytes that the solve may take."""
        from crankscf.scf.refinement import MOST_UNKNOWNS, plan_models

        try:
            plans, _ = plan_models(self.throw, self.options)
        except (CrankscfError, ArithmeticError, ValueError):  # The worker finds the same, and reports it.
            return _PROCESS_BYTES
        unknowns = sum(plan.estimated_unknowns() for plan in plans.values())
        growth = _REFINEMENT * (1 if self.options.tolerance is None else 2 / math.sqrt(min(self.options.tolerance, 1)))
        growth *= _REFINEMENT if self.again else 1
        return _PROCESS_BYTES + BYTES_PER_UNKNOWN * min(growth * unknowns, 2 * MOST_UNKNOWNS)


def program_version() -> str:
    return f"crankscf {package_version('crankscf')} with method {METHOD_VERSION}"


def prepare(case: Case, method: Method, tolerance: float | None) -> Job | Outcome:
    """The solve that a case needs, or its outcome if it needs none."""
    options = fe_options(case, method, tolerance)
    if options is None:
        return outcome_of(case, build_result(case, method))
    throw, files = resolve(case).throw, {}

    def digest(path: str) -> str:
        files[path] = file_digest(path)
        return files[path]

    settings = {name: value for name, value in plain_data(options).items() if name != "threads"}
    identity, whole = [METHOD_VERSION, settings, _renamed(plain_data(throw), digest)], None
    if needs_fields(case, method):
        whole = case.model_dump(mode="json", exclude_unset=True, exclude={"name"}), method
        identity += [program_version(), ROW_VERSION, method, _renamed(whole[0], digest)]
    key = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
    return Job(key, throw, options, files, whole, properties=needs_properties(case, method))


def finish(case: Case, method: Method, tolerance: float | None, job: Job, answer: Answer) -> Job | Outcome:
    """A variant's outcome, or the finer solve that it needs since the limit of Q lies within this one's error."""
    if job.again and answer.crashed:  # As in a run, the first solve then stands.
        answer = Answer(replace(job.again[0], closer_look=True))
    if answer.outcome:
        return answer.outcome
    result = build_result(case, method, answer.summary, tolerance=tolerance)
    if answer.summary and (names := tuple(sorted(models_to_refine(result)))):
        key = hashlib.sha256(json.dumps([job.key, names]).encode()).hexdigest()
        return replace(job, key=key, again=(answer.summary, names))
    return outcome_of(case, result)


def as_solved(case: Case, method: Method, answer: Answer) -> Outcome:
    """A variant's outcome on the mesh that it has."""
    return answer.outcome or outcome_of(case, build_result(case, method, answer.summary))


def run(job: Job, threads: int = 1) -> Answer:
    """Do a job in this process. Only a lack of memory is raised, since that is no fault of the variant."""
    try:
        if job.whole:
            case = Case(**job.whole[0])
            answer = Answer(outcome=outcome_of(case, analyse(case, job.whole[1], tolerance=job.options.tolerance)))
        else:
            answer = _solved(job, threads)
    except MemoryError:
        raise
    except Exception as error:
        answer = Answer.of_error(error)
    try:
        for path, digest in job.files.items():
            if file_digest(path) != digest:
                raise changed(path)
    except InputError as error:
        return Answer.of_error(NoResultError(str(error)))
    return answer


def _solved(job: Job, threads: int) -> Answer:
    """No row shows the journals' outlets. An outlet that failed, as by a time limit, may succeed another time."""
    from crankscf.scf.closer_look import look_closer
    from crankscf.scf.refinement import Solved, solve_throw

    options = replace(job.options, threads=threads, journal_outlets=False)
    if job.again:
        summary = look_closer(job.throw, options, Solved(job.again[0], {}), job.again[1]).summary
        return Answer(summary, lasting=summary.history != job.again[0].history and summary.lost_outlet is None)
    summary = solve_throw(job.throw, options).summary
    return Answer(summary, lasting=summary.lost_outlet is None)


def run_with_files(job: Job, contents: Mapping[str, bytes]) -> Answer:
    """Do a job on a machine that lacks its files. ``contents`` has them by their SHA-256."""
    if not job.files:
        return run(job)
    with tempfile.TemporaryDirectory(prefix="crankscf-", ignore_cleanup_errors=True) as folder:
        copies = {}
        for path, digest in job.files.items():
            copy = Path(folder, digest[:12], os.path.basename(path.replace("\\", "/")))
            copy.parent.mkdir(exist_ok=True)
            copy.write_bytes(contents[digest])
            copies[path] = str(copy)
        cad = job.throw.cad
        moved = replace(
            job,
            throw=replace(job.throw, cad=replace(cad, file=copies[cad.file]) if cad else None),
            files={copies[path]: digest for path, digest in job.files.items()},
            whole=job.whole and (_renamed(job.whole[0], copies.__getitem__), job.whole[1]),
        )
        return run(moved)


def changed(path: str) -> InputError:
    return InputError(f"{path} changed while the study ran; run the study again")


def _renamed(data: Any, rename: Callable[[str], str]) -> Any:
    """A copy with every file's name replaced."""
    if isinstance(data, dict):
        return {key: rename(item) if key == "file" and item else _renamed(item, rename) for key, item in data.items()}
    return [_renamed(item, rename) for item in data] if isinstance(data, list) else data
