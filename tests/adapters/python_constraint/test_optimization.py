import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, pairwise, product

import constraint
import numpy as np
import pytest
from constraint import ExactSumConstraint, MaxSumConstraint, MinSumConstraint, Problem

from closedglobal import InputError, datasets, mine
from closedglobal.adapters.python_constraint import (
    ClosedPattern,
    Cover,
    CoverSize,
    PropagatingSolver,
    maximize,
    minimize,
)
from support import data, oracle
from support.cases import case

WEIGHTS = [
    range(-3, 10),
    [0.5, 0.25, -1.5, 3.0],
    [Fraction(1, 3), Fraction(-2, 7), 1],
    [2**60, 2**60 + 1, -(2**60), 1],
    [Decimal("0.1"), Decimal("-0.3"), 2],
]


def check_optima(problem, objective, solutions):
    weights = objective if isinstance(objective, dict) else {objective: 1}
    values = [sum(weight * solution[name] for name, weight in weights.items()) for solution in solutions]
    for optimize, pick in ((maximize, max), (minimize, min)):
        best = optimize(problem, objective)
        assert (best.value, best.is_optimal) == (pick(values, default=None), True)
        assert best.value == values[solutions.index(best.solution)] if solutions else best.solution is None


def test_knapsacks_against_brute_force():
    for seed in range(250):
        rng, names, problem = random.Random(seed), "abcdef", Problem()
        domains = [rng.sample(range(-2, 5), rng.randint(1, 3)) if seed % 2 else [0, 1] for _ in names]
        for name, domain in zip(names, domains, strict=True):
            problem.addVariable(name, domain)
        rows = list(product(*domains))
        for _ in range(rng.randint(0, 2)):
            costs = rng.choices(rng.choice(WEIGHTS[:2]), k=6)
            bound = np.dot(costs, rng.choice(rows)).item()
            kind, signs = rng.choice(
                [(MaxSumConstraint, (-1, 0)), (MinSumConstraint, (0, 1)), (ExactSumConstraint, [0])]
            )
            problem.addConstraint(kind(bound, costs), names)
            rows = [row for row, side in zip(rows, np.sign(np.dot(rows, costs) - bound), strict=True) if side in signs]
        objective = dict(zip(names, rng.choices(rng.choice(WEIGHTS), k=6), strict=True))
        check_optima(problem, objective, [dict(zip(names, row, strict=True)) for row in rows])


def test_patterns_against_brute_force():
    for seed in range(100):
        example, problem = case(seed), Problem()
        rng, db = example.rng, example.db
        costs, budget = rng.choices(range(1, 6), k=len(db.items)), rng.randint(0, 9)
        gains = rng.choices(range(-2, 6), k=len(db.items))
        problem.addVariables(db.items, [0, 1])
        problem.addVariable("support", range(len(db) + 1))
        problem.addVariable("gain", range(-20, 50))
        problem.addConstraint(ClosedPattern(db, example.min_support), db.items)
        problem.addConstraint(CoverSize(db), [*db.items, "support"])
        problem.addConstraint(MaxSumConstraint(budget, costs), db.items)
        problem.addConstraint(ExactSumConstraint(0, [*gains, -1]), [*db.items, "gain"])
        solutions = [
            {item: int(item in items) for item in db.items} | {"support": support, "gain": sum(gains[i] for i in items)}
            for items, support in oracle.patterns(example.rows, example.min_support).items()
            if sum(costs[item] for item in items) <= budget
        ]
        for objective in ("support", "gain", {"support": 0.5} | dict(zip(db.items, gains, strict=True))):
            check_optima(problem, objective, solutions)


def test_conceptual_clustering():
    db, problem = datasets.tic_tac_toe(), Problem()
    clusters = range(3)
    problem.addVariable("smallest", range(len(db) + 1))
    for k in clusters:
        items, rows = [(k, item) for item in db.items], [(k, row) for row in range(len(db))]
        problem.addVariables([*items, *rows], [0, 1])
        problem.addVariable(k, range(len(db) + 1))
        problem.addConstraint(ClosedPattern(db, 100), items)
        problem.addConstraint(Cover(db), [*items, *rows])
        problem.addConstraint(CoverSize(db), [*items, k])
        problem.addConstraint(MinSumConstraint(0, [1, -1]), [k, "smallest"])
    for row in range(len(db)):
        problem.addConstraint(ExactSumConstraint(1), [(k, row) for k in clusters])
    covers = [frozenset(db.cover(pattern.items)) for pattern in mine(db, 100)]
    rests = {frozenset(range(len(db))) - one - two: (one, two) for one, two in combinations(covers, 2) if not one & two}
    expected = max(min(map(len, [third, *rests[third]])) for third in covers if third in rests)
    best = maximize(problem, "smallest")
    assert (best.value, best.is_optimal) == (expected, True)


