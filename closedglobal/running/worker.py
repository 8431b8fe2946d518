"""Solving one subproblem for a bounded time. It has no side effect, so a lost piece can simply be run again."""

import sys
import time
from collections.abc import Generator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

from closedglobal.base.deadline import Deadline, Stopped, watching
from closedglobal.search.batch import Batch
from closedglobal.search.depth_first import Search, Subproblem
from closedglobal.search.query import Query
from closedglobal.search.stats import Stats

_MAX_PIECE_BYTES = 2 << 20
_MAX_SECONDS = 0.5


@dataclass(frozen=True)
class Piece:
    """The first results of a subproblem, and the subproblems that hold the others."""

    batch: Batch
    stats: Stats
    rest: list[Any]  # whatever the worker takes for a subproblem
    is_last: bool = False  # of the whole search


class AnyJob(Protocol):
    """What can be run. It travels to other processes by pickle."""

    def space(self) -> Any:
        """A new `Space` with `count_choices()`, and a `recorder` whose `take()` gives something like a `Batch`."""


class AnyWorker(Protocol):
    def solve(self, subproblem: Any, seconds: float, n_parts: int) -> Piece:
        """The first subproblem is `Subproblem()`, the whole search. The others come from the `rest` of pieces."""


@dataclass(frozen=True)
class Job:
    query: Query
    keeps_patterns: bool

    def space(self) -> Any:
        return self.query.space(keeps_patterns=self.keeps_patterns)


def run_alone(job: AnyJob, limit: int | None, deadline: Deadline) -> Generator[Piece, None, None]:
    """The whole search on this thread. With a limit it stops one pattern past it."""
    with watching(deadline.check):
        space = job.space()
        search = Search(space)
    wanted = sys.maxsize if limit is None else min(limit + 1, sys.maxsize)
    while not search.is_finished and wanted:
        try:
            with watching(deadline.check):
                wanted -= search.run(wanted)
        except Stopped:
            yield Piece(space.recorder.take(), search.take_stats(), [])
            raise
        yield Piece(space.recorder.take(), search.take_stats(), [], search.is_finished)


class Worker:
    """One thread's state for a job."""

    def __init__(self, job: AnyJob) -> None:
        self._space = job.space()

    def solve(self, subproblem: Subproblem, seconds: float, n_parts: int) -> Piece:
        """Search for about `seconds`, then cut the largest part of what is left into n_parts."""
        began = time.perf_counter()
        search = Search(self._space, subproblem)
        n_choices = self._space.count_choices()
        deadline = end_of_turn(began, seconds)
        while not search.is_finished and seconds:
            search.run(sys.maxsize)
            if time.perf_counter() > deadline or self._space.recorder.nbytes > _MAX_PIECE_BYTES:
                break
        rest = search.hand_over()
        if rest and len(rest[-1].path) == len(subproblem.path):
            rest += _cut(rest.pop(), subproblem.path[-1] + n_choices, n_parts)
        return Piece(self._space.recorder.take(), search.take_stats(), rest)


def end_of_turn(began: float, seconds: float) -> float:
    """For a worker that has just reached its subproblem. That is work done twice, and should stay a small share."""
    return began + max(seconds, min(20 * (time.perf_counter() - began), _MAX_SECONDS))


def _cut(subproblem: Subproblem, n_choices: int, n_parts: int) -> list[Subproblem]:
    *above, start = subproblem.path
    width = max(min(subproblem.stop, n_choices) - start, 1)
    starts = sorted({start + width * part // n_parts for part in range(n_parts)})
    return [Subproblem((*above, first), stop) for first, stop in pairwise([*starts, subproblem.stop])]
