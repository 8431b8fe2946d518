"""The time that a run is allowed, and how a long step learns that it has passed."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

from closedglobal.base.thresholds import exact_number
from closedglobal.errors import InputError

Step = TypeVar("Step")

current_check: ContextVar[Callable[[], None] | None] = ContextVar("current_check", default=None)


class Stopped(Exception):
    """Ends a long step whose result is no longer wanted. It never reaches the user."""


class Deadline:
    """A time limit that starts now. Give `check` to `watching`, and catch `Stopped`.

    `ends_ns` is on the scale of `time.perf_counter_ns`, for compiled code that reads the clock itself.
    """

    def __init__(self, seconds: float) -> None:
        self._began_ns = time.perf_counter_ns()
        self.ends_ns = self._began_ns + int(min(seconds * 1e9, 2**62))

    def elapsed(self) -> float:
        return (time.perf_counter_ns() - self._began_ns) / 1e9

    def has_passed(self) -> bool:
        return time.perf_counter_ns() > self.ends_ns

    def check(self) -> None:
        if time.perf_counter_ns() > self.ends_ns:
            raise Stopped

    def checking(self, steps: Iterable[Step]) -> Iterator[Step]:
        """The same steps, with a check before each."""
        for step in steps:
            self.check()
            yield step


class watching:
    """Within the block and on this thread, long steps call `check` several times a second.

    What it raises ends the step. A search that was cut off so cannot go on, but what it has recorded is valid.
    It is a class since an iterator enters it for each solution, and `contextmanager` is slower.
    """

    def __init__(self, check: Callable[[], None]) -> None:
        self._check = check

    def __enter__(self) -> None:
        self._token = current_check.set(self._check)

    def __exit__(self, *_: object) -> None:
        current_check.reset(self._token)


def heed() -> None:
    """Call the check that is being watched, if any. For long steps that are written in Python."""
    if (check := current_check.get()) is not None:
        check()


def seconds_allowed(timeout: object, name: str = "timeout") -> float:
    """A user's `timeout`, checked. None is infinity."""
    if timeout is None or timeout == math.inf:
        return math.inf
    seconds = exact_number(timeout, name)
    if seconds <= 0:
        raise InputError(f"{name} is {timeout!r}; it must be a number of seconds above 0")
    return float(seconds) if seconds < 10**12 else math.inf
