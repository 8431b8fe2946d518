import random
import subprocess
import sys
import threading

import numpy as np
import pytest

from closedglobal import ClosedGlobalError, InputError, datasets, mine
from support import data
from support.learning_hosts import adapter

solvers = pytest.importorskip("pysat.solvers")
ClosedPattern = adapter("pysat").ClosedPattern
DB, X = datasets.paper_example(), [1, 2, 3, 4, 5]
CLOSED = sorted(sorted("ABCDE".index(item) + 1 for item in pattern.items) for pattern in mine(DB, 2))


@pytest.fixture(params=["cadical195", "cadical300"])
def solver(request):
    with solvers.Solver(name=request.param) as made:
        yield made


def listed(solver, n_items=5):
    models = solver.enum_models(projection=range(1, n_items + 1))
    return sorted([literal for literal in model if literal > 0] for model in models)


def test_the_rules_prune_before_any_decision(solver):
    ClosedPattern(X, DB, 2).attach(solver)
    holds, implied = solver.propagate(assumptions=[2, -3])
    assert holds
    assert {-1, 5} <= set(implied)


def test_a_core(solver):
    ClosedPattern(np.arange(1, 6), DB, 2).attach(solver)
    assert not solver.solve(assumptions=[3, 2, -5])
    assert sorted(solver.get_core()) == [-5, 2]
    assert solver.solve_limited(assumptions=[2])
    assert 5 in solver.get_model()


def test_a_solver_of_its_own_class():
    with solvers.Cadical195() as solver:
        ClosedPattern(X, DB, 2).attach(solver)
        assert listed(solver) == CLOSED


def test_a_disabled_propagator_still_judges_models(solver):
    ClosedPattern(X, DB, 2).attach(solver)
    solver.disable_propagator()
    assert listed(solver) == CLOSED


def test_attaching_again_after_a_disconnect(solver):
    ClosedPattern(X, DB, 5).attach(solver)
    solver.disconnect_propagator()
    ClosedPattern(X, DB, 2).attach(solver)
    assert listed(solver) == CLOSED


def test_an_ignored_variable_is_an_error():
    with solvers.Solver(name="cadical195") as solver:
        ClosedPattern(X, DB, 2).attach(solver)
        solver.disable_propagator()
        solver.ignore(1)
        with pytest.raises(ClosedGlobalError, match="no longer observes"):
            solver.solve()


@pytest.mark.parametrize("name", ["cadical195", "cadical300"])
def test_variables_that_preprocessing_eliminated_or_merged(name):
    """Variable 6 + i is 1 + i, and the clauses say that B needs C."""
    clauses = [[sign * each, -sign * (each + 5)] for each in X for sign in (1, -1)] + [[-7, 11, 8], [-11, 3]]
    with solvers.Solver(name=name, bootstrap_with=clauses) as solver:
        solver.solver.process(rounds=3)
        assert solver.nof_clauses() < 2
        ClosedPattern(X, DB, 2).attach(solver)
        assert listed(solver) == [each for each in CLOSED if 2 not in each or 3 in each]


def test_a_reason_outlives_a_backtrack_that_cadical_only_pretends():
    """Version 3 makes these calls under the option ilb, and aborts if it then gets no reason."""
    with solvers.Cadical300() as solver:
        ClosedPattern(X, DB, 2).attach(solver)
        propagator = solver.pengine
        for is_replay in (False, True):
            propagator.on_backtrack(0)
            propagator.on_new_level()
            propagator.on_assignment(2)
            assert is_replay or 5 in propagator.propagate()
            propagator.on_assignment(5)
            propagator.on_assignment(-3)
        propagator.propagate()
        assert propagator.provide_reason(5) == [5, -2]


