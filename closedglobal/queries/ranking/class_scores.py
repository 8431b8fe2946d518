"""The scores that set a pattern against a target: what they share, and WRAcc."""

import cython
from cython.cimports.closedglobal.base.buffers import IntVector, doubles_of, ints_of
from cython.cimports.closedglobal.conditional.chosen import chosen_key, list_chosen
from cython.cimports.closedglobal.conditional.covers import Covers
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at, spend
from cython.cimports.closedglobal.queries.ranking.class_scores import MOST_ITEMS_FOR_CORE
from cython.cimports.closedglobal.queries.ranking.score_filters import ScoreFilter
from cython.cimports.libc.math import INFINITY, ceil
from cython.cimports.libc.string import memset


class ClassScore(ScoreFilter):
    """A score of the pattern's support in each class, with the bound of Nijssen, Guns and De Raedt (KDD 2009).

    In each class an extension covers no more than the present items do, and no less than the core: the transactions
    with all present and free items. A free item loses 1 if its own box of supports has no point that reaches the score
    to beat. Each such loss can enlarge the core, so this is repeated. The box of a pattern's last item is one point.
    """

    def __init__(self, max_size: int, covers: Covers) -> None:
        """The groups of `covers` are the classes."""
        ScoreFilter.__init__(self, max_size)
        self.has_bound = True
        self.covers = covers
        self.n_classes = covers.n_groups
        self.least_score = -INFINITY
        self.memory = IntVector()
        self.memory.reserve(3 * self.n_classes)
        self.class_sizes = self.memory.data
        self.counts = self.class_sizes + self.n_classes
        self.core = self.counts + self.n_classes
        self.total = covers.choose_itemset(cython.NULL, 0)
        covers.count_chosen_groups(self.class_sizes)

    def evaluate(self, node: Node) -> float:
        return self.score_with(node, -1)

    def promise(self, node: Node, j: cython.int) -> float:
        return self.score_with(node, item_at(node, j))

    def score_with(self, node: Node, item: cython.int) -> float:
        self.covers.follow(node)
        self.covers.count_groups(node, item, self.counts)
        spend(node.work, 64 * cython.cast(cython.longlong, self.n_classes))
        return self.score_of(self.counts)

    def score_itemset(self, items: object) -> float:
        """The score of any items, given as an array, outside a search."""
        self.covers.choose_itemset(ints_of(items), len(items))  # type: ignore[arg-type]
        return self.score_chosen()

    def score_chosen(self) -> float:
        self.covers.count_chosen_groups(self.counts)
        return self.score_of(self.counts)

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        if self.least_score == -INFINITY:
            return True
        j: cython.int
        is_last: cython.bint = node.n_present + 1 >= self.max_size
        self.covers.follow(node)
        if not is_last:
            if (not self.is_shallow or node.n_free <= MOST_ITEMS_FOR_CORE) and self.covers.choose_core(node):
                self.covers.count_chosen_groups(self.core)
            elif has_grown:
                memset(self.core, 0, self.n_classes * cython.sizeof(cython.int))
            else:
                return True
            if not self.is_promising(node, -1, self.core):
                return False
        for j in range(node.n_free if has_grown or not is_last else 0):
            if not self.is_promising(node, item_at(node, j), self.counts if is_last else self.core):
                exclude(node, j)
        return True

    def is_promising(self, node: Node, item: cython.int, near: cython.p_int) -> bool:
        """Whether some extension of the present items and `item` (-1 for none) could reach the score to beat."""
        self.covers.count_groups(node, item, self.counts)
        spend(node.work, 16 * cython.cast(cython.longlong, self.n_classes) + 32)
        return self.has_good_point(near, self.counts)

    def score_of(self, counts: cython.p_int) -> float:
        return 0

    def has_good_point(self, near: cython.p_int, far: cython.p_int) -> bool:
        """Whether supports from `near` to `far` may reach `least_score`, which `tighten` sets."""
        return True


class WeightedAccuracy(ClassScore):
    """WRAcc: the sum of the covered transactions' gains, over n². A gain is n times the target's excess over its mean.

    A class is a range of the target, and `class_gains` has the greatest gain in each. These bound the score, so the
    `gains` of single transactions, in the order of the classes, are added up only for the few patterns that pass.
    """

    def __init__(self, max_size: int, covers: Covers, class_gains: object, gains: object) -> None:
        """`gains` is None if each class has one value."""
        ClassScore.__init__(self, max_size, covers)
        self.arrays = class_gains, gains
        self.class_gains = doubles_of(class_gains)
        self.gains = cython.NULL if gains is None else doubles_of(gains)
        self.listed = IntVector()

    def tighten(self) -> int:
        """The classes are in rising order, and a support scores best when it takes them from the last."""
        c: cython.int
        support: cython.int = 0
        lacking: cython.double = self.score_to_beat * self.total * self.total * (1 - 1e-9)
        self.least_score = self.score_to_beat
        for c in range(self.n_classes - 1, -1, -1):
            if lacking <= 0 or self.class_gains[c] <= 0:
                break
            taken: cython.double = min(ceil(lacking / self.class_gains[c]), self.class_sizes[c])
            support += cython.cast(cython.int, taken)
            lacking -= taken * self.class_gains[c]
        return support

    def evaluate(self, node: Node) -> float:
        bound: cython.double = self.score_with(node, -1)
        if self.gains == cython.NULL or bound < self.score_to_beat:
            return bound
        self.covers.choose(node, -1)
        spend(node.work, 4 * cython.cast(cython.longlong, node.support))
        return self.score_chosen()

    def score_chosen(self) -> float:
        if self.gains == cython.NULL:
            return ClassScore.score_chosen(self)
        i: cython.int
        total_gain: cython.double = 0
        for i in range(list_chosen(self.covers, self.class_sizes, self.listed)):
            total_gain += self.gains[self.listed.data[i]]
        return total_gain / (1.0 * self.total * self.total)

    def score_of(self, counts: cython.p_int) -> float:
        return self.best_corner(counts, counts)

    def has_good_point(self, near: cython.p_int, far: cython.p_int) -> bool:
        return self.best_corner(near, far) >= self.least_score

    def best_corner(self, near: cython.p_int, far: cython.p_int) -> float:
        c: cython.int
        total_gain: cython.double = 0
        for c in range(self.n_classes):
            total_gain += self.class_gains[c] * (far[c] if self.class_gains[c] > 0 else near[c])
        return total_gain / (1.0 * self.total * self.total)


def cover_key(covers: Covers, items: object) -> object:
    """A hashable value that two itemsets share iff they have the same cover."""
    covers.choose_itemset(ints_of(items), len(items))  # type: ignore[arg-type]
    return chosen_key(covers)
