"""Turning new data of any kind into the items of an existing database, by the scheme that it has kept."""

import dataclasses
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from closedglobal.base import limits
from closedglobal.errors import FormatError
from closedglobal.inputs import doubts, files, objects
from closedglobal.inputs.detection.layout import SCHEME_VERSION, Layout
from closedglobal.inputs.detection.vocabulary import is_present
from closedglobal.inputs.item_labels import is_missing, plain, text_of
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.objects import frames, matrices
from closedglobal.inputs.read_options import ReadOptions, is_source, listing
from closedglobal.inputs.tables.cells import LIST_MARK
from closedglobal.inputs.tables.coded import Coded, Table
from closedglobal.inputs.tables.grid import Grid
from closedglobal.inputs.tables.itemising import itemise
from closedglobal.inputs.tables.numbering import grouped
from closedglobal.inputs.tables.schemes import (
    Scheme,
    check_cuts,
    mined_columns,
    options_for,
    recovered_scheme,
    roles_in,
    with_scheme,
)


def is_one_transaction(data: Any, items: Sequence[Hashable]) -> bool:
    """Whether the data is one row (a mapping or a Series of values) or one flat basket, and not many."""
    if not isinstance(data, list | tuple | range | Set) and len(getattr(data, "shape", ())) != 1:
        return isinstance(data, Mapping)
    first = next((each for each in data if each is not None), "" if isinstance(data, Set) else ())
    is_collection = isinstance(first, Iterable) and not isinstance(first, str | bytes)
    return not is_collection or (isinstance(first, tuple | frozenset) and first in items)


def is_unnamed_matrix(data: Any) -> bool:
    """Whether the data is one-hot without names for its columns. A flat array of 0 and 1 is one row of such data."""
    if not objects.is_matrix(data) or frames.is_frame(data):
        return False
    return data.ndim > 1 or data.dtype == bool or (data.size > 2 and bool(np.isin(data, (0, 1)).all()))


def encode(data: Any, items: Sequence[Hashable], scheme: Scheme | None, options: ReadOptions) -> Loaded:
    """The data over exactly these items. Others are dropped. 3, 3.0 and "3" are one label, unless items has several."""
    if scheme and scheme.get("version") != SCHEME_VERSION:
        raise FormatError(f"the scheme has version {scheme.get('version')!r}: upgrade closedglobal to use it")
    if isinstance(data, Loaded):
        check_cuts(data.scheme or {}, items, scheme)
    loaded = data if isinstance(data, Loaded) else _load(data, items, scheme or {}, options)
    exact = {label: at for at, label in enumerate(items)}
    loose = {} if exact.keys() >= set(loaded.items) else {_loosely(label): at for label, at in exact.items()}
    new = np.array([exact[each] if each in exact else loose.get(_loosely(each), -1) for each in loaded.items], np.int32)
    rows = loaded.transactions
    rows = grouped([(rows.row_of_cells(), rows.cells, new)], len(rows), len(items))
    return dataclasses.replace(loaded, transactions=rows, items=items, scheme=dict(scheme) if scheme else None)


def _loosely(label: Hashable) -> str:
    text = re.sub(r"(?<=[0-9])(\.0+| 00:00:00)$", "", str(label) if isinstance(label, tuple) else text_of(label))
    return re.sub(r"(?i)(^|=)(true|false)$", lambda match: match[0].lower(), text)


def _of_file(source: Any, items: Sequence[Hashable], scheme: Scheme, options: ReadOptions) -> Loaded:
    def adapt(given: ReadOptions, grid: Grid) -> ReadOptions:
        """Add the options that the scheme or the known items imply. Those that the user gave win."""
        found: dict[str, Any] = {"format": "baskets", "header": False}
        if not _are_baskets(grid.rows[:50], items):
            found = options_for(scheme or recovered_scheme(items, grid.rows[0] if grid.rows else ()), grid)
        found = {name: each for name, each in found.items() if getattr(given, name) is None}
        return given if given.format else dataclasses.replace(given, **found)

    with files.opened(source, options, adapt) as found:
        if isinstance(found, Loaded):
            return found
        scheme = scheme or recovered_scheme(items, found.names)
        return itemise(with_scheme(found, scheme) if found.name == "categorical" and "columns" in scheme else found)


def _are_baskets(rows: Sequence[Sequence[str]], items: Sequence[Hashable]) -> bool:
    """Whether the known items show that these rows are baskets without a header.

    A one-hot table has them only in its first row, and a long table only in one column.
    """
    known = {text for text in map(str, items) if not text.isdecimal()}
    places = [(row, column) for row, cells in enumerate(rows) for column, cell in enumerate(cells) if cell in known]
    in_rows, in_columns = {row for row, _ in places}, {column for _, column in places}
    if 0 not in in_rows or len(rows) == 1:
        return 0 in in_rows
    if in_rows == {0} and all(is_present(cell) is not None for cell in rows[1]):
        return False
    are_most = places[0] == (0, 0) and len(places) > 0.6 * sum(bool(cell) for cells in rows for cell in cells)
    return are_most or (0 in in_columns and len(in_rows) > 1 and len(in_columns) > 1)


