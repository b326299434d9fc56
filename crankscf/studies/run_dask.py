"""Jobs on a Dask cluster. A job takes its STEP model with it, and its answer is stored where the study was started."""

from __future__ import annotations

import hashlib
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

from crankscf.errors import CrankscfError, InputError, NoResultError
from crankscf.process import CrashError, Worker
from crankscf.studies.jobs import Answer, Job, changed, program_version, run_with_model

_CONNECT_SECONDS = 10
_SUBMITTED = 2000
"""The most jobs that the scheduler holds at a time."""
_GO_ON = "The same command goes on from the stored solves"


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """A client for an address. A client of the user's own is used as it is, and left open."""
    try:
        from distributed import Client  # noqa: PLC0415 (Dask is optional)
        from distributed.comm import get_address_host_port  # noqa: PLC0415
    except ImportError:
        raise InputError(
            "a scheduler needs Dask; install it with: pip install 'crankscf[cluster]'", key="scheduler"
        ) from None
    if isinstance(scheduler, Client):
        yield scheduler
        return
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"scheduler = {scheduler!r} must be an address such as tcp://HOST:8786", key="scheduler")
    try:
        get_address_host_port(scheduler.strip())  # A client that fails on a malformed address holds up the exit.
        client = Client(scheduler.strip(), timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {scheduler} ({error}); give its tcp://HOST:PORT", key="scheduler"
        ) from None
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close()


def run_jobs(client: Any, jobs: Iterable[Job], say: Callable[[str], None]) -> Generator[tuple[str, Answer], None, None]:
    """Each job's key with its answer, as they finish. Dask gives a lost worker's jobs to the others."""
    from distributed import KilledWorker, wait  # noqa: PLC0415 (Dask is optional)

    waiting, tag = iter(jobs), uuid.uuid4().hex[:8]
    files: dict[str, Any] = {}
    running: dict[Any, str] = {}
    staffed = True
    try:
        while True:
            for job in islice(waiting, _SUBMITTED - len(running)):
                # As a task, a file outlives the workers that hold it; scattered data would not.
                if (digest := job.model_digest) and digest not in files:
                    files[digest] = client.submit(bytes, _content(job.model_file, digest), key=f"file-{tag}{digest}")
                future = client.submit(
                    _solve, job, files.get(digest or ""), program_version(), key=f"solve-{tag}{job.key}"
                )
                running[future] = job.key
            if not running:
                return
            with suppress(TimeoutError), client.as_current():
                wait(list(running), timeout=2, return_when="FIRST_COMPLETED")
            finished = [future for future in running if future.done()]
            for future in sorted(finished, key=lambda future: future.status != "finished"):
                try:
                    answer = future.result()
                except KilledWorker:
                    answer = Answer.of_error(CrashError("every Dask worker that tried it was lost"))
                yield running.pop(future), answer
                future.release()
            if not finished:
                was_staffed, staffed = staffed, bool(client.nthreads())
                if was_staffed and not staffed:
                    say("Waiting for the cluster's workers")
    except CrankscfError:
        raise
    except Exception as error:  # Dask reports a lost scheduler, or a worker without crankscf, in many ways.
        cause = " ".join([f"{type(error).__name__}:", *str(error).partition("Futures:")[0].split()])
        raise NoResultError(
            f"the cluster failed ({cause}). Check that its scheduler runs, and that it and "
            f"the workers have {program_version()}. {_GO_ON}"
        ) from error
    finally:
        for future in (*running, *files.values()):
            future.release()


def _content(path: str, digest: str) -> bytes:
    with suppress(OSError):
        content = Path(path).read_bytes()
        if hashlib.sha256(content).hexdigest() == digest:
            return content
    raise changed(path)


def _solve(job: Job, content: bytes | None, version: str) -> Answer:
    """Runs on a Dask worker. The solve has a process of its own, so that its crash costs the cluster nothing."""
    if version != program_version():
        raise NoResultError(f"a Dask worker has {program_version()}, not {version}; install the same there. {_GO_ON}")
    for _ in range(2):
        with Worker() as worker:
            try:
                return worker.call(run_with_model, job, content)
            except CrashError as error:
                answer = Answer.of_error(error)
    return answer
