"""The conditions on a table's columns, as items to search and as labels to show."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.limits import check_size
from closedglobal.base.transactions import Transactions
from closedglobal.errors import FormatError
from closedglobal.inputs.item_labels import check_distinct
from closedglobal.inputs.tables.bins import interval_name
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.numbering import grouped
from closedglobal.search.batch import Batch


class ColumnTest(NamedTuple):
    """A condition. It tests the column at a position for the category with this code, or for low < number <= high."""

    column: int
    code: int = -1
    low: float | None = None
    high: float | None = None


class Conditions:
    """All conditions on a table: one for each category, and two for each cut. `transactions` has them as items."""

    def __init__(self, columns: Mapping[Hashable, Coded], cuts: Mapping[Hashable, list[float]], n_rows: int) -> None:
        self._names, self._columns = list(columns), list(columns.values())
        self._all: list[ColumnTest] = []
        widths = [len(cuts[name]) if name in cuts else 1 for name in columns]
        check_size(occurrences=n_rows * sum(widths))
        cells, lengths = np.empty((n_rows, sum(widths)), np.int32), np.full(n_rows + 1, sum(widths), np.int32)
        for at, (begin, end) in enumerate(pairwise(np.cumsum([0, *widths]).tolist())):
            name = self._names[at]
            cells[:, begin:end] = items = self._add_cuts(at, cuts[name]) if name in cuts else self._add_categories(at)
            lengths[1:][(items[:, :1] < 0).any(axis=1)] -= end - begin
        lengths[0] = 0
        offsets = lengths.cumsum(dtype=np.int32)
        present = cells[cells >= 0] if offsets[-1] < cells.size else cells.ravel()
        self.transactions = Transactions(offsets, present, len(self._all))

    def _add_categories(self, at: int) -> NDArray[np.int32]:
        """Add a column's conditions, in the order of their text. Returns each row's item, or -1."""
        texts = list(map(str, self._columns[at].labels()))
        check_distinct(texts, f"{self._names[at]} value", FormatError)
        codes = sorted(range(len(texts)), key=texts.__getitem__)
        items = (np.argsort(codes) + len(self._all)).astype(np.int32)
        self._all += [ColumnTest(at, code) for code in codes]
        return self._columns[at].per_row(items, -1)[:, None]

    def _add_cuts(self, at: int, cuts: list[float]) -> NDArray[np.int32]:
        """Add a column's conditions. Returns each row's item for each cut, or -1."""
        column, first = self._columns[at], len(self._all)
        self._all += [ColumnTest(at, high=cut) for cut in cuts] + [ColumnTest(at, low=cut) for cut in cuts]
        numbers = np.append(column.value_numbers, np.nan)[:, None]  # the code of a missing value is -1
        items = np.arange(first, first + len(cuts), dtype=np.int32) + np.int32(len(cuts)) * (numbers > np.array(cuts))
        items[np.isnan(numbers[:, 0])] = -1
        return items.take(column.codes, axis=0)

    def merged(self, batch: Batch) -> tuple[Batch, list[ColumnTest]]:
        """The batch with the conditions on each column as one interval. Its items are those of the returned list."""
        cells = list(map(self._all.__getitem__, batch.cells.tolist()))
        described = [
            [_together(*same) for _, same in groupby(cells[begin:end], _column_of)]
            for begin, end in pairwise(batch.offsets.tolist())
        ]
        used = sorted(dict.fromkeys(condition for conditions in described for condition in conditions), key=_column_of)
        item_of = {condition: item for item, condition in enumerate(used)}
        itemsets = [[item_of[condition] for condition in conditions] for conditions in described]
        return Batch.of(itemsets, batch.supports.tolist()).with_columns(**batch.columns), used

    def labels(self, conditions: Sequence[ColumnTest]) -> list[str]:
        values = {at: self._columns[at].labels() for at in {each.column for each in conditions if each.code >= 0}}
        labels = [
            interval_name(self._names[at], low, high) if code < 0 else f"{self._names[at]}={values[at][code]}"
            for at, code, low, high in conditions
        ]
        check_distinct(labels, "condition", FormatError)
        return labels

    def recipes(self, conditions: Sequence[ColumnTest]) -> list[dict[str, Any]]:
        """How `Database.encode` is to make these conditions from the columns of new rows."""
        recipes = []
        for at, same in groupby(conditions, _column_of):
            intervals = [[each.low, each.high] for each in same if each.code < 0]
            recipes.append({"name": str(self._names[at])} | ({"intervals": intervals} if intervals else {}))
        return recipes

    def rows_with(self, conditions: Sequence[ColumnTest]) -> Transactions:
        """The table with only these conditions as items."""
        covers = [np.flatnonzero(self._holds(each)).astype(np.int32) for each in conditions]
        parts: list[Any] = [(rows, np.zeros_like(rows), np.full(1, at, np.int32)) for at, rows in enumerate(covers)]
        return grouped(parts, len(self.transactions), len(covers))

    def _holds(self, condition: ColumnTest) -> NDArray[np.bool_]:
        at, code, low, high = condition
        column = self._columns[at]
        if code >= 0:
            return column.codes == code
        numbers = column.value_numbers
        return column.per_row((low is None or numbers > low) & (high is None or numbers <= high), False)


def _column_of(condition: ColumnTest) -> int:
    return condition.column


def _together(first: ColumnTest, *others: ColumnTest) -> ColumnTest:
    """Conditions on one column as one interval."""
    low = max((each.low for each in (first, *others) if each.low is not None), default=None)
    high = min((each.high for each in (first, *others) if each.high is not None), default=None)
    return first._replace(low=low, high=high)
