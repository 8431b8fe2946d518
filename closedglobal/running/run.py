"""The run loop: every search goes through it, and it keeps the limit, the timeout, the progress bar and the stats."""

import os
import sys
from collections.abc import Callable, Generator, Mapping
from contextlib import closing
from functools import partial
from typing import Any

from closedglobal.base.deadline import Deadline, Stopped, seconds_allowed, watching
from closedglobal.base.progress import Progress
from closedglobal.base.thresholds import whole_number
from closedglobal.errors import InputError
from closedglobal.running.worker import NewWorker, Pieces, Worker
from closedglobal.search.stats import Stats

# Gives the count and the note that the progress bar shows.
Status = Callable[[], tuple[int, str]]

_OPTIONS = ("limit", "timeout", "n_jobs", "executor", "worker_timeout", "progress")
_MAX_JOBS = 1024
_GRACE_SECONDS = 0.2


class Run:
    """One call of a query, which may make several searches. The options are those of `mine`.

    `count` is the number of results so far, and `stopped_by` is "limit", "timeout" or None.
    """

    def __init__(
        self,
        *,
        limit: int | None = None,
        timeout: float | None = None,
        n_jobs: int | None = None,
        executor: Any = None,
        worker_timeout: float | None = None,
        progress: bool | None = None,
        task: str = "mining",
        unit: str = "patterns",
    ) -> None:
        self.count = 0
        self.stopped_by: str | None = None
        self.n_jobs = _count_jobs(n_jobs)
        self._limit = None if limit is None else whole_number(limit, "limit")
        self._timeout = seconds_allowed(timeout)
        self.deadline = Deadline(self._timeout)
        self._executor = executor
        self._worker_timeout = None if worker_timeout is None else seconds_allowed(worker_timeout, "worker_timeout")
        self._progress = Progress(progress, task=task, unit=unit)
        self.stats = Stats()
        if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
            raise InputError(f"executor is {executor!r}; it must be a concurrent.futures.Executor or a Dask client")

    @classmethod
    def of(cls, arguments: Mapping[str, Any], task: str = "mining", unit: str = "patterns") -> "Run":
        """Make a run from those of a query's arguments that say how to search."""
        return cls(**{name: arguments.get(name) for name in _OPTIONS}, task=task, unit=unit)

    def batches(self, new_space: Callable[[], Any]) -> Generator[Any, None, None]:
        """All the results of one space, in order. The clock starts when the first is asked for."""
        self.deadline = Deadline(self._timeout)
        yield from self.follow(self.pieces(partial(Worker, new_space)))

    def pieces(self, new_worker: NewWorker) -> Pieces:
        """The steps of one search: on this thread, on `n_jobs` threads, or on the executor, which gets a pickle."""
        if self._executor is None and self.n_jobs in (None, 1):
            # One result past the limit shows that some were left.
            yield from new_worker().solve_all(sys.maxsize if self._limit is None else min(self._limit + 1, sys.maxsize))
            return
        # Imported only here, as concurrent.futures would slow every start.
        from closedglobal.running.parallel import cluster, scheduler, threads

        yield from scheduler.run_in_parallel(
            threads.ThreadPool(new_worker, self.n_jobs or 1)
            if self._executor is None
            else cluster.pool_on(self._executor, new_worker, self.n_jobs, self._worker_timeout)
        )

    def follow(self, steps: Pieces, status: Status | None = None) -> Generator[Any, None, None]:
        """Take the steps until they end or the limit or the timeout is reached, and yield their batches.

        Steps that begin after the timeout get a moment, in which to make use of what was found.
        """
        deadline = Deadline(_GRACE_SECONDS) if self.stopped_by else self.deadline
        with closing(self._progress), closing(steps):
            try:
                while True:
                    with watching(deadline.check):
                        piece = next(steps, None)
                    if piece is None:
                        return
                    self._add(piece.stats)
                    batch = None if piece.batch is None else self._count(piece.batch)
                    self._progress.show(*status() if status else (self.count, ""))
                    if batch is not None and batch.count:
                        yield batch
                    if self.stopped_by == "limit":
                        return
                    if not piece.is_last:
                        deadline.check()
            except Stopped:
                self.stopped_by = "timeout"
                self._add(Stats())

    def finish(self, steps: Pieces, status: Status | None = None) -> None:
        """`follow` for steps that keep their own results."""
        for _ in self.follow(steps, status):
            pass

    def _add(self, more: Stats) -> None:
        """Add a step's counts, and read the clock."""
        self.stats = Stats(
            nodes=self.stats.nodes + more.nodes,
            failures=self.stats.failures + more.failures,
            propagations=self.stats.propagations + more.propagations,
            seconds=self.deadline.elapsed(),
        )

    def _count(self, batch: Any) -> Any:
        """Count the part of the batch that is within the limit, and return it."""
        if self._limit is not None and self.count + batch.count > self._limit:
            batch, self.stopped_by = batch.head(self._limit - self.count), "limit"
        self.count += batch.count
        return batch


def _count_jobs(n_jobs: object) -> int | None:
    if n_jobs is None:
        return None
    if n_jobs == -1:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = whole_number(n_jobs, "n_jobs (-1 for all processors)", 1)
    if count > _MAX_JOBS:
        raise InputError(f"n_jobs is {count}; it can be at most {_MAX_JOBS}")
    return count
