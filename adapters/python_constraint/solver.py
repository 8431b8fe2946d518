"""A `constraint.Solver` that hands the whole model to the compiled search."""

import contextlib
import dataclasses
import sys
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import constraint as host

from closedglobal.base.deadline import Deadline, Stopped, seconds_allowed, watching
from closedglobal.base.progress import Progress
from closedglobal.errors import TimeLimitError
from closedglobal.search.depth_first import Search
from closedglobal.search.stats import Stats
from closedglobal.solver.model_space import ModelSpace

from .constraints import ItemsetConstraint
from .patches import Arguments, HostDomains, Posted, Statement
from .preparation import all_constraints, prepared
from .stock import stock_arguments
from .translation import Translation

Solution = dict[Hashable, Any]


class PropagatingSolver(host.Solver):
    """Gives every solution of a model, by propagating to a fixpoint at every node.

    Pattern constraints and stock sums run in compiled code. Any other constraint is called as the host calls it.
    A solve that is not over `timeout` seconds after it began raises TimeLimitError. `progress` is as for `mine`.
    `stats` counts the nodes of the latest solve.
    """

    timeout: float | None = None
    progress: bool | None = None

    def __init__(self, *, timeout: float | None = None, progress: bool | None = None) -> None:
        seconds_allowed(timeout)
        self.timeout = timeout
        self.progress = progress
        self.stats = Stats()

    def getSolution(self, domains: HostDomains, constraints: Posted, vconstraints: object) -> Solution | None:
        return next(self.getSolutionIter(domains, constraints, vconstraints), None)

    def getSolutions(self, domains: HostDomains, constraints: Posted, vconstraints: object) -> list[Solution]:
        solutions = []
        for found in self._in_time(domains, constraints, sys.maxsize):
            solutions += found
        return solutions

    def getSolutionIter(self, domains: HostDomains, constraints: Posted, vconstraints: object) -> Iterator[Solution]:
        return (solution for found in self._in_time(domains, constraints, 1) for solution in found)

    def _in_time(self, domains: HostDomains, constraints: Posted, at_once: int) -> Iterator[list[Solution]]:
        try:
            yield from self.solve(domains, constraints, at_once)
        except Stopped:
            raise TimeLimitError(
                f"the timeout of {seconds_allowed(self.timeout):g} s passed before the search ended, "
                "so there may be more solutions"
            ) from None

    def solve(
        self,
        domains: HostDomains,
        constraints: Posted,
        at_once: int,
        space_of: Callable[[Translation, Deadline], ModelSpace] = lambda model, _: model.space(),
        describe: Callable[[int], str] = "{:,} solutions".format,
    ) -> Iterator[list[Solution]]:
        """Solutions in lists of up to `at_once`. `describe` makes a note for the progress bar from their count."""
        deadline = Deadline(seconds_allowed(self.timeout))
        self.stats = stats = Stats()
        with watching(deadline.check):
            model = prepared(domains, constraints, deadline, restates_all_sums=True)
            if model is None:
                return
            space = space_of(Translation(*model, deadline), deadline)
            search, count = Search(space), 0
        with contextlib.closing(Progress(self.progress, task="solving", unit="nodes")) as progress:
            while not search.is_finished:
                try:
                    with watching(deadline.check):
                        count += search.run(at_once)
                finally:
                    stats += search.take_stats()
                    self.stats = dataclasses.replace(stats, seconds=deadline.elapsed())
                progress.show(stats.nodes, describe(count))
                found, space.solutions = space.solutions, []
                yield found


def arguments_for(solver: Any, statement: Statement) -> Arguments | None:
    """None for a problem that has nothing of ours. PropagatingSolver prepares for itself, within its timeout."""
    if isinstance(solver, PropagatingSolver):
        return statement.domains, all_constraints(statement), None
    if any(isinstance(constraint, ItemsetConstraint) for constraint, _ in statement.constraints):
        return stock_arguments(solver, statement.domains, all_constraints(statement))
    return None
