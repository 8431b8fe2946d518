import inspect
import pickle
import random
import subprocess
import sys
from fractions import Fraction
from math import comb

import pytest

import closedglobal
from closedglobal import Database, InputError, LimitError, count_patterns, datasets, iter_patterns, mine
from support import oracle
from support.cases import case

CASES = [("tiny", range(200)), ("repeated", range(15)), ("tall", range(2)), ("sparse", range(12))]


def test_the_papers_closed_patterns():
    found = {"".join(pattern.labels): pattern.support for pattern in mine(datasets.paper_example(), 2)}
    assert found == {"": 6, "C": 5, "BE": 5, "BCE": 4, "AC": 3, "ABCE": 2}


@pytest.mark.parametrize("kind", oracle.KINDS)
@pytest.mark.parametrize(("shape", "seeds"), CASES)
def test_equals_brute_force(kind, shape, seeds):
    for seed in seeds:
        example = case(seed, shape)
        expected = oracle.patterns(example.rows, example.min_support, kind)
        found = mine(example.db, example.min_support, kind=kind)
        assert oracle.as_dict(found) == expected
        assert count_patterns(example.db, example.min_support, kind=kind) == len(expected)
        if expected and kind != "maximal":
            assert (found.stats.nodes, found.stats.failures) == (2 * len(expected) - 1, 0)


def random_selection(example):
    rng, items = example.rng, example.items
    weights = {item: rng.choice([0, 0.1, 0.2, 0.7, 3, -0.3 * rng.randint(0, 1)]) for item in items}
    choices = [
        {"min_size": rng.randint(0, 4)},
        {"max_size": rng.randint(0, 4)},
        {"require": rng.sample(items[:5], 1)},
        {"forbid": rng.sample(items[:9], min(2, len(items)))},
        {"max_support": rng.randint(1, len(example.rows) // rng.choice([1, 2, 10]) + 1)},
        {"weights": weights, "max_cost": rng.choice([-0.3, 0, 0.3, 0.9, 3.3])},
    ]
    return {name: value for choice in choices if rng.random() < 0.35 for name, value in choice.items()}


def is_selected(itemset, support, options):
    cost = sum(Fraction(str(options["weights"][item])) for item in itemset) if "weights" in options else 0
    return (
        options.get("min_size", 0) <= len(itemset) <= options.get("max_size", len(itemset))
        and itemset >= set(options.get("require", ()))
        and itemset.isdisjoint(options.get("forbid", ()))
        and support <= options.get("max_support", support)
        and cost <= Fraction(str(options.get("max_cost", 0)))
    )


@pytest.mark.parametrize("kind", oracle.KINDS)
@pytest.mark.parametrize(("shape", "seeds"), CASES)
def test_options_select_and_never_change_the_kind(kind, shape, seeds):
    for seed in seeds:
        example = case(seed, shape)
        db, everything = example.db, oracle.patterns(example.rows, example.min_support, kind)
        for _ in range(4):
            options = random_selection(example)
            expected = {items: count for items, count in everything.items() if is_selected(items, count, options)}
            assert oracle.as_dict(mine(db, example.min_support, kind=kind, **options)) == expected, options
            assert count_patterns(db, example.min_support, kind=kind, **options) == len(expected)


@pytest.mark.parametrize(
    "options",
    [
        {"max_size": 1},
        {"min_size": 9},
        {"require": ["top-left=x", "top-middle=o"]},
        {"forbid": [f"{square}=x" for square in datasets.SQUARES]},
        {"weights": dict.fromkeys(datasets.tic_tac_toe().items, 1), "max_cost": 1},
    ],
    ids=lambda options: next(iter(options)),
)
def test_options_prune_inside_the_search(options):
    db = datasets.tic_tac_toe()
    assert count_patterns(db, 1, **options).stats.nodes < count_patterns(db, 1).stats.nodes / 3


def test_max_support_prunes_inside_the_search():
    rows = [[item for item in range(12) if item != lacking] for lacking in range(12)] + [range(12)] * 5 + [[12]]
    found = mine(rows, 1, max_support=2)
    assert oracle.as_dict(found) == {frozenset([12]): 1}
    assert found.stats.nodes < 10


def test_a_chain_of_5000_nested_patterns():
    db = Database(range(size) for size in range(1, 5001))
    assert sorted(pattern.support for pattern in iter_patterns(db, 1)) == list(range(1, 5001))


def test_a_search_5000_levels_deep():
    db = Database([item for item in range(5000) if item != lacking] for lacking in range(5001))
    assert len(mine(db, 1, limit=1)[0].items) == 5000


def test_counts_beyond_64_bits():
    assert count_patterns([range(300)], 1, kind="frequent") == 2**300


@pytest.mark.parametrize("n_items", [40, 60, 61, 300])
def test_counting_in_bulk_survives_the_options(n_items):
    def count(**options):
        found = count_patterns([range(n_items)] * 3, 1, kind="frequent", timeout=5, **options)
        assert found.stats.nodes == 1
        return found

    def between(least, most, n=n_items):
        return sum(comb(n, size) for size in range(least, most + 1))

    assert count(min_size=1, max_support=3) == 2**n_items - 1
    assert count(min_size=7, max_size=35) == between(7, 35)
    assert count(min_size=3, max_size=9, require=[0, 1], forbid=[2]) == between(1, 7, n_items - 3)
    assert count(weights=dict.fromkeys(range(n_items), 0.5), max_cost=6.2) == between(0, 12)
    assert count(weights={item: item for item in range(n_items)}, max_cost=n_items**2) == 2**n_items


@pytest.mark.parametrize("kind", oracle.KINDS)
@pytest.mark.parametrize(
    "options",
    [
        {"min_size": 6, "max_size": 5},
        {"min_size": 10},
        {"max_support": 1},
        {"min_size": 6, "weights": dict.fromkeys(datasets.tic_tac_toe().items, 1), "max_cost": 5},
        {"max_size": 5, "weights": dict.fromkeys(datasets.tic_tac_toe().items, -1), "max_cost": -6},
    ],
)
def test_options_that_cannot_be_met_are_not_searched_for(kind, options):
    count = count_patterns(datasets.tic_tac_toe(), 2, kind=kind, **options)
    assert (count, count.stats.nodes) == (0, 1)


def test_size_and_cost_prune_together():
    rng = random.Random(0)
    for _ in range(150):
        weights = {item: rng.randint(-4, 9) for item in range(8)}
        least = rng.randint(0, 6)
        options = {"min_size": least, "max_size": rng.randint(least, 8), "max_cost": rng.randint(-6, 20)}
        options["weights"] = weights
        found = mine([range(8)], 1, kind="frequent", **options)
        expected = {items: 1 for items in oracle.subsets(range(8)) if is_selected(items, 1, options)}
        assert oracle.as_dict(found) == expected
        # An item that must be present is found by one failed exclusion, and no inclusion ever fails.
        assert found.stats.nodes <= 1 + 2 * 8 * len(expected)


def test_a_stream_is_lazy_and_in_mines_order():
    endless = iter_patterns([range(300)], 1, kind="frequent")
    assert len(next(endless).items) == 300
    endless.close()
    db = datasets.tic_tac_toe()
    assert list(iter_patterns(db, 5)) == list(mine(db, 5))


def test_results_are_a_sequence():
    found = mine(datasets.tic_tac_toe(), 1)
    as_list = list(found)
    for index in [0, -1, *random.Random(0).sample(range(len(found)), 20)]:
        assert found[index] == as_list[index]
    assert found[5:50:7] == as_list[5:50:7]
    assert pickle.loads(pickle.dumps(found)) == found == as_list != found[1:]
    with pytest.raises(IndexError):
        found[len(found)]


def test_mine_refuses_before_memory_runs_out():
    with pytest.raises(LimitError, match="iter_patterns"):
        mine([range(300)], 1, kind="frequent", max_memory=10**6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"require": ["Z"]}, "unknown item 'Z'"),
        ({"forbid": "AB"}, "collection of items"),
        ({"min_size": -1}, "min_size"),
        ({"max_size": 2.5}, "max_size"),
        ({"kind": "open"}, "closed, frequent"),
        ({"max_support": 0}, "max_support"),
        ({"max_cost": 3}, "go together"),
        ({"weights": {"A": 1}, "max_cost": 3}, "no entry for the item 'B'"),
        ({"weights": dict.fromkeys("ABCDE", float("nan")), "max_cost": 3}, "finite"),
        ({"limit": -1}, "limit"),
        ({"timeout": 0}, "timeout"),
        ({"n_jobs": 0}, "n_jobs"),
        ({"executor": 4}, "Executor"),
    ],
)
@pytest.mark.parametrize("function", [mine, iter_patterns, count_patterns])
def test_bad_options(function, options, message):
    with pytest.raises(InputError, match=message):
        function(datasets.paper_example(), 2, **options)


