import pickle
import random
import warnings
from functools import partial

import constraint
import pytest
from constraint import ExactSumConstraint, MaxSumConstraint, Problem

from closedglobal import Database, InputError, datasets, mine
from closedglobal.adapters.python_constraint import (
    ClosedPattern,
    Cover,
    CoverSize,
    Partition,
    PropagatingSolver,
    UnionArea,
)
from support import data, oracle
from support.cases import case

BACKTRACKERS = ("BacktrackingSolver", "OptimizedBacktrackingSolver", "RecursiveBacktrackingSolver")
SOLVERS = {
    f"{name}-{checks}": partial(getattr(constraint, name), forwardcheck=checks)
    for name in BACKTRACKERS
    if hasattr(constraint, name)
    for checks in (True, False)
} | {"PropagatingSolver": PropagatingSolver}
every_solver = pytest.mark.parametrize("solver", SOLVERS.values(), ids=SOLVERS)


def problem_over(db, min_support, solver=None):
    problem = Problem(solver)
    problem.addVariables(db.items, [0, 1])
    problem.addConstraint(ClosedPattern(db, min_support), db.items)
    return problem


def itemsets(solutions, items):
    return sorted([item for item in items if solution[item]] for solution in solutions)


def mined(db, min_support, **options):
    return sorted(list(pattern.labels) for pattern in mine(db, min_support, **options))


@every_solver
def test_beside_other_constraints_and_variables(solver):
    for seed in range(40):
        example = case(seed)
        db = example.db
        problem = problem_over(db, example.min_support, solver())
        problem.addVariable(99, ["with", "without"])
        problem.addConstraint(MaxSumConstraint(3), db.items)
        problem.addConstraint(lambda first, word: first == (word == "with"), [0, 99])
        expected = [sorted(items) for items in oracle.patterns(example.rows, example.min_support) if len(items) <= 3]
        assert itemsets(problem.getSolutions(), db.items) == sorted(expected)


@every_solver
def test_one_constraint_object_twice(solver):
    db, problem = datasets.paper_example(), Problem(solver())
    closed = ClosedPattern(db, 2)
    for prefix in "pq":
        problem.addVariables([prefix + item for item in db.items], [0, 1])
        problem.addConstraint(closed, [prefix + item for item in db.items])
    assert len({tuple(sorted(solution.items())) for solution in problem.getSolutions()}) == 36


@every_solver
def test_two_items_on_one_variable(solver):
    problem = Problem(solver())
    problem.addVariables("xyzw", [0, 1])
    problem.addConstraint(ClosedPattern(datasets.paper_example(), 2), ["x", "y", "y", "z", "w"])
    assert itemsets(problem.getSolutions(), "xyzw") == [[], ["x", "y", "w"], ["y", "w"]]


@every_solver
@pytest.mark.parametrize("sum_first", [True, False])
def test_solving_again_after_an_abandoned_search(solver, sum_first):
    for db in [
        Database([[2, 3], [1, 2], [0], [2, 3], [1, 2, 3]]),
        *(Database(case(seed).rows, items=range(7)) for seed in range(30)),
    ]:
        problem = Problem(solver())
        problem.addVariables(db.items, [0, 1])
        for each in [ExactSumConstraint(2), ClosedPattern(db, 1)][:: 1 if sum_first else -1]:
            problem.addConstraint(each, db.items)
        for _ in range(2):
            problem.getSolution()
            if "Recursive" not in type(problem.getSolver()).__name__:
                next(problem.getSolutionIter(), None)
            assert itemsets(problem.getSolutions(), db.items) == mined(db, 1, min_size=2, max_size=2)


def test_min_conflicts():
    random.seed(0)
    db = datasets.paper_example()
    solutions = [problem_over(db, 2, constraint.MinConflictsSolver()).getSolution() for _ in range(20)]
    found = itemsets(filter(None, solutions), db.items)
    assert found
    assert all(itemset in mined(db, 2) for itemset in found)


