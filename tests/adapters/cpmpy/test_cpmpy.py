import itertools
import pickle

import pytest

from closedglobal import ClosedGlobalError, InputError, count_patterns, datasets, mine
from closedglobal.constraints.catalogue import CONSTRAINTS
from support import data, hosts
from support.models import models

cpmpy = pytest.importorskip("cpmpy")

from closedglobal.adapters.cpmpy import ClosedPattern, CoverSize, Overlap  # noqa: E402

DB = datasets.paper_example()
SOLVERS = {"ortools": hosts.CpSat(), "choco": hosts.CpmpyChoco()}


def check_every_context(host, model, **options):
    variables, domains, (ours,) = host.build(model, **options)
    everything = list(map(list, itertools.product(*map(sorted, model.domains))))
    others = [values for values in everything if values not in model.solutions]
    assert sorted(host.solutions(variables, [*domains, ~ours])) == others
    flag = cpmpy.boolvar()
    found = host.solutions([*variables, flag], [*domains, flag == ours])
    assert sorted(found) == [[*values, values in model.solutions] for values in everything]
    found = host.solutions([*variables, flag], [*domains, flag.implies(ours)])
    assert sorted(found) == sorted([[*values, 0] for values in everything] + [[*each, 1] for each in model.solutions])


def small(name):
    """Those with few assignments, of which some are solutions and some are not."""
    sizes = ((model, len(list(itertools.islice(itertools.product(*model.domains), 200)))) for model in models(name))
    return [model for model, size in sizes if 1 < len(model.solutions) < size < 200]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", CONSTRAINTS)
def test_negated_reified_and_implied(name, solver):
    for model in (small(name)[0], small(name)[-1]):
        check_every_context(SOLVERS[solver], model)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("encoding", ["mdd", "table", "decomposition"])
def test_each_encoding(encoding, solver):
    for model in small("ClosedPattern")[:3]:
        variables, domains, ours = SOLVERS[solver].build(model, encoding=encoding)
        assert sorted(SOLVERS[solver].solutions(variables, domains + ours)) == sorted(model.solutions)
        check_every_context(SOLVERS[solver], model, encoding=encoding)


@pytest.mark.parametrize("solver", SOLVERS)
def test_two_thresholds_on_the_same_variables_stay_apart(solver):
    x = cpmpy.boolvar(5)
    model = cpmpy.Model(ClosedPattern(x, DB, 1) ^ ClosedPattern(x, DB, 4))
    assert model.solveAll(solver=solver) == count_patterns(DB, 1, max_support=3)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_optimum_with_a_negated_and_a_repeated_variable(solver):
    a, b, d = cpmpy.boolvar(3)
    support = cpmpy.intvar(0, 6)
    x = [a, b, ~d, d, b]
    model = cpmpy.Model(ClosedPattern(x, DB, 2), CoverSize(x, DB, support=support), maximize=support + 2 * b)
    assert pickle.loads(pickle.dumps(model)).solve(solver=solver)
    assert model.solve(solver=solver)
    assert (model.objective_value(), [each.value() for each in model.constraints]) == (6, [True, True])


def test_one_item():
    assert cpmpy.Model(ClosedPattern(cpmpy.boolvar(1), [["a"], []], 1)).solveAll() == 2


def test_value_judges_an_assignment():
    x = cpmpy.boolvar(5)
    closed, found = ClosedPattern(x, DB, 2), set()
    assert closed.value() is None
    cpmpy.Model(cpmpy.sum(x) >= 0).solveAll(display=lambda: closed.value() and found.add(tuple(x.value())))
    assert found == {tuple(item in each for item in DB.items) for each in mine(DB, 2)}


@data.needs_data
def test_choco_runs_the_rules_live():
    db = data.fimi("mushroom")
    solver = cpmpy.SolverLookup.get("choco", cpmpy.Model(ClosedPattern(cpmpy.boolvar(119), db, 812, max_bytes=1)))
    assert (solver.solveAll(), solver.chc_solver.get_fail_count()) == (4897, 0)


