"""Frames of pandas and Polars, and Arrow tables. None is imported here: whoever passes a frame has done that.

Narwhals would hide the three behind one interface, but the core would then depend on it for the sake of three
functions, and pandas's sparse columns would still need code of their own.
"""

import sys
from collections.abc import Hashable
from typing import Any

from closedglobal.errors import InputError
from closedglobal.inputs import slips
from closedglobal.inputs.labels import is_arrow, plain
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.options import Column, Columns, as_list, find_column
from closedglobal.inputs.tables import columns as tables


def is_frame(data: object) -> bool:
    frames = (getattr(sys.modules.get(name), "DataFrame", ()) for name in ("pandas", "polars"))
    return _is_arrow_table(data) or isinstance(data, tuple(frames))


def names_of(frame: Any) -> list[Hashable]:
    if not is_frame(frame):
        raise InputError(f"expected a pandas or Polars DataFrame or an Arrow table, not {type(frame).__name__}")
    return [plain(name) for name in (frame.schema.names if _is_arrow_table(frame) else frame.columns)]


def column_at(frame: Any, position: int) -> Any:
    if _is_arrow_table(frame):
        return frame.column(position)
    return frame.iloc[:, position] if hasattr(frame, "iloc") else frame.to_series(position)


def values_of(column: Any) -> list[Any]:
    return column.to_pylist() if is_arrow(column, "Array", "ChunkedArray") else column.to_list()


def array_of(column: Any) -> Any:
    return column.to_numpy(zero_copy_only=False) if is_arrow(column, "Array") else column.to_numpy()


def without_stored_index(frame: Any) -> Any:
    """An Arrow table made from a pandas frame has the frame's index among its columns."""
    if not _is_arrow_table(frame):
        return frame
    index = (frame.schema.pandas_metadata or {}).get("index_columns", [])
    return frame.select([position for position, name in enumerate(frame.schema.names) if name not in index])


def load_long(frame: Any, transaction_column: Columns, item_column: Column) -> Loaded:
    names = names_of(frame)
    # A tuple is one name where the columns have several levels.
    chosen = [transaction_column] if transaction_column in names else as_list(transaction_column)
    keys, item = [find_column(column, names) for column in chosen], find_column(item_column, names)
    if not keys or item in keys:
        raise InputError("transaction_column must name at least one column, and not the item column")
    columns = [values_of(column_at(frame, position)) for position in keys]
    loaded = tables.from_long(columns, values_of(column_at(frame, item)), None, _row_name)
    slips.about_labels(loaded.items)
    return loaded


def load_categorical(frame: Any, class_column: Column | None) -> Loaded:
    frame = without_stored_index(frame)
    names = names_of(frame)
    columns = [values_of(column_at(frame, position)) for position in range(len(names))]
    classes = None
    if class_column is not None:
        position = find_column(class_column, names)
        classes = columns.pop(position)
        del names[position]
    loaded = tables.from_categorical(names, columns, len(frame))
    slips.about_labels(loaded.items)
    return tables.with_class_column(loaded, classes, _row_name)


def _is_arrow_table(data: object) -> bool:
    return is_arrow(data, "Table", "RecordBatch")


def _row_name(row: int) -> str:
    return f"row {row}"
