"""The k best closed patterns, by branch and bound."""

import contextlib
import dataclasses
import heapq
import time
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Literal, Unpack

import numpy as np

from closedglobal.common.thresholds import Threshold, one_of, whole_number
from closedglobal.database import Database, as_database
from closedglobal.errors import InputError
from closedglobal.results import Patterns
from closedglobal.running.deadline import seconds_allowed
from closedglobal.running.progress import Progress
from closedglobal.search.batch import Batch
from closedglobal.search.depth_first import Search
from closedglobal.search.objectives import Area, ChiSquared, InformationGain, Objective, Support
from closedglobal.search.query import Query, Selection, check_names
from closedglobal.search.stats import Stats

__all__ = ["top_k"]

MEASURES = ("support", "area", "chi2", "information_gain")


def top_k(
    db: Any,
    k: int,
    *,
    by: Literal["support", "area", "chi2", "information_gain"] = "support",
    classes: Iterable[Hashable] | None = None,
    min_support: Threshold = 1,
    timeout: float | None = None,
    progress: bool | None = None,
    **selection: Unpack[Selection],
) -> Patterns:
    """The k closed patterns with the highest score, best first, among those that `selection` admits.

    `by` is the support, the area (support times size), or the chi-squared statistic or information gain (in
    bits) of the pattern against `classes`, which default to `db.classes`. Ties go to the higher support, then
    to the pattern whose items come first in `db.items`. `selection` takes `mine`'s min_size, max_size, require,
    forbid, max_support, weights and max_cost. After `timeout` seconds the best so far are returned as `partial`.
    """
    check_names("top_k", selection, Selection.__annotations__)
    began = time.perf_counter()
    deadline = began + seconds_allowed(timeout)
    db = as_database(db) if classes is None else Database(db, classes=classes)
    ranking = _Ranking(db, Query.of(db, min_support, "closed", selection), whole_number(k, "k", 1), by)
    stopped_by = None
    with contextlib.closing(Progress(progress)) as bar:
        for n_seen in ranking.improve():
            bar.show(n_seen)
            if time.perf_counter() > deadline:
                stopped_by = "timeout"
                break
    best = sorted(ranking.best, reverse=True)
    batch = Batch.of([[-item for item in order[:-1]] for _, _, order in best], [support for _, support, _ in best])
    stats = dataclasses.replace(ranking.stats, seconds=time.perf_counter() - began)
    return Patterns(db, [batch], stats, stopped_by, [score for score, _, _ in best])


class _Ranking:
    def __init__(self, db: Database, query: Query, k: int, by: str) -> None:
        self._query = query
        self._k = k
        longest = min(query.max_size, query.transactions.longest)
        self._objective = _objective(db, one_of(by, "by", MEASURES), longest)
        self._objective.floor = -1
        self._least_support = query.min_support
        # A heap with the worst on top. Items are negated and end in 1, so that greater means earlier.
        self.best: list[tuple[float, int, tuple[int, ...]]] = []
        self.stats = Stats()

    def improve(self) -> Iterator[int]:
        """Search in rounds of halving support, so that frequent patterns raise the floor before rare ones are
        tried. Pauses often, yielding the number of patterns seen."""
        n_seen = 0
        searched_from = len(self._query.transactions) + 1
        while searched_from > self._least_support:
            min_support = max(searched_from // 2, self._least_support)
            query = dataclasses.replace(self._query, min_support=min_support)
            space = query.space(keeps_patterns=True, extra=[self._objective])
            search = Search(space)
            while not search.is_finished:
                if search.run(1):
                    batch = space.recorder.take()
                    if batch.supports[0] < searched_from:
                        n_seen += 1
                        self._admit(batch)
                        space.raise_min_support(self._least_support)
                self.stats += search.take_stats()
                yield n_seen
            searched_from = min_support

    def _admit(self, batch: Batch) -> None:
        entry = (self._objective.score, int(batch.supports[0]), (*(-batch.cells).tolist(), 1))
        (heapq.heappush if len(self.best) < self._k else heapq.heappushpop)(self.best, entry)
        if len(self.best) == self._k:
            has_risen = self.best[0][0] > self._objective.floor
            self._objective.floor, self._objective.floor_support, _ = self.best[0]
            if has_risen:
                self._least_support = max(self._least_support, self._objective.least_support())


def _objective(db: Database, by: str, longest: int) -> Objective:
    if by == "support":
        return Support()
    if by == "area":
        return Area(longest)
    if db.classes is None:
        raise InputError(f"{by} needs a class for each transaction: give classes= or class_column= (--class-column)")
    numbers: dict[Hashable, int] = {}
    classes = np.array([numbers.setdefault(label, len(numbers)) for label in db.classes], np.int32)
    return (ChiSquared if by == "chi2" else InformationGain)(db.transactions, classes)
