"""A database without its labels: all that the compiled code, and a remote worker, ever see."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.buffers import counted, looked_up
from closedglobal.base.limits import check_size

Integers = NDArray[np.integer]


@dataclass(frozen=True, eq=False)
class Transactions:
    """Transaction t has the distinct items cells[offsets[t]:offsets[t + 1]], each below n_items."""

    offsets: NDArray[np.int32]
    cells: NDArray[np.int32]
    n_items: int

    def __post_init__(self) -> None:
        check_size(transactions=len(self), items=self.n_items, occurrences=len(self.cells))
        self.offsets.flags.writeable = self.cells.flags.writeable = False

    @classmethod
    def from_pairs(cls, rows: Integers, items: Integers, n_rows: int, n_items: int) -> "Transactions":
        """From (transaction, item) pairs in any order, repeats included."""
        check_size(transactions=n_rows, items=n_items, occurrences=len(rows))
        width = max(n_items, 1)
        pairs = np.sort(rows.astype(np.int64) * width + items.astype(np.int64))
        pairs = pairs[np.diff(pairs, prepend=-1) != 0]
        offsets = np.searchsorted(pairs, np.arange(n_rows + 1, dtype=np.int64) * width)
        return cls(offsets.astype(np.int32), (pairs % width).astype(np.int32), n_items)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def supports(self) -> NDArray[np.int64]:
        return counted(self.cells, self.n_items)

    def knowing(self, supports: NDArray[np.int64]) -> "Transactions":
        """Fill the cache of `supports`, for a maker that has counted them on its way. Returns self."""
        vars(self)["supports"] = supports
        return self

    @cached_property
    def longest(self) -> int:
        return int(np.diff(self.offsets).max(initial=0))

    def row_of_cells(self) -> NDArray[np.int32]:
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.offsets))

    @cached_property
    def _occurrences(self) -> tuple[NDArray[np.intp], NDArray[np.int32]]:
        starts = np.concatenate([[0], np.cumsum(self.supports)])
        return starts, self.row_of_cells()[np.argsort(self.cells, kind="stable")]

    def cover(self, items: list[int]) -> NDArray[np.int32]:
        """The transactions that hold all the items, ascending."""
        if not items:
            return np.arange(len(self), dtype=np.int32)
        starts, rows = self._occurrences
        rarest, *others = sorted((rows[starts[item] : starts[item + 1]] for item in items), key=len)
        for other in others:
            rarest = rarest[other.take(np.searchsorted(other, rarest), mode="clip") == rarest]
        return rarest.copy()

    def take(self, rows: Integers) -> "Transactions":
        """Only these transactions, in this order."""
        lengths = self.offsets[1:][rows] - self.offsets[rows]
        offsets = np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])
        check_size(occurrences=int(offsets[-1]))
        picked = np.repeat(self.offsets[rows] - offsets[:-1], lengths) + np.arange(offsets[-1])
        return Transactions(offsets.astype(np.int32), self.cells[picked], self.n_items)

    def over(self, items: Integers) -> "Transactions":
        """With only these items, numbered in this order."""
        new_item = np.full(self.n_items, -1, np.int32)
        new_item[items] = np.arange(len(items))
        return self.renumber(new_item, len(items))

    def renumber(self, new_item: NDArray[np.int32], n_items: int) -> "Transactions":
        """Item i becomes new_item[i], or is dropped where that is -1. No two may become the same."""
        if np.array_equal(new_item, np.arange(self.n_items)):
            return Transactions(self.offsets, self.cells, n_items)
        cells = looked_up(new_item, self.cells)
        if new_item.min(initial=0) >= 0:
            return Transactions(self.offsets, cells, n_items)
        kept = cells >= 0
        kept_before = np.concatenate([np.zeros(1, np.int32), np.cumsum(kept, dtype=np.int32)])
        return Transactions(kept_before[self.offsets], cells[kept], n_items)
