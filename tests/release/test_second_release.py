"""What 5a6362b stored beyond the first release's formats. All of it is about the paper's example."""

import json
import pickle
from pathlib import Path

import constraint
import pyarrow.parquet
import pytest

import closedglobal
from closedglobal import Pattern, Stats, association_rules, datasets, propagator_for
from closedglobal.adapters import python_constraint, xcsp3
from support.java import needs_java
from support.stores import SetStore

FOLDER = Path(__file__).parent / "5a6362b"
PAPER = datasets.paper_example()
KINDS = ["ClosedPattern", "FrequentPattern", "MaximalPattern", "GeneratorPattern", "MinimalRarePattern"]
ARGUMENTS = dict.fromkeys(KINDS, (2,)) | {"CoverSize": (), "Cover": (), "Overlap": ([["B", "E"]], 0.5)}
CLOSED = {Pattern(*each) for each in [("", 6), ("C", 5), ("BE", 5), ("BCE", 4), ("AC", 3), ("ABCE", 2)]}


@pytest.fixture(params=["as released", "stored again"])
def load(request):
    def loaded(name):
        found = pickle.loads((FOLDER / f"{name}.pickle").read_bytes())
        return found if request.param == "as released" else pickle.loads(pickle.dumps(found))

    return loaded


def test_rules(load):
    found = load("results")
    rules, rule = found["rules"], found["rule"]
    assert set(rules) == set(association_rules(PAPER, 3, 0.9))
    assert (len(rules), rules.db.items, rules.stopped_by, rules.hint) == (5, PAPER.items, None, None)
    assert (rule.antecedent, rule.consequent, rule.support, rule.confidence, rule.lift) == ({"A"}, {"C"}, 3, 1, 1.2)
    assert list(found["some_rules"]) == list(rules)[:2]
    assert [each.lift for each in found["best_rules"]] == [1.5] * 3
    assert (found["rule_count"], found["rule_count"].partial) == (5, False)


def test_patterns_with_scores_and_measures(load):
    found = load("results")
    assert [each.measures for each in found["front"]] == [{"support": 5, "area": 10}, {"support": 4, "area": 12}]
    assert [("".join(each), each.score) for each in found["diverse"]] == [("BE", 5), ("AC", 3), ("ACD", 1)]
    assert list(found["some_patterns"]) == [Pattern("ABCE", 2), Pattern("AC", 3)]


def test_other_results(load):
    found = load("results")
    optimum, outcome = found["optimum"], found["outcome"]
    assert found["stats"] == Stats(nodes=3, failures=1, propagations=2, seconds=0.5)
    assert [(each.item, each.rule) for each in found["explanation"].removals] == [("D", 2), ("E", 1)]
    assert (optimum.solution["D"], optimum.value, optimum.is_optimal) == (0, 4, True)
    assert "value=4" in repr(optimum)
    assert (found["export"].encoding, found["export"].n_bytes) == ("decomposition", 1875)
    assert (set(outcome), outcome.status, outcome.bound, outcome.partial) == (CLOSED, "satisfiable", None, False)
    assert (found["itemset"].labels, found["itemset"].support) == (("A", "C"), None)


def test_errors(load):
    assert [(isinstance(error, closedglobal.ClosedGlobalError), str(error)) for error in load("errors")] == [
        (True, "why")
    ] * 7


def test_classes_and_functions(load):
    assert [name for name, found in load("names") if found.__name__ != name] == []


@pytest.mark.parametrize("name", ARGUMENTS)
def test_propagators(load, name):
    stores = [SetStore([3] if name == "MinimalRarePattern" else [0], supports=range(7)) for _ in range(2)]
    assert load("propagators")[name].propagate(stores[0])
    assert propagator_for(name, PAPER, *ARGUMENTS[name]).propagate(stores[1])
    assert vars(stores[0]) == vars(stores[1])


@pytest.mark.parametrize("name", ARGUMENTS)
def test_python_constraints(load, name):
    def solutions(posted, solver):
        own = {"CoverSize": ["s"], "Cover": [f"t{row}" for row in range(6)]}.get(name, [])
        problem = constraint.Problem(solver)
        problem.addVariables(PAPER.items, [0, 1])
        problem.addVariables(own, range(7 if name == "CoverSize" else 2))
        problem.addConstraint(posted, [*PAPER.items, *own])
        return sorted(sorted(each.items()) for each in problem.getSolutions())

    found = load("constraints")
    fresh = getattr(python_constraint, name)(PAPER, *ARGUMENTS[name])
    assert solutions(found[name], found["solver"]) == solutions(fresh, None) != []


def test_a_cpmpy_model(load):
    assert load("cpmpy").solveAll(solver="choco") == 6


@needs_java
@pytest.mark.parametrize(
    ("name", "expected"), [("propagator", CLOSED), ("propagator-overlap", {Pattern("AC", 3), Pattern("ABCE", 2)})]
)
def test_propagator_instances(name, expected):
    assert set(xcsp3.solve(FOLDER / f"{name}.xml", all=True)) == expected


@pytest.mark.parametrize(
    ("name", "results"),
    [
        ("rules", lambda load: load("results")["rules"]),
        ("patterns", lambda load: load("objects-5")["patterns"]),
        ("ranked", lambda _: closedglobal.top_k(PAPER, 2, by="area")),
    ],
)
def test_parquet_results_keep_their_columns(load, name, results, tmp_path):
    results(load).write(tmp_path / "now.parquet")
    then, now = (pyarrow.parquet.read_table(path) for path in (FOLDER / f"{name}.parquet", tmp_path / "now.parquet"))
    assert now.select(then.column_names).equals(then)
    then, now = (json.loads(table.schema.metadata[b"closedglobal"]) for table in (then, now))
    assert (now["format"], now["labels"]) == (then["format"], then["labels"])
