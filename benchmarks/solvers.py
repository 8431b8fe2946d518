"""ClosedPattern under python-constraint's default solver and under PropagatingSolver."""

import ctypes
import sys
import time
from functools import partial
from typing import Any

import constraint

from closedglobal import count_patterns
from closedglobal.adapters.python_constraint import ClosedPattern, PropagatingSolver

from .harness import Settings, check, database, expected_count, heading, race, row

_TRIM_THRESHOLD = -1  # glibc's option for how much freed memory a process keeps


class _Timed(ClosedPattern):
    seconds = 0.0

    def __call__(self, *arguments: Any) -> bool:
        began = time.perf_counter()
        holds = ClosedPattern.__call__(self, *arguments)
        self.seconds += time.perf_counter() - began
        return holds


def _solve(dataset: str, min_support: int, solver: Any, *, has_side: bool = False, posted: Any = None) -> list[Any]:
    db, problem = database(dataset), constraint.Problem(solver)
    problem.addVariables(db.items, [0, 1])
    problem.addConstraint(posted or ClosedPattern(db, min_support), db.items)
    if has_side:
        problem.addConstraint(constraint.MaxSumConstraint(8), db.items)
        problem.addConstraint(lambda first, second: not (first and second), (1, 23))
    return problem.getSolutions()


def _beside_copying(name: str, runs: int) -> None:
    count, solution = expected_count("mushroom", 81), dict.fromkeys(database("mushroom").items, 0)
    solving = partial(_solve, "mushroom", 81, PropagatingSolver())
    seconds = race(runs, count, ours=(solving, len), floor=(lambda: [solution.copy() for _ in range(count)], len))
    row(name, count, seconds["ours"], "copying as many dicts", seconds["floor"], seconds["ours"] / seconds["floor"])


def run(settings: Settings) -> None:
    mushroom, runs = database("mushroom"), settings.runs
    print(f"The default solver is {type(constraint.Problem().getSolver()).__name__}.\n")
    heading("Model", "Solutions", "Seconds", "Compared with", "Seconds", "Ratio")

    timed, began = _Timed(mushroom, 812), time.perf_counter()
    count = len(_solve("mushroom", 812, None, posted=timed))
    whole = time.perf_counter() - began
    check(count, expected_count("mushroom", 812), "the default solver")
    row("mushroom 812, default solver", count, whole, "the part in ClosedPattern", timed.seconds, timed.seconds / whole)

    small = partial(count_patterns, mushroom, 812, max_size=8)
    count = small() - small(require=[1, 23])
    with_side = partial(_solve, "mushroom", 812, has_side=True)
    seconds = race(
        runs, count, ours=(partial(with_side, PropagatingSolver()), len), stock=(partial(with_side, None), len)
    )
    ours, stock = seconds.values()
    row("mushroom 812, size ≤ 8 and a lambda", count, ours, "the default solver", stock, stock / ours)

    _beside_copying("mushroom 81", runs)
    if sys.platform == "linux":
        ctypes.CDLL(None).mallopt(_TRIM_THRESHOLD, 2**30)
        _beside_copying("the same, in memory that is already mapped", runs)

    database("retail")
    count = expected_count("retail", 882)
    seconds = race(runs, count, ours=(partial(_solve, "retail", 882, PropagatingSolver()), len))
    row("retail 882, 16,470 variables", count, seconds["ours"], "", "", "")


SECTIONS = {"solvers": run}
