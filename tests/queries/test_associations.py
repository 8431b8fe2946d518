"""Association rules against their definition, the expected counts and mlxtend."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

from closedglobal import (
    Database,
    InputError,
    LimitError,
    association_rules,
    count_association_rules,
    datasets,
    iter_association_rules,
    mine,
)
from closedglobal.results.association_rule import MEASURES
from closedglobal.search import depth_first
from support import cases, data, query_answers, query_oracle

PAPER = datasets.paper_example()


def as_dict(found):
    result = {
        (rule.antecedent, rule.consequent): (rule.support, rule.antecedent_support, rule.consequent_support)
        for rule in found
    }
    assert len(result) == len(found)
    return result


def draw_options(case, chance):
    """Each option is given with this chance."""
    rng, items = case.rng, list(case.items[:8])
    options = query_oracle.draw_selection(case, chance / 2)
    classes = [rng.choice("abc") if rng.random() < 0.5 else "ab"[0 in row] for row in case.rows]
    drawn = {
        "non_redundant": True,
        "min_lift": Fraction(rng.randint(2, 8), 4),
        "min_improvement": rng.choice([0, 0, Fraction(1, 12), Fraction(1, 4)]),
        "classes": classes,
    }
    options |= {name: value for name, value in drawn.items() if rng.random() < 2 * chance}
    for part, labels in (("antecedent", items), ("consequent", sorted(set(options.get("classes", items))))):
        drawn = {
            f"min_{part}_size": rng.randint(1, 2),
            f"max_{part}_size": rng.randint(1, 3),
            f"{part}_require": rng.sample(labels, min(len(labels), rng.choice([1, 1, 2]))),
            f"{part}_allow": [label for label in labels if rng.random() < 0.7],
            f"{part}_forbid": rng.sample(labels, min(len(labels), 1)),
        }
        options |= {name: value for name, value in drawn.items() if rng.random() < chance}
    return options


@pytest.mark.parametrize(("shape", "n_seeds"), [("tiny", 120), ("repeated", 3), ("tall", 1), ("sparse", 2)])
def test_every_option_against_brute_force(shape, n_seeds):
    met = set()
    for seed in range(n_seeds):
        case = cases.case(seed, shape)
        min_support = max(case.min_support, {"tall": 80, "sparse": 2}.get(shape, 1))
        for chance in (0, 0.08, 0.08, 0.15, 0.15, 0.3):
            options, confidence = draw_options(case, chance), Fraction(case.rng.randint(0, 6), 6)
            wanted = query_oracle.rules(case.rows, min_support, confidence, **options)
            arguments = case.db, min_support, confidence
            assert as_dict(association_rules(*arguments, **options)) == wanted, (seed, options)
            assert count_association_rules(*arguments, **options) == len(wanted)
            met |= set(options) if wanted else set()
    assert len(met) == 21 if shape == "tiny" else met


@pytest.mark.parametrize("by", [name for name in MEASURES if "p_value" not in name])
def test_the_best_k_against_brute_force(by, monkeypatch):
    for seed in range(20):
        # The score to beat rises at each pause, which at an effort of 1 is within every step.
        monkeypatch.setattr(depth_first, "EFFORT_PER_RUN", 1 if seed % 2 else 10**6)
        case = cases.case(f"{by} {seed}")
        options, k = draw_options(case, 0.05), case.rng.choice([1, 2, 5, 30])
        confidence = Fraction(case.rng.randint(0, 2), 4)
        place = {label: at for at, label in enumerate([*case.items, *dict.fromkeys(options.get("classes", ()))])}
        ranked = sorted(
            (
                -query_oracle.measures(*supports, len(case.rows))[by],
                -supports[0],
                len(parts[0] | parts[1]),
                *(sorted(map(place.get, part)) for part in parts),
                parts,
            )
            for parts, supports in query_oracle.rules(case.rows, case.min_support, confidence, **options).items()
        )
        found = association_rules(case.db, case.min_support, confidence, k=k, by=by, **options)
        assert [(getattr(rule, by), rule.antecedent, rule.consequent) for rule in found] == [
            (float(-rank[0]), *rank[-1]) for rank in ranked[:k]
        ], (seed, options)


@data.needs_data
@pytest.mark.parametrize("row", query_answers.rows("rules"), ids=lambda row: " ".join(row.values()))
def test_expected_counts(row):
    options = {"rules": {}, "rules, one consequent item": {"max_consequent_size": 1}}.get(
        row["query"], {"non_redundant": True}
    )
    arguments = query_answers.database(row["dataset"]), int(row["min_support"]), float(row["setting"].split()[1])
    counts = len(association_rules(*arguments, **options)), count_association_rules(*arguments, **options)
    assert counts == (int(row["answers"]),) * 2


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("seed", range(3))
def test_the_frame_is_mlxtends(seed):
    theirs, pandas = pytest.importorskip("mlxtend.frequent_patterns"), pytest.importorskip("pandas")
    rng = np.random.default_rng(seed)
    # With 64 rows its shares are exact. One item is in every row, which is the edge case of several measures.
    table = pandas.DataFrame(rng.random((64, 6)) < [1, 0.9, 0.7, 0.5, 0.5, 0.3], columns=list("abcdef"))
    wanted = theirs.association_rules(theirs.fpgrowth(table, 4 / 64, use_colnames=True), min_threshold=0.25)
    found = association_rules(table, 4, 0.25).to_pandas()
    assert list(found.columns) == [*wanted.columns, "count", "p_value", "log_p_value"]
    both = wanted.merge(found, on=["antecedents", "consequents"], suffixes=("", " here"))
    assert len(both) == len(found) == len(wanted) > 100
    for name in wanted.columns[2:]:
        np.testing.assert_allclose(both[f"{name} here"], both[name], atol=1e-12, err_msg=name)


def test_mlxtend_takes_our_frequent_patterns():
    theirs = pytest.importorskip("mlxtend.frequent_patterns")
    found = theirs.association_rules(mine(PAPER, 2, kind="frequent", min_size=1).to_pandas(), min_threshold=0.7)
    assert set(zip(found["antecedents"], found["consequents"], strict=True)) == set(
        as_dict(association_rules(PAPER, 2, 0.7))
    )


def test_a_threshold_admits_the_value_that_a_rule_reports():
    db = cases.case(1, "repeated").db
    for rule in random.Random(0).sample(list(association_rules(db, 200, 0)), 25):
        assert rule in association_rules(db, 200, rule.confidence, min_lift=rule.lift)
        assert rule not in association_rules(db, 200, 0, min_lift=math.nextafter(rule.lift, math.inf))


@pytest.mark.parametrize(
    ("confidence", "count"),
    [(0.2, 2), ("20%", 2), (np.float32(0.2), 2), (Fraction(1, 5) + Fraction(1, 10**40), 1), (1, 1), (1e-300, 2)],
)
def test_equality_counts(confidence, count):
    assert len(association_rules([["a", "b"], *[["a"]] * 4], 1, confidence)) == count


def test_a_long_antecedent_is_compared_with_all_its_subsets():
    """Only the rule from the last item alone is surer than the long ones, and its turn comes after a pause."""
    items = frozenset(range(10))
    rows = [items | {"y"}, *(items - {item} for item in items), *[()] * 500]
    options = {"min_improvement": 0, "consequent_allow": ["y"], "min_antecedent_size": 9}
    assert len(association_rules(rows, 1, 0, **options)) == 11
    (kept,) = association_rules([*rows, items, *[{9, "y"}] * 50], 1, 0, **options)
    assert kept.antecedent == items - {9}


def test_classes_come_from_the_database_and_may_equal_an_item():
    db = Database([[1, 2], [1], [2], [2]], classes=[2, 2, 1, 1])
    assert as_dict(association_rules(db, 2, 0.6, classes=True)) == {
        (frozenset([1]), frozenset([2])): (2, 2, 2),
        (frozenset([2]), frozenset([1])): (2, 3, 2),
    }


@pytest.mark.parametrize(
    "options", [{}, {"non_redundant": True}, {"min_improvement": 0, "require": ["middle-middle=x"]}, {"classes": True}]
)
def test_every_way_of_running_gives_the_same_rules_in_order(options):
    arguments = datasets.tic_tac_toe(), 4, 0.7
    wanted = association_rules(*arguments, **options)
    assert len(wanted) > 1000
    assert (
        association_rules(*arguments, n_jobs=2, **options)
        == wanted
        == list(iter_association_rules(*arguments, **options))
    )
    with ThreadPoolExecutor(2) as executor:
        assert count_association_rules(*arguments, executor=executor, **options) == len(wanted)
    first = association_rules(*arguments, limit=7, **options)
    assert (first, first.stopped_by, wanted.partial) == (wanted[:7], "limit", False)


def test_ties_do_not_flood_the_best_k():
    best = association_rules([range(40)] * 2, 1, 0, k=2, timeout=20)
    assert ([(*rule.antecedent, *rule.consequent) for rule in best], best.partial) == ([(0, 1), (0, 2)], False)


ALL_BUT_ONE = [[*range(80), "y"], *([item for item in range(80) if item != lacking] for lacking in range(80))]


@pytest.mark.parametrize("options", [{}, {"k": 3, "by": "lift"}, {"min_improvement": 0, "consequent_allow": ["y"]}])
def test_an_endless_search_heeds_its_timeout(options):
    found = association_rules(ALL_BUT_ONE, 1, 0, timeout=0.05, **options)
    assert (found.stopped_by, "partial" in repr(found)) == ("timeout", True)


@pytest.mark.parametrize("options", [{}, {"k": 10**12}])
def test_too_many_rules_are_refused_but_can_be_streamed(options):
    with pytest.raises(LimitError, match="iter_association_rules"):
        association_rules([range(60)], 1, 1, max_memory=100_000, **options)
    assert next(iter_association_rules([range(60)], 1, 1)).confidence == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        *(({"min_confidence": bad}, "min_confidence is") for bad in (80, -0.1, math.nan, "high", "101%", None, True)),
        ({"min_support": 0}, "min_support is"),
        ({"min_lift": -1}, "min_lift is"),
        ({"min_lift": math.inf}, "min_lift is"),
        ({"min_improvement": 2}, "min_improvement is"),
        ({"max_consequent_size": 0}, "max_consequent_size is"),
        ({"antecedent_allow": ["Z"]}, "unknown item 'Z'"),
        ({"consequent_require": "A"}, "collection of items"),
        ({"non_redundant": "no"}, "True or False"),
        ({"classes": True}, "needs a class"),
        ({"classes": [1]}, "1 labels for 6"),
        ({"classes": list("xxxyyy"), "consequent_allow": ["A"]}, "'A' is not a class"),
        ({"k": 0}, "k is 0"),
        ({"k": 1, "by": "area"}, "one of support, confidence"),
        ({"by": "lift"}, "give k"),
        ({"k": 1, "limit": 2}, "leave out limit"),
        ({"k": 1, "timeout": 0}, "timeout is"),
        ({"max_memory": 0}, "max_memory is"),
    ],
)
def test_bad_arguments(options, cause):
    with pytest.raises(InputError, match=cause):
        association_rules(PAPER, **{"min_support": 2, "min_confidence": 0.5} | options)


def test_extreme_arguments():
    huge = {"max_consequent_size": 10**30, "max_antecedent_size": 10**30, "k": 10**30, "max_size": 10**30}
    assert len(association_rules(PAPER, 2, 0, **huge)) == len(query_oracle.rules(list(PAPER), 2, 0)) == 50
    for options in ({"min_lift": 1e300}, {"min_antecedent_size": 10**30}, {"min_consequent_size": 10**30}):
        assert association_rules(PAPER, 1, 0, **options) == []
    assert (
        association_rules([], 1, 0, k=1) == association_rules(PAPER, 10**30, 0) == association_rules([[]], 1, 0) == []
    )
    with pytest.raises(TypeError, match="unexpected keyword argument 'k'"):
        iter_association_rules(PAPER, 2, 0, k=1)
