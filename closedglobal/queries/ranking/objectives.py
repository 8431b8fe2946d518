"""The scores of `top_k`, as side constraints: a pattern must rank no lower than the k-th best so far."""

import math

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.conditional.covers import count_prefixes
from cython.cimports.closedglobal.conditional.database import Node, exclude, support_of
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.closedglobal.queries.ranking.objectives import MOST_ITEMS_TO_CHARGE


class Objective(SideConstraint):
    """`floor` and `floor_support` are those of the pattern to beat."""

    floor: float
    floor_support: int
    needs_filtering = True  # beyond what a least support does

    def __init__(self) -> None:
        self.floor = -1
        self.floor_support = self.least = 0

    def raise_floor(self, score: float, support: int) -> int:
        """Returns the least support with which a pattern can now reach the floor."""
        if (score, support) > (self.floor, self.floor_support):
            self.floor, self.floor_support = score, support
            self.least = self.least_support()
        return self.least

    def least_support(self) -> int:
        raise NotImplementedError

    def beats_floor(self, score: cython.double, support: cython.int) -> bool:
        return score > self.floor or (score == self.floor and support >= self.floor_support)

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        if not node.n_free:
            return self.beats_floor(self.evaluate(node), node.support)
        j: cython.int = node.n_free - 1
        while j >= 0 and support_of(node, j) < self.least:
            exclude(node, j)
            j -= 1
        return j < node.n_free - 1 or self.filter_by_bound(node, has_grown)

    def evaluate(self, node: Node) -> float:
        raise NotImplementedError

    def promise(self, node: Node, j: cython.int) -> float:
        """The score with free item j, or a guess at it."""
        return support_of(node, j)

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        return True


class Support(Objective):
    needs_filtering = False

    def least_support(self) -> int:
        return self.floor_support

    def evaluate(self, node: Node) -> float:
        return node.support


class Area(Objective):
    """Support times size. With n more items the support is at most:

    the n-th largest among the free items;
    the present one less the n least losses, each lost transaction being charged to the first free item that it lacks.
    """

    def __init__(self, max_size: int) -> None:
        Objective.__init__(self)
        self.max_size = max_size
        self.scratch = IntVector()

    def least_support(self) -> int:
        return math.ceil(self.floor / max(self.max_size, 1))

    def evaluate(self, node: Node) -> float:
        return 1.0 * node.support * node.n_present

    def promise(self, node: Node, j: cython.int) -> float:
        return support_of(node, j) * (node.n_present + 1.0)

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        n: cython.int = self.most_items(node)
        j: cython.int = node.n_free - 1
        while j >= 0 and not (n and self.is_enough(node, n, support_of(node, j))):
            exclude(node, j)
            j -= 1
        return n > 0 or self.is_enough(node, 0, node.support)

    def most_items(self, node: Node) -> int:
        """The most items that can be added in a pattern that beats the floor."""
        n: cython.int = max(min(node.n_free, self.max_size - node.n_present), 0)
        node.work.effort += n
        while n and not self.is_enough(node, n, support_of(node, n - 1)):
            n -= 1
        is_final: cython.bint = n and self.is_enough(node, n, support_of(node, node.n_free - 1))
        if n > 1 and is_final and node.n_free <= MOST_ITEMS_TO_CHARGE and not node.table.is_sparse:
            self.sum_least_losses(node)
            while n and not self.is_enough(node, n, min(support_of(node, n - 1), node.support - self.losses[n - 1])):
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

    def is_enough(self, node: Node, n_added: cython.int, support: cython.int) -> bool:
        return self.beats_floor(1.0 * support * (node.n_present + n_added), support)
