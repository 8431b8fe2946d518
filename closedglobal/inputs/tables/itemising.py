"""The transactions of a table whose layout is known. Files and data frames share this code."""

import dataclasses
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.transactions import Transactions
from closedglobal.errors import FormatError
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.vocabulary import MISSING_WORDS, is_present
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.item_labels import check_distinct, integers_if_all
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.read_options import listing, spelled
from closedglobal.inputs.tables import table_doubts
from closedglobal.inputs.tables.cells import split_list
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.grid import Grid, Row
from closedglobal.inputs.tables.numbering import grouped
from closedglobal.inputs.tables.used_rows import UsedRows

# Some labels, and pairs of a row and a position among the labels, or -1. Without rows, there is a pair for each row.
Part = tuple[Sequence[Hashable], NDArray[np.int32] | None, NDArray[np.int32]]


def itemise(layout: Layout) -> Loaded:
    if isinstance(layout.body, Grid) and layout.has_item_cells:
        layout = dataclasses.replace(layout, body=layout.body.whole())
    rows = UsedRows(layout)
    groups = rows.groups() if layout.name == "long" else None
    if layout.item is not None:
        loaded = _of_item_column(layout, rows, rows.columns[layout.item], groups)
    else:
        loaded = {"baskets": _baskets, "onehot": _onehot, "categorical": _categorical}[layout.name](layout, rows)
    return with_roles(loaded, layout, rows, groups).noting(layout.notes)


def with_roles(loaded: Loaded, layout: Layout, rows: UsedRows, groups: Coded | None = None) -> Loaded:
    """Add the ids, the classes and the scheme, and repeat each transaction as its count says."""
    firsts: NDArray[np.intp] | slice = slice(None)  # the first row of each transaction
    if groups is not None:  # whose codes rise by one with each new transaction
        is_sorted = (groups.codes[1:] >= groups.codes[:-1]).all()
        highest = groups.codes if is_sorted else np.maximum.accumulate(groups.codes)
        firsts = np.flatnonzero(np.append(highest[:1] == 0, highest[1:] != highest[:-1]))

    def for_each_transaction(position: int, what: str) -> Coded:
        column = rows.filled(position, what)
        expected = column.codes if groups is None else column.codes[firsts][groups.codes]
        for row in np.flatnonzero(column.codes != expected)[:1]:
            now, earlier = column.labels()[column.codes[row]], column.labels()[expected[row]]
            raise FormatError(f"{rows.where(row)}: the {what} is {now!r}, but {earlier!r} earlier")
        return dataclasses.replace(column, codes=column.codes[firsts])

    classes = None if layout.class_at is None else for_each_transaction(layout.class_at, "class").tolist()
    scheme = layout.scheme | (loaded.scheme or {})
    loaded = dataclasses.replace(loaded, classes=classes, make_ids=rows.lazy_ids(firsts), scheme=scheme)
    if layout.count_at is None:
        return loaded
    return loaded.repeated(for_each_transaction(layout.count_at, "count").numbers())


def _of_item_column(layout: Layout, rows: UsedRows, column: Coded, groups: Coded | None) -> Loaded:
    """A long table, or a column that lists each basket. A row without an item still makes its transaction exist."""
    n_rows = rows.n_rows if groups is None else len(groups.values)
    if _are_integer_labels(column) and layout.padding is None:
        labels, ranks = np.unique(column.values, return_inverse=True)  # much faster than sorting them as labels
        pairs = (None if groups is None else groups.codes, column.codes, ranks.astype(np.int32))
        loaded = Loaded(grouped([pairs], n_rows, len(labels)), labels.tolist())
    else:
        values, at, codes = split(column, layout.item_separator)
        at = at if groups is None else groups.codes if at is None else groups.codes[at]
        tidy = partial(_with_integer_labels, padding=layout.padding) if column.is_text else Loaded.tidied
        loaded = _joined([(values, at, codes)], n_rows, tidy)
    table_doubts.about_item_column(layout, rows, column, loaded)
    return loaded


def _are_integer_labels(column: Coded) -> bool:
    """Whether the column has a type of integers that stay integers. In a file, -1 and very long numbers are text."""
    values = column.values
    are_integers = isinstance(values, np.ndarray) and values.dtype.kind in "iu"
    return are_integers and (not column.is_text or ((values >= 0) & (values < 10**18)).all())


def split(column: Coded, separator: str | None) -> Part:
    """The column's labels or, given a separator, the parts of them."""
    if separator is None:
        return column.labels(), None, column.codes
    lists = (split_list(each, separator) if isinstance(each, str) else [each] for each in [*column.labels(), ""])
    parts = intern_rows(lists)[0].tidied()
    cells = parts.transactions.take(np.where(column.codes < 0, len(column.values), column.codes))
    return parts.items, cells.row_of_cells(), cells.cells


