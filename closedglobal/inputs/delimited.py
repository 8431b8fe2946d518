"""CSV and TSV files in any of the four layouts."""

import dataclasses
from collections.abc import Hashable, Iterator

from closedglobal.errors import FormatError
from closedglobal.inputs import layout as layouts
from closedglobal.inputs import tables
from closedglobal.inputs.grid import Grid, split
from closedglobal.inputs.headings import ABSENT, NUMBER, PRESENT
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.layout import Layout
from closedglobal.inputs.loaded import Loaded, check_distinct, integers_if_all
from closedglobal.inputs.memory import over_items
from closedglobal.inputs.options import Column, ReadOptions, as_list, find_column, option
from closedglobal.inputs.sample import Sample
from closedglobal.inputs.text import Text


def read(text: Text, options: ReadOptions) -> Loaded:
    grid = split(text.content, options.separator, text.suffix)
    if not grid.rows:
        return intern_rows([])[0].noting({"format": options.format or "baskets"})
    layout = _settle_layout(grid, options, text.suffix)
    options.check_usable_with(layout.name)
    body = grid.without_first(layout.n_title_rows + layout.has_header)
    names = _names(grid, layout.n_title_rows, layout.has_header)
    for row, cells in enumerate(body.rows if layout.name != "baskets" else []):
        if len(cells) > len(names):
            raise FormatError(f"{body.where(row)} has {len(cells)} cells, but the table has {len(names)} columns")
    keys = [find_column(column, names) for column in as_list(options.transaction_column)] or list(layout.keys)
    unmined = {*keys, *_unmined(options, names)}
    mined = [position for position in range(len(names)) if position not in unmined]
    classes = None if options.class_column is None else body.column(find_column(options.class_column, names))
    notes = {
        "format": layout.name,
        **grid.notes,
        "header": grid.where(layout.n_title_rows) if layout.has_header else "none",
    }
    if layout.n_title_rows:
        notes["title"] = f"{grid.rows[0][0]!r}, skipped"
    if keys:
        notes["transaction column"] = ", ".join(_describe(position, names) for position in keys)

    if layout.name == "long":
        item = layout.item if options.item_column is None else find_column(options.item_column, names)
        if not keys or item is None or item in keys:
            raise FormatError(f"a long table needs {option('transaction_column')} and another {option('item_column')}")
        notes["item column"] = _describe(item, names)
        loaded = tables.from_long([body.column(key) for key in keys], body.column(item), classes, body.where)
        return _with_integer_labels(loaded).noting(notes)
    if layout.name == "baskets":
        rows = (
            ([cell for at, cell in enumerate(row) if at not in unmined] for row in body.rows) if unmined else body.rows
        )
        loaded = _with_integer_labels(intern_rows(rows)[0].tidied())
    elif layout.name == "onehot":
        loaded = _onehot(body, names, mined)
    else:
        columns = [["" if cell == "?" else cell for cell in body.column(position)] for position in mined]
        loaded = tables.from_categorical([names[position] for position in mined], columns, len(body.rows))
    return tables.with_class_column(loaded, classes, body.where).noting(notes)


def _settle_layout(grid: Grid, options: ReadOptions, suffix: str) -> Layout:
    name = options.format or ("long" if options.item_column is not None else None)
    n_title_rows = layouts.count_title_rows(grid)
    columns = [*as_list(options.transaction_column), *as_list(options.ignore_columns)]
    if any(isinstance(column, str) for column in [*columns, options.item_column, options.class_column]):
        options = dataclasses.replace(options, header=options.header is not False)
    names = _names(grid, n_title_rows, options.header is not False)
    keys = [find_column(column, names) for column in as_list(options.transaction_column)]
    unmined = sorted({*keys, *_unmined(options, names)})
    if name is None:
        return layouts.detect(grid, options, suffix, unmined)

    sample = Sample(grid, n_title_rows)
    mined = Sample(grid, n_title_rows, unmined)
    has_header = options.header
    if name == "baskets":
        if has_header is None:
            has_header = layouts.has_numbered_header(mined) or sample.has_headings()
        return Layout(name, n_title_rows if has_header else 0, has_header)
    if name == "long" and (not keys or options.item_column is None):
        found = layouts.as_long(grid, sample, n_title_rows, has_header)
        return found or Layout(name, n_title_rows, bool(has_header))
    if name == "onehot":
        if has_header is None:
            is_counting = mined.first == [str(at) for at in range(max(mined.width, 3))]
            has_header = is_counting or not all(_is_present(cell) is not None for cell in mined.first)
        found_onehot = None if unmined else layouts.as_onehot(sample, has_header)
        is_keyed = has_header and not unmined and sample.names_rows()
        return Layout(name, n_title_rows, has_header, found_onehot[1] if found_onehot else (0,) if is_keyed else ())
    if has_header is None:
        has_header = sample.has_headings() or not sample.first_row_is_data()
        if has_header and not (sample.has_headings() or sample.first_row_stands_apart()):
            raise FormatError(
                f"{grid.where(n_title_rows)} may or may not be a header: say with header= (--header, --no-header)"
            )
    return Layout(name, n_title_rows, has_header)


def _names(grid: Grid, n_title_rows: int, has_header: bool) -> list[Hashable]:
    """The header's cells; without one, the columns' positions."""
    if has_header:
        return list(grid.rows[n_title_rows])
    return list(range(max(map(len, grid.rows[n_title_rows:]))))


def _unmined(options: ReadOptions, names: list[Hashable]) -> list[int]:
    columns: list[Column] = [*as_list(options.ignore_columns), *as_list(options.class_column)]
    return [find_column(column, names) for column in columns]


def _describe(position: int, names: list[Hashable]) -> str:
    return repr(names[position]) if isinstance(names[position], str) else f"number {position + 1}, counting from 1"


def _with_integer_labels(loaded: Loaded) -> Loaded:
    return dataclasses.replace(loaded, items=integers_if_all(loaded.items)).tidied()


def _is_present(cell: str) -> bool | None:
    """None if the cell is neither a mark nor a quantity."""
    if cell.lower() in PRESENT or cell.lower() in ABSENT:
        return cell.lower() in PRESENT
    quantity = float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else -1
    return quantity > 0 if quantity >= 0 else None


def _onehot(body: Grid, names: list[Hashable], mined: list[int]) -> Loaded:
    labels = integers_if_all([names[position] for position in mined])
    check_distinct(labels, "column name", FormatError)
    if "" in labels:
        raise FormatError(f"a column has no name: name it, or leave it out with {option('ignore_columns')}")
    label_at = dict(zip(mined, labels, strict=True))
    meaning = {cell: _is_present(cell) for cell in set().union(*body.rows)}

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

    return over_items(intern_rows(rows())[0], labels)
