"""Databases that need no download."""

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.limits import check_size
from closedglobal.base.thresholds import exact_number, whole_number
from closedglobal.base.transactions import Transactions
from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.inputs.loaded import Loaded

__all__ = ["paper_example", "quest", "tic_tac_toe"]

SQUARES = tuple(f"{row}-{column}" for row in ("top", "middle", "bottom") for column in ("left", "middle", "right"))
_LINES = ((0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8), (0, 4, 8), (2, 4, 6))
_PICKS_AT_ONCE = 1 << 18


def paper_example() -> Database:
    """The example of the ClosedPattern paper, from its Table 1.

    Returns
    -------
    Database
        Six transactions over the items A to E.
    """
    return Database(list(row) for row in ("ACD", "BCE", "ABCE", "BE", "ABCE", "BCE"))


def tic_tac_toe() -> Database:
    """The 958 final boards of tic-tac-toe with x moving first.

    Returns
    -------
    Database
        Its items run from "top-left=x" to "bottom-right=b", where b is blank. The class is whether x won.
    """
    finished: list[str] = []
    boards = {"b" * 9}
    for player in "xoxoxoxox":
        boards = {board[:at] + player + board[at + 1 :] for board in boards for at in range(9) if board[at] == "b"}
        over = {board for board in boards if _has_won(board, player) or "b" not in board}
        finished += over
        boards -= over
    finished.sort()
    return Database(
        ([f"{square}={mark}" for square, mark in zip(SQUARES, board, strict=True)] for board in finished),
        items=[f"{square}={mark}" for square in SQUARES for mark in "xob"],
        classes=[_has_won(board, "x") for board in finished],
    )


def _has_won(board: str, player: str) -> bool:
    return any(all(board[square] == player for square in line) for line in _LINES)


def quest(
    *,
    n_transactions: int = 10_000,
    n_items: int = 1_000,
    transaction_size: float = 10,
    pattern_size: float = 4,
    n_patterns: int = 2_000,
    seed: int = 0,
) -> Database:
    """Synthetic baskets in the manner of the IBM Quest generator.

    Baskets are filled from hidden itemsets, each of which loses some items at random. The defaults with 100,000
    transactions are those of T10I4D100K.

    Parameters
    ----------
    n_transactions : int
        The number of baskets. The hidden itemsets do not depend on it, so it scales the same population.
    n_items : int
        The number of items.
    transaction_size, pattern_size : float
        The mean number of items in a basket, and in a hidden itemset.
    n_patterns : int
        The number of hidden itemsets.
    seed : int
        The same seed gives the same baskets.

    Returns
    -------
    Database
        Its items are 0 to n_items - 1.
    """
    check_size(transactions=whole_number(n_transactions, "n_transactions"), items=whole_number(n_items, "n_items", 1))
    for name, size in (("transaction_size", transaction_size), ("pattern_size", pattern_size)):
        if exact_number(size, name) < 1:
            raise InputError(f"{name} is {size!r}; it must be at least 1")
    check_size(
        occurrences=int(n_transactions * transaction_size + whole_number(n_patterns, "n_patterns", 1) * pattern_size)
    )
    # RandomState, unlike Generator, promises the same stream in every numpy release.
    random = np.random.RandomState(whole_number(seed, "seed") % 2**32)
    hidden = _hidden_itemsets(random, n_patterns, pattern_size, n_items)
    popularity = random.exponential(size=n_patterns)
    popularity /= popularity.sum()
    survival = random.normal(0.75, 0.15, n_patterns).clip(0.1, 1)
    ends = np.cumsum(1 + random.poisson(transaction_size - 1, n_transactions))

    # One long stream of picked itemsets is cut into baskets; an itemset goes whole to where its middle falls.
    rows, items = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
    filled, total = 0, int(ends[-1]) if n_transactions else 0
    while filled < total:
        picks = random.choice(n_patterns, min(_PICKS_AT_ONCE, total - filled), p=popularity)
        picked = hidden.take(picks)
        pick_of_cell = picked.row_of_cells()
        survives = random.random_sample(len(pick_of_cell)) < survival[picks][pick_of_cell]
        sizes = np.bincount(pick_of_cell[survives], minlength=len(picks))
        basket = np.searchsorted(ends, filled + np.cumsum(sizes) - sizes / 2).astype(np.int32)[pick_of_cell]
        survives &= basket < n_transactions
        rows.append(basket[survives])
        items.append(picked.cells[survives])
        filled += int(sizes.sum())
    baskets = Transactions.from_pairs(np.concatenate(rows), np.concatenate(items), n_transactions, n_items)
    return Database(Loaded(baskets, range(n_items)))


def _hidden_itemsets(random: "np.random.RandomState", count: int, mean_size: float, n_items: int) -> Transactions:
    """Each itemset takes a share of its items from the one before, so that patterns overlap."""
    itemsets: list[NDArray[np.int64]] = [np.zeros(0, np.int64)]
    for size in 1 + random.poisson(mean_size - 1, count):
        shared = random.permutation(itemsets[-1])[: int(size * min(random.exponential(0.5), 1))]
        itemsets.append(np.concatenate([shared, random.randint(n_items, size=size - len(shared), dtype=np.int64)]))
    rows = np.repeat(np.arange(count), [len(itemset) for itemset in itemsets[1:]])
    return Transactions.from_pairs(rows, np.concatenate(itemsets), count, n_items)
