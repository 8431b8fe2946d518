"""The transactions of a table whose layout is known. Files and data frames share this code."""

import dataclasses
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from closedglobal.errors import FormatError
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.vocabulary import MISSING_WORDS, is_present
from closedglobal.inputs.interning import grouped, intern_rows
from closedglobal.inputs.item_labels import check_distinct, integers_if_all
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.read_options import listing, spelled
from closedglobal.inputs.tables import table_doubts
from closedglobal.inputs.tables.cells import LIST_MARK, split_list
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.grid import Grid, Row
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
    firsts: NDArray[np.intp] | slice = slice(None)
    if groups is not None:  # transactions are numbered as they first appear
        highest = np.maximum.accumulate(groups.codes)
        firsts = np.flatnonzero(np.append(highest[:1] == 0, highest[1:] != highest[:-1]))

    def for_each_transaction(position: int, what: str) -> Coded:
        column = rows.filled(position, what)
        codes = column.codes[firsts]
        for row in np.flatnonzero(column.codes != codes[groups.codes])[:1] if groups else ():
            now, earlier = (column.labels()[code] for code in (column.codes[row], codes[groups.codes[row]]))  # type: ignore[union-attr]
            raise FormatError(f"{rows.where(row)}: the {what} is {now!r}, but {earlier!r} earlier")
        return dataclasses.replace(column, codes=codes)

    classes = None if layout.class_at is None else for_each_transaction(layout.class_at, "class").tolist()
    make_ids = rows.lazy_ids(firsts)
    loaded = dataclasses.replace(
        loaded, classes=classes, make_ids=make_ids, scheme=layout.scheme | (loaded.scheme or {})
    )
    return (
        loaded if layout.count_at is None else loaded.repeated(for_each_transaction(layout.count_at, "count").numbers())
    )


def _of_item_column(layout: Layout, rows: UsedRows, column: Coded, groups: Coded | None) -> Loaded:
    """A long table, or a column that lists each basket. A row without an item still makes its transaction exist."""
    labels, at, items = _split(column, layout.item_separator)
    if groups is not None:
        at = groups.codes if at is None else groups.codes[at]
    loaded = _joined([(labels, at, items)], rows.n_rows if groups is None else len(groups.values))
    loaded = _with_integer_labels(loaded, layout.padding) if column.is_text else loaded.tidied()
    table_doubts.about_item_column(layout, rows, column, loaded)
    return loaded


def _split(column: Coded, separator: str | None) -> Part:
    """The column's labels or, given a separator, the parts of them."""
    if separator is None:
        return column.labels(), None, column.codes
    lists = (filter(None, split_list(each, separator)) if isinstance(each, str) else [each] for each in column.labels())
    parts = intern_rows([*map(list, lists), []])[0]
    cells = parts.transactions.take(np.where(column.codes < 0, len(column.values), column.codes))
    return parts.items, cells.row_of_cells(), cells.cells


def _joined(parts: Iterable[Part], n_rows: int) -> Loaded:
    parts = list(parts)
    labels = [label for some, _, _ in parts for label in some]
    check_distinct(labels if len(parts) > 1 else (), "item", FormatError)
    return Loaded(grouped([(rows, items, len(some)) for some, rows, items in parts], n_rows), labels)


def _one_item(label: Hashable, is_there: Any) -> Part:
    at = np.flatnonzero(is_there).astype(np.int32)
    return [label], at, np.zeros(len(at), np.int32)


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
    """Also without the padding. pandas writes the same item as 7 in a full column, and as 7.0 in one with gaps."""
    if padding or "" in loaded.items:
        loaded = loaded.relabelled(["" if label == padding else label for label in loaded.items]).tidied()
    labels = list(map(str, loaded.items))
    if 0 < "\0".join([*labels, ""]).count(".0\0") < len(labels):
        whole = [label.removesuffix(".0") for label in labels]
        loaded = loaded if integers_if_all(whole) is whole else loaded.relabelled(whole)
    return dataclasses.replace(loaded, items=integers_if_all(loaded.items)).tidied()


def attributes(layout: Layout, rows: UsedRows) -> dict[Hashable, Coded]:
    """The mined columns of a categorical table, by name. In a file, ? is a missing value."""
    check_distinct((layout.names[at] for at in layout.mined), "column name", FormatError)
    columns = {layout.names[at]: rows.columns[at] for at in layout.mined}
    for name, column in columns.items():
        if column.is_text and not column.is_category and isinstance(column.values, list) and "?" in column.values:
            columns[name] = column.without(np.arange(len(column.values)) == column.values.index("?"))
    return columns


def _categorical(layout: Layout, rows: UsedRows) -> Loaded:
    columns = attributes(layout, rows)
    recipes = layout.recipes or list(_recipes(layout, rows, columns))
    parts = (part for each in zip(recipes, columns.values(), strict=True) for part in _items_of(*each, rows))
    loaded = _joined((part for part in parts if len(part[2])), rows.n_rows).tidied()
    if not layout.recipes:
        table_doubts.about_categories(layout, rows, list(zip(recipes, columns.values(), strict=True)), loaded)
    return dataclasses.replace(loaded, scheme={"columns": recipes})