def test_hard_side_clauses_with_restarts_and_inprocessing(solver):
    solver.configure({"ilb": 1, "chronoalways": 1, "elimint": 10, "probeint": 10})
    db, rng = datasets.tic_tac_toe(), random.Random(3)
    options = [sign * each for each in range(28, 148) for sign in (1, -1)]
    clauses = [rng.sample(options, 3) for _ in range(470)] + [[-item, rng.choice(options)] for item in range(1, 28)]
    with solvers.Solver(name="glucose4", bootstrap_with=clauses) as judge:
        patterns = [[position + 1 for position in db.positions(pattern)] for pattern in mine(db, 60)]
        wanted = sorted(pattern for pattern in patterns if judge.solve(pattern))
    solver.append_formula(clauses)
    ClosedPattern(range(1, 28), db, 60).attach(solver)
    assert 20 < len(wanted) < len(patterns)
    assert listed(solver, 27) == wanted


def test_solving_in_another_thread(solver):
    ClosedPattern(X, DB, 2).attach(solver)
    found = []
    thread = threading.Thread(target=lambda: found.extend(listed(solver)))
    thread.start()
    thread.join()
    assert found == CLOSED


def deleted():
    solver = solvers.Cadical195()
    solver.delete()
    return solver


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (solvers.Solver, "Minisat22 takes no propagator.*cadical195"),
        (solvers.Cadical153, "Cadical153 takes no propagator"),
        (lambda: solvers.Solver(name="glucose4"), "Glucose4 takes no propagator"),
        (solvers.MinisatEP, "MinisatEP does not keep a propagator informed"),
        (lambda: "cadical195", "a str takes no propagator"),
        (deleted, "deleted"),
        (lambda: pytest.importorskip("pysat.examples.rc2").RC2(pytest.importorskip("pysat.formula").WCNF()), "oracle"),
    ],
)
def test_a_solver_that_would_ignore_the_constraint_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        ClosedPattern(X, DB, 2).attach(make())


def test_a_solver_with_another_propagator_is_refused():
    with solvers.Cadical195() as solver:
        solver.activate_atmost()
        with pytest.raises(InputError, match=r"one propagator.*pysat\.card"):
            ClosedPattern(X, DB, 2).attach(solver)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (range(5), "0 is not a literal"),
        ([1, 2, 3, 4, True], "True is not a literal"),
        ([1, 2, 3, 4, 2**31], "is not a literal"),
        ([1, 2, 3, 4, 5.0], "flat list of PySAT variables"),
        ([1, 2, 3, 4], "each of the 5 items"),
    ],
)
def test_bad_literals(x, message):
    with pytest.raises(InputError, match=message):
        ClosedPattern(x, DB, 2)


JUMPED = """
import os, subprocess
from pysat.examples.genhard import PHP
from pysat.solvers import Solver
from closedglobal.adapters.pysat import ClosedPattern

with Solver(name="cadical195", bootstrap_with=PHP(12).clauses) as solver:
    ClosedPattern([1], [[0], []], 1).attach(solver)
    solver.disable_propagator()  # so that PySAT's own handler stays in force
    solver.solver.pengine.propagate = list
    subprocess.Popen(["sh", "-c", f"sleep 0.2; kill -INT {os.getpid()}"])
    try:
        solver.solve()
    except Exception as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_a_solver_can_be_deleted_after_pysats_own_answer_to_ctrl_c():
    done = subprocess.run([sys.executable, "-c", JUMPED], capture_output=True, text=True, timeout=60, check=False)
    assert (done.returncode, done.stdout) == (0, "Caught keyboard interrupt\n")


@data.needs_data
def test_mushroom():
    db = data.fimi("mushroom")
    with solvers.Solver(name="cadical195") as solver:
        ClosedPattern(range(1, len(db.items) + 1), db, 812).attach(solver)
        patterns = [[db.items[each - 1] for each in ones] for ones in listed(solver, len(db.items))]
    assert sorted(map(sorted, patterns)) == sorted(sorted(pattern.items) for pattern in mine(db, 812))
    assert len(patterns) == data.expected("mushroom", 812)[0]
