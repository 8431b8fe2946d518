"""`match`, `evaluate` and `recommend` against their definitions."""

import io
import json
import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from closedglobal import Database, InputError, LimitError, Pattern, association_rules, mine, top_k
from closedglobal.results import matches
from closedglobal.results.association_rule import MEASURES
from support import query_oracle

BASKETS = [["bread", "butter", "jam"], ["bread", "butter"], ["bread", "jam", "tea"], ["butter", "bread"], ["tea"]]
RULES = association_rules(BASKETS, 2, 0.5)
# Around the ends of a word and of a block of rows.
SIZES = [0, 1, 63, 65, 512, 513, 1100]


def draw(seed, n_new):
    """Rows to mine, and new rows that lack some of their items and have others."""
    rng = random.Random(seed)
    labels = [*"abcde", 1, 2, "new"]
    old = [{item for item in labels[:-1] if rng.random() < 0.45} for _ in range(rng.randint(6, 16))]
    return old, [{item for item in labels[1:] if rng.random() < 0.4} for _ in range(n_new)]


def support(itemset, rows):
    return sum(itemset <= row for row in rows)


@pytest.mark.parametrize("n_new", SIZES)
def test_match(n_new):
    old, new = draw(n_new, n_new)
    patterns, rules = mine(old, 1), association_rules(old, 2, 0.5)
    for found, itemsets in (patterns, [p.items for p in patterns]), (rules, [r.antecedent for r in rules]):
        wanted = np.array([[items <= row for items in itemsets] for row in new], bool).reshape(n_new, len(found))
        np.testing.assert_array_equal(found.match(new), wanted, strict=True)
        np.testing.assert_array_equal(found.match(iter(new), sparse=True).toarray(), wanted, strict=True)
        np.testing.assert_array_equal(found[::-2].match(Database(new)), wanted[:, ::-2])
        assert found[:0].match(new).shape == found[:0].match(new, sparse=True).shape == (n_new, 0)


@pytest.mark.parametrize("n_new", SIZES)
def test_evaluate(n_new):
    old, new = draw(n_new, n_new)
    patterns, rules = mine(old, 1), association_rules(old, 2, 0.5)
    assert patterns.evaluate(new) == [Pattern(each, support(each.items, new)) for each in patterns]
    evaluated = rules.evaluate(new)
    assert [(r.antecedent, r.consequent, r.support, r.antecedent_support, r.consequent_support) for r in evaluated] == [
        (x, y, support(x | y, new), support(x, new), support(y, new))
        for x, y in ((r.antecedent, r.consequent) for r in rules)
    ]
    assert ({rule.n_transactions for rule in evaluated}, len(evaluated.db)) == ({n_new}, n_new)
    assert evaluated.evaluate(old).to_pandas().equals(rules.to_pandas())
    assert pickle.loads(pickle.dumps(evaluated)).to_pandas().equals(evaluated.to_pandas())


def test_sums_over_covers():
    old, new = draw(0, 700)
    patterns, values = mine(old, 2), np.arange(700) / 4
    batch = patterns._batches[0]
    covers = matches.ItemsetCovers(patterns.db.encode(new).transactions, batch.offsets, batch.cells)
    assert covers.sums(values).tolist() == [
        sum(v for v, row in zip(values, new, strict=True) if p.items <= row) for p in patterns
    ]


def test_the_measures_of_a_rule_that_does_not_occur():
    rule = association_rules([["a", "b"]], 1, 0, antecedent_allow=["a"])
    (never_applies,), (never_holds,) = rule.evaluate([["b"], []]), rule.evaluate([["a"], ["b"]])
    undefined = {name for name in MEASURES if math.isnan(getattr(never_applies, name))}
    assert undefined == {"confidence", "lift", "conviction", "kulczynski", "certainty"}
    wanted = {name: float(value) for name, value in query_oracle.measures(0, 1, 1, 2).items()}
    assert {name: getattr(never_holds, name) for name in MEASURES} == wanted


def test_rules_to_a_class_are_evaluated_and_predict():
    db = Database([[1, 2], [1], [2], [2]], classes=[2, 2, 1, 1])
    rules = association_rules(db, 2, 0.6, classes=True, k=2)
    other = Database([[1], [1], [1, 2], [2]], classes=[2, 1, "new", 1])
    assert [(r.support, r.antecedent_support, r.consequent_support) for r in rules.evaluate(other)] == [
        (1, 3, 1),
        (1, 2, 2),
    ]
    assert [item for item, _ in rules.recommend([1, 2])] == [2, 1]
    with pytest.raises(InputError, match="needs a class"):
        rules.evaluate([[1]])


