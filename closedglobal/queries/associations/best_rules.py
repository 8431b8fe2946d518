"""The best k association rules so far, and the floor that they set for the rest of the search."""

import numpy as np

from closedglobal.queries.associations.rule_query import RuleQuery
from closedglobal.queries.associations.rule_space import RuleSpace
from closedglobal.results.association_rule import RuleMeasure
from closedglobal.running.budget import Budget
from closedglobal.search.batch import Batch

_ENTRY_BYTES = 400  # roughly, besides the items

# Greater is better: the score, the support, the size negated, the two sides, and their supports. A side is its items
# as big-endian ints, inverted so that greater means earlier, and then _END. Bytes sort quickly and need no collector.
_Entry = tuple[float, int, int, bytes, bytes, int, int]
_END = b"\xff" * 8  # two inverted items are never both 0


class BestRules:
    """Newcomers join the sorted list in bulk, as the search goes, so that little is left to do after a timeout."""

    def __init__(self, query: RuleQuery, k: int, measure: RuleMeasure, budget: Budget) -> None:
        self._query = query
        self._k = k
        self._measure = measure
        self._budget = budget
        self._best: list[_Entry] = []
        self._newcomers: list[_Entry] = []
        # Each round has its own judge. This one only follows the floor from round to round.
        self._judges = [query.interest()]

    def least_support(self) -> int:
        return self._judges[0].min_support

    def space(self, min_support: int, max_support: int) -> RuleSpace:
        space = self._query.from_support(min_support).space()
        space.interest.max_support = max_support
        self._judges[1:] = [space.interest]
        self._raise_floor()
        return space

    def admit(self, batch: Batch) -> None:
        scores = self._measure.scores(batch, len(self._query.unions.transactions))
        shortness = -batch.sizes()
        order = np.lexsort([shortness, batch.supports, scores])[::-1]
        ranks = zip(*(column[order].tolist() for column in (scores, batch.supports, shortness)), strict=True)
        items, side_supports = (
            (~batch.cells).astype(">i4").tobytes(),
            np.column_stack(list(batch.columns.values())).ravel().tolist(),
        )
        ends = (4 * batch.offsets.astype(np.int64)).tolist()
        floor = self._best[-1][:3] if len(self._best) == self._k else ()
        for taken, (side, rank) in enumerate(zip((2 * order).tolist(), ranks, strict=True), 1):
            if rank < floor:
                break
            if taken == self._k:
                floor = rank
            left, right = items[ends[side] : ends[side + 1]] + _END, items[ends[side + 1] : ends[side + 2]] + _END
            supports = side_supports[side], side_supports[side + 1]
            self._newcomers.append((rank[0], rank[1], rank[2], left, right, *supports))
        if 8 * len(self._newcomers) >= len(self._best):
            self._merge()
            self._raise_floor()

    def _merge(self) -> None:
        self._best += self._newcomers
        self._newcomers.clear()
        self._best.sort(reverse=True)
        del self._best[self._k :]
        if sum(_ENTRY_BYTES - 8 * entry[2] for entry in self._best) > self._budget.nbytes:
            raise self._budget.refusal(len(self._best))

    def _raise_floor(self) -> None:
        if len(self._best) == self._k:
            score, support, shortness = self._best[-1][:3]
            for judge in self._judges:
                judge.raise_score_to_beat(self._measure, score, support, -shortness)

    def best_first(self) -> Batch:
        self._merge()
        entries = self._best
        sides = [side[: -len(_END)] for entry in entries for side in entry[3:5]]
        offsets = np.cumsum([0, *(len(side) // 4 for side in sides)], dtype=np.int32)
        cells = ~np.frombuffer(b"".join(sides), ">i4").astype(np.int32)
        side_supports = np.array([support for entry in entries for support in entry[5:]], np.int32)
        supports = np.array([entry[1] for entry in entries], np.int32)
        columns = {"antecedent_support": side_supports[::2].copy(), "consequent_support": side_supports[1::2].copy()}
        return Batch(len(entries), offsets, cells, supports, columns, 2)
