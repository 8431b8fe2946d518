"""A prepared model in the terms of the compiled search."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import constraint as host
import numpy as np

from closedglobal.base.deadline import Deadline
from closedglobal.propagation.sharing import Group, engine_for
from closedglobal.solver.domains import Domains
from closedglobal.solver.fixpoint import Fixpoint, ModelConstraint, PatternConstraint
from closedglobal.solver.model_space import Branching, ModelSpace
from closedglobal.solver.sums import LinearConstraint

from .arithmetic import STOCK_CLASSES, Arithmetic, Linear
from .callbacks import Callback, Mirror, Predicate
from .constraints import ItemsetConstraint, pattern_groups
from .patches import HostDomains, Posted, function_of
from .preparation import runs_as
from .values import ValuesByName

# These look at no variable beyond their own, and judge whatever assignment they are shown.
_WELL_BEHAVED = {
    Arithmetic,
    host.FunctionConstraint,
    host.AllDifferentConstraint,
    host.AllEqualConstraint,
    host.SomeInSetConstraint,
    host.SomeNotInSetConstraint,
    *STOCK_CLASSES,
}


class Translation:
    """The host's variables have numbers here. `ranks` and `preferences` are the host's own order of search."""

    def __init__(self, host_domains: HostDomains, constraints: Posted, deadline: Deadline) -> None:
        self._deadline = deadline
        self._host_domains = host_domains
        self._mirror: Mirror | None = None
        self.values = ValuesByName(host_domains)
        self.number_of = {name: number for number, name in enumerate(host_domains)}
        listed = [self.values[name] for name in deadline.checking(host_domains)]
        self._domains = Domains(list(host_domains), [each.values for each in listed])
        self._numbers = np.array([number for each in deadline.checking(listed) for number in each.numbers.floats])
        self.preferences: dict[int, Sequence[int]] = {
            number: each.preference for number, each in enumerate(listed) if each.preference
        }
        self.ranks = [sum(len(variables) for _, variables in constraints)] * len(listed)
        for _, variables in deadline.checking(constraints):
            for name in variables:
                self.ranks[self.number_of[name]] -= 1

        groups, others = pattern_groups(constraints, host_domains)
        self._patterns = [
            PatternConstraint(self._domains, self._numbered(group.variables), engine_for(group.descriptions))
            for group in deadline.checking(groups)
        ]
        self.sums: list[tuple[Linear, LinearConstraint]] = []
        self._calls: list[ModelConstraint] = []
        for constraint, variables in deadline.checking(others):
            if isinstance(constraint, Arithmetic) and constraint.linear is not None:
                self.sums.append((constraint.linear, self.compiled(constraint.linear, constraint.relation.holds)))
            else:
                self._calls.append(self._call(constraint, variables))
        self._share_out_transactions(groups)

    def compiled(self, linear: Linear, judge: Callable[..., bool]) -> LinearConstraint:
        """`judge` is asked about the values that are too close to a bound for floats to tell."""
        names, factors, least, most, tolerance = linear
        variables = self._numbered(names)
        arbiter = Predicate(self._domains, variables, judge, self._deadline) if tolerance else None
        return LinearConstraint(self._domains, variables, factors, self._numbers, least, most, tolerance, arbiter)

    def space(self, tightening: Sequence[ModelConstraint] = ()) -> ModelSpace:
        """The sums run first, since they are cheap, and Python last."""
        constraints = [*(each for _, each in self.sums), *tightening, *self._patterns, *self._calls]
        fixpoint = Fixpoint(self._domains, constraints, tightening, self._deadline)
        branching = Branching(self._domains, self._patterns, self.ranks, self.preferences)
        return ModelSpace(self._domains, fixpoint, branching)

    def _share_out_transactions(self, groups: list[Group[Hashable]]) -> None:
        """Where equations share the transactions out among several patterns, the search first places a transaction,
        which leaves its pattern only that transaction's items."""
        group_of = {
            name: number
            for number, group in enumerate(groups)
            if any(description.role == "cover" for description in group.descriptions)
            for name in group.variables[len(group.descriptions[0].db.items) :]
            if len(self.values[name].values) <= 2
        }
        shared = [
            name
            for (names, _, least, most, _), _ in self._deadline.checking(self.sums if group_of else ())
            if least == most
            and all(map(group_of.__contains__, names))
            and len({*map(group_of.get, names)}) == len(names)
            for name in names
        ]
        for rank, name in enumerate(shared, -len(shared)):
            self.ranks[self.number_of[name]] = rank

    def _call(self, constraint: Any, names: Any) -> ModelConstraint:
        variables = self._numbered(names)
        if runs_as(constraint, host.FunctionConstraint):
            function, waits = function_of(constraint)
            if waits:
                return Predicate(self._domains, variables, function, self._deadline)
            constraint = host.FunctionConstraint(partial(self._in_time, function), False)
        self._mirror = self._mirror or Mirror(self._domains, self._host_domains)
        is_local = type(constraint) in _WELL_BEHAVED
        is_judge = is_local or isinstance(constraint, ItemsetConstraint)
        return Callback(self._mirror, constraint, names, variables, is_local, is_judge, self._deadline)

    def _in_time(self, function: Callable[..., Any], *values: Any) -> Any:
        self._deadline.check()
        return function(*values)

    def _numbered(self, names: Sequence[Hashable]) -> list[int]:
        return list(map(self.number_of.__getitem__, names))
