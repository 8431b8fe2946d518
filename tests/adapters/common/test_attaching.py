"""What PySAT, z3 and clingo have in common: random models with side clauses against brute force, and interrupts."""

import random
import subprocess
import sys
from functools import partial

import pytest

from closedglobal import InputError, datasets
from support import data, oracle
from support.cases import case
from support.learning_hosts import AspSession, SatSession, SmtSession, adapter
from support.models import Posted, arguments_for

NAMES = ["ClosedPattern"] * 3 + [
    "FrequentPattern",
    "MaximalPattern",
    "GeneratorPattern",
    "MinimalRarePattern",
    "Overlap",
]
EXAMPLES = [example for example in map(case, range(200)) if len(example.items) > 2 and example.rows]
N_VARIABLES = 8
ASSIGNMENTS = [
    {each if each in ones else -each for each in range(1, N_VARIABLES + 1)}
    for ones in oracle.subsets(range(1, N_VARIABLES + 1))
]
SESSIONS = {
    "cadical195": (SatSession, 40),
    "cadical300": (partial(SatSession, name="cadical300"), 40),
    "z3 SimpleSolver": (SmtSession, 8),
    "z3 Solver": (partial(SmtSession, make=lambda z3: z3.Solver()), 5),
    "clingo": (AspSession, 40),
    "clingo preprocessing": (lambda n: AspSession(n, "--sat-prepro=2", "--eq=9", "--lookahead=atom"), 15),
    "clingo threads": (lambda n: AspSession(n, "--parallel-mode=3,split"), 10),
}


def random_literals(rng, count, *, may_repeat=False):
    variables = range(1, N_VARIABLES + 1)
    chosen = rng.choices(variables, k=count) if may_repeat else rng.sample(variables, count)
    return [rng.choice([1, 1, -1]) * each for each in chosen]


def grow(session, rng, solutions):
    """Add a constraint or some clauses, and return the solutions that are left."""
    if rng.random() < 0.5:
        example, name = rng.choice(EXAMPLES), rng.choice(NAMES)
        example.rng = rng
        arguments = arguments_for(name, example)
        literals = random_literals(rng, len(example.items), may_repeat=rng.random() < 0.2)
        session.attach(Posted(name, arguments, literals), example.db)
        allowed = oracle.solutions(name, example.rows, example.items, **arguments)
        return [each for each in solutions if frozenset(i for i in example.items if literals[i] in each) in allowed]
    first, second = random_literals(rng, 2)
    clauses = rng.choice(
        [[[first]], [[first, -second], [-first, second]], *[[random_literals(rng, 3) for _ in "abc"]] * 2]
    )
    for clause in clauses:
        session.add(clause)
    return [each for each in solutions if all(map(each.intersection, clauses))]


def as_listed(solutions):
    return sorted(sorted(literal for literal in each if literal > 0) for each in solutions)


@pytest.mark.parametrize("name", SESSIONS)
def test_a_growing_model_keeps_the_solutions_of_brute_force(name):
    make, n_seeds = SESSIONS[name]
    n_solutions = 0
    for seed in range(n_seeds):
        rng, session, solutions = random.Random(seed), make(N_VARIABLES), ASSIGNMENTS
        for round in range(4):
            for _ in range(1 if round else 3):
                solutions = grow(session, rng, solutions)
            assumptions = random_literals(rng, rng.choice([0, 1, 2]))
            wanted = [each for each in solutions if each.issuperset(assumptions)]
            assert session.listed(assumptions) == as_listed(wanted), seed
            n_solutions += len(wanted)
    assert n_solutions > 5 * n_seeds


def best_by_rc2(weights, build):
    formula = pytest.importorskip("pysat.formula").WCNF()
    for variable, weight in weights.items():
        formula.append([variable], weight=weight)
    with pytest.importorskip("pysat.examples.rc2").RC2(formula, solver="cadical195", minz=True, exhaust=True) as rc2:
        session = SatSession(N_VARIABLES)
        session.solver, session.add = rc2.oracle, rc2.add_clause
        build(session)
        model = rc2.compute()
        return model and sum(weights.get(literal, 0) for literal in model)


def best_by_z3(weights, build):
    session, best = SmtSession(N_VARIABLES), None
    build(session)
    z3, solver = session.z3, session.solver
    total = z3.Sum([z3.If(session.term(variable), weight, 0) for variable, weight in weights.items()])
    while solver.check() == z3.sat:
        best = solver.model().eval(total, model_completion=True).as_long()
        solver.add(total > best)
    return best


