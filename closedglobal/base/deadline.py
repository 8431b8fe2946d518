"""The time that a run is allowed."""

import math
import time

from closedglobal.base.thresholds import exact_number
from closedglobal.errors import InputError


class Stopped(Exception):
    """Ends a long step whose result is no longer wanted. It never reaches the user."""


class Deadline:
    """Give `check` to `interrupts.watching`, and catch `Stopped`."""

    def __init__(self, seconds: float) -> None:
        self._began = time.perf_counter()
        self._seconds = seconds

    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def has_passed(self) -> bool:
        return self.elapsed() > self._seconds

    def check(self) -> None:
        if self.has_passed():
            raise Stopped


def seconds_allowed(timeout: object) -> float:
    if timeout is None or timeout == math.inf:
        return math.inf
    seconds = exact_number(timeout, "timeout")
    if seconds <= 0:
        raise InputError(f"timeout is {timeout!r}; it must be a number of seconds above 0")
    return float(seconds) if seconds < 10**12 else math.inf
