"""A `constraint.Solver` that hands the whole model to the compiled search."""

import dataclasses
import sys
import time
from collections.abc import Hashable, Iterator
from typing import Any

import constraint as host

from closedglobal.search.depth_first import Search
from closedglobal.search.domains import Domains
from closedglobal.search.model_constraints import ModelConstraint, PatternConstraint
from closedglobal.search.model_space import ModelSpace
from closedglobal.search.sharing import grouped, trail_of
from closedglobal.search.stats import Stats

from .callbacks import Callback, Mirror
from .constraints import HostDomains, ItemsetConstraint, Posted
from .sums import Sums, is_plain_number

Solution = dict[Hashable, Any]

# These look at no variable beyond their own.
_LOCAL = (
    host.FunctionConstraint,
    host.AllDifferentConstraint,
    host.AllEqualConstraint,
    host.MinSumConstraint,
    host.MaxSumConstraint,
    host.ExactSumConstraint,
)


class PropagatingSolver(host.Solver):
    """Gives the stock solvers' solutions, in another order, by propagating to a fixpoint at every node.

    Pattern constraints and stock sums run in compiled code. Any other constraint is called as the host calls
    it, each time that one of its variables is assigned. `stats` counts the nodes of the latest solve.
    """

    def __init__(self) -> None:
        self.stats = Stats()

    def getSolution(self, domains: HostDomains, constraints: Posted, vconstraints: object) -> Solution | None:
        return next(self.getSolutionIter(domains, constraints, vconstraints), None)

    def getSolutions(self, domains: HostDomains, constraints: Posted, vconstraints: object) -> list[Solution]:
        return [solution for found in self._solve(domains, constraints, sys.maxsize) for solution in found]

    def getSolutionIter(self, domains: HostDomains, constraints: Posted, vconstraints: object) -> Iterator[Solution]:
        return (solution for found in self._solve(domains, constraints, 1) for solution in found)

    def _solve(self, domains: HostDomains, constraints: Posted, at_once: int) -> Iterator[list[Solution]]:
        began = time.perf_counter()
        stats = Stats()
        space = _space_of(domains, constraints)
        search = Search(space)
        while not search.is_finished:
            search.run(at_once)
            stats += search.take_stats()
            self.stats = dataclasses.replace(stats, seconds=time.perf_counter() - began)
            found, space.solutions = space.solutions, []
            yield found


def _space_of(host_domains: HostDomains, constraints: Posted) -> ModelSpace:
    bindings = {
        place: constraint.bound_names(names, host_domains)
        for place, (constraint, names) in enumerate(constraints)
        if type(constraint).__call__ is ItemsetConstraint.__call__
    }
    bound = {name for names in bindings.values() for name in names}
    values = [_values(domain, name in bound) for name, domain in host_domains.items()]
    domains = Domains(list(host_domains), values)
    number_of = {name: number for number, name in enumerate(host_domains)}
    groups = grouped((constraints[place][0].description, names) for place, names in bindings.items())
    patterns = [
        PatternConstraint(domains, [number_of[name] for name in group.variables], trail_of(group.descriptions))
        for group in groups
    ]
    others = [posted for place, posted in enumerate(constraints) if place not in bindings]
    return ModelSpace(domains, [*patterns, *(_translated(others, domains, number_of) if others else [])])


def _translated(constraints: Posted, domains: Domains, number_of: dict[Hashable, int]) -> list[ModelConstraint]:
    """The sums first, since they are cheap."""
    mirror, sums = Mirror(domains), Sums(domains, number_of)
    translated = []
    for constraint, names in constraints:
        callback = Callback(mirror, constraint, names, [number_of[name] for name in names], type(constraint) in _LOCAL)
        translated.append(sums.as_linear(constraint, list(names), callback) or callback)
    return sorted(translated, key=lambda each: isinstance(each, Callback))


def _values(domain: list[Any], is_in_pattern_constraint: bool) -> tuple[Any, ...]:
    """Without repeats, and rising if they are numbers. To a lambda, 1, 1.0 and True may differ."""
    if is_in_pattern_constraint:
        return tuple(sorted(set(domain)))
    try:
        values = list({(type(value), value): value for value in domain}.values())
    except TypeError:
        values = list(domain)
    return tuple(sorted(values) if all(map(is_plain_number, values)) else values)
