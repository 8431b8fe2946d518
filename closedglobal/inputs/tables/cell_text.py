"""Typed values, from JSON or Arrow, as a grid of the text that CSV would hold, so that one detection serves all."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from closedglobal.base import limits
from closedglobal.inputs.detection.vocabulary import ITEM_NAME, KEY_NAME, MISSING_WORDS, is_column_name
from closedglobal.inputs.item_labels import text_of
from closedglobal.inputs.tables.cells import LIST_MARK
from closedglobal.inputs.tables.grid import Grid, trimmed

NamedColumn = tuple[str, Sequence[Any]]

_DEEPEST_NESTING = 8


def is_index_of_ids(index: Sequence[Any], names: Sequence[str]) -> bool:
    """Whether a pandas index without a name identifies transactions, and does not only number the rows."""
    if any(map(KEY_NAME.fullmatch, names)):
        return False
    if not all(type(each) is int for each in index):
        return True
    steps = [after - before for before, after in pairwise(index)]
    is_counting = 2 * steps.count(1) >= len(steps)  # also if several frames were joined
    return 0 in steps or (not is_counting and (len(names) == 1 or any(map(ITEM_NAME.fullmatch, names))))


def grid_of_columns(columns: Sequence[NamedColumn], lines: Sequence[int], unit: str, file_size: int) -> Grid:
    """A grid with the names as its header. A column of records gives a column "name.field" for each field."""
    flat = [part for name, values in columns for part in _flattened(name, values, _DEEPEST_NESTING, file_size)]
    limits.check_table(len(lines), len(lines) * len(flat))
    cells, list_columns, missing = [], [], {}
    for position, (_, values) in enumerate(flat):
        if list in set(map(type, values)):
            list_columns.append(position)
            cells.append([_joined(value) for value in values])
        else:
            cells.append(_texts(values))
            gaps = (row for row, value in enumerate(values) if value is None or value != value)
            if "" in cells[-1] and (row := next(gaps, None)) is not None:
                missing[position] = lines[row]
    rows = [trimmed(list(row)) for row in zip(*cells, strict=True)] if cells else [[] for _ in lines]
    return Grid(
        [[name.strip() for name, _ in flat], *rows],
        [0, *lines],
        unit=unit,
        has_header=True,
        list_columns=tuple(list_columns),
        missing=missing,
        literal=MISSING_WORDS,
    )


def columns_of_records(records: Sequence[Any], file_size: int) -> list[NamedColumn]:
    """A column for each key. A key that a record lacks gives an empty cell, which unlike null is no missing value."""
    names = dict.fromkeys(name for record in records if record for name in record)
    limits.check_unpacked(len(records) * len(names), file_size)
    return [(str(name), [record.get(name, "") if record else "" for record in records]) for name in names]


def _texts(values: Sequence[Any]) -> list[str]:
    """The values as text. Equal ones share one string, which keeps a large table small."""
    if set(map(type, values)) in ({str}, {int}):  # the usual case, where only the distinct values need a look
        text = {value: text_of(value) for value in set(values)}
        return list(map(text.__getitem__, values))
    known: dict[str, str] = {}
    return [known.setdefault(text, text) for text in map(text_of, values)]


def _joined(value: Any) -> str:
    return LIST_MARK.join(map(text_of, value)) if isinstance(value, list) else text_of(value)


def _flattened(name: str, values: Sequence[Any], depth: int, file_size: int) -> Iterator[NamedColumn]:
    is_nested = not {list, dict}.isdisjoint(map(type, values))
    filled = [value for value in values if isinstance(value, list | dict) and value] if is_nested else []
    fields: list[NamedColumn] = []
    if filled and ITEM_NAME.fullmatch(name) and _are_counts(values):
        values = [[item for item, count in value.items() if count > 0] if value else [] for value in values]
    elif depth and filled and _are_records(values):
        fields = columns_of_records(values, file_size)
    elif depth and filled and all(not value or (isinstance(value, list) and _are_records(value)) for value in values):
        keys = dict.fromkeys(key for value in filled for record in value if record for key in record)
        limits.check_unpacked((len(values) + sum(map(len, filled))) * len(keys), file_size)
        fields = [(key, [[each.get(key) for each in value or () if each] for value in values]) for key in keys]
    if not fields:
        yield name, values
    for key, field in fields:
        yield from _flattened(f"{name}.{key}", field, depth - 1, file_size)


def _are_counts(values: Sequence[Any]) -> bool:
    """Whether these are baskets such as {"tea": 2}, and not records, whose keys would be the same names."""
    if not _are_records(values):
        return False
    records = [value for value in values if value]
    is_counted = all(type(count) in (int, float) and count >= 0 for record in records for count in record.values())
    keys = set(map(frozenset, records))
    return is_counted and len(keys) > 1 and not any(map(is_column_name, frozenset.intersection(*keys)))


def _are_records(values: Sequence[Any]) -> bool:
    return all(isinstance(value, dict) or value in (None, "") for value in values)
