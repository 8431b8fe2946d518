import random
from decimal import Decimal
from itertools import combinations, product

import constraint
import pytest
from constraint import AllDifferentConstraint, ExactSumConstraint, MaxSumConstraint, MinSumConstraint, Problem

from closedglobal import InputError, datasets, mine
from closedglobal.adapters import python_constraint as ours
from closedglobal.adapters.python_constraint import ClosedPattern, PropagatingSolver
from support.cases import case

IS_VERSION_2 = hasattr(constraint, "ParallelSolver")
needs_version_2 = pytest.mark.skipif(not IS_VERSION_2, reason="only python-constraint2 has it")


class Ascending(constraint.Constraint):
    """A user's own constraint, which hides values."""

    def __call__(self, variables, domains, assignments, forwardcheck=False):
        first, second = variables
        if first in assignments and second in assignments:
            return assignments[first] <= assignments[second]
        if forwardcheck and first in assignments:
            for value in domains[second][:]:
                if value < assignments[first]:
                    domains[second].hideValue(value)
        return bool(domains[second])


def solved(build, solver):
    problem = Problem(solver)
    build(problem)
    return sorted(sorted(solution.items()) for solution in problem.getSolutions())


def check_against_stock(build):
    found = solved(build, PropagatingSolver())
    assert found == solved(build, None)
    return found


def mixed_model(seed):
    def build(problem):
        example = case(seed)
        rng, db = example.rng, example.db
        x, y = ([f"{prefix}{item}" for item in db.items] for prefix in "xy")
        problem.addVariables(x, [0, 1])
        problem.addVariables(["m", "n"], rng.sample(range(7), 3))
        problem.addVariable("word", ["red", "green"])
        kinds = [ours.ClosedPattern, ours.FrequentPattern, ours.MaximalPattern, ours.GeneratorPattern]
        prices = [rng.choice([0, 1, 2.5, 0.25]) for _ in x]
        posts = [
            (rng.choice(kinds)(db, example.min_support), x),
            (ours.CoverSize(db), [*x, "m"]),
            (MaxSumConstraint(rng.randint(1, 5), prices), x),
            (MinSumConstraint(rng.randint(0, 6)), [*x, "n"]),
            (ExactSumConstraint(rng.randint(3, 7)), [x[0], "m", "n"]),
            (AllDifferentConstraint(), [x[-1], "m", "n"]),
            (Ascending(), ["m", "n"]),
            (constraint.InSetConstraint([0, 2, 3, 4, 6]), ["n", x[0]]),
            (constraint.SomeInSetConstraint([1]), x),
            (lambda word, n, item: (len(word) + n + item) % 3, ["word", "n", rng.choice(x)]),
            (lambda n: n != 2, ["n"]),
        ]
        posts = [post for post in posts if rng.random() < 0.35]
        if len(x) < 5 and rng.random() < 0.5:
            problem.addVariables(y, [1, 0])
            posts += [(ClosedPattern(db, 1), y), (constraint.AllEqualConstraint(), [x[0], y[-1]])]
        rng.shuffle(posts)
        for post in posts:
            problem.addConstraint(*post)
        if IS_VERSION_2 and rng.random() < 0.4:
            problem.addConstraint(rng.choice(["m + n <= 7", "m * n != 6", "m - x0 >= n", "word == 'red' or m > 1"]))

    return build


def test_random_mixed_models():
    n_solvable = 0
    for build in map(mixed_model, range(500)):
        try:
            expected = solved(build, None)
        except ValueError:
            continue  # version 2's sums raise before any solver runs if they empty a domain
        assert solved(build, PropagatingSolver()) == expected
        n_solvable += bool(expected)
    assert n_solvable > 150


def test_queens():
    def build(problem):
        problem.addVariables(range(8), range(8))
        for a, b in combinations(range(8), 2):
            problem.addConstraint(lambda p, q, gap=b - a: abs(p - q) not in (0, gap), (a, b))

    assert len(check_against_stock(build)) == 92


def test_send_more_money():
    def build(problem):
        problem.addVariables("endory", range(10))
        problem.addVariables("sm", range(1, 10))
        problem.addVariables("ABC", (0, 1))
        problem.addConstraint(AllDifferentConstraint(), "sendmory")
        for column in ("deyA", "AnreB", "BeonC", "Csmom"):
            problem.addConstraint(lambda *v: sum(v[:-2]) == v[-2] + 10 * v[-1], column)

    ((*pairs,),) = check_against_stock(build)
    assert [dict(pairs)[letter] for letter in "money"] == [1, 0, 6, 5, 2]


