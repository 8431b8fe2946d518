"""MaximalPattern(P, D, θ): the items with P_i = 1 are frequent, and no proper superset of them is.

A maximal pattern is closed, so rules 1 to 3 of ClosedPattern apply. With U the present and free items:

    fail if U with some absent item is frequent             (no pattern within U is maximal)
    every free item loses 0 if U is frequent                (only U can be)

This is weaker than domain consistency, so a search may meet failures. It is exact once all items are fixed.
"""

from functools import partial

import cython
from cython.cimports.closedglobal.conditional.database import (
    WITH_SUPPORTS,
    Node,
    restrict,
    union_support,
    union_supports_with_absent,
)
from cython.cimports.closedglobal.constraints.closed import ClosedFilter

from closedglobal.base.transactions import Transactions
from closedglobal.conditional.covers import SmallSubsets
from closedglobal.constraints.closed import closed_nogood
from closedglobal.filtering.description import PatternOfKind, Shortener


class MaximalFilter(ClosedFilter):
    def __init__(self, transactions: Transactions, min_support: int) -> None:
        ClosedFilter.__init__(self, transactions, min_support, WITH_SUPPORTS)

    def raise_min_support(self, min_support: cython.int) -> None:
        """Keep the threshold, since under a higher one other patterns would be maximal."""

    def filter_cover(self, node: Node) -> bool:
        return ClosedFilter.filter_cover(self, node) and self.filter_union(node)

    def filter_absent(self, node: Node, end: cython.int) -> bool:
        return ClosedFilter.filter_absent(self, node, end) and self.filter_union(node)

    def filter_union(self, node: Node) -> bool:
        if union_support(node, self.min_support) < self.min_support:
            return True
        k: cython.int
        with_absent: cython.p_int = union_supports_with_absent(node)
        for k in range(node.n_free, node.n_live):
            if with_absent[k] >= self.min_support:
                return False
        while node.n_free:
            node = restrict(node, node.n_free - 1, self.min_support)
            ClosedFilter.filter_cover(self, node)
        self.node = node
        return True


class MaximalPattern(PatternOfKind):
    """The items whose variable is 1 reach min_support, and no superset does.

    It adds to the rules of ClosedPattern a test of the largest pattern still possible. That is weaker than
    domain consistency.
    """

    kind = "maximal"
    filter_class = MaximalFilter

    def new_shortener(self) -> Shortener:
        return partial(closed_nogood, SmallSubsets(self.db.transactions, self.min_support))
