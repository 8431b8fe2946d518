"""Workers behind a `concurrent.futures.Executor`, which may be other processes or other machines."""

import os
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from closedglobal.running.worker import NewWorker, Piece
from closedglobal.search.depth_first import Subproblem

Task = tuple[Subproblem, float, int]

_MAX_COURIERS = 4096  # they are started as they are needed

# Each remote thread keeps the worker of its latest job, so that the database need not travel again.
_remote = threading.local()


def solve_remotely(
    token: str, job: NewWorker | None, subproblem: Subproblem, seconds: float, n_parts: int
) -> Piece | None:
    """Solve a subproblem of the job that `token` names. Returns None if this thread needs the job sent along."""
    known, worker = getattr(_remote, "latest", (None, None))
    if known != token:
        if job is None:
            return None
        worker = job()
    assert worker is not None
    _remote.latest = (None, None)  # a worker that raises is not used again
    piece = worker.solve(subproblem, seconds, n_parts)
    _remote.latest = (token, worker)
    return piece


class ExecutorPool:
    """A pool on any executor. The job, which holds the database, is sent only to a thread that says it lacks it.

    For each subproblem a local thread, its courier, waits for the answer and sends it again if need be.
    """

    seconds = 0.1

    def __init__(self, job: NewWorker, executor: Any, n_workers: int) -> None:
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
