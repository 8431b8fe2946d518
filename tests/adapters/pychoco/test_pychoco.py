import contextlib
import gc
import itertools
import subprocess
import sys
import weakref

import pytest

from closedglobal import ClosedGlobalError, InputError, LimitError, datasets, mine, top_k
from support import data, oracle
from support.cases import case

pychoco = pytest.importorskip("pychoco")

from pychoco.parallel_portfolio import ParallelPortfolio  # noqa: E402

from closedglobal.adapters.pychoco import ClosedPattern, CoverSize, FrequentPattern, Partition, UnionArea  # noqa: E402
from closedglobal.adapters.pychoco.driver import Driver  # noqa: E402


def enumerate_itemsets(model, x, db):
    solver = model.get_solver()
    return [[item for item, v in zip(db.items, x, strict=True) if v.get_value()] for _ in iter(solver.solve, False)]


@data.needs_data
def test_mushroom_without_a_failed_node():
    db, model = data.fimi("mushroom"), pychoco.Model()
    x = model.boolvars(len(db.items))
    ClosedPattern(x, db, 812).post()
    found = enumerate_itemsets(model, x, db)
    assert data.summary((items, db.support(items)) for items in found) == data.expected("mushroom", 812)
    assert model.get_solver().get_fail_count() == 0


def test_optimisation_beside_chocos_constraints():
    db, model = datasets.tic_tac_toe(), pychoco.Model()
    x, support = model.boolvars(len(db.items)), model.intvar(0, len(db))
    ClosedPattern(x, db, 10).post()
    CoverSize(x, db, support=support).post()
    model.sum(x, ">=", 4).post()
    best = model.get_solver().find_optimal_solution(support, maximize=True)
    assert best.get_int_val(support) == top_k(db, 1, min_size=4)[0].support


def test_two_items_on_one_variable():
    db, model = datasets.paper_example(), pychoco.Model()
    a, b, d, e = model.boolvars(4)
    x = [a, b, ~b, d, e]
    ClosedPattern(x, db, 2).post()
    expected = [list(pattern.labels) for pattern in mine(db, 2) if len(pattern.items & {"B", "C"}) == 1]
    assert sorted(enumerate_itemsets(model, x, db)) == sorted(expected)


def closed_model(db, min_support, **settings):
    model = pychoco.Model(**settings)
    x = model.boolvars(len(db.items))
    closed = ClosedPattern(x, db, min_support)
    closed.post()
    return model, x, closed


def best_of_boards(model, x):
    worth = model.intvar(0, 400)
    model.scalar(x, list(range(1, 28)), "=", worth).post()
    return worth


def test_lazy_clause_generation_is_refused():
    with pytest.raises(InputError, match="without lcg"):
        closed_model(datasets.tic_tac_toe(), 50, lcg=True)


@pytest.mark.parametrize("settings", [{}, {"enable_sat": True}, {"swap_prop_on_passive": False}])
@pytest.mark.parametrize(
    "configure",
    [
        lambda solver, x: None,
        lambda solver, x: solver.set_random_search(*x, seed=1),
        lambda solver, x: (solver.set_restart_on_solutions(), solver.set_nogood_recording_from_solutions(x)),
        lambda solver, x: solver.set_activity_based_search(*x),
        lambda solver, x: solver.set_conflict_history_search(*x),
    ],
)
def test_other_settings_keep_the_optimum(settings, configure):
    model, x, _ = closed_model(datasets.tic_tac_toe(), 50, **settings)
    worth, solver = best_of_boards(model, x), model.get_solver()
    configure(solver, x)
    assert solver.find_optimal_solution(worth, maximize=True).get_int_val(worth) == 69
    assert solver.is_objective_optimal()


def test_all_optimal_solutions_which_solves_twice():
    db = datasets.tic_tac_toe()
    model, x, _ = closed_model(db, 50)
    found = model.get_solver().find_all_optimal_solutions(best_of_boards(model, x), maximize=True)
    assert len(found) == sum(sum(db.items.index(item) + 1 for item in each.labels) == 69 for each in mine(db, 50))


