"""Prepares a problem for search, in place of the host's own preparation, which can lose solutions."""

import copy
import warnings
from collections.abc import Callable, Collection, Hashable
from typing import Any

import constraint as host

from closedglobal.base.deadline import Deadline
from closedglobal.errors import InputError
from closedglobal.solver.domain_values import ValuesByName

from .arithmetic import STOCK_CLASSES, Arithmetic, is_safe_with_host, relation_of
from .patches import HostDomains, Posted, Statement, copy_of, set_of
from .strings import constraints_in

# The host preprocesses a sum or a product in time quadratic in the number of its variables' values.
_MOST_VALUES_FOR_HOST = 1000


def all_constraints(statement: Statement) -> Posted:
    """The problem's constraints, with those that were given as strings last, as in the host."""
    values = ValuesByName(statement.domains)
    strings = dict.fromkeys(statement.strings)
    return statement.constraints + [
        each for text in strings for each in constraints_in(text, statement.domains, values)
    ]


def runs_as(constraint: Any, stock_class: type) -> bool:
    """Whether the constraint is of this class, or of a subclass that changes nothing of how it is solved."""
    return isinstance(constraint, stock_class) and all(
        getattr(type(constraint), method) is getattr(stock_class, method)
        for method in ("__call__", "preProcess", "forwardCheck")
    )


def prepared(
    stated: HostDomains, posted: Posted, deadline: Deadline, *, restates_all_sums: bool
) -> tuple[HostDomains, Posted] | None:
    """Copy the domains, and prune them by the constraints that need no search. Returns them with the other constraints.

    It returns None if no solution is left. A sum or product that the host might get wrong becomes an `Arithmetic`.
    """
    domains = {name: copy_of(domain) for name, domain in deadline.checking(stated.items())}
    values = ValuesByName(stated)
    constraints = []
    for constraint, variables in deadline.checking(posted):
        constraint, variables = _restated(constraint, _checked(variables, domains), values, restates_all_sums)
        tests = _tests_of_single_values(constraint, variables, domains)
        for name, test in tests:
            domains[name][:] = filter(test, deadline.checking(list(domains[name])))
            if not domains[name]:
                return None
        if not tests:
            constraints.append((constraint, variables))
    return (domains, constraints) if domains and _preprocess(domains, constraints, deadline) else None


def by_variable(domains: HostDomains, constraints: Posted) -> dict[Hashable, Posted]:
    """The constraints on each variable, which the host calls `vconstraints`."""
    found: dict[Hashable, Posted] = {name: [] for name in domains}
    for posted in constraints:
        for name in posted[1]:
            found[name].append(posted)
    return found


def _checked(variables: Any, domains: HostDomains) -> Any:
    if variables is not None and not isinstance(variables, Collection):
        raise InputError(f"a constraint's variables are given as a {type(variables).__name__}; they must be a list")
    if variables is None or len(variables) == 0:
        return list(domains)
    if any(isinstance(name, list) for name in variables):
        raise InputError("a constraint's variables are given as lists in a list; they must be one flat list")
    if not all(map(domains.__contains__, variables)):
        missing = next(name for name in variables if name not in domains)
        raise InputError(f"a constraint names the variable {missing!r}, which was not added to the problem")
    return variables


def _restated(constraint: Any, variables: Any, values: ValuesByName, restates_all_sums: bool) -> tuple[Any, Any]:
    stock_class = next(filter(STOCK_CLASSES.__contains__, type(constraint).__mro__), None)
    if stock_class is None:
        return constraint, variables
    relation, names = relation_of(constraint, stock_class, list(variables))
    if not runs_as(constraint, stock_class):
        if not is_safe_with_host(relation, names, values):
            warnings.warn(
                f"{type(constraint).__name__} may lose solutions: it changes how {stock_class.__name__} is solved, "
                "and that prunes wrongly with negative numbers, floats, or a variable that comes twice or is the "
                f"bound. Use {stock_class.__name__} itself, or a lambda",
                RuntimeWarning,
                stacklevel=1,
            )
        return constraint, variables
    is_left_to_host = (
        not (restates_all_sums and relation.weights is not None)
        and len(names) == len(variables) > 1
        and is_safe_with_host(relation, names, values)
        and sum(len(values[name].values) for name in names) <= _MOST_VALUES_FOR_HOST
    )
    # The host's object remembers the variables that it last preprocessed, so each use needs its own.
    return (copy.copy(constraint), names) if is_left_to_host else (Arithmetic(relation, names, values), names)


def _tests_of_single_values(
    constraint: Any, variables: Any, domains: HostDomains
) -> list[tuple[Hashable, Callable[[Any], Any]]]:
    """If the constraint only tests each variable's value on its own, those variables and tests; else nothing."""
    is_inside = runs_as(constraint, host.InSetConstraint)
    if is_inside or runs_as(constraint, host.NotInSetConstraint):
        return [(name, lambda value: (value in set_of(constraint)) == is_inside) for name in variables]
    if len(variables) == 1 and not _has_own_preprocessing(constraint):
        return [(name, lambda value, name=name: constraint(variables, domains, {name: value})) for name in variables]  # type: ignore[misc]
    return []


def _has_own_preprocessing(constraint: Any) -> bool:
    return type(constraint).preProcess is not host.Constraint.preProcess


def _preprocess(domains: HostDomains, constraints: Posted, deadline: Deadline) -> bool:
    """Call the constraints' own `preProcess`. Returns False if a domain is left empty."""
    due = [posted for posted in constraints if _has_own_preprocessing(posted[0])]
    vconstraints = by_variable(domains, constraints) if due else {}
    for constraint, variables in deadline.checking(due):
        try:
            constraint.preProcess(variables, domains, constraints, vconstraints)
        except ValueError:
            # A stock sum goes on to ask for the least value of a domain that it has emptied.
            if all(domains.values()):
                raise
        if not all(map(domains.__getitem__, variables)):
            return False
    for domain in domains.values() if due else ():
        domain.resetState()
    return all(domains.values())
