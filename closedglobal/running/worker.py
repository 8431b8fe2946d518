"""A worker searches one space, a piece at a time. Between pieces the caller can keep its limits or share out work."""

import sys
import time
from collections.abc import Callable, Generator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from closedglobal.base.deadline import Stopped
from closedglobal.search.depth_first import Search, Subproblem
from closedglobal.search.stats import Stats

_MAX_PIECE_BYTES = 2 << 20
_MAX_SECONDS = 0.5


class Piece(NamedTuple):
    """What a short stretch of search gave."""

    stats: Stats = Stats()
    batch: Any = None  # the results, if there are any: a `Batch`, or anything else with a `count`
    rest: Sequence[Any] = ()  # the subproblems that are left over for other workers
    is_last: bool = False  # of the whole search


Pieces = Generator[Piece, None, None]
PAUSE = Piece()


class Worker:
    """One thread's search of a `Space` that has a `recorder` and `count_choices()`.

    Solving a subproblem has no side effect, so one that is lost with its process can be solved again.
    """

    def __init__(self, new_space: Callable[[], Any]) -> None:
        self.space = new_space()

    def solve_all(self, wanted: int = sys.maxsize) -> Pieces:
        """Search the whole space, or until there are `wanted` results."""
        search = Search(self.space)
        while not search.is_finished and wanted:
            try:
                wanted -= self.advance(search, wanted)
            except Stopped:
                yield Piece(search.take_stats(), self.take())
                raise
            yield Piece(search.take_stats(), self.take(), is_last=search.is_finished)

    def solve(self, subproblem: Any, seconds: float, n_parts: int) -> Piece:
        """Search a subproblem for about `seconds`, then cut the largest part of what is left into n_parts."""
        began = time.perf_counter()
        search = self.begin(subproblem)
        end = end_of_turn(began, seconds)
        while not search.is_finished and seconds:
            self.advance(search, sys.maxsize)
            if time.perf_counter() > end or self.space.recorder.nbytes > _MAX_PIECE_BYTES:
                break
        rest = self.hand_over(search, n_parts)
        return Piece(search.take_stats(), self.take(), rest)

    def begin(self, subproblem: Any) -> Search:
        """The first subproblem is `Subproblem()`, the whole search. The others come from `hand_over`."""
        search = Search(self.space, subproblem)
        self._depth = len(subproblem.path)
        self._n_choices = subproblem.path[-1] + self.space.count_choices()
        return search

    def advance(self, search: Search, wanted: int) -> int:
        """Search for a few milliseconds, and return the number of new results."""
        return search.run(wanted)

    def take(self) -> Any:
        """The results since the last call."""
        return self.space.recorder.take()

    def hand_over(self, search: Search, n_parts: int) -> list[Any]:
        """The subproblems that the search has not reached, in its order."""
        rest = search.hand_over()
        if rest and len(rest[-1].path) == self._depth:
            (*above, start), stop = rest.pop()
            width = max(min(stop, self._n_choices) - start, 1)
            starts = sorted({start + width * part // n_parts for part in range(n_parts)})
            rest += [Subproblem((*above, first), end) for first, end in pairwise([*starts, stop])]
        return rest


NewWorker = Callable[[], Worker]


def end_of_turn(began: float, seconds: float) -> float:
    """When to hand over. Reaching a subproblem is work done twice, so a turn grows with the time that that took."""
    return began + max(seconds, min(20 * (time.perf_counter() - began), _MAX_SECONDS))
