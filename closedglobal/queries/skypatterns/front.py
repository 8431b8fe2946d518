"""Skypatterns: the Pareto front of the frequent patterns under several measures."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.classes import Classes
from closedglobal.base.deadline import heed
from closedglobal.base.thresholds import Threshold, one_of
from closedglobal.base.transactions import Transactions
from closedglobal.conditional.covers import Covers
from closedglobal.database import Database, as_database
from closedglobal.errors import InputError
from closedglobal.outputs.hints import why_no_items
from closedglobal.queries.skypatterns.adequate import AdequateFilter
from closedglobal.queries.skypatterns.dominance import Dominance
from closedglobal.results.pattern_lists import Patterns
from closedglobal.running.budget import Budget
from closedglobal.running.rounds import FallingThreshold, search_into
from closedglobal.running.run import Run
from closedglobal.running.worker import PAUSE, Pieces
from closedglobal.search.batch import Batch
from closedglobal.search.itemset_space import ItemsetSpace
from closedglobal.search.query import Query
from closedglobal.search.recorder import Recorder
from closedglobal.search.selectors import SizeBounds

__all__ = ["skypatterns"]

SkyMeasure = Literal["support", "area", "all_confidence", "growth_rate"]
MEASURES: tuple[SkyMeasure, ...] = get_args(SkyMeasure)

# A pattern's support, its size, the greatest support of its items, and its support in the target class.
Counts = tuple[int, ...]


def skypatterns(
    db: Any,
    min_support: Threshold,
    *,
    by: Iterable[SkyMeasure] | SkyMeasure = ("support", "area"),
    classes: Iterable[Hashable] | None = None,
    target_class: Hashable = None,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
    max_memory: int | None = None,
) -> Patterns:
    """Find the non-empty frequent patterns that no other equals or beats on all measures while beating them on one.

    Parameters
    ----------
    db, min_support
        As for `mine`.
    by : str or list of str
        Some of "support"; "area", which is support times size; "all_confidence", the support over the greatest support
        of one of the items; and "growth_rate", the pattern's share of `target_class` over its share of the rest.
    classes : iterable of labels, optional
        A class for each transaction, in place of `db.classes`.
    target_class : label, optional
        The class of the growth rate. Where there are two, it defaults to that of the first transaction.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `mine`. Only the patterns that they admit compete.
    timeout, progress, max_memory
        As for `mine`. After a timeout the result is the front so far.

    Returns
    -------
    Patterns
        In falling order of `by`. The values are in `measures`.
    """
    arguments = dict(locals())
    run = Run.of(arguments)
    measures = _measures_named(by)
    budget = Budget(max_memory, "patterns on the front", "add area to break ties, or raise min_support or max_memory")
    db = as_database(db) if classes is None else Database(db, classes=classes)
    if "growth_rate" not in measures and target_class is not None:
        raise InputError("target_class is for the growth rate: add growth_rate to by")
    is_other = _outside_target(db, target_class) if "growth_rate" in measures else None
    skyline = _Skyline(Query.of(db, min_support, "frequent", arguments), measures, is_other, budget)
    run.finish(FallingThreshold(skyline.query.max_support).rounds(skyline.search, skyline.least_support))
    if skyline.is_closed and "area" not in measures and not run.stopped_by:
        run.finish(skyline.add_equal_subsets())

    counts, groups = skyline.front()
    values = {name: _values(name, counts, is_other) for name in measures}
    batches: list[Batch] = []
    columns: dict[str, list[float]] = {name: [] for name in measures}
    for place in np.lexsort([-values[name] for name in reversed(measures)]).tolist():
        batches += groups[place]
        for name, column in columns.items():
            column += [values[name][place].item()] * sum(batch.count for batch in groups[place])
    hint = None if batches else why_no_items(db, min_support)
    return Patterns(db, batches, run.stats, run.stopped_by, measures=columns, hint=hint)


def _measures_named(by: Iterable[str] | str) -> list[str]:
    names = list(by) if isinstance(by, Iterable) and not isinstance(by, str) else [by]
    if not names:
        raise InputError(f"by is empty; give some of {', '.join(MEASURES)}")
    return list(dict.fromkeys(one_of(name, "a measure in by", MEASURES) for name in names))


def _outside_target(db: Database, target: Hashable) -> NDArray[np.int32]:
    classes = Classes.of(db.classes, "growth_rate")
    count = len(classes.labels)
    if count < 2:
        raise InputError(f"growth_rate compares two classes, but the data has {count * 'only '}{classes.listed() or 0}")
    if target is None and count > 2:
        raise InputError(
            f"growth_rate compares two classes, but the data has {count:,}: to set one against the others, "
            f"give target_class= (--target-class), one of {classes.listed()}"
        )
    return (classes.numbers != (0 if target is None else classes.position(target))).astype(np.int32)


def _values(measure: str, counts: NDArray[np.int32], is_other: NDArray[np.int32] | None) -> NDArray[Any]:
    support, size, greatest, in_target = counts.astype(np.int64).T
    if measure == "all_confidence":
        return support / greatest
    if measure == "growth_rate" and is_other is not None:
        n_other = int(is_other.sum())
        with np.errstate(divide="ignore"):
            return in_target * n_other / ((support - in_target) * (len(is_other) - n_other))
    return support * size if measure == "area" else support


class _Skyline:
    """The patterns that were undominated when they were found, grouped by their counts, since ties can be many.

    A pattern's closure has its support and its growth rate, and no smaller an area. So only closed patterns need be
    searched, unless a bound on size or cost rules closures out. All-confidence takes the adequate closure instead.
    """

    def __init__(self, query: Query, measures: list[str], is_other: NDArray[np.int32] | None, budget: Budget) -> None:
        transactions = query.transactions
        if query.forbid:
            # Without them in the data, no closure brings them back.
            kept = np.arange(transactions.n_items, dtype=np.int32)
            kept[query.forbid] = -1
            transactions = transactions.renumber(kept, transactions.n_items)
        self.is_closed = query.cost is None and query.max_size >= transactions.longest
        kind = "closed" if self.is_closed else "frequent"
        self.query = replace(query, transactions=transactions, kind=kind, min_size=max(query.min_size, 1), forbid=[])
        self._is_adequate = self.is_closed and "all_confidence" in measures
        self._longest = min(query.max_size, transactions.longest)
        self._item_supports = transactions.supports.astype(np.int32)
        covers = None if is_other is None else Covers(transactions, is_other)
        self._dominance = Dominance(measures, self._longest, self._item_supports, covers)
        self._budget = budget
        self._found: dict[Counts, list[Batch]] = {}
        self._nbytes = 0

    def least_support(self) -> int:
        def could_escape(support: int) -> bool:
            return self._dominance.is_undominated(support, self._longest, support, support)

        return bisect_left(range(len(self.query.transactions) + 2), True, self.query.min_support, key=could_escape)

    def search(self, min_support: int, max_support: int) -> Pieces:
        self._dominance.min_support, self._dominance.max_support = min_support, max_support
        return search_into(self._admit, self._space(self.query.from_support(min_support)))

    def _space(self, query: Query) -> ItemsetSpace:
        if not self._is_adequate:
            return query.space(extra=[self._dominance])
        pattern_filter = AdequateFilter(query.transactions, query.min_support, self._item_supports)
        recorder = Recorder(query.transactions.n_items, True)
        sizes = SizeBounds(query.min_size, query.max_size)
        return ItemsetSpace(pattern_filter, recorder, query.require, [], [sizes, self._dominance])

    def _admit(self, batch: Batch) -> None:
        rows = self._dominance.take_admitted(batch.count).reshape(-1, 4)
        order = np.lexsort(rows.T).astype(np.int32)
        for group in np.split(order, np.flatnonzero(np.diff(rows[order], axis=0).any(axis=1)) + 1):
            self.keep(batch.take(group), tuple(rows[group[0]].tolist()))

    def keep(self, batch: Batch, counts: Counts) -> None:
        self._found.setdefault(counts, []).append(batch)
        self._nbytes += _bytes_of(batch)
        if self._nbytes > self._budget.nbytes:
            kept = [each for group in self.front()[1] for each in group]
            self._nbytes = sum(map(_bytes_of, kept))
            # With less room than this, it would be back here at once.
            if self._nbytes > 0.9 * self._budget.nbytes:
                refusal = self._budget.refusal(sum(each.count for each in kept))
                kept.clear()  # a traceback keeps this frame alive
                self._found.clear()
                raise refusal

    def front(self) -> tuple[NDArray[np.int32], list[list[Batch]]]:
        """Drop the groups that have come to be dominated, and return the others' counts and patterns."""
        self._found = {
            counts: group for counts, group in self._found.items() if self._dominance.is_undominated(*counts)
        }
        return np.array(list(self._found), np.int32).reshape(-1, 4), list(self._found.values())

    def add_equal_subsets(self) -> Pieces:
        """Without the area, a subset with the same cover ties with its closure, and so joins its group."""
        self.front()
        for counts, group in list(self._found.items()):
            closed = Batch.joined(group)
            for begin, end in pairwise(closed.offsets.tolist() if counts[1] > self.query.min_size else ()):
                yield PAUSE
                yield from self._add_subsets(closed.cells[begin:end], counts)

    def _add_subsets(self, items: NDArray[np.int32], counts: Counts) -> Pieces:
        """Search over these items alone, and the transactions that have any of them."""
        covers = []
        for item in items.tolist():
            heed()
            covers.append(self.query.transactions.cover([item]))
        rows, numbers = np.unique(np.concatenate(covers), return_inverse=True)
        columns = np.repeat(np.arange(len(covers)), [len(cover) for cover in covers])
        subsets = replace(
            self.query,
            transactions=Transactions.from_pairs(numbers, columns, len(rows), len(covers)),
            kind="frequent",
            min_support=counts[0],
            max_support=counts[0],
            max_size=len(covers) - 1,
            require=np.searchsorted(items, self.query.require).tolist(),
        )
        return search_into(lambda batch: self.keep(replace(batch, cells=items[batch.cells]), counts), subsets.space())


def _bytes_of(batch: Batch) -> int:
    """The batch's size once it has the columns of the result."""
    return batch.nbytes + 8 * len(MEASURES) * batch.count
