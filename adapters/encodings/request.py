"""What is to be encoded: some constraints on one database and the same item variables, and a selection."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from closedglobal.base.thresholds import max_count
from closedglobal.database import Database
from closedglobal.errors import InputError, LimitError
from closedglobal.filtering.description import Description, PatternOfKind
from closedglobal.search.query import Query, Selection

from .model import LARGEST_INTEGER, Compare, Constraint, Impossible, Integers, linear


@dataclass(frozen=True)
class Member:
    """One constraint of a request."""

    description: Description
    own: Integers  # its variables after the items


@dataclass(frozen=True)
class Request:
    """What to encode. `query` has the kind of pattern and the selection. Without a kind, its min_support is 0."""

    members: list[Member]
    query: Query
    n_variables: int

    @classmethod
    def of(cls, descriptions: Sequence[Description], selection: Selection) -> "Request":
        db = descriptions[0].db
        kinds = [each for each in descriptions if isinstance(each, PatternOfKind)]
        if len(kinds) > 1:
            raise InputError("each kind of pattern needs an encoding of its own")
        if kinds:
            query = Query.of(db, kinds[0].min_support, kinds[0].kind, selection)
        else:
            query = replace(Query.of(db, 1, "frequent", selection), min_support=0)
        if query.cost is not None and np.abs(query.cost[0]).sum() > LARGEST_INTEGER:
            raise LimitError("scaled to whole numbers, the weights pass the solvers' 32 bits: use fewer digits")
        members, n_variables = [], descriptions[0].n_item_variables
        for each in descriptions:
            members.append(Member(each, n_variables + np.arange(len(each.own_bounds))))
            n_variables += len(members[-1].own)
        return cls(members, query, n_variables)

    @property
    def db(self) -> Database:
        return self.members[0].description.db

    @property
    def n_item_variables(self) -> int:
        return self.members[0].description.n_item_variables

    @property
    def support(self) -> int | None:
        """The first variable that equals the support."""
        return next((int(each.own[0]) for each in self.members if each.description.role == "support"), None)

    @property
    def max_support(self) -> int | None:
        """The greatest support that the selection allows, or None if it allows any."""
        return self.query.max_support if self.query.max_support < len(self.query.transactions) else None

    @property
    def unlisted(self) -> list[Member]:
        """The members that a table or diagram of the patterns and their supports does not state."""
        others = [each for each in self.members if not isinstance(each.description, PatternOfKind)]
        return [each for each in others if each.own[:1].tolist() != [self.support]]

    @property
    def largest_size(self) -> int:
        """A bound on a pattern's size. One of any kind, less at most one item, lies in some transaction."""
        query = self.query
        return min(query.max_size, query.transactions.longest + 1) if query.min_support else query.max_size

    def selecting(self) -> Iterator[Constraint]:
        """Yields the constraints that state the selection."""
        query = self.query
        x = np.arange(query.transactions.n_items)
        yield from (Compare(item, "eq", 1) for item in query.require)
        yield from (Compare(item, "eq", 0) for item in query.forbid)
        if query.min_size > len(x):
            yield Impossible()
        elif query.min_size > 0:
            yield from linear(x, 1, "ge", query.min_size)
        if query.max_size < len(x):
            yield from linear(x, 1, "le", query.max_size)
        if self.support is not None and self.max_support is not None:
            yield Compare(self.support, "le", self.max_support)
        if query.cost is not None:
            weights, max_cost = query.cost
            if max_cost < weights[weights < 0].sum():
                yield Impossible()
            elif max_cost < weights[weights > 0].sum():
                yield from linear(x, weights, "le", max_cost)


def bounds_support(db: Database, selection: Selection) -> bool:
    """Whether max_support excludes anything. A propagator then needs a CoverSize among its constraints."""
    max_support = selection.get("max_support")
    return max_support is not None and max_count(max_support, len(db)) < len(db)
