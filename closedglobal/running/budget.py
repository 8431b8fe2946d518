"""Refusing a list of results that would exhaust memory."""

from typing import Any

from closedglobal.base.thresholds import whole_number
from closedglobal.errors import LimitError
from closedglobal.running.memory import default_budget
from closedglobal.running.run import Run


class Budget:
    """The memory that a list of results may take. `advice` says what to do if it takes more."""

    def __init__(self, max_memory: object, unit: str, advice: str) -> None:
        self.nbytes = default_budget() if max_memory is None else whole_number(max_memory, "max_memory", 1)
        self._unit = unit
        self._advice = advice

    def refusal(self, count: int) -> LimitError:
        size = f"{self.nbytes / 2**20:,.1f} MiB"
        return LimitError(f"the first {count:,} {self._unit} already take over {size}: {self._advice}")

    def collect(self, run: Run) -> list[Any]:
        batches, size = [], 0
        for batch in run.batches():
            batches.append(batch)
            size += batch.nbytes
            if size > self.nbytes:
                batches.clear()  # a traceback keeps this frame alive
                raise self.refusal(run.count)
        return batches
