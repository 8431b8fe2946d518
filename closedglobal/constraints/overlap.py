"""Overlap(P, D, patterns, J): the cover of the items with P_i = 1 has a Jaccard index of at most J with each pattern.

For a pattern H, let p count the covered transactions outside its cover. Adding items only lowers p, so an extension
with a support of at least θ has θ - p or more inside (Hien et al.). It also keeps the u transactions inside that hold
all present and free items. Its Jaccard index with H is then at least max(θ - p, u) / (s(H) + p):

    fail if that exceeds J for some H
    a free item loses 1 if it would, with p counted for the present items and that one

θ is the least support that the rules on the same engine allow. This is weaker than domain consistency. It is exact
once all items are fixed, since u is then all that is inside.
"""

from collections.abc import Iterable
from fractions import Fraction

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, ints_of
from cython.cimports.closedglobal.conditional.covers import Covers, KeptCovers
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at, spend, support_of
from cython.cimports.closedglobal.filtering.bounds import Bounds
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.string import memcpy
from numpy.typing import NDArray

from closedglobal.base.deadline import heed
from closedglobal.base.ratios import Ratio, exact_ratio, rounded_down
from closedglobal.base.transactions import Transactions
from closedglobal.database import Items
from closedglobal.errors import InputError
from closedglobal.filtering.description import Data, Description
from closedglobal.results.pattern import Pattern


class OverlapFilter(SideConstraint):
    """The filter of Overlap. `kept` has the cover of each H, and `cores` its u.

    Without `looks_ahead` it only detects failure, and removes no value.
    """

    def __init__(
        self,
        transactions: Transactions,
        itemsets: Iterable[list[int]],
        max_jaccard: Fraction,
        *,
        min_support: int = 0,
        looks_ahead: bool = True,
    ) -> None:
        """Items below min_support are left out, which saves time where no pattern can have one."""
        self.covers = Covers(transactions, None, min_support)
        self.kept = KeptCovers(self.covers)
        self.cores = IntVector()
        self.looks_ahead = looks_ahead
        self.numerator, self.denominator = rounded_down(max_jaccard, len(transactions)).as_integer_ratio()
        for itemset in itemsets:
            heed()
            self.kept.keep_chosen(self.choose(np.array(itemset, np.int32)))

    def admit(self, items: NDArray[np.int32]) -> bool:
        """Whether a pattern satisfies the constraint. If so, it becomes one more H."""
        support: cython.int = self.choose(items)
        self.core_support = 0
        self.meet(support)
        if not self.is_within_bound(support, support):
            return False
        self.kept.keep_chosen(support)
        return True

    def choose(self, items: NDArray[np.int32]) -> int:
        return self.covers.choose_itemset(ints_of(items), len(items))

    def attach(self, pattern_filter: PatternFilter, bounds: Bounds, first: cython.int) -> int:
        self.pattern_filter = pattern_filter
        return 0

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        j: cython.int
        theta: cython.int = self.pattern_filter.min_support if node.n_free else node.support
        self.covers.follow(node)
        self.find_cores(node)
        if not self.may_hold(node, -1, node.support, theta):
            return False
        for j in range(node.n_free if self.looks_ahead else 0):
            if not self.may_hold(node, item_at(node, j), support_of(node, j), theta):
                exclude(node, j)
        return True

    def find_cores(self, node: Node) -> int:
        self.core_support = self.covers.choose_core(node) if node.n_free else 0
        if self.core_support:
            spend(node.work, self.meet(self.core_support))
            self.cores.reserve(self.kept.shared.size + 1)
            memcpy(self.cores.data, self.kept.shared.data, self.kept.shared.size * cython.sizeof(cython.int))
        return 0

    def may_hold(self, node: Node, item: cython.int, support: cython.int, theta: cython.int) -> bool:
        """Whether the bound allows the present items with `item` (-1 for none), which have this support."""
        inside: cython.int = max(theta, self.core_support)
        if inside * self.denominator <= self.numerator * support:  # the bound's denominator is at least the support
            return True
        self.covers.choose(node, item)
        spend(node.work, self.meet(inside))
        return self.is_within_bound(support, theta)

    def meet(self, inside: cython.int) -> int:
        """Intersect the chosen cover with each H. Skip those so large that `inside` shared transactions are allowed."""
        return self.kept.meet_chosen(inside * self.denominator // self.numerator if self.numerator else INT_MAX)

    def is_within_bound(self, support: cython.int, theta: cython.int) -> bool:
        """Whether the bound allows the chosen cover. Only an H that shares a transaction with it can object."""
        i: cython.int
        for i in range(self.kept.met.size):
            h: cython.int = self.kept.met.data[i]
            p: cython.int = support - self.kept.shared.data[h]
            least_inside: cython.int = max(theta - p, self.cores.data[h] if self.core_support else 0)
            if least_inside * self.denominator > self.numerator * (self.kept.supports.data[h] + p):
                return False
        return True


class Overlap(Description):
    """The cover of the items whose variable is 1 has a Jaccard index of at most max_jaccard with each pattern's cover.

    An item loses 1 if too few transactions would be left outside some pattern's cover, given the least support that
    the other constraints on these variables allow. That is weaker than domain consistency.
    """

    def __init__(self, db: Data, patterns: Iterable[Items], max_jaccard: Ratio) -> None:
        super().__init__(db)
        if isinstance(patterns, str | bytes | Pattern) or not isinstance(patterns, Iterable):
            raise InputError(f"patterns is {patterns!r}; it must be a list of patterns, even if there is just one")
        self.itemsets = [self.db.positions(pattern) for pattern in patterns]
        self.max_jaccard = exact_ratio(max_jaccard, "max_jaccard", len(self.db))

    def new_filter(self) -> SideConstraint:
        return OverlapFilter(self.db.transactions, self.itemsets, self.max_jaccard)
