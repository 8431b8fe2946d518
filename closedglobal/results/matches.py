"""Which new transactions hold which itemsets: as counts, as sums or as a matrix."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from closedglobal.base.optional import load
from closedglobal.base.transactions import Transactions
from closedglobal.conditional.matching import BLOCK_ROWS, Matcher
from closedglobal.running.budget import Budget


class MatchMatrix(np.ndarray[Any, np.dtype[np.bool_]]):
    """A Boolean array with a row for each basket. Whatever is computed from it is a plain array."""

    ids: tuple[Hashable, ...] | None = None
    """The id of each basket, if they have any."""

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()]

    def __repr__(self) -> str:
        return repr(np.asarray(self))


class ItemsetCovers:
    """The covers of some itemsets, given as in a batch, among some transactions. They are computed when asked for."""

    def __init__(self, transactions: Transactions, offsets: NDArray[np.int32], cells: NDArray[np.int32]) -> None:
        self._shape = len(transactions), len(offsets) - 1
        self._matcher = Matcher(transactions, np.ascontiguousarray(offsets), cells, transactions.n_items)
        self._starts = range(0, len(transactions), BLOCK_ROWS)

    def supports(self) -> NDArray[np.int32]:
        """The number of transactions that hold each itemset."""
        supports = np.zeros(self._shape[1], np.int32)
        for start in self._starts:
            supports += self._matcher.covers(start)[1]
        return supports

    def sums(self, values: ArrayLike) -> NDArray[np.float64]:
        """For each itemset, the sum of these values, one for each transaction, over its cover."""
        values, sums = np.asarray(values, float), np.zeros(self._shape[1])
        for rows, itemsets in self._pairs():
            sums += np.bincount(itemsets, values[rows], len(sums))
        return sums

    def dense(self) -> MatchMatrix:
        """A row for each transaction and a column for each itemset."""
        n_rows, n_itemsets = self._shape
        budget = Budget(None, "baskets", "give sparse=True")
        if n_rows * n_itemsets > budget.nbytes:
            raise budget.refusal(budget.nbytes // n_itemsets + 1)
        by_itemset = np.empty((n_itemsets, n_rows), bool)
        for start in self._starts:
            by_itemset[:, start : start + BLOCK_ROWS] = _bits(self._matcher.covers(start)[0])[:, : n_rows - start]
        return by_itemset.T.view(MatchMatrix)

    def sparse(self) -> Any:
        """The same as a SciPy CSR array."""
        sparse = load("scipy.sparse", "scipy")
        blocks = [sparse.csr_array((0, self._shape[1]), dtype=bool)]
        for start, (rows, itemsets) in zip(self._starts, self._pairs(), strict=True):
            shape = min(self._shape[0] - start, BLOCK_ROWS), self._shape[1]
            blocks.append(sparse.csr_array((np.ones(len(rows), bool), (rows - start, itemsets)), shape))
        return sparse.csr_array(sparse.vstack(blocks))

    def _pairs(self) -> Iterator[tuple[NDArray[np.int32], NDArray[np.int32]]]:
        """For each block of transactions, the transaction and the itemset of each match."""
        for start in self._starts:
            covers = self._matcher.covers(start)[0]
            itemsets, words = np.nonzero(covers)
            which, bits = np.nonzero(_bits(covers[itemsets, words, None]))
            yield (start + 64 * words[which] + bits).astype(np.int32), itemsets[which].astype(np.int32)


def _bits(words: NDArray[np.uint64]) -> NDArray[np.bool_]:
    return np.unpackbits(words.astype("<u8", copy=False).view(np.uint8), axis=1, bitorder="little").view(bool)