def best_by_clingo(strategy, weights, build):
    session = AspSession(N_VARIABLES, f"--opt-strategy={strategy}")
    build(session)
    session.rules += [f":~ v({variable}). [{-weight}, {variable}]" for variable, weight in weights.items()]
    return max((sum(map(weights.get, ones)) for ones in session.models()), default=None)


@pytest.mark.parametrize(
    "best_by",
    [best_by_rc2, best_by_z3, partial(best_by_clingo, "bb"), partial(best_by_clingo, "usc")],
    ids=["RC2", "z3", "clingo bb", "clingo usc"],
)
def test_optima_are_those_of_brute_force(best_by):
    optima = set()
    for seed in range(25):
        rng, solutions = random.Random(seed), [ASSIGNMENTS]
        weights = {variable: rng.randint(1, 9) for variable in range(1, N_VARIABLES + 1)}
        found = best_by(weights, partial(build_into, solutions, rng))
        assert found == max((sum(weights.get(each, 0) for each in one) for one in solutions[-1]), default=None), seed
        optima.add(found)
    assert len(optima) > 8


def build_into(solutions, rng, session):
    for _ in range(3):
        solutions.append(grow(session, rng, solutions[-1]))


@pytest.mark.parametrize(("host", "counting"), [("pysat", "pysat.card"), ("clingo", "#count")])
def test_a_host_without_integers_says_what_to_write(host, counting):
    ours, db = adapter(host), datasets.paper_example()
    for make in (
        lambda: ours.CoverSize(range(1, 6), db, support=6),
        lambda: ours.UnionSize([range(1, 6)], db, size=6),
        lambda: ours.UnionArea([range(1, 6)], db, area=6),
    ):
        with pytest.raises(InputError, match=f"needs an integer variable.*attach a Cover.*{counting}"):
            make()


# Twelve pigeons do not fit in eleven holes, which no solver proves in time. They must only if variable 6 is true.
INTERRUPTED = """
import itertools, os, signal, subprocess, sys
sys.path.insert(0, {tests!r})
from closedglobal import ClosedGlobalError, datasets
from support.learning_hosts import *

def on_alarm(*_):
    raise TimeoutError("mine")

signal.signal(signal.SIGUSR1, on_alarm)
for name, wanted in (("INT", KeyboardInterrupt), ("USR1", TimeoutError)):
    session = {session}
    session.attach(Posted("ClosedPattern", {{"min_support": 2}}, [1, 2, 3, 4, 5]), datasets.paper_example())
    places = [range(7 + 11 * pigeon, 18 + 11 * pigeon) for pigeon in range(12)]
    for row in places:
        session.add([-6, *row])
    for hole in zip(*places):
        for first, second in itertools.combinations(hole, 2):
            session.add([-first, -second])
    no_pigeons = [-each for each in range(6, 139)]
    assert len(session.listed(no_pigeons)) == 6
    sender = subprocess.Popen(["sh", "-c", f"sleep 0.2; kill -{{name}} {{os.getpid()}}"])
    try:
        print("answered", list(session.models([6])))
    except wanted:
        print("raised")
    try:
        print(session.listed(no_pigeons))
    except ClosedGlobalError as error:
        print(str(error).split(" by ")[0])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("host", "session"),
    [
        ("pysat", "SatSession(138)"),
        ("pysat", "SatSession(138, 'cadical300')"),
        ("z3", "SmtSession(138)"),
        ("clingo", "AspSession(138)"),
        ("clingo", "AspSession(138, '--parallel-mode=2')"),
    ],
)
def test_ctrl_c_and_exceptions_reach_the_caller_and_leave_no_wrong_answer(host, session):
    pytest.importorskip(host)
    program = INTERRUPTED.format(tests=str(data.ROOT / "tests"), session=session)
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=20, check=False)
    closed = oracle.patterns([{"ABCDE".index(item) + 1 for item in row} for row in datasets.paper_example()], 2)
    afterwards = "a search of this solver was cut short" if host == "pysat" else str(sorted(map(sorted, closed)))
    assert (done.returncode, done.stderr, done.stdout.splitlines()) == (0, "", ["raised", afterwards] * 2)
