"""Frames of pandas and Polars, and Arrow tables. None is imported here: whoever passes a frame has done that.

Narwhals would hide the three behind one interface, but the core would then depend on it for the sake of a few
functions, and pandas's sparse columns would still need code of their own.
"""

import sys
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from closedglobal.errors import FormatError, InputError
from closedglobal.inputs.item_labels import is_arrow, plain
from closedglobal.inputs.read_options import ReadOptions, as_list

if TYPE_CHECKING:
    from closedglobal.inputs.detection.layout import Layout
    from closedglobal.inputs.tables.coded import Coded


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


def part_of(frame: Any, rows: Any, positions: list[int]) -> Any:
    """Only these columns and, unless `rows` is None, these rows."""
    if _is_arrow_table(frame):
        return frame.select(positions) if rows is None else frame.select(positions).take(rows)
    return getattr(frame, "iloc", frame)[slice(None) if rows is None else rows, positions]


def stored_index(frame: Any) -> list[int]:
    """The columns in which an Arrow table keeps the index of the pandas frame that it was made from."""
    index = (frame.schema.pandas_metadata or {}).get("index_columns", []) if _is_arrow_table(frame) else []
    return [position for position, name in enumerate(names_of(frame)) if name in index]


def lazy_index(data: Any) -> Callable[[], Sequence[Hashable]] | None:
    """A function that lists the index of a pandas frame or Series. None if that only counts the rows."""
    if _is_arrow_table(data) and (levels := [data.column(at) for at in stored_index(data)]):
        return lambda: values_of(levels[0]) if len(levels) == 1 else list(zip(*map(values_of, levels), strict=True))
    if not hasattr(data, "iloc"):
        return None
    is_default = data.index.name is None and data.index.equals(sys.modules["pandas"].RangeIndex(len(data)))
    return None if is_default else data.index.tolist


def layout_of(frame: Any, name: str, options: ReadOptions) -> "Layout":
    """A frame in this layout, with the roles that the options give its columns."""
    from closedglobal.inputs.detection.layout import Layout
    from closedglobal.inputs.tables.coded import Table

    names, given = names_of(frame), options.transaction_column
    keys = [given] if isinstance(given, tuple) and given in names else as_list(given)  # a name may have levels
    levels = frame.index.names if hasattr(frame, "iloc") else []
    if any(key is not None and key in levels and key not in names for key in keys):
        return layout_of(frame.reset_index(), name, options)
    body = Table(lambda at: _coded(column_at(frame, at), names[at]), len(frame), make_ids=lazy_index(frame))
    layout = Layout.by_options(name, body, names, replace(options, transaction_column=keys))
    if name == "long" and (not layout.keys or layout.item in (None, *layout.keys)):
        raise InputError("transaction_column must name at least one column, and item_column another")
    return replace(layout, ignored=(*layout.ignored, *stored_index(frame)))


def _coded(column: Any, name: Hashable) -> "Coded":
    from closedglobal.inputs.tables.frame_columns import coded

    try:
        return coded(column)
    except TypeError as cause:
        raise FormatError(f"the column {name!r} holds a value that cannot be a label: {cause}") from None


def _is_arrow_table(data: object) -> bool:
    return is_arrow(data, "Table", "RecordBatch")
