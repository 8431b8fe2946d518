import itertools
import pickle
import random

import pytest

from closedglobal import Database, InputError, conceptual_clustering, datasets, pattern_set
from closedglobal.solver.blocks import candidates
from support import data, oracle


def random_case(seed):
    """Rows, their classes, k, options, and the closed patterns that those admit."""
    rng = random.Random(seed)
    items, k = list("abcdefg"), rng.randint(1, 4)
    rows = [
        {item for item in items[3:] if rng.random() < 0.5} | {rng.choice(items[:3])} for _ in range(rng.randint(3, 10))
    ]
    rows *= rng.choice([1, 1, 30])  # covers of several words
    weights = {item: rng.choice([0.1, 0.2, -0.1, 1]) for item in items}
    choices = [
        ({"min_support": 2}, lambda _, support: support >= 2),
        ({"min_size": 2}, lambda itemset, _: len(itemset) >= 2),
        ({"max_size": 2}, lambda itemset, _: len(itemset) <= 2),
        ({"require": ["d"]}, lambda itemset, _: "d" in itemset),
        ({"forbid": ["e"]}, lambda itemset, _: "e" not in itemset),
        ({"max_support": len(rows) // 2}, lambda _, support: support <= len(rows) // 2),
        ({"weights": weights, "max_cost": 0.3}, lambda itemset, _: round(sum(map(weights.get, itemset)), 9) <= 0.3),
    ]
    chosen = [each for each in choices if rng.random() < 0.15]
    patterns = [
        each for each, support in oracle.patterns(rows, 1).items() if all(test(each, support) for _, test in chosen)
    ]
    db = Database(rows, items=items, classes=[1] + [rng.randrange(3) for _ in rows[1:]])
    return rows, db, k, {name: value for options, _ in chosen for name, value in options.items()}, patterns


@pytest.fixture(params=range(60))
def case(request, monkeypatch):
    if request.param % 2:  # small data gets many rounds
        for name, value in {"_FIRST_ITEMS": 1, "_GROWTH": 1.5, "_SMALL_ROUND": 1}.items():
            monkeypatch.setattr(candidates, name, value)
    return random_case(request.param)


def test_clusterings_agree_with_brute_force(case):
    rows, db, k, options, patterns = case
    covers = {each: oracle.cover(rows, each) for each in patterns}
    partitions = [
        set(sets)
        for sets in itertools.combinations(patterns, k)
        if sum(len(covers[each]) for each in sets) == len(rows) == len(set().union(*map(covers.get, sets)))
    ]
    for by, measure in {"support": lambda each: len(covers[each]), "size": len}.items():
        found = conceptual_clustering(db, k, by=by, **options)
        best = max((min(map(measure, sets)) for sets in partitions), default=None)
        assert (found.value, found.bound, found.is_optimal, found.partial) == (best, best, True, False)
        if partitions:
            assert {each.items for each in found} in partitions and min(measure(each.items) for each in found) == best
            assert all(found[label].items <= row for label, row in zip(found.labels, rows, strict=True))
        else:
            assert (list(found), found.labels) == ([], [])


def test_pattern_sets_agree_with_brute_force(case):
    rows, db, k, options, patterns = case
    k, targets = min(k, 3), sum(1 << row for row, label in enumerate(db.classes) if label == 1)
    covers = {each: sum(1 << row for row in oracle.cover(rows, each)) for each in patterns}
    tiles = {each: sum(covers[each] << len(rows) * db.items.index(item) for item in each) for each in patterns}
    for by, extents in {"accuracy": covers, "support": covers, "area": tiles}.items():

        def value(sets, by=by, extents=extents):
            union = 0
            for each in sets:
                union |= extents[each]
            return union.bit_count() - 2 * (union & ~targets).bit_count() * (by == "accuracy")

        found = pattern_set(db, k, by=by, target=1 if by == "accuracy" else None, **options)
        best = max(value(sets) for size in range(k + 1) for sets in itertools.combinations(patterns, size))
        itemsets = {each.items for each in found}
        assert (found.value, found.bound, value(itemsets), found.is_optimal) == (best, best, best, True)
        assert len(itemsets) == len(found) <= k and all(value(itemsets - {each}) < best for each in itemsets)
        assert all(each.support == oracle.support(rows, each.items) for each in found)


def test_tic_tac_toe():
    db = datasets.tic_tac_toe()
    assert [conceptual_clustering(db, k).value for k in (4, 6)] == [None, 12]
    assert [pattern_set(db, k, target=True).value for k in (2, 3)] == [340, 406]
    assert pattern_set(db, 3, by="area").value == 1294


@data.needs_data
@pytest.mark.parametrize(
    ("name", "by", "k", "optimum"),
    [
        ("zoo-1", "support", 6, 16),
        ("zoo-1", "size", 4, 5),
        ("zoo-1", "area", 4, 917),
        ("vote", "support", 5, 48),
        ("vote", "accuracy", 2, 251),
    ],
)
def test_known_optima(name, by, k, optimum):
    db, target = Database.read(data.FOLDER / "formats" / f"{name}.txt"), {"target": 1} if by == "accuracy" else {}
    query = conceptual_clustering if by in ("support", "size") else pattern_set
    assert query(db, k, by=by, **target).value == optimum


def dense(n_rows=120, n_items=60):
    rng = random.Random(0)
    return [{item for item in range(n_items) if rng.random() < 0.8} for _ in range(n_rows)]


def test_a_timeout_gives_the_best_so_far_and_a_bound(capsys, monkeypatch):
    monkeypatch.setattr("closedglobal.base.progress._DELAY_SECONDS", 0)
    rows = dense()
    found = pattern_set(rows, 6, by="area", timeout=0.5, progress=True)
    assert [found.value] == oracle.set_values("UnionArea", rows, [each.items for each in found])
    assert found.value < found.bound <= sum(map(len, rows))
    assert (found.is_optimal, found.stopped_by) == (False, "timeout")
    assert f"at most {found.bound:,}" in repr(found) and "covering" in capsys.readouterr().err


def test_a_timeout_before_any_search():
    tiles, clusters = pattern_set(dense(), 2, by="area", timeout=1e-9), conceptual_clustering(dense(), 2, timeout=1e-9)
    assert (list(tiles), tiles.value, tiles.bound, tiles.is_optimal) == ([], 0, sum(map(len, dense())), False)
    assert (list(clusters), clusters.value, clusters.bound, clusters.is_optimal) == ([], None, 60, False)


def test_results_behave_as_other_patterns(tmp_path):
    found = conceptual_clustering([["a", "x"], ["b"], ["a", "y"]], 2)
    assert repr(found).splitlines()[0] == "2 patterns: least support 1, optimal"
    again = pickle.loads(pickle.dumps(found))
    assert (type(again), again, again.value, again.is_optimal, again.labels) == (type(found), found, 1, True, [0, 1, 0])
    assert not hasattr(found[:1], "value") and found.to_pandas()["count"].tolist() == [2, 1]
    assert found.write(tmp_path / "out.txt") == 2 and (tmp_path / "out.txt").read_text() == "a (2)\nb (1)\n"


@pytest.mark.parametrize(
    ("rows", "k", "n_clusters", "area"),
    [([], 1, 0, 0), ([[]], 1, 1, 0), ([[], []], 2, 0, 0), ([[1], [2]], 10**12, 0, 2)],
)
def test_degenerate_sizes(rows, k, n_clusters, area):
    assert len(conceptual_clustering(rows, k)) == len(conceptual_clustering(rows, k, by="size")) == n_clusters
    assert (pattern_set(rows, k, by="area").value, pattern_set(rows, k, by="support").value) == (area, len(rows))


def test_options_that_no_pattern_meets():
    for options in (
        {"require": [1], "forbid": [1]},
        {"min_size": 5},
        {"min_support": 9},
        {"max_support": 1, "max_size": 1},
    ):
        found = pattern_set([[1], [1, 2]], 2, by="area", **options)
        assert (list(found), found.value, found.is_optimal) == ([], 0, True)
        assert conceptual_clustering([[1], [1, 2]], 1, **options).summary == "no clustering exists"


@pytest.mark.parametrize(
    ("query", "options", "message"),
    [
        (conceptual_clustering, {"k": 0}, "k is 0"),
        (pattern_set, {"k": 1.5, "by": "area"}, "k is 1.5"),
        (conceptual_clustering, {"k": 2, "by": "area"}, "by is 'area'"),
        (pattern_set, {"k": 2, "by": "size"}, "by is 'size'"),
        (pattern_set, {"k": 2, "target": 1}, "needs a class for each transaction"),
        (pattern_set, {"k": 2, "classes": ["x", "y"]}, "needs a target.*'x', 'y'"),
        (pattern_set, {"k": 2, "classes": ["x", "y"], "target": "z"}, "'z' is not a class"),
        (pattern_set, {"k": 2, "by": "area", "target": "x"}, "only with by='accuracy'"),
        (conceptual_clustering, {"k": 9, "require": [3]}, "unknown item 3"),
        (pattern_set, {"k": 2, "by": "area", "timeout": 0}, "timeout is 0"),
    ],
)
def test_bad_input(query, options, message):
    with pytest.raises(InputError, match=message):
        query([[1], [2]], **options)
