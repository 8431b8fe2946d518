"""MinimalRarePattern(P, D, θ): the items with P_i = 1 have a support below θ, and every proper subset reaches θ.

These sets are the negative border of the frequent ones. Each is a generator, and so is each of its subsets. With U
the present and free items:

    every free item loses 1 if the present items are rare
    a free item j loses 1 if the present items with j have a rare proper subset
                          or are frequent, but no generator         (the rules of GeneratorPattern)
    fail if U is frequent                                           (no pattern within U is rare)

This is weaker than domain consistency, so a search may meet failures. It is exact once all items are fixed.
"""

import cython
from cython.cimports.closedglobal.conditional.covers import Covers
from cython.cimports.closedglobal.conditional.database import (
    FORGOTTEN,
    ConditionalDatabase,
    Node,
    is_removed,
    item_at,
    remove_one_if,
    restrict,
    settle,
    support_of,
    union_support,
)
from cython.cimports.closedglobal.constraints.closed import rule_2
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter

from closedglobal.base.transactions import Transactions
from closedglobal.filtering.description import PatternOfKind


class MinimalRareFilter(PatternFilter):
    """The filter of MinimalRarePattern. θ is an upper bound here, so it is kept apart from `min_support`."""

    def __init__(self, transactions: Transactions, theta: int) -> None:
        PatternFilter.__init__(self, ConditionalDatabase(transactions, FORGOTTEN), 0)
        self.theta = theta
        self.covers = Covers(transactions, None, theta)

    def include_item(self, j: cython.int) -> bool:
        """Fix an item to 1. If that makes the pattern rare no other can follow, so the new node lists no free item."""
        parent: Node = self.node  # type: ignore[has-type]
        self.propagations += 1
        self.node = restrict(parent, j, self.theta if support_of(parent, j) < self.theta else self.min_support)
        return self.filter_cover(self.node)

    def filter_cover(self, node: Node) -> bool:
        if node.support < self.min_support:
            return False
        rule_2(node, self.min_support)
        j: cython.int
        for j in range(node.n_free):
            remove_one_if(node, j, node.support < self.theta or support_of(node, j) == node.support)
            if not is_removed(node, j):
                remove_one_if(node, j, not self.stays_minimal(node, j))
        settle(node, self.min_support)
        return self.can_become_rare(node)

    def filter_absent(self, node: Node, end: cython.int) -> bool:
        return self.can_become_rare(node)

    def stays_minimal(self, node: Node, j: cython.int) -> bool:
        """Whether, with j, dropping any present item raises the support, and to at least θ."""
        self.covers.follow(node)
        return self.covers.gains_from_every_decision(node, item_at(node, j), max(self.theta - support_of(node, j), 1))

    def can_become_rare(self, node: Node) -> bool:
        return union_support(node, self.theta) < self.theta


class MinimalRarePattern(PatternOfKind):
    """The items whose variable is 1 do not reach min_support, but every proper subset of them does.

    An item loses 1 if the pattern would have a rare proper subset or a redundant item, and the constraint fails if
    the largest pattern still possible is frequent. That is weaker than domain consistency.
    """

    kind = "minimal_rare"
    filter_class = MinimalRareFilter
