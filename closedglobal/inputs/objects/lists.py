"""Data that is already in Python: decides what it is."""

import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from closedglobal.errors import InputError
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.loaded import Loaded, as_labels
from closedglobal.inputs.objects import frames, matrices
from closedglobal.inputs.tables import columns as tables


def load(data: Any, items: Iterable[Hashable] | None) -> Loaded:
    labels = None if items is None else as_labels(items, "items")
    is_numeric_array = isinstance(data, np.ndarray) and data.dtype.kind in "biufc"
    if is_numeric_array or frames.is_frame(data) or matrices.is_sparse(data):
        return matrices.load(data, labels, accepts_quantities=False)
    loaded = data if isinstance(data, Loaded) else _load_rows(data)
    return loaded if labels is None else loaded.over(labels)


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


def with_classes(loaded: Loaded, classes: Iterable[Hashable]) -> Loaded:
    labels = as_labels(classes, "classes")
    if len(labels) != len(loaded.transactions):
        raise InputError(f"classes has {len(labels):,} labels for {len(loaded.transactions):,} transactions")
    return tables.with_class_column(loaded, labels, lambda row: f"transaction {row}")
