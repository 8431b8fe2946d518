import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from closedglobal import Database, InputError, LimitError, Propagator, count_patterns, datasets, mine
from closedglobal.base import limits
from support import oracle
from support.cases import case


def test_queries_equal_brute_force():
    for seed in range(60):
        example = case(seed)
        db, rows = example.db, example.rows
        assert list(db) == rows
        for itemset in oracle.subsets(example.items):
            cover = [number for number, row in enumerate(rows) if itemset <= row]
            assert (db.cover(itemset), db.support(itemset)) == (cover, len(cover))
            assert db.closure(itemset) == frozenset(example.items).intersection(*(rows[number] for number in cover))
        frequent = db.frequent(example.min_support)
        assert list(frequent.items) == [i for i in example.items if oracle.support(rows, {i}) >= example.min_support]
        assert oracle.as_dict(mine(frequent, example.min_support)) == oracle.patterns(rows, example.min_support)
        assert list(db.select(example.items[::2])) == [row & set(example.items[::2]) for row in rows]


def test_the_papers_first_example():
    db = datasets.paper_example()
    assert (db.cover({"C", "E"}), db.closure({"C", "E"})) == ([1, 2, 4, 5], set("BCE"))


@pytest.mark.parametrize(
    ("threshold", "n_rows", "count"),
    [
        (3, 10, 3),
        (np.int64(3), 10, 3),
        (11, 10, 11),
        (1.0, 10, 10),
        (0.28, 25, 7),
        (np.float32(0.28), 25, 7),
        (21 / 303, 303, 21),
        (0.1, 8124, 813),
        ("10%", 8124, 813),
        ("28%", 25, 7),
        ("0.05 %", 8124, 5),
        (Fraction(1, 3), 9, 3),
        (Decimal("0.28"), 25, 7),
        (1e-300, 10, 1),
    ],
)
def test_thresholds(threshold, n_rows, count):
    assert Propagator([[]] * n_rows, threshold).min_support == count


@pytest.mark.parametrize("threshold", [True, 0, -1, 0.0, 1.5, 2.0, float("nan"), "10", "0%", "101%", None, [1]])
def test_bad_thresholds_show_the_accepted_forms(threshold):
    with pytest.raises(InputError, match=r"count.*share.*percentage"):
        mine([[1]], threshold)


@pytest.mark.parametrize(
    ("rows", "min_support", "expected"),
    [
        ([["a", "b"]] * 7 + [["c"]] * 18, 0.28, {"": 25, "ab": 7, "c": 18}),
        ([["a"], ["b"]], 0.5, {"": 2, "a": 1, "b": 1}),
        ([[1, 2, 3]] * 2, 1, {(1, 2, 3): 2}),
        ([["o", "o"]], 1, {"o": 1}),
        ([["a", "b"], ["a", float("nan")], ["a", None, ""]], 1, {"a": 3, "ab": 1}),
        ([range(300)], 1, {tuple(range(300)): 1}),
        ([[10**15, 1], [10**15]], 2, {(10**15,): 2}),
        ([[], ["a"]], 1, {"": 2, "a": 1}),
        ([], 1, {}),
        ([], 0.5, {}),
    ],
)
def test_cases_that_miners_get_wrong(rows, min_support, expected):
    assert oracle.as_dict(mine(rows, min_support)) == {frozenset(items): count for items, count in expected.items()}


def test_mixed_labels_have_a_stable_order():
    labels = (-1, 2.5, 10, "10", "a", b"b", frozenset("z"), (1, "x"), (2, 0))
    assert Database([labels[::-1]]).items == Database([set(labels)]).items == labels


def test_unknown_items():
    with pytest.raises(InputError, match="unknown item 'mlik'; did you mean"):
        Database([["mlik2", "bread"]]).support(["mlik"])
    with pytest.raises(InputError, match="unknown item '1'; did you mean 1"):
        Database([[1]]).select(["1"])
    with pytest.raises(InputError, match="which items lacks"):
        Database([[1, 2]], items=[1])


def test_classes_split_over_the_same_items_and_survive_pickling():
    db = pickle.loads(pickle.dumps(Database([["a"], ["b"], ["a", "c"]], classes=list("xyx"))))
    parts = db.split_by_class()
    assert {label: list(part) for label, part in parts.items()} == {"x": [{"a"}, {"a", "c"}], "y": [{"b"}]}
    assert parts["y"].items == db.items


@pytest.mark.parametrize("limit", ["MAX_TRANSACTIONS", "MAX_ITEMS", "MAX_OCCURRENCES"])
def test_an_endless_generator_is_refused(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(LimitError, match="more than 1,000"):
        Database([number] for number in range(10**12))


def test_tic_tac_toe():
    db = datasets.tic_tac_toe()
    assert (len(db), len(db.items), sum(db.classes)) == (958, 27, 626)


def test_quest_is_seeded_and_has_the_asked_shape():
    db = datasets.quest(n_transactions=3000, n_items=200, transaction_size=12, seed=1)
    assert list(db) == list(datasets.quest(n_transactions=3000, n_items=200, transaction_size=12, seed=1))
    assert list(db) != list(datasets.quest(n_transactions=3000, n_items=200, transaction_size=12, seed=2))
    assert (len(db), len(db.items)) == (3000, 200)
    assert sum(map(len, db)) / len(db) == pytest.approx(12, rel=0.1)
    assert count_patterns(datasets.quest(n_patterns=50), "2%", min_size=3) > 50
