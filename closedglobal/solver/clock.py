"""The time that a solve has taken. Whatever may run long checks it, and so heeds the timeout and Ctrl-C."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.time import perf_counter_ns

from closedglobal.errors import TimeLimitError

Step = TypeVar("Step")


class Clock:
    def __init__(self, timeout: float) -> None:
        self.timeout = timeout
        self.began = perf_counter_ns()
        self.nanoseconds = 0  # up to the latest check

    @property
    def seconds(self) -> float:
        return (perf_counter_ns() - self.began) / 1e9

    def check(self) -> None:
        PyErr_CheckSignals()
        self.nanoseconds = perf_counter_ns() - self.began
        if self.nanoseconds > self.timeout * 1e9:
            raise TimeLimitError(
                f"the timeout of {self.timeout:g} s passed before the search ended, so there may be more solutions"
            )

    def checking(self, steps: Iterable[Step]) -> Iterator[Step]:
        for step in steps:
            self.check()
            yield step
