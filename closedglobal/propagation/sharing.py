"""Puts constraints on engines. Those on the same database and the same item variables share one."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from closedglobal.base.transactions import Transactions
from closedglobal.constraints.frequent import FrequentFilter
from closedglobal.filtering.description import Description, PatternOfKind, SetOfPatterns
from closedglobal.propagation.engine import Engine

Variable = TypeVar("Variable")

_NO_DATA = Transactions(np.zeros(1, np.int32), np.zeros(0, np.int32), 0)


@dataclass
class Group(Generic[Variable]):
    """The constraints of one engine, and the host's variable for each of the engine's.

    The item variables come first and only once. Each constraint's own variables follow in turn.
    """

    descriptions: list[Description]
    variables: list[Variable]

    @property
    def blocks(self) -> list[list[Variable]]:
        """The item variables, as one list for each pattern."""
        n_items = len(self.descriptions[0].db.items)
        return [self.variables[block * n_items : (block + 1) * n_items] for block in range(self.descriptions[0].k)]

    def accepts(self, description: Description) -> bool:
        """Each kind of pattern shapes the nodes in its own way, so an engine can have only one."""
        return sum(isinstance(each, PatternOfKind) for each in (description, *self.descriptions)) <= 1


def grouped(
    posted: Iterable[tuple[Description, Sequence[Variable]]], key: Callable[[Variable], Hashable] = lambda each: each
) -> list[Group[Variable]]:
    """Group constraints, each given with its variables. Two variables are the same if their keys are equal."""
    alike: dict[Hashable, list[Group[Variable]]] = {}
    for description, variables in posted:
        items, own = variables[: description.n_item_variables], variables[description.n_item_variables :]
        shape = description.db.transactions, isinstance(description, SetOfPatterns), description.k
        candidates = alike.setdefault((*shape, *map(key, items)), [])
        group = next((each for each in candidates if each.accepts(description)), None)
        if group is None:
            candidates.append(group := Group([], list(items)))
        group.descriptions.append(description)
        group.variables += own
    return [group for groups in alike.values() for group in groups]


def engine_for(descriptions: Sequence[Description]) -> Engine:
    """Make an engine for the constraints of one group."""
    first = descriptions[0]
    kind = next((each for each in descriptions if isinstance(each, PatternOfKind)), None)
    if kind is not None:
        pattern_filter = kind.new_filter()
    else:  # The filters of a set of patterns read the item variables themselves, and need no nodes.
        pattern_filter = FrequentFilter(_NO_DATA if isinstance(first, SetOfPatterns) else first.db.transactions, 0)
    others = [(each.new_filter(), each.own_bounds, each.has_integer) for each in descriptions if each is not kind]
    return Engine(pattern_filter, others, first.n_item_variables)


def holds(descriptions: Sequence[Description], values: Sequence[int]) -> bool:
    """Whether a value for each variable of a group satisfies its constraints."""
    return engine_for(descriptions).accepts(values)