@pytest.mark.parametrize("name", SOLVERS)
def test_a_constraint_added_between_solves(name):
    x = cpmpy.boolvar(5)
    solver = cpmpy.SolverLookup.get(name, cpmpy.Model(ClosedPattern(x, DB, 1), x[0]))
    assert solver.solve()
    # Either way one pattern is left, and it is not the first, which Choco would not give again.
    is_rare = DB.support(itertools.compress(DB.items, x.value())) < 3
    solver += ClosedPattern(x, DB, 3) if is_rare else Overlap(x, DB, [["A"]], 0.4)
    assert solver.solve()
    assert x.value().tolist() == [True, False, True, not is_rare, False]


@pytest.mark.parametrize("again", ["solve", "solveAll"])
@pytest.mark.parametrize("nested", [False, True])
def test_a_continued_choco_search_is_not_taken_for_a_proof(again, nested):
    x = cpmpy.boolvar(5)
    closed = ClosedPattern(x, DB, 6)
    solver = cpmpy.SolverLookup.get("choco", cpmpy.Model(closed | (x[0] & ~x[0]) if nested else closed))
    assert solver.solve()
    with pytest.raises(ClosedGlobalError, match="continues its last search"):
        getattr(solver, again)()


def test_a_second_optimum_under_choco_is_not_called_unsatisfiable():
    x = cpmpy.boolvar(5)
    solver = cpmpy.SolverLookup.get("choco", cpmpy.Model(ClosedPattern(x, DB, 2), maximize=cpmpy.sum(x)))
    assert (solver.solve(), solver.objective_value()) == (True, 4)
    solver += ~x[0]
    with pytest.raises(ClosedGlobalError, match="missed the solutions"):
        solver.solve()


@pytest.mark.filterwarnings("error")
def test_a_loop_that_forbids_each_solution_ends_rightly_under_choco():
    x, found = cpmpy.boolvar(5), []
    solver = cpmpy.SolverLookup.get("choco", cpmpy.Model(ClosedPattern(x, DB, 2)))
    while solver.solve():
        found.append(frozenset(itertools.compress(DB.items, x.value())))
        solver += cpmpy.any(x != x.value())
    assert (len(found), set(found), solver.solveAll()) == (6, {each.items for each in mine(DB, 2)}, 0)


@pytest.mark.filterwarnings("error")
def test_other_models_are_left_alone():
    solver = cpmpy.SolverLookup.get("choco", cpmpy.Model(cpmpy.boolvar()))
    attributes = set(vars(solver))
    assert solver.solve()
    solver.solve()
    assert set(vars(solver)) - attributes == {"chc_solver"}


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: ClosedPattern(cpmpy.boolvar(4), DB, 2), "but got 4"),
        (lambda: ClosedPattern(cpmpy.intvar(0, 2, 5), DB, 2), "the value 2"),
        (lambda: ClosedPattern(cpmpy.boolvar((5, 2)), DB, 2), "flat list"),
        (lambda: ClosedPattern(cpmpy.boolvar(5), DB, 2, encoding="sat"), "propagator"),
        (lambda: cpmpy.Model(ClosedPattern(cpmpy.boolvar(5), DB, 2, encoding="propagator")).solve(), "solver='choco'"),
    ],
)
def test_bad_arguments(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("encoding", ["auto", "mdd", "table", "decomposition"])
def test_variables_with_one_value(encoding, solver):
    x = [cpmpy.intvar(0, 0), cpmpy.intvar(1, 1), *cpmpy.intvar(0, 1, 3)]
    assert cpmpy.Model(ClosedPattern(x, DB, 1, encoding=encoding)).solveAll(solver=solver) == 2


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("encoding", ["mdd", "table"])
def test_a_larger_relation_with_repeated_variables(encoding, solver):
    db, x = datasets.tic_tac_toe(), list(cpmpy.boolvar(27))
    x[5], x[12] = x[3], ~x[0]
    expected = [
        each
        for each in mine(db, 96)
        if (db.items[5] in each) == (db.items[3] in each) and (db.items[12] in each) != (db.items[0] in each)
    ]
    assert cpmpy.Model(ClosedPattern(x, db, 96, encoding=encoding)).solveAll(solver=solver) == len(expected)
