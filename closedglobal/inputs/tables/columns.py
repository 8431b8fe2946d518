"""Long and categorical tables, from columns of Python values. Files and data frames share these."""

import dataclasses
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from closedglobal.base.transactions import Transactions
from closedglobal.errors import FormatError
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.labels import check_distinct, is_missing, plain
from closedglobal.inputs.loaded import Loaded

Values = Sequence[Hashable]
Where = Callable[[int], str]  # names a row for an error: "line 7" or "row 6"


def from_long(keys: Sequence[Values], items: Values, classes: Values | None, where: Where) -> Loaded:
    """Transactions are in order of first appearance. A row without an item still makes its transaction exist."""
    for column in keys:
        check_filled(column, "transaction key", where, "; fill it in, perhaps from the row above, or drop the row")
    numbers: dict[Hashable, int] = {}
    row_keys = keys[0] if len(keys) == 1 else zip(*keys, strict=True)
    transaction_of_row = np.array([numbers.setdefault(key, len(numbers)) for key in row_keys], np.int32)
    cells, _ = intern_rows(zip(items))
    rows = transaction_of_row[cells.transactions.row_of_cells()]
    transactions = Transactions.from_pairs(rows, cells.transactions.cells, len(numbers), len(cells.items))
    if classes is not None:
        check_filled(classes, "class", where)
        class_of: dict[int, Hashable] = {}
        for row, (transaction, label) in enumerate(zip(transaction_of_row.tolist(), classes, strict=True)):
            if class_of.setdefault(transaction, label) != label:
                raise FormatError(f"{where(row)}: the class is {label!r}, but {class_of[transaction]!r} earlier")
        classes = list(class_of.values())
    return Loaded(transactions, cells.items, classes).tidied()


def from_categorical(names: Values, columns: Sequence[Values], n_rows: int) -> Loaded:
    check_distinct(names, "column name", FormatError)
    labels: list[Hashable] = []
    rows, items = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
    for name, column in zip(names, columns, strict=True):
        cells = intern_rows(zip(column))[0].tidied()
        rows.append(cells.transactions.row_of_cells())
        items.append(cells.transactions.cells + len(labels))
        labels += [f"{name}={value}" for value in cells.items]
    check_distinct(labels, "item", FormatError)
    transactions = Transactions.from_pairs(np.concatenate(rows), np.concatenate(items), n_rows, len(labels))
    return Loaded(transactions, labels).tidied()


def with_class_column(loaded: Loaded, classes: Values | None, where: Where) -> Loaded:
    if classes is None:
        return loaded
    check_filled(classes, "class", where)
    return dataclasses.replace(loaded, classes=[plain(label) for label in classes])


def check_filled(column: Values, what: str, where: Where, advice: str = "") -> None:
    try:
        if not any(map(is_missing, set(column))):
            return
    except TypeError as cause:
        raise FormatError(f"every {what} must be hashable: {cause}") from None
    row = next(row for row, value in enumerate(column) if is_missing(value))
    raise FormatError(f"{where(row)}: the {what} is missing{advice}")
