"""Searching in rounds of halving support, so that frequent results prune the search for rare ones."""

import dataclasses
from contextlib import closing
from typing import Any, Protocol

from closedglobal.base.deadline import Deadline, Stopped, seconds_allowed
from closedglobal.running.progress import Progress
from closedglobal.running.worker import run_alone
from closedglobal.search.stats import Stats


class Seeker(Protocol):
    """Keeps the best results so far, and prunes by them."""

    def least_support(self) -> int:
        """Below this, no result is wanted any more."""

    def space(self, min_support: int, max_support: int) -> Any: ...

    def admit(self, batch: Any) -> None: ...


@dataclasses.dataclass(frozen=True)
class _Round:
    seeker: Seeker
    min_support: int
    max_support: int

    def space(self) -> Any:
        return self.seeker.space(self.min_support, self.max_support)


class Rounds:
    """Has the `stats` and `stopped_by` of all its rounds together."""

    def __init__(self, timeout: float | None, progress: bool | None, unit: str) -> None:
        self.stats = Stats()
        self.stopped_by: str | None = None
        self.deadline = Deadline(seconds_allowed(timeout))
        self._progress = Progress(progress, unit=unit)
        self._n_seen = 0

    def search(self, seeker: Seeker, max_support: int, *, halves: bool = True) -> None:
        try:
            with closing(self._progress):
                while max_support >= seeker.least_support():
                    min_support = max((max_support + 1) // 2 if halves else 1, seeker.least_support())
                    self._search_round(_Round(seeker, min_support, max_support))
                    max_support = min_support - 1
        except Stopped:
            self.stopped_by = "timeout"
        self.stats = dataclasses.replace(self.stats, seconds=self.deadline.elapsed())

    def _search_round(self, job: _Round) -> None:
        self.deadline.check()
        for piece in run_alone(job, None, self.deadline):
            self.stats += piece.stats
            self._n_seen += piece.batch.count
            self._progress.show(self._n_seen)
            if piece.batch.count:
                job.seeker.admit(piece.batch)
            if not piece.is_last:
                self.deadline.check()