@pytest.mark.parametrize("by", MEASURES)
def test_recommend(by):
    for seed, (k, n_new) in enumerate([(1, 30), (2, 600), (3, 30), (None, 30), (10**30, 5), (5, 0)]):
        old, new = draw(f"{by} {seed}", n_new)
        rules = association_rules(old, 2, Fraction(1, 3))
        sign = 1 if "p_value" in by else -1
        ranked = sorted(rules, key=lambda r: (sign * getattr(r, by), -r.support, len(r.antecedent | r.consequent)))
        wanted = {}
        for row in set(map(frozenset, new)):
            best = {}
            for rule in (rule for rule in ranked if rule.antecedent <= row):
                best |= {item: rule for item in rule.consequent_labels if item not in row and item not in best}
            wanted[row] = list(best.items())[:k]
        assert rules.recommend(new, k, by=by) == [wanted[frozenset(row)] for row in new]


def test_each_call_ranks_by_its_own_measure_and_its_own_rules():
    rules = association_rules([["a", "b"]] * 3 + [["a", "c"]] * 2 + [["b"]] * 5, 2, 0, antecedent_allow=["a"])
    assert [rules.recommend(["a"], 1, by=by)[0][0] for by in ("confidence", "lift", "confidence")] == ["b", "c", "b"]
    assert rules.evaluate([["a", "c"]]).recommend(["a"], 1)[0][0] == "c"


@pytest.mark.parametrize("kind", [list, tuple, set, frozenset, np.array])
def test_one_basket(kind):
    basket = ["jam", "never seen"]
    assert RULES.match(kind(basket)).tolist() == [rule.antecedent == {"jam"} for rule in RULES]
    assert [(item, rule.confidence) for item, rule in RULES.recommend(kind(basket))] == [("bread", 1)]


def test_one_hot_data_is_matched_by_name():
    frame = pd.DataFrame({"tea": [1, 0], "jam": [0, 1], "other": [1, 1]})
    wanted = RULES.match([["tea"], ["jam"]]).tolist()
    assert RULES.match(frame).tolist() == wanted
    matrix = np.array([[item in row for item in RULES.db.items] for row in (["tea"], ["jam"])])
    assert RULES.match(matrix).tolist() == RULES.match(sparse.csr_array(matrix)).tolist() == wanted


def test_new_rows_are_cut_by_the_bins_that_were_mined():
    db = Database.from_categorical(pd.DataFrame({"age": [20, 30, 40, 50], "drink": [*"mmtt"]}), bins=2)
    patterns = mine(db, 2, min_size=2)
    young = patterns.index({"age<=30", "drink=m"})
    new = pd.DataFrame({"drink": [*"mmmx"], "age": [-5, 30.5, None, 30]})
    assert patterns.match(new)[:, young].tolist() == [True, False, False, False]
    assert patterns.evaluate(new).match(new).tolist() == patterns.match(new).tolist()
    assert association_rules(db, 2, 1).recommend({"age": 99})[0][0] == "drink=t"


def test_results_carry_the_ids():
    new = Database([["jam"], ["tea"]], ids=["ann", "bob"])
    carriers = RULES.match(new), RULES.match(new, sparse=True), RULES.recommend(new), RULES.evaluate(new).db
    assert [each.ids for each in carriers] == [("ann", "bob")] * 4
    assert pickle.loads(pickle.dumps(carriers[2])).ids == ("ann", "bob")
    assert RULES.match(BASKETS).ids is RULES.recommend(BASKETS).ids is carriers[0][1:].ids is None
    assert (type(carriers[0].sum(axis=0)), np.isscalar(carriers[0].sum())) == (np.ndarray, True)


def test_recommendations_as_a_frame_and_as_files():
    def written(found, format):
        file = io.StringIO()
        assert found.write(file, format=format) == 1
        return file.getvalue()

    named = RULES.recommend(Database([["tea"], ["jam"]], ids=["ann", "=b;"]), by="conviction")
    numbers = {"support": 2, "confidence": 1.0, "lift": 1.25}
    head = {"basket": "=b;", "rank": 1, "item": "bread"}
    assert named.to_pandas().to_dict("records") == [
        head | {"antecedent": {"jam"}, "consequent": {"bread"}, **numbers, "conviction": math.inf}
    ]
    assert json.loads(written(named, "jsonl")) == head | {
        "antecedent": ["jam"],
        "consequent": ["bread"],
        **numbers,
        "conviction": None,
    }
    assert written(named, "csv").splitlines()[1] == '"""=b\\u003b""",1,"bread","jam","bread",2,1.0,1.25,inf'
    assert written(RULES.recommend([["tea"], ["jam"]]), None) == "1:\n2: bread\n"


def test_a_score_of_other_data_is_not_kept():
    (best,) = top_k(BASKETS, 1, by="area").evaluate([["bread", "butter"]])
    assert (best.support, best.score) == (1, None)


def test_bad_arguments():
    for options, cause in (
        ({"k": 0}, "k is 0"),
        ({"k": 1.5}, "k is 1.5"),
        ({"by": "area"}, "one of support, confidence"),
    ):
        with pytest.raises(InputError, match=cause):
            RULES.recommend(BASKETS, **options)
    with pytest.raises(InputError, match="not written as parquet"):
        RULES.recommend(BASKETS).write("out.parquet")
    with pytest.raises(LimitError, match="sparse=True"):
        mine([range(20)], 1, kind="frequent").match([()] * 10**6)
