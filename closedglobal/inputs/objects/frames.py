"""pandas and Polars frames. Neither is imported here: whoever passes a frame has done that."""

import sys
from collections.abc import Hashable
from typing import Any

from closedglobal.errors import InputError
from closedglobal.inputs.loaded import Loaded, plain
from closedglobal.inputs.options import Column, Columns, as_list, find_column
from closedglobal.inputs.tables import columns as tables


def is_frame(data: object) -> bool:
    return any(isinstance(data, getattr(sys.modules.get(name), "DataFrame", ())) for name in ("pandas", "polars"))


def names_of(frame: Any) -> list[Hashable]:
    if not is_frame(frame):
        raise InputError(f"expected a pandas or Polars DataFrame, not {type(frame).__name__}")
    return [plain(name) for name in frame.columns]


def column_at(frame: Any, position: int) -> Any:
    return frame.iloc[:, position] if hasattr(frame, "iloc") else frame.to_series(position)


def load_long(frame: Any, transaction_column: Columns, item_column: Column) -> Loaded:
    names = names_of(frame)
    # A tuple is one name where the columns have several levels.
    chosen = [transaction_column] if transaction_column in names else as_list(transaction_column)
    keys, item = [find_column(column, names) for column in chosen], find_column(item_column, names)
    if not keys or item in keys:
        raise InputError("transaction_column must name at least one column, and not the item column")
    columns = [column_at(frame, position).to_list() for position in keys]
    return tables.from_long(columns, column_at(frame, item).to_list(), None, row_name)


def load_categorical(frame: Any, class_column: Column | None) -> Loaded:
    names = names_of(frame)
    columns = [column_at(frame, position).to_list() for position in range(len(names))]
    classes = None
    if class_column is not None:
        position = find_column(class_column, names)
        classes = columns.pop(position)
        del names[position]
    return tables.with_class_column(tables.from_categorical(names, columns, len(frame)), classes, row_name)


def row_name(row: int) -> str:
    return f"row {row}"
