"""A model in the solver's terms: named variables, pattern constraints, sums, and constraints that are only called."""

import math
import operator
import sys
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from closedglobal.base.deadline import Deadline
from closedglobal.propagation.sharing import Group, engine_for
from closedglobal.solver.domain_values import StatedDomains, ValuesByName, numbers_of
from closedglobal.solver.domains import Domains
from closedglobal.solver.fixpoint import Fixpoint
from closedglobal.solver.model_constraints import ModelConstraint, PatternConstraint, Predicate
from closedglobal.solver.model_space import Branching, ModelSpace
from closedglobal.solver.sums import LinearConstraint

DECIMALS = 10  # to which a total of floats may be rounded before it is compared

Rename = Callable[[Hashable], Hashable]
# Given a renaming of the variables, a key that is equal for constraints that then mean the same.
Meaning = Callable[[Rename], Hashable]


class Linear(NamedTuple):
    """least <= the sum of factor * variable <= most, in floats that are off by at most `tolerance`."""

    names: list[Hashable]
    factors: list[float]
    least: float
    most: float
    tolerance: float

    @classmethod
    def of(
        cls, names: list[Hashable], weights: Sequence[Any], least: Any, most: Any, values: ValuesByName
    ) -> "Linear | None":
        """None unless all the numbers are plain. A bound of None is no bound."""
        given = numbers_of([*weights, least or 0, most or 0])
        *factors, low, high = given.floats
        operands = [values[name] for name in names]
        sizes = map(operator.mul, map(abs, factors), [each.numbers.largest for each in operands])
        scale = max(abs(low), abs(high)) + sum(sizes)
        if math.isnan(scale):
            return None
        tolerance = 0.0
        if not (scale < 2**52 and given.are_whole and all(each.numbers.are_whole for each in operands)):
            # A total that is kept up to date gathers an error with each value that a variable loses.
            tolerance = tolerance_for(scale, sum(len(each.values) for each in operands))
        return cls(names, factors, -math.inf if least is None else low, math.inf if most is None else high, tolerance)


def tolerance_for(scale: float, n_operations: int) -> float:
    """How far so many operations on floats of this size, and a rounding to `DECIMALS`, can move a result."""
    return 10.0**-DECIMALS + 4 * (n_operations + 2) * sys.float_info.epsilon * scale


class ModelSum(NamedTuple):
    """A sum of the model. `judge` decides the values that are too close to a bound for floats to tell."""

    linear: Linear
    judge: Callable[..., bool]
    compiled: LinearConstraint


class Call(NamedTuple):
    """A constraint that the solver runs but cannot look into.

    `function` is its test of a value for each of `names`, if it is no more than that. Without a `meaning` it may
    depend on any variable in any way.
    """

    names: list[Hashable]
    compiled: ModelConstraint
    function: Callable[..., Any] | None
    meaning: Meaning | None


class Model:
    """The variables and constraints of one solve. `ranks` and `preferences` order the search, as in `Branching`."""

    def __init__(self, stated: StatedDomains, deadline: Deadline) -> None:
        self.deadline = deadline
        self.values = ValuesByName(stated)
        self.number_of = {name: number for number, name in enumerate(stated)}
        listed = [self.values[name] for name in stated]
        self.domains = Domains(list(stated), [each.values for each in listed])
        self._numbers = np.concatenate([each.numbers.floats for each in listed], dtype=float)
        self.preferences: dict[int, Sequence[int]] = {
            number: each.preference for number, each in enumerate(listed) if each.preference
        }
        self.ranks = [0] * len(listed)
        self.groups: list[Group[Hashable]] = []
        self.sums: list[ModelSum] = []
        self.calls: list[Call] = []

    def numbered(self, names: Iterable[Hashable]) -> list[int]:
        return list(map(self.number_of.__getitem__, names))

    def bounds(self, name: Hashable) -> tuple[Any, Any]:
        """The least and the greatest value that a variable of numbers has left."""
        return self.domains.bounds(self.number_of[name])

    def add_sum(self, linear: Linear, judge: Callable[..., bool]) -> None:
        self.sums.append(ModelSum(linear, judge, self.compile_sum(linear, judge)))

    def compile_sum(self, linear: Linear, judge: Callable[..., bool]) -> LinearConstraint:
        names, factors, least, most, tolerance = linear
        variables = self.numbered(names)
        arbiter = Predicate(self.domains, variables, judge, self.deadline) if tolerance else None
        return LinearConstraint(self.domains, variables, factors, self._numbers, least, most, tolerance, arbiter)

    def space(self, tightening: Sequence[ModelConstraint] = ()) -> ModelSpace:
        """The search space, to be made once. The sums run first, since they are cheap, and the calls last."""
        patterns = [
            PatternConstraint(self.domains, self.numbered(group.variables), engine_for(group.descriptions))
            for group in self.deadline.checking(self.groups)
        ]
        sums, calls = ([each.compiled for each in listed] for listed in (self.sums, self.calls))
        fixpoint = Fixpoint(self.domains, [*sums, *tightening, *patterns, *calls], tightening, self.deadline)
        self._rank_shared_transactions()
        return ModelSpace(self.domains, fixpoint, Branching(self.domains, patterns, self.ranks, self.preferences))

    def _rank_shared_transactions(self) -> None:
        """Where equations on `Cover` variables share the transactions out among several patterns, the search first
        places a transaction, which leaves its pattern only that transaction's items."""
        group_of = {
            name: number
            for number, group in enumerate(self.groups)
            if any(description.role == "cover" for description in group.descriptions)
            for name in group.variables[group.descriptions[0].n_item_variables :]
            if len(self.values[name].values) <= 2
        }
        shared = [
            name
            for (names, _, least, most, _), _, _ in self.deadline.checking(self.sums if group_of else ())
            if least == most
            and all(map(group_of.__contains__, names))
            and len({*map(group_of.get, names)}) == len(names)
            for name in names
        ]
        for rank, name in enumerate(shared, -len(shared)):
            self.ranks[self.number_of[name]] = rank
