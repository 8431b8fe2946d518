"""Overlap(P, D, patterns, J): the cover of the items with P_i = 1 has a Jaccard index of at most J with each pattern.

For a pattern H, let p count the covered transactions outside its cover. Adding items only lowers p, so an extension
with a support of at least θ has θ - p or more inside (Hien et al.). It also keeps the u transactions inside that hold
all present and free items. Its Jaccard index with H is then at least max(θ - p, u) / (s(H) + p):

    fail if that exceeds J for some H
    a free item loses 1 if it would, with p counted for the present items and that one

θ is the least support that the rules on the same trail allow. This is weaker than domain consistency. It is exact
once all items are fixed, since u is then all that is inside.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import cython
import numpy as np
from cython.cimports.closedglobal.common.bounds import Bounds
from cython.cimports.closedglobal.common.buffers import IntVector, ints_of
from cython.cimports.closedglobal.conditional.covers import Covers
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at, support_of
from cython.cimports.closedglobal.rules.base import Rules
from cython.cimports.closedglobal.rules.side import SideConstraint
from cython.cimports.libc.limits import INT_MAX
from numpy.typing import NDArray

from closedglobal.common.interrupts import heed
from closedglobal.common.ratios import Ratio, exact_ratio, rounded_down
from closedglobal.common.transactions import Transactions
from closedglobal.database import Items
from closedglobal.errors import InputError
from closedglobal.pattern import Pattern
from closedglobal.rules.description import Description


class OverlapRules(SideConstraint):
    """Both bounds are turned into `needed`: for each H, the least p that keeps the index within J."""

    def __init__(
        self, transactions: Transactions, itemsets: Iterable[list[int]], max_jaccard: Fraction, min_support: int = 0
    ) -> None:
        """min_support spares the set-up the rarer items, if it is known that no pattern or H has one."""
        self.covers = Covers(transactions, None, min_support)
        self.supports = IntVector()
        self.needed = IntVector()
        self.numerator, self.denominator = rounded_down(max_jaccard, len(transactions)).as_integer_ratio()
        for itemset in itemsets:
            heed()
            self.avoid_chosen(self.choose(np.array(itemset, np.int32)))

    def admit(self, items: NDArray[np.int32]) -> bool:
        """Whether a pattern satisfies the constraint. If so, it becomes one more H."""
        h: cython.int
        support: cython.int = self.choose(items)
        self.require_for_support(support)
        for h in range(self.supports.size - 1, -1, -1):
            if not self.covers.has_outside(h, self.needed.data[h]):
                return False
        self.avoid_chosen(support)
        return True

    def choose(self, items: NDArray[np.int32]) -> int:
        return self.covers.choose_itemset(ints_of(items), len(items))

    def avoid_chosen(self, support: cython.int) -> int:
        """Make the chosen cover that of one more H."""
        self.covers.keep_chosen()
        self.supports.push(support)
        return self.needed.push(0)

    def attach(self, rules: Rules, bounds: Bounds, first: cython.int) -> int:
        self.rules = rules
        return 0

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        j: cython.int
        self.covers.follow(node)
        self.require_for_support(self.rules.min_support if node.n_free else node.support)
        if node.n_free and self.covers.choose_core(node):
            self.require_for_core()
        if not self.is_far_enough(node, -1, node.support):
            return False
        for j in range(node.n_free):
            if not self.is_far_enough(node, item_at(node, j), support_of(node, j)):
                exclude(node, j)
        return True

    def require_for_support(self, theta: cython.int) -> None:
        """(θ - p) / (s(H) + p) <= J"""
        h: cython.int
        for h in range(self.supports.size):
            self.needed.data[h] = self.least_outside(h, theta, self.numerator + self.denominator)

    def require_for_core(self) -> None:
        """u / (s(H) + p) <= J"""
        h: cython.int
        for h in range(self.supports.size):
            least: cython.int = self.least_outside(h, self.covers.count_inside(h), self.numerator)
            self.needed.data[h] = max(self.needed.data[h], least)

    def least_outside(self, h: cython.int, inside: cython.int, relief: cython.longlong) -> int:
        """The least p that makes up for inside - J s(H), if each unit of p makes up for relief / denominator."""
        excess: cython.longlong = inside * self.denominator - self.numerator * self.supports.data[h]
        if excess <= 0:
            return 0
        return min((excess + relief - 1) // relief, INT_MAX) if relief else INT_MAX

    def is_far_enough(self, node: Node, item: cython.int, support: cython.int) -> bool:
        """Whether the present items and `item` (-1 for none) cover what is needed outside every H."""
        h: cython.int
        is_chosen: cython.bint = False
        node.work.effort += 16 * self.supports.size
        for h in range(self.supports.size):
            if self.needed.data[h] > max(support - self.supports.data[h], 0):
                if not is_chosen:
                    self.covers.choose(node, item)
                    is_chosen = True
                if not self.covers.has_outside(h, self.needed.data[h]):
                    return False
        return True


class Overlap(Description):
    """The cover of the items whose variable is 1 has a Jaccard index of at most max_jaccard with each pattern's cover.

    An item loses 1 if too few transactions would be left outside some pattern's cover, given the least support that
    the other constraints on these variables allow. That is weaker than domain consistency.
    """

    def __init__(self, db: Any, patterns: Iterable[Items], max_jaccard: Ratio) -> None:
        super().__init__(db)
        if isinstance(patterns, str | bytes | Pattern) or not isinstance(patterns, Iterable):
            raise InputError(f"patterns is {patterns!r}; it must be a list of patterns, even if there is just one")
        self.itemsets = [self.db.positions(pattern) for pattern in patterns]
        self.max_jaccard = exact_ratio(max_jaccard, "max_jaccard", len(self.db))

    def rules(self) -> SideConstraint:
        return OverlapRules(self.db.transactions, self.itemsets, self.max_jaccard)
