"""Answers ACE's questions about our constraints, from an engine for each group of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.propagation.engine import Engine
from closedglobal.propagation.sharing import Group, engine_for, grouped

from ..common.scope import check_boolean

# The 0/1 variables that are fixed to 1, those fixed to 0, and each integer variable with its least and greatest value.
Domains = tuple[list[int], list[int], list[tuple[int, int, int]]]


@dataclass(frozen=True)
class Adhoc:
    """The constraints of one <adhoc> element, which are on one database.

    Its variables are the items and then each constraint's own. If it is reified, a last one says whether they hold.
    """

    descriptions: Sequence[Description]
    is_reified: bool


class Answerer:
    """Filters and checks the constraints of one group. protocol.py gives the form of the questions and answers."""

    def __init__(self, group: Group[int]) -> None:
        self.variables = group.variables
        self._descriptions = group.descriptions
        self._engine = engine_for(group.descriptions)
        self.integers = set(self._engine.integers)

    def filter(self, question: list[int]) -> list[int]:
        changes = self._engine.advance(question[1], *_domains_in(question))
        return [] if changes is None else _answer(self._engine.mark, changes)

    def holds(self, values: list[int]) -> bool:
        return self._checker.accepts(values)

    @cached_property
    def _checker(self) -> Engine:
        """A second engine: ACE may ask about any tuple, which would lose the marks of the first."""
        return engine_for(self._descriptions)


class ReifiedAnswerer(Answerer):
    """For a group with one more variable, which is 1 iff the constraints hold. They prune only once it is 1."""

    def __init__(self, group: Group[int], truth: int) -> None:
        super().__init__(group)
        self._truth = len(self.variables)
        self.variables = [*self.variables, truth]
        self._fixed_at_mark: list[tuple[list[int], list[int]]] = [([], [])]

    def filter(self, question: list[int]) -> list[int]:
        del self._fixed_at_mark[question[1] + 1 :]
        ones, zeros, ranges = _domains_in(question)
        ones, zeros = self._fixed_at_mark[-1][0] + ones, self._fixed_at_mark[-1][1] + zeros
        changes = self._changes(ones, zeros, ranges)
        if changes is None:
            return []
        self._fixed_at_mark.append((ones + changes[0], zeros + changes[1]))
        return _answer(len(self._fixed_at_mark) - 1, changes)

    def holds(self, values: list[int]) -> bool:
        return super().holds(values[:-1]) == values[-1]

    def _changes(self, ones: list[int], zeros: list[int], ranges: list[tuple[int, int, int]]) -> Domains | None:
        own_ones, own_zeros = ([each for each in fixed if each != self._truth] for fixed in (ones, zeros))
        is_true, is_false = len(own_ones) < len(ones), len(own_zeros) < len(zeros)
        implied = self._engine.filter(own_ones, own_zeros, ranges)
        if is_true:
            return implied
        if implied is None:
            return [], [] if is_false else [self._truth], ranges
        if len(own_ones) + len(own_zeros) + sum(low == high for _, low, high in ranges) < self._truth:
            return [], [], ranges
        return None if is_false else ([self._truth], [], ranges)


def answerers(
    posted: Iterable[tuple[Adhoc, list[int]]], names: list[str], bounds: list[tuple[int, int]]
) -> list[Answerer]:
    """One for each engine that the elements need, given their variables. `names` and `bounds` are ACE's."""
    found: list[Answerer] = []
    enforced: list[tuple[Description, list[int]]] = []
    for adhoc, variables in posted:
        members = list(_apart(adhoc, variables))
        if adhoc.is_reified:
            group, *others = grouped(members)
            if others:
                raise InputError("a reified propagator can hold only one kind of pattern")
            found.append(ReifiedAnswerer(group, variables[-1]))
        else:
            enforced += members
    found += map(Answerer, grouped(enforced))
    for answerer in found:
        for position, variable in enumerate(answerer.variables):
            if position not in answerer.integers:
                check_boolean(names[variable], bounds[variable])
    return found


def _apart(adhoc: Adhoc, variables: list[int]) -> Iterator[tuple[Description, list[int]]]:
    """Each constraint with its variables."""
    start = n_items = adhoc.descriptions[0].n_item_variables
    needed = n_items + sum(len(each.own_bounds) for each in adhoc.descriptions) + adhoc.is_reified
    if len(variables) != needed:
        raise InputError(f"a propagator needs {needed:,} variables, but its <list> has {len(variables):,}")
    for each in adhoc.descriptions:
        end = start + len(each.own_bounds)
        yield each, variables[:n_items] + variables[start:end]
        start = end


def _domains_in(question: list[int]) -> Domains:
    zeros_at = 3 + question[2]
    ranges_at = zeros_at + 1 + question[zeros_at]
    rest = question[ranges_at:]
    ranges = list(zip(rest[::3], rest[1::3], rest[2::3], strict=True)) if rest else []
    return question[3:zeros_at], question[zeros_at + 1 : ranges_at], ranges


def _answer(mark: int, changes: Domains) -> list[int]:
    ones, zeros, ranges = changes
    return [mark, len(ones), *ones, len(zeros), *zeros, *chain(*ranges)]
