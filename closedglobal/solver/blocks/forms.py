"""Linear functions of one pattern: of its items, and of its support and area in any database."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.transactions import Transactions
from closedglobal.conditional.tiles import Columns
from closedglobal.search.batch import Batch


class Extent(NamedTuple):
    """How much a pattern covers in a database: its support, or the cells of its tile if `is_area`."""

    transactions: Transactions
    is_area: bool

    @property
    def total(self) -> int:
        return len(self.transactions.cells if self.is_area else self.transactions)


# The weight of each item, by its position, and of each extent. That of None is a constant.
Form = Mapping[int | Extent | None, Any]


def combined(terms: Iterable[tuple[Any, Form]]) -> Form:
    """The sum of factor * form."""
    weights: dict[int | Extent | None, Any] = {}
    for factor, form in terms:
        for feature, weight in form.items():
            weights[feature] = weights.get(feature, 0) + factor * weight
    return {feature: weight for feature, weight in weights.items() if weight}


def key_of(form: Form) -> Hashable:
    return frozenset(form.items())


def item_weights(form: Form, n_items: int) -> NDArray[np.float64]:
    weights = np.zeros(n_items)
    items = [feature for feature in form if isinstance(feature, int)]
    weights[items] = [form[item] for item in items]
    return weights


def highest(form: Form, max_size: int, max_support: Callable[[Transactions], int]) -> Any:
    """An upper bound on a form, for the patterns within these bounds on size and on the support in each database."""
    gains = sorted((weight for feature, weight in form.items() if isinstance(feature, int)), reverse=True)
    total = form.get(None, 0) + sum(weight for weight in gains[:max_size] if weight > 0)
    for feature, weight in form.items():
        if isinstance(feature, Extent) and weight > 0:
            width = min(max_size, feature.transactions.longest) if feature.is_area else 1
            total += weight * min(width * max_support(feature.transactions), feature.total)
    return total


class Databases:
    """The databases of one model. Equal ones become one object, and each gets its bitsets once."""

    def __init__(self) -> None:
        self._columns: dict[Transactions, Columns] = {}
        self.distinct = cache(self._distinct)
        self.is_part = cache(_is_part)

    @property
    def nbytes(self) -> int:
        return sum(columns.nbytes for columns in self._columns.values())

    def columns(self, transactions: Transactions) -> Columns:
        return self._columns[transactions]

    def _distinct(self, new: Transactions) -> Transactions:
        for known in self._columns:
            is_alike = known.n_items == new.n_items and np.array_equal(known.offsets, new.offsets)
            if is_alike and np.array_equal(known.cells, new.cells):
                return known
        self._columns[new] = Columns(new)
        return new


def _is_part(part: Transactions, whole: Transactions) -> bool:
    """Whether each transaction of one database is in the other at least as often, as after `split_by_class`."""
    return part is whole or (len(part) <= len(whole) and _counted_rows(part) <= _counted_rows(whole))


def _counted_rows(transactions: Transactions) -> Counter[bytes]:
    data, ends = transactions.cells.tobytes(), (transactions.offsets * np.int64(transactions.cells.itemsize)).tolist()
    return Counter(map(data.__getitem__, map(slice, ends, ends[1:])))


class Evaluation:
    """The values of forms for the itemsets of a batch, whose `supports` are those in `source` if that is given."""

    def __init__(self, batch: Batch, n_items: int, databases: Databases, source: Transactions | None = None) -> None:
        self._itemsets = Transactions(batch.offsets, batch.cells, n_items)
        self._databases = databases
        self._supports = {} if source is None else {source: batch.supports}

    def of(self, form: Form) -> NDArray[np.float64]:
        values = np.full(len(self._itemsets), float(form.get(None, 0)))
        for feature, weight in form.items():
            if isinstance(feature, Extent):
                supports = self.supports(feature.transactions) * float(weight)
                values += supports * self._sizes if feature.is_area else supports
        weights = item_weights(form, self._itemsets.n_items)
        if weights.any() and (weights == weights[0]).all():
            values += weights[0] * self._sizes
        elif weights.any():
            values += np.bincount(self._itemsets.row_of_cells(), weights[self._itemsets.cells], len(values))
        return values

    def table(self, forms: list[Form]) -> NDArray[np.int64]:
        """A row for each itemset and a column for each form, whose values are whole."""
        lone_items = [next(iter(form)) if list(form.values()) == [1] else None for form in forms]
        items = sorted({item for item in lone_items if isinstance(item, int)})
        column_of = np.full(self._itemsets.n_items, len(items))
        column_of[items] = range(len(items))
        present = np.zeros((len(self._itemsets), len(items) + 1), np.int64)
        present[self._itemsets.row_of_cells(), column_of[self._itemsets.cells]] = 1
        table = present[:, [column_of[item] if isinstance(item, int) else -1 for item in lone_items]]
        for place, item in enumerate(lone_items):
            if not isinstance(item, int):
                table[:, place] = self.of(forms[place])
        return table

    def supports(self, transactions: Transactions) -> NDArray[np.int32]:
        if transactions not in self._supports:
            self._supports[transactions] = self._databases.columns(transactions).supports(self._itemsets)
        return self._supports[transactions]

    @cached_property
    def _sizes(self) -> NDArray[np.int32]:
        return np.diff(self._itemsets.offsets)