@pytest.mark.parametrize("seed", range(25))
def test_views_of_one_variable(seed):
    example, model = case(seed), pychoco.Model()
    db, level, offset = example.db, model.intvar(0, 3), model.intvar(1, len(example.rows) + 1)
    views = {item: example.rng.randint(1, 3) for item in db.items[::2]}
    x = [model.int_ge_view(level, views[item]) if item in views else model.boolvar() for item in db.items]
    ClosedPattern(x, db, example.min_support).post()
    CoverSize(x, db, support=model.int_offset_view(offset, -1)).post()
    solver = model.get_solver()
    found = [(level.get_value(), offset.get_value(), [v.get_value() for v in x]) for _ in iter(solver.solve, False)]
    assert sorted(found) == sorted(
        (value, support + 1, [int(item in itemset) for item in db.items])
        for itemset, support in oracle.patterns(example.rows, example.min_support).items()
        for value in range(4)
        if all((item in itemset) == (value >= least) for item, least in views.items())
    )


def test_posting_between_two_solutions():
    db = datasets.tic_tac_toe()
    model = pychoco.Model()
    x = model.boolvars(27)
    FrequentPattern(x, db, 70).post()
    assert model.get_solver().solve()
    first = frozenset(item for item, v in zip(db.items, x, strict=True) if v.get_value())
    ClosedPattern(x, db, 96).post()
    rest = enumerate_itemsets(model, x, db)
    assert sorted(rest) == sorted(list(each.labels) for each in mine(db, 96) if each.items != first)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("runs_rules", "count"), [(True, 4), (False, 16)])
def test_a_subclass_keeps_its_own_variables_and_rules(order, runs_rules, count):
    class Short(ClosedPattern):
        def propagate(self):
            if runs_rules:
                super().propagate()
            if sum(variable.get_lb() for variable in self.vars) > 2:
                raise pychoco.exceptions.Contradiction

    db, model = datasets.paper_example(), pychoco.Model()
    x = model.boolvars(5)
    for constraint in [CoverSize(x, db, support=model.intvar(0, 6)), Short(x, db, 2)][::order]:
        constraint.post()
    assert len(enumerate_itemsets(model, x, db)) == count


def test_posting_twice_raises_the_hosts_error_and_harms_nothing():
    db = datasets.paper_example()
    model, x, closed = closed_model(db, 2)
    with pytest.raises(RuntimeError, match="already posted"):
        closed.post()
    assert len(enumerate_itemsets(model, x, db)) == 6


def test_a_portfolio_is_refused_rather_than_hanging():
    portfolio = ParallelPortfolio()
    for _ in range(2):
        portfolio.add_model(model=closed_model(datasets.paper_example(), 2)[0])
    with pytest.raises(InputError, match="process of its own"):
        portfolio.solve()


def test_a_portfolio_is_refused_if_its_model_gets_a_constraint_later():
    portfolio, model = ParallelPortfolio(), pychoco.Model()
    portfolio.add_model(model)
    ClosedPattern(model.boolvars(5), datasets.paper_example(), 2).post()
    with pytest.raises(InputError, match="process of its own"):
        portfolio.find_best_solution()


def test_nothing_is_stored_on_a_model_or_a_portfolio():
    def attributes(post):
        portfolio, model = ParallelPortfolio(), pychoco.Model()
        post(model.boolvars(5))
        portfolio.add_model(model)
        model.get_solver().solve()
        return {*vars(model), *vars(portfolio)}

    theirs = attributes(lambda x: type("Theirs", (pychoco.Propagator,), {"propagate": lambda _: None})(x).post())
    assert attributes(lambda x: ClosedPattern(x, datasets.paper_example(), 2).post()) == theirs
    assert [name for name in theirs if "closedglobal" in name] == []


@pytest.mark.parametrize("fails", [False, True])
def test_a_model_and_its_portfolio_are_freed(fails, monkeypatch):
    def references():
        db, portfolio = datasets.paper_example(), ParallelPortfolio()
        model, _, closed = closed_model(db, 2)
        portfolio.add_model(model)
        model.portfolio = portfolio
        with pytest.raises(ZeroDivisionError) if fails else contextlib.nullcontext():
            model.get_solver().solve()
        return [weakref.ref(each) for each in (db, portfolio, model, closed)]

    if fails:
        monkeypatch.setattr(Driver, "propagate", lambda _: 1 / 0)
    held = references()
    gc.collect()
    assert [each() for each in held] == [None] * 4


@pytest.mark.parametrize("domains", [[[0, 1]] * 5, [[0], [0, 1], [1], [0], [0]], [[1], [0], [0], [0], [0]]])
def test_entailment_is_never_claimed(domains):
    model = pychoco.Model()
    closed = ClosedPattern([model.intvar(each) for each in domains], datasets.paper_example(), 2)
    closed.post()
    assert closed.is_entailed() == 0


