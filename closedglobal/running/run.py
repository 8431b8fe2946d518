"""One run of a query, with its limit, deadline, progress bar and statistics."""

import dataclasses
import os
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from typing import Any, TypedDict

from closedglobal.base.deadline import Deadline, Stopped, seconds_allowed
from closedglobal.base.thresholds import whole_number
from closedglobal.errors import InputError
from closedglobal.running.progress import Progress
from closedglobal.running.worker import AnyJob, Piece, Worker, run_alone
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

    def __init__(self, job: AnyJob, options: RunOptions, *, unit: str = "patterns") -> None:
        limit = options.get("limit")
        self.count = 0
        self.stats = Stats()
        self.stopped_by: str | None = None
        self._job = job
        self._unit = unit
        self._limit = None if limit is None else whole_number(limit, "limit")
        self._timeout = seconds_allowed(options.get("timeout"))
        self._n_jobs = count_jobs(options.get("n_jobs"))
        self._executor = options.get("executor")
        self._progress = options.get("progress")
        if self._executor is not None:
            from closedglobal.running.parallel.executors import check_executor

            check_executor(self._executor)

    def batches(self) -> Generator[Any, None, None]:
        """Each is what the job's recorder gives: a `Batch`, or something with its `count` and `head`."""
        deadline = Deadline(self._timeout)
        try:
            with (
                closing(Progress(self._progress, unit=self._unit)) as progress,
                closing(self._pieces(deadline)) as pieces,
            ):
                yield from self._within_limits(pieces, deadline, progress)
        except Stopped:
            self.stopped_by = "timeout"
            self.stats = dataclasses.replace(self.stats, seconds=deadline.elapsed())

    def _within_limits(self, pieces: Iterator[Piece], deadline: Deadline, progress: Progress) -> Iterator[Batch]:
        for piece in pieces:
            self.stats = dataclasses.replace(self.stats + piece.stats, seconds=deadline.elapsed())
            batch = piece.batch
            if self._limit is not None and self.count + batch.count > self._limit:
                batch = batch.head(self._limit - self.count)
                self.stopped_by = "limit"
            self.count += batch.count
            progress.show(self.count)
            if batch.count:
                yield batch
            if self.stopped_by or piece.is_last:
                return
            deadline.check()

    def _pieces(self, deadline: Deadline) -> Generator[Piece, None, None]:
        if self._executor is None and self._n_jobs in (None, 1):
            return run_alone(self._job, self._limit, deadline)
        # Imported only here, as concurrent.futures would slow every start.
        from closedglobal.running.parallel.cluster import pool_on
        from closedglobal.running.parallel.scheduler import run_in_parallel
        from closedglobal.running.parallel.threads import ThreadPool

        if self._executor is not None:
            return run_in_parallel(partial(pool_on, self._executor, self._job, self._n_jobs))
        return run_in_parallel(partial(ThreadPool, partial(Worker, self._job), self._n_jobs or 1))


def count_jobs(n_jobs: object) -> int | None:
    if n_jobs is None:
        return None
    if n_jobs == -1:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = whole_number(n_jobs, "n_jobs (-1 for all processors)", 1)
    if count > _MAX_JOBS:
        raise InputError(f"n_jobs is {count}; it can be at most {_MAX_JOBS}")
    return count