@pytest.mark.skipif(not hasattr(constraint, "ParallelSolver"), reason="only python-constraint2 has it")
@pytest.mark.filterwarnings("ignore:.*ParallelSolver")
@pytest.mark.parametrize("process_mode", [False, True])
def test_parallel_solver(process_mode):
    db = case(0, "tall").db
    problem = problem_over(db, 20, constraint.ParallelSolver(process_mode=process_mode))
    assert itemsets(problem.getSolutions(), db.items) == mined(db, 20)


def test_a_solved_problem_can_be_pickled():
    problem = problem_over(datasets.paper_example(), 2)
    solutions = problem.getSolutions()
    assert pickle.loads(pickle.dumps(problem)).getSolutions() == solutions


@every_solver
@pytest.mark.parametrize("variables", [None, list("EDCBA"), set("ABCDE")])
def test_item_names_bind_in_any_order(solver, variables):
    db, problem = datasets.paper_example(), Problem(solver())
    problem.addVariables("CAEBD", [True, False])
    problem.addConstraint(ClosedPattern(db, 2), variables)
    solutions = problem.getSolutions()
    assert itemsets(solutions, db.items) == mined(db, 2)
    assert {type(value) for solution in solutions for value in solution.values()} == {bool}


def test_a_misspelt_name_is_pointed_out():
    problem = Problem()
    problem.addVariables("BACDe", [0, 1])
    problem.addConstraint(ClosedPattern(datasets.paper_example(), 2))
    with pytest.warns(UserWarning, match="'B' stands for the item 'A'"):
        problem.getSolution()


def test_nothing_is_hidden_without_forward_checking_or_from_assigned_variables():
    closed = ClosedPattern(datasets.paper_example(), 2)
    domains = {item: constraint.Domain([0, 1]) for item in "ABCDE"}
    for off in (False, None, []):
        assert closed("ABCDE", domains, {"B": 1}, off)
        assert all(len(domain) == 2 for domain in domains.values())
    assert closed("ABCDE", domains, {"B": 1}, [domains["A"]])
    assert domains == {"A": [0, 1], "B": [0, 1], "C": [0, 1], "D": [0], "E": [1]}


@every_solver
def test_emerging_patterns(solver):
    example = case(3, "repeated")
    first, second = example.rows[:20], example.rows[20:40]
    problem = Problem(solver())
    problem.addVariables(example.items, [0, 1])
    for name, rows, supports in ((-1, first, range(4, 21)), (-2, second, range(4))):
        problem.addVariable(name, supports)
        problem.addConstraint(CoverSize(Database(rows, items=example.items)), [*example.items, name])
    expected = [sorted(items) for items in oracle.patterns(first, 4, "frequent") if oracle.support(second, items) < 4]
    assert expected
    assert itemsets(problem.getSolutions(), example.items) == sorted(expected)


@pytest.mark.parametrize("solver", [None, PropagatingSolver()])
@pytest.mark.parametrize(
    ("names", "domain", "message"),
    [
        (list("ABCD"), [0, 1], "each of the 5 items in db.items, but got 4"),
        (list("ABCDE"), [0, 1, 2], "'A' can take the value 2"),
        (list("ABCDE"), ["0", "1"], "only 0 and 1"),
        (set("VWXYZ"), [0, 1], "a set has no order"),
    ],
)
def test_bad_variables(solver, names, domain, message):
    problem = Problem(solver)
    problem.addVariables(names, domain)
    problem.addConstraint(ClosedPattern(datasets.paper_example(), 2), names)
    with pytest.raises(InputError, match=message):
        problem.getSolution()


def blocks_over(db, k, solver):
    problem, x = Problem(solver), [[(block, item) for item in db.items] for block in range(k)]
    for block in x:
        problem.addVariables(block, [0, 1])
    return problem, x


@every_solver
def test_a_block_that_is_named_as_the_items_binds_by_name(solver):
    db = Database([["a", "c"], ["b"], ["a"]])
    problem, (second,) = blocks_over(db, 1, solver())
    problem.addVariables(db.items, [0, 1])
    problem.addConstraint(Partition(db, 2), [*"cba", *second])
    problem.addConstraint(ClosedPattern(db, 1), list("cba"))
    problem.addConstraint(ClosedPattern(db, 1), second)
    assert itemsets(problem.getSolutions(), db.items) == [["a"], ["b"]]


