"""Wraps how a python-constraint `Problem` prepares a solve, and reads the host's private attributes."""

import copy
import functools
from collections.abc import Callable, Collection, Hashable
from typing import Any, NamedTuple

import constraint as host

from ..common.versions import HostCheck

HostDomains = dict[Hashable, Any]
Posted = list[tuple[Any, Any]]  # constraints, each with its variables
Arguments = tuple[HostDomains | None, Posted | None, dict[Hashable, Posted] | None]  # what a solver is given

IS_VERSION_1 = not hasattr(host, "OptimizedBacktrackingSolver")

_CHECK = HostCheck("python-constraint", tested="python-constraint 1.4.0, or python-constraint2 2.4.0 or 2.9.0")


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
    get_arguments = _CHECK.function("constraint:Problem._getArgs", "self")
    reset = _CHECK.function("constraint:Problem.reset", "self")
    _check_private_attributes()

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


def _check_private_attributes() -> None:
    """Read each of them once from an example. If one had moved, a model could be misread without any error."""

    def example() -> Any:
        problem = host.Problem()
        problem.addVariables("xy", [0, 1])
        problem.addConstraint(host.AllDifferentConstraint(), ["x", "y"])
        return problem

    def keeps_strings() -> bool:
        problem = example()
        problem.addConstraint("x < y")
        return statement_of(problem).strings == ["x < y"]

    def hides() -> bool:
        domain = host.Domain([0, 1, 2])
        domain.pushState()
        hide_outside(domain, 1, 1)
        hidden = list(domain), sorted(copy_of(domain))
        domain.popState()
        return hidden == ([1], [0, 1, 2]) and sorted(domain) == [0, 1, 2]

    def has_bounds() -> bool:
        names = [(limit, operation) for limit in ("Min", "Max", "Exact") for operation in ("Sum", "Prod")]
        classes = {name: getattr(host, "{}{}Constraint".format(*name), None) for name in names}
        return all(bound_of(each(7), *name) == 7 for name, each in classes.items() if each)

    probes: dict[str, Callable[[], object]] = {
        "a Problem has its domains in _variables": lambda: example()._variables == {"x": [0, 1], "y": [0, 1]},
        "a Problem has pairs in _constraints": lambda: [names for _, names in example()._constraints] == [["x", "y"]],
        "a Problem has its strings in _str_constraints": lambda: IS_VERSION_1 or keeps_strings(),
        "Problem._getArgs returns a solver's three arguments": lambda: len(example()._getArgs()) == 3,
        "a Domain has its hidden values in _hidden": hides,
        "a FunctionConstraint has _func and _assigned": lambda: function_of(host.FunctionConstraint(abs)) == (abs, 1),
        "an InSetConstraint has _set": lambda: set_of(host.InSetConstraint({7})) == {7},
        "a NotInSetConstraint has _set": lambda: set_of(host.NotInSetConstraint({7})) == {7},
        "a sum has _multipliers": lambda: multipliers_of(host.MaxSumConstraint(7, [2])) == [2],
        "a sum or product has its bound in _maxsum or the like": has_bounds,
    }
    for claim, probe in probes.items():
        _CHECK.expect(claim, probe)


def copy_of(domain: Any) -> Any:
    """Copy a domain, with its class kept and any hidden values restored."""
    if type(domain) is host.Domain:
        return host.Domain(domain + domain._hidden)
    duplicate = copy.deepcopy(domain)
    duplicate.resetState()
    return duplicate


def hide_outside(domain: Any, low: int, high: int) -> None:
    """Hide the values outside low to high, until the solver backtracks."""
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
    """The set of an InSetConstraint or a NotInSetConstraint."""
    return constraint._set


def bound_of(constraint: Any, limit: str, operation: str) -> Any:
    """The bound of a stock sum or product. For a MaxSumConstraint, `limit` is "Max" and `operation` is "Sum"."""
    return getattr(constraint, f"_{limit}{operation}".lower())


def multipliers_of(constraint: Any) -> list[Any]:
    """The multipliers of a stock sum, or an empty list if it has none."""
    return [] if constraint._multipliers is None else list(constraint._multipliers)