def test_a_misspelt_option():
    with pytest.raises(TypeError, match="maxsize"):
        mine([[1]], 1, maxsize=2)


def test_huge_numbers_reach_no_c_int():
    db = datasets.paper_example()
    assert len(mine(db, 10**30)) == len(mine(db, 2, min_size=10**30)) == 0
    assert len(mine(db, 2, max_size=10**30, max_support=10**30, limit=10**30)) == 6


def test_mining_imports_no_other_query_or_kind():
    program = "import sys, closedglobal; closedglobal.mine([[1]], 1); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert {"closedglobal.queries.mining", "closedglobal.constraints.closed"} <= set(loaded)
    unneeded = ("constraints.catalogue", "constraints.maximal", "queries.ranking", "running.best", "running.parallel")
    assert {f"closedglobal.{name}" for name in unneeded}.isdisjoint(loaded)


@pytest.mark.parametrize(
    ("name", "model", "lacking"),
    [
        ("iter_patterns", "mine", ""),
        ("count_patterns", "mine", ""),
        ("association_rules", "mine", "kind"),
        ("iter_association_rules", "association_rules", "k by"),
        ("count_association_rules", "association_rules", "k by"),
        ("top_k", "mine", "kind limit executor worker_timeout"),
        ("diverse_patterns", "top_k", "min_support"),
        ("significant_patterns", "top_k", "by target"),
        ("skypatterns", "mine", "kind limit n_jobs executor worker_timeout"),
    ],
)
def test_the_queries_spell_their_options_alike(name, model, lacking):
    own, shared = (inspect.signature(getattr(closedglobal, each)).parameters for each in (name, model))
    options = [each for each in shared.values() if each.kind == each.KEYWORD_ONLY]
    assert [each.name for each in options if own.get(each.name) != each] == lacking.split()
