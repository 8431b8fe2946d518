"""UnionSize(P_1 ... P_k, D, S): S is the number of transactions that hold at least one of the k patterns.

It is CoverSize for a set of patterns, as in the models of Guns, Nijssen and De Raedt, "k-Pattern set mining under
constraints", TKDE 2013. A transaction is possible for a block if it holds the block's present items, and certain if
it also holds the free ones:

    S lies between the numbers of transactions that are certain, and that are possible, for some block
    a free item loses 1 if, with it present, fewer than min(S) transactions would be possible
    a free item loses 0 if, with it absent, more than max(S) transactions would be certain

This is domain consistent on the items while only one bound of S binds. With both it is weaker, and holes in the
domain of S are not used. It is exact once all items are fixed.
"""

import cython
from cython.cimports.closedglobal.conditional.covers import BlockCovers
from cython.cimports.closedglobal.conditional.database import Node
from cython.cimports.closedglobal.filtering.bounds import Bounds
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint

from closedglobal.base.transactions import Transactions
from closedglobal.filtering.description import SetOfPatterns


class UnionSizeFilter(SideConstraint):
    def __init__(self, transactions: Transactions, k: int) -> None:
        self.blocks = BlockCovers(transactions, k)

    def attach(self, pattern_filter: PatternFilter, bounds: Bounds, first: cython.int) -> int:
        self.bounds = bounds
        self.s = first
        return 0

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        block: cython.int
        self.blocks.follow(self.bounds.lows.data, self.bounds.highs.data)
        if not self.bounds.narrow(self.s, self.blocks.n_certain, self.blocks.n_possible):
            return False
        may_lose: cython.int = self.blocks.n_possible - self.bounds.low(self.s)
        may_gain: cython.int = self.bounds.high(self.s) - self.blocks.n_certain
        for block in range(self.blocks.k):
            if self.blocks.choose_exclusive(block) > may_lose and not self.fix_lacked(block, may_lose, 0):
                return False
            if self.blocks.choose_near(block, False) > may_gain and not self.fix_lacked(block, may_gain, 1):
                return False
        return True

    def fix_lacked(self, block: cython.int, slack: cython.int, value: cython.int) -> bool:
        """Give this value to each free item of the block that more than `slack` chosen transactions lack."""
        item: cython.int
        for item in range(self.blocks.n_items):
            is_lacked: cython.bint = self.blocks.is_free(block, item) and self.blocks.count_lacking(item) > slack
            if is_lacked and not self.bounds.narrow(block * self.blocks.n_items + item, value, value):
                return False
        return True


class UnionSize(SetOfPatterns):
    """The size variable equals the number of transactions that hold at least one of the k patterns.

    Its bounds and the items filter each other. The items are domain consistent while only one bound binds.
    """

    role = "size"

    @property
    def own_bounds(self) -> list[tuple[int, int]]:
        return [(0, len(self.db))]

    def new_filter(self) -> SideConstraint:
        return UnionSizeFilter(self.db.transactions, self.k)
