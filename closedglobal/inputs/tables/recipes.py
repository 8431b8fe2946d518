"""How each column of a categorical table gives items. A recipe says so as plain data, which a scheme can store.

A recipe has the column's `name`, and gives "name=value" for each value. It may instead have `intervals` (pairs for
low < value <= high, with None for an open end), a `separator` between several answers, or the `kind` that the file's
format declares: "numeric" gives the name where the number is 1, and "basket" gives the items that the cell lists.
"""

from collections.abc import Hashable, Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from closedglobal.errors import FormatError
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.vocabulary import is_present
from closedglobal.inputs.item_labels import check_distinct
from closedglobal.inputs.read_options import spelled
from closedglobal.inputs.tables.bins import check_numbers, cuts_of_columns, interval_name
from closedglobal.inputs.tables.cells import LIST_MARK
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.itemising import Part, one_item, split
from closedglobal.inputs.tables.used_rows import UsedRows

Recipe = dict[str, Any]


def attributes(layout: Layout, rows: UsedRows) -> dict[Hashable, Coded]:
    """The mined columns of a categorical table, by name. In a file, ? is a missing value."""
    check_distinct((layout.names[at] for at in layout.mined), "column name", FormatError)
    columns = {layout.names[at]: rows.columns[at] for at in layout.mined}
    for name, column in columns.items():
        if column.is_text and not column.is_category and isinstance(column.values, list) and "?" in column.values:
            columns[name] = column.without(np.arange(len(column.values)) == column.values.index("?"))
    return columns


def recipes_of(layout: Layout, rows: UsedRows, columns: dict[Hashable, Coded]) -> Iterator[Recipe]:
    bins = layout.options.bins
    if isinstance(bins, Mapping):  # a position counts all of the table's columns
        bins = {layout.names[layout.position(column)]: each for column, each in bins.items()}
    cuts = cuts_of_columns(columns, bins, rows.counts(), rows.where)
    declared = [at for at in layout.mined if layout.kinds.get(at) == "numeric"]
    strays = {at: np.flatnonzero(~np.isin(columns[layout.names[at]].value_numbers, (0, 1))) for at in declared}
    uncut = [at for at in declared if len(strays[at]) and layout.names[at] not in cuts]
    for at, (name, column) in zip(layout.mined, columns.items(), strict=True):
        if at in uncut:
            raise FormatError(
                f"{rows.where(column.first_row(strays[at][0]))}: the numeric column {name!r} is "
                f"{column.labels()[strays[at][0]]!r}, not 0 or 1: discretise all such by {spelled({'bins': 4})}, "
                f"or {layout.leaving_out(uncut)}"
            )
        is_flag = at in strays and not len(strays[at]) and not isinstance(bins, Mapping)
        separator = LIST_MARK if at in layout.body.list_columns else layout.item_separator
        if name in cuts and not is_flag:
            ends = [None, *cuts[name], None] if cuts[name] else []
            yield {"name": str(name), "intervals": [list(pair) for pair in pairwise(ends)]}
        elif at in layout.kinds:
            yield {"name": str(name), "kind": layout.kinds[at]}
        else:
            yield {"name": str(name), "separator": separator} if separator else {"name": str(name)}


def items_of(recipe: Recipe, column: Coded, rows: UsedRows) -> Iterator[Part]:
    name = recipe["name"]
    if "intervals" in recipe:
        check_numbers(name, column, rows.where)
        # Sorted by the gap between two ends that they fall in, the rows of any interval are one slice.
        ends = np.array(sorted({end for pair in recipe["intervals"] for end in pair} - {None}), float)
        gaps = np.where(np.isnan(column.value_numbers), len(ends) + 1, np.searchsorted(ends, column.value_numbers))
        gaps = column.per_row(gaps.astype(np.min_scalar_type(len(ends) + 1)), len(ends) + 1)
        order, n_up_to = np.argsort(gaps, kind="stable"), np.cumsum(np.bincount(gaps, minlength=len(ends) + 1))
        for low, high in recipe["intervals"]:
            begin = 0 if low is None else n_up_to[np.searchsorted(ends, low)]
            end = n_up_to[len(ends) if high is None else np.searchsorted(ends, high)]
            yield one_item(interval_name(name, low, high), order[begin:end])
    elif recipe.get("kind") == "numeric":
        is_one = np.array([is_present(str(label)) for label in column.labels()], bool)
        yield one_item(name, np.flatnonzero(column.per_row(is_one, False)))
    elif recipe.get("kind") == "basket":
        yield split(column, LIST_MARK)
    else:
        values, at, codes = split(column, recipe.get("separator"))
        # Under two header rows, the column "Pet: cat" holds only "cat", and gives "Pet=cat".
        texts = (f"{value:f}" if type(value).__name__ == "Decimal" else f"{value}" for value in values)  # not 0E-8
        yield [f"{name.removesuffix(f': {text}')}={text}" for text in texts], at, codes
