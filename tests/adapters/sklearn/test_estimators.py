"""The estimators under scikit-learn's own checks and tools, and against brute force."""

import pickle
import random
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

from closedglobal import Database, InputError, association_rules, datasets, top_k
from closedglobal.adapters.sklearn import PatternFeatures, RuleSetClassifier
from support import oracle

AGES = np.arange(120) % 40 + 20
FRAME = pd.DataFrame({"age": AGES, "drink": np.repeat(["tea", "milk", "cola"], 40)}, index=np.arange(120)[::-1])
# The median age is 39.
BUYS = np.where(((AGES <= 39) & (FRAME["drink"] == "tea")) | (FRAME["drink"] == "cola"), "yes", "no")
NEW = pd.DataFrame({"age": [-1, 39.5, None, 39], "drink": ["tea", "tea", "cola", "new"]})


@estimator_checks.parametrize_with_checks([PatternFeatures(), RuleSetClassifier()])
def test_the_estimator_checks(estimator, check, monkeypatch):
    monkeypatch.setenv("SCIPY_ARRAY_API", "1")  # or that check is skipped
    check(estimator)


@pytest.mark.parametrize(
    "check",
    [
        "check_dataframe_column_names_consistency",
        "check_transformer_get_feature_names_out",
        "check_transformer_get_feature_names_out_pandas",
        "check_get_feature_names_out_error",
    ],
)
def test_the_checks_of_column_names(check):
    getattr(estimator_checks, check)("PatternFeatures", PatternFeatures())
    if "dataframe" in check:
        getattr(estimator_checks, check)("RuleSetClassifier", RuleSetClassifier(1, min_support=0.2))


def draw_baskets(seed):
    rng = random.Random(seed)
    return [{item for item in "abcde" if rng.random() < 0.5} for _ in range(14)], rng


@pytest.mark.parametrize("seed", range(4))
def test_features_against_brute_force(seed):
    (old, _), (new, _) = draw_baskets(seed), draw_baskets(seed + 100)
    wanted = {
        " AND ".join(sorted(each)): [each <= row for row in new] for each in oracle.patterns(old, 3, "closed") if each
    }
    onehot = [pd.DataFrame([{item: item in row for item in "abcde"} for row in rows]) for rows in (old, new)]
    series = pd.Series(map(sorted, old)), pd.Series(map(sorted, new))
    for fitted_on, applied_to in (old, new), (Database(old), iter(new)), onehot, series:
        features = PatternFeatures(min_support=3).fit(fitted_on)
        columns = features.transform(applied_to).toarray().T.tolist()
        assert dict(zip(features.get_feature_names_out(), columns, strict=True)) == wanted


@pytest.mark.parametrize("seed", range(12))
def test_the_classifier_is_the_most_accurate_set(seed):
    rows, rng = draw_baskets(seed)
    y = np.array([0, 1, *(rng.randint(0, 1) for _ in rows[2:])])
    k, target, min_support, max_size = rng.randint(1, 3), rng.choice([0, 1]), rng.randint(1, 3), rng.choice([1, 2, 5])
    closed = [each for each in oracle.patterns(rows, min_support, "closed") if len(each) <= max_size]
    covers = [np.array([each <= row for row in rows]) for each in closed]
    unions = (np.any([np.zeros(14, bool), *some], axis=0) for n in range(k + 1) for some in combinations(covers, n))
    model = RuleSetClassifier(k, target=target, min_support=min_support, max_size=max_size).fit(rows, y)
    assert model.score(rows, y) == max(np.mean(union == (y == target)) for union in unions)


@pytest.mark.parametrize(
    "convert", [lambda frame: frame, pl.from_pandas, partial(pa.Table.from_pandas, preserve_index=False)]
)
def test_a_table_with_numbers(convert):
    model = RuleSetClassifier(2, bins=2).fit(convert(FRAME), BUYS)
    assert str(model) == "IF (drink=cola)\nOR (age<=39 AND drink=tea)\nTHEN yes\nELSE no"
    for same in (model, pickle.loads(pickle.dumps(model))):
        assert same.predict(convert(NEW)).tolist() == ["yes", "no", "yes", "no"]
    assert str(clone(model)) == "RuleSetClassifier(bins=2, k=2)"


def test_rows_of_numbers_and_text_are_a_table():
    model = RuleSetClassifier(2, bins={"x0": [39]}).fit(FRAME.to_numpy().tolist(), BUYS)
    assert (model.layout_, model.predict([[25, "tea"], [45, "tea"]]).tolist()) == ("categorical", ["yes", "no"])


