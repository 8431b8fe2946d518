"""The transaction database, with its items' labels."""

import dataclasses
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from types import MappingProxyType
from typing import Any

import numpy as np

from closedglobal.base import stored
from closedglobal.base.thresholds import Threshold, min_count
from closedglobal.base.transactions import Transactions
from closedglobal.errors import InputError
from closedglobal.inputs import objects
from closedglobal.inputs.labels import plain
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.objects import frames, matrices
from closedglobal.inputs.options import Column, Columns, ReadOptions, Source
from closedglobal.results.pattern import Pattern

__all__ = ["Database"]

Items = Iterable[Hashable] | Pattern


class Database:
    """An immutable list of transactions, each a set of items.

    `data` is an iterable of collections of hashable labels, a 0/1 array, a SciPy sparse matrix or a one-hot
    data frame. None, NaN and "" are padding, not items. `items` names an array's columns or, for other data,
    fixes which items exist and their order. `classes` gives each transaction a label that is not mined.
    """

    def __init__(
        self, data: Any, *, items: Iterable[Hashable] | None = None, classes: Iterable[Hashable] | None = None
    ) -> None:
        if isinstance(data, Database):
            data = data._loaded
        loaded = objects.load(data, items)
        self._adopt(loaded if classes is None else objects.with_classes(loaded, classes))

    def _adopt(self, loaded: Loaded) -> None:
        self._items = tuple(loaded.items)
        self._classes = None if loaded.classes is None else tuple(loaded.classes)
        self.transactions = loaded.transactions
        self._loaded: Loaded = dataclasses.replace(loaded, items=self._items, classes=self._classes)

    @classmethod
    def read(
        cls,
        source: Source,
        *,
        format: str | None = None,
        encoding: str | None = None,
        separator: str | None = None,
        header: bool | None = None,
        transaction_column: Columns | None = None,
        item_column: Column | None = None,
        class_column: Column | None = None,
        ignore_columns: Columns | None = None,
        item_separator: str | None = None,
        sheet: str | int | None = None,
    ) -> "Database":
        """Read a path, an open file or "-" (standard input), compressed or not.

        `format` is fimi, spmf, cp4im, arff, cxt, orange, orange-basket, or the layout of a table (in CSV, JSON,
        a workbook, Parquet or Feather): baskets, onehot, long or categorical. Whatever is not given is detected;
        where that is unclear, a FormatError lists the readings, each with its options. A column or a sheet is a
        name or a position from 0; `transaction_column` may list several. `item_separator` splits a cell that
        lists a whole basket.
        """
        from closedglobal.inputs import files

        options = ReadOptions(
            format,
            encoding,
            separator,
            header,
            transaction_column,
            item_column,
            class_column,
            ignore_columns,
            item_separator,
            sheet,
        )
        return cls(files.read(source, options))

    @classmethod
    def from_onehot(cls, table: Any, *, items: Iterable[Hashable] | None = None) -> "Database":
        """From an array, sparse matrix or data frame with a column for each item. Any quantity counts once."""
        return cls(matrices.load(table, items, accepts_quantities=True))

    @classmethod
    def from_long(cls, frame: Any, *, transaction_column: Columns, item_column: Column) -> "Database":
        """From a pandas, Polars or Arrow table with a row for each item of each transaction."""
        return cls(frames.load_long(frame, transaction_column, item_column))

    @classmethod
    def from_categorical(cls, frame: Any, *, class_column: Column | None = None) -> "Database":
        """From a pandas, Polars or Arrow table, each cell giving the item "column=value"."""
        return cls(frames.load_categorical(frame, class_column))

    @property
    def items(self) -> tuple[Hashable, ...]:
        """The labels: in column order for a matrix, else ascending, numbers before strings before other types."""
        return self._items

    @property
    def classes(self) -> tuple[Hashable, ...] | None:
        """Each transaction's class, if the data has any."""
        return self._classes

    @property
    def notes(self) -> Mapping[str, str]:
        """How a file was understood: its format, encoding, separator and so on."""
        return MappingProxyType(self._loaded.notes)

    def __len__(self) -> int:
        return len(self.transactions)

    def __iter__(self) -> Iterator[frozenset[Hashable]]:
        cells = self.transactions.cells
        for begin, end in pairwise(self.transactions.offsets):
            yield frozenset([self._items[item] for item in cells[begin:end].tolist()])

    def __repr__(self) -> str:
        return f"<Database: {len(self):,} transactions, {len(self._items):,} items>"

    def __getstate__(self) -> stored.State:
        rows = stored.packed(offsets=self.transactions.offsets, cells=self.transactions.cells)
        return stored.state_of(transactions=rows, items=self._items, classes=self._classes, notes=dict(self.notes))

    def __setstate__(self, state: stored.State) -> None:
        stored.check_version(state, "Database")
        n_items = len(state["items"])
        transactions = Transactions(*stored.unpacked_rows(state["transactions"], n_items), n_items)
        self._adopt(Loaded(transactions, state["items"], state["classes"], state["notes"]))

    def support(self, items: Items) -> int:
        """The number of transactions that hold all the items."""
        return len(self.transactions.cover(self.positions(items)))

    def cover(self, items: Items) -> list[int]:
        """The positions, from 0, of the transactions that hold all the items."""
        return self.transactions.cover(self.positions(items)).tolist()

    def closure(self, items: Items) -> frozenset[Hashable]:
        """The items common to all transactions that hold these; every item if there is no such transaction."""
        covered = self.transactions.take(self.transactions.cover(self.positions(items)))
        return frozenset(self._items[item] for item in np.flatnonzero(covered.supports == len(covered)))

    def frequent(self, min_support: Threshold) -> "Database":
        """The same transactions over the items that reach min_support. It has the same patterns from there up."""
        least = min(min_count(min_support, len(self)), len(self) + 1)
        return Database(self._loaded.reordered(np.flatnonzero(self.transactions.supports >= least).tolist()))

    def select(self, items: Items) -> "Database":
        """The same transactions over only these items, which keep their order in `self.items`."""
        return Database(self._loaded.reordered(self.positions(items)))

    def split_by_class(self) -> dict[Hashable, "Database"]:
        """Each class's transactions, all over the same `items`."""
        if self._classes is None:
            raise InputError("this database has no classes: give classes= or class_column= when making it")
        rows: dict[Hashable, list[int]] = {}
        for row, label in enumerate(self._classes):
            rows.setdefault(label, []).append(row)
        return {
            label: Database(Loaded(self.transactions.take(np.array(members)), self._items, [label] * len(members)))
            for label, members in rows.items()
        }

    @cached_property
    def _position_of(self) -> dict[Hashable, int]:
        return {label: position for position, label in enumerate(self._items)}

    def _position(self, label: Hashable) -> int:
        try:
            return self._position_of[label]
        except (KeyError, TypeError):
            raise InputError(f"unknown item {plain(label)!r}{_suggestion(label, self._items)}") from None

    def positions(self, items: Items) -> list[int]:
        """The items' distinct positions in `self.items`, ascending."""
        if isinstance(items, Pattern):
            items = items.items
        if isinstance(items, str | bytes) or not isinstance(items, Iterable):
            raise InputError(f"expected a collection of items, not {items!r}: for one item write [{items!r}]")
        return sorted({self._position(label) for label in items})


def _suggestion(label: object, items: Sequence[Hashable]) -> str:
    import difflib

    by_text = {str(item): item for item in items[:20_000]}
    close = difflib.get_close_matches(str(label), by_text, n=1, cutoff=0.8)
    return f"; did you mean {by_text[close[0]]!r}?" if close else ""


def as_database(data: Any) -> Database:
    return data if isinstance(data, Database) else Database(data)
