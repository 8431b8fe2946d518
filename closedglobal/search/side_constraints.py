"""The bounds that the selection options of `mine` set."""

import cython
import numpy as np
from cython.cimports.closedglobal.common.buffers import longs_of
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at
from cython.cimports.closedglobal.rules.cover_size import can_fall_to
from cython.cimports.closedglobal.rules.side import SideConstraint
from numpy.typing import NDArray


class SizeBounds(SideConstraint):
    def __init__(self, min_size: int, max_size: int) -> None:
        self.min_size = min_size
        self.max_size = max_size

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        j: cython.int
        if node.n_present > self.max_size or node.n_present + node.n_free < self.min_size:
            return False
        if node.n_present == self.max_size:
            for j in range(node.n_free):
                exclude(node, j)
        return True


class MaxSupport(SideConstraint):
    def __init__(self, max_support: int) -> None:
        self.max_support = max_support

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        return can_fall_to(node, self.max_support)


class MaxCost(SideConstraint):
    """The weights of the present items add up to at most max_cost."""

    def __init__(self, weights: NDArray[np.int64], max_cost: int) -> None:
        self.memory = weights
        self.weights = longs_of(weights)
        self.max_cost = max_cost
        self.has_negative = bool((weights < 0).any())

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        if not (has_grown or self.has_negative):
            return True
        j: cython.int
        slack: cython.longlong = self.max_cost
        for j in range(node.n_present):
            slack -= self.weights[node.work.present[j]]
        for j in range(node.n_free):
            slack -= min(self.weights[item_at(node, j)], 0)
        node.work.effort += node.n_free
        if slack < 0:
            return False
        for j in range(node.n_free):
            if self.weights[item_at(node, j)] > slack:
                exclude(node, j)
        return True
