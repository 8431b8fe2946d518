import math
import random
from fractions import Fraction

import pytest

from closedglobal import InputError, datasets, mine
from closedglobal.base.ratios import rounded_down
from closedglobal.constraints.catalogue import BY_KIND, CONSTRAINTS
from closedglobal.propagation.sharing import engine_for
from support import oracle
from support.cases import case, states

Overlap = CONSTRAINTS["Overlap"]
LIMITS = [Fraction(0), Fraction(1, 20), Fraction(3, 10), Fraction(1, 3), Fraction(1, 2), Fraction(4, 5), Fraction(1)]


class Instance:
    """A random database with patterns to stay away from."""

    def __init__(self, seed, shape):
        self.example = example = case(seed, shape)
        self.db, rng = example.db, example.rng
        self.holders = [{t for t, row in enumerate(example.rows) if item in row} for item in example.items]
        rows = [sorted(rng.choice([*example.rows, example.items])) for _ in range(rng.randint(0, 3))]
        patterns = [rng.sample(row, min(len(row), rng.randint(0, 3))) for row in rows]
        self.covers = [self.cover(pattern) for pattern in patterns]
        self.limit = rng.choice(LIMITS)
        self.overlap = Overlap(self.db, patterns, self.limit)

    def cover(self, items):
        return set(range(len(self.db))).intersection(*(self.holders[item] for item in items))

    def holds(self, items):
        cover = self.cover(items)
        return all(len(cover & other) <= self.limit * len(cover | other) for other in self.covers)

    def passes_bound(self, ones, union, theta):
        cover, core = self.cover(ones), self.cover(union)
        return all(
            max(theta - len(cover - other), len(core & other)) <= self.limit * len(cover | other)
            for other in self.covers
        )

    def states(self, count):
        """With few free items, so that all extensions can be tried."""
        rng, items = self.example.rng, self.example.items
        for ones, zeros in states(self.example, count):
            near = [*rng.choice(self.example.rows or [()]), *rng.sample(items, min(len(items), 5))]
            free = set([item for item in near if item not in ones | zeros][: rng.choice([0, 2, 5, 5])])
            yield frozenset(ones), free, set(items) - ones - free


@pytest.mark.parametrize("kind", [None, *BY_KIND])
@pytest.mark.parametrize(("shape", "seeds"), [("tiny", range(80)), ("repeated", range(2)), ("sparse", range(2))])
def test_sound_and_as_strong_as_stated(kind, shape, seeds):
    for seed in seeds:
        instance = Instance(seed, shape)
        example = instance.example
        theta = 0 if kind in (None, "minimal_rare") else example.min_support
        of_kind = kind and oracle.as_dict(mine(instance.db, example.min_support, kind=kind))
        engine = engine_for([instance.overlap, *([BY_KIND[kind](instance.db, example.min_support)] if kind else [])])
        for ones, free, zeros in instance.states(15):
            extensions = [ones | added for added in oracle.subsets(free)]
            left = [each for each in extensions if (not kind or each in of_kind) and instance.holds(each)]
            changes = engine.filter(ones, zeros)
            if changes is None:
                assert not left
                continue
            ones, zeros = ones | set(changes[0]), zeros | set(changes[1])
            free -= ones | zeros
            assert oracle.extensions(left, ones, zeros) == left
            assert free or left
            assert instance.passes_bound(ones, ones | free, theta)
            assert all(instance.passes_bound(ones | {item}, ones | free, theta) for item in free)


@pytest.mark.parametrize("kind", [None, *BY_KIND])
def test_on_one_engine_with_cover_size_and_cover(kind):
    for seed in range(80):
        instance = Instance(seed, "tiny")
        example, db = instance.example, instance.db
        rng, n_items = example.rng, len(example.items)
        of_kind = kind and oracle.as_dict(mine(db, example.min_support, kind=kind))
        shared = [CONSTRAINTS["CoverSize"](db), CONSTRAINTS["Cover"](db)]
        shared.insert(rng.randint(0, 2), instance.overlap)
        engine = engine_for([*shared, *([BY_KIND[kind](db, example.min_support)] if kind else [])])
        for ones, free, zeros in instance.states(12):
            low, high = rng.choice([0, rng.randint(0, len(db))]), rng.choice([len(db), rng.randint(0, len(db))])
            covered = set(rng.sample(range(len(db)), min(len(db), rng.choice([0, 0, 1]))))
            left = [
                each
                for each in (ones | added for added in oracle.subsets(free))
                if (not kind or each in of_kind) and instance.holds(each)
                if low <= len(instance.cover(each)) <= high and covered <= instance.cover(each)
            ]
            changes = engine.filter([*ones, *(n_items + 1 + t for t in covered)], zeros, [(n_items, low, high)])
            if changes is None:
                assert not left
                continue
            ones, zeros = (
                fixed | {i for i in new if i < n_items} for fixed, new in zip((ones, zeros), changes[:2], strict=True)
            )
            assert oracle.extensions(left, ones, zeros) == left
            assert free - ones - zeros or left


def test_the_least_support_of_cover_size_prunes():
    db = [[0, 1], [0, 1], [0, 1], [2], [2], [2]]
    engine = engine_for([CONSTRAINTS["CoverSize"](db), Overlap(db, [[0]], 0.5)])
    assert engine.filter([], [])[1] == []
    assert engine.filter([], [], [(3, 2, 6)])[1] == [0, 1]


@pytest.mark.parametrize(
    ("given", "exact"), [(0.3, Fraction(3, 10)), (1 / 3, Fraction(1, 3)), (0.3333, Fraction(3333, 10000)), (1, 1)]
)
def test_the_limit_is_exact(given, exact):
    overlap = Overlap(datasets.paper_example(), [["C", "A"], []], given)
    assert (overlap.itemsets, overlap.max_jaccard) == ([[0, 2], []], exact)


def test_a_limit_with_huge_terms_is_rounded_down_to_a_ratio_of_counts():
    rng = random.Random(0)
    for _ in range(500):
        n = rng.randint(1, 30)
        bound = min(abs(Fraction(rng.randint(0, 20), 20) + Fraction(rng.randint(-1, 1), 10**40)), 1)
        assert rounded_down(Fraction(bound), n) == max(Fraction(math.floor(bound * b), b) for b in range(1, n + 1))


@pytest.mark.parametrize(
    ("patterns", "limit", "message"),
    [
        ([["A"]], 1.5, "max_jaccard is 1.5"),
        ([["A"]], float("nan"), "max_jaccard is nan"),
        ([["Z"]], 0.5, "unknown item 'Z'"),
        (["A", "B"], 0.5, "a collection of items"),
        (None, 0.5, "a list of patterns"),
    ],
)
def test_bad_arguments(patterns, limit, message):
    with pytest.raises(InputError, match=message):
        Overlap(datasets.paper_example(), patterns, limit)
