"""One block of item variables, with all that the model asks of its pattern alone."""

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.deadline import heed
from closedglobal.base.transactions import Transactions
from closedglobal.search.batch import Batch
from closedglobal.search.query import Query
from closedglobal.solver.blocks.forms import Databases, Evaluation, Extent, Form, item_weights, key_of

# The patterns of these kinds that reach a higher support are exactly those of the kind at that support.
NESTED_KINDS = ("closed", "frequent", "generator")
_TABLE_CELLS = 1 << 20


class Test(NamedTuple):
    """A function of some forms' values. Functions with equal `identity` do the same."""

    function: Callable[..., Any]
    arguments: list[Form]
    identity: Hashable


class Condition(NamedTuple):
    """least <= form <= most. The `test` decides for a pattern that is within `tolerance` of a bound."""

    form: Form
    least: float
    most: float
    tolerance: float = 0
    test: Test | None = None

    @classmethod
    def of_test(cls, test: Test) -> "Condition":
        return cls({}, 0, 0, math.inf, test)

    def key(self) -> Hashable:
        test = self.test and (self.test.identity, *map(key_of, self.test.arguments))
        return key_of(self.form), self.least, self.most, self.tolerance, test


@dataclass
class Block:
    """The block's pattern is of a `kind` in `transactions`, and meets the `conditions`.

    `derived` has the variables whose value follows from the pattern, such as its support, and `attached` any others
    that belong to the block. The pattern adds `own` to the objective, which also cannot exceed any of `ceilings`.
    """

    items: list[Hashable]
    transactions: Transactions
    kind: str = "frequent"
    min_support: int = 0
    require: list[int] = field(default_factory=list)
    forbid: list[int] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    derived: dict[Hashable, Form] = field(default_factory=dict)
    attached: list[Hashable] = field(default_factory=list)
    own: Form = field(default_factory=dict)
    ceilings: list[Form] = field(default_factory=list)

    def key(self) -> Hashable:
        """Blocks with equal keys have the same candidates, with the same worth."""
        pattern = self.transactions, self.kind, self.min_support, tuple(self.require), tuple(self.forbid)
        conditions = frozenset(each.key() for each in self.conditions)
        return pattern, conditions, key_of(self.own), frozenset(map(key_of, self.ceilings))

    def query(self, databases: Databases) -> Query:
        """A mining request for the block's patterns, with the conditions that the miner can prune by."""
        n_items, n_rows = self.transactions.n_items, len(self.transactions)
        min_support, max_support, min_size, max_size, cost = self.min_support, n_rows, 0, n_items, None
        for form, most in self._upper_bounds():
            (feature, weight), *others = form.items()
            if isinstance(feature, Extent) and not others:
                if weight > 0 and feature.transactions is self.transactions:
                    max_support = min(max_support, math.floor(most / weight))
                elif weight < 0 and self.kind in NESTED_KINDS and databases.is_part(feature[0], self.transactions):
                    min_support = max(min_support, math.ceil(most / weight))
            elif any(isinstance(each, Extent) for each in form):
                continue
            elif len(form) < n_items or len(set(form.values())) > 1:
                weights = item_weights(form, n_items)
                scale = 2.0 ** (50 - math.frexp(np.abs(weights).sum() + abs(most))[1])
                cost = cost or (np.floor(weights * scale).astype(np.int64), math.ceil(most * scale))
            elif weight > 0:
                max_size = min(max_size, math.floor(most / weight))
            else:
                min_size = max(min_size, math.ceil(most / weight))
        if min_support > 0 and self.kind != "minimal_rare":
            max_size = min(max_size, self.transactions.longest)
        supports = min(min_support, n_rows + 1), max(max_support, -1)
        sizes = min(min_size, n_items + 1), max(max_size, -1)
        return Query(self.transactions, self.kind, *supports, *sizes, self.require, self.forbid, cost)

    def _upper_bounds(self) -> Iterator[tuple[Form, float]]:
        """The conditions as form <= most, without constants."""
        for form, least, most, tolerance, _ in self.conditions:
            for sign, bound in ((1, most), (-1, -least)):
                terms: Form = {feature: sign * weight for feature, weight in form.items() if feature is not None}
                if terms and math.isfinite(bound):
                    yield terms, bound + tolerance - sign * form.get(None, 0)

    def admitted(self, batch: Batch, evaluation: Evaluation, databases: Databases) -> NDArray[np.bool_]:
        """Which patterns of the block's kind meet its conditions. An earlier test guards a later one."""
        holds = np.ones(batch.count, bool)
        for form, least, most, tolerance, test in self.conditions:
            values = evaluation.of(form)
            holds &= (values >= least - tolerance) & (values <= most + tolerance)
            if test is not None:
                doubtful = np.flatnonzero(holds & ((values < least + tolerance) | (values > most - tolerance)))
                for part in np.array_split(doubtful, len(doubtful) * len(test.arguments) // _TABLE_CELLS + 1):
                    table = Evaluation(batch.take(part), len(self.items), databases).table(test.arguments)
                    holds[part] = _passed(test.function, table.tolist())
        return holds


def _passed(function: Callable[..., Any], rows: list[list[int]]) -> list[bool]:
    known: dict[tuple[int, ...], bool] = {}
    for row in map(tuple, rows):
        if row not in known:
            heed()
            known[row] = bool(function(*row))
    return [known[tuple(row)] for row in rows]
