"""Each measure of a rule against its textbook formula, and Fisher's test against SciPy and exact fractions."""

import math
import random
from itertools import product

import numpy as np
import pytest
from scipy import stats

from closedglobal import AssociationRule, InputError, association_rules
from closedglobal.results.association_rule import MEASURES, log_p_values
from closedglobal.search import depth_first
from closedglobal.search.batch import Batch
from support import cases, query_oracle

N = 9
COUNTS = [(z, x, y) for z, x, y in product(range(1, N + 1), repeat=3) if z <= min(x, y) and x + y - z <= N]


def rule_of(both, left, right, n):
    return AssociationRule("a", "b", both, antecedent_support=left, consequent_support=right, n_transactions=n)


@pytest.mark.parametrize("name", MEASURES)
def test_each_measure_is_the_textbooks(name):
    found = [getattr(rule_of(*counts, N), name) for counts in COUNTS]
    wanted = [float(query_oracle.measures(*counts, N)[name]) for counts in COUNTS]
    assert found == (pytest.approx(wanted, rel=1e-13, abs=0) if "p_value" in name else wanted)


@pytest.mark.parametrize("name", MEASURES)
def test_each_score_has_the_properties_that_prune_the_best_k(name):
    both, left, right = np.array(COUNTS, np.int32).T
    batch = Batch.of([[]] * len(COUNTS), both).with_columns(antecedent_support=left, consequent_support=right)
    score = dict(zip(COUNTS, MEASURES[name].scores(batch, N), strict=True))
    for z, x, y in COUNTS:
        assert score[z, x, y] >= score.get((z, x, y + 1), -math.inf)
        assert score[z, x, z] <= score.get((z + 1, x, z + 1), math.inf)
        assert score[z, x, z] <= score[z, z, z]


@pytest.mark.parametrize("n", [30, 1000, 50_000])
def test_p_values_are_scipys(n):
    rng = random.Random(n)
    for _ in range(40):
        left, right = rng.randint(1, n), rng.randint(1, n)
        near_mean = round(rng.gauss(left * right / n, math.sqrt(n) / 2))
        both = min(max(near_mean, left + right - n, 1), left, right)
        table = [[both, left - both], [right - both, n - left - right + both]]
        wanted = stats.fisher_exact(table, alternative="greater").pvalue
        assert rule_of(both, left, right, n).p_value == pytest.approx(wanted, rel=1e-9, abs=1e-300)


def test_large_counts_lose_no_digits():
    """Among n transactions, two sets of two are the same with a chance of 1 / C(n, 2)."""
    n = 2**31 - 1
    assert rule_of(2, 2, 2, n).p_value == pytest.approx(1 / math.comb(n, 2), rel=1e-13, abs=0)
    half = 10**9
    above_the_mean = rule_of(half // 2 + 1, half, half, 2 * half).p_value
    assert above_the_mean == pytest.approx(0.5 - 1 / math.sqrt(math.pi * half), rel=1e-10)


def test_tiny_p_values_keep_their_order():
    rows = [["a", "b"]] * 1500 + [["c", "d"]] * 2000 + [["e", "f"]] * 1000 + [[]] * 1500
    best = association_rules(rows, 1, 0, k=6, by="p_value")
    assert [min(rule.antecedent | rule.consequent) for rule in best] == list("ccaaee")
    assert {rule.p_value for rule in best} == {0}
    wanted = [-math.log(math.comb(6000, rule.support)) for rule in best]
    assert [rule.log_p_value for rule in best] == pytest.approx(wanted, rel=1e-13)


def test_the_most_significant_rules_against_brute_force(monkeypatch):
    for seed in range(20):
        monkeypatch.setattr(depth_first, "EFFORT_PER_RUN", 1 if seed % 2 else 10**6)
        case = cases.case(f"p_value {seed}")
        k, counts = case.rng.choice([1, 2, 5, 30]), query_oracle.rules(case.rows, case.min_support, 0)
        wanted = sorted(float(query_oracle.p_value(*each, len(case.rows))) for each in counts.values())
        found = association_rules(case.db, case.min_support, 0, k=k, by="p_value")
        assert [rule.p_value for rule in found] == pytest.approx(wanted[:k], rel=1e-12), seed


def test_arrays_of_counts_broadcast_and_are_checked():
    wanted = [math.log(query_oracle.p_value(both, 4, 5, 12)) for both in range(5)]
    assert log_p_values(np.arange(5), 4, 5, 12).tolist() == pytest.approx(wanted)
    with pytest.raises(InputError, match="do not fit"):
        log_p_values([5], 4, 5, 12)