def test_sudoku():
    cells = list(product(range(9), repeat=2))
    given = random.Random(1).sample(cells, 36)

    def build(problem):
        for row, column in cells:
            digit = (3 * row + row // 3 + column) % 9 + 1
            problem.addVariable((row, column), [digit] if (row, column) in given else range(1, 10))
        for house in (lambda r, c: r, lambda r, c: c, lambda r, c: r // 3 * 3 + c // 3):
            for number in range(9):
                problem.addConstraint(AllDifferentConstraint(), [cell for cell in cells if house(*cell) == number])

    assert check_against_stock(build)


@pytest.mark.parametrize("sum_type", [MaxSumConstraint, MinSumConstraint, ExactSumConstraint])
def test_sums_agree_with_the_hosts_verdict_on_complete_assignments(sum_type):
    """The solver is called directly: the host's own pruning ignores its rounding, and in 1.4.0 negative weights."""
    for seed in range(300):
        rng = random.Random(seed)
        numbers = rng.choice(
            [[0.1, 0.2, -0.3, 0.7, 1e-11], [-2, 0, 1, 3], [2**60, -(2**60), 1], [Decimal("0.1"), Decimal("-0.2")]]
        )
        weights = rng.choices(numbers, k=4)
        posted = sum_type(round(sum(rng.sample(weights, 2)), 9), weights)
        domains = {name: constraint.Domain(rng.choice([[0, 1], [2, 0, -1]])) for name in "abcd"}
        assignments = [dict(zip("abcd", values, strict=True)) for values in product(*domains.values())]
        expected = [each for each in assignments if posted("abcd", domains, each)]
        found = PropagatingSolver().getSolutions(domains, [(posted, "abcd")], {})
        assert sorted(tuple(each.values()) for each in found) == sorted(tuple(each.values()) for each in expected)


@pytest.mark.parametrize("weight", [1, 0.5])
def test_sums_prune_without_the_host(weight, monkeypatch):
    problem = Problem(PropagatingSolver())
    problem.addVariables(range(40), [0, 1])
    problem.addConstraint(MinSumConstraint(38.5 * weight, [weight] * 40))
    monkeypatch.setattr(MinSumConstraint, "__call__", None)
    assert len(problem.getSolutions()) == 41
    assert problem.getSolver().stats.failures == 0


@needs_version_2
@pytest.mark.parametrize("name", ["Exact", "Min", "Max"])
def test_a_sum_bounded_by_a_variable(name):
    def build(problem):
        problem.addVariables("ABCDE", [0, 1])
        problem.addVariable("size", range(1, 4))
        problem.addConstraint(ClosedPattern(datasets.paper_example(), 1), "ABCDE")
        problem.addConstraint(getattr(constraint, f"Variable{name}SumConstraint")("size", list("ABCDE")))

    assert check_against_stock(build)


def test_three_disjoint_patterns():
    db, problem = datasets.tic_tac_toe(), Problem(PropagatingSolver())
    for number in range(3):
        names = [(number, item) for item in db.items]
        problem.addVariables(names, [0, 1])
        problem.addConstraint(ClosedPattern(db, 160), names)
        problem.addConstraint(MinSumConstraint(2), names)
        problem.addConstraint(MaxSumConstraint(3), names)
    for item in db.items:
        problem.addConstraint(MaxSumConstraint(1), [(number, item) for number in range(3)])
    found = [
        tuple(frozenset(item for item in db.items if solution[number, item]) for number in range(3))
        for solution in problem.getSolutions()
    ]
    sized = [pattern.items for pattern in mine(db, 160) if 2 <= len(pattern.items) <= 3]
    expected = {(p, q, r) for p, q, r in product(sized, repeat=3) if not (p & q or p & r or q & r)}
    assert len(found) == len(expected) > 100
    assert set(found) == expected


def test_alone_the_constraint_never_fails():
    db, solver = datasets.tic_tac_toe(), PropagatingSolver()
    problem = Problem(solver)
    problem.addVariables(db.items, [0, 1])
    problem.addConstraint(ClosedPattern(db, 10))
    assert len(problem.getSolutions()) == 10718
    assert (solver.stats.nodes, solver.stats.failures) == (2 * 10718 - 1, 0)


def test_iterators_are_lazy_and_independent():
    problem = Problem(PropagatingSolver())
    problem.addVariables(range(200), [0, 1])
    first, second = problem.getSolutionIter(), problem.getSolutionIter()
    solution = next(first)
    assert solution == next(second) == problem.getSolution()
    solution.clear()
    assert next(first) == next(second)


def test_solve_keeps_its_released_parameters():
    solver, counts = PropagatingSolver(), []
    found = solver.solve({"a": constraint.Domain([1, 2, 3])}, [], 2, describe=lambda count: counts.append(count) or "")
    assert sorted(each["a"] for some in found for each in some) == [1, 2, 3]
    assert counts[-1] == 3
    assert solver.stats.propagations == 0
    with pytest.raises(InputError, match="space_of cannot be used"):
        list(solver.solve({"a": constraint.Domain([1])}, [], 1, lambda model, _: model.space()))


def test_a_constraint_is_called_only_when_its_variables_change():
    calls = []
    db, problem = datasets.tic_tac_toe(), Problem(PropagatingSolver())
    problem.addVariables(db.items, [0, 1])
    problem.addVariables("pq", [7])
    problem.addConstraint(ClosedPattern(db, 96), db.items)
    problem.addConstraint(lambda p, q: calls.append((p, q)) or True, "pq")
    assert len(problem.getSolutions()) == 192
    assert calls == [(7, 7)]


def test_exceptions_reach_the_caller():
    problem = Problem(PropagatingSolver())
    problem.addVariables("ab", [0, 1])
    problem.addConstraint(lambda a, b: a / b < 2, "ab")
    with pytest.raises(ZeroDivisionError):
        problem.getSolutions()


def test_a_subclass_that_overrides_the_call_is_called():
    class WithoutC(ClosedPattern):
        def __call__(self, variables, domains, assignments, forwardcheck=False):
            return not assignments.get("C") and super().__call__(variables, domains, assignments, forwardcheck)

    def build(problem):
        problem.addVariables("ABCDE", [0, 1])
        problem.addConstraint(WithoutC(datasets.paper_example(), 2))

    assert len(check_against_stock(build)) == 2


def test_values_of_any_type():
    problem = Problem(PropagatingSolver())
    problem.addVariable(1, [[1], [2, 3], None])
    problem.addVariable("b", [1, 2, 2, "two"])
    problem.addConstraint(lambda a, b: a is not None and len(a) == b, [1, "b"])
    assert problem.getSolutions() in ([{1: [1], "b": 1}, {1: [2, 3], "b": 2}][::step] for step in (1, -1))


def test_a_constraint_sees_the_class_and_state_of_a_domain():
    class Priced(constraint.Domain):
        pass

    class Cheap(constraint.Constraint):
        def __call__(self, variables, domains, assignments, forwardcheck=False):
            return assignments.get("a", 0) <= domains["a"].limit

    def build(problem):
        problem.addVariables("ab", range(3))
        problem._variables["a"] = domain = Priced(range(3))  # 1.4.0's addVariable would make it a plain Domain
        domain.limit = 1
        problem.addConstraint(Cheap())

    assert len(check_against_stock(build)) == 6


@pytest.mark.parametrize("domain", [[3, 1, 2], [3, 2, 1], [0.5, 2, 1], [1, 2, 3, 2]])
def test_values_are_tried_in_the_hosts_order(domain):
    problem = Problem(PropagatingSolver())
    problem.addVariable("a", domain)
    problem.addVariable("b", [1, 0])
    problem.addConstraint(MaxSumConstraint(9))
    assert problem.getSolution() == {"a": domain[-1], "b": 0}
    assert [each["a"] for each in problem.getSolutions() if each["b"]] == list(dict.fromkeys(reversed(domain)))


def test_a_constraint_that_only_hides_values():
    class Apart(constraint.Constraint):
        def __call__(self, variables, domains, assignments, forwardcheck=False):
            taken = {assignments[name] for name in variables if name in assignments}
            for name in set(variables) - set(assignments):
                for value in taken.intersection(domains[name]):
                    domains[name].hideValue(value)
            return all(domains[name] for name in variables)

    def build(problem):
        problem.addVariables("abc", range(3))
        problem.addConstraint(ExactSumConstraint(2), "ab")
        problem.addConstraint(Apart())

    assert len(check_against_stock(build)) == 2


def test_supports_in_any_order_and_of_any_size():
    problem = Problem(PropagatingSolver())
    problem.addVariable("a", [0, 1])
    problem.addVariable("support", [10**200, 2, 0, 1])
    problem.addConstraint(ours.CoverSize([["a"], []]))
    assert problem.getSolutions() == [{"a": 1, "support": 1}, {"a": 0, "support": 2}]


def test_the_variables_with_most_constraints_are_decided_first():
    calls = []
    problem = Problem(PropagatingSolver())
    problem.addVariables("abcd", range(1, 9))
    problem.addVariables("yz", range(10))
    problem.addConstraint(lambda *values: calls.append(values))
    problem.addConstraint(lambda y, z: y + z > 18, "yz")
    assert (problem.getSolutions(), calls) == ([], [])
