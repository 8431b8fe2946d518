"""The falling thresholds at which a ranking is searched.

The search meets the rarest patterns first, which seldom rank high. So rounds at higher thresholds go before it and
raise the floor. The work can grow by any factor from one threshold to the next, so a round may be given up.
"""

import math

import numpy as np
from numpy.typing import NDArray

from closedglobal.queries.ranking.leaders import Leaders
from closedglobal.search.query import Query

_FREE_NODES = 5000  # about a millisecond
_MOST_GROWTH = 64


class Rounds:
    """All patterns above `unseen` have had their chance. The next round looks at those from `threshold` up to there."""

    def __init__(self, query: Query, leaders: Leaders, highest_support: int) -> None:
        self.unseen = min(highest_support, query.max_support, *query.transactions.supports[query.require].tolist())
        self._commonest = int(query.transactions.supports.max(initial=0))
        self._leaders = leaders
        self._lowest = query.min_support
        self._aim = self.unseen
        self._free_nodes = _FREE_NODES + len(query.transactions.cells) // 64  # what a round costs anyway

    @property
    def threshold(self) -> int:
        return max(min(self._aim, self.unseen), self._lowest)

    @property
    def is_done(self) -> bool:
        return self.unseen < self._lowest

    def stay_above(self, least_support: int) -> None:
        self._lowest = max(self._lowest, least_support)

    def gives_up(self, n_nodes: int) -> bool:
        """Whether to drop the round after so many nodes. If so, another is aimed."""
        raise NotImplementedError

    def complete(self, n_nodes: int) -> None:
        raise NotImplementedError


class ScoreRounds(Rounds):
    """Each round repeats the search of the one before, so they go on only while they are small."""

    def __init__(self, query: Query, leaders: Leaders, highest_support: int) -> None:
        super().__init__(query, leaders, highest_support)
        self._aim = min(self.unseen, self._commonest) // 4

    def gives_up(self, n_nodes: int) -> bool:
        if self.threshold == self._lowest or n_nodes <= self._free_nodes + 32 * self._leaders.k:
            return False
        self._aim = self._lowest
        return True

    def complete(self, n_nodes: int) -> None:
        self.unseen, self._aim = self.threshold - 1, self.threshold // 4


class SupportRounds(Rounds):
    """The last round should be just below the k-th support. Each is aimed by the supports found so far."""

    def __init__(self, query: Query, leaders: Leaders, highest_support: int) -> None:
        super().__init__(query, leaders, highest_support)
        transactions = query.transactions
        # With required items, the others are taken to be as common there as anywhere.
        share = transactions.supports[query.require].min(initial=len(transactions)) / max(len(transactions), 1)
        self._item_supports = np.sort(np.delete(transactions.supports, query.forbid)) * share
        # On dense data, about so many items make k patterns that are as frequent as the last of them.
        n_items = min(leaders.k, round(1.6 * math.log2(leaders.k)) + 2)
        self._aim = self._admitting(n_items - int(np.count_nonzero(self._item_supports > self.unseen)))
        if highest_support < query.max_support:
            self._aim = highest_support // 2  # what an earlier ranking found rules out most patterns near there
        self._most_nodes = self._free_nodes + 8 * leaders.k
        self._last_nodes = math.inf

    def _admitting(self, n_items: int) -> int:
        """The threshold that so many more items reach."""
        unseen = self._item_supports[self._item_supports <= self.unseen]
        return int(unseen[-n_items:].min(initial=self.unseen)) if n_items > 0 else self.unseen

    def gives_up(self, n_nodes: int) -> bool:
        too_low = max(self.threshold, self._leaders.floor.support)
        highest = min(self.unseen, self._commonest)
        if n_nodes <= self._most_nodes or too_low >= highest:
            return False
        self._aim = math.isqrt(too_low * highest) + 1
        self._most_nodes *= 2  # the answer itself may need more
        return True

    def complete(self, n_nodes: int) -> None:
        threshold = self.threshold
        last_step = math.log((self.unseen + 1) / threshold)
        self.unseen = threshold - 1
        supports = self._leaders.supports()
        supports = supports[supports >= threshold]
        if len(supports) >= 8:
            growth = self._wanted_growth(len(supports))
            step = _step_for(growth, supports, threshold)
        else:
            # The options admit too few patterns to tell by, so the work must.
            growth = 8.0
            step = last_step * math.log(growth) / math.log(max(n_nodes / self._last_nodes, 1.15))
        self._aim = round(threshold * math.exp(-step))
        if n_nodes < 256 and len(supports) < 8:
            self._aim = min(self._aim, self._admitting(4))
        if self._aim * math.exp(-step / 4) < self._lowest:
            self._aim = self._lowest
        self._last_nodes = max(n_nodes, 1)
        self._most_nodes = max(self._most_nodes, self._free_nodes + int(4 * growth * n_nodes))

    def _wanted_growth(self, count: int) -> float:
        """A round that falls just short of k is wasted, so it aims past k, and the more so the further k is."""
        growth = 1.15 * max(self._leaders.k / count, 1) ** 1.05 + self._free_nodes / 6 / count
        return growth if growth <= _MOST_GROWTH else min(growth / 8, _MOST_GROWTH)


def _step_for(growth: float, supports: NDArray[np.int32], threshold: int) -> float:
    """How far the threshold's logarithm must fall for the patterns to grow so many times.

    On logarithmic scales their count goes on as it has since it was a third, and bends as it has since it was a ninth.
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
