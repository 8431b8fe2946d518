import copy
import gc
import weakref

import pytest

from closedglobal import InputError, datasets, mine
from support.learning_hosts import adapter

z3 = pytest.importorskip("z3")
ours = adapter("z3")
DB = datasets.paper_example()
X = A, B, C, D, E = z3.Bools("A B C D E")


def closed(min_support):
    return sorted("".join(sorted(pattern.items)) for pattern in mine(DB, min_support))


def listed(solver, x=X):
    found = []
    with solver:
        while (answer := solver.check()) == z3.sat:
            values = [solver.model().eval(term, model_completion=True) for term in x]
            found.append("".join(item for item, value in zip(DB.items, values, strict=True) if z3.is_true(value)))
            solver.add(z3.Or([term != value for term, value in zip(x, values, strict=True)]))
    assert answer == z3.unsat
    return sorted(found)


def with_closed(solver, x=X, min_support=2):
    ours.ClosedPattern(x, DB, min_support).attach(solver)
    return solver


@pytest.mark.parametrize("logic", ["QF_LIA", "QF_ABV", "QF_NRA", "UFLIA"])
def test_solvers_for_a_logic(logic):
    assert listed(with_closed(z3.SolverFor(logic))) == closed(2)


def test_a_solver_that_eliminates_variables_first():
    solver = z3.Simplifier("solve-eqs").add(z3.SimpleSolver())
    solver.add(A == C)
    assert solver.check() == z3.sat
    assert listed(with_closed(solver)) == [each for each in closed(2) if ("A" in each) == ("C" in each)]


def test_a_constraint_ends_with_its_scope():
    solver = z3.Solver()
    solver.push()
    solver.push()
    assert listed(with_closed(solver)) == closed(2)
    with solver:
        assert listed(with_closed(solver, min_support=5)) == closed(5)
    assert listed(solver) == closed(2)
    solver.pop(2)
    assert len(listed(solver)) == 32
    assert listed(with_closed(solver, min_support=4)) == closed(4)
    solver.reset()
    assert len(listed(solver)) == 32
    assert listed(with_closed(solver)) == closed(2)


def test_attaching_right_after_a_model():
    solver = with_closed(z3.SimpleSolver(), z3.Bools("a b c d e"))
    solver.add(B)
    assert solver.check() == z3.sat
    assert listed(with_closed(solver)) == [each for each in closed(2) if "B" in each]


def test_any_boolean_terms():
    n, bits = z3.Int("n"), z3.BitVec("bits", 2)
    x = [z3.Not(z3.Not(n > 3)), z3.Extract(0, 0, bits) == 1, z3.And(C, True), z3.BoolVal(False), z3.Not(E)]
    assert listed(with_closed(z3.Solver(), x), x) == closed(2)
    same = [A, z3.Or(B, C), z3.BoolVal(True), D, z3.Or(C, B)]
    assert listed(with_closed(z3.Solver(), same), same) == [each for each in closed(2) if "C" in each]


def test_an_integer_term():
    solver, half = z3.Solver(), z3.Int("half")
    ours.CoverSize(X, DB, support=2 * half + 1).attach(solver)
    assert listed(with_closed(solver)) == sorted("".join(sorted(p.items)) for p in mine(DB, 2) if p.support % 2)


def test_a_core_and_consequences():
    solver = with_closed(z3.Solver())
    assert solver.check(C, B, z3.Not(E)) == z3.unsat
    assert sorted(map(str, solver.unsat_core())) == ["B", "Not(E)"]
    with pytest.raises(InputError, match="consequences"):
        solver.consequences([B, z3.Not(C)], [A, E])
    assert listed(solver) == closed(2)


def test_quantifiers():
    solver, f, n = with_closed(z3.Solver()), z3.Function("f", z3.IntSort(), z3.BoolSort()), z3.Int("n")
    solver.add(z3.ForAll(n, z3.Implies(n > 0, f(n))), z3.Implies(f(2), B))
    assert listed(solver) == [each for each in closed(2) if "B" in each]


def test_a_stuck_solver_does_not_fall_back_on_tactics():
    solver, real = with_closed(z3.Solver()), z3.Real("real")
    solver.set("arith.nl", False)
    solver.set("arith.solver", 1)
    solver.add(real * real == 2, B, z3.Not(E) == (real > 0), real > 0)
    assert solver.check() != z3.sat


def test_a_context_of_its_own():
    context = z3.Context()
    x = z3.Bools("A B C D E", context)
    assert listed(with_closed(z3.Solver(ctx=context), x), x) == closed(2)
    with pytest.raises(InputError, match="different z3 contexts"):
        with_closed(z3.Solver(), x)


def with_own_propagator():
    class Own(z3.UserPropagateBase):
        def push(self):
            pass

        def pop(self, n_scopes):
            pass

    return Own(z3.SimpleSolver()).solver


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (z3.Optimize, "Optimize takes no propagator"),
        (z3.Goal, "not Goal"),
        (lambda: z3.Tactic("smt").solver(), "made from a tactic"),
        (lambda: z3.Then("simplify", "solve-eqs", "sat").solver(), "made from a tactic"),
        (lambda: z3.SolverFor("QF_FD"), "SAT core"),
        (lambda: z3.SolverFor("QF_BV"), "SAT core"),
        (with_own_propagator, "has a user propagator already"),
    ],
)
def test_a_solver_that_would_ignore_the_constraint_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        with_closed(make())


@pytest.mark.parametrize("copied", [copy.copy, lambda solver: solver.translate(z3.Context())])
def test_a_copy_never_answers(copied):
    solver = with_closed(z3.SimpleSolver())
    other = copied(solver)
    for _ in range(2):
        with pytest.raises(InputError, match="z3 copied a solver"):
            other.check()
    assert listed(solver) == closed(2)


def test_parallel_mode_never_answers():
    solver = with_closed(z3.SimpleSolver(), min_support=1)
    solver.set(threads=2)
    with pytest.raises(InputError, match="z3 copied a solver"):
        solver.check()


def test_a_solver_is_freed():
    solver = with_closed(z3.Solver())
    assert solver.check() == z3.sat
    solver = weakref.ref(solver)
    gc.collect()
    assert solver() is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ours.ClosedPattern(z3.Ints("a b c d e"), DB, 2), "a is not Boolean"),
        (lambda: ours.ClosedPattern([1, 2, 3, 4, 5], DB, 2), "flat list of z3 variables"),
        (lambda: ours.CoverSize(X, DB, support=z3.Real("s")), "must be an integer term"),
        (lambda: ours.CoverSize(X, DB), "a last one for the support"),
    ],
)
def test_bad_terms(make, message):
    with pytest.raises(InputError, match=message):
        make()
