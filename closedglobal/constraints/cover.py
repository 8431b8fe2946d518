"""Cover(P, D, T): T_j = 1 exactly when transaction j holds all the items with P_i = 1.

The coverage constraint of De Raedt, Guns and Nijssen, "Constraint programming for itemset mining", KDD 2008.

    T_j loses 1 if j lacks a present item
    T_j loses 0 if j lacks no present and no free item
    a free item loses 1 if some j with T_j = 1 lacks it
    a free item loses 0 if it is all that some j with T_j = 0 lacks

This is domain consistent on the items. T is too, except that the value 1 is not removed from T_j when covering j
would also cover a transaction whose variable is 0.
"""

from functools import partial

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import ints_of
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at
from cython.cimports.closedglobal.constraints.cover import FREE, PRESENT
from cython.cimports.closedglobal.filtering.bounds import Bounds
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint

from closedglobal.base.transactions import Transactions
from closedglobal.filtering.description import Description, Nogood, Shortener


class CoverFilter(SideConstraint):
    """The filter of Cover. It reads only the open rows: those that the items alone have not yet decided.

    They come first in `open_rows`. Their number is kept as a variable's upper bound, so that backtracking restores it.
    """

    def __init__(self, transactions: Transactions) -> None:
        self.n_rows = len(transactions)
        by_item = np.zeros((2, transactions.n_items), np.int32)
        self.memory = [transactions.offsets, transactions.cells, np.arange(self.n_rows, dtype=np.int32), *by_item]
        self.offsets = ints_of(self.memory[0])
        self.cells = ints_of(self.memory[1])
        self.open_rows = ints_of(self.memory[2])
        self.state = ints_of(self.memory[3])
        self.holders = ints_of(self.memory[4])

    def attach(self, pattern_filter: PatternFilter, bounds: Bounds, first: cython.int) -> int:
        self.bounds = bounds
        self.first = first
        self.n_open = bounds.add(0, self.n_rows)
        return 0

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        j: cython.int
        self.note_items(node, True)
        holds: cython.bint = self.filter_rows(node, has_grown)
        self.note_items(node, False)
        for j in range(node.n_free if holds else 0):
            if self.holders[item_at(node, j)] < self.n_required:
                exclude(node, j)
        return holds

    def filter_rows(self, node: Node, has_grown: cython.bint) -> bool:
        """Filter each open row. If no item became present, skip those too short to hold nearly all the free items."""
        place: cython.int
        row: cython.int
        low: cython.p_int = self.bounds.lows.data + self.first
        high: cython.p_int = self.bounds.highs.data + self.first
        self.n_required = 0
        for place in range(self.bounds.high(self.n_open) - 1, -1, -1):
            row = self.open_rows[place]
            least_lacked: cython.int = node.n_present + node.n_free - (self.offsets[row + 1] - self.offsets[row])
            may_matter: cython.bint = has_grown or low[row] or least_lacked <= 1 - high[row]
            if may_matter and not self.filter_row(node, place):
                return False
        return True

    def filter_row(self, node: Node, place: cython.int) -> bool:
        row: cython.int = self.open_rows[place]
        is_required: cython.int = self.bounds.low(self.first + row)
        present_lacked: cython.int = node.n_present
        free_lacked: cython.int = node.n_free
        sum_of_lacked: cython.longlong = self.sum_of_free
        state: cython.p_int = self.state
        cells: cython.p_int = self.cells
        cell: cython.int
        for cell in range(self.offsets[row], self.offsets[row + 1]):
            present_lacked -= state[cells[cell]] == PRESENT
            free_lacked -= state[cells[cell]] == FREE
            sum_of_lacked -= cells[cell] * (state[cells[cell]] == FREE)
        for cell in range(self.offsets[row], self.offsets[row + is_required]):
            self.holders[cells[cell]] += state[cells[cell]] == FREE
        self.n_required += is_required
        node.work.effort += 4 * (self.offsets[row + 1] - self.offsets[row])
        if present_lacked or not free_lacked:
            return self.decide(place, not present_lacked)
        if free_lacked == 1 and self.bounds.high(self.first + row) == 0:
            return self.bounds.narrow(cython.cast(cython.int, sum_of_lacked), 1, 1)
        return True

    def decide(self, place: cython.int, value: cython.int) -> bool:
        row: cython.int = self.open_rows[place]
        last: cython.int = self.bounds.high(self.n_open) - 1
        self.open_rows[place] = self.open_rows[last]
        self.open_rows[last] = row
        return self.bounds.narrow(self.n_open, 0, last) and self.bounds.narrow(self.first + row, value, value)

    def note_items(self, node: Node, is_noted: cython.bint) -> None:
        """Write each present and free item's state, or wipe it. `holders` counts the required rows with an item."""
        j: cython.int
        self.sum_of_free = 0
        for j in range(node.n_present):
            self.state[node.work.present[j]] = PRESENT * is_noted
        for j in range(node.n_free):
            self.state[item_at(node, j)] = FREE * is_noted
            self.holders[item_at(node, j)] *= not is_noted
            self.sum_of_free += item_at(node, j)


def cover_nogood(transactions: Transactions, ones: list[int], zeros: list[int]) -> Nogood | None:
    """Some T_j = 1 with a present item that j lacks, or some T_j = 0 with all the items that j lacks absent."""
    n_items: cython.int = transactions.n_items
    present = {variable for variable in ones if variable < n_items}
    absent = {variable for variable in zeros if variable < n_items}
    # The transaction in question is most often the last of one of the lists.
    for variables, is_covered in ((ones[-1:], True), (zeros[-1:], False), (ones, True), (zeros, False)):
        for variable in variables:
            if variable >= n_items:
                begin, end = transactions.offsets[variable - n_items : variable - n_items + 2].tolist()
                lacked = (present if is_covered else absent).difference(transactions.cells[begin:end].tolist())
                if is_covered and lacked:
                    return [min(lacked), variable], []
                if not is_covered and len(lacked) == n_items - (end - begin):
                    return [], [*lacked, variable]
    return None


class Cover(Description):
    """The variable of each transaction is 1 exactly when the transaction holds all the items whose variable is 1.

    The items are domain consistent. A transaction's variable is too, except that the value 1 is not removed when
    covering that transaction would also cover one whose variable is 0.
    """

    role = "cover"

    @property
    def own_bounds(self) -> list[tuple[int, int]]:
        return [(0, 1)] * len(self.db)

    def new_filter(self) -> SideConstraint:
        return CoverFilter(self.db.transactions)

    def new_shortener(self) -> Shortener:
        return partial(cover_nogood, self.db.transactions)
