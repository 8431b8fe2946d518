"""The transaction database, with its items' labels."""

import copy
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
from closedglobal.inputs import doubts
from closedglobal.inputs.item_labels import plain
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.read_options import Bins, Column, Columns, Filters, ReadOptions, Source
from closedglobal.results.pattern import Pattern

__all__ = ["Database"]

Items = Iterable[Hashable] | Pattern


class Database:
    """An immutable list of transactions, each a set of items.

    Parameters
    ----------
    data : iterable of collections, array, sparse matrix, data frame or Database
        Collections of hashable labels, or a one-hot table. None, NaN and "" are padding, not items.
    items : iterable of labels, optional
        The names of an array's columns. For other data, which items exist and their order.
    classes : iterable of labels, optional
        A class for each transaction. Classes are not mined.
    ids : iterable of labels, optional
        An id for each transaction. The default is the index of a pandas object, unless that only counts the rows.
    counts : iterable of int, optional
        How many equal transactions each one stands for. It is repeated so often, with its class and its id.
    """

    def __init__(
        self,
        data: Any,
        *,
        items: Iterable[Hashable] | None = None,
        classes: Iterable[Hashable] | None = None,
        ids: Iterable[Hashable] | None = None,
        counts: Iterable[int] | None = None,
    ) -> None:
        data = data._loaded if isinstance(data, Database) else data
        if not isinstance(data, Loaded) or any(each is not None for each in (items, classes, ids, counts)):
            from closedglobal.inputs import objects

            data = objects.load(data, items, classes, ids, counts)
        self._adopt(data)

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
        header_rows: int | None = None,
        transaction_column: Columns | None = None,
        item_column: Column | None = None,
        class_column: Column | None = None,
        count_column: Column | None = None,
        ignore_columns: Columns | None = None,
        item_separator: str | None = None,
        filters: Filters | None = None,
        bins: Bins | None = None,
        sheet: str | int | None = None,
        progress: bool | None = None,
    ) -> "Database":
        """Read a file. Whatever the options do not say is detected from its content.

        A column or a sheet is given by its name, or by its position from 0.

        Parameters
        ----------
        source : path, open file or "-"
            The data, compressed or not. "-" is standard input.
        format : str, optional
            "fimi", "spmf", "spmf-utility", "cp4im", "arff", "cxt", "orange" or "orange-basket". For a table in CSV,
            JSON, a workbook, Parquet or Feather, its layout: "baskets", "onehot", "long" or "categorical".
        encoding : str, optional
            The encoding of a text file.
        separator : str, optional
            What stands between the cells, such as ";" or "::".
        header : bool, optional
            Whether the first row names the columns.
        header_rows : int, optional
            How many rows the header takes, as in the export of a survey.
        transaction_column : column or list of columns, optional
            What identifies a transaction. Its values become `ids`. `[]` says that no column does.
        item_column : column, optional
            The items of a long table, or the column whose cells list the baskets.
        class_column : column, optional
            The classes, which are not mined.
        count_column : column, optional
            How many equal transactions each one stands for.
        ignore_columns : column or list of columns, optional
            Columns that are not mined.
        item_separator : str, optional
            Splits a cell that lists several items or answers.
        filters : list of (column, operator, value), or list of such lists, optional
            Keeps the rows that meet all conditions of some list, as in `pandas.read_parquet`. The operators are
            ==, !=, <, <=, >, >=, in and not in.
        bins : int or mapping, optional
            Cuts each numeric column into so many ranges of about as many rows. A mapping gives columns their own
            number of ranges, or their list of cuts. The items are named age<=30, 30<age<=50 and age>50.
        sheet : str or int, optional
            Which sheet of a workbook to read.
        progress : bool, optional
            Whether a long read shows a bar. By default it does in a terminal or a notebook.

        Returns
        -------
        Database
            Its `notes` say how the file was understood.

        Raises
        ------
        FormatError
            If the file is malformed, or can be read in several ways. The message then lists them, with their options.
        """
        given = locals()
        options = ReadOptions(**{field.name: given[field.name] for field in dataclasses.fields(ReadOptions)})
        from closedglobal.inputs import files

        return cls(files.read(source, options))

    @classmethod
    def from_onehot(
        cls,
        table: Any,
        *,
        items: Iterable[Hashable] | None = None,
        transaction_column: Columns | None = None,
        class_column: Column | None = None,
        count_column: Column | None = None,
        ignore_columns: Columns | None = None,
        filters: Filters | None = None,
    ) -> "Database":
        """Make a database from a table with a column for each item. Any positive quantity counts once.

        Parameters
        ----------
        table : array, sparse matrix, list of rows or data frame
            Numbers or Booleans.
        items : iterable of labels, optional
            The names of the columns.
        transaction_column, class_column, count_column, ignore_columns, filters : optional
            As for `read`. They need a data frame.

        Returns
        -------
        Database
            A transaction for each row.
        """
        from closedglobal.inputs.objects import matrices

        options = ReadOptions(
            transaction_column=transaction_column,
            class_column=class_column,
            count_column=count_column,
            ignore_columns=ignore_columns,
            filters=filters,
        )
        if options.table_options():
            return cls(matrices.load_frame(table, options, items))
        return cls(matrices.load(table, items, accepts_quantities=True))

    @classmethod
    def from_long(
        cls,
        frame: Any,
        *,
        transaction_column: Columns,
        item_column: Column,
        class_column: Column | None = None,
        count_column: Column | None = None,
        item_separator: str | None = None,
        filters: Filters | None = None,
    ) -> "Database":
        """Make a database from a table with a row for each item of each transaction.

        Labels are taken as they are. Unlike a file's cells they are not trimmed, and stray spaces get a warning.

        Parameters
        ----------
        frame : pandas or Polars DataFrame, or Arrow table
            The rows, in any order.
        transaction_column : column or list of columns
            What identifies a transaction. It may name a level of a pandas index.
        item_column : column
            The items. A row without one still makes its transaction exist.
        class_column, count_column : column, optional
            As for `read`. All rows of a transaction must agree on them.
        item_separator, filters : optional
            As for `read`.

        Returns
        -------
        Database
            The transactions in the order in which they first appear.
        """
        options = ReadOptions(
            transaction_column=transaction_column,
            item_column=item_column,
            class_column=class_column,
            count_column=count_column,
            item_separator=item_separator,
            filters=filters,
        )
        return cls(_of_frame(frame, "long", options))

    @classmethod
    def from_categorical(
        cls,
        frame: Any,
        *,
        transaction_column: Columns | None = None,
        class_column: Column | None = None,
        count_column: Column | None = None,
        ignore_columns: Columns | None = None,
        item_separator: str | None = None,
        filters: Filters | None = None,
        bins: Bins | None = None,
    ) -> "Database":
        """Make a database from a table whose cells give the items "column=value". A missing value gives none.

        Parameters
        ----------
        frame : pandas or Polars DataFrame, or Arrow table
            A column for each attribute.
        transaction_column, class_column, count_column, ignore_columns, item_separator, filters, bins : optional
            As for `read`.

        Returns
        -------
        Database
            A transaction for each row.
        """
        options = ReadOptions(
            transaction_column=transaction_column,
            class_column=class_column,
            count_column=count_column,
            ignore_columns=ignore_columns,
            item_separator=item_separator,
            filters=filters,
            bins=bins,
        )
        return cls(_of_frame(frame, "categorical", options))

    def encode(self, data: Any) -> "Database":
        """Turn new data into this database's items. A table is read by the same columns and cut at the same places.

        Items that this database lacks are dropped. Its filters are not applied again.

        Parameters
        ----------
        data : anything that Database takes, a path, an open file, one row or one basket
            A row is a mapping or a Series from column to value. A list of such mappings is a table too.

        Returns
        -------
        Database
            The new transactions, with their own ids and classes, over exactly `self.items`.
        """
        return encoded(data, self._items, self._loaded.scheme)

    @property
    def items(self) -> tuple[Hashable, ...]:
        """The items' labels: in column order for a matrix, else numbers, then strings, then others, each ascending."""
        return self._items

    @property
    def classes(self) -> tuple[Hashable, ...] | None:
        """Each transaction's class, or None if the data has none."""
        return self._classes

    @cached_property
    def _ids(self) -> tuple[Hashable, ...] | None:
        return None if self._loaded.make_ids is None else tuple(self._loaded.make_ids())

    @property
    def ids(self) -> tuple[Hashable, ...] | None:
        """Each transaction's id, or None if the data has none. An id of several columns is a tuple."""
        return self._ids

    @property
    def cuts(self) -> dict[str, list[float]]:
        """Where `bins` has cut each column. It can be given as `bins` again."""
        recipes = [recipe for recipe in (self._loaded.scheme or {}).get("columns", ()) if "intervals" in recipe]
        return {each["name"]: sorted({end for ends in each["intervals"] for end in ends} - {None}) for each in recipes}

    @property
    def scheme(self) -> dict[str, Any] | None:
        """The layout, columns and cuts of the table that the data came from, as data that JSON can hold, or None."""
        return copy.deepcopy(self._loaded.scheme)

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
        labels = {"items": self._items, "classes": self._classes, "ids": self.ids}
        return stored.state_of(transactions=rows, notes=dict(self.notes), scheme=self._loaded.scheme, **labels)

    def __setstate__(self, state: stored.State) -> None:
        stored.check_version(state, "Database")
        n_items = len(state["items"])
        transactions = Transactions(*stored.unpacked_rows(state["transactions"], n_items), n_items)
        ids = state.get("ids")  # earlier releases kept neither ids nor a scheme, which has a version of its own
        make_ids = None if ids is None else lambda: ids
        self._adopt(
            Loaded(transactions, state["items"], state["classes"], state["notes"], make_ids, state.get("scheme"))
        )

    def support(self, items: Items) -> int:
        """Count the transactions that hold all the items.

        Parameters
        ----------
        items : iterable of labels, or Pattern
            Items of this database.

        Returns
        -------
        int
            Their support.
        """
        return len(self.transactions.cover(self.positions(items)))

    def cover(self, items: Items) -> list[int]:
        """Find the transactions that hold all the items.

        Parameters
        ----------
        items : iterable of labels, or Pattern
            Items of this database.

        Returns
        -------
        list of int
            The transactions' positions from 0, ascending. They also index `ids` and `classes`.
        """
        return self.transactions.cover(self.positions(items)).tolist()

    def closure(self, items: Items) -> frozenset[Hashable]:
        """Find the items that are common to all transactions that hold these.

        Parameters
        ----------
        items : iterable of labels, or Pattern
            Items of this database.

        Returns
        -------
        frozenset
            The smallest closed set that contains them. It has every item if no transaction holds them.
        """
        covered = self.transactions.take(self.transactions.cover(self.positions(items)))
        return frozenset(self._items[item] for item in np.flatnonzero(covered.supports == len(covered)))

    def frequent(self, min_support: Threshold) -> "Database":
        """Keep only the items that reach a minimum support.

        Parameters
        ----------
        min_support : int, float or str
            As for `mine`.

        Returns
        -------
        Database
            The same transactions over those items. It has the same patterns from that support up.
        """
        least = min(min_count(min_support, len(self)), len(self) + 1)
        return Database(self._loaded.reordered(np.flatnonzero(self.transactions.supports >= least).tolist()))

    def select(self, items: Items) -> "Database":
        """Keep only these items.

        Parameters
        ----------
        items : iterable of labels, or Pattern
            Items of this database.

        Returns
        -------
        Database
            The same transactions over those items, which keep their order in `self.items`.
        """
        return Database(self._loaded.reordered(self.positions(items)))

    def split_by_class(self) -> dict[Hashable, "Database"]:
        """Divide the transactions by their class.

        Returns
        -------
        dict
            A database for each class. All have the same `items`.
        """
        if self._classes is None:
            raise InputError("this database has no classes: give classes= or class_column= when making it")
        rows: dict[Hashable, list[int]] = {}
        for row, label in enumerate(self._classes):
            rows.setdefault(label, []).append(row)
        loaded = dataclasses.replace(
            self._loaded, notes={}, make_ids=self._loaded.make_ids and (lambda: self.ids or ())
        )
        return {label: Database(loaded.take(np.array(members))) for label, members in rows.items()}

    @cached_property
    def _position_of(self) -> dict[Hashable, int]:
        return {label: position for position, label in enumerate(self._items)}

    def _position(self, label: Hashable) -> int:
        try:
            return self._position_of[label]
        except (KeyError, TypeError):
            raise InputError(f"unknown item {plain(label)!r}{_suggestion(label, self._items)}") from None

    def positions(self, items: Items) -> list[int]:
        """Look up items in `self.items`.

        Parameters
        ----------
        items : iterable of labels, or Pattern
            Items of this database. An unknown one is an error.

        Returns
        -------
        list of int
            Their distinct positions, ascending.
        """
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


def _of_frame(frame: Any, layout: str, options: ReadOptions) -> Loaded:
    from closedglobal.inputs.objects.frames import layout_of
    from closedglobal.inputs.tables.itemising import itemise

    loaded = itemise(layout_of(frame, layout, options))
    doubts.about_labels(loaded.items)
    return dataclasses.replace(loaded, notes={})


def encoded(
    data: Any, items: Sequence[Hashable], scheme: Mapping[str, Any] | None, options: ReadOptions | None = None
) -> Database:
    """`Database.encode` for stored items and a stored scheme. The options say how to read a file."""
    from closedglobal.inputs import new_data

    return Database(
        new_data.encode(data._loaded if isinstance(data, Database) else data, items, scheme, options or ReadOptions())
    )


def is_one_transaction(data: Any, items: Sequence[Hashable]) -> bool:
    """Whether `encoded` takes this data for one row or one basket."""
    from closedglobal.inputs import new_data

    return new_data.is_one_transaction(data, items)


def as_database(data: Any) -> Database:
    return data if isinstance(data, Database) else Database(data)
