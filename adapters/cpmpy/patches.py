"""Wraps CPMpy's Choco interface, so that it runs our constraints as propagators and hides no wrong answer.

A global constraint is not told which solver it is decomposed for, so ours are swapped in Choco's `transform`.
"""

import functools
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

from closedglobal.errors import ClosedGlobalError

from ..common.naming import NamedConstraint
from ..common.versions import HostCheck

_CHECK = HostCheck("CPMpy", tested="1.1.1")
_CHOCO = "cpmpy.solvers.choco:CPM_choco"
_GLOBALS = "cpmpy.expressions.globalconstraints"

Variable = _CHECK.find("cpmpy.expressions.variables:_NumVarImpl")  # it has no public name
DirectConstraint = _CHECK.find(f"{_GLOBALS}:DirectConstraint")

_constraints_of: WeakKeyDictionary[Any, list[Any]] = WeakKeyDictionary()  # each solver's, to solve them afresh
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
    _CHECK.function(f"{_CHOCO}.objective", "self", "expr", "minimize")
    _CHECK.function(f"{_GLOBALS}:GlobalConstraint.decompose", "self")
    _CHECK.function(f"{_GLOBALS}:DirectConstraint.__init__", "self", "name", "arguments")
    _CHECK.function(f"{_GLOBALS}:DirectConstraint.callSolver", "self", "CPMpy_solver", "Native_solver")
    toplevel_list = _CHECK.function("cpmpy.transformations.normalize:toplevel_list", "cpm_expr")
    transform = _CHECK.function(f"{_CHOCO}.transform", "self", "cpm_expr")
    solve, solve_all = (_CHECK.function(f"{_CHOCO}.{name}", "self") for name in ("solve", "solveAll"))

    @functools.wraps(transform)
    def with_propagators(solver: Any, cpm_expr: Any) -> Any:
        constraints = toplevel_list(cpm_expr)
        _constraints_of.setdefault(solver, []).extend(constraints)
        return transform(solver, [_Live(each) if _can_run_live(each) else each for each in constraints])

    choco = _CHECK.find(_CHOCO)
    choco.transform = with_propagators
    choco.solve = _checked_if_continued(solve, _check_solve)
    choco.solveAll = _checked_if_continued(solve_all, _check_solve_all)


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


def _checked_if_continued(search: Callable[..., Any], check: Callable[..., Any]) -> Callable[..., Any]:
    """A second search continues the first, and pychoco cannot reset it. So `check` compares it with a fresh one."""

    @functools.wraps(search)
    def wrapped(solver: Any, *arguments: Any, **options: Any) -> Any:
        needs_check = solver in _searched_solvers and _contains_ours(_constraints_of.get(solver, []))
        run = functools.partial(search, solver, *arguments, **options)
        answer = check(solver, run) if needs_check else run()
        _searched_solvers.add(solver)
        return answer

    return wrapped


def _fresh_copy(solver: Any) -> Any:
    """It lacks whatever the user did to the native model, so its answer can only serve as a check."""
    fresh = type(solver)()
    fresh.add(_constraints_of[solver])
    if solver.has_objective():
        fresh.objective(solver.obj, solver.minimize_obj)
    return fresh


def _check_solve(solver: Any, run: "functools.partial[bool]") -> bool:
    answer = run()
    if not _claims_proof(solver):
        return answer
    fresh = _fresh_copy(solver)
    if fresh.solve(*run.args[1:], **run.keywords) and not (
        answer and fresh.objective_value() == solver.objective_value()
    ):
        raise _missed("the best solution" if answer else "the solutions")
    return answer


def _check_solve_all(solver: Any, run: "functools.partial[int]") -> int:
    options = dict(zip(("display", "time_limit", "solution_limit"), run.args[1:], strict=False)) | run.keywords
    fresh = _fresh_copy(solver)
    n_solutions, answer = fresh.solveAll(**options | {"display": None}), run()
    if answer < n_solutions and _claims_proof(solver):
        raise _missed("solutions")
    return answer


def _claims_proof(solver: Any) -> bool:
    return solver.status().exitstatus.name in ("OPTIMAL", "UNSATISFIABLE")


def _missed(what: str) -> ClosedGlobalError:
    return ClosedGlobalError(
        f"a Choco solver that is used again continues its last search, and so it has missed {what}: "
        "call solve(solver='choco') on the Model, which starts afresh"
    )
