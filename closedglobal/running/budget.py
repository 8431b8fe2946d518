"""The memory that a list of results may take."""

import contextlib
import os
from collections.abc import Generator
from functools import cache
from typing import Any

from closedglobal.base.thresholds import whole_number
from closedglobal.errors import LimitError

_ASSUMED_MEMORY = 8 << 30
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class Budget:
    """`max_memory` bytes, by default a quarter of memory. `advice` tells the user what to do if that is too little."""

    def __init__(self, max_memory: object, unit: str, advice: str) -> None:
        self.nbytes = _memory() // 4 if max_memory is None else whole_number(max_memory, "max_memory", 1)
        self._unit = unit
        self._advice = advice

    def refusal(self, count: int) -> LimitError:
        size = f"{self.nbytes / 2**20:,.1f} MiB"
        return LimitError(f"the first {count:,} {self._unit} already take over {size}: {self._advice}")

    def collect(self, batches: Generator[Any, None, None]) -> list[Any]:
        """List the batches, or raise LimitError once they take too much."""
        held, size, count = [], 0, 0
        with contextlib.closing(batches):
            for batch in batches:
                held.append(batch)
                size, count = size + batch.nbytes, count + batch.count
                if size > self.nbytes:
                    held.clear()  # a traceback keeps this frame alive
                    raise self.refusal(count)
        return held


def _memory() -> int:
    """The least of what the machine, the container and the process limit allow."""
    limits = [*_container_limits()]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with contextlib.suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min((limit for limit in limits if limit > 0), default=_ASSUMED_MEMORY)


@cache
def _container_limits() -> list[int]:
    """Read once, since that takes longer than a small query."""
    limits = []
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError), open(path, "rb") as file:
            limits.append(int(file.read()))
    return limits