def _recipes(layout: Layout, rows: UsedRows, columns: dict[Hashable, Coded]) -> Iterator[dict[str, Any]]:
    """How each column gives items, in the form that a scheme stores."""
    from closedglobal.inputs.tables.bins import cuts_of_columns

    bins, kinds = layout.options.bins, {at: layout.kinds.get(at) for at in layout.mined}
    if isinstance(bins, Mapping):  # a position counts all of the table's columns
        bins = {layout.names[layout.position(column)]: each for column, each in bins.items()}
    cuts = cuts_of_columns(columns, bins, rows.counts(), rows.where)
    numeric = [at for at in kinds if kinds[at] == "numeric"]
    unfit = {at: np.flatnonzero(~np.isin(columns[layout.names[at]].value_numbers, (0, 1))) for at in numeric}
    measured = [at for at in numeric if len(unfit[at]) and layout.names[at] not in cuts]
    for (at, kind), (name, column) in zip(kinds.items(), columns.items(), strict=True):
        if at in measured:
            found = f"the numeric column {name!r} is {column.labels()[unfit[at][0]]!r}, not 0 or 1"
            ways = f"discretise all such by {spelled({'bins': 4})}, or {layout.leaving_out(measured)}"
            raise FormatError(f"{rows.where(column.first_row(unfit[at][0]))}: {found}: {ways}")
        if name in cuts and (kind is None or len(unfit[at]) or isinstance(bins, Mapping)):
            ends = [None, *cuts[name], None] if cuts[name] else []
            yield {"name": str(name), "intervals": [list(pair) for pair in pairwise(ends)]}
        elif separator := None if kind else LIST_MARK if at in layout.body.list_columns else layout.item_separator:
            yield {"name": str(name), "separator": separator}
        else:
            yield {"name": str(name)} | ({"kind": kind} if kind else {})


def _items_of(recipe: dict[str, Any], column: Coded, rows: UsedRows) -> Iterator[Part]:
    name = recipe["name"]
    if "intervals" in recipe:
        from closedglobal.inputs.tables.bins import cuts_of_columns, interval_name

        cuts_of_columns({name: column}, {name: []}, where=rows.where)  # refuses what is no number
        numbers = column.numbers()
        for low, high in recipe["intervals"]:
            is_inside = (low is None or numbers > low) & (high is None or numbers <= high)
            yield _one_item(interval_name(name, low, high), is_inside)
    elif recipe.get("kind") == "numeric":
        yield _one_item(name, column.per_row(np.array([is_present(str(x)) for x in column.labels()], bool), False))
    elif recipe.get("kind") == "basket":
        yield _split(column, LIST_MARK)
    else:
        values, at, codes = _split(column, recipe.get("separator"))
        # Under two header rows, the column "Pet: cat" holds only "cat".
        yield [f"{name.removesuffix(f': {value}')}={value}" for value in values], at, codes


def _onehot(layout: Layout, rows: UsedRows) -> Loaded:
    body, labels = layout.body, integers_if_all([layout.names[at] for at in layout.mined])
    assert isinstance(body, Grid)
    if unnamed := [at for at in layout.mined if layout.names[at] == ""]:
        raise FormatError(f"column {unnamed[0] + 1} has no name: name it, or {layout.leaving_out(unnamed)}")
    check_distinct(labels, "column name", FormatError)
    cells = {at: list(map(str, rows.columns[at].labels())) for at in layout.mined}
    meaning = {cell: is_present(cell) for cell in set().union(*cells.values())}
    # Beside a mark for absence a missing value is unknown, but alone it is that mark, if it outnumbers the gaps.
    if False not in meaning.values():
        first = [cell for at in layout.mined for cell in body.head().column(at)] if None in meaning.values() else []
        meaning |= dict.fromkeys(
            MISSING_WORDS if sum(cell in MISSING_WORDS for cell in first) > first.count("") else (), False
        )
    elif gaps := [(line, at) for at, line in body.missing.items() if at in cells and -1 in rows.columns[at].codes]:
        _refuse_cell(layout, f"{body.unit} {min(gaps)[0]}", min(gaps)[1], "the missing value")
    strays = ((at, code) for at in cells for code, cell in enumerate(cells[at]) if meaning[cell] is None)
    if first_strays := [(rows.columns[at].first_row(code), at, code) for at, code in dict(reversed([*strays])).items()]:
        row, at, code = min(first_strays)
        _refuse_cell(layout, rows.where(row), at, listing([cells[at][code]]))
    marks = (rows.columns[at].per_row(np.array([meaning[cell] for cell in cells[at]], bool), False) for at in cells)
    return _joined(map(_one_item, labels, marks), rows.n_rows)


def _refuse_cell(layout: Layout, where: str, position: int, what: str) -> NoReturn:
    raise FormatError(
        f"{where}, {layout.described(position)}: {what} is not 0, 1, a quantity, true, false, yes, no or x: "
        f"correct it, or {layout.leaving_out([position])}, "
        f"or mine column=value items with {spelled({'format': 'categorical'})}"
    )
