"""One-hot data in memory: arrays, sparse matrices and frames. Only the cells that are not zero are copied."""

import dataclasses
import numbers
import sys
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.limits import check_size
from closedglobal.base.transactions import Transactions
from closedglobal.errors import FormatError, InputError
from closedglobal.inputs import doubts
from closedglobal.inputs.item_labels import as_labels, check_distinct, is_missing
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.objects import frames, iterables
from closedglobal.inputs.read_options import ReadOptions

_OTHER_LAYOUTS = (
    "use Database.from_long(frame, transaction_column=..., item_column=...) for a row for each item, "
    "Database.from_categorical(frame) for column=value items, or Database(frame.to_numpy().tolist()) for baskets"
)


class _Cells(NamedTuple):
    rows: NDArray[Any]
    columns: NDArray[Any]
    values: NDArray[Any]


def is_sparse(data: object) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(data)


def load_frame(frame: Any, options: ReadOptions, items: Iterable[Hashable] | None) -> Loaded:
    """A one-hot frame that may also have columns of ids, classes or counts, and rows to drop."""
    from closedglobal.inputs.tables.itemising import with_roles
    from closedglobal.inputs.tables.used_rows import UsedRows

    layout = frames.layout_of(frame, "onehot", options)
    rows = UsedRows(dataclasses.replace(layout, name="baskets"))  # which loads no mined column
    return with_roles(
        load(frames.part_of(frame, rows.rows, layout.mined), items, accepts_quantities=True), layout, rows
    )


def load(table: Any, items: Iterable[Hashable] | None, *, accepts_quantities: bool) -> Loaded:
    labels: Sequence[Hashable]
    make_ids = frames.lazy_index(table)
    if frames.is_frame(table):
        if index := frames.stored_index(table):
            table = frames.part_of(table, None, [at for at in range(table.shape[1]) if at not in index])
        labels = frames.names_of(table)
        cells = _cells_of_frame(table, labels)
    else:
        table = table if is_sparse(table) else _as_array(table)
        if len(table.shape) != 2:
            raise InputError(f"a one-hot matrix has two dimensions, but this has the shape {table.shape}")
        check_size(transactions=table.shape[0], items=table.shape[1])
        labels = range(table.shape[1])
        cells = _cells_of_matrix(table)
    wanted = None if items is None else as_labels(items, "items")
    check_distinct(wanted or (), "item")
    # A frame's columns are matched by name, unless none of their names is wanted.
    if wanted is not None and (not frames.is_frame(table) or set(labels).isdisjoint(wanted)):
        labels, wanted = wanted, None
        if len(labels) != table.shape[1]:
            raise InputError(f"items has {len(labels)} labels for {table.shape[1]} columns")
    check_distinct(labels, "column label")
    for wrong, problem in (
        (cells.values != cells.values, "is missing (NaN): if that means absent, fill it with 0 first"),
        (cells.values < 0, "is negative: decide if it means present, for example with `table > 0`"),
        (cells.values == np.inf, "is infinite"),
    ):
        for at in np.flatnonzero(wrong)[:1]:
            raise FormatError(f"the cell in row {cells.rows[at]}, column {labels[cells.columns[at]]!r} {problem}")
    if not (accepts_quantities or is_sparse(table)):
        _question_quantities(table, cells, labels)
    doubts.about_labels(labels)
    loaded = Loaded(
        Transactions.from_pairs(cells.rows, cells.columns, table.shape[0], len(labels)), labels, make_ids=make_ids
    )
    return loaded if wanted is None else loaded.over(wanted)


def _as_array(table: Any) -> NDArray[Any]:
    if np.ma.is_masked(table):
        raise FormatError("the array has masked cells: if they mean absent, use array.filled(0)")
    try:
        return np.asarray(table)
    except ValueError:
        raise InputError("the rows of a one-hot table must have the same length") from None


def _cells_of_matrix(matrix: Any) -> _Cells:
    if matrix.dtype.kind not in "biuf":
        raise FormatError(f"a one-hot matrix holds numbers or Booleans, not {matrix.dtype}")
    if not is_sparse(matrix):
        rows, columns = np.nonzero(matrix)
        return _Cells(rows, columns, matrix[rows, columns])
    listed = matrix.tocoo(copy=True)
    if (listed.data < 0).any():
        listed.sum_duplicates()
    kept = listed.data != 0
    return _Cells(listed.row[kept], listed.col[kept], listed.data[kept])


def _cells_of_frame(frame: Any, names: Sequence[Hashable]) -> _Cells:
    found = [_cells_of_column(frames.column_at(frame, position), name, names) for position, name in enumerate(names)]
    rows = np.concatenate([np.zeros(0, np.intp), *(rows for rows, _ in found)])
    values = np.concatenate([np.zeros(0, np.bool_), *(values for _, values in found)])
    return _Cells(rows, np.repeat(np.arange(len(names)), [len(rows) for rows, _ in found]), values)


def _cells_of_column(column: Any, name: Hashable, names: Sequence[Hashable]) -> tuple[NDArray[Any], NDArray[Any]]:
    array = getattr(column, "array", None)
    stored = None
    if array is not None and hasattr(array, "sp_index") and not is_missing(array.fill_value) and not array.fill_value:
        stored, values = array.sp_index.indices, array.sp_values
    else:
        values = frames.array_of(column)
    if values.dtype.kind not in "biuf":
        cells = frames.values_of(column) if stored is None else values.tolist()
        for cell in cells:
            _check_cell(cell, name, names)
        values = np.array([np.nan if is_missing(cell) else cell for cell in cells], np.float64)
    rows = np.flatnonzero(values)
    return rows if stored is None else stored[rows], values[rows]


def _check_cell(cell: object, name: Hashable, names: Sequence[Hashable]) -> None:
    if isinstance(cell, list | set | frozenset | tuple | np.ndarray):
        iterables.refuse_results(names=names)
        raise FormatError(f"column {name!r} holds collections of items: pass frame[{name!r}] alone")
    if isinstance(cell, str) or not (
        (isinstance(cell, numbers.Number | np.bool_) and not isinstance(cell, complex)) or is_missing(cell)
    ):
        raise FormatError(f"column {name!r} holds {cell!r}, so the frame is not one-hot: {_OTHER_LAYOUTS}")


def _question_quantities(table: Any, cells: _Cells, labels: Sequence[Hashable]) -> None:
    """Refuse or question numbers other than 0 and 1, which could be ids or codes as well as quantities."""
    from closedglobal.inputs.detection.vocabulary import KEY_NAME

    for at in np.flatnonzero(cells.values != 1)[:1]:
        found = f"column {labels[cells.columns[at]]!r} holds {cells.values[at]}"
        if not frames.is_frame(table):
            raise FormatError(
                f"{found}, so the array is not 0/1: use Database.from_onehot(array) for quantities, "
                "or Database(array.tolist()) for rows of item numbers"
            )
        is_full = len(cells.values) > 0.8 * table.shape[0] * table.shape[1]
        for label in filter(KEY_NAME.fullmatch, map(str, labels)):
            raise FormatError(f"{found}: if the frame is one-hot, drop its column {label!r}; or {_OTHER_LAYOUTS}")
        if is_full:
            raise FormatError(f"{found}: use Database.from_onehot(frame) for quantities; or {_OTHER_LAYOUTS}")
        doubts.warn(f"{found}, read as a quantity that counts once; Database.from_onehot(frame) says so explicitly")
