"""Pattern sets: a few closed patterns that together cover a class, many cells or many transactions."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.classes import Classes
from closedglobal.base.thresholds import Threshold, one_of, whole_number
from closedglobal.base.transactions import Transactions
from closedglobal.constraints.union_area import UnionArea
from closedglobal.constraints.union_size import UnionSize
from closedglobal.database import Database, as_database
from closedglobal.errors import InputError
from closedglobal.inputs.loaded import Loaded
from closedglobal.queries.sets.set_model import SetModel
from closedglobal.queries.sets.set_results import PatternSet
from closedglobal.running.run import Run
from closedglobal.search.query import Query

__all__ = ["pattern_set"]

GOALS = ("accuracy", "area", "support")


def pattern_set(
    db: Any,
    k: int,
    *,
    by: Literal["accuracy", "area", "support"] = "accuracy",
    target: Hashable = None,
    classes: Iterable[Hashable] | None = None,
    min_support: Threshold = 1,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> PatternSet:
    """Find the best set of at most k closed patterns.

    Parameters
    ----------
    db : Database, or anything that `Database` takes
        The transactions.
    k : int
        The greatest number of patterns. One that adds nothing to the others is left out.
    by : str
        What to maximize. "accuracy" counts the transactions of class `target` that hold at least one of the patterns,
        less the other transactions that do. "area" counts the cells (transaction, item) that lie in some pattern's
        tile, which is its cover times its items. "support" counts the transactions that hold at least one of the
        patterns, and is of use with `min_size`.
    target : label
        The class to cover, for "accuracy".
    classes : iterable of labels, optional
        A class for each transaction, in place of the database's own.
    min_support, min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `mine`. They hold for each pattern.
    timeout : float, optional
        After so many seconds, return the best set so far.
    progress : bool, optional
        Whether long runs show a bar with the best value and the bound. By default they do in terminals and notebooks.

    Returns
    -------
    PatternSet
        The patterns, with `value`, `bound` and `is_optimal`. It is empty, with the value 0, if no pattern helps.
    """
    run = Run(timeout=timeout, progress=progress, task="covering", unit="nodes")
    k, by = whole_number(k, "k", 1), one_of(by, "by", GOALS)  # type: ignore[assignment]
    db = as_database(db) if classes is None else Database(db, classes=classes)
    query = Query.of(db, min_support, "closed", locals())
    if by != "accuracy" and target is not None:
        raise InputError(f"a target goes only with by='accuracy', not with by={by!r}")
    # What it is worth to cover each transaction, or each cell.
    worth = np.ones(len(db.transactions.cells if by == "area" else db), np.int8)
    if by == "accuracy":
        worth[~_is_target(db, target)] = -1
    # No more patterns can help than there are things to cover.
    k = min(k, int(np.count_nonzero(worth > 0)))
    if k == 0:
        return PatternSet(db, [], run.stats, by=by, value=0, bound=0)
    if by == "accuracy":
        parts = {sign: db.transactions.take(np.flatnonzero(worth == sign)) for sign in (1, -1)}
        unions: dict[int, Any] = {sign: UnionSize(Database(Loaded(part, db.items)), k) for sign, part in parts.items()}
    else:
        unions = {1: (UnionArea if by == "area" else UnionSize)(db, k)}
    model = SetModel(db, k, query)
    gains = {model.add_integer(sign, union, model.item_variables): sign for sign, union in unions.items()}
    itemsets, _, bound = model.maximize(gains, run)
    itemsets, value = _without_useless(itemsets, db.transactions, worth, by == "area")
    return PatternSet(db, itemsets, run.stats, by=by, value=value, bound=max(bound or 0, 0))


def _is_target(db: Database, target: Hashable) -> NDArray[np.bool_]:
    classes = Classes.of(db.classes, "by='accuracy'")
    if target is None:
        raise InputError(f"by='accuracy' needs a target (--target); the classes are {classes.listed()}")
    return classes.numbers == classes.position(target)


def _without_useless(
    itemsets: list[list[int]], transactions: Transactions, worth: NDArray[np.int8], is_area: bool
) -> tuple[list[list[int]], int]:
    """The itemsets that add to the others, and their value. The model has k of them, if need be with repeats."""
    covered = {tuple(items): _covered(items, transactions, is_area) for items in itemsets}
    counts = np.zeros(len(worth), np.int32)
    for places in covered.values():
        counts[places] += 1
    while covered:
        shares = {items: worth[places[counts[places] == 1]].sum() for items, places in covered.items()}
        if shares[weakest := min(shares, key=shares.__getitem__)] > 0:
            break
        counts[covered.pop(weakest)] -= 1
    value = int(worth[counts > 0].sum())
    return (list(map(list, covered)), value) if value > 0 else ([], 0)


def _covered(items: list[int], transactions: Transactions, is_area: bool) -> NDArray[np.integer]:
    """The positions of the transactions in the cover, or of the cells in the tile."""
    rows = transactions.cover(items)
    if not is_area:
        return rows
    is_row, is_item = np.zeros(len(transactions), bool), np.zeros(transactions.n_items, bool)
    is_row[rows] = is_item[items] = True
    return np.flatnonzero(np.repeat(is_row, np.diff(transactions.offsets)) & is_item[transactions.cells])
