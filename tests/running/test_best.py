import math
import random

import pytest

from closedglobal.running.best import BestK
from closedglobal.running.budget import Budget
from closedglobal.search.batch import Batch

SCORES = [-1e300, -2.5, -1e-300, -0.0, 0.0, 1e-300, 1, 1e300, math.inf]


@pytest.mark.parametrize(("width", "shorter_first"), [(1, False), (1, True), (2, True)])
def test_equals_sorting_the_distinct_results(width, shorter_first):
    for seed in range(40):
        rng = random.Random(seed)
        items, scores = range(rng.choice([3, 12, 10**6])), rng.sample(SCORES, rng.randint(1, 9))
        distinct = {
            tuple(tuple(sorted(rng.sample(items, rng.randint(0, min(9, len(items)))))) for _ in range(width))
            for _ in range(rng.choice([3, 400]))
        }
        results = [(rng.choice(scores), rng.randint(1, 2), each) for each in sorted(distinct)]
        best = BestK(k := rng.choice([1, 7, 90, 1000]), Budget(None, "", ""), shorter_first=shorter_first)
        best.has_repeats = seed % 2
        offers = rng.sample(results * (1 + seed % 2), len(results) * (1 + seed % 2))
        for at in range(0, len(offers), 37):
            score, supports, itemsets = zip(*offers[at : at + 37], strict=True)
            batch = Batch.of([itemset for each in itemsets for itemset in each], supports, width)
            best.offer(batch.with_columns(score=list(map(float, score))))
        wanted = sorted(results, key=lambda r: (-r[0], -r[1], shorter_first * sum(map(len, r[2])), r[2]))[:k]
        (found,) = best.batches()
        itemsets = Batch.of([itemset for *_, each in wanted for itemset in each], [])
        assert (found.offsets.tolist(), found.cells.tolist()) == (itemsets.offsets.tolist(), itemsets.cells.tolist())
        assert best.to_beat[:2] == (wanted[-1][:2] if len(wanted) == k else (-math.inf, 0))
