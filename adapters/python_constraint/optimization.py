"""The best solution of a problem, by branch and bound."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import constraint as host

from closedglobal.base.deadline import Stopped
from closedglobal.errors import InputError
from closedglobal.search.stats import Stats

from .objective import Objective
from .patches import statement_of
from .preparation import all_constraints
from .solver import PropagatingSolver, Solution


@dataclass(frozen=True)
class Optimum:
    """The best solution found and its value, or None twice. `is_optimal` is whether the search ended, which proves
    that there is no better solution, or none at all."""

    solution: Solution | None
    value: Any
    is_optimal: bool
    stats: Stats = field(compare=False, repr=False)


def maximize(
    problem: Any,
    objective: Hashable | Mapping[Hashable, Any],
    *,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Optimum:
    """A solution with the greatest value of a variable, or of a weighted sum given as {variable: weight}.

    It runs PropagatingSolver's search, whatever the problem's solver. After `timeout` seconds it returns the best
    so far. Where the problem has a PropagatingSolver, that one's `timeout` and `progress` are the defaults.
    """
    return _optimum(problem, objective, 1, timeout, progress)


def minimize(
    problem: Any,
    objective: Hashable | Mapping[Hashable, Any],
    *,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Optimum:
    """As `maximize`, for the least value."""
    return _optimum(problem, objective, -1, timeout, progress)


def _optimum(problem: Any, goal: Any, sign: int, timeout: float | None, progress: bool | None) -> Optimum:
    if not isinstance(problem, host.Problem):
        raise InputError(f"the first argument must be a constraint.Problem, not {type(problem).__name__}")
    own = problem.getSolver() if isinstance(problem.getSolver(), PropagatingSolver) else PropagatingSolver()
    solver = PropagatingSolver(
        timeout=own.timeout if timeout is None else timeout, progress=own.progress if progress is None else progress
    )
    statement = statement_of(problem)
    objective = Objective(goal, sign, statement.domains)
    best, value, is_optimal = None, None, False

    def describe(_: int) -> str:
        return "no solution yet" if best is None else f"best {value}"

    try:
        for found in solver.solve(statement.domains, all_constraints(statement), 1, objective.space_of, describe):
            for best in found:
                value = objective.value_of(best)
                objective.demand_better_than(best)
        is_optimal = True
    except Stopped:
        pass
    own.stats = solver.stats
    return Optimum(best, value, is_optimal, solver.stats)
