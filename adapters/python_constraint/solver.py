"""A `constraint.Solver` that hands the whole model to the compiled search."""

import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import constraint as host

from closedglobal.base.deadline import seconds_allowed
from closedglobal.errors import InputError, TimeLimitError
from closedglobal.running.optimizing import candidate_bytes, run_to_optimum
from closedglobal.running.run import Run
from closedglobal.running.worker import Piece, Pieces
from closedglobal.search.stats import Stats
from closedglobal.solver.objective import Objective, Solution
from closedglobal.solver.steps import every_solution

from .constraints import ItemsetConstraint
from .patches import Arguments, HostDomains, Posted, Statement
from .preparation import all_constraints
from .stock_solvers import stock_arguments
from .translation import model_of


class _Found(NamedTuple):
    """Some solutions, as a batch for the run loop."""

    solutions: list[Solution]
    count: int  # type: ignore[assignment]


class PropagatingSolver(host.Solver):
    """A solver for `constraint.Problem` that runs in compiled code, and propagates to a fixpoint at every node.

    It takes any model, and gives the same solutions as the host's solvers in another order. Pattern constraints and
    stock sums are compiled. Any other constraint is called as the host calls it.

    Parameters
    ----------
    timeout : float, optional
        A solve that is not over so many seconds after it began raises `TimeLimitError`.
    progress : bool, optional
        Whether long solves show a bar. By default they do in terminals and notebooks.

    Attributes
    ----------
    stats : Stats
        The nodes, failures, propagations and seconds of the latest solve.
    """

    timeout: float | None = None
    progress: bool | None = None

    def __init__(self, *, timeout: float | None = None, progress: bool | None = None) -> None:
        seconds_allowed(timeout)
        self.timeout = timeout
        self.progress = progress
        self.stats = Stats()

    def getSolution(self, domains: HostDomains, constraints: Posted, vconstraints: object) -> Solution | None:
        """Find one solution. `Problem.getSolution` calls this.

        Parameters
        ----------
        domains, constraints, vconstraints
            The model, as the host gives it to any solver.

        Returns
        -------
        dict or None
            A value for each variable, or None if there is no solution.
        """
        run, objective = self._new_run(), Objective({}, 1, domains)
        try:
            run_to_optimum(run, lambda: model_of(domains, constraints, run.deadline), objective)
        finally:
            self.stats = run.stats
        if not objective.is_proved:
            raise self._time_limit_error()
        return objective.solution

    def getSolutions(self, domains: HostDomains, constraints: Posted, vconstraints: object) -> list[Solution]:
        """Find all solutions. `Problem.getSolutions` calls this.

        Parameters
        ----------
        domains, constraints, vconstraints
            The model, as the host gives it to any solver.

        Returns
        -------
        list of dict
            Each has a value for each variable.
        """
        solutions = []
        for found in self.solve(domains, constraints, sys.maxsize):
            solutions += found
        return solutions

    def getSolutionIter(self, domains: HostDomains, constraints: Posted, vconstraints: object) -> Iterator[Solution]:
        """Find the solutions as they are read. `Problem.getSolutionIter` calls this.

        Parameters
        ----------
        domains, constraints, vconstraints
            The model, as the host gives it to any solver.

        Returns
        -------
        iterator of dict
            In the order of `getSolutions`.
        """
        return (solution for found in self.solve(domains, constraints, 1) for solution in found)

    def solve(
        self,
        domains: HostDomains,
        constraints: Posted,
        at_once: int,
        space_of: None = None,
        describe: Callable[[int], str] = "{:,} solutions".format,
    ) -> Iterator[list[Solution]]:
        """Find the solutions a few at a time.

        Parameters
        ----------
        domains, constraints
            The model, as the host gives it to any solver.
        at_once : int
            The most solutions in one list.
        space_of : None
            Anything else raises `InputError`, since the solver chooses its own search space.
        describe : callable, optional
            Makes the progress bar's note from the number of solutions so far.

        Returns
        -------
        iterator of list of dict
        """
        if space_of is not None:
            raise InputError("space_of cannot be used: the solver chooses its own search; see maximize and minimize")
        run = self._new_run()

        def steps() -> Pieces:
            if (model := model_of(domains, constraints, run.deadline)) is not None:
                for stats, solutions in every_solution(model, at_once, candidate_bytes()):
                    yield Piece(stats, _Found(solutions, len(solutions)))

        try:
            for found in run.follow(steps(), lambda: (self.stats.nodes, describe(run.count))):
                self.stats = run.stats
                yield found.solutions
        except GeneratorExit:  # an abandoned iterator must not overwrite the stats of a later solve
            return
        self.stats = run.stats
        if run.stopped_by:
            raise self._time_limit_error()

    def _new_run(self) -> Run:
        self.stats = Stats()
        return Run(timeout=self.timeout, progress=self.progress, task="solving", unit="nodes")

    def _time_limit_error(self) -> TimeLimitError:
        seconds = seconds_allowed(self.timeout)
        return TimeLimitError(
            f"the timeout of {seconds:g} s passed before the search ended, so there may be more solutions"
        )


def arguments_for(solver: Any, statement: Statement) -> Arguments | None:
    """What to give a problem's solver, or None if the problem has nothing of ours and is left to the host."""
    if isinstance(solver, PropagatingSolver):  # it prepares the problem itself, within its timeout
        return statement.domains, all_constraints(statement), None
    if any(isinstance(constraint, ItemsetConstraint) for constraint, _ in statement.constraints):
        return stock_arguments(solver, statement.domains, all_constraints(statement))
    return None
