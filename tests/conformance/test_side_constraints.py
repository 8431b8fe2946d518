"""Sets of patterns beside each host's own constraints, and with a variable in two blocks, against brute force."""

import constraint
import pytest

from support import hosts
from support.models import Model, Posted, models

NAMES = [("Partition",), ("UnionSize",), ("UnionArea",), ("ClosedPattern", "UnionSize", "UnionArea")]


def in_python_constraint(host, model, limits):
    problem, names = host.problem(model)
    for numbers, most in limits:
        problem.addConstraint(constraint.MaxSumConstraint(most), [names[v] for v in numbers])
    return [[solution[name] for name in names] for solution in problem.getSolutions()]


def in_pychoco(host, model, limits):
    solver, variables = host.build(model)
    for numbers, most in limits:
        solver.model.sum([variables[v] for v in numbers], "<=", most).post()
    return [[variable.get_value() for variable in variables] for _ in iter(solver.solve, False)]


def in_cpmpy(host, model, limits):
    variables, domains, ours = host.build(model)
    theirs = [sum(variables[v] for v in numbers) <= most for numbers, most in limits]
    return host.solutions(variables, domains + ours + theirs)


SOLVE = {
    hosts.Stock: in_python_constraint,
    hosts.Propagating: in_python_constraint,
    hosts.Choco: in_pychoco,
    hosts.CpmpyChoco: in_cpmpy,
    hosts.CpSat: in_cpmpy,
}
every_host = pytest.mark.parametrize("host", SOLVE, ids=lambda host: host.__name__)


def with_several_blocks(names):
    return [model for model in models(*names)[::4] if model.constraints[-1].arguments["k"] > 1][:4]


@every_host
@pytest.mark.parametrize("names", NAMES, ids="+".join)
def test_sums_within_and_across_blocks(host, names):
    """The first block has at most one item, and no item is in two blocks."""
    n_removed = n_left = 0
    for model in with_several_blocks(names):
        n_items, k = len(model.db.items), model.constraints[-1].arguments["k"]
        limits = [(range(n_items), 1), *((range(item, k * n_items, n_items), 1) for item in range(n_items))]
        left = [each for each in model.solutions if all(sum(each[v] for v in vs) <= most for vs, most in limits)]
        assert sorted(SOLVE[host](host(), model, limits)) == sorted(left)
        n_removed, n_left = n_removed + len(model.solutions) - len(left), n_left + len(left)
    assert n_removed
    assert n_left


@every_host
@pytest.mark.parametrize("names", NAMES, ids="+".join)
def test_two_blocks_that_share_a_variable(host, names):
    """The last item of the second block takes the variable of the first block's, and its own is fixed to 0."""
    n_left = 0
    for model in with_several_blocks(names):
        kept, dropped = len(model.db.items) - 1, 2 * len(model.db.items) - 1
        constraints = [
            Posted(each.name, each.arguments, [kept if v == dropped else v for v in each.variables])
            for each in model.constraints
        ]
        domains = [{0} if v == dropped else domain for v, domain in enumerate(model.domains)]
        left = [[*each[:dropped], 0, *each[dropped + 1 :]] for each in model.solutions if each[kept] == each[dropped]]
        assert sorted(SOLVE[host](host(), Model(model.db, constraints, domains, left), [])) == sorted(left)
        n_left += len(left)
    assert n_left
