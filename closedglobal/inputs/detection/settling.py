"""Joins the user's options to what detection finds: an option that is given always wins."""

import dataclasses
from collections.abc import Hashable

from closedglobal.errors import FormatError
from closedglobal.inputs.detection import layout as layouts
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.sample import Sample
from closedglobal.inputs.detection.vocabulary import is_present
from closedglobal.inputs.options import ReadOptions, as_list, find_column
from closedglobal.inputs.tables.grid import Grid


def settle_layout(grid: Grid, options: ReadOptions, suffix: str) -> Layout:
    n_title_rows = layouts.count_title_rows(grid)
    sample = Sample(grid, n_title_rows)
    columns = [*as_list(options.transaction_column), *as_list(options.ignore_columns)]
    if any(isinstance(column, str) for column in [*columns, options.item_column, options.class_column]):
        options = dataclasses.replace(options, header=options.header is not False)
    names = column_names(grid, n_title_rows, options.header is not False)
    keys = [find_column(column, names) for column in as_list(options.transaction_column)]
    unmined = sorted({*keys, *unmined_columns(options, names)})
    name = options.format
    if name is None and options.item_column is not None:
        name = "long"
    elif name is None and options.item_separator is not None:
        name = "baskets" if sample.width - len({*unmined, *sample.id_columns()}) <= 1 else "long"
    if name is None:
        return layouts.detect(grid, options, suffix, unmined)

    has_header = options.header
    ids = sample.id_columns() if has_header is not False and not keys else ()
    mined = Sample(grid, n_title_rows, {*unmined, *ids})
    if name == "long" and (not keys or options.item_column is None):
        found = layouts.as_long(grid, sample, n_title_rows, has_header, may_hold_lists=bool(options.item_separator))
        return found or Layout(name, n_title_rows, bool(has_header))
    if name == "baskets":
        if has_header is None:
            has_header = layouts.has_numbered_header(mined) or sample.has_headings()
        return Layout(name, n_title_rows if has_header else 0, has_header, ids if has_header else ())
    if name == "onehot":
        if has_header is None:
            is_counting = mined.first == [str(at) for at in range(max(mined.width, 3))]
            has_header = is_counting or bool(ids) or not all(is_present(cell) is not None for cell in mined.first)
        found_onehot = None if unmined else layouts.as_onehot(sample, has_header)
        return Layout(name, n_title_rows, has_header, found_onehot[1] if found_onehot else ids)
    if has_header is None:
        has_header = sample.has_headings() or not sample.first_row_is_data()
        if has_header and not (sample.has_headings() or sample.first_row_stands_apart()):
            raise FormatError(
                f"{grid.where(n_title_rows)} may or may not be a header: say with header= (--header, --no-header)"
            )
    return Layout(name, n_title_rows, has_header, ids if has_header else ())


def column_names(grid: Grid, n_title_rows: int, has_header: bool) -> list[Hashable]:
    """The header's cells; without one, the columns' positions."""
    if has_header:
        return list(grid.rows[n_title_rows])
    return list(range(max(map(len, grid.rows[n_title_rows:]))))


def unmined_columns(options: ReadOptions, names: list[Hashable]) -> list[int]:
    return [find_column(column, names) for column in [*as_list(options.ignore_columns), *as_list(options.class_column)]]
