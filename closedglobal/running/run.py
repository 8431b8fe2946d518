"""One run of a query, with its limit, deadline, progress bar and statistics."""

import contextlib
import dataclasses
import math
import os
import time
from collections.abc import Generator
from typing import Any, TypedDict

from closedglobal.common.thresholds import exact_number, whole_number
from closedglobal.errors import InputError
from closedglobal.running.executors import check_executor, pool_on
from closedglobal.running.progress import Progress
from closedglobal.running.scheduler import run_in_parallel
from closedglobal.running.threads import ThreadPool
from closedglobal.running.worker import Job, Piece, run_alone
from closedglobal.search.batch import Batch
from closedglobal.search.stats import Stats

_MAX_JOBS = 1024


class RunOptions(TypedDict, total=False):
    """The options that say how to search, not what for."""

    limit: int | None
    timeout: float | None
    n_jobs: int | None
    executor: Any
    progress: bool | None


class Run:
    """Checks its options at once, and searches as `batches` is read."""

    def __init__(self, job: Job, options: RunOptions) -> None:
        limit = options.get("limit")
        self.stats = Stats()
        self.stopped_by: str | None = None
        self._job = job
        self._limit = None if limit is None else whole_number(limit, "limit")
        self._timeout = seconds_allowed(options.get("timeout"))
        self._n_jobs = _count_jobs(options.get("n_jobs"))
        self._executor = options.get("executor")
        self._progress = options.get("progress")
        if self._executor is not None:
            check_executor(self._executor)

    def batches(self) -> Generator[Batch, None, None]:
        began = time.perf_counter()
        count = 0
        with contextlib.closing(Progress(self._progress)) as progress, contextlib.closing(self._pieces()) as pieces:
            for piece in pieces:
                self.stats = dataclasses.replace(self.stats + piece.stats, seconds=time.perf_counter() - began)
                batch = piece.batch
                if self._limit is not None and count + batch.count > self._limit:
                    batch = batch.head(self._limit - count)
                    self.stopped_by = "limit"
                count += batch.count
                progress.show(count)
                if batch.count:
                    yield batch
                if not (self.stopped_by or piece.is_last) and time.perf_counter() - began > self._timeout:
                    self.stopped_by = "timeout"
                if self.stopped_by:
                    break

    def _pieces(self) -> Generator[Piece, None, None]:
        if self._executor is not None:
            return run_in_parallel(pool_on(self._executor, self._job, self._n_jobs))
        if self._n_jobs is not None and self._n_jobs > 1:
            return run_in_parallel(ThreadPool(self._job, self._n_jobs))
        return run_alone(self._job, self._limit)


def seconds_allowed(timeout: object) -> float:
    if timeout is None or timeout == math.inf:
        return math.inf
    seconds = exact_number(timeout, "timeout")
    if seconds <= 0:
        raise InputError(f"timeout is {timeout!r}; it must be a number of seconds above 0")
    return float(seconds) if seconds < 10**12 else math.inf


def _count_jobs(n_jobs: object) -> int | None:
    if n_jobs is None:
        return None
    if n_jobs == -1:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = whole_number(n_jobs, "n_jobs (-1 for all processors)", 1)
    if count > _MAX_JOBS:
        raise InputError(f"n_jobs is {count}; it can be at most {_MAX_JOBS}")
    return count
