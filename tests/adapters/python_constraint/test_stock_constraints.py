"""python-constraint's own constraints beside ours, each against its meaning, in whichever version is installed."""

import contextlib
import math
import operator
import pickle
import random
from itertools import product

import constraint
import numpy as np
import pytest
from constraint import ExactSumConstraint, MaxSumConstraint, MinSumConstraint, Problem

from closedglobal import InputError, datasets
from closedglobal.adapters.python_constraint import ClosedPattern, CoverSize, Overlap, PropagatingSolver

needs_version_2 = pytest.mark.skipif(not hasattr(constraint, "ParallelSolver"), reason="only python-constraint2 has it")
both_solvers = pytest.mark.parametrize("solver", [lambda: None, PropagatingSolver], ids=["stock", "propagating"])

SIDES = {"Min": operator.ge, "Max": operator.le, "Exact": operator.eq}
CLASSES = sorted(
    name
    for name in dir(constraint)
    if name.endswith("Constraint") and name not in ("Constraint", "CompilableFunctionConstraint")
)
NUMBERS = [range(4), range(1, 5), range(-3, 4), [-1.5, 0, 0.25, 0.5, 2]]


def problem_over(domains, solver):
    """Under a stock solver it takes one of our constraints to make the problem ours."""
    problem = Problem(solver())
    for name, domain in domains.items():
        problem.addVariable(name, domain)
    if not isinstance(problem.getSolver(), PropagatingSolver):
        problem.addVariable("item", [1])
        problem.addConstraint(ClosedPattern([["item"]], 1), ["item"])
    return problem


def rows_of(problem, names):
    return sorted(tuple(solution[name] for name in names) for solution in problem.getSolutions())


def with_meaning(name, rng, sample):
    """A constraint of this class on as many variables as `sample` has values, and its meaning."""
    chosen, n, is_exact = rng.sample(range(-1, 4), 2), rng.randint(0, 2), rng.random() < 0.5
    made, is_in = getattr(constraint, name), "Not" not in name
    if "Some" in name:
        enough = SIDES["Exact" if is_exact else "Min"]
        return made(chosen, n, is_exact), lambda row: enough(sum((v in chosen) == is_in for v in row), n)
    if "InSet" in name:
        return made(chosen), lambda row: all((v in chosen) == is_in for v in row)
    if name.startswith("All"):
        return made(), lambda row: len(set(row)) == (1 if "Equal" in name else len(row))
    if name == "FunctionConstraint":
        return made(lambda *row: sum(row) % 2), lambda row: sum(row) % 2
    holds = next(SIDES[side] for side in SIDES if side in name)
    weights = rng.choice([None, *(rng.choices(numbers, k=len(sample)) for numbers in NUMBERS)])

    def total(row):
        return math.prod(row) if "Prod" in name else sum(map(operator.mul, row, weights or [1] * len(row)))

    if not name.startswith("Variable"):
        bound = total(sample) + rng.choice([0, 0, 1])
        return made(bound, *([weights] if "Sum" in name else [])), lambda row: holds(total(row), bound)
    extra = [weights and [*weights[:-1], 1]] if "Sum" in name else []
    return (lambda names: made(names[-1], names[:-1], *extra)), lambda row: holds(total(row[:-1]), row[-1])


@both_solvers
@pytest.mark.parametrize("name", CLASSES)
def test_each_class_against_its_meaning(name, solver):
    for seed in range(40):
        rng = random.Random(seed)
        domains = {each: rng.sample(NUMBERS[seed % 4], rng.randint(1, 4)) for each in "abc"}
        problem, expected = problem_over(domains, solver), sorted(product(*domains.values()))
        for _ in range(rng.randint(1, 2)):
            names = (rng.choices if seed % 3 == 0 else rng.sample)("abc", k=rng.randint(1 + ("Variable" in name), 3))
            posted, meaning = with_meaning(name, rng, [rng.choice(domains[each]) for each in names])
            problem.addConstraint(posted(names) if "Variable" in name else posted, names)
            expected = [row for row in expected if meaning([row["abc".index(each)] for each in names])]
        assert rows_of(problem, "abc") == rows_of(problem, "abc") == expected, seed


@needs_version_2
@both_solvers
@pytest.mark.parametrize("values", [[-2, -1, 1, 2, 3], [0.5, -1.5, 2], [1, 10**6, 2 * 10**6]])
def test_strings_mean_what_python_says(values, solver):
    for text in [
        *("a % b == c", "a // b >= c", "a / b <= c", "a ** 2 == c", "a != b != c", "a == b == c", "0<a<3"),
        *("a + b < 2000000", "a - b > c", "2 * a - b * 3 >= -c + 1", "a + a == b", "c <= a * b", "a * b * c >= -2"),
        *("1 >= a + b", "-a <= b", "not a < b", "max(a, b) <= c", "a > 0 and b / a > 1", "a in (1, 2)", "1 > 2"),
        "a < b - c < 4 / (b - c) ** 2 if a > 0 else c > 1",
        "0 < b - c < 4 / (b - c)",
    ]:
        problem = problem_over(dict.fromkeys("abc", values), solver)
        problem.addConstraint(text)
        meaning = eval(f"lambda a, b, c: {text}")
        assert rows_of(problem, "abc") == [row for row in sorted(product(values, repeat=3)) if meaning(*row)], text


