"""Workers of a Dask cluster, which may die, or join, at any moment."""

import os
import pickle
import threading
import time
import warnings
from typing import Any

from closedglobal.errors import ClosedGlobalError
from closedglobal.running.parallel.executors import ExecutorPool, Task, solve_remotely
from closedglobal.running.worker import AnyJob, Piece

# Long enough for a nanny to restart its worker.
GRACE_SECONDS = 15.0
_CENSUS_SECONDS = 0.5
_MAX_RETRIES = 5


class DaskPool(ExecutorPool):
    """The job is itself a task, so Dask copies it between workers and makes it again if every copy is lost.

    Scattered data has no such recipe, and a death during `scatter` can leave the client waiting for ever.
    """

    def __init__(self, job: AnyJob, client: Any, n_workers: int | None, options: dict[str, Any]) -> None:
        super().__init__(job, client, n_workers or 1)
        self._is_width_given = n_workers is not None
        self._options = options | {"pure": False}
        self._lock = threading.Lock()
        self._under_way: set[Any] = set()
        self._is_closed = False
        self._has_warned = False
        self._sent = self._send_job()
        self._counted_at = self._staffed_at = time.monotonic()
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
        now = time.monotonic()
        if now - self._counted_at < _CENSUS_SECONDS:
            return
        # The time that a stream lay unread does not count against the cluster.
        is_resumed = now - self._counted_at > GRACE_SECONDS / 2 + _CENSUS_SECONDS
        self._counted_at = now
        n_threads = self._count_threads()
        self._has_had_workers |= n_threads > 0
        if n_threads or is_resumed:
            self._staffed_at = now
        elif now - self._staffed_at > GRACE_SECONDS:
            self._report_no_workers()

    def _count_threads(self) -> int:
        n_threads = sum(self._executor.nthreads().values())
        if not self._is_width_given:
            self.width = 2 * max(n_threads, 1)
        return n_threads

    def _report_no_workers(self) -> None:
        events = self._executor.get_events("all")
        if self._has_had_workers or any(event.get("action") == "remove-worker" for _, event in events):
            raise ClosedGlobalError(f"no worker is left in the Dask cluster, and none joined in {GRACE_SECONDS:g} s")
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


def pool_on(executor: Any, job: AnyJob, n_workers: int | None) -> ExecutorPool:
    """`executor` may also be a Dask client, or the executor that one gives."""
    client = getattr(executor, "_client", executor)
    if hasattr(client, "scatter") and hasattr(client, "nthreads"):
        return DaskPool(job, client, n_workers, getattr(executor, "_kwargs", {}))
    return ExecutorPool(job, executor, n_workers or getattr(executor, "_max_workers", None) or os.cpu_count() or 1)