@data.needs_data
def test_the_costliest_small_pattern_of_chess():
    db, problem = data.fimi("chess"), Problem()
    problem.addVariables(db.items, [0, 1])
    problem.addConstraint(ClosedPattern(db, 639), db.items)
    problem.addConstraint(MaxSumConstraint(6), db.items)
    best = maximize(problem, {item: 37 * item % 101 for item in db.items})
    assert (best.value, best.is_optimal) == (530, True)
    assert best.stats.nodes < 50_000


@pytest.mark.parametrize("weight", [1, 0.1, 1 / 3])
def test_ties_are_not_searched(weight):
    problem = Problem()
    problem.addVariables(range(60), [0, 1])
    problem.addConstraint(MaxSumConstraint(30))
    best = maximize(problem, dict.fromkeys(range(60), weight), timeout=20)
    assert (best.value, best.is_optimal) == (pytest.approx(30 * weight), True)
    assert best.stats.nodes < 200


def test_no_solution_no_variable_and_no_weight():
    problem = Problem()
    assert maximize(problem, {}).solution is None
    problem.addVariable(("a", 1), [0.5, 2.5, 1])
    assert (maximize(problem, {}).value, minimize(problem, ("a", 1)).value) == (0, 0.5)
    problem.addConstraint(lambda a: a > 3)
    best = maximize(problem, ("a", 1))
    assert (best.solution, best.value, best.is_optimal) == (None, None, True)


def test_the_problem_is_left_as_it_was():
    problem = Problem(solver := constraint.BacktrackingSolver())
    problem.addVariables("ab", range(3))
    problem.addConstraint(MaxSumConstraint(1))
    assert maximize(problem, {"a": np.int8(100), "b": np.float32(0.5)}).solution == {"a": 1, "b": 0}
    assert problem.getSolver() is solver
    assert len(problem.getSolutions()) == 3


@pytest.mark.parametrize(
    ("objective", "options", "message"),
    [
        ("c", {}, "'c', which is no variable"),
        (["a"], {}, "is a list"),
        ({"a": "1"}, {}, "weight of 'a'"),
        ({"a": float("nan")}, {}, "weight of 'a'"),
        ("word", {}, "can be 'two'"),
        ("a", {"timeout": 0}, "timeout is 0"),
    ],
)
def test_bad_arguments(objective, options, message):
    problem = Problem(PropagatingSolver())
    problem.addVariable("a", [0, 1])
    problem.addVariable("word", [1, "two"])
    with pytest.raises(InputError, match=message):
        maximize(problem, objective, **options)


def test_a_variable_under_a_sum_takes_its_best_value_at_once():
    problem = Problem()
    problem.addVariables("ab", range(1000))
    problem.addVariable("least", range(5000))
    problem.addConstraint(MinSumConstraint(0, [1, 1, -1]), ["a", "b", "least"])
    best = maximize(problem, "least")
    assert (best.value, best.stats.nodes) == (1998, 7)


def test_weights_in_a_series():
    pandas, problem = pytest.importorskip("pandas"), Problem()
    problem.addVariables("ab", [0, 1])
    assert maximize(problem, pandas.Series({"a": 2.5, "b": -1})).solution == {"a": 1, "b": 0}
    with pytest.raises(InputError, match="several weights"):
        maximize(problem, pandas.Series([1, 2], index=["a", "a"]))


def test_the_bound_after_a_timeout():
    problem = Problem()
    problem.addVariables(range(60), [0, 1])
    problem.addConstraint(lambda *values: values[0] == 0)
    for optimize, weight, bound in ((maximize, 3, 3), (minimize, -0.5, -0.5)):
        searched, unprepared = (optimize(problem, {0: weight}, timeout=timeout) for timeout in (0.2, 1e-9))
        assert (searched.value, unprepared.value) == (0, None)
        assert searched.bound == unprepared.bound == bound
        assert pickle.loads(pickle.dumps(searched)).bound == bound


def test_a_clustering_by_ordered_covers():
    """As models were written before `Partition`."""
    db, problem, sizes = datasets.tic_tac_toe(), Problem(), range(5)
    problem.addVariables(sizes, range(len(db) + 1))
    for cluster in sizes:
        items, members = [(cluster, item) for item in db.items], [(cluster, board) for board in range(len(db))]
        problem.addVariables([*items, *members], [0, 1])
        problem.addConstraint(ClosedPattern(db, 50), items)
        problem.addConstraint(Cover(db), [*items, *members])
        problem.addConstraint(CoverSize(db), [*items, cluster])
    for board in range(len(db)):
        problem.addConstraint(ExactSumConstraint(1), [(cluster, board) for cluster in sizes])
    problem.addConstraint(ExactSumConstraint(len(db)), sizes)
    for pair in pairwise(sizes):
        problem.addConstraint(MinSumConstraint(0, [1, -1]), pair)
    best = maximize(problem, 4)
    assert (best.value, best.bound, best.is_optimal) == (123, 123, True)
