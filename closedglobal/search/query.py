"""A mining request, checked and stripped of labels so that it can be searched anywhere."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.thresholds import Threshold, exact_number, max_count, min_count, one_of, whole_number
from closedglobal.base.transactions import Transactions
from closedglobal.constraints import KINDS, filter_of
from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.filtering.side_constraint import SideConstraint
from closedglobal.search.itemset_space import ItemsetSpace
from closedglobal.search.recorder import Recorder
from closedglobal.search.selectors import MaxCost, MaxSupport, SizeBounds

_LARGEST_COST = 2**61


class Selection(TypedDict, total=False):
    """The options that select among patterns."""

    min_size: int
    max_size: int | None
    require: Iterable[Hashable]
    forbid: Iterable[Hashable]
    max_support: Threshold | None
    weights: Mapping[Any, float] | None
    max_cost: float | None


@dataclass(frozen=True)
class Query:
    """Supports are counts, items are positions, and `cost` has whole weights with their bound."""

    transactions: Transactions
    kind: str
    min_support: int
    max_support: int
    min_size: int
    max_size: int
    require: list[int]
    forbid: list[int]
    cost: tuple[NDArray[np.int64], int] | None

    @classmethod
    def of(cls, db: Database, min_support: Threshold | None, kind: str, selection: Mapping[str, Any]) -> "Query":
        """`selection` has any of the options of `Selection`, and may have other entries."""
        n_items = len(db.items)
        min_size = whole_number(selection.get("min_size", 0), "min_size")
        max_size, max_support = selection.get("max_size"), selection.get("max_support")
        return cls(
            db.transactions,
            one_of(kind, "kind", KINDS),
            min(min_count(min_support, len(db)), len(db) + 1),
            len(db) if max_support is None else max_count(max_support, len(db)),
            min(min_size, n_items + 1),
            n_items if max_size is None else min(whole_number(max_size, "max_size"), n_items),
            db.positions(selection.get("require", ())),
            db.positions(selection.get("forbid", ())),
            _integer_cost(db, selection.get("weights"), selection.get("max_cost")),
        )

    def from_support(self, min_support: int) -> "Query":
        return replace(self, min_support=min_support)

    def space(self, *, keeps_patterns: bool = True, extra: Sequence[SideConstraint] = ()) -> ItemsetSpace:
        """A new space of these patterns, under any `extra` side constraints."""
        pattern_filter = filter_of(self.kind, self.transactions, self.min_support)
        max_size = self._attainable_size(pattern_filter.min_support)
        selectors: list[SideConstraint] = []
        if self.min_size > 0 or max_size < self.transactions.n_items:
            selectors.append(SizeBounds(self.min_size, max_size))
        if self.cost is not None:
            selectors.append(MaxCost(*self.cost, self.min_size, max_size))
        if self.max_support < len(self.transactions):
            selectors.append(MaxSupport(self.max_support))
        recorder = Recorder(self.transactions.n_items, keeps_patterns, self.min_size, max_size)
        return ItemsetSpace(pattern_filter, recorder, self.require, self.forbid, [*selectors, *extra], max_size)

    def _attainable_size(self, least_support: int) -> int:
        """max_size, lowered to what the cost allows. It is -1 if the bounds on support and size cannot all hold."""
        if self.max_support < least_support:
            return -1
        if self.min_size and (np.diff(self.transactions.offsets) >= self.min_size).sum() < least_support:
            return -1
        if self.cost is None:
            return self.max_size
        weights, max_cost = self.cost
        cheapest_by_size = np.cumsum(np.append(0, np.sort(weights)[: self.max_size]))
        return int(np.flatnonzero(cheapest_by_size <= max_cost).max(initial=-1))


def _integer_cost(db: Database, weights: Any, max_cost: object) -> tuple[NDArray[np.int64], int] | None:
    """The weights and their bound on one integer scale, so that 0.1 + 0.2 is within 0.3 in any order."""
    if weights is None and max_cost is None:
        return None
    if weights is None or max_cost is None:
        raise InputError("weights and max_cost go together: give both or neither")
    if not hasattr(weights, "items"):
        raise InputError("weights must map items to numbers, as in dict(zip(db.items, prices))")
    given = dict(weights.items())
    for item in db.items:
        if item not in given:
            raise InputError(f"weights has no entry for the item {item!r}; give 0 to items that cost nothing")
    exact = [exact_number(given[item], f"the weight of {item!r}") for item in db.items]
    bound = exact_number(max_cost, "max_cost")
    total = sum(map(abs, exact), Fraction(1))
    scale = Fraction(math.lcm(*{weight.denominator for weight in exact}))
    if total * scale > _LARGEST_COST:
        scale = Fraction(10) ** (18 - len(str(math.ceil(total))))
    scaled = np.array([round(weight * scale) for weight in exact], np.int64)
    return scaled, min(max(math.floor(bound * scale), -2 * _LARGEST_COST), 2 * _LARGEST_COST)
