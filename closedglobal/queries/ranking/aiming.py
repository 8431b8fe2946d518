"""The falling threshold of a ranking by support, which aims each round by the supports found so far."""

import math

import numpy as np
from numpy.typing import NDArray

from closedglobal.running.best import BestK
from closedglobal.running.rounds import FallingThreshold
from closedglobal.search.query import Query

_MOST_GROWTH = 64


class AimedThreshold(FallingThreshold):
    """A threshold whose last round should be just below the k-th support.

    The work can grow by any factor from one threshold to the next, so a round that is too large is aimed higher.
    `free_nodes` is the work that setting up a round costs anyway.
    """

    def __init__(self, query: Query, best: BestK, highest: int, free_nodes: int) -> None:
        super().__init__(highest, max_nodes=free_nodes + 8 * best.k)
        transactions = query.transactions
        self._best = best
        self._free_nodes = free_nodes
        self._last_nodes = math.inf
        self._commonest = int(transactions.supports.max(initial=0))
        # With required items, the others are taken to be as common there as anywhere.
        share = transactions.supports[query.require].min(initial=len(transactions)) / max(len(transactions), 1)
        self._item_supports = np.sort(np.delete(transactions.supports, query.forbid)) * share
        # On dense data, about so many items make k patterns that are as frequent as the last of them.
        n_items = min(best.k, round(1.6 * math.log2(best.k)) + 2)
        self.aim = self._admitting(n_items - int(np.count_nonzero(self._item_supports > self.unseen)))

    def _admitting(self, n_items: int) -> int:
        """The threshold that so many more items reach."""
        unseen = self._item_supports[self._item_supports <= self.unseen]
        return int(unseen[-n_items:].min(initial=self.unseen)) if n_items > 0 else self.unseen

    def aim_again(self) -> bool:
        too_low = max(self.threshold, self._best.to_beat.support)
        highest = min(self.unseen, self._commonest)
        if too_low >= highest:
            return False
        self.aim = math.isqrt(too_low * highest) + 1
        self.max_nodes *= 2  # the answer itself may need more
        return True

    def complete(self, n_nodes: int) -> None:
        threshold = self.threshold
        last_step = math.log((self.unseen + 1) / threshold)
        self.unseen = threshold - 1
        supports = self._best.supports()
        supports = supports[supports >= threshold]
        if len(supports) >= 8:
            growth = self._wanted_growth(len(supports))
            step = _step_for(growth, supports, threshold)
        else:
            # The options admit too few patterns to tell by, so the work must.
            growth = 8.0
            step = last_step * math.log(growth) / math.log(max(n_nodes / self._last_nodes, 1.15))
        self.aim = round(threshold * math.exp(-step))
        if n_nodes < 256 and len(supports) < 8:
            self.aim = min(self.aim, self._admitting(4))
        if self.aim * math.exp(-step / 4) < self.lowest:
            self.aim = self.lowest
        self._last_nodes = max(n_nodes, 1)
        self.max_nodes = max(self.max_nodes, self._free_nodes + int(4 * growth * n_nodes))

    def _wanted_growth(self, count: int) -> float:
        """How many times more patterns to aim for. A round that falls just short of k is wasted, so it aims past k."""
        growth = 1.15 * max(self._best.k / count, 1) ** 1.05 + self._free_nodes / 6 / count
        return growth if growth <= _MOST_GROWTH else min(growth / 8, _MOST_GROWTH)


def _step_for(growth: float, supports: NDArray[np.int32], threshold: int) -> float:
    """How far the threshold's logarithm must fall for the patterns to grow so many times.

    It extrapolates the count against the threshold on logarithmic scales. The slope is measured from where the count
    was a third of what it is, and the bend from where it was a ninth.
    """
    count = len(supports)
    places = [count - count // 3, count - max(count // 9, 1)]
    thresholds = np.array([threshold, *np.partition(supports, places)[places] + 1])
    rises = -np.diff(np.log([int(np.count_nonzero(supports >= each)) or 1 for each in thresholds]))
    falls = np.diff(np.log(thresholds))
    step = math.log(growth) * falls[0] / rises[0]
    if count < 100 or not falls[1]:
        return step
    bend = (rises[1] / falls[1] / (rises[0] / falls[0])) ** ((1 + math.log(growth, 3)) / 2)
    return step * min(max(bend, 0.4), 2.5)
