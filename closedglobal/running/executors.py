"""Workers behind a `concurrent.futures.Executor`, which may be other processes or other machines."""

import os
import threading
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from typing import Any

from closedglobal.errors import InputError
from closedglobal.running.worker import Job, Piece, Worker
from closedglobal.search.depth_first import Subproblem

_MAX_RESENDS = 5

# Each remote thread keeps the worker of its latest job, so that the database need not travel again.
_remote = threading.local()


def solve_remotely(token: str, job: Job | None, subproblem: Subproblem, seconds: float, n_parts: int) -> Piece | None:
    """None if this thread does not know the job and it was not sent along."""
    known, worker = getattr(_remote, "latest", (None, None))
    if known != token:
        if job is None:
            return None
        worker = Worker(job)
    assert worker is not None
    _remote.latest = (None, None)  # a worker that raises is not used again
    piece = worker.solve(subproblem, seconds, n_parts)
    _remote.latest = (token, worker)
    return piece


class ExecutorPool:
    """Sends the job only to where it was asked for. A local thread sees each subproblem through its retries."""

    seconds = 0.1

    def __init__(self, job: Job, executor: Any, n_workers: int) -> None:
        self.width = 2 * n_workers
        self._job = job
        self._executor = executor
        self._token = os.urandom(16).hex()
        self._couriers = ThreadPoolExecutor(self.width, thread_name_prefix="closedglobal")

    def submit(self, subproblem: Subproblem, seconds: float, n_parts: int) -> Future[Piece]:
        return self._couriers.submit(self._solve, (subproblem, seconds, n_parts))

    def _solve(self, task: tuple[Subproblem, float, int]) -> Piece:
        piece = self._executor.submit(solve_remotely, self._token, None, *task).result()
        return piece or self._executor.submit(solve_remotely, self._token, self._job, *task).result()

    def close(self) -> None:
        self._couriers.shutdown(wait=False, cancel_futures=True)


class DaskPool(ExecutorPool):
    """Scatters the job once to each worker. Dask itself reruns the subproblems of a worker that dies."""

    def __init__(self, job: Job, client: Any, n_workers: int, options: dict[str, Any]) -> None:
        super().__init__(job, client, n_workers)
        self._options = options | {"pure": False}
        self._lock = threading.Lock()
        self._scattered: Any = None

    def _solve(self, task: tuple[Subproblem, float, int]) -> Piece:
        for _ in range(_MAX_RESENDS):
            try:
                return self._try(task)
            except CancelledError:
                continue  # every copy of the job died with its worker
        return self._try(task)

    def _try(self, task: tuple[Subproblem, float, int]) -> Piece:
        with self._lock:
            if self._scattered is None or self._scattered.status != "finished":
                self._scattered = self._executor.scatter(self._job, broadcast=True, hash=False)
            job = self._scattered
        return self._executor.submit(solve_remotely, self._token, job, *task, **self._options).result()

    def close(self) -> None:
        super().close()
        self._scattered = None


def pool_on(executor: Any, job: Job, n_workers: int | None) -> ExecutorPool:
    """`executor` may also be a Dask client, or the executor that one gives."""
    client = getattr(executor, "_client", executor)
    if hasattr(client, "scatter") and hasattr(client, "nthreads"):
        n_threads = n_workers or sum(client.nthreads().values()) or 1
        return DaskPool(job, client, n_threads, getattr(executor, "_kwargs", {}))
    return ExecutorPool(job, executor, n_workers or getattr(executor, "_max_workers", None) or os.cpu_count() or 1)


def check_executor(executor: object) -> None:
    if not isinstance(executor, Executor) and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(f"executor is {executor!r}; it must be a concurrent.futures.Executor or a Dask client")
