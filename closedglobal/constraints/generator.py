"""GeneratorPattern(P, D, θ): the items with P_i = 1 are frequent, and no proper subset has the same support.

Every subset of a frequent generator is one, so 0 always has a support. A free item j loses 1 iff the present
items with j are not a frequent generator:

    they are infrequent                                     (rule 2 of ClosedPattern)
    or j is a full extension                                (j would be redundant)
    or dropping some present item from them gains nothing   (j would make that one redundant)

This gives domain consistency.
"""

from functools import partial

import cython
from cython.cimports.closedglobal.conditional.covers import Covers
from cython.cimports.closedglobal.conditional.database import (
    FORGOTTEN,
    ConditionalDatabase,
    Node,
    is_removed,
    item_at,
    remove_one_if,
    settle,
    support_of,
)
from cython.cimports.closedglobal.constraints.closed import rule_2
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter

from closedglobal.base.transactions import Transactions
from closedglobal.conditional.covers import SmallSubsets
from closedglobal.constraints.closed import frequent_nogood
from closedglobal.filtering.description import Nogood, PatternOfKind, Shortener


class GeneratorFilter(PatternFilter):
    def __init__(self, transactions: Transactions, min_support: int) -> None:
        PatternFilter.__init__(self, ConditionalDatabase(transactions, FORGOTTEN), min_support)
        self.is_downward_closed = True
        self.covers = Covers(transactions, None, min_support)

    def filter_cover(self, node: Node) -> bool:
        if node.support < self.min_support:
            return False
        rule_2(node, self.min_support)
        j: cython.int
        for j in range(node.n_free):
            remove_one_if(node, j, support_of(node, j) == node.support)
            if not is_removed(node, j):
                self.covers.follow(node)
                remove_one_if(node, j, not self.covers.needs_every_decision(node, item_at(node, j)))
        settle(node, self.min_support)
        return True


def generator_nogood(subsets: SmallSubsets, ones: list[int], zeros: list[int]) -> Nogood:
    """Every subset of a solution is one, so no absent item is ever to blame."""
    return frequent_nogood(subsets, ones, zeros) or (ones, [])


class GeneratorPattern(PatternOfKind):
    """The items whose variable is 1 reach min_support, and no subset has their support.

    An item loses 1 if the pattern would be infrequent or have a redundant item, which is domain consistent.
    """

    kind = "generator"
    filter_class = GeneratorFilter

    def new_shortener(self) -> Shortener:
        return partial(generator_nogood, SmallSubsets(self.db.transactions, self.min_support))
