"""Transactions as collections of labels: lists, sets, generators, a Series or an Arrow array of lists."""

import dataclasses
import os
import sys
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from closedglobal.errors import InputError
from closedglobal.inputs import doubts
from closedglobal.inputs.interning import AscendingIntegers, intern_rows
from closedglobal.inputs.item_labels import is_arrow, is_missing
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.objects.frames import lazy_index
from closedglobal.results.pattern import Pattern

_SAMPLE_ROWS = 200
_WIDEST_LONG_TABLE = 12


def load(data: Any) -> Loaded:
    _refuse_other_objects(data)
    if is_arrow(data, "Array", "ChunkedArray"):
        data = [() if row is None else row for row in data.to_pylist()]
    loaded, width = intern_rows(_rows_of(data))
    if width > 2 and len(loaded.transactions) > 1 and len(loaded.items) == 2 and set(loaded.items) == {0, 1}:
        doubts.warn("these rows are read as baskets of the items 0 and 1; for a one-hot table use Database.from_onehot")
    elif 2 <= width <= _WIDEST_LONG_TABLE and len(loaded.transactions) > 2:
        _question_table(_first_rows(data, loaded))
    if not isinstance(loaded.items, AscendingIntegers):
        loaded = loaded.tidied()
        doubts.about_labels(loaded.items)
    return dataclasses.replace(loaded, make_ids=lazy_index(data))


def refuse_results(*candidates: object, names: Collection[Hashable] = ()) -> None:
    """Refuse results of mining, which could pass for transactions: as data or rows, or by a frame's column names."""
    # Whoever has a result has imported its module.
    outcome = getattr(sys.modules.get("closedglobal.results.listing"), "SearchReport", Pattern)
    is_frame = "support" in names and any(name in names for name in ("itemsets", "antecedents", "labels", "items"))
    if is_frame or any(isinstance(each, (Pattern, outcome)) for each in candidates):
        raise InputError(
            "these are results of mining, not transactions: pass the transactions that they were mined from, "
            "since supports are counted in those"
        )


def _rows_of(data: Any) -> Sequence[Any] | Iterator[Any]:
    """The rows, checked for results of mining. Only the first and last are looked at, so large data pays nothing."""
    if type(data) in (list, tuple):  # a known length lets memory be reserved at once
        refuse_results(*data[:1], *data[-1:])
        return data
    try:
        rows = iter(data)
    except TypeError:
        raise InputError(f"expected an iterable of transactions, not {type(data).__name__}") from None
    first = list(islice(rows, 1))
    refuse_results(*first)
    return chain(first, rows)


def _refuse_other_objects(data: Any) -> None:
    refuse_results(data)
    if isinstance(data, str | bytes | os.PathLike) or hasattr(data, "readline"):
        raise InputError(f"expected transactions, not {type(data).__name__}: to read a file use Database.read(path)")
    if isinstance(data, Mapping):
        raise InputError("a mapping is ambiguous: use Database(data.values()) if each value is a transaction")
    if any(hasattr(type(data), name) for name in ("column_names", "columns")):
        raise InputError(f"a {type(data).__name__} is not read: make a pandas, Polars or Arrow table of it first")


def _first_rows(data: Any, loaded: Loaded) -> list[Any]:
    if isinstance(data, list | tuple | np.ndarray):
        return [row for row in data[:_SAMPLE_ROWS] if isinstance(row, list | tuple | np.ndarray)]
    # An iterator is spent, but its rows are still in the order of their cells.
    first = loaded.transactions.take(np.arange(min(len(loaded.transactions), _SAMPLE_ROWS)))
    return [[loaded.items[item] for item in row] for row in np.split(first.cells, first.offsets[1:-1])]


def _question_table(rows: list[Any]) -> None:
    """Warn if rows of one length seem to come from a long table, with an id among their cells."""
    are_pairs = len(rows) > 3 and len(rows[0]) == 2
    if len(rows) < 3 or not (are_pairs or any(isinstance(cell, str) for cell in rows[0])):
        return
    from closedglobal.inputs.detection.ids import id_column_of

    cells = [["" if is_missing(cell) else str(cell) for cell in row] for row in rows]
    if (position := id_column_of(cells)) is not None:
        doubts.warn(
            f"each row is read as a basket, though column {position} seems to hold ids such as {cells[0][position]!r}: "
            "for a row for each item use Database.from_long(frame, ...); else leave that column out"
        )
