"""CoverSize(P, D, S): S equals the support of the items with P_i = 1.

After Schaus, Aoga and Guns, "CoverSize: a global constraint for frequency-based itemset mining", CP 2017.
With U the present and free items:

    S lies between the support of U and that of the present items
    a free item j loses 1 if the present items with j have a support below min(S)   (rule 2 of ClosedPattern)
    a free item j loses 0 if U without j has a support above max(S)

This is domain consistent on the items while only one bound of S binds. With both it is weaker, and holes in
the domain of S are not used. It is exact once all items are fixed.
"""

import cython
from cython.cimports.closedglobal.conditional.database import (
    FORGOTTEN,
    ConditionalDatabase,
    Node,
    restrict,
    settle,
    union_support,
    union_supports_without_free,
)
from cython.cimports.closedglobal.rules.base import Rules
from cython.cimports.closedglobal.rules.closed import rule_2

from closedglobal.common.transactions import Transactions


def can_fall_to(node: Node, max_support: cython.int) -> bool:
    """Whether adding free items can bring the support down to max_support."""
    return node.support <= max_support or union_support(node, max_support + 1) <= max_support


class CoverSizeRules(Rules):
    """min_support and max_support are the bounds of S."""

    def __init__(self, transactions: Transactions) -> None:
        Rules.__init__(self, ConditionalDatabase(transactions, FORGOTTEN), 0)
        self.max_support = len(transactions)

    def filter_cover(self, node: Node) -> bool:
        rule_2(node, self.min_support)
        settle(node, self.min_support)
        return self.filter_max_support(node)

    def filter_absent(self, node: Node, end: cython.int) -> bool:
        return self.filter_max_support(node)

    def narrow(self, min_support: cython.int, max_support: cython.int) -> bool:
        """Filter after the bounds of S moved inwards."""
        self.min_support = min_support
        self.max_support = max_support
        if min_support > min(max_support, self.node.support):
            return False
        rule_2(self.node, min_support)
        return self.apply_exclusions()

    def least_support(self) -> int:
        return union_support(self.node, 0)

    def filter_max_support(self, node: Node) -> bool:
        j: cython.int
        while can_fall_to(node, self.max_support):
            j = self.indispensable_item(node)
            if j < 0:
                self.node = node
                return True
            node = restrict(node, j, self.min_support)
            rule_2(node, self.min_support)
            settle(node, self.min_support)
        return False

    def indispensable_item(self, node: Node) -> int:
        """The position of a free item without which the support stays above max(S), or -1."""
        if node.support <= self.max_support:
            return -1
        j: cython.int
        without: cython.p_int = union_supports_without_free(node)
        for j in range(node.n_free):
            if without[j] > self.max_support:
                return j
        return -1
