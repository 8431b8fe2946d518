"""A ranking's score as a side constraint: the pattern must rank no lower than the k-th best so far."""

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.conditional.covers import count_prefixes
from cython.cimports.closedglobal.conditional.database import Node, exclude, support_of
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.closedglobal.queries.ranking.score_filters import MOST_ITEMS_TO_CHARGE
from cython.cimports.libc.math import INFINITY, ceil


class ScoreFilter(SideConstraint):
    """Scores a pattern by its support. A subclass gives another score, and a bound on that of the extensions."""

    score_to_beat: float
    support_to_beat: int

    def __init__(self, max_size: cython.int) -> None:
        self.max_size = max_size
        self.has_bound = False  # whether filtering does more than a least support would
        self.is_shallow = False  # whether patterns are so short that a core of many free items is not worth finding
        self.score_to_beat = -INFINITY
        self.support_to_beat = self.least_support = 0

    def raise_score_to_beat(self, score: cython.double, support: cython.int) -> int:
        """Learn of the k-th best pattern, and return the least support with which another can rank as high."""
        if self.is_enough(score, support - 1):
            self.score_to_beat, self.support_to_beat = score, support
            self.least_support = self.tighten()
        return self.least_support

    def tighten(self) -> int:
        """Prepare the bound for a new score to beat, and return the least support that can reach it."""
        return self.support_to_beat

    def is_enough(self, score: cython.double, support: cython.int) -> bool:
        return score > self.score_to_beat or (score == self.score_to_beat and support >= self.support_to_beat)

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        if not node.n_free:
            return self.is_enough(self.evaluate(node), node.support)
        j: cython.int = node.n_free - 1
        while j >= 0 and support_of(node, j) < self.least_support:
            exclude(node, j)
            j -= 1
        return j < node.n_free - 1 or self.filter_by_bound(node, has_grown)

    def evaluate(self, node: Node) -> float:
        """The score of the present items. If that is below the score to beat, any number that is will do."""
        return node.support

    def promise(self, node: Node, j: cython.int) -> float:
        """The score with free item j added, or a guess at it."""
        return support_of(node, j)

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        return True


class Area(ScoreFilter):
    """Support times size. With n more items the support is at most:

    the n-th largest among the free items;
    the present one less the n least losses, each lost transaction being charged to the first free item that it lacks.
    """

    def __init__(self, max_size: int) -> None:
        ScoreFilter.__init__(self, max_size)
        self.has_bound = True
        self.scratch = IntVector()

    def tighten(self) -> int:
        return cython.cast(cython.int, ceil(self.score_to_beat / max(self.max_size, 1)))

    def evaluate(self, node: Node) -> float:
        return 1.0 * node.support * node.n_present

    def promise(self, node: Node, j: cython.int) -> float:
        return support_of(node, j) * (node.n_present + 1.0)

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        n: cython.int = self.most_items(node)
        j: cython.int = node.n_free - 1
        while j >= 0 and not (n and self.is_enough_with(node, n, support_of(node, j))):
            exclude(node, j)
            j -= 1
        return n > 0 or self.is_enough_with(node, 0, node.support)

    def most_items(self, node: Node) -> int:
        """The most items that can be added in a pattern that reaches the score to beat."""
        n: cython.int = max(min(node.n_free, self.max_size - node.n_present), 0)
        node.work.effort += n
        while n and not self.is_enough_with(node, n, support_of(node, n - 1)):
            n -= 1
        is_final: cython.bint = n and self.is_enough_with(node, n, support_of(node, node.n_free - 1))
        if n > 1 and is_final and node.n_free <= MOST_ITEMS_TO_CHARGE and not node.table.is_sparse:
            self.sum_least_losses(node)
            while n and not self.is_enough_with(
                node, n, min(support_of(node, n - 1), node.support - self.losses[n - 1])
            ):
                n -= 1
        return n

    def sum_least_losses(self, node: Node) -> int:
        """losses[j] becomes the sum of the j + 1 least."""
        j: cython.int
        place: cython.int
        loss: cython.int
        losses: cython.p_int = self.losses
        before: cython.int = node.support
        count_prefixes(node, losses, self.scratch)
        for j in range(node.n_free):
            loss = before - losses[j]
            before = losses[j]
            place = j
            while place and losses[place - 1] > loss:
                losses[place] = losses[place - 1]
                place -= 1
            losses[place] = loss
        for j in range(1, node.n_free):
            losses[j] += losses[j - 1]
        return 0

    def is_enough_with(self, node: Node, n_added: cython.int, support: cython.int) -> bool:
        return self.is_enough(1.0 * support * (node.n_present + n_added), support)
