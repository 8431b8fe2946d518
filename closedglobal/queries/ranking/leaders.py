"""The best patterns so far, and the floor that they set for the rest of a search."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from closedglobal.search.batch import Batch
from closedglobal.search.sorting import best_first

Scores = NDArray[np.float64]


class Floor(NamedTuple):
    """The score and support of the k-th best pattern."""

    score: float = -1.0
    support: int = 0


class Leaders:
    """Threads may share it.

    Offers pile up in flat arrays, and the floor is found by selection. Patterns are compared by their items only when
    they must be: to drop repeats, to free memory, and at the end. That costs much less than a heap would.
    """

    def __init__(self, k: float, max_bytes: int, refusal: Callable[[int], Exception]) -> None:
        self.k = int(min(k, 2**62))
        self.floor = Floor()
        self.n_offered = 0
        self.has_repeats = False  # to be set before any pattern is offered again
        self._max_bytes = min(max_bytes, 2**32)  # offsets are C ints
        self._refusal = refusal
        self._lock = threading.Lock()
        self._held: list[tuple[Batch, Scores]] = [(Batch.of([], []), np.empty(0))]
        self._n_held = self._n_bytes = 0
        self._n_due = self.k
        self._is_sorted = True

    @property
    def is_full(self) -> bool:
        return self.floor != Floor()

    def offer(self, batch: Batch, scores: Scores) -> None:
        if not batch.count:
            return
        with self._lock:
            self._held.append((batch, scores))
            self._is_sorted = False
            self.n_offered += batch.count
            self._n_held += batch.count
            self._n_bytes += batch.nbytes + scores.nbytes
            if self._n_bytes > self._max_bytes:
                self._make_room()
            elif self._n_held >= self._n_due:
                if self.has_repeats or self._n_held > 4 * self.k:
                    self._keep_best()
                else:
                    self._select_floor()
                self._n_due = max(self.k, self._n_held + self.k // 4)

    def supports(self) -> NDArray[np.int32]:
        """Of the patterns that are held, in no order."""
        return np.concatenate([batch.supports for batch, _ in self._held])

    def best(self) -> tuple[Batch, Scores]:
        with self._lock:
            self._keep_best()
            return self._held[0]

    def _select_floor(self) -> None:
        scores = np.concatenate([scores for _, scores in self._held])
        score = np.partition(scores, -self.k)[-self.k]
        tied, n_wanted = self.supports()[scores == score], self.k - np.count_nonzero(scores > score)
        self.floor = Floor(float(score), int(np.partition(tied, -n_wanted)[-n_wanted]))

    def _make_room(self) -> None:
        self._keep_best()
        if 4 * self._n_bytes > 3 * self._max_bytes:
            raise self._refusal(self._n_held)

    def _keep_best(self) -> None:
        if self._is_sorted:
            return
        batches, scores = zip(*self._held, strict=True)
        batch, best_scores = best_first(Batch.joined(batches), np.concatenate(scores), self.k)
        self._held = [(batch, best_scores)]
        self._is_sorted = True
        self._n_held = batch.count
        self._n_bytes = batch.nbytes + best_scores.nbytes
        if batch.count == self.k:
            self.floor = Floor(float(best_scores[-1]), int(batch.supports[-1]))