@needs_version_2
def test_strings_pickle_and_are_forgotten_on_reset():
    problem = problem_over({"a": range(3)}, PropagatingSolver)
    problem.addConstraint("a % 2 == 1")
    assert rows_of(pickle.loads(pickle.dumps(problem)), "a") == [(1,)]
    problem.reset()
    problem.addVariable("a", range(3))
    assert len(problem.getSolutions()) == 3


def on_the_papers_example(solver):
    db, problem = datasets.paper_example(), Problem(solver())
    problem.addVariables(db.items, [0, 1])
    problem.addConstraint(ClosedPattern(db, 2), db.items)
    return db, problem


@both_solvers
@pytest.mark.parametrize("weights", [[4, -1, 2, -3, 1], np.array([4, -1, 2, -3, 1], np.int8)])
def test_negative_weights(solver, weights):
    db, problem = on_the_papers_example(solver)
    problem.addConstraint(MinSumConstraint(2, weights), db.items)
    assert len(problem.getSolutions()) == 4


@needs_version_2
@both_solvers
def test_negative_weights_under_a_variable(solver):
    db, problem = on_the_papers_example(solver)
    problem.addVariable("s", range(7))
    problem.addVariable("d", range(3))
    problem.addConstraint(CoverSize(db), [*db.items, "s"])
    expected = [row for row in rows_of(problem, "dsABCE") if row[0] == row[1] - row[2] - row[3]]
    problem.addConstraint(constraint.VariableExactSumConstraint("d", ["s", "A", "B"], [1, -1, -1, 1]), list("dsAB"))
    assert rows_of(problem, "dsABCE") == expected != []


@both_solvers
@pytest.mark.parametrize("kind", [MaxSumConstraint, ExactSumConstraint])
def test_floats_are_rounded_in_pruning_as_in_judging(solver, kind):
    problem = problem_over({"a": [0.1], "b": [0.2, 0.7]}, solver)
    problem.addConstraint(kind(0.3), "ab")
    assert rows_of(problem, "ab") == [(0.1, 0.2)]


@both_solvers
def test_one_sum_object_twice(solver):
    problem, posted = problem_over(dict.fromkeys("abcd", range(3)), solver), ExactSumConstraint(3)
    problem.addConstraint(posted, "ab")
    problem.addConstraint(posted, "cd")
    assert len(problem.getSolutions()) == 4


def test_an_earlier_solve_without_us_costs_no_solution():
    problem = Problem()
    problem.addVariables("ab", range(-3, 4))
    problem.addConstraint(MaxSumConstraint(-1, [1, -2]), "ab")
    with contextlib.suppress(ValueError):  # how 2.4.0 reports the domain that it has emptied
        problem.getSolution()
    problem.setSolver(PropagatingSolver())
    assert rows_of(problem, "ab") == [(a, b) for a, b in product(range(-3, 4), repeat=2) if a - 2 * b <= -1]


@both_solvers
def test_a_subclass_that_keeps_the_hosts_pruning_is_warned_of(solver):
    class Logged(MaxSumConstraint):
        def __call__(self, *arguments):
            return super().__call__(*arguments)

    problem = problem_over(dict.fromkeys("ab", (0, 1)), solver)
    problem.addConstraint(Logged(0, [1, -1]), "ab")
    with pytest.warns(RuntimeWarning, match="Logged may lose solutions.*negative.*or a lambda"):
        problem.getSolutions()


@both_solvers
def test_names_of_mixed_types(solver):
    problem = problem_over(dict.fromkeys([1, "a", (1, 2), (1, "b")], (0, 1)), solver)
    assert len(problem.getSolutions()) == 16


@both_solvers
@pytest.mark.parametrize(("variables", "message"), [("az", "'z', which was not added"), (iter("a"), "must be a list")])
def test_bad_variables(solver, variables, message):
    problem = problem_over({"a": [0, 1]}, solver)
    problem.addConstraint(MaxSumConstraint(1), variables)
    with pytest.raises(InputError, match=message):
        problem.getSolutions()


def test_a_stock_solver_shares_a_engine():
    """Overlap prunes by the minimum support, which it learns only from a constraint on the same engine."""
    db = datasets.tic_tac_toe()
    calls = []
    for other_db in (db, db.select(db.items)):
        problem, seen = Problem(), []
        problem.addVariables(db.items, [0, 1])
        problem.addConstraint(ClosedPattern(db, 150), db.items)
        problem.addConstraint(Overlap(other_db, [["middle-middle=x"]], max_jaccard=0.2), db.items)
        spy = constraint.FunctionConstraint(lambda *values, seen=seen: seen.append(values) or True, False)
        problem.addConstraint(spy, db.items)
        calls.append((rows_of(problem, db.items), len(seen)))
    assert calls[0][0] == calls[1][0] != []
    assert calls[0][1] < calls[1][1]
