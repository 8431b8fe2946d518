"""The best solution of a problem, by branch and bound."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import constraint as host

from closedglobal.errors import InputError
from closedglobal.running.optimizing import run_to_optimum
from closedglobal.running.run import Run
from closedglobal.search.stats import Stats
from closedglobal.solver.objective import Objective, Solution

from .patches import statement_of
from .preparation import all_constraints
from .solver import PropagatingSolver
from .translation import model_of


@dataclass(frozen=True)
class Optimum:
    """What `maximize` and `minimize` return.

    Attributes
    ----------
    solution : dict or None
        The best solution that was found, with a value for each variable.
    value : number or None
        Its value of the objective.
    is_optimal : bool
        Whether it is proved that there is no better solution, or none at all.
    stats : Stats
        The nodes, failures, propagations and seconds of the search.
    bound : number or None
        No solution has a better value than this. It equals `value` if `is_optimal`.
    """

    solution: Solution | None
    value: Any
    is_optimal: bool
    stats: Stats = field(compare=False, repr=False)
    bound: Any = field(default=None, compare=False, kw_only=True)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # 0.2.0 stored no bound. It is known only for a proved result.
        vars(self).update({"bound": state["value"] if state["is_optimal"] else None} | state)


def maximize(
    problem: Any,
    objective: Hashable | Mapping[Any, Any],
    *,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Optimum:
    """Find a solution with the greatest value of an objective.

    Parameters
    ----------
    problem : constraint.Problem
        The model. The search is `PropagatingSolver`'s, whatever the problem's solver.
    objective : variable or mapping
        A variable of numbers, or a weighted sum given as {variable: weight}.
    timeout : float, optional
        After so many seconds, return the best solution so far. By default it is that of the problem's
        `PropagatingSolver`, if it has one.
    progress : bool, optional
        Whether long runs show a bar with the best value and the bound. Its default is found in the same way.

    Returns
    -------
    Optimum
        With `solution`, `value`, `bound` and `is_optimal`.
    """
    return _optimum(problem, objective, 1, timeout, progress)


def minimize(
    problem: Any,
    objective: Hashable | Mapping[Any, Any],
    *,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Optimum:
    """Find a solution with the least value of an objective.

    Parameters
    ----------
    problem, objective, timeout, progress
        As for `maximize`.

    Returns
    -------
    Optimum
        Its `bound` is a lower one.
    """
    return _optimum(problem, objective, -1, timeout, progress)


def _optimum(problem: Any, goal: Any, sign: int, timeout: float | None, progress: bool | None) -> Optimum:
    if not isinstance(problem, host.Problem):
        raise InputError(f"the first argument must be a constraint.Problem, not {type(problem).__name__}")
    solver = problem.getSolver() if isinstance(problem.getSolver(), PropagatingSolver) else PropagatingSolver()
    timeout, progress = (
        solver.timeout if timeout is None else timeout,
        solver.progress if progress is None else progress,
    )
    run = Run(timeout=timeout, progress=progress, task="solving", unit="nodes")
    statement = statement_of(problem)
    objective = Objective(goal, sign, statement.domains)
    run_to_optimum(run, lambda: model_of(statement.domains, all_constraints(statement), run.deadline), objective)
    solver.stats = run.stats
    return Optimum(objective.solution, objective.value, objective.is_proved, run.stats, bound=objective.bound)
