"""Data that is already in Python: collections of labels, matrices and data frames."""

import dataclasses
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from closedglobal.errors import FormatError, InputError
from closedglobal.inputs.item_labels import as_labels, is_missing
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.objects import frames, iterables, matrices

Labels = Iterable[Hashable] | None


def load(data: Any, items: Labels, classes: Labels = None, ids: Labels = None, counts: Labels = None) -> Loaded:
    labels = None if items is None else as_labels(items, "items")
    if is_matrix(data):
        loaded = matrices.load(data, labels, accepts_quantities=False)
    else:
        loaded = data if isinstance(data, Loaded) else iterables.load(data)
        loaded = loaded if labels is None else loaded.over(labels)
    if classes is not None:
        # The classes no longer come from a column, so new rows must not take theirs from it.
        scheme = loaded.scheme and {key: each for key, each in loaded.scheme.items() if key != "class_column"}
        loaded = dataclasses.replace(loaded, classes=_one_each(classes, "classes", "class", loaded), scheme=scheme)
    if ids is not None:
        loaded = dataclasses.replace(loaded, make_ids=_one_each(ids, "ids", "id", loaded).copy)
    if counts is None:
        return loaded
    numbers = _one_each(counts, "counts", "count", loaded)
    for row, count in enumerate(numbers):
        if isinstance(count, bool) or not isinstance(count, int | float) or count < 0 or count % 1 != 0:
            raise InputError(f"transaction {row}: the count {count!r:.50} is not a whole number, 0 or more")
    loaded = loaded.repeated(np.array([min(count, 2**53) for count in numbers], float))
    return loaded if labels is not None or is_matrix(data) or isinstance(data, Loaded) else loaded.pruned()


def is_matrix(data: Any) -> bool:
    is_numeric_array = isinstance(data, np.ndarray) and data.dtype.kind in "biufc"
    return is_numeric_array or frames.is_frame(data) or matrices.is_sparse(data)


def _one_each(given: Iterable[Hashable], name: str, what: str, loaded: Loaded) -> list[Any]:
    labels = as_labels(given, name)
    if len(labels) != len(loaded.transactions):
        raise InputError(f"{name} has {len(labels):,} labels for {len(loaded.transactions):,} transactions")
    try:
        distinct = set(labels)
    except TypeError as cause:
        raise FormatError(f"every {what} must be hashable: {cause}") from None
    if any(map(is_missing, distinct)):
        raise FormatError(f"transaction {list(map(is_missing, labels)).index(True)}: the {what} is missing")
    return labels
