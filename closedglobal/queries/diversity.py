"""Patterns that cover different transactions: the best one under Overlap, again and again."""

import math
from collections.abc import Generator, Hashable, Iterable
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, Unpack

import numpy as np

from closedglobal.base.deadline import Deadline, seconds_allowed
from closedglobal.base.ratios import Ratio, exact_ratio
from closedglobal.base.thresholds import Threshold, whole_number
from closedglobal.constraints.overlap import OverlapFilter
from closedglobal.database import Database, as_database
from closedglobal.outputs.hints import why_no_items
from closedglobal.queries.ranking.best_patterns import Measure, ranking_of
from closedglobal.queries.ranking.leaders import Leaders, Scores
from closedglobal.queries.ranking.ranker import Ranking
from closedglobal.queries.ranking.ranking_run import RankingRun
from closedglobal.results.pattern_lists import Patterns
from closedglobal.running.budget import Budget
from closedglobal.running.progress import Progress
from closedglobal.running.run import count_jobs
from closedglobal.search.batch import Batch
from closedglobal.search.query import Query, Selection, check_names
from closedglobal.search.sorting import picked

__all__ = ["diverse_patterns"]

_FIRST_CANDIDATES, _MOST_CANDIDATES = 128, 1 << 17
_ADVICE = "give k, lower max_jaccard, raise min_support or max_memory, or stream all patterns with iter_patterns"


def diverse_patterns(
    db: Any,
    min_support: Threshold,
    max_jaccard: Ratio,
    *,
    by: Measure = "support",
    k: int | None = None,
    classes: Iterable[Hashable] | None = None,
    timeout: float | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    max_memory: int | None = None,
    **selection: Unpack[Selection],
) -> Patterns:
    """Closed patterns, best first, no two of whose covers have a Jaccard index above max_jaccard.

    Of the non-empty closed patterns that reach min_support and that `selection` admits, in the order of `top_k` for
    `by`, each is kept unless it is too like one that was kept before. `k` stops after so many. The other options are
    those of `top_k`. After `timeout` seconds those found so far are returned as `partial`.
    """
    check_names("diverse_patterns", selection, Selection.__annotations__)
    deadline = Deadline(seconds_allowed(timeout))
    db = as_database(db) if classes is None else Database(db, classes=classes)
    min_size = max(whole_number(selection.get("min_size", 0), "min_size"), 1)
    ranking = ranking_of(db, Query.of(db, min_support, "closed", {**selection, "min_size": min_size}), by)
    kept = _Kept(
        ranking,
        exact_ratio(max_jaccard, "max_jaccard", len(db)),
        math.inf if k is None else whole_number(k, "k", 1),
        Budget(max_memory, "diverse patterns", _ADVICE),
    )
    with closing(Progress(progress, task="ranking")) as bar:
        run = RankingRun(deadline, count_jobs(n_jobs) or 1, lambda: bar.show(len(kept.scores)))
        kept.fill(run)
    hint = None if kept.scores else why_no_items(db, min_support)
    return Patterns(db, kept.batches, run.stats, run.stopped_by, kept.scores, hint=hint)


class _Kept:
    """One search for each pattern would mostly repeat the one before. So each finds several of the best under Overlap,
    and these are then put to the same rule in turn."""

    def __init__(self, ranking: Ranking, max_jaccard: Fraction, k: float, budget: Budget) -> None:
        self.batches: list[Batch] = []
        self.scores: list[float] = []
        self._itemsets: list[list[int]] = []
        self._ranking = ranking
        self._max_jaccard = max_jaccard
        self._k = k
        self._budget = budget

    def fill(self, run: RankingRun) -> None:
        highest_support = self._ranking.query.max_support
        if self._max_jaccard == 1:
            batch, scores = self._best(run, self._k, highest_support, self._budget)
            self.batches, self.scores = [batch], scores.tolist()
            return
        # Below 1, a pattern that was kept or dropped fails Overlap from then on.
        n_candidates = _FIRST_CANDIDATES if self._k > 1 else 1
        while len(self.scores) < self._k and not run.stopped_by:
            batch, scores = self._best(run, n_candidates, highest_support, Budget(None, "candidates", _ADVICE))
            run.follow(self._sift(batch, scores))
            if batch.count < n_candidates:
                return
            if self._ranking.is_by_support:
                highest_support = int(batch.supports[-1])
            n_candidates = min(8 * n_candidates, _MOST_CANDIDATES)

    def _best(self, run: RankingRun, count: float, highest_support: int, budget: Budget) -> tuple[Batch, Scores]:
        """By support, only those whose place is certain in spite of a timeout."""
        leaders = Leaders(count, budget.nbytes, budget.refusal)
        ranking = replace(self._ranking, new_overlap=self._new_overlap) if self._itemsets else self._ranking
        unseen = run.find(ranking, leaders, highest_support)
        batch, scores = leaders.best()
        n_certain = int(np.count_nonzero(batch.supports > unseen)) if ranking.is_by_support else batch.count
        return batch.head(n_certain), scores[:n_certain]

    def _new_overlap(self) -> OverlapFilter:
        """The search tries every free item anyway, so filtering them first would mostly double the work."""
        query = self._ranking.query
        return OverlapFilter(
            query.transactions, self._itemsets, self._max_jaccard, min_support=query.min_support, looks_ahead=False
        )

    @cached_property
    def _sieve(self) -> OverlapFilter:
        return self._new_overlap()

    def _sift(self, batch: Batch, scores: Scores) -> Generator[None, None, None]:
        bytes_each = len(self._ranking.query.transactions) // 4 + 200  # the sieve and the search hold its cover
        places: list[int] = []
        try:
            for place, (begin, end) in enumerate(pairwise(batch.offsets.tolist())):
                if len(self.scores) == self._k:
                    return
                if place % 32 == 0:
                    yield
                if self._sieve.admit(batch.cells[begin:end]):
                    places.append(place)
                    self._itemsets.append(batch.cells[begin:end].tolist())
                    self.scores.append(float(scores[place]))
                    if len(self.scores) * bytes_each > self._budget.nbytes:
                        raise self._budget.refusal(len(self.scores))
        finally:
            self.batches.append(picked(batch, np.array(places, np.int32)))
