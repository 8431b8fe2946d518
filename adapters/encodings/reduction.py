"""What the encodings may leave out of the data."""

from itertools import pairwise

import numpy as np

from closedglobal.base.transactions import Transactions
from closedglobal.constraints import filter_of
from closedglobal.propagation.engine import Engine

from .model import Integers


def live_items(kind: str, transactions: Transactions, min_support: int) -> Integers | None:
    """The items that can still be 1 after the filter has run once, or None if it fails. At support 0, all."""
    items = np.arange(transactions.n_items)
    if min_support == 0:
        return items
    result = Engine(filter_of(kind, transactions, min_support)).filter([], [])
    return None if result is None else np.delete(items, np.array(result[1], np.intp))


def merged(transactions: Transactions) -> tuple[Transactions, Integers]:
    """The distinct rows in order of appearance, each with its items ascending, and which each transaction is."""
    rows = Transactions.from_pairs(
        transactions.row_of_cells(), transactions.cells, len(transactions), transactions.n_items
    )
    cells = rows.cells.tobytes()
    number_of: dict[bytes, int] = {}
    spans = pairwise((rows.offsets.astype(np.int64) * rows.cells.itemsize).tolist())
    row_of = np.array([number_of.setdefault(cells[begin:end], len(number_of)) for begin, end in spans], np.intp)
    return rows.take(np.unique(row_of, return_index=True)[1]), row_of
