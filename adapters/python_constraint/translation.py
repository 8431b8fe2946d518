"""Turns a prepared problem into a model for the compiled solver."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import constraint as host

from closedglobal.base.deadline import Deadline
from closedglobal.filtering.description import SetOfPatterns
from closedglobal.solver.general_model import Call, Meaning, Model, Rename
from closedglobal.solver.model_constraints import Predicate

from .arithmetic import STOCK_CLASSES, Arithmetic
from .callbacks import Callback, Mirror
from .constraints import ItemsetConstraint, pattern_groups
from .patches import HostDomains, Posted, function_of
from .preparation import prepared, runs_as
from .tracing import sums_in

# These mean the same for their variables in any order.
_UNORDERED = {
    host.AllDifferentConstraint,
    host.AllEqualConstraint,
    host.SomeInSetConstraint,
    host.SomeNotInSetConstraint,
}
# These look at no variable beyond their own, and judge whatever assignment they are shown.
_WELL_BEHAVED = {Arithmetic, host.FunctionConstraint, *_UNORDERED, *STOCK_CLASSES}


def model_of(stated: HostDomains, posted: Posted, deadline: Deadline) -> Model | None:
    """None if the problem is seen to have no solution before any search."""
    problem = prepared(stated, posted, deadline, restates_all_sums=True)
    return None if problem is None else _Translation(*problem, deadline).model


class _Translation:
    def __init__(self, domains: HostDomains, constraints: Posted, deadline: Deadline) -> None:
        self._domains = domains
        self._mirror: Mirror | None = None
        self.model = model = Model(domains, deadline)
        # Like the host, the search takes first the variables that have most constraints.
        model.ranks = [sum(len(variables) for _, variables in constraints)] * len(domains)
        for _, variables in deadline.checking(constraints):
            for name in variables:
                model.ranks[model.number_of[name]] -= 1
        model.groups, others = pattern_groups(constraints, domains)
        self._has_blocks = any(isinstance(group.descriptions[0], SetOfPatterns) for group in model.groups)
        for constraint, variables in deadline.checking(others):
            if isinstance(constraint, Arithmetic) and constraint.linear is not None:
                model.add_sum(constraint.linear, constraint.relation.holds)
            elif runs_as(constraint, host.FunctionConstraint) and function_of(constraint)[1]:
                self._add_function(function_of(constraint)[0], list(variables))
            else:
                self._add_callback(constraint, variables)

    def _add_function(self, function: Callable[..., Any], names: list[Hashable]) -> None:
        model, meaning = self.model, None
        if self._has_blocks and (traced := sums_in(function, names, model.values)) is not None:
            sums, meaning = traced
            for linear in sums:
                model.add_sum(linear, function)
            if meaning is None:
                return
        compiled = Predicate(model.domains, model.numbered(names), function, model.deadline)
        model.calls.append(Call(names, compiled, function, meaning))

    def _add_callback(self, constraint: Any, names: Any) -> None:
        model, meaning = self.model, _meaning_of(constraint, list(names))
        if runs_as(constraint, host.FunctionConstraint):
            constraint = host.FunctionConstraint(partial(self._in_time, function_of(constraint)[0]), False)
        self._mirror = self._mirror or Mirror(model.domains, self._domains)
        is_local = type(constraint) in _WELL_BEHAVED
        is_judge = is_local or isinstance(constraint, ItemsetConstraint)
        compiled = Callback(self._mirror, constraint, names, model.numbered(names), is_local, is_judge, model.deadline)
        model.calls.append(Call(list(names), compiled, None, meaning))

    def _in_time(self, function: Callable[..., Any], *values: Any) -> Any:
        self.model.deadline.check()
        return function(*values)


def _meaning_of(constraint: Any, names: list[Hashable]) -> Meaning | None:
    if type(constraint) not in _WELL_BEHAVED:
        return None

    def meaning(rename: Rename) -> Any:
        renamed = tuple(map(rename, names))
        is_unordered = type(constraint) in _UNORDERED and len(set(names)) == len(names)
        # An object with attributes is known to equal only itself.
        identity = id(constraint) if getattr(constraint, "__dict__", True) else type(constraint)
        return identity, frozenset(renamed) if is_unordered else renamed

    return meaning
