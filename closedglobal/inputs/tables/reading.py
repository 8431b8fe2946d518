"""CSV and TSV files in any of the four layouts."""

import dataclasses
from collections.abc import Hashable, Iterable, Iterator

from closedglobal.errors import FormatError
from closedglobal.inputs import slips
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.settling import column_names, settle_layout, unmined_columns
from closedglobal.inputs.detection.vocabulary import is_present
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.loaded import Loaded, check_distinct, integers_if_all
from closedglobal.inputs.options import ReadOptions, as_list, find_column, listing, option
from closedglobal.inputs.tables import columns as tables
from closedglobal.inputs.tables.grid import Grid, Row, split, split_list
from closedglobal.inputs.text import Text


def read(text: Text, options: ReadOptions) -> Loaded:
    grid = split(text.content, options.separator, text.suffix)
    if not grid.rows:
        return intern_rows([])[0].noting({"format": options.format or "baskets"})
    layout = settle_layout(grid, options, text.suffix)
    options.check_usable_with(layout.name)
    body = grid.without_first(layout.n_title_rows + layout.has_header)
    names = column_names(grid, layout.n_title_rows, layout.has_header)
    for row, cells in enumerate(body.rows if layout.name != "baskets" else []):
        if len(cells) > len(names):
            raise FormatError(f"{body.where(row)} has {len(cells)} cells, but the table has {len(names)} columns")
    keys = [find_column(column, names) for column in as_list(options.transaction_column)] or list(layout.keys)
    unmined = {*keys, *unmined_columns(options, names)}
    mined = [position for position in range(len(names)) if position not in unmined]
    classes = None if options.class_column is None else body.column(find_column(options.class_column, names))
    notes = _notes(grid, layout, keys, names)

    if layout.name == "long":
        item = layout.item if options.item_column is None else find_column(options.item_column, names)
        if not keys or item is None or item in keys:
            raise FormatError(
                f"a long table needs {option('transaction_column')} and another {option('item_column')}; "
                f"the first row is {listing(grid.rows[layout.n_title_rows])}"
            )
        notes["item column"] = _describe([item], names)
        if unused := [position for position in mined if position != item]:
            notes["unused columns"] = _describe(unused, names)
            slips.about_quantities(body, {position: names[position] for position in unused})
        return _long(body, keys, item, classes, options.item_separator).noting(notes)
    if layout.name == "baskets":
        loaded = _baskets(body, unmined, options.item_separator)
    elif layout.name == "onehot":
        loaded = _onehot(body, names, mined)
    else:
        columns = [["" if cell == "?" else cell for cell in body.column(position)] for position in mined]
        loaded = tables.from_categorical([names[position] for position in mined], columns, len(body.rows))
    return tables.with_class_column(loaded, classes, body.where).noting(notes)


def _notes(grid: Grid, layout: Layout, keys: list[int], names: list[Hashable]) -> dict[str, str]:
    notes = {"format": layout.name, **grid.notes}
    notes["header"] = grid.where(layout.n_title_rows) if layout.has_header else "none"
    if layout.n_title_rows:
        notes["title"] = f"{grid.rows[0][0]!r}, skipped"
    if keys:
        notes["transaction column"] = _describe(keys, names)
    return notes


def _describe(positions: list[int], names: list[Hashable]) -> str:
    words = (repr(names[at]) if names[at] and isinstance(names[at], str) else f"number {at + 1}" for at in positions)
    return ", ".join(words)


def _long(body: Grid, keys: list[int], item: int, classes: list[str] | None, item_separator: str | None) -> Loaded:
    items, rows = body.column(item), list(range(len(body.rows)))
    columns = [body.column(key) for key in keys]
    if item_separator is None:
        slips.about_lists(items, len(set(zip(*columns, strict=True))))
    else:
        lists = [split_list(cell, item_separator) for cell in items]
        items = [part for parts in lists for part in parts]
        rows = [row for row, parts in enumerate(lists) for _ in parts]
        columns = [[column[row] for row in rows] for column in columns]
        classes = classes and [classes[row] for row in rows]
    loaded = _with_integer_labels(tables.from_long(columns, items, classes, lambda at: body.where(rows[at])))
    slips.about_empty_transactions(loaded)
    return loaded


def _baskets(body: Grid, unmined: set[int], item_separator: str | None) -> Loaded:
    rows = body.rows
    if unmined:
        rows = [[cell for at, cell in enumerate(row) if at not in unmined] for row in rows]
    baskets: Iterable[Row] = rows
    if item_separator is None:
        slips.about_baskets(rows)
    else:
        baskets = ([part for cell in row for part in split_list(cell, item_separator)] for row in rows)
    return _with_integer_labels(intern_rows(baskets)[0].tidied())


def _with_integer_labels(loaded: Loaded) -> Loaded:
    return dataclasses.replace(loaded, items=integers_if_all(loaded.items)).tidied()


def _onehot(body: Grid, names: list[Hashable], mined: list[int]) -> Loaded:
    labels = integers_if_all([names[position] for position in mined])
    check_distinct(labels, "column name", FormatError)
    if "" in labels:
        raise FormatError(f"a column has no name: name it, or leave it out with {option('ignore_columns')}")
    label_at = dict(zip(mined, labels, strict=True))
    meaning = {cell: is_present(cell) for cell in set().union(*body.rows)}

    def rows() -> Iterator[list[Hashable]]:
        for number, row in enumerate(body.rows):
            marked = [at for at, cell in enumerate(row) if meaning[cell] is not False and at in label_at]
            for at in marked:
                if meaning[row[at]] is None:
                    raise FormatError(
                        f"{body.where(number)}: {row[at][:40]!r} in column {names[at]!r} is not 0, 1, a quantity, "
                        f"true, false, yes, no or x; to leave a column out use {option('ignore_columns')}"
                    )
            yield [label_at[at] for at in marked]

    return intern_rows(rows())[0].over(labels)