@pytest.mark.parametrize("whose", ["ours", "the user's"])
@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_an_error_reaches_the_caller_and_proves_nothing(error, whose, monkeypatch):
    model, x, closed = closed_model(datasets.tic_tac_toe(), 10)
    worth, solver, calls = best_of_boards(model, x), model.get_solver(), itertools.count()

    def fail_later(*_):
        if next(calls) == 40:
            raise error

    if whose == "ours":
        monkeypatch.setattr(Driver, "propagate", lambda driver, run=Driver.propagate: fail_later() or run(driver))
    else:
        type("Theirs", (pychoco.Propagator,), {"propagate": fail_later})(x).post()
    closed.raise_if_interrupted()
    with pytest.raises(error):
        solver.find_optimal_solution(worth, maximize=True)
    assert (solver.is_objective_optimal(), solver.get_search_state()) == (False, "STOPPED")
    with pytest.raises(ClosedGlobalError, match="build the model again"):
        solver.solve()
    with pytest.raises(error):
        closed.raise_if_interrupted()


INTERRUPTED = """
import gc, random, signal, pychoco
from closedglobal import datasets
from closedglobal.adapters.pychoco import ClosedPattern

db, rng = datasets.tic_tac_toe(), random.Random(0)
signal.signal(signal.SIGALRM, signal.default_int_handler)
gc.disable()  # Python itself drops an interrupt that falls in a __del__
reached = false = 0
for turn in range(400):
    model = pychoco.Model()
    x = model.boolvars(27)
    ClosedPattern(x, db, 1).post()
    solver, found = model.get_solver(), []
    try:
        signal.setitimer(signal.ITIMER_REAL, rng.uniform(0.0002, 0.004))
        if turn % 2:
            solver.find_all_solutions()
        while len(found) < 10_000 and solver.solve():
            found.append([item for item, variable in zip(db.items, x) if variable.get_value()])
    except KeyboardInterrupt:
        reached += 1
    false += sum(not db.support(items) or db.closure(items) != set(items) for items in found[-3:])
print(reached, false)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs interval timers")
def test_hundreds_of_interrupts_at_random_moments(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", INTERRUPTED], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert (done.stdout.split(), done.stderr) == (["400", "0"], "")


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        (lambda model: model.boolvars(4), "but got 4"),
        (lambda model: model.intvars(5, 0, 2), "the value 2"),
        (lambda model: [0, 1, 0, 1, 0], "flat list of pychoco variables"),
        (lambda model: [*model.boolvars(4), pychoco.Model().boolvar()], "different models"),
    ],
)
def test_bad_variables(variables, message):
    with pytest.raises(InputError, match=message):
        ClosedPattern(variables(pychoco.Model()), datasets.paper_example(), 2)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda model, db: Partition([], db), "k, the number of its rows, must be at least 1"),
        (lambda model, db: Partition(model.boolvars(10), db), "must be a matrix"),
        (lambda model, db: Partition(db, 2), "must be a matrix"),
        (lambda model, db: Partition([model.boolvars(6), model.boolvars(4)], db), "row 0 of the matrix has 6"),
        (lambda model, db: Partition([model.boolvars(2) for _ in db.items], db), "each of the 5 items"),
        (lambda model, db: Partition([model.intvars(5, 0, 2)], db), "the value 2"),
        (lambda model, db: UnionArea([model.boolvars(5)], db, area=3), "area is 3"),
        (lambda model, db: UnionArea([model.boolvars(5)], db, area=None), "area is None"),
    ],
)
def test_bad_blocks(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt(pychoco.Model(), datasets.paper_example())


def test_posting_stops_before_pychocos_table_overflows(monkeypatch):
    monkeypatch.setattr("closedglobal.adapters.pychoco.constraints.MAX_POSTS", 0)
    with pytest.raises(LimitError, match="new processes"):
        ClosedPattern(pychoco.Model().boolvars(5), datasets.paper_example(), 2).post()


def test_no_python_runs_where_an_interrupt_would_abort_the_process():
    class Own(ClosedPattern):
        def is_entailed(self):
            return 0

    def functions_called(constraint_class):
        model, called = pychoco.Model(), set()
        constraint_class(model.boolvars(2), [[1], [1, 2]], 1).post()
        sys.setprofile(lambda frame, event, _: called.add(frame.f_code.co_name))
        try:
            assert len(model.get_solver().find_all_solutions()) == 2
        finally:
            sys.setprofile(None)
        return called

    assert "_entailed_adapter" not in functions_called(ClosedPattern)
    assert "is_entailed" in functions_called(Own)
