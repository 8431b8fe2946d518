"""Data that is already in Python: decides what it is."""

import dataclasses
import os
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from closedglobal.errors import InputError
from closedglobal.inputs import frames, matrices, tables
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.loaded import Loaded, check_distinct, plain


def load(data: Any, items: Iterable[Hashable] | None) -> Loaded:
    labels = None if items is None else _as_labels(items, "items")
    is_numeric_array = isinstance(data, np.ndarray) and data.dtype.kind in "biufc"
    if is_numeric_array or frames.is_frame(data) or matrices.is_sparse(data):
        return matrices.load(data, labels, accepts_quantities=False)
    loaded = data if isinstance(data, Loaded) else _load_rows(data)
    return loaded if labels is None else over_items(loaded, labels)


def _load_rows(data: Any) -> Loaded:
    if isinstance(data, str | bytes | os.PathLike) or hasattr(data, "readline"):
        raise InputError(f"expected transactions, not {type(data).__name__}: to read a file use Database.read(path)")
    if isinstance(data, Mapping):
        raise InputError("a mapping is ambiguous: use Database(data.values()) if each value is a transaction")
    if any(hasattr(type(data), name) for name in ("column_names", "columns")):
        raise InputError(f"a {type(data).__name__} is not read: make a pandas or Polars DataFrame of it first")
    try:
        rows = iter(data)
    except TypeError:
        raise InputError(f"expected an iterable of transactions, not {type(data).__name__}") from None
    loaded, width = intern_rows(rows)
    if width > 2 and len(loaded.transactions) > 1 and len(loaded.items) == 2 and set(loaded.items) == {0, 1}:
        message = "these rows are read as baskets of the items 0 and 1; for a one-hot table use Database.from_onehot"
        warnings.warn(message, stacklevel=4)
    return loaded.tidied()


def over_items(loaded: Loaded, labels: Sequence[Hashable]) -> Loaded:
    """The same transactions with exactly these items, some of which may occur nowhere."""
    check_distinct(labels, "item")
    position_of = {label: position for position, label in enumerate(labels)}
    for label in loaded.items:
        if label not in position_of:
            raise InputError(f"the data has the item {label!r}, which items lacks; to drop items use select()")
    new_item = np.array([position_of[label] for label in loaded.items], np.int32)
    return dataclasses.replace(loaded, transactions=loaded.transactions.renumber(new_item, len(labels)), items=labels)


def with_classes(loaded: Loaded, classes: Iterable[Hashable]) -> Loaded:
    labels = _as_labels(classes, "classes")
    if len(labels) != len(loaded.transactions):
        raise InputError(f"classes has {len(labels):,} labels for {len(loaded.transactions):,} transactions")
    return tables.with_class_column(loaded, labels, lambda row: f"transaction {row}")


def _as_labels(labels: object, name: str) -> list[Hashable]:
    if isinstance(labels, str | bytes | set | frozenset | Mapping) or not isinstance(labels, Iterable):
        raise InputError(f"{name} must be a sequence of labels, not {type(labels).__name__}")
    return [plain(label) for label in labels]
