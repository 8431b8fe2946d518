"""The auxiliary variables of the decomposition, which say of each row whether the pattern covers it."""

import copy
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from closedglobal.base.transactions import Transactions

from .model import Compare, Constraint, Integers, linear
from .reduction import merged


class Rows:
    """The transactions over the items `x`, since all others are 0. Row j stands for w[j] equal transactions.

    t[j] = 1 iff row j lacks no item of the pattern, and u[j] = 1 iff it lacks at most one.
    """

    def __init__(self, transactions: Transactions, x: Integers, first_auxiliary: int, *, merges: bool) -> None:
        self.transactions = transactions
        self.x = x
        self._rows = transactions.over(x)
        self.row_of: Integers = np.arange(len(transactions))  # for each transaction
        if merges:
            self._rows, self.row_of = merged(self._rows)
        self.w = self.weights_of(np.arange(len(transactions)))
        self.t = first_auxiliary + np.arange(len(self._rows))
        self._has_u = False

    @property
    def u(self) -> Integers:
        """The variables u[j], which are defined only if this is read."""
        self._has_u = True
        return self.t + len(self.t)

    @property
    def n_auxiliaries(self) -> int:
        return len(self.t) * (1 + self._has_u)

    def moved(self, items_by: int, auxiliaries_by: int) -> "Rows":
        """The same rows for another block of item variables, with auxiliary variables of its own."""
        other = copy.copy(self)
        other.x, other.t = self.x + items_by, self.t + auxiliaries_by
        return other

    def cells(self) -> tuple[Integers, Integers]:
        """The row of each cell, and the place of its item in `x`."""
        return self._rows.row_of_cells(), self._rows.cells

    def weights_of(self, transactions: Integers) -> Integers:
        """For each row, how many of these transactions it stands for."""
        return np.bincount(self.row_of[transactions], minlength=len(self._rows))

    def by_item(self) -> Iterator[tuple[int, Integers]]:
        """Each item's variable, and the rows that hold it."""
        return ((item, self._rows.cover([column])) for column, item in enumerate(self.x.tolist()))

    def definitions(self) -> Iterator[Constraint]:
        for row, (begin, end) in enumerate(pairwise(self._rows.offsets.tolist())):
            lacking = np.delete(self.x, self._rows.cells[begin:end])
            yield from _at_most(lacking, 0, self.t[row])
            if self._has_u:
                yield from _at_most(lacking, 1, self.t[row] + len(self.t))

    def n_bytes(self) -> int:
        """About how long the definitions are as XML."""
        n_lacking = len(self._rows) * len(self.x) - len(self._rows.cells)
        term_bytes = len(f"x[{2 * self.transactions.n_items // 3}] 1 ")
        return (2 * term_bytes * n_lacking + 200 * len(self._rows)) * (1 + self._has_u)


def _at_most(x: Integers, count: int, flag: int) -> Iterator[Constraint]:
    """flag = 1 iff at most `count` of x are 1."""
    if len(x) <= count:
        yield Compare(int(flag), "eq", 1)
        return
    scope, ones = np.append(x, flag), np.ones_like(x)
    yield from linear(scope, np.append(ones, count + 1), "ge", count + 1)
    yield from linear(scope, np.append(ones, len(x) - count), "le", len(x))
