"""Which of a model's constraints run on one engine: those on the same database and the same item variables."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from closedglobal.constraints.frequent import FrequentFilter
from closedglobal.filtering.description import Description, PatternOfKind
from closedglobal.propagation.engine import Engine

Variable = TypeVar("Variable")


@dataclass
class Group(Generic[Variable]):
    """`variables` has the host's variable for each of the engine's."""

    descriptions: list[Description]
    variables: list[Variable]

    def accepts(self, description: Description) -> bool:
        """Each kind of pattern shapes the nodes in its own way, so an engine can have only one."""
        return sum(isinstance(each, PatternOfKind) for each in (description, *self.descriptions)) <= 1


def grouped(
    posted: Iterable[tuple[Description, Sequence[Variable]]], key: Callable[[Variable], Hashable] = lambda each: each
) -> list[Group[Variable]]:
    """From constraints with their variables, items first. Two variables are the same if their keys are equal."""
    alike: dict[Hashable, list[Group[Variable]]] = {}
    for description, variables in posted:
        items, own = variables[: len(description.db.items)], variables[len(description.db.items) :]
        candidates = alike.setdefault((description.db.transactions, *map(key, items)), [])
        group = next((each for each in candidates if each.accepts(description)), None)
        if group is None:
            candidates.append(group := Group([], list(items)))
        group.descriptions.append(description)
        group.variables += own
    return [group for groups in alike.values() for group in groups]


def engine_for(descriptions: Sequence[Description]) -> Engine:
    """A new engine for the constraints of one group."""
    kind = next((each for each in descriptions if isinstance(each, PatternOfKind)), None)
    pattern_filter = FrequentFilter(descriptions[0].db.transactions, 0) if kind is None else kind.new_filter()
    sides = [(each.new_filter(), each.own_bounds, each.role == "support") for each in descriptions if each is not kind]
    return Engine(pattern_filter, sides)