def _load(data: Any, items: Sequence[Hashable], scheme: Scheme, options: ReadOptions) -> Loaded:
    if is_source(data):
        return _of_file(data, items, scheme, options)
    if is_unnamed_matrix(data):
        # Its columns are the items in their order, or else the items are the numbers of some of its columns.
        width = data.shape[-1]
        are_numbers = width != len(items) and set(items) <= set(range(width))
        return objects.load(data if data.ndim > 1 else data[None], None if are_numbers else items)
    if is_one_transaction(data, items):
        is_row = hasattr(data, "iloc") and (data.index.dtype.kind not in "iu" or "columns" in scheme)
        data = [data.to_dict() if is_row else data]
    if isinstance(data, list | tuple) and data and all(isinstance(row, Mapping) for row in data):
        return _of_records(data, scheme or recovered_scheme(items, {name for row in data for name in row}), options)
    if frames.is_frame(data):
        scheme = scheme or recovered_scheme(items, frames.names_of(data))
        if loaded := _of_frame(data, items, scheme, options):
            return loaded
    loaded = objects.load(data, None)
    could_be_ours = (label in items or re.search("[=>]", str(label)) for label in loaded.items)
    if "columns" in scheme and loaded.items and not any(could_be_ours):
        doubts.warn(
            f"no item is known, since the rows lack the names {listing(mined_columns(scheme))}: pass a frame or dicts"
        )
    return loaded


def _of_frame(frame: Any, items: Sequence[Hashable], scheme: Scheme, options: ReadOptions) -> Loaded | None:
    """None if the scheme has nothing to say about this frame."""
    names = {str(name): name for name in frames.names_of(frame)}
    has_columns = not _outer_names(scheme).isdisjoint(names)
    separators = {scheme.get("item_separator"), *(each.get("separator") for each in scheme.get("columns", ()))}
    if has_columns and (LIST_MARK in separators or not names.keys() >= set(mined_columns(scheme))):
        columns = {name: frames.values_of(frames.column_at(frame, at)) for at, name in enumerate(names)}
        return itemise(with_scheme(_nested_layout(columns, [], options, frames.lazy_index(frame)), scheme))
    if has_columns or ("columns" in scheme and names.keys().isdisjoint(items)):
        return itemise(with_scheme(frames.layout_of(frame, "categorical", options), scheme))
    if scheme.get("layout") == "onehot":
        return matrices.load_frame(frame, dataclasses.replace(options, **roles_in(scheme, names)), None)
    return None


def _of_records(records: Sequence[Any], scheme: Scheme, options: ReadOptions) -> Loaded:
    """A key that a record lacks is a missing value. Without columns to go by, the keys are items, with quantities."""
    rows = [{str(name): cell for name, cell in row.items()} for row in records]
    given = list(dict.fromkeys(name for row in rows for name in row))
    if set(given).isdisjoint(_outer_names(scheme)):
        if any(isinstance(cell, Iterable) for row in rows for cell in row.values()):
            raise FormatError(f"the keys {listing(given)} are neither the database's columns, nor items with counts")
        return objects.load([[key for key, n in row.items() if not is_missing(n) and n] for row in records], None)
    columns = {name: [row.get(name) for row in rows] for name in given}
    return itemise(with_scheme(_nested_layout(columns, mined_columns(scheme), options), scheme))


def _nested_layout(
    columns: Mapping[str, list[Any]], optional: list[str], options: ReadOptions, make_ids: Any = None
) -> Layout:
    """Columns that may hold lists and records, as a JSON file's. The optional ones are empty if they are absent."""
    from closedglobal.inputs.formats.json_columns import JsonTable

    def as_json(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: as_json(each) for key, each in value.items()}
        is_list = isinstance(value, list | tuple | Set | np.ndarray)
        return list(map(as_json, value)) if is_list else None if is_missing(value) else plain(value)

    def column(at: int) -> Coded:
        found = table.load([at])[0] if at < len(table.names) else Coded.of([None] * n_rows)
        doubts.refuse_unreadable(found.values)
        return found

    n_rows = len(next(iter(columns.values())))
    table = JsonTable(list(as_json(columns).items()), range(n_rows), "row", limits.MAX_FILE_BYTES)
    names = [*table.names, *(name for name in optional if name not in table.names)]
    return Layout(
        "categorical", Table(column, n_rows, make_ids=make_ids, list_columns=table.grid.list_columns), names, options
    )


def _outer_names(scheme: Scheme) -> set[str]:
    """The mined columns, and those whose records may hold them."""
    return {each for name in mined_columns(scheme) for each in (name, name.partition(".")[0])}
