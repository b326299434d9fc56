"""How many cores and how much memory this process may use, inside a container or a batch job too."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from threadpoolctl import threadpool_limits

_GROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")
_blas_lock = threading.Lock()
_blas_limits: list[threadpool_limits] = []


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for folder in _control_groups("cpu"):
        for names in (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us")):
            with suppress(OSError, ValueError):
                quota, period = (int(word) for name in names for word in (folder / name).read_text().split())
                cores = min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores


def free_memory() -> float:
    """Bytes. A control group's file cache counts as free, since it is given up on demand."""
    free = psutil.virtual_memory().available
    for folder in _control_groups("memory"):
        for name, held in (("memory.max", "anon"), ("memory.limit_in_bytes", "total_rss")):
            with suppress(OSError, ValueError):
                limit, used = int((folder / name).read_text()), 0
                with suppress(OSError, ValueError, KeyError):
                    used = int(dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))[held])
                free = min(free, limit - used)
    return free


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """BLAS would spin against our own threads. Its limit holds for the whole process, so the last block lifts it."""
    with _blas_lock:
        _blas_limits.append(threadpool_limits(1, "blas"))
    try:
        yield
    finally:
        with _blas_lock:
            _blas_limits.pop().restore_original_limits()


def _control_groups(controller: str) -> Iterator[Path]:
    """Linux's groups that hold this process, in either version of their layout."""
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(name.lstrip("/"))
                yield from (_GROUPS / controllers / folder for folder in (group, *group.parents))
