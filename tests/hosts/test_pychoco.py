import warnings

import pytest

from closedglobal import InputError, LimitError, datasets, mine, top_k
from support import data

pychoco = pytest.importorskip("pychoco")

from closedglobal.adapters.pychoco import ClosedPattern, CoverSize  # noqa: E402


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


@pytest.mark.parametrize("action", ["always", "error"])
@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_an_error_never_becomes_a_solution(error, action):
    def fail(store):
        raise error

    db, model = datasets.paper_example(), pychoco.Model()
    x = model.boolvars(5)
    closed = ClosedPattern(x, db, 2)
    closed.post()
    closed.raise_if_interrupted()
    closed._core.propagate = fail
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter(action)
        assert enumerate_itemsets(model, x, db) == []
    assert len(caught) == (action == "always")
    with pytest.raises(error):
        closed.raise_if_interrupted()


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        (lambda model: model.boolvars(4), "but got 4"),
        (lambda model: model.intvars(5, 0, 2), "the value 2"),
        (lambda model: [0, 1, 0, 1, 0], "pychoco integer variables"),
        (lambda model: [*model.boolvars(4), pychoco.Model().boolvar()], "different models"),
    ],
)
def test_bad_variables(variables, message):
    with pytest.raises(InputError, match=message):
        ClosedPattern(variables(pychoco.Model()), datasets.paper_example(), 2)


def test_posting_stops_before_pychocos_table_overflows(monkeypatch):
    monkeypatch.setattr("closedglobal.adapters.pychoco.MAX_POSTS", 0)
    with pytest.raises(LimitError, match="new processes"):
        ClosedPattern(pychoco.Model().boolvars(5), datasets.paper_example(), 2).post()
