"""Results as the search hands them out: flat arrays, without labels."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from closedglobal.base import stored
from closedglobal.errors import FormatError


@dataclass(frozen=True, slots=True)
class Batch:
    """Pattern p has the items cells[offsets[p]:offsets[p + 1]], ascending. The arrays are empty when counting.

    Unversioned pickles of `Patterns` name this class, with these fields in this order.
    """

    count: int
    offsets: NDArray[np.int32]
    cells: NDArray[np.int32]
    supports: NDArray[np.int32]

    @classmethod
    def of(cls, itemsets: Sequence[Sequence[int]], supports: Sequence[int]) -> "Batch":
        offsets = np.cumsum([0, *map(len, itemsets)], dtype=np.int32)
        cells = np.fromiter(chain.from_iterable(itemsets), np.int32)
        return cls(len(itemsets), offsets, cells, np.array(supports, np.int32))

    @classmethod
    def joined(cls, batches: Sequence["Batch"]) -> "Batch":
        ends, n_cells = [np.zeros(1, np.int32)], 0
        for batch in batches:
            ends.append(batch.offsets[1:] + np.int32(n_cells))
            n_cells += len(batch.cells)
        supports = np.concatenate([batch.supports for batch in batches])
        return cls(len(supports), np.concatenate(ends), np.concatenate([batch.cells for batch in batches]), supports)

    @classmethod
    def unpacked(cls, arrays: dict[str, bytes], n_items: int) -> "Batch":
        offsets, cells = stored.unpacked_rows(arrays, n_items)
        supports = stored.unpacked(arrays["supports"])
        if len(supports) != len(offsets) - 1:
            raise FormatError("the pickle is damaged: its patterns and supports differ in number")
        return cls(len(supports), offsets, cells, supports)

    @property
    def nbytes(self) -> int:
        return self.offsets.nbytes + self.cells.nbytes + self.supports.nbytes

    def find(self, items: Sequence[int]) -> NDArray[np.intp]:
        """Where the patterns of exactly these items, ascending, are."""
        found = np.flatnonzero(np.diff(self.offsets) == len(items))
        for place, item in enumerate(items):
            found = found[self.cells[self.offsets[found] + place] == item]
        return found

    def head(self, count: int) -> "Batch":
        offsets = self.offsets[: count + 1]
        return Batch(min(count, self.count), offsets, self.cells[: offsets[-1]], self.supports[:count])
