"""The bounds that the selection options of `mine` set."""

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import longs_of
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at
from cython.cimports.closedglobal.constraints.cover_size import can_fall_to
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.closedglobal.search.selectors import MANY_FREE_ITEMS
from numpy.typing import NDArray


class Selector(SideConstraint):
    """A side constraint that can tell when it has nothing left to rule out, so that counting can go in bulk."""

    def is_entailed(self, node: Node) -> bool:
        return False

    def all_are_entailed(self, node: Node) -> bool:
        """Whether this one and all that follow it are entailed. Those must be selectors too."""
        if not self.is_entailed(node):
            return False
        return self.following is None or cython.cast(Selector, self.following).all_are_entailed(node)


class SizeBounds(Selector):
    """The pattern has from min_size to max_size items."""

    def __init__(self, min_size: int, max_size: int) -> None:
        self.min_size = min_size
        self.max_size = max_size

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        j: cython.int
        if max(node.n_present, self.min_size) > min(node.n_present + node.n_free, self.max_size):
            return False
        if node.n_present == self.max_size:
            for j in range(node.n_free):
                exclude(node, j)
        return True

    def is_entailed(self, node: Node) -> bool:
        """The recorder counts only the sizes within the bounds."""
        return True


class MaxSupport(Selector):
    """The pattern is in at most max_support transactions."""

    def __init__(self, max_support: int) -> None:
        self.max_support = max_support

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        return can_fall_to(node, self.max_support)

    def is_entailed(self, node: Node) -> bool:
        return node.support <= self.max_support


def move_smallest_first(values: cython.p_longlong, n: cython.int, k: cython.int) -> None:
    """Hoare's selection: afterwards values[k] has its sorted place, and none before it is greater."""
    low: cython.int = 0
    high: cython.int = n - 1
    left: cython.int
    right: cython.int
    pivot: cython.longlong
    while low < high:
        left, right, pivot = low, high, values[(low + high) // 2]
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if k > right:
            low = left
        if k < left:
            high = right


class MaxCost(Selector):
    """The weights of the present items add up to at most max_cost.

    The cheapest way to go on takes the free items by rising weight: the negative ones as far as max_size allows, and
    others as far as min_size demands. The pattern fails if that costs too much, and an item loses 1 if it does
    with that item in it.
    """

    def __init__(self, weights: NDArray[np.int64], max_cost: int, min_size: int, max_size: int) -> None:
        self.memory = [weights, np.empty_like(weights)]
        self.weights = longs_of(weights)
        self.ranked = longs_of(self.memory[1])
        self.max_cost = max_cost
        self.min_size = min_size
        self.max_size = max_size
        self.has_negative = bool((weights < 0).any())

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        needed: cython.int = self.min_size - node.n_present
        room: cython.int = min(self.max_size - node.n_present, node.n_free)
        # A pass for each exclusion would take quadratic time on a wide node, whose children are checked anyway.
        if not has_grown and (node.n_free > MANY_FREE_ITEMS or (needed <= 0 and not self.has_negative)):
            return True
        if max(needed, 0) > room:
            return False
        j: cython.int
        n_negative: cython.int = 0
        for j in range(node.n_free):
            self.ranked[j] = self.weights[item_at(node, j)]
            n_negative += self.ranked[j] < 0
        node.work.effort += 4 * node.n_free
        n_taken: cython.int = min(max(n_negative, needed), room)
        slack: cython.longlong = self.max_cost - self.cost_of_present(node)
        saved: cython.longlong = 0  # by dropping the costliest item taken, to make way for another
        if n_taken:
            move_smallest_first(self.ranked, node.n_free, n_taken - 1)
            for j in range(n_taken):
                slack -= self.ranked[j]
            saved = self.ranked[n_taken - 1] if n_taken == room else max(self.ranked[n_taken - 1], 0)
        if slack < 0:
            return False
        for j in range(node.n_free):
            if self.weights[item_at(node, j)] - saved > slack:
                exclude(node, j)
        return True

    def is_entailed(self, node: Node) -> bool:
        j: cython.int
        costliest: cython.longlong = 0
        total: cython.longlong = 0
        for j in range(node.n_free):
            costliest = max(costliest, self.weights[item_at(node, j)])
            total += max(self.weights[item_at(node, j)], 0)
        slack: cython.longlong = self.max_cost - self.cost_of_present(node)
        return total <= slack or (slack >= 0 and costliest <= slack // max(self.max_size - node.n_present, 1))

    def cost_of_present(self, node: Node) -> int:
        j: cython.int
        cost: cython.longlong = 0
        for j in range(node.n_present):
            cost += self.weights[node.work.present[j]]
        return cost
