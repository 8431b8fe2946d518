"""Skypatterns against their definition and the expected counts."""

import io
import json
import math
import pickle
from itertools import combinations

import pytest

from closedglobal import Database, InputError, LimitError, Pattern, count_patterns, datasets, skypatterns
from closedglobal.queries.skypatterns.front import MEASURES
from closedglobal.search import depth_first
from support import cases, data, query_answers, query_oracle

PAPER = datasets.paper_example()
SUBSETS = [by for size in range(1, 5) for by in combinations(MEASURES, size)]


@pytest.mark.parametrize(("shape", "n_seeds"), [("tiny", 30), ("repeated", 3), ("tall", 1), ("sparse", 2)])
def test_every_measure_and_option_against_brute_force(shape, n_seeds, monkeypatch):
    for seed in range(n_seeds):
        monkeypatch.setattr(depth_first, "EFFORT_PER_RUN", 10**6 if seed % 3 != 2 else 1)  # 1 pauses at every step
        case = cases.case(seed, shape)
        rng, db = case.rng, case.db
        min_support = max(case.min_support, 20) if shape == "tall" else case.min_support
        classes = [rng.choice("abc") if rng.random() < 0.5 else "ab"[1 in row] for row in case.rows]
        for measures in SUBSETS:
            by, options = rng.sample(measures, len(measures)), query_oracle.draw_selection(case, rng.choice([0, 0.2]))
            if "growth_rate" in by:
                if len(set(classes)) < 2:
                    continue
                options |= {"classes": classes, "target_class": rng.choice(classes)}
            wanted = query_oracle.skypatterns(case.rows, min_support, by, **options)
            found = skypatterns(db, min_support, by=by, **options)
            points = [tuple(pattern.measures.values()) for pattern in found]
            assert points == [tuple(map(float, point)) for point in sorted(wanted.values(), reverse=True)]
            assert {each.items: each.support for each in found} == {items: db.support(items) for items in wanted}


@data.needs_data
@pytest.mark.parametrize("row", query_answers.rows("skypatterns"), ids=lambda row: " ".join(row.values()))
def test_expected_counts(row):
    found = skypatterns(query_answers.database(row["dataset"]), int(row["min_support"]), by=row["setting"].split(", "))
    assert len(found) == int(row["answers"])


def test_the_front_prunes():
    db = datasets.tic_tac_toe()
    assert skypatterns(db, 1).stats.nodes < count_patterns(db, 1) / 10


def test_with_all_confidence_a_skypattern_need_not_be_closed():
    found = skypatterns([["a", "b", "c"]] * 3 + [["c"]], 1, by=["area", "all_confidence"])
    assert found == [Pattern("abc", 3), Pattern("ab", 3)]


def test_the_target_is_the_first_class_unless_given():
    db = Database([["a"], ["b"], ["b"]], classes=["sick", "well", "well"])
    assert skypatterns(db, 1, by="growth_rate") == [Pattern("a", 1)]
    assert skypatterns(db, 1, by="growth_rate", target_class="well") == [Pattern("b", 2)]


def test_the_measures_go_wherever_the_patterns_do():
    found = skypatterns(Database([["a", "b"], ["a"]], classes=["x", "y"]), 1, by=["support", "area", "growth_rate"])
    assert repr(found).splitlines()[1:3] == ["support  area  growth_rate  items", "      2     2            1  {a}"]
    for same in (found, found[:], pickle.loads(pickle.dumps(found)), pickle.loads(pickle.dumps(found[:]))):
        assert same.measures == {"support": [2, 1], "area": [2, 2], "growth_rate": [1, math.inf]}
        assert same.to_pandas()["growth_rate"].tolist() == [1, math.inf]
        same.write(table := io.StringIO(), format="csv")
        assert table.getvalue() == 'items,support,area,growth_rate\n"a",2,2,1.0\n"a b",1,2,inf\n'
    found[1:].write(line := io.StringIO(), format="jsonl")
    assert json.loads(line.getvalue()) == {"items": ["a", "b"], "support": 1, "area": 2, "growth_rate": None}


def test_endless_ties_heed_the_timeout_and_the_memory():
    assert skypatterns([range(60)], 1, by="support", timeout=0.05).stopped_by == "timeout"
    with pytest.raises(LimitError, match="add area"):
        skypatterns([range(60)], 1, by="support", max_memory=100_000)


def test_nothing_to_find():
    assert skypatterns([], 1) == skypatterns([[]], 1) == skypatterns(PAPER, 1, max_size=0) == []
    assert "only 6 transactions" in skypatterns(PAPER, 10**30, by=MEASURES[:3]).hint


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"by": ["support", "lift"]}, "'lift'; it must be one of support, area"),
        ({"by": []}, "by is empty"),
        ({"by": None}, "None; it must be one of"),
        ({"by": "growth_rate"}, "needs a class"),
        ({"by": "growth_rate", "classes": list("xxxxxx")}, "only 'x'"),
        ({"by": "growth_rate", "classes": list("xxyyzz")}, "give target_class"),
        ({"by": "growth_rate", "classes": list("xxxyyy"), "target_class": "z"}, "the classes are 'x', 'y'"),
        ({"target_class": "x"}, "add growth_rate"),
        ({"require": ["Z"]}, "unknown item"),
        ({"timeout": -1}, "timeout is"),
    ],
)
def test_bad_arguments(options, cause):
    with pytest.raises(InputError, match=cause):
        skypatterns(PAPER, 2, **options)
