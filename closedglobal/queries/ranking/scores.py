"""The table of the scores by which patterns and subgroups are ranked.

A new score is one entry in SCORES, which makes its `ScoreFilter`. Everything else, the command line too, reads that.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from closedglobal.conditional.covers import Covers
from closedglobal.queries.ranking.class_scores import WeightedAccuracy
from closedglobal.queries.ranking.convex_scores import ChiSquared, InformationGain
from closedglobal.queries.ranking.score_filters import Area, ScoreFilter
from closedglobal.search.query import Query

NewFilter = Callable[[], ScoreFilter]

_FEWEST_RANGES, _MOST_RANGES = 8, 64
_ROWS_IN_RANGE = 512


class Score(NamedTuple):
    """`prepare(query, target)` returns a function that makes the score's filter for each thread.

    The target has what the score `needs` for each transaction: the number of its class, from 0, or any number.
    """

    prepare: Callable[[Query, Any], NewFilter]
    needs: Literal["classes", "numbers"] | None = None


def _of_items(filter_class: type[ScoreFilter]) -> Score:
    return Score(lambda query, _: partial(filter_class, min(query.max_size, query.transactions.longest)))


def _of_classes(filter_class: Callable[[int, Covers], ScoreFilter]) -> Score:
    def prepare(query: Query, classes: NDArray[Any]) -> NewFilter:
        return lambda: filter_class(query.max_size, Covers(query.transactions, classes.astype(np.int32)))

    return Score(prepare, "classes")


def _prepare_wracc(query: Query, target: NDArray[np.float64]) -> NewFilter:
    n, (values, counts) = len(target), np.unique(target, return_counts=True)
    median = values[counts.cumsum().searchsorted(n / 2)]
    total = ((values - median) * counts).sum()

    def gains(numbers: NDArray[np.float64]) -> NDArray[np.float64]:
        """n times the excess over the mean. In this form it is exact for a target of whole numbers."""
        return n * (numbers - median) - total

    n_ranges = min(max(n // _ROWS_IN_RANGE, _FEWEST_RANGES), _MOST_RANGES)
    is_exact = len(values) <= n_ranges
    if not is_exact:
        # The bound is off by a range's width for each of its rows. The sum of that is least if the ranges have equal
        # shares of the square roots of (the gap to the next value) times (the rows).
        reach = np.sqrt(np.diff(values) * counts[:-1]).cumsum()
        values = np.unique(values[[*reach.searchsorted(reach[-1] * np.arange(1, n_ranges) / n_ranges), -1]])
    classes = values.searchsorted(target).astype(np.int32)
    each = None if is_exact else gains(target[np.argsort(classes.astype(np.uint8), kind="stable")])
    greatest = gains(values) + (0 if each is None else 1e-8 * np.abs(each).max())  # with room for rounding in sums
    return lambda: WeightedAccuracy(query.max_size, Covers(query.transactions, classes), greatest, each)


SCORES = {
    "support": _of_items(ScoreFilter),
    "area": _of_items(Area),
    "chi2": _of_classes(ChiSquared),
    "information_gain": _of_classes(InformationGain),
    "wracc": Score(_prepare_wracc, "numbers"),
}
