"""The scores of `top_k`, as side constraints: a pattern must rank no lower than the k-th best so far."""

import math
from bisect import bisect_left
from functools import partial

import cython
import numpy as np
from cython.cimports.closedglobal.common.buffers import ints_of
from cython.cimports.closedglobal.conditional.covers import Covers
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at, support_of
from cython.cimports.closedglobal.rules.side import SideConstraint
from cython.cimports.closedglobal.search.objectives import MOST_CLASSES_TO_BOUND
from cython.cimports.libc.math import log2, rint
from numpy.typing import NDArray

from closedglobal.common.transactions import Transactions


class Objective(SideConstraint):
    """`floor` and `floor_support` are those of the pattern to beat; `score` is the latest solution's."""

    floor: float
    floor_support: int

    def beats_floor(self, score: cython.double, support: cython.int) -> bool:
        return score > self.floor or (score == self.floor and support >= self.floor_support)

    def least_support(self) -> int:
        """No pattern of a lower support reaches the floor."""
        raise NotImplementedError

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        if node.n_free:
            return self.filter_by_bound(node, has_grown)
        self.score = self.evaluate(node)
        return self.beats_floor(self.score, node.support)

    def evaluate(self, node: Node) -> float:
        raise NotImplementedError

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        raise NotImplementedError


class Support(Objective):
    def least_support(self) -> int:
        return int(self.floor)

    def evaluate(self, node: Node) -> float:
        return node.support

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        return self.beats_floor(node.support, node.support)


class Area(Objective):
    """Support times size."""

    def __init__(self, max_size: int) -> None:
        self.max_size = max_size

    def least_support(self) -> int:
        return math.ceil(self.floor / max(self.max_size, 1))

    def evaluate(self, node: Node) -> float:
        return 1.0 * node.support * node.n_present

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        """With n more items, the support is at most the n-th largest among the free ones."""
        j: cython.int
        for j in range(min(node.n_free, self.max_size - node.n_present)):
            if self.beats_floor(support_of(node, j) * (node.n_present + j + 1.0), support_of(node, j)):
                return True
        return self.beats_floor(self.evaluate(node), node.support)


class ClassScore(Objective):
    """A sum over the cells of the table of (covered or not) by class.

    It is convex in the supports by class, and these only fall as items are added. So no extension beats the
    best corner of the box between 0 and the current supports.
    """

    def __init__(self, transactions: Transactions, classes: NDArray[np.int32]) -> None:
        sizes = np.bincount(classes, minlength=1).astype(np.int32)
        self.covers = Covers(transactions, classes)
        self.memory = np.tile(sizes, 3)
        self.n_classes = len(sizes)
        self.total = len(classes)
        self.class_sizes = ints_of(self.memory)
        self.counts = self.class_sizes + self.n_classes
        self.corner = self.counts + self.n_classes

    def least_support(self) -> int:
        """Up to the size of the smallest class, a support scores best when it lies within one class."""
        sizes = self.memory[: self.n_classes]
        return bisect_left(range(sizes.min()), self.floor, key=partial(self.pure_score, int(sizes.argmin())))

    def pure_score(self, smallest_class: int, support: int) -> float:
        """Covering part of the smallest class tells more than covering as much of any other."""
        c: cython.int
        for c in range(self.n_classes):
            self.corner[c] = support if c == smallest_class else 0
        return self.score_of(self.corner)

    def evaluate(self, node: Node) -> float:
        self.covers.follow(node)
        self.covers.count_groups(node, -1, self.counts)
        return self.score_of(self.counts)

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        j: cython.int
        self.covers.follow(node)
        if not self.is_promising(node, -1, node.support):
            return False
        for j in range(node.n_free if has_grown else 0):
            if not self.is_promising(node, item_at(node, j), support_of(node, j)):
                exclude(node, j)
        return True

    def is_promising(self, node: Node, item: cython.int, support: cython.int) -> bool:
        """Whether some extension of the present items and `item` (-1 for none) could beat the floor."""
        c: cython.int
        corner: cython.int
        choices: cython.int
        n_met: cython.int = 0
        self.covers.count_groups(node, item, self.counts)
        for c in range(self.n_classes):
            n_met += self.counts[c] > 0
        if n_met > MOST_CLASSES_TO_BOUND:
            return True
        for corner in range(1, 1 << n_met):
            choices = corner
            for c in range(self.n_classes):
                self.corner[c] = self.counts[c] * (choices & 1)
                choices >>= self.counts[c] > 0
            node.work.effort += 32 * self.n_classes
            if self.beats_floor(self.score_of(self.corner), support):
                return True
        return False

    def score_of(self, counts: cython.p_int) -> float:
        """Rounded to nine decimals, so that scores that are equal on paper tie."""
        c: cython.int
        share: cython.double = 0
        score: cython.double = 0
        for c in range(self.n_classes):
            share += counts[c]
        if share == 0 or share == self.total:
            return 0
        share /= self.total
        for c in range(self.n_classes):
            score += self.term(counts[c], self.class_sizes[c] * share)
            score += self.term(self.class_sizes[c] - counts[c], self.class_sizes[c] * (1 - share))
        return rint(max(score, 0.0) * 1e9) / 1e9

    def term(self, observed: cython.double, expected: cython.double) -> float:
        return 0


class ChiSquared(ClassScore):
    """Pearson's statistic, without continuity correction."""

    def term(self, observed: cython.double, expected: cython.double) -> float:
        return (observed - expected) * (observed - expected) / expected


class InformationGain(ClassScore):
    """The mutual information of cover and class, in bits."""

    def term(self, observed: cython.double, expected: cython.double) -> float:
        return observed / self.total * log2(observed / expected) if observed else 0
