"""Workers as threads of this process. The search releases the GIL."""

from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue

from closedglobal.base.deadline import Stopped, watching
from closedglobal.running.worker import NewWorker, Piece, Worker
from closedglobal.search.depth_first import Subproblem


class ThreadPool:
    """A pool of threads, each with its own worker. Closing it interrupts them."""

    seconds = 0.025

    def __init__(self, new_worker: NewWorker, n_threads: int) -> None:
        # Two subproblems for each thread, so that none waits for the scheduler.
        self.width = 2 * n_threads
        self._is_closed = False
        self._threads = ThreadPoolExecutor(n_threads, thread_name_prefix="closedglobal")
        # Every worker builds the root at the same time, so that this costs the time of one.
        self._idle: SimpleQueue[Future[Worker]] = SimpleQueue()
        try:
            for _ in range(n_threads):
                self._idle.put(self._threads.submit(self._start, new_worker))
        except BaseException:  # Ctrl-C, or no more threads: the caller has no pool to close yet
            self.close()
            raise

    def submit(self, subproblem: Subproblem, seconds: float, n_parts: int) -> Future[Piece]:
        return self._threads.submit(self._solve, subproblem, seconds, n_parts)

    def _start(self, new_worker: NewWorker) -> Worker:
        with watching(self._check):
            return new_worker()

    def _solve(self, subproblem: Subproblem, seconds: float, n_parts: int) -> Piece:
        worker = self._idle.get()
        try:
            with watching(self._check):
                return worker.result().solve(subproblem, seconds, n_parts)
        except BaseException as error:
            worker = Future()  # the old one is in an unknown state, so later subproblems fail alike
            worker.set_exception(error)
            raise
        finally:
            self._idle.put(worker)

    def _check(self) -> None:
        if self._is_closed:
            raise Stopped

    def supervise(self) -> None:
        """A thread cannot be lost."""

    def close(self) -> None:
        self._is_closed = True
        self._threads.shutdown(cancel_futures=True)