def _joined(parts: Iterable[Part], n_rows: int, tidy: Callable[[Loaded], Loaded] | None = None) -> Loaded:
    """The transactions of these parts. `tidy` may sort, merge and drop labels, and is done before there are cells."""
    parts = list(parts)
    labels = [label for some, _, _ in parts for label in some]
    check_distinct(labels if len(parts) > 1 else (), "item", FormatError)
    counting = np.arange(len(labels) + 1, dtype=np.int32)
    alone = Loaded(Transactions(counting, counting[:-1], len(labels)), labels)  # a transaction for each label
    alone = tidy(alone) if tidy else alone
    items = np.full(len(labels), -1, np.int32)
    items[alone.transactions.row_of_cells()] = alone.transactions.cells
    of_part = np.split(items, np.cumsum([len(some) for some, _, _ in parts], dtype=int))
    pairs = [(rows, codes, some) for (_, rows, codes), some in zip(parts, of_part, strict=False)]
    return Loaded(grouped(pairs, n_rows, len(alone.items)), alone.items)


def one_item(label: Hashable, rows: NDArray[np.intp]) -> Part:
    return [label], rows.astype(np.int32), np.zeros(len(rows), np.int32)


def _baskets(layout: Layout, used: UsedRows) -> Loaded:
    assert isinstance(layout.body, Grid)
    rows = layout.body.rows if used.rows is None else [layout.body.rows[at] for at in used.rows.tolist()]
    if unmined := layout.unmined.difference(layout.blank):
        rows = [[cell for at, cell in enumerate(row) if at not in unmined] for row in rows]
    baskets: Iterable[Row] = rows
    if (separator := layout.item_separator) is not None:
        baskets = ([part for cell in row for part in split_list(cell, separator)] for row in rows)
    else:
        table_doubts.about_baskets(layout, rows[: len(layout.body.head().rows)])
    return _with_integer_labels(intern_rows(baskets)[0], layout.padding)


def _with_integer_labels(loaded: Loaded, padding: str | None) -> Loaded:
    """Drop the padding, and make whole numbers ints. pandas writes 7 as 7.0 in a column with gaps."""
    if padding or "" in loaded.items:
        loaded = loaded.relabelled(["" if label == padding else label for label in loaded.items]).tidied()
    labels = list(map(str, loaded.items))
    if 0 < "\0".join([*labels, ""]).count(".0\0") < len(labels):
        whole = [label.removesuffix(".0") for label in labels]
        loaded = loaded if integers_if_all(whole) is whole else loaded.relabelled(whole)
    return dataclasses.replace(loaded, items=integers_if_all(loaded.items)).tidied()


def _categorical(layout: Layout, rows: UsedRows) -> Loaded:
    from closedglobal.inputs.tables.recipes import attributes, items_of, recipes_of

    columns = attributes(layout, rows)
    recipes = layout.recipes or list(recipes_of(layout, rows, columns))
    paired = list(zip(recipes, columns.values(), strict=True))
    parts = (part for recipe, column in paired for part in items_of(recipe, column, rows))
    loaded = _joined((part for part in parts if len(part[2])), rows.n_rows, Loaded.tidied)
    if not layout.recipes:
        table_doubts.about_categories(layout, rows, paired, loaded)
    return dataclasses.replace(loaded, scheme={"columns": recipes})


def _onehot(layout: Layout, rows: UsedRows) -> Loaded:
    body, labels = layout.body, integers_if_all([layout.names[at] for at in layout.mined])
    assert isinstance(body, Grid)
    if unnamed := [at for at in layout.mined if layout.names[at] == ""]:
        raise FormatError(f"column {unnamed[0] + 1} has no name: name it, or {layout.leaving_out(unnamed)}")
    check_distinct(labels, "column name", FormatError)
    cells = {at: list(map(str, rows.columns[at].labels())) for at in layout.mined}
    meaning = {cell: is_present(cell) for cell in set().union(*cells.values())}
    # Beside a mark for absence a missing value is unknown. Alone it is that mark, if it outnumbers the empty cells.
    if False in meaning.values():
        gaps = [(line, at) for at, line in body.missing.items() if at in cells and -1 in rows.columns[at].codes]
        for line, at in sorted(gaps):
            _refuse_cell(layout, f"{body.unit} {line}", at, "the missing value")
    elif None in meaning.values():
        first = [cell for at in layout.mined for cell in body.head().column(at)]
        if sum(cell in MISSING_WORDS for cell in first) > first.count(""):
            meaning |= dict.fromkeys(MISSING_WORDS, False)
    marks = {at: [meaning[cell] for cell in cells[at]] for at in cells}
    strays = {at: marks[at].index(None) for at in marks if None in marks[at]}
    for row, at in sorted((rows.columns[at].first_row(code), at) for at, code in strays.items()):
        _refuse_cell(layout, rows.where(row), at, listing([cells[at][strays[at]]]))
    marked = (np.flatnonzero(rows.columns[at].per_row(np.array(marks[at], bool), False)) for at in marks)
    return _joined(map(one_item, labels, marked), rows.n_rows)


def _refuse_cell(layout: Layout, where: str, position: int, what: str) -> NoReturn:
    raise FormatError(
        f"{where}, {layout.described(position)}: {what} is not 0, 1, a quantity, true, false, yes, no or x: "
        f"correct it, or {layout.leaving_out([position])}, "
        f"or mine column=value items with {spelled({'format': 'categorical'})}"
    )
