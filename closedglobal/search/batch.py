"""Results as a search hands them out: flat arrays of item numbers, without labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from closedglobal.base import stored
from closedglobal.base.buffers import looked_up
from closedglobal.base.limits import check_size
from closedglobal.errors import FormatError


@dataclass(frozen=True, slots=True)
class Batch:
    """Some results of one query, each made of `width` itemsets: one for a pattern, two for an association rule.

    Itemset i has the items cells[offsets[i]:offsets[i + 1]], ascending. `supports` and each of `columns` have one entry
    for each result. A search that only counts leaves all arrays empty.

    Unversioned pickles of `Patterns` name this class, and hold its first four fields in this order.
    """

    count: int
    offsets: NDArray[np.int32]
    cells: NDArray[np.int32]
    supports: NDArray[np.int32]
    columns: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    width: int = 1

    @classmethod
    def of(cls, itemsets: Sequence[Sequence[int]], supports: Sequence[int], width: int = 1) -> "Batch":
        offsets = np.cumsum([0, *map(len, itemsets)], dtype=np.int32)
        cells = np.fromiter(chain.from_iterable(itemsets), np.int32)
        return cls(len(supports), offsets, cells, np.array(supports, np.int32), {}, width)

    @classmethod
    def joined(cls, batches: Sequence["Batch"]) -> "Batch":
        """All results of one or more batches with the same columns."""
        if len(batches) == 1:
            return batches[0]
        check_size(occurrences=sum(len(batch.cells) for batch in batches))
        ends, n_cells = [np.zeros(1, np.int32)], 0
        for batch in batches:
            ends.append(batch.offsets[1:] + np.int32(n_cells))
            n_cells += len(batch.cells)
        cells = np.concatenate([batch.cells for batch in batches])
        supports = np.concatenate([batch.supports for batch in batches])
        columns = {name: np.concatenate([batch.columns[name] for batch in batches]) for name in batches[0].columns}
        return cls(len(supports), np.concatenate(ends), cells, supports, columns, batches[0].width)

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in (self.offsets, self.cells, self.supports, *self.columns.values()))

    def sizes(self) -> NDArray[np.int32]:
        """The number of items in each result."""
        return np.diff(self.offsets[:: self.width])

    def with_columns(self, /, **columns: ArrayLike) -> "Batch":
        return replace(self, columns={**self.columns, **{name: np.asarray(each) for name, each in columns.items()}})

    def head(self, count: int) -> "Batch":
        offsets = self.offsets[: self.width * count + 1]
        columns = {name: column[:count] for name, column in self.columns.items()}
        cells = self.cells[: offsets[-1]]
        return Batch(min(count, self.count), offsets, cells, self.supports[:count], columns, self.width)

    def take(self, positions: NDArray[np.integer]) -> "Batch":
        """The results at these positions, in this order."""
        itemsets = np.add.outer(positions * self.width, np.arange(self.width)).ravel()
        columns = {name: column[positions] for name, column in self.columns.items()}
        return Batch(len(positions), *self.itemsets(itemsets), self.supports[positions], columns, self.width)

    def itemsets(self, positions: NDArray[np.integer]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The offsets and cells of the itemsets at these positions."""
        starts = self.offsets[positions]
        lengths = self.offsets[1:][positions] - starts
        offsets = np.zeros(len(positions) + 1, np.int32)
        np.cumsum(lengths, out=offsets[1:])
        sources = np.repeat(starts - offsets[:-1], lengths)
        sources += np.arange(len(sources), dtype=np.int32)
        return offsets, looked_up(self.cells, sources)

    def find(self, items: Sequence[int]) -> NDArray[np.intp]:
        """The positions of the itemsets that consist of these ascending items."""
        found = np.flatnonzero(np.diff(self.offsets) == len(items))
        for place, item in enumerate(items):
            found = found[self.cells[self.offsets[found] + place] == item]
        return found

    def packed(self) -> stored.State:
        """The arrays as little-endian bytes, for a pickle."""
        columns = {name: each.astype(each.dtype.newbyteorder("<"), copy=False) for name, each in self.columns.items()}
        arrays = stored.packed(offsets=self.offsets, cells=self.cells, supports=self.supports)
        return {**arrays, "columns": {name: (each.dtype.str, each.tobytes()) for name, each in columns.items()}}

    @classmethod
    def unpacked(cls, state: stored.State, n_items: int, width: int) -> "Batch":
        """The inverse of `packed`. Compiled code indexes by these arrays, so their lengths are checked."""
        offsets, cells = stored.unpacked_rows(state, n_items)
        supports = stored.unpacked(state["supports"])
        columns = {
            name: np.frombuffer(data, dtype, len(data) // np.dtype(dtype).itemsize).astype(dtype[1:], copy=False)
            for name, (dtype, data) in state.get("columns", {}).items()
        }
        if len(offsets) - 1 != width * len(supports) or any(len(each) != len(supports) for each in columns.values()):
            raise FormatError("the pickle is damaged: its itemsets and their numbers differ in count")
        return cls(len(supports), offsets, cells, supports, columns, width)
