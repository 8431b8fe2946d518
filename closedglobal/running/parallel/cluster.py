"""Workers of a Dask cluster, which may die, or join, at any moment."""

import os
import pickle
import threading
import time
import warnings
from typing import Any

from closedglobal.errors import ClosedGlobalError
from closedglobal.running.parallel.executors import ExecutorPool, Task, solve_remotely
from closedglobal.running.worker import NewWorker, Piece

# Long enough for a nanny to restart its worker.
_DEFAULT_WAIT_SECONDS = 15.0
_CENSUS_SECONDS = 0.5
_MAX_RETRIES = 5


class DaskPool(ExecutorPool):
    """A pool on a Dask client. `wait` is how many seconds it may have no worker, if the user has said.

    The job is itself a task, so Dask copies it between workers and makes it again if every copy is lost.
    Scattered data has no such recipe, and a death during `scatter` can leave the client waiting for ever.
    """

    def __init__(
        self, job: NewWorker, client: Any, n_workers: int | None, wait: float | None, options: dict[str, Any]
    ) -> None:
        super().__init__(job, client, n_workers or 1)
        self._is_width_given = n_workers is not None
        self._options = options | {"pure": False}
        self._lock = threading.Lock()
        self._under_way: set[Any] = set()
        self._is_closed = False
        self._has_warned = False
        self._sent = self._send_job()
        self._wait, self._waited = wait, 0.0
        self._counted_at = time.monotonic()
        self._has_had_workers = bool(self._count_threads())

    def _send_job(self) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._executor.submit(pickle.loads, pickle.dumps(self._job), **self._options)

    def _solve(self, task: Task) -> Piece:
        for _ in range(_MAX_RETRIES):
            try:
                return self._try(task)
            except Exception as error:
                # Dask blames a task for the deaths of the workers that held it, and gives it up after a few.
                if type(error).__name__ != "KilledWorker":
                    raise
        return self._try(task)

    def _try(self, task: Task) -> Piece:
        with self._lock:
            if self._is_closed:
                raise ClosedGlobalError("the run has ended")
            if self._sent.status == "error":
                self._sent = self._send_job()
            future = self._executor.submit(solve_remotely, self._token, self._sent, *task, **self._options)
            self._under_way.add(future)
        try:
            return future.result()
        finally:
            with self._lock:
                self._under_way.discard(future)

    def supervise(self) -> None:
        passed = time.monotonic() - self._counted_at
        if passed < _CENSUS_SECONDS:
            return
        self._counted_at += passed
        n_threads = self._count_threads()
        self._has_had_workers |= n_threads > 0
        # The time that a stream lay unread does not count against the cluster.
        self._waited = 0 if n_threads else self._waited + min(passed, 2 * _CENSUS_SECONDS)
        if self._waited > (self._wait or _DEFAULT_WAIT_SECONDS):
            self._report_no_workers()

    def _count_threads(self) -> int:
        n_threads = sum(self._executor.nthreads().values())
        if not self._is_width_given:
            self.width = 2 * max(n_threads, 1)
        return n_threads

    def _report_no_workers(self) -> None:
        events = (event.get("action") for _, event in self._executor.get_events("all"))
        has_lost_all = self._has_had_workers or "remove-worker" in events
        if has_lost_all or self._wait:
            raise ClosedGlobalError(
                f"no worker is {'left ' * has_lost_all}in the Dask cluster, and none joined in "
                f"{self._wait or _DEFAULT_WAIT_SECONDS:g} s: if one is on its way, raise worker_timeout"
            )
        if not self._has_warned:
            self._has_warned = True
            warnings.warn("the Dask cluster has no worker yet: waiting for its first", RuntimeWarning, stacklevel=1)

    def close(self) -> None:
        super().close()
        with self._lock:
            self._is_closed = True
            waiting = [*self._under_way, self._sent]
        if self._executor.status == "running":
            self._executor.cancel(waiting)  # which also frees the threads that wait for them


def pool_on(executor: Any, job: NewWorker, n_workers: int | None, wait: float | None) -> ExecutorPool:
    """The pool for an executor, a Dask client, or the executor that a client gives."""
    client = getattr(executor, "_client", executor)
    if hasattr(client, "scatter") and hasattr(client, "nthreads"):
        return DaskPool(job, client, n_workers, wait, getattr(executor, "_kwargs", {}))
    return ExecutorPool(job, executor, n_workers or getattr(executor, "_max_workers", None) or os.cpu_count() or 1)
