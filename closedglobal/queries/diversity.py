"""Patterns that cover different transactions: the best one under Overlap, again and again."""

import math
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from closedglobal.base.ratios import Ratio, exact_ratio
from closedglobal.base.thresholds import Threshold, whole_number
from closedglobal.constraints.overlap import OverlapFilter
from closedglobal.outputs.hints import why_no_patterns
from closedglobal.queries.ranking.best_patterns import NONE_SCORED, ranking_of
from closedglobal.queries.ranking.branch_and_bound import Ranking
from closedglobal.results.pattern_lists import Patterns
from closedglobal.running.best import BestK
from closedglobal.running.budget import Budget
from closedglobal.running.run import Run
from closedglobal.running.worker import PAUSE, Pieces
from closedglobal.search.batch import Batch

__all__ = ["diverse_patterns"]

_FIRST_CANDIDATES, _MOST_CANDIDATES = 128, 1 << 17
_ADVICE = "give k, lower max_jaccard, raise min_support or max_memory, or stream all patterns with iter_patterns"


def diverse_patterns(
    db: Any,
    min_support: Threshold,
    max_jaccard: Ratio,
    *,
    by: str = "support",
    k: int | None = None,
    classes: Iterable[Hashable] | None = None,
    target: Hashable = None,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
    timeout: float | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    max_memory: int | None = None,
) -> Patterns:
    """Find good closed patterns that cover different transactions.

    It goes through the non-empty patterns in the order of `top_k`, and keeps each unless it is too like a kept one.

    Parameters
    ----------
    db, min_support
        As for `mine`.
    max_jaccard : number or str
        The greatest Jaccard index that two covers may have, from 0 to 1, or as a percentage.
    k : int, optional
        Stop after so many patterns.
    by, classes, target, min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `top_k`.
    timeout, n_jobs, progress, max_memory
        As for `top_k`. After a timeout the result has those found so far.

    Returns
    -------
    Patterns
        Best first, each with its `score`.
    """
    arguments = dict(locals(), min_size=max(whole_number(min_size, "min_size"), 1))
    run = Run.of(arguments, "ranking")
    db, ranking = ranking_of(arguments)
    wanted = math.inf if k is None else whole_number(k, "k", 1)
    budget = Budget(max_memory, "diverse patterns", _ADVICE)
    batch = DiverseChoice(run, ranking, exact_ratio(max_jaccard, "max_jaccard", len(db)), wanted, budget).find()
    hint = None if batch.count else why_no_patterns(db, min_support, ranking.query, 0)
    return Patterns(db, [batch], run.stats, run.stopped_by, hint=hint)


class DiverseChoice:
    """The greedy choice of up to k patterns from a ranking, none too like an earlier one.

    One search for each pattern would mostly repeat the one before. So each search finds several of the best under
    Overlap, and these candidates are then put to the same constraint in turn.
    """

    def __init__(self, run: Run, ranking: Ranking, max_jaccard: Fraction, k: float, budget: Budget) -> None:
        self._run = run
        self._ranking = ranking
        self._max_jaccard = max_jaccard
        self._k = k
        self._budget = budget
        self._batches = [NONE_SCORED]
        self._itemsets: list[list[int]] = []

    def find(self) -> Batch:
        if self._max_jaccard == 1:
            return self._candidates(self._k, None, self._budget)
        # Below 1, a pattern that was kept or dropped fails Overlap from then on.
        n_candidates, highest_support = _FIRST_CANDIDATES if self._k > 1 else 1, None
        while len(self._itemsets) < self._k and not self._run.stopped_by:
            batch = self._candidates(n_candidates, highest_support, Budget(None, "candidates", _ADVICE))
            self._run.finish(self._sift(batch), self._status)
            if batch.count < n_candidates:
                break
            if self._ranking.is_by_support:
                highest_support = int(batch.supports[-1])
            n_candidates = min(8 * n_candidates, _MOST_CANDIDATES)
        return Batch.joined(self._batches)

    def new_best(self, count: float, budget: Budget) -> BestK:
        """The store for the candidates of one search."""
        return BestK(count, budget)

    def _status(self) -> tuple[int, str]:
        return len(self._itemsets), ""

    def _candidates(self, count: float, highest_support: int | None, budget: Budget) -> Batch:
        """The best under Overlap. By support, a timeout leaves only those whose place is certain."""
        best = self.new_best(count, budget)
        ranking = self._ranking._replace(new_overlap=self._new_overlap) if self._itemsets else self._ranking
        unseen = ranking.find(self._run, best, highest_support, self._status if self._itemsets else None)
        (batch,) = best.batches() or [NONE_SCORED]
        return batch.head(int(np.count_nonzero(batch.supports > unseen))) if ranking.is_by_support else batch

    def _new_overlap(self) -> OverlapFilter:
        """It does not look ahead: the search tries every free item anyway, so that would mostly double the work."""
        query = self._ranking.query
        return OverlapFilter(
            query.transactions, self._itemsets, self._max_jaccard, min_support=query.min_support, looks_ahead=False
        )

    @cached_property
    def _sieve(self) -> OverlapFilter:
        return self._new_overlap()

    def _sift(self, batch: Batch) -> Pieces:
        bytes_each = len(self._ranking.query.transactions) // 4 + 200  # the sieve and the search hold its cover
        places: list[int] = []
        try:
            for place, (begin, end) in enumerate(pairwise(batch.offsets.tolist())):
                if len(self._itemsets) == self._k:
                    return
                if place % 32 == 0:
                    yield PAUSE
                if self._sieve.admit(batch.cells[begin:end]):
                    places.append(place)
                    self._itemsets.append(batch.cells[begin:end].tolist())
                    if len(self._itemsets) * bytes_each > self._budget.nbytes:
                        raise self._budget.refusal(len(self._itemsets))
        finally:
            self._batches.append(batch.take(np.array(places, np.int32)))