@pytest.mark.parametrize("solver", [None, PropagatingSolver()])
@pytest.mark.parametrize(
    ("variables", "message"),
    [
        (lambda x: [*x[0], *x[1]], "k = 2 blocks of .* 5 items in db.items and a last one for the area, but got 10"),
        (lambda x: [*x[0], "cells"], "but got 6"),
        (lambda x: ["cells", *x[0], *x[1]], "'cells' can take the value 2"),
        (lambda x: [*x[0], *x[1], "share"], "the area variable 'share' has the value 0.5"),
        (lambda x: [*x, "cells"], "one flat list"),
    ],
)
@pytest.mark.filterwarnings("ignore:the variables are not named")
def test_bad_blocks(solver, variables, message):
    db = datasets.paper_example()
    problem, x = blocks_over(db, 2, solver)
    problem.addVariable("cells", range(20))
    problem.addVariable("share", [0.5, 1])
    problem.addConstraint(UnionArea(db, 2), variables(x))
    with pytest.raises(InputError, match=message):
        problem.getSolution()


def test_blocks_that_are_listed_item_by_item_are_pointed_out():
    db = datasets.paper_example()
    problem, x = blocks_over(db, 2, None)
    problem.addConstraint(Partition(db, 2), [name for column in zip(*x, strict=True) for name in column])
    with pytest.warns(UserWarning, match="bind by position"):
        problem.getSolution()


def test_a_support_variable_must_be_whole():
    problem = Problem()
    problem.addVariable("a", [0, 1])
    problem.addVariable("share", [0.5, 1.0])
    problem.addConstraint(CoverSize([["a"]]), ["a", "share"])
    with pytest.raises(InputError, match="no integer"):
        problem.getSolution()


@pytest.mark.parametrize(("solver", "n_warnings"), [(None, 1), (PropagatingSolver(), 0)])
def test_one_warning_on_wide_data(solver, n_warnings):
    db = Database([item] for item in range(1000))
    problem = problem_over(db, 1, solver)
    problem.addConstraint(ClosedPattern(db, 1), db.items)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert problem.getSolution()
    messages = [str(warning.message) for warning in caught]
    assert len(messages) == n_warnings
    assert all("PropagatingSolver" in message and "db.frequent" in message for message in messages)


@data.needs_data
@pytest.mark.parametrize(
    ("solver", "dataset", "min_support"), [(None, "mushroom", 1625), (PropagatingSolver(), "retail", 882)]
)
def test_real_data_with_every_item_as_a_variable(solver, dataset, min_support):
    db = data.fimi(dataset)
    found = itemsets(problem_over(db, min_support, solver).getSolutions(), db.items)
    assert data.summary((items, db.support(items)) for items in found) == data.expected(dataset, min_support)


def test_transactions_before_items_are_pointed_out():
    db, problem = datasets.paper_example(), Problem(PropagatingSolver())
    names = [*range(len(db)), *db.items]
    problem.addVariables(names, [0, 1])
    problem.addConstraint(Cover(db), names)
    with pytest.warns(UserWarning, match="must come first"):
        problem.getSolution()


@every_solver
def test_a_subclass_may_have_attributes_of_its_own(solver):
    db, problem = datasets.paper_example(), Problem(solver())
    closed = type("Noted", (ClosedPattern,), {})(db, 2)
    closed.description = closed._description = closed._bound = "a note"
    problem.addVariables(db.items, [0, 1])
    problem.addConstraint(closed)
    assert itemsets(problem.getSolutions(), db.items) == mined(db, 2)


def test_constraints_that_the_release_pickled():
    closed, cover_size = pickle.loads((data.ROOT / "tests/release/442e050/constraints.pickle").read_bytes())
    db, problem = datasets.paper_example(), Problem()
    problem.addVariables(db.items, [0, 1])
    problem.addVariable("support", range(3))
    problem.addConstraint(closed, db.items)
    problem.addConstraint(cover_size, [*db.items, "support"])
    assert itemsets(problem.getSolutions(), db.items) == mined(db, 2, max_support=2) != []
