"""A greedy look for high scores beside a long search. It helps to prune, and leaves a timeout something good."""

import heapq
import time
from collections.abc import Callable
from functools import cache

import numpy as np

from closedglobal.queries.ranking.branch import Branch
from closedglobal.queries.ranking.ranker import Ranker
from closedglobal.running.best import BestK
from closedglobal.running.worker import PAUSE, Pieces

# A search is long from so many nodes or seconds.
_LONG_NODES, _LONG_SECONDS = 3000, 0.1
_SHARE_OF_TIME = 0.15
_FIRST_PROBES = 16
_MOST_PROBES = 10_000
_EXTENSIONS_KEPT = 16


class Scout:
    """A best-first search: it always visits the most promising extension of any pattern that it has visited."""

    def __init__(self, new_ranker: Callable[[], Ranker], best: BestK) -> None:
        self._ranker = cache(new_ranker)  # most searches end before it is needed
        self._best = best
        self._began = time.perf_counter()
        self._seconds = 0.0
        self._n_probes = 0
        self._queue: list[tuple[float, list[int]]] = [(0, [])]
        self._visited: set[frozenset[int]] = set()

    def take_turn(self, n_nodes: int) -> Pieces:
        """Use the time that is due after so many nodes of the search. It pauses after each probe."""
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
            yield PAUSE

    def _probe(self, items: list[int]) -> None:
        self._best.has_repeats = True
        ranker = self._ranker()
        ranker.aim(Branch(items))
        closure, free, promises = ranker.space.probe()
        found = ranker.take_scored()
        if frozenset(closure) not in self._visited:
            self._visited.add(frozenset(closure))
            self._best.offer(found)
            order = np.argsort(np.negative(promises), kind="stable")
            for j in order[: _EXTENSIONS_KEPT if items else _MOST_PROBES].tolist():
                heapq.heappush(self._queue, (-promises[j], [*items, free[j]]))
