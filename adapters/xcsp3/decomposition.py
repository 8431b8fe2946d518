"""The CP4IM model, as sums. It enumerates nothing.

x[i] says that item i is in the pattern, and t[j] that row j, which stands for w[j] transactions, is covered.

    cover       t[j] = 1 iff no x[i] is 1 among the items that row j lacks
    frequent    sum(w t) >= θ, and for each item sum(w t over its rows) >= θ x[i], which prunes sooner
    closed      x[i] = 1 unless a row without i is covered
    maximal     x[i] = 1 unless sum(w t over its rows) < θ
    generator   x[i] = 1 only if u[j] = 1 for a row without i, where u[j] says that j lacks at most one item

Every auxiliary variable is a function of x, so that a pattern is one solution.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from closedglobal.common.transactions import Transactions
from closedglobal.search.query import Query

from .model import Compare, Constraint, Encoding, Integers, Numbering, linear


def decomposition(query: Query, live: Integers, *, has_support: bool, merges_rows: bool) -> Encoding:
    """Over the `live` items; the others are fixed to 0."""
    model = _Decomposition(query, live, merges_rows)
    return Encoding("decomposition", model.constraints(has_support), model.n_bytes(), model.n_auxiliaries)


class _Decomposition:
    def __init__(self, query: Query, live: Integers, merges_rows: bool) -> None:
        self.kind, self.theta = query.kind, query.min_support
        self.numbering = Numbering(query.transactions.n_items)
        self.x = live
        self.rows = query.transactions.over(live)
        self.w: Integers = np.ones(len(self.rows), np.int64)
        if merges_rows:
            self.rows, self.w = _merged(self.rows)
        self.t = self.numbering.first_auxiliary + np.arange(len(self.rows))
        self.u = self.t + len(self.rows)
        self.n_auxiliaries = len(self.rows) * (2 if self.kind == "generator" else 1)

    def n_bytes(self) -> int:
        present = len(self.rows.cells)
        lacking = len(self.rows) * len(self.x) - present
        x_bytes, t_bytes = (len(f"x[{2 * n // 3}] ") for n in (self.numbering.n_items, self.n_auxiliaries))
        by_row = (2 * x_bytes + 2) * lacking + 250 * len(self.rows)
        return (
            by_row * (2 if self.kind == "generator" else 1)
            + t_bytes * lacking * (self.kind in ("closed", "generator"))
            + (t_bytes + 2) * present * ((self.theta > 0) + (self.kind == "maximal"))
        )

    def constraints(self, has_support: bool) -> Iterator[Constraint]:
        for item in np.setdiff1d(np.arange(self.numbering.n_items), self.x).tolist():
            yield Compare(item, "eq", 0)
        for row, (begin, end) in enumerate(pairwise(self.rows.offsets.tolist())):
            lacking = np.delete(self.x, self.rows.cells[begin:end])
            yield from _at_most(lacking, 0, self.t[row])
            if self.kind == "generator":
                yield from _at_most(lacking, 1, self.u[row])
        if has_support:
            yield from linear(np.append(self.t, self.numbering.support), np.append(self.w, -1), "eq", 0)
        if self.theta > 0:
            yield from linear(self.t, self.w, "ge", self.theta)
            for column, item in enumerate(self.x.tolist()):
                yield from self._on_item(item, self.rows.cover([column]))

    def _on_item(self, item: int, rows: Integers) -> Iterator[Constraint]:
        scope, weights = np.append(self.t[rows], item), self.w[rows]
        yield from linear(scope, np.append(weights, -self.theta), "ge", 0)
        if self.kind == "closed":
            yield from linear(np.append(np.delete(self.t, rows), item), 1, "ge", 1)
        elif self.kind == "maximal" and weights.sum() >= self.theta:
            yield from linear(scope, np.append(weights, self.theta - 1 - weights.sum()), "le", self.theta - 1)
        elif self.kind == "generator":
            others = np.delete(self.u, rows)
            yield from linear(np.append(others, item), np.append(np.ones_like(others), -1), "ge", 0)


def _at_most(x: Integers, count: int, flag: int) -> Iterator[Constraint]:
    """flag = 1 iff at most `count` of x are 1."""
    if len(x) <= count:
        yield Compare(int(flag), "eq", 1)
        return
    scope, ones = np.append(x, flag), np.ones_like(x)
    yield from linear(scope, np.append(ones, count + 1), "ge", count + 1)
    yield from linear(scope, np.append(ones, len(x) - count), "le", len(x))


def _merged(rows: Transactions) -> tuple[Transactions, Integers]:
    """The distinct rows in order of appearance, and how often each occurs."""
    rows = Transactions.from_pairs(rows.row_of_cells(), rows.cells, len(rows), rows.n_items)  # sorts each row
    cells = rows.cells.tobytes()
    first_like: dict[bytes, int] = {}
    spans = pairwise((rows.offsets.astype(np.int64) * rows.cells.itemsize).tolist())
    weights = Counter(first_like.setdefault(cells[begin:end], row) for row, (begin, end) in enumerate(spans))
    return rows.take(np.array(list(weights), np.intp)), np.array(list(weights.values()), np.int64)
