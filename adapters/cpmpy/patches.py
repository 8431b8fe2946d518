"""Hands our constraints to Choco as propagators.

A global constraint is not told which solver it is decomposed for, so the swap is made in Choco's `transform`.
"""

import functools
from typing import Any

from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.solvers.choco import CPM_choco
from cpmpy.transformations.normalize import toplevel_list

from .constraints import ItemsetConstraint


class _Live(DirectConstraint):
    def __init__(self, constraint: ItemsetConstraint) -> None:
        super().__init__(constraint.name, constraint.args)
        self.description = constraint.description

    def callSolver(self, solver: Any, _model: Any) -> Any:
        from ..pychoco.constraints import ChocoConstraint

        return ChocoConstraint.of(self.description, solver.solver_vars(self.args[0]))


def run_live_under_choco() -> None:
    transform = CPM_choco.transform

    @functools.wraps(transform)
    def with_propagators(solver: Any, cpm_expr: Any) -> Any:
        return transform(solver, [_Live(each) if _can_run_live(each) else each for each in toplevel_list(cpm_expr)])

    CPM_choco.transform = with_propagators


def _can_run_live(constraint: Any) -> bool:
    is_ours = isinstance(constraint, ItemsetConstraint)
    return is_ours and constraint.encoding in ("auto", "propagator") and bool(constraint.args[0])
