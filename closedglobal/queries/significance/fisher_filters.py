"""Fisher's one-sided test as a score inside the search, under the true classes and under permuted ones."""

import cython
from cython.cimports.closedglobal.base.buffers import IntVector, doubles_of, longs_of
from cython.cimports.closedglobal.base.fisher import log_p_value
from cython.cimports.closedglobal.conditional.chosen import count_marks, list_chosen
from cython.cimports.closedglobal.conditional.covers import Covers
from cython.cimports.closedglobal.conditional.database import Node, spend
from cython.cimports.closedglobal.queries.ranking.class_scores import ClassScore
from cython.cimports.closedglobal.queries.significance.fisher_filters import N_REMEMBERED, Remembered
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memset


class FisherScore(ClassScore):
    """Minus the logarithm of the p-value. The target is the first of two classes."""

    def __init__(self, max_size: int, covers: Covers) -> None:
        ClassScore.__init__(self, max_size, covers)
        self.n_in_target = self.class_sizes[0]

    def log_p(self, in_target: cython.int, support: cython.int) -> float:
        """Many patterns have the same counts, so the answers are remembered."""
        slot: cython.pointer[Remembered] = self.remembered + (support % N_REMEMBERED * 157 + in_target) % N_REMEMBERED
        if slot.in_target != in_target or slot.support != support:
            slot[0] = Remembered(in_target, support, log_p_value(in_target, support, self.n_in_target, self.total))
        return slot.log_p

    def tighten(self) -> int:
        self.least_score = self.score_to_beat - 1e-9  # room for rounding
        return 0

    def score_of(self, counts: cython.p_int) -> float:
        return -self.log_p(counts[0], counts[0] + counts[1])

    def has_good_point(self, near: cython.p_int, far: cython.p_int) -> bool:
        """At best an extension keeps all of the target, and of the others only the core."""
        return -self.log_p(far[0], far[0] + near[1]) >= self.least_score


class PermutedTests(FisherScore):
    """Scores a pattern by its support, and on the way tests it under each permutation of the classes.

    Bit j of row t of `marks` says whether permutation j puts transaction t in the target. least_log_p[j] falls to the
    least log p-value under that permutation, if that is at most `log_threshold`, which must only fall.
    """

    def __init__(self, covers: Covers, n_in_target: int, marks: object, words: int, least_log_p: object) -> None:
        """`covers` has all transactions in one group."""
        FisherScore.__init__(self, 0, covers)
        self.has_bound = False
        self.n_in_target = n_in_target
        self.arrays = marks, least_log_p
        self.marks = cython.cast(cython.pointer[uint64_t], longs_of(marks))
        self.words = words
        self.least_log_p = doubles_of(least_log_p)
        self.log_threshold = 0.0
        self.rows = IntVector()
        self.tallies = IntVector()
        self.tallies.reserve(66 * self.words)  # a count for each bit, and then a copy of a row
        # For each support, a count in the target below which the p-value is known to be over the threshold.
        self.needed = IntVector()
        self.needed.reserve(self.total + 1)
        memset(self.needed.data, 0, (self.total + 1) * cython.sizeof(cython.int))

    def tighten(self) -> int:
        return self.support_to_beat

    def evaluate(self, node: Node) -> float:
        j: cython.int
        counts: cython.p_int = self.tallies.data
        spare: cython.pointer[uint64_t] = cython.cast(cython.pointer[uint64_t], counts + 64 * self.words)
        needed: cython.p_int = self.needed.data + node.support
        self.covers.follow(node)
        self.covers.choose(node, -1)
        list_chosen(self.covers, self.class_sizes, self.rows)
        if count_marks(node.work, self.marks, self.words, self.rows.data, node.support, needed[0], spare, counts):
            for j in range(64 * self.words):
                if counts[j] >= max(needed[0], 1):
                    log_p: cython.double = self.log_p(counts[j], node.support)
                    if log_p > self.log_threshold:
                        needed[0] = counts[j] + 1
                    elif log_p < self.least_log_p[j]:
                        self.least_log_p[j] = log_p
            spend(node.work, 128 * cython.cast(cython.longlong, self.words))
        return node.support
