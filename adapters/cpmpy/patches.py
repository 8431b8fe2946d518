"""Wraps CPMpy's Choco interface, so that it runs our constraints as propagators and hides no wrong answer.

A global constraint is not told which solver it is decomposed for, so ours are swapped in Choco's `transform`.
"""

import functools
import warnings
from collections.abc import Callable
from typing import Any
from weakref import WeakSet

from ..common.naming import NamedConstraint
from ..common.versions import HostCheck

_CHECK = HostCheck("CPMpy", tested="1.1.1")
_CHOCO = "cpmpy.solvers.choco:CPM_choco"
_GLOBALS = "cpmpy.expressions.globalconstraints"

Variable = _CHECK.find("cpmpy.expressions.variables:_NumVarImpl")  # it has no public name
DirectConstraint = _CHECK.find(f"{_GLOBALS}:DirectConstraint")

_solvers_with_ours: WeakSet[Any] = WeakSet()
_searched_solvers: WeakSet[Any] = WeakSet()


class _Live(DirectConstraint):  # type: ignore[misc, valid-type]
    """One of our constraints, in the form that CPMpy hands to a solver untouched."""

    def __init__(self, constraint: Any) -> None:
        super().__init__(constraint.name, constraint.args)
        self.description = constraint.description

    def callSolver(self, solver: Any, _model: Any) -> Any:
        from ..pychoco.constraints import ChocoConstraint

        return ChocoConstraint.of(self.description, solver.solver_vars(self.args[0]))


def run_live_under_choco() -> None:
    """Check Choco's interface, and then wrap it."""
    _CHECK.find(f"{_GLOBALS}:MDD")
    _CHECK.function(f"{_GLOBALS}:GlobalConstraint.decompose", "self")
    _CHECK.function(f"{_GLOBALS}:DirectConstraint.__init__", "self", "name", "arguments")
    _CHECK.function(f"{_GLOBALS}:DirectConstraint.callSolver", "self", "CPMpy_solver", "Native_solver")
    toplevel_list = _CHECK.function("cpmpy.transformations.normalize:toplevel_list", "cpm_expr")
    transform = _CHECK.function(f"{_CHOCO}.transform", "self", "cpm_expr")
    solve, solve_all = (_CHECK.function(f"{_CHOCO}.{name}", "self") for name in ("solve", "solveAll"))

    @functools.wraps(transform)
    def with_propagators(solver: Any, cpm_expr: Any) -> Any:
        constraints = toplevel_list(cpm_expr)
        if solver not in _solvers_with_ours and _contains_ours(constraints):
            _solvers_with_ours.add(solver)
        return transform(solver, [_Live(each) if _can_run_live(each) else each for each in constraints])

    choco = _CHECK.find(_CHOCO)
    choco.transform = with_propagators
    choco.solve = _warning_if_continued(solve, lambda solver, has_solution: has_solution and not solver.has_objective())
    choco.solveAll = _warning_if_continued(solve_all, lambda *_: False)


def _can_run_live(constraint: Any) -> bool:
    is_ours = isinstance(constraint, NamedConstraint)
    return is_ours and constraint.encoding in ("auto", "propagator") and bool(constraint.args[0])


def _contains_ours(expressions: list[Any]) -> bool:
    pending, seen = list(expressions), set()
    while pending:
        each = pending.pop()
        if isinstance(each, NamedConstraint):
            return True
        if id(each) not in seen and not isinstance(each, Variable):
            seen.add(id(each))
            pending.extend(each if isinstance(each, list | tuple) else getattr(each, "args", ()))
    return False


def _warning_if_continued(search: Callable[..., Any], is_sure: Callable[[Any, Any], bool]) -> Callable[..., Any]:
    """Wrap a solving method, so that it warns when Choco continued an earlier search. pychoco cannot reset one.

    `is_sure` tells from the solver and its answer whether that answer is right even so.
    """

    @functools.wraps(search)
    def wrapped(solver: Any, *arguments: Any, **options: Any) -> Any:
        is_continued = solver in _searched_solvers
        answer = search(solver, *arguments, **options)
        _searched_solvers.add(solver)
        if is_continued and solver in _solvers_with_ours and not is_sure(solver, answer):
            warnings.warn(
                "a Choco solver that is used again continues its last search, so this answer leaves out what that "
                "search had passed: call solve(solver='choco') on the Model, which starts afresh",
                RuntimeWarning,
                stacklevel=2,
            )
        return answer

    return wrapped
