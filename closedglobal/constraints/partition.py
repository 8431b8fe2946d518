"""Partition(P_1 ... P_k, D): each transaction holds exactly one of the k patterns.

The conceptual clustering model of Guns, Nijssen and De Raedt, "k-Pattern set mining under constraints", TKDE 2013,
without its variables for transactions. A transaction is possible for a block if it holds the block's present items,
and certain if it also holds the free ones:

    fail if a transaction is possible for no block, or certain for two
    a free item of a block loses 1 if it is missing from a transaction that is possible for that block alone
    it loses 0 if it is all that keeps a transaction from being certain for that block, and for a second one

On the items this prunes as k Cover constraints with a sum for each transaction do. It is domain consistent once only
one block has free items.
"""

import cython
from cython.cimports.closedglobal.conditional.covers import BlockCovers
from cython.cimports.closedglobal.conditional.database import Node
from cython.cimports.closedglobal.filtering.bounds import Bounds
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint

from closedglobal.base.transactions import Transactions
from closedglobal.filtering.description import SetOfPatterns


class PartitionFilter(SideConstraint):
    def __init__(self, transactions: Transactions, k: int) -> None:
        self.blocks = BlockCovers(transactions, k)
        self.n_rows = len(transactions)

    def attach(self, pattern_filter: PatternFilter, bounds: Bounds, first: cython.int) -> int:
        self.bounds = bounds
        return 0

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        block: cython.int
        self.blocks.follow(self.bounds.lows.data, self.bounds.highs.data)
        if self.blocks.n_possible < self.n_rows or self.blocks.has_overlap:
            return False
        for block in range(self.blocks.k):
            if self.blocks.choose_exclusive(block) and not self.fix_lacked(block, 0):
                return False
            if self.blocks.choose_near(block, True) and not self.fix_lacked(block, 1):
                return False
        return True

    def fix_lacked(self, block: cython.int, value: cython.int) -> bool:
        """Give this value to each free item of the block that some chosen transaction lacks."""
        item: cython.int
        for item in range(self.blocks.n_items):
            is_lacked: cython.bint = self.blocks.is_free(block, item) and self.blocks.count_lacking(item) > 0
            if is_lacked and not self.bounds.narrow(block * self.blocks.n_items + item, value, value):
                return False
        return True


class Partition(SetOfPatterns):
    """Each transaction holds exactly one of the k patterns. Domain consistent once only one block has free items."""

    def new_filter(self) -> SideConstraint:
        return PartitionFilter(self.db.transactions, self.k)
