"""All that the adapter needs of python-constraint beyond its public names, in 1.4.0 and from 2.4.0 on."""

import copy
import functools
from collections.abc import Callable, Collection, Hashable
from typing import Any, NamedTuple

import constraint as host

HostDomains = dict[Hashable, Any]
Posted = list[tuple[Any, Any]]  # constraints, each with its variables
Arguments = tuple[HostDomains | None, Posted | None, dict[Hashable, Posted] | None]  # what a solver is given

IS_VERSION_1 = not hasattr(host, "OptimizedBacktrackingSolver")


class Statement(NamedTuple):
    """A problem as its user stated it. The domains are the problem's own, and must not be changed."""

    domains: HostDomains
    constraints: Posted
    strings: list[str]


def statement_of(problem: Any) -> Statement:
    return Statement(
        dict(problem._variables), list(problem._constraints), list(getattr(problem, "_str_constraints", ()))
    )


def take_over_preparation(prepare: Callable[[Any, Statement], Arguments | None]) -> None:
    """Have every `Problem` ask `prepare(solver, statement)` for its solver's arguments.

    The host prunes before it calls any solver, sometimes wrongly and always for good, and offers no way in before
    that. Where `prepare` returns None the host does as ever, but on copies, so that no later solve inherits a loss.
    """
    get_arguments, reset = host.Problem._getArgs, host.Problem.reset

    @functools.wraps(get_arguments)
    def get_our_arguments(problem: Any, *arguments: Any, **options: Any) -> Arguments:
        statement = statement_of(problem)
        if (prepared := prepare(problem.getSolver(), statement)) is not None:
            return prepared
        stand_in = copy.copy(problem)
        stand_in._variables = {name: copy_of(domain) for name, domain in statement.domains.items()}
        stand_in._constraints = statement.constraints
        return get_arguments(stand_in, *arguments, **options)

    @functools.wraps(reset)
    def reset_strings_too(problem: Any) -> None:
        reset(problem)
        getattr(problem, "_str_constraints", []).clear()

    host.Problem._getArgs, host.Problem.reset = get_our_arguments, reset_strings_too


def copy_of(domain: Any) -> Any:
    """Of the same class, with any hidden values back."""
    if type(domain) is host.Domain:
        return host.Domain(domain + domain._hidden)
    duplicate = copy.deepcopy(domain)
    duplicate.resetState()
    return duplicate


def hide_outside(domain: Any, low: int, high: int) -> None:
    outside = [value for value in domain if not low <= value <= high]
    if type(domain) is host.Domain:
        # hideValue searches the list each time, which is quadratic on a domain of every possible support.
        domain._hidden.extend(outside)
        domain[:] = [value for value in domain if low <= value <= high]
    else:
        for value in outside:
            domain.hideValue(value)


def function_of(constraint: Any) -> tuple[Callable[..., Any], bool]:
    """A FunctionConstraint's function, and whether it waits for all its variables to be assigned."""
    return constraint._func, constraint._assigned


def set_of(constraint: Any) -> Collection[Any]:
    """That of an InSetConstraint or a NotInSetConstraint."""
    return constraint._set


def bound_of(constraint: Any, side: str, operation: str) -> Any:
    """That of a stock sum or product, whose class is named by such as "Max" and "Sum"."""
    return getattr(constraint, f"_{side}{operation}".lower())


def multipliers_of(constraint: Any) -> list[Any]:
    """A stock sum's, if it was given any."""
    return [] if constraint._multipliers is None else list(constraint._multipliers)
