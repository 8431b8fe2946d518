"""UnionArea(P_1 ... P_k, D, A): A is the number of cells (transaction, item) that lie in some pattern's tile.

A pattern's tile is its cover times its items, as in the tiling model of Guns, Nijssen and De Raedt, "k-Pattern set
mining under constraints", TKDE 2013. A cell of the data is possible for a block if its item is not absent there and
its transaction holds the block's present items. It is certain if its item is present and its transaction holds the
present and the free items:

    A lies between the numbers of cells that are certain, and that are possible, for some block
    a free item loses a value if, with that value, fewer than min(A) cells would be possible
                                                or more than max(A) cells would be certain

This is weaker than domain consistency, since the possible cells need not fit in k tiles. It is exact once all items
are fixed.
"""

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import ints_of
from cython.cimports.closedglobal.conditional.covers import CERTAIN, NEAR, POSSIBLE, BlockCovers
from cython.cimports.closedglobal.conditional.database import Node
from cython.cimports.closedglobal.constraints.union_area import Effect, Holder
from cython.cimports.closedglobal.filtering.bounds import Bounds
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.libc.string import memset

from closedglobal.base.transactions import Transactions
from closedglobal.filtering.description import SetOfPatterns


class UnionAreaFilter(SideConstraint):
    """The filter of UnionArea. One pass over the transactions finds the `Effect` of fixing each free variable.

    A transaction matters to the items that it lacks, and those are many. So its effect is added once to `of_block`,
    which counts for all of a block's items, and taken back in `of_variable` from the items that it holds.
    """

    def __init__(self, transactions: Transactions, k: int) -> None:
        self.blocks = BlockCovers(transactions, k)
        self.n_rows = len(transactions)
        holders = np.zeros(k * cython.sizeof(Holder) // cython.sizeof(cython.int), np.int32)
        effects = np.zeros((k * (1 + transactions.n_items), 4), np.int32)
        self.memory = [transactions.offsets, transactions.cells, holders, effects]
        self.offsets = ints_of(transactions.offsets)
        self.cells = ints_of(transactions.cells)
        self.holders = cython.cast(cython.pointer[Holder], ints_of(holders))
        self.of_block = cython.cast(cython.pointer[Effect], ints_of(effects))
        self.of_variable = self.of_block + self.blocks.k

    def attach(self, pattern_filter: PatternFilter, bounds: Bounds, first: cython.int) -> int:
        self.bounds = bounds
        self.a = first
        return 0

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        row: cython.int
        block: cython.int
        item: cython.int
        self.blocks.follow(self.bounds.lows.data, self.bounds.highs.data)
        self.n_possible = self.blocks.count_cells(POSSIBLE)
        self.n_certain = self.blocks.count_cells(CERTAIN)
        if not self.bounds.narrow(self.a, self.n_certain, self.n_possible):
            return False
        if self.bounds.low(self.a) == self.n_certain and self.bounds.high(self.a) == self.n_possible:
            return True  # any values of the free items give an area within these bounds
        memset(self.of_block, 0, cython.sizeof(Effect) * self.blocks.k * (1 + self.blocks.n_items))
        for row in range(self.n_rows):
            self.read_row(row)
        for block in range(self.blocks.k):
            for item in range(self.blocks.n_items):
                if self.blocks.is_free(block, item) and not self.filter_item(block, item):
                    return False
        return True

    def filter_item(self, block: cython.int, item: cython.int) -> bool:
        value: cython.int
        variable: cython.int = block * self.blocks.n_items + item
        for value in range(2):
            lost: cython.int = self.of_block[block].lost[value] + self.of_variable[variable].lost[value]
            gained: cython.int = self.of_block[block].gained[value] + self.of_variable[variable].gained[value]
            is_too_small: cython.bint = self.n_possible - lost < self.bounds.low(self.a)
            is_too_large: cython.bint = self.n_certain + gained > self.bounds.high(self.a)
            if (is_too_small or is_too_large) and not self.bounds.narrow(variable, 1 - value, 1 - value):
                return False
        return True

    def read_row(self, row: cython.int) -> None:
        """Count a transaction's effects. An item that it lacks removes it at 1, and at 0 makes it certain if near."""
        block: cython.int
        cell: cython.int
        h: cython.int
        n_free: cython.int = 0
        self.n_holders = 0
        for block in range(self.blocks.k):
            if self.blocks.stands(block, POSSIBLE, row):
                is_certain: cython.int = self.blocks.stands(block, CERTAIN, row)
                self.holders[self.n_holders] = Holder(block, is_certain, self.blocks.stands(block, NEAR, row), 0, 0)
                self.n_holders += 1
                n_free += self.blocks.n_free[block]
        if not n_free:
            return
        for cell in range(self.offsets[row], self.offsets[row + 1]):
            self.read_cell(self.cells[cell])
        for h in range(self.n_holders):
            holder: Holder = self.holders[h]
            if not holder.is_certain and (holder.n_exclusive or holder.n_near):
                self.of_block[holder.block].lost[1] += holder.n_exclusive
                self.of_block[holder.block].gained[0] += holder.n_near
                of_item: cython.pointer[Effect] = self.of_variable + holder.block * self.blocks.n_items
                for cell in range(self.offsets[row], self.offsets[row + 1]):
                    of_item[self.cells[cell]].lost[1] -= holder.n_exclusive
                    of_item[self.cells[cell]].gained[0] -= holder.n_near

    def read_cell(self, item: cython.int) -> None:
        """Count a cell's effects. Its own item removes it at 0, and at 1 makes it certain if the transaction is."""
        low: cython.p_int = self.bounds.lows.data + item
        high: cython.p_int = self.bounds.highs.data + item
        n_items: cython.int = self.blocks.n_items
        n_blocks: cython.int = 0
        is_certain: cython.int = 0
        h: cython.int
        for h in range(self.n_holders):
            n_blocks += high[self.holders[h].block * n_items]
            is_certain |= low[self.holders[h].block * n_items] & self.holders[h].is_certain
        for h in range(self.n_holders if n_blocks and not is_certain else 0):
            holder: cython.pointer[Holder] = self.holders + h
            first: cython.int = holder.block * n_items
            is_exclusive: cython.int = high[first] & (n_blocks == 1)
            holder.n_exclusive += is_exclusive
            holder.n_near += low[first] & holder.is_near
            self.of_variable[first + item].lost[0] += is_exclusive
            self.of_variable[first + item].gained[1] += holder.is_certain


class UnionArea(SetOfPatterns):
    """The area variable equals the number of cells (transaction, item) that lie in the tile of some pattern.

    Its bounds and the items filter each other. That is weaker than domain consistency.
    """

    role = "area"

    @property
    def own_bounds(self) -> list[tuple[int, int]]:
        return [(0, len(self.db.transactions.cells))]

    def new_filter(self) -> SideConstraint:
        return UnionAreaFilter(self.db.transactions, self.k)
