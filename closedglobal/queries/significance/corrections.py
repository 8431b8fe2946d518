"""The corrections for multiple testing. Each finds its threshold in one search, whose minimum support rises as it goes.

A pattern of low support cannot have a small p-value, whatever its classes. It need be neither tested nor counted.
"""

import math
import threading
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.deadline import heed
from closedglobal.conditional.covers import Covers
from closedglobal.errors import InputError, LimitError
from closedglobal.queries.ranking.ranker import Ranker
from closedglobal.queries.ranking.score_filters import ScoreFilter
from closedglobal.queries.significance.fisher_filters import PermutedTests
from closedglobal.results.association_rule import log_p_values
from closedglobal.running.best import ToBeat
from closedglobal.running.run import Run
from closedglobal.running.worker import Pieces
from closedglobal.search.batch import Batch
from closedglobal.search.query import Query

# Two p-values whose logarithms are closer than this are equal but for rounding.
TIE = 1e-10


class Lamp:
    """LAMP (Terada et al. 2013): Bonferroni's correction, over only the patterns that could be significant.

    The search is that of Minato et al. (2014). `n_tests` counts the patterns so far that reach `min_support`.
    """

    k = 2048  # sets how often a ranker submits its patterns

    def __init__(self, query: Query, is_target: NDArray[np.bool_], alpha: Fraction) -> None:
        self.min_support, self.n_tests = query.min_support, 0
        self.to_beat = ToBeat(self.min_support, self.min_support)
        self._query = query
        self._is_target = is_target
        self._n_in_target = n_in_target = int(is_target.sum())
        self._alpha = alpha
        # The log p-value of a pattern that lies wholly in the target.
        self._least_log_p = cache(lambda support: float(log_p_values(support, support, n_in_target, len(is_target))))
        self._n_by_support = np.zeros(len(is_target), np.int64)
        self._lock = threading.Lock()

    @property
    def threshold(self) -> float:
        """The greatest p-value that is significant."""
        return float(self._alpha / max(self.n_tests, 1))

    @property
    def log_threshold(self) -> float:
        """Its logarithm, with room for rounding."""
        return _log(self._alpha / max(self.n_tests, 1)) + TIE

    def steps(self, run: Run) -> Pieces:
        """Search all patterns but one that is in every transaction, whose p-value is 1."""
        highest = len(self._is_target) - 1
        yield from run.pieces(lambda: Ranker(self._query, self, highest, self._new_filter(), keeps_patterns=False))

    def offer(self, batch: Batch) -> None:
        """Count some patterns, whose scores are their supports."""
        with self._lock:
            supports = batch.columns["score"].astype(np.intp)
            supports = supports[supports >= self.min_support]
            np.add.at(self._n_by_support, supports, 1)
            self.n_tests += len(supports)
            self._lower_threshold()
            while self.n_tests and not self._is_testable(min(self.min_support, self._n_in_target)):
                self.n_tests -= int(self._n_by_support[self.min_support])
                self.min_support += 1
            self.to_beat = ToBeat(self.min_support, self.min_support)

    def _new_filter(self) -> ScoreFilter:
        return ScoreFilter(self._query.max_size)

    def _lower_threshold(self) -> None:
        """Take in what the filters have found."""

    def _is_testable(self, support: int) -> bool:
        margin = self.log_threshold - self._least_log_p(support)
        if abs(margin) > 1e-4:
            return margin > 0
        n, m = len(self._is_target), self._n_in_target
        return self.n_tests * math.comb(m, support) <= self._alpha * math.comb(n, support)


class WestfallYoung(Lamp):
    """The threshold is a quantile of the least p-values under permutations of the classes (Llinares-López et al. 2015).

    The true classes count as one more permutation, which keeps the chance of a false finding within alpha exactly.
    """

    def __init__(
        self, query: Query, is_target: NDArray[np.bool_], alpha: Fraction, n_permutations: int, seed: int, nbytes: int
    ) -> None:
        super().__init__(query, is_target, alpha)
        self._n_permutations, self._seed = n_permutations, seed
        self._rank = math.floor(alpha * (n_permutations + 1)) - 1
        self._words = -(-n_permutations // 256) * 4
        self._quantile = 0.0
        self._filters: list[tuple[PermutedTests, NDArray[np.float64]]] = []
        if self._rank < 0:
            raise InputError(
                f"n_permutations is {n_permutations}; this alpha needs at least {math.ceil(1 / alpha) - 1:,}"
            )
        if (8 * len(is_target) + 1024) * self._words > nbytes or self._words > 2**24:
            raise LimitError(
                f"{n_permutations:,} permutations of {len(is_target):,} transactions take too much memory: "
                "lower n_permutations, raise max_memory, or use LAMP"
            )

    @property
    def threshold(self) -> float:
        return math.exp(self.log_threshold)

    @property
    def log_threshold(self) -> float:
        return self._quantile - TIE

    def steps(self, run: Run) -> Pieces:
        generator = np.random.default_rng(self._seed)
        self._marks = np.zeros((len(self._is_target), self._words), np.uint64)
        for first in range(0, self._n_permutations, 64):
            word = np.zeros(len(self._is_target), np.uint64)
            for bit in range(min(64, self._n_permutations - first)):
                heed()
                word |= generator.permutation(self._is_target.astype(np.uint64)) << np.uint64(bit)
            self._marks[:, first // 64] = word
        yield from super().steps(run)

    def _new_filter(self) -> ScoreFilter:
        covers = Covers(self._query.transactions, np.zeros(len(self._is_target), np.int32))
        least_log_p = np.zeros(64 * self._words)
        tests = PermutedTests(covers, self._n_in_target, self._marks, self._words, least_log_p)
        self._filters.append((tests, least_log_p))
        return tests

    def _lower_threshold(self) -> None:
        least = np.min([each for _, each in self._filters], axis=0)
        self._quantile = float(np.partition(least, self._rank)[self._rank])
        for tests, _ in self._filters:
            tests.log_threshold = self._quantile

    def _is_testable(self, support: int) -> bool:
        return self._least_log_p(support) <= self.log_threshold


def _log(number: Fraction) -> float:
    return math.log(number.numerator) - math.log(number.denominator)
