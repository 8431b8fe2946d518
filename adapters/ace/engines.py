"""Answers ACE's questions from the engines of a model's constraints."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.propagation.engine import Engine
from closedglobal.propagation.sharing import Group, engine_for, grouped

from ..common.scope import check_boolean

# Constraints on one database, and their variables: the items, and then each constraint's own in turn.
Element = tuple[Sequence[Description], list[int]]


class Answerer:
    """For the constraints of one group."""

    def __init__(self, group: Group[int]) -> None:
        self.variables = group.variables
        self._descriptions = group.descriptions
        self._engine = engine_for(group.descriptions)
        self.integers = set(self._engine.integers)

    def filter(self, question: list[int]) -> list[int]:
        zeros_at = 3 + question[2]
        ranges_at = zeros_at + 1 + question[zeros_at]
        ones, zeros, rest = question[3:zeros_at], question[zeros_at + 1 : ranges_at], question[ranges_at:]
        ranges = zip(rest[::3], rest[1::3], rest[2::3], strict=True) if rest else ()
        changes = self._engine.advance(question[1], ones, zeros, ranges)
        if changes is None:
            return []
        ones, zeros, narrowed = changes
        return [self._engine.mark, len(ones), *ones, len(zeros), *zeros, *chain(*narrowed)]

    def check(self, question: list[int]) -> list[int]:
        fixed: tuple[list[int], list[int]] = [], []
        ranges = []
        for variable, value in enumerate(question[1:]):
            if variable in self.integers:
                ranges.append((variable, value, value))
            else:
                fixed[value].append(variable)
        return [int(self._checker.filter(fixed[1], fixed[0], ranges) is not None)]

    @cached_property
    def _checker(self) -> Engine:
        """ACE may ask of any tuple, which would lose the marks of the search's own engine."""
        return engine_for(self._descriptions)


def answerers(elements: Iterable[Element], names: list[str], bounds: list[tuple[int, int]]) -> list[Answerer]:
    """One for each engine. `names` and `bounds` are those of ACE's variables."""
    found = [Answerer(group) for group in grouped(each for element in elements for each in _apart(*element))]
    for answerer in found:
        for position, variable in enumerate(answerer.variables):
            if position not in answerer.integers:
                check_boolean(names[variable], bounds[variable])
    return found


def _apart(descriptions: Sequence[Description], variables: list[int]) -> Iterator[tuple[Description, list[int]]]:
    start = n_items = len(descriptions[0].db.items)
    needed = n_items + sum(len(each.own_bounds) for each in descriptions)
    if len(variables) != needed:
        raise InputError(f"a propagator needs {needed:,} variables, but its <list> has {len(variables):,}")
    for each in descriptions:
        end = start + len(each.own_bounds)
        yield each, variables[:n_items] + variables[start:end]
        start = end