@pytest.mark.parametrize(
    ("query", "options", "count"),
    [
        ("top_k", {"k": 2, "by": "chi2"}, 2),
        (partial(top_k, k=4, by="information_gain"), {}, 4),
        (lambda db: top_k(db, 1, min_size=2), {}, 1),
        ("pattern_set", {"k": 2, "by": "accuracy", "options": {"target": "yes"}}, 2),
        ("diverse_patterns", {"options": {"max_jaccard": 0}}, 2),
        ("mine", {"options": {"kind": "maximal"}}, 6),
        ("mine", {"min_support": 0.99}, 0),
    ],
)
def test_any_query(query, options, count):
    features = PatternFeatures(query, bins=2, **options)
    matrix = features.fit_transform(FRAME, BUYS)
    assert (sparse.issparse(matrix), matrix.shape, len(features.get_feature_names_out())) == (True, (120, count), count)
    assert np.ravel(matrix.sum(axis=0)).tolist() == [pattern.support for pattern in features.patterns_]


def test_names_for_the_columns_of_an_array():
    features = PatternFeatures("top_k", k=1, bins={"x0": [39]}, options={"min_size": 2, "require": ["x1=tea", "x0>39"]})
    assert features.fit(FRAME.to_numpy()).get_feature_names_out(["age", "drink"]).tolist() == ["age>39 AND drink=tea"]


def test_pipelines_and_grid_searches():
    order = np.random.default_rng(0).permutation(120)
    X, y, cuts = FRAME.iloc[order], BUYS[order], {"age": [39]}
    columns = make_column_transformer((PatternFeatures("top_k", by="chi2", bins=cuts), ["age", "drink"]))
    pipeline = make_pipeline(columns, LogisticRegression(C=100))
    search = GridSearchCV(pipeline, {"columntransformer__patternfeatures__k": [1, 11]}, cv=2).fit(X, y)
    assert (*search.best_params_.values(), search.best_score_) == (11, 1)
    assert "patternfeatures__drink=cola" in search.best_estimator_[0].get_feature_names_out()
    search = GridSearchCV(RuleSetClassifier(bins=cuts), {"k": [1, 2]}, cv=2, scoring="roc_auc").fit(X, y)
    assert (search.best_params_, search.best_score_) == ({"k": 2}, 1)


def test_several_classes_go_through_one_against_the_rest():
    y = np.where(FRAME["drink"] == "milk", "maybe", BUYS)
    with pytest.raises(InputError, match="OneVsRestClassifier"):
        RuleSetClassifier().fit(FRAME, y)
    assert OneVsRestClassifier(RuleSetClassifier(2, bins=2)).fit(FRAME, y).score(FRAME, y) == 1


def test_no_pattern_helps():
    model = RuleSetClassifier().fit([{"a"}] * 3, [0, 0, 1])
    assert (str(model), model.predict([{"a"}]).tolist()) == ("ALWAYS 0", [0])


def test_a_timeout_warns():
    boards = datasets.tic_tac_toe()
    with pytest.warns(ConvergenceWarning, match="timeout"):
        assert not RuleSetClassifier(6, target=False, timeout=0.01).fit(boards, boards.classes).patterns_.is_optimal
    with pytest.warns(ConvergenceWarning, match="timeout"):
        PatternFeatures("top_k", by="area", options={"timeout": 1e-9}).fit(boards)


@pytest.mark.parametrize(
    ("estimator", "y", "cause"),
    [
        (RuleSetClassifier(), ["yes"] * 120, "only one class, 'yes'"),
        (RuleSetClassifier(), [None, *BUYS[1:]], "transaction 0"),
        (RuleSetClassifier(), BUYS[1:], "119 labels for 120"),
        (RuleSetClassifier(target="Yes"), BUYS, "'Yes' is not a class"),
        (RuleSetClassifier(layout="onehot"), BUYS, "read as one-hot"),
        (PatternFeatures(layout="wide"), None, "layout is 'wide'"),
        (PatternFeatures("rules"), None, "one of mine, top_k"),
        (PatternFeatures("top_k", by="chi2"), None, "needs a class"),
        (PatternFeatures(partial(association_rules, min_confidence=1)), None, "must return Patterns"),
    ],
)
def test_bad_arguments(estimator, y, cause):
    with pytest.raises(InputError, match=cause):
        estimator.fit(FRAME, y)


def test_an_index_that_arrow_has_stored_is_no_feature():
    frame = FRAME.set_axis(np.argsort(np.argsort(BUYS, kind="stable")))
    names = [PatternFeatures().fit(X).get_feature_names_out().tolist() for X in (frame, pa.table(frame))]
    assert names[0] == names[1]


def test_after_fitting_a_database_new_rows_may_be_a_table_or_a_matrix():
    db = Database.from_categorical(FRAME, bins=2)
    model = RuleSetClassifier(k=2).fit(db, BUYS)
    for X in (FRAME, np.array([[item in row for item in db.items] for row in db])):
        assert model.predict(X).tolist() == BUYS.tolist()


@pytest.mark.parametrize(("query", "name"), [("mine", "k"), ("diverse_patterns", "max_jaccard")])
def test_an_argument_that_the_query_lacks_or_needs_is_named(query, name):
    with pytest.raises(InputError, match=f"the query '{query}': .*'{name}'"):
        PatternFeatures(query, k=2).fit(FRAME)
