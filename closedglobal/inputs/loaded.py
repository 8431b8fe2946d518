"""Transactions with their labels, as every reader returns them."""

import dataclasses
import operator
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.limits import check_size
from closedglobal.base.transactions import Transactions
from closedglobal.errors import InputError
from closedglobal.inputs.item_labels import check_distinct, in_order, is_missing, plain


@dataclass(eq=False, repr=False)
class Loaded:
    """Transactions over numbered items, and what the numbers stand for. Its methods return changed copies."""

    transactions: Transactions
    items: Sequence[Hashable]
    classes: Sequence[Hashable] | None = None
    notes: dict[str, str] = field(default_factory=dict)  # what was understood, for `closedglobal info`
    make_ids: Callable[[], Sequence[Hashable]] | None = None  # millions of ids are only made if they are asked for
    scheme: dict[str, Any] | None = None  # how a table gave the items: see tables/schemes.py

    def take(self, rows: NDArray[Any]) -> "Loaded":
        """Keep only these transactions, in this order."""
        all_ids = self.make_ids
        make_ids = all_ids and (lambda: list(map(all_ids().__getitem__, rows.tolist())))
        classes = self.classes and list(map(self.classes.__getitem__, rows.tolist()))
        return dataclasses.replace(self, transactions=self.transactions.take(rows), classes=classes, make_ids=make_ids)

    def repeated(self, counts: NDArray[np.float64]) -> "Loaded":
        counts = np.minimum(counts, 2**53)
        check_size(transactions=int(counts.sum()), occurrences=int(counts @ np.diff(self.transactions.offsets)))
        return self.take(np.repeat(np.arange(len(counts), dtype=np.int32), counts.astype(np.int64)))

    def pruned(self) -> "Loaded":
        """Drop the items that occur nowhere."""
        return self.reordered(np.flatnonzero(self.transactions.supports).tolist())

    def reordered(self, order: Sequence[int]) -> "Loaded":
        """Keep only the items at these positions, in this order."""
        transactions = self.transactions.over(np.array(order, np.intp))
        return dataclasses.replace(self, transactions=transactions, items=[*map(self.items.__getitem__, order)])

    def over(self, labels: Sequence[Hashable]) -> "Loaded":
        """The same transactions with exactly these items, some of which may occur nowhere."""
        check_distinct(labels, "item")
        position_of = {label: position for position, label in enumerate(labels)}
        for label in self.items:
            if label not in position_of:
                raise InputError(f"the data has the item {label!r}, which items lacks; to drop items use select()")
        new_item = np.array([position_of[label] for label in self.items], np.int32)
        return dataclasses.replace(self, transactions=self.transactions.renumber(new_item, len(labels)), items=labels)

    def relabelled(self, labels: Sequence[Hashable]) -> "Loaded":
        """Give each item a new label. Items that get the same one become one."""
        position_of: dict[Hashable, int] = {}
        new_item = np.array([position_of.setdefault(label, len(position_of)) for label in labels], np.int32)
        rows = self.transactions
        if len(position_of) < len(labels):
            rows = Transactions.from_pairs(rows.row_of_cells(), new_item[rows.cells], len(rows), len(position_of))
        return dataclasses.replace(self, transactions=rows, items=list(position_of))

    def tidied(self) -> "Loaded":
        """Drop the labels that only pad, and put the others in their documented order."""
        labels: Sequence[Any] = self.items
        kinds = set(map(type, labels))
        if kinds <= {int} and all(map(operator.lt, labels, labels[1:])):
            return self
        if kinds <= {int} and -(2**63) <= min(labels, default=0) <= max(labels, default=0) < 2**63:
            return self.reordered(np.argsort(np.array(labels, np.int64)).tolist())
        if kinds <= {int} or kinds <= {str}:
            order = sorted(range(len(labels)), key=labels.__getitem__)
            return self.reordered(order[1:] if order and labels[order[0]] == "" else order)
        try:
            loaded = self.relabelled([plain(label) for label in labels])
        except TypeError as cause:
            raise InputError(f"an item cannot be a label: {cause}") from None
        kept = [position for position, label in enumerate(loaded.items) if not is_missing(label)]
        return loaded.reordered(in_order(kept, loaded.items))

    def noting(self, notes: dict[str, str]) -> "Loaded":
        return dataclasses.replace(self, notes=notes | self.notes)
