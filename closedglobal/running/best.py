"""The k best patterns or rules so far, and the score that a new one has to beat."""

import math
import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from closedglobal.running.budget import Budget
from closedglobal.search.batch import Batch
from closedglobal.search.recorder import best_places


class ToBeat(NamedTuple):
    """The score and the support of the k-th best result. Its size is known only where that breaks ties."""

    score: float = -math.inf
    support: int = 0
    size: int = 0


class BestK:
    """A store of the k best results by their column "score". Threads may share it.

    Ties go to the higher support, then with `shorter_first` to fewer items, then to the earlier list of items.
    Offers pile up in flat arrays and are sorted only now and then, which costs much less than a heap would.
    """

    def __init__(self, k: float, budget: Budget, *, shorter_first: bool = False) -> None:
        self.k = int(min(k, 2**62))
        self.to_beat = ToBeat()
        self.n_offered = 0
        self.has_repeats = False  # to be set before any result is offered for a second time
        self._shorter_first = shorter_first
        self._budget = budget
        self._max_bytes = min(budget.nbytes, 2**32)  # offsets are C ints
        self._lock = threading.Lock()
        self._held: list[Batch] = []
        self._n_held = self._n_bytes = 0
        self._n_due = self.k
        self._is_sorted = True

    def offer(self, batch: Batch) -> None:
        if not batch.count:
            return
        with self._lock:
            self._held.append(batch)
            self._is_sorted = False
            self.n_offered += batch.count
            self._n_held += batch.count
            self._n_bytes += batch.nbytes
            if self._n_bytes > self._max_bytes:
                self._keep_best()
                if 4 * self._n_bytes > 3 * self._max_bytes:
                    raise self._budget.refusal(self._n_held)
            elif self._n_held >= self._n_due:
                if self.has_repeats or self._shorter_first or self._n_held > 4 * self.k:
                    self._keep_best()
                else:
                    self._select_kth()
                self._n_due = max(self.k, self._n_held + self.k // 4)

    def status(self) -> tuple[int, str]:
        """For the progress bar."""
        return self.n_offered, f"score to beat {self.to_beat.score:.6g}" if self.to_beat.support else ""

    def supports(self) -> NDArray[np.int32]:
        """The supports of the results that are held, in no order."""
        return np.concatenate([np.zeros(0, np.int32), *(batch.supports for batch in self._held)])

    def batches(self) -> list[Batch]:
        """The k best in one batch, best first, or no batch if nothing was offered."""
        with self._lock:
            self._keep_best()
            return list(self._held)

    def places(self, batch: Batch, k: int) -> NDArray[np.int32]:
        """Where the k best distinct results of a batch are, best first."""
        return best_places(batch, k, self._shorter_first)

    def _select_kth(self) -> None:
        """Find the score to beat without sorting."""
        scores = np.concatenate([batch.columns["score"] for batch in self._held])
        score = np.partition(scores, -self.k)[-self.k]
        tied, n_wanted = self.supports()[scores == score], self.k - np.count_nonzero(scores > score)
        self.to_beat = ToBeat(float(score), int(np.partition(tied, -n_wanted)[-n_wanted]))

    def _keep_best(self) -> None:
        if self._is_sorted:
            return
        held = Batch.joined(self._held)
        best = held.take(self.places(held, self.k))
        self._held, self._is_sorted = [best], True
        self._n_held, self._n_bytes = best.count, best.nbytes
        if best.count == self.k:
            size = int(best.sizes()[-1]) if self._shorter_first else 0
            self.to_beat = ToBeat(float(best.columns["score"][-1]), int(best.supports[-1]), size)
