"""Data that is already in Python: decides what it is."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from closedglobal.errors import InputError
from closedglobal.inputs.labels import as_labels
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.objects import frames, lists, matrices
from closedglobal.inputs.tables.columns import with_class_column


def load(data: Any, items: Iterable[Hashable] | None) -> Loaded:
    labels = None if items is None else as_labels(items, "items")
    if _is_matrix(data):
        return matrices.load(data, labels, accepts_quantities=False)
    loaded = data if isinstance(data, Loaded) else lists.load(data)
    return loaded if labels is None else loaded.over(labels)


def with_classes(loaded: Loaded, classes: Iterable[Hashable]) -> Loaded:
    labels = as_labels(classes, "classes")
    if len(labels) != len(loaded.transactions):
        raise InputError(f"classes has {len(labels):,} labels for {len(loaded.transactions):,} transactions")
    return with_class_column(loaded, labels, lambda row: f"transaction {row}")


def _is_matrix(data: Any) -> bool:
    is_numeric_array = isinstance(data, np.ndarray) and data.dtype.kind in "biufc"
    return is_numeric_array or frames.is_frame(data) or matrices.is_sparse(data)
