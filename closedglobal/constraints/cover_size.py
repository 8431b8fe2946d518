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
    Node,
    exclude,
    item_at,
    support_of,
    union_support,
    union_supports_without_free,
)
from cython.cimports.closedglobal.filtering.bounds import Bounds
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint

from closedglobal.filtering.description import Description


def can_fall_to(node: Node, max_support: cython.int) -> bool:
    """Whether adding free items can bring the support down to max_support."""
    return node.support <= max_support or union_support(node, max_support + 1) <= max_support


class CoverSizeFilter(SideConstraint):
    def attach(self, pattern_filter: PatternFilter, bounds: Bounds, first: cython.int) -> int:
        self.pattern_filter = pattern_filter
        self.bounds = bounds
        self.s = first
        return 0

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        if not self.bounds.narrow(self.s, union_support(node, 0), node.support):
            return False
        self.pattern_filter.raise_min_support(self.bounds.low(self.s))
        j: cython.int = node.n_free - 1
        while j >= 0 and support_of(node, j) < self.bounds.low(self.s):
            exclude(node, j)
            j -= 1
        return node.support <= self.bounds.high(self.s) or self.include_indispensable(node)

    def include_indispensable(self, node: Node) -> bool:
        """Make present the free items without which the support stays above max(S)."""
        j: cython.int
        without: cython.p_int = union_supports_without_free(node)
        for j in range(node.n_free):
            if without[j] > self.bounds.high(self.s) and not self.bounds.narrow(item_at(node, j), 1, 1):
                return False
        return True


class CoverSize(Description):
    """The support variable equals the number of transactions that hold all the items whose variable is 1.

    Its bounds and the items filter each other. The items are domain consistent while only one bound binds.
    """

    role = "support"

    @property
    def own_bounds(self) -> list[tuple[int, int]]:
        return [(0, len(self.db))]

    def new_filter(self) -> SideConstraint:
        return CoverSizeFilter()
