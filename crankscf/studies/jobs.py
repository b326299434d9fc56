"""A solve as a piece of work that can be sent to another process or machine, and stored under what determines it."""

from __future__ import annotations

import hashlib
import json
import math
import os
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

from crankscf import pipeline
from crankscf.design.design import Design
from crankscf.errors import CrankscfError, InputError, NoResultError, UnsettledError
from crankscf.files import file_digest
from crankscf.process import CrashError
from crankscf.results.json_io import plain_data
from crankscf.results.records import Method
from crankscf.results.versions import package_version
from crankscf.scf.refinement import MOST_UNKNOWNS, plan_models
from crankscf.scf.summary import BYTES_PER_UNKNOWN, METHOD_VERSION, FeSummary, Solved
from crankscf.stage3_solve.finite_elements import Request, solve
from crankscf.stage3_solve.plan import plan_solve
from crankscf.studies.outcome import Outcome, outcome_of, outcome_of_error

ROW_VERSION = 3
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
    request: Request
    model_digest: str | None = None
    """The SHA-256 of the STEP model, which is the only file that a job reads."""
    whole: tuple[Design, Method] | None = None
    """Where the checks need stress fields, and so have to be made beside the solve."""
    properties: bool = False
    """Whether a variant needs the throw's properties, which a solve may have been stored without."""

    @property
    def model_file(self) -> str:
        return self.request.throw.cad.file if self.request.throw.cad else ""

    def accepts(self, answer: Answer) -> bool:
        return not (self.properties and answer.summary and answer.summary.properties is None)

    def memory(self) -> float:
        """Bytes that the solve may take."""
        options = self.request.options
        try:
            plans, _ = plan_models(self.request.throw, options)
        except (CrankscfError, ArithmeticError, ValueError):  # The worker finds the same, and reports it.
            return _PROCESS_BYTES
        unknowns = sum(plan.estimated_unknowns() for plan in plans.values())
        growth = _REFINEMENT * (1 if options.tolerance is None else 2 / math.sqrt(min(options.tolerance, 1)))
        growth *= _REFINEMENT if self.request.finer else 1
        return _PROCESS_BYTES + BYTES_PER_UNKNOWN * min(growth * unknowns, 2 * MOST_UNKNOWNS)


class _Unsolved(Exception):
    """Leaves the pipeline with the job that it waits for."""


def program_version() -> str:
    return f"crankscf {package_version('crankscf')} with method {METHOD_VERSION}"


def advance(
    design: Design, method: Method, tolerance: float | None, answers: Mapping[str, Answer], *, finer: bool = True
) -> Job | Outcome:
    """Run the pipeline on the ``answers`` at hand, by their keys: a variant's outcome, or the job that it lacks."""
    plan = plan_solve(design, method, tolerance)

    def answered(job: Job) -> Answer:
        if (answer := answers.get(job.key)) is None or not job.accepts(answer):
            raise _Unsolved(job)
        return answer

    def solver(request: Request) -> Solved:
        answer = answered(replace(_job(request), properties=plan.needs_properties))
        if request.first and answer.crashed:  # As in a run, the first solve then stands.
            return Solved(replace(request.first.summary, closer_look=True), {})
        if answer.outcome:
            raise answer.outcome.error()
        assert answer.summary is not None
        return Solved(answer.summary, {})

    try:
        if plan.options and plan.needs_fields:
            job = _job(Request(design.throw, plan.options))
            key = _digest(job.key, program_version(), ROW_VERSION, method, design.provenance.input_hash, design.notes)
            return cast(Outcome, answered(replace(job, key=key, whole=(design, method))).outcome)
        return outcome_of(design, pipeline.run_plan(design, plan, solver, finer=finer))
    except _Unsolved as unsolved:
        return cast(Job, unsolved.args[0])


def _job(request: Request) -> Job:
    """Its key does not depend on where the model lies."""
    throw, digest = plain_data(request.throw), file_digest(request.throw.cad.file) if request.throw.cad else None
    if digest:
        throw["cad"]["file"] = digest
    settings = {name: value for name, value in plain_data(request.options).items() if name != "threads"}
    key = _digest(METHOD_VERSION, settings, throw)
    return Job(_digest(key, request.finer) if request.finer else key, request, digest)


def _digest(*identity: Any) -> str:
    return hashlib.sha256(json.dumps(plain_data(identity), sort_keys=True).encode()).hexdigest()


def run(job: Job, threads: int = 1) -> Answer:
    """Do a job in this process. Only a lack of memory is raised, since that is no fault of the variant."""
    try:
        if job.whole:
            answer = Answer(outcome=outcome_of(job.whole[0], pipeline.run(*job.whole, job.request.options.tolerance)))
        else:
            answer = _solved(job.request, threads)
    except MemoryError:
        raise
    except Exception as error:
        answer = Answer.of_error(error)
    try:
        if job.model_digest and file_digest(job.model_file) != job.model_digest:
            raise changed(job.model_file)
    except InputError as error:
        return Answer.of_error(NoResultError(*error.problems))
    return answer


def _solved(request: Request, threads: int) -> Answer:
    """No row shows the journals' outlets. An outlet that failed, as by a time limit, may succeed another time."""
    summary = solve(replace(request, options=replace(request.options, threads=threads, journal_outlets=False))).summary
    unchanged = request.first and summary.history == request.first.summary.history
    return Answer(summary, lasting=not unchanged and summary.lost_outlet is None)


def run_with_model(job: Job, content: bytes | None) -> Answer:
    """Do a job on a machine that lacks its STEP model, which has this content."""
    throw = job.request.throw
    if content is None or throw.cad is None:
        return run(job)
    with tempfile.TemporaryDirectory(prefix="crankscf-", ignore_cleanup_errors=True) as folder:
        copy = Path(folder, os.path.basename(job.model_file.replace("\\", "/")))
        copy.write_bytes(content)
        moved = replace(throw, cad=replace(throw.cad, file=str(copy)))
        whole = job.whole and (replace(job.whole[0], throw=moved), job.whole[1])
        return run(replace(job, request=replace(job.request, throw=moved), whole=whole))


def changed(path: str) -> InputError:
    return InputError(f"{path} changed while the study ran; run the study again", file=path)
