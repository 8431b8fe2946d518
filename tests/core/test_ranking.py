import numpy as np
import pytest
from scipy import stats

from closedglobal import InputError, count_patterns, datasets, top_k
from support import oracle
from support.cases import case


def score(by, itemset, rows, classes):
    """Class scores come from SciPy."""
    if by in ("support", "area"):
        return oracle.support(rows, itemset) * (len(itemset) if by == "area" else 1)
    table = stats.contingency.crosstab([itemset <= row for row in rows], classes).count
    if min(table.shape) < 2:
        return 0
    if by == "chi2":
        return round(stats.chi2_contingency(table, correction=False).statistic, 9)
    margins = stats.entropy(table.sum(0), base=2) + stats.entropy(table.sum(1), base=2)
    return round(margins - stats.entropy(np.ravel(table), base=2), 9)


@pytest.mark.parametrize("by", ["support", "area", "chi2", "information_gain"])
@pytest.mark.parametrize(("shape", "seeds"), [("tiny", range(70)), ("repeated", range(3)), ("sparse", range(1))])
def test_equals_sorting_everything(by, shape, seeds):
    for seed in seeds:
        example = case(seed, shape)
        rng, rows = example.rng, example.rows
        n_classes = rng.choice([2, 2, 3, 12])
        classes = [int(0 in row) if rng.random() < 0.5 else rng.randrange(n_classes) for row in rows]
        k, min_size, max_size = rng.choice([1, 3, 10]), rng.randint(0, 2), rng.choice([2, 3, 20])
        ranked = sorted(
            (-score(by, itemset, rows, classes), -support, sorted(itemset))
            for itemset, support in oracle.patterns(rows, 1).items()
            if min_size <= len(itemset) <= max_size
        )[:k]
        found = top_k(example.db, k, by=by, classes=classes, min_size=min_size, max_size=max_size)
        assert [list(pattern.labels) for pattern in found] == [items for _, _, items in ranked]
        assert [pattern.score for pattern in found] == pytest.approx([-value for value, _, _ in ranked], abs=1e-8)


@pytest.mark.parametrize("by", ["support", "area", "chi2", "information_gain"])
def test_the_bound_prunes(by):
    db = datasets.tic_tac_toe()
    assert top_k(db, 5, by=by).stats.nodes < count_patterns(db, 1).stats.nodes / 10


def test_a_timeout_gives_the_best_so_far():
    rows = [[item for item in range(60) if item != lacking] for lacking in range(60)]
    found = top_k(rows, 3, by="area", timeout=0.05)
    assert (len(found), found.stopped_by) == (3, "timeout")


@pytest.mark.parametrize(
    ("k", "options", "message"),
    [
        (0, {}, "k is 0"),
        (1, {"by": "lift"}, "support, area"),
        (1, {"by": "chi2"}, "needs a class"),
        (1, {"by": "chi2", "classes": [1, 2]}, "2 labels for 6"),
    ],
)
def test_bad_arguments(k, options, message):
    with pytest.raises(InputError, match=message):
        top_k(datasets.paper_example(), k, **options)
