"""FrequentPattern(P, D, θ): the items with P_i = 1 have support at least θ.

Rule 2 of ClosedPattern alone gives domain consistency: every subset of a frequent pattern is frequent, so
0 always has a support, and 1 has one iff the present items stay frequent with it.
"""

from functools import partial

import cython
from cython.cimports.closedglobal.conditional.database import FORGOTTEN, ConditionalDatabase, Node, settle, support_of
from cython.cimports.closedglobal.constraints.closed import rule_2
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter

from closedglobal.base.transactions import Transactions
from closedglobal.conditional.covers import SmallSubsets
from closedglobal.constraints.closed import frequent_nogood
from closedglobal.filtering.description import PatternOfKind, Shortener


class FrequentFilter(PatternFilter):
    def __init__(self, transactions: Transactions, min_support: int) -> None:
        PatternFilter.__init__(self, ConditionalDatabase(transactions, FORGOTTEN), min_support)
        self.is_downward_closed = True

    def filter_cover(self, node: Node) -> bool:
        if node.support < self.min_support:
            return False
        rule_2(node, self.min_support)
        settle(node, self.min_support)
        return True

    def is_entailed(self) -> bool:
        """Each free item costs at most the transactions that lack it. If the support can bear the sum, any go."""
        j: cython.int = self.node.n_free
        spare: cython.int = self.node.support - self.min_support
        while j > 0 and spare >= 0:
            j -= 1
            spare -= self.node.support - support_of(self.node, j)
        return spare >= 0


class FrequentPattern(PatternOfKind):
    """The items whose variable is 1 reach min_support.

    An item loses 1 if the pattern would be infrequent with it, which is domain consistent.
    """

    kind = "frequent"
    filter_class = FrequentFilter

    def new_shortener(self) -> Shortener:
        return partial(frequent_nogood, SmallSubsets(self.db.transactions, self.min_support))
