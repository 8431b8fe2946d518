"""Workers behind a `concurrent.futures.Executor`, which may be other processes or other machines."""

import os
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any

from closedglobal.errors import InputError
from closedglobal.running.worker import AnyJob, Piece, Worker
from closedglobal.search.depth_first import Subproblem

Task = tuple[Subproblem, float, int]

_MAX_COURIERS = 4096  # they are started as they are needed

# Each remote thread keeps the worker of its latest job, so that the database need not travel again.
_remote = threading.local()


def solve_remotely(
    token: str, job: AnyJob | None, subproblem: Subproblem, seconds: float, n_parts: int
) -> Piece | None:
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

    def __init__(self, job: AnyJob, executor: Any, n_workers: int) -> None:
        self.width = 2 * n_workers
        self._job = job
        self._executor = executor
        self._token = os.urandom(16).hex()
        self._couriers = ThreadPoolExecutor(_MAX_COURIERS, thread_name_prefix="closedglobal")

    def submit(self, subproblem: Subproblem, seconds: float, n_parts: int) -> Future[Piece]:
        return self._couriers.submit(self._solve, (subproblem, seconds, n_parts))

    def _solve(self, task: Task) -> Piece:
        piece = self._executor.submit(solve_remotely, self._token, None, *task).result()
        return piece or self._executor.submit(solve_remotely, self._token, self._job, *task).result()

    def supervise(self) -> None:
        """An executor fails the subproblems of a worker that it has lost."""

    def close(self) -> None:
        self._couriers.shutdown(wait=False, cancel_futures=True)


def check_executor(executor: object) -> None:
    if not isinstance(executor, Executor) and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(f"executor is {executor!r}; it must be a concurrent.futures.Executor or a Dask client")
