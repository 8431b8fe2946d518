"""What every reader returns, and the order of labels."""

import dataclasses
import numbers
import re
import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from closedglobal.common.transactions import Transactions
from closedglobal.errors import InputError

_PLAIN_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")


@dataclass(frozen=True)
class Loaded:
    transactions: Transactions
    items: Sequence[Hashable]
    classes: Sequence[Hashable] | None = None
    notes: dict[str, str] = field(default_factory=dict)  # what was understood, for `closedglobal info`

    def reordered(self, order: Sequence[int]) -> "Loaded":
        """With only the items at these positions, in this order."""
        transactions = self.transactions.over(np.array(order, np.intp))
        return dataclasses.replace(self, transactions=transactions, items=[self.items[i] for i in order])

    def over(self, labels: Sequence[Hashable]) -> "Loaded":
        """The same transactions with exactly these items, some of which may occur nowhere."""
        check_distinct(labels, "item")
        position_of = {label: position for position, label in enumerate(labels)}
        for label in self.items:
            if label not in position_of:
                raise InputError(f"the data has the item {label!r}, which items lacks; to drop items use select()")
        new_item = np.array([position_of[label] for label in self.items], np.int32)
        return dataclasses.replace(self, transactions=self.transactions.renumber(new_item, len(labels)), items=labels)

    def tidied(self) -> "Loaded":
        """Without padding, and with the labels in their documented order."""
        labels: Sequence[Any] = self.items
        kinds = set(map(type, labels))
        if kinds <= {int} or kinds <= {str}:
            order = sorted(range(len(labels)), key=labels.__getitem__)
            return self.reordered(order[1:] if order and labels[order[0]] == "" else order)
        labels = [plain(label) for label in labels]
        kept = [position for position, label in enumerate(labels) if not is_missing(label)]
        return dataclasses.replace(self, items=labels).reordered(_in_order(kept, labels))

    def noting(self, notes: dict[str, str]) -> "Loaded":
        return dataclasses.replace(self, notes=notes | self.notes)


def _in_order(positions: list[int], labels: Sequence[Any]) -> list[int]:
    """Numbers, then strings, then other types by name; each group by value or, failing that, by repr."""
    groups: dict[tuple[int, str], list[int]] = {}
    for position in positions:
        label = labels[position]
        rank = 0 if isinstance(label, numbers.Real) else 1 if isinstance(label, str) else 2
        groups.setdefault((rank, type(label).__name__ if rank == 2 else ""), []).append(position)
    order = []
    for _, group in sorted(groups.items()):
        try:
            order += sorted(group, key=lambda position: _sort_key(labels[position]))
        except TypeError:
            order += sorted(group, key=lambda position: repr(labels[position]))
    return order


def _sort_key(label: Any) -> Any:
    # Sets compare by inclusion, and their repr changes with the hash seed.
    return sorted(map(repr, label)) if isinstance(label, frozenset) else label


def plain(label: Any) -> Any:
    """numpy's numbers and strings as Python's."""
    is_simple = isinstance(label, np.number | np.bool_ | np.character) and not isinstance(label, np.timedelta64)
    return label.item() if is_simple else label


def as_labels(labels: object, name: str) -> list[Hashable]:
    if isinstance(labels, str | bytes | set | frozenset | Mapping) or not isinstance(labels, Iterable):
        raise InputError(f"{name} must be a sequence of labels, not {type(labels).__name__}")
    return [plain(label) for label in labels]


def is_missing(value: object) -> bool:
    """Whether the value only pads a row: None, the empty string, NaN, NaT or pandas.NA."""
    if value is None or value is getattr(sys.modules.get("pandas"), "NA", None):
        return True
    return value == "" if isinstance(value, str) else (value != value) in (True, np.True_)


def integers_if_all(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    """Text labels as ints if all are plainly written ones, so that 007 stays as it is."""
    if all(isinstance(label, str) and _PLAIN_INTEGER.fullmatch(label) for label in labels):
        return [int(str(label)) for label in labels]
    return labels


def check_distinct(labels: Iterable[Hashable], what: str, error: type[InputError] = InputError) -> None:
    try:
        counts = Counter(labels)
    except TypeError as cause:
        raise error(f"every {what} must be hashable: {cause}") from None
    for label, count in counts.items():
        if count > 1:
            raise error(f"the {what} {label!r} is given {count} times; each must be distinct")
