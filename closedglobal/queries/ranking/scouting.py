"""A greedy look for high scores beside a long search. It raises the floor, and leaves a timeout something good."""

import heapq
import time
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from closedglobal.queries.ranking.leaders import Leaders
from closedglobal.queries.ranking.ranking_space import RankingSpace

# A search is long from so many nodes or seconds.
_LONG_NODES, _LONG_SECONDS = 3000, 0.1
_SHARE_OF_TIME = 0.15
_FIRST_PROBES = 16
_MOST_PROBES = 10_000
_EXTENSIONS_KEPT = 16


class Scout:
    """Always visits the most promising extension of any pattern that it has visited."""

    def __init__(self, new_space: Callable[[], RankingSpace], leaders: Leaders) -> None:
        self._new_space = new_space
        self._leaders = leaders
        self._began = time.perf_counter()
        self._seconds = 0.0
        self._n_probes = 0
        self._queue: list[tuple[float, list[int]]] = [(0, [])]
        self._visited: set[frozenset[int]] = set()

    def take_turn(self, n_nodes: int) -> Iterator[None]:
        """Use the time that is due after so many nodes of the search. Yields after each probe."""
        while self._queue and self._n_probes < _MOST_PROBES:
            now = time.perf_counter()
            is_long = n_nodes >= _LONG_NODES or now - self._began > _LONG_SECONDS
            if not is_long or (
                self._n_probes >= _FIRST_PROBES and self._seconds > _SHARE_OF_TIME * (now - self._began)
            ):
                return
            self._probe(heapq.heappop(self._queue)[1])
            self._n_probes += 1
            self._seconds += time.perf_counter() - now
            yield

    @cached_property
    def _space(self) -> RankingSpace:
        return self._new_space()

    def _probe(self, items: list[int]) -> None:
        self._leaders.has_repeats = True
        self._space.raise_floor(self._leaders.floor)
        closure, free, promises = self._space.probe(items)
        found = self._space.take()
        if closure not in self._visited:
            self._visited.add(closure)
            self._leaders.offer(*found)
            for j in np.argsort(-promises, kind="stable")[: _EXTENSIONS_KEPT if items else _MOST_PROBES].tolist():
                heapq.heappush(self._queue, (-promises[j], [*items, free[j]]))
