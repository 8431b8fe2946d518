"""Rankings by brute force, under random options. Class scores come from SciPy."""

from fractions import Fraction
from functools import cache

import numpy as np
from scipy import stats

from closedglobal.queries.ranking import scouting
from closedglobal.running import worker
from closedglobal.running.parallel import threads
from closedglobal.running.rounds import FallingThreshold
from closedglobal.search import depth_first
from support import oracle

MEASURES = ["support", "area", "chi2", "information_gain", "wracc"]


def make_restless(monkeypatch):
    """Small searches then do what only long ones would: scout, give up rounds, and hand over after every step."""
    monkeypatch.setattr(depth_first, "EFFORT_PER_RUN", 300)
    monkeypatch.setattr(threads.ThreadPool, "seconds", 1e-9)
    monkeypatch.setattr(worker, "end_of_turn", lambda began, seconds: began)
    monkeypatch.setattr(scouting, "_LONG_NODES", 0)
    monkeypatch.setattr(FallingThreshold, "max_nodes", property(lambda _: 2, lambda *_: None), raising=False)


@cache
def class_score(by, covered, class_sizes):
    table = np.array([covered, np.subtract(class_sizes, covered)])
    if len(covered) < 2 or not table.sum(1).all():
        return 0
    if by == "chi2":
        return round(stats.chi2_contingency(table, correction=False).statistic, 9)
    margins = stats.entropy(table.sum(0), base=2) + stats.entropy(table.sum(1), base=2)
    return round(margins - stats.entropy(np.ravel(table), base=2), 9)


def wracc(cover, classes, target=None):
    """In exact arithmetic."""
    values = np.array(classes) if target is None else np.equal(classes, target)
    n = len(values)
    return float(Fraction(n * int(values[cover].sum()) - int(cover.sum()) * int(values.sum()), n * n))


def can_rank(example, by):
    """WRAcc refuses a constant target, and one row has no other."""
    return by != "wracc" or len(example.rows) > 1


def random_options(example, by=None):
    rng, items = example.rng, example.items
    n_classes = rng.choice([1, 2, 2, 2, 3, 5, 12])
    choices = {
        "min_size": rng.randint(0, 3),
        "max_size": rng.randint(1, 4),
        "require": rng.sample(items[:8], 1),
        "forbid": rng.sample(items[:8], 1),
        "max_support": rng.randint(1, len(example.rows) + 1),
        "weights": {item: rng.randint(-1, 4) for item in items},
    }
    options = {name: value for name, value in choices.items() if rng.random() < 0.2}
    if "weights" in options:
        options["max_cost"] = rng.randint(0, 6)
    telling = rng.choice([0, 0.5, 1])
    classes = [int(0 in row) if rng.random() < telling else rng.randrange(n_classes) for row in example.rows]
    if by == "wracc" and len(set(classes)) > 1 and rng.random() < 0.5:
        options["target"] = classes[0]
    elif by == "wracc":
        classes = [label * rng.choice([1, 1, -7, 40]) + number % 2 * 1000 for number, label in enumerate(classes)]
    return options | {"classes": classes}


def admits(options, itemset, support):
    return (
        options.get("min_size", 0) <= len(itemset) <= options.get("max_size", len(itemset))
        and itemset.issuperset(options.get("require", ()))
        and itemset.isdisjoint(options.get("forbid", ()))
        and support <= options.get("max_support", support)
        and ("weights" not in options or sum(map(options["weights"].get, itemset)) <= options["max_cost"])
    )


def ranked(example, by, min_support, options):
    """Each admitted closed pattern as its items, score and cover, in the order of `top_k`."""
    rows = example.rows
    holds = np.array([[item in row for item in example.items] for row in rows], bool).reshape(-1, len(example.items))
    classes = np.unique(options["classes"], return_inverse=True)[1].astype(int)
    sizes = tuple(np.bincount(classes))
    found = []
    for itemset, support in oracle.patterns(rows, min_support).items():
        if admits(options, itemset, support):
            cover = holds[:, sorted(itemset)].all(1)
            if by in ("support", "area"):
                score = support * (len(itemset) if by == "area" else 1)
            elif by == "wracc":
                score = wracc(cover, options["classes"], options.get("target"))
            else:
                score = class_score(by, tuple(np.bincount(classes[cover], minlength=len(sizes))), sizes)
            found.append((sorted(itemset), score, cover))
    return sorted(found, key=lambda each: (-each[1], -each[2].sum(), each[0]))


def check(found, wanted):
    assert [list(pattern.labels) for pattern in found] == [items for items, _, _ in wanted]
    assert [pattern.support for pattern in found] == [cover.sum() for _, _, cover in wanted]
    assert np.allclose([pattern.score for pattern in found], [score for _, score, _ in wanted], rtol=0, atol=1e-8)
    assert not found.partial
