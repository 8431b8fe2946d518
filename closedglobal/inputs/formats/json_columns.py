"""The columns of a table in JSON. A column of records gives a column "name.field" for each field."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from closedglobal.base import limits
from closedglobal.inputs.detection.vocabulary import ITEM_NAME, is_column_name
from closedglobal.inputs.doubts import NESTED
from closedglobal.inputs.tables.cells import LIST_MARK
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.grid import Row, sample_size
from closedglobal.inputs.tables.typed_tables import TypedRest, lists_of, rows_of, text_column

NamedColumn = tuple[str, Sequence[Any]]

_DEEPEST_NESTING = 8


class JsonTable(TypedRest):
    """Columns of parsed values. `grid` has their first rows."""

    def __init__(self, columns: Sequence[NamedColumn], lines: Sequence[int], unit: str, file_size: int) -> None:
        super().__init__(file_size, lines)
        flat = [part for name, values in columns for part in _flattened(name, values, _DEEPEST_NESTING, file_size)]
        limits.check_table(len(lines), len(lines) * len(flat))
        self.names, self._values = [name for name, _ in flat], [values for _, values in flat]
        self._lists = [at for at, values in enumerate(self._values) if list in set(map(type, values))]
        for at, values in enumerate(self._values):
            if at not in self._lists and None in values:
                self.missing[at] = lines[values.index(None)]
        first = self._rows(slice(sample_size(len(flat)) if flat else None))
        self.grid = self.grid_of(self.names, first, self._lists, has_more=len(first) < len(lines))
        self.grid.unit = unit

    def load(self, positions: Sequence[int]) -> list[Coded]:
        return [self._column(at, slice(None)) for at in positions]

    def last_row(self) -> Row:
        return self._rows(slice(-1, None))[0]

    def _rows(self, rows: slice) -> list[Row]:
        return rows_of([self._column(at, rows) for at in range(len(self._values))], len(self.lines[rows]))

    def _column(self, position: int, rows: slice) -> Coded:
        values = self._values[position][rows]
        if position not in self._lists:
            return text_column(values)
        lists = [value if isinstance(value, list) else [value] for value in values]
        cells = text_column(list(chain.from_iterable(lists)))
        return Coded.of(list(map(LIST_MARK.join, lists_of(cells, list(map(len, lists))))), is_text=True)


def columns_of_records(records: Sequence[Any], file_size: int) -> list[NamedColumn]:
    """A column for each key. A key that a record lacks gives an empty cell, which unlike null is no missing value."""
    names = dict.fromkeys(name for record in records if record for name in record)
    limits.check_unpacked(len(records) * len(names), file_size)
    return [(str(name), [record.get(name, "") if record else "" for record in records]) for name in names]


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
        yield name, [NESTED if _is_too_deep(value) else value for value in values] if is_nested else values
    for key, field in fields:
        yield from _flattened(f"{name}.{key}", field, depth - 1, file_size)


def _is_too_deep(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and not {list, dict}.isdisjoint(map(type, value)))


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
