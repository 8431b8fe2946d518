import math
import pickle
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from scipy import stats

from closedglobal import Database, InputError, LimitError, SignificantPatterns, datasets, mine, significant_patterns
from closedglobal.adapters.cli import main
from closedglobal.queries.significance.corrections import Lamp
from support import data, oracle, rankings

CORRECTIONS = ["lamp", "westfall_young"]


@cache
def p_value(in_target, support, m, n):
    """Fisher's one-sided test, in exact arithmetic."""
    tail = sum(math.comb(m, x) * math.comb(n - m, support - x) for x in range(in_target, min(support, m) + 1))
    return Fraction(tail, math.comb(n, support))


class Example:
    def __init__(self, seed, n_rows):
        rng = np.random.default_rng(seed)
        self.holds = rng.random((n_rows, 6)) < rng.choice([0.2, 0.5, 0.5, 0.8, 1], 6)
        self.is_target = rng.random(n_rows) < np.where(self.holds[:, :2].all(1), 0.9, rng.choice([0.05, 0.3, 0.8]))
        self.is_target[:2] = True, False
        self.db = Database(self.holds, classes=np.where(self.is_target, "t", rng.choice(["u", "v"], n_rows)).tolist())
        self.alpha = Fraction(1, int(rng.choice([2, 5, 20])))
        choices = {"min_size": 2, "max_size": 2, "require": [0], "forbid": [2], "max_support": n_rows // 2}
        self.options = {name: value for name, value in choices.items() if rng.random() < 0.15}
        self.options |= {"weights": dict(enumerate([1, 2, -1, 3, 0, 1])), "max_cost": 3} if seed % 9 == 0 else {}
        self.options["min_support"] = int(rng.choice([1, 1, 1, n_rows // 4]))
        closed = oracle.patterns(list(self.db), self.options["min_support"])
        self.covers = {
            itemset: self.holds[:, sorted(itemset)].all(1)
            for itemset, support in closed.items()
            if support < n_rows and rankings.admits(self.options, itemset, support)
        }
        self.n, self.m = n_rows, int(self.is_target.sum())

    def p_values(self, is_target):
        counts = {itemset: (int(is_target[cover].sum()), int(cover.sum())) for itemset, cover in self.covers.items()}
        return {itemset: p_value(*each, self.m, self.n) for itemset, each in counts.items()}

    def n_tests(self, support):
        return sum(int(cover.sum()) >= support for cover in self.covers.values())

    def least_p(self, support):
        return p_value(min(support, self.m), min(support, self.m), self.m, self.n)

    def check(self, found, min_support, is_significant):
        assert (found.min_support, found.n_tests, found.partial) == (min_support, self.n_tests(min_support), False)
        tested = {
            itemset: p
            for itemset, p in self.p_values(self.is_target).items()
            if self.covers[itemset].sum() >= min_support
        }
        wanted = {itemset: float(p) for itemset, p in tested.items() if is_significant(p)}
        assert {each.items: each.p_value for each in found} == pytest.approx(wanted, rel=1e-9, abs=1e-300)
        assert len(found) == len(wanted)
        assert [each.log_p_value for each in found] == sorted(each.log_p_value for each in found)
        assert all(each.p_value <= found.threshold for each in found)
        return len(wanted)


def check_lamp(example, **how):
    found = significant_patterns(example.db, "t", example.alpha, **example.options, **how)
    supports = range(example.options["min_support"], example.n + 1)
    least = next(s for s in supports if example.n_tests(s) * example.least_p(s) <= example.alpha)
    threshold = example.alpha / max(example.n_tests(least), 1)
    assert found.threshold == float(threshold)
    return example.check(found, least, lambda p: p <= threshold)


def check_westfall_young(example, n_permutations, **how):
    options = example.options | {"correction": "westfall_young", "n_permutations": n_permutations, "seed": 7}
    found = significant_patterns(example.db, "t", example.alpha, **options, **how)
    generator = np.random.default_rng(7)
    permuted = [example.p_values(generator.permutation(example.is_target)) for _ in range(n_permutations)]
    least_p = [min(each.values(), default=1) for each in permuted]

    def is_significant(p):
        return 1 + sum(each <= p for each in least_p) <= example.alpha * (n_permutations + 1)

    supports = range(example.options["min_support"], example.n + 1)
    least = next(s for s in supports if not example.n_tests(s) or is_significant(example.least_p(s)))
    return example.check(found, least, is_significant)


def test_lamp_against_brute_force():
    assert sum(check_lamp(Example(seed, [4, 9, 20, 60, 300][seed % 5])) for seed in range(100)) > 100


def test_westfall_young_against_brute_force():
    cases = [(seed, [5, 20, 60][seed % 3], [19, 70][seed % 2]) for seed in range(30)] + [(1, 40, 300), (4, 1300, 19)]
    assert sum(check_westfall_young(Example(seed, n_rows), count) for seed, n_rows, count in cases) > 30


@pytest.mark.parametrize("n_jobs", [1, 3])
def test_a_rising_support_and_threads_change_nothing(n_jobs, monkeypatch):
    monkeypatch.setattr(Lamp, "k", 1)
    rankings.make_restless(monkeypatch)
    for seed in range(200, 208):
        check_lamp(Example(seed, 50), n_jobs=n_jobs)
        check_westfall_young(Example(seed, 50), 39, n_jobs=n_jobs)


def test_a_p_value_that_equals_the_threshold_is_significant():
    found = significant_patterns([["a"]] + [[]] * 19, 1, classes=[1] + [0] * 19)
    assert ([each.labels for each in found], found.min_support, found.threshold) == ([("a",)], 1, 0.05)


def test_p_values_agree_with_scipy():
    db = datasets.tic_tac_toe()
    is_target = np.equal(db.classes, db.classes[0])
    found = significant_patterns(db, db.classes[0])
    assert len(found) > 20
    for each in found[:: len(found) // 20]:
        a = int(is_target[db.cover(each)].sum())
        table = [[a, each.support - a], [is_target.sum() - a, (~is_target).sum() - each.support + a]]
        assert each.p_value == pytest.approx(stats.fisher_exact(table, alternative="greater").pvalue, rel=1e-9, abs=0)


def test_tiny_p_values_keep_their_order():
    rows = [[size for size in (2000, 2001, 3000) if row < size] for row in range(6000)]
    found = significant_patterns(rows, True, classes=[row < 3000 for row in range(6000)])
    assert [each.support for each in found] == [3000, 2001, 2000]
    wanted = [math.log(math.comb(3000, each.support)) - math.log(math.comb(6000, each.support)) for each in found]
    assert [each.log_p_value for each in found] == pytest.approx(wanted, rel=1e-12)


@pytest.mark.parametrize(("correction", "fewest"), [("lamp", 1), ("westfall_young", 15)])
def test_false_findings_on_shuffled_classes_stay_within_alpha(correction, fewest):
    rng = np.random.default_rng(0)
    db, classes, trials = Database(rng.random((80, 9)) < 0.5), [0] * 45 + [1] * 35, 300
    options = {"correction": correction, "n_permutations": 99}
    n_false = sum(
        bool(significant_patterns(db, 1, 0.1, classes=rng.permutation(classes).tolist(), seed=seed, **options))
        for seed in range(trials)
    )
    assert fewest <= n_false <= stats.binom.ppf(0.99, trials, 0.1)


def mushroom():
    rows = [sorted(row) for row in data.fimi("mushroom")]
    return Database([row[1:] for row in rows], classes=[row[0] for row in rows])


@data.needs_data
@pytest.mark.parametrize(
    ("name", "target", "answers"),
    [("vote.txt", 0, (15, 111123, 40382)), ("mushroom", 1, (20, 98723, 29112)), ("zoo-1.txt", 1, (12, 2940, 698))],
)
def test_the_known_answers(name, target, answers):
    found = significant_patterns(
        mushroom() if name == "mushroom" else Database.read(data.FOLDER / "formats" / name), target
    )
    assert (found.min_support, found.n_tests, len(found)) == answers


@data.needs_data
def test_westfall_young_on_vote_is_near_the_published_program():
    found = significant_patterns(Database.read(data.FOLDER / "formats" / "vote.txt"), 0, correction="westfall_young")
    assert 5.2e-6 / 2 < found.threshold < 5.2e-6 * 2


def test_the_result_slices_pickles_and_is_evaluated():
    example = Example(3, 300)
    found = significant_patterns(example.db, "t")
    copy = pickle.loads(pickle.dumps(found[:3]))
    assert (type(copy), copy.n_tests, copy.threshold) == (SignificantPatterns, found.n_tests, found.threshold)
    assert [(each, each.p_value) for each in copy] == [(each, each.p_value) for each in found][:3] != []
    assert found.to_pandas()["p_value"].tolist() == [each.p_value for each in found]
    other = Example(4, 70)
    for each in found.evaluate(other.db):
        cover = other.holds[:, list(each.labels)].all(1)
        wanted = p_value(int(other.is_target[cover].sum()), int(cover.sum()), other.m, other.n)
        assert (each.support, each.p_value) == (cover.sum(), pytest.approx(float(wanted)))


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_a_timeout_before_the_threshold_is_known_finds_nothing(correction):
    rng = np.random.default_rng(0)
    db = Database(rng.random((500, 60)) < 0.9, classes=rng.integers(0, 2, 500).tolist())
    found = significant_patterns(db, 1, correction=correction, timeout=0.05)
    assert (len(found), found.stopped_by, found.threshold) == (0, "timeout", 0)


def test_an_empty_result_says_why():
    db = datasets.tic_tac_toe()
    found = significant_patterns(db, 1, classes=np.random.default_rng(0).integers(0, 2, len(db)).tolist())
    assert found.hint.startswith(f"none of the {len(mine(db, found.min_support)) - 1:,} testable patterns")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"classes": None}, "needs a class"),
        ({"target": None}, "give target=.*0, 1"),
        ({"target": np.arange(6)}, "one name or label"),
        ({"target": 2}, "2 is not a class"),
        ({"classes": [1] * 6}, "same in every row"),
        ({"classes": [1, 0, 1, 0, 1, None]}, "missing"),
        ({"alpha": 0}, "alpha is 0"),
        ({"alpha": 1}, "alpha is 1"),
        ({"alpha": math.nan}, "alpha is nan"),
        ({"correction": "holm"}, "lamp, westfall_young"),
        ({"correction": "westfall_young", "n_permutations": 18}, "needs at least 19"),
        ({"seed": -1}, "seed is -1"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        significant_patterns(datasets.paper_example(), **{"target": 1, "classes": [0, 1] * 3} | options)


def test_what_would_not_fit_is_refused():
    db = datasets.tic_tac_toe()
    with pytest.raises(LimitError, match="lower n_permutations"):
        significant_patterns(db, db.classes[0], correction="westfall_young", n_permutations=10**30)
    with pytest.raises(LimitError, match="lower alpha"):
        significant_patterns(db, db.classes[0], max_memory=100)


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_the_command(correction, tmp_path, capsys):
    (tmp_path / "trial.csv").write_text("drug,outcome\n" + "given,well\n" * 9 + "withheld,ill\n" * 9)
    flags = [
        "--format",
        "categorical",
        "--class-column",
        "outcome",
        "--target",
        "well",
        "--correction",
        correction,
        "--alpha",
        "1%",
    ]
    assert main(["significant", str(tmp_path / "trial.csv"), *flags]) == 0
    out, err = capsys.readouterr()
    item, support, p, _ = out.split()
    assert (item, support, float(p)) == ("drug=given", "(9)", pytest.approx(1 / math.comb(18, 9)))
    assert "2 tests" in err
