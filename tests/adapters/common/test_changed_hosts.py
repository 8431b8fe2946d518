"""A host that no longer has what its adapter wraps or reads is refused, and is left as it was."""

import pkgutil

import constraint
import pytest

from closedglobal import MissingDependencyError
from closedglobal.adapters.cpmpy.patches import run_live_under_choco
from closedglobal.adapters.pychoco.patches import guard_host
from closedglobal.adapters.python_constraint.patches import take_over_preparation

# For each host: what its adapter runs at import, the first method that this wraps, and a version that was tested.
HOSTS = {
    "pychoco": (guard_host, "pychoco.solver:Solver.solve", "0.4.0"),
    "cpmpy": (run_live_under_choco, "cpmpy.solvers.choco:CPM_choco.transform", "1.1.1"),
    "constraint": (lambda: take_over_preparation(lambda *_: None), "constraint:Problem._getArgs", "2.9.0"),
}


def check_refused(host, difference):
    start, wrapped, version = HOSTS[host]
    before = pkgutil.resolve_name(wrapped)
    with pytest.raises(MissingDependencyError, match=f"{difference}.*{version}"):
        start()
    assert pkgutil.resolve_name(wrapped) is before


@pytest.mark.parametrize("is_gone", [True, False], ids=["gone", "other parameters"])
@pytest.mark.parametrize(
    "path",
    [
        "pychoco.solver.Solver.find_optimal_solution",
        "pychoco.parallel_portfolio.ParallelPortfolio.find_best_solution",
        "pychoco.Propagator.post",
        "cpmpy.transformations.normalize.toplevel_list",
        "cpmpy.expressions.globalconstraints.DirectConstraint.callSolver",
        "constraint.Problem.reset",
    ],
)
def test_a_function_that_changed(path, is_gone, monkeypatch):
    if is_gone:
        monkeypatch.delattr(path)
    else:
        monkeypatch.setattr(path, lambda self, first, second, third: None)
    check_refused(path.partition(".")[0], path.rpartition(".")[2])


@pytest.mark.parametrize(
    ("name", "attribute"),
    [
        ("Domain", "_hidden"),
        ("FunctionConstraint", "_assigned"),
        ("MinSumConstraint", "_minsum"),
        ("InSetConstraint", "_set"),
    ],
)
def test_a_private_attribute_that_moved(name, attribute, monkeypatch):
    original = getattr(constraint, name).__init__

    def construct(self, *arguments):
        original(self, *arguments)
        self.moved = vars(self).pop(attribute)

    monkeypatch.setattr(getattr(constraint, name), "__init__", construct)
    check_refused("constraint", "we expect that")
