"""Partition, UnionSize and UnionArea prune exactly what docs/constraints.md says."""

import itertools
import random

import pytest

from closedglobal import Database, InputError, LimitError, datasets, propagator_for
from support import oracle
from support.models import SET_CONSTRAINTS
from support.stores import SetStore


def reach(name, rows, blocks):
    """The least and the greatest value that the blocks allow. Each is its present items and its union."""
    certain = [{(row, item) for row in oracle.cover(rows, union) for item in present} for present, union in blocks]
    possible = [
        {(row, item) for row in oracle.cover(rows, present) for item in union & rows[row]} for present, union in blocks
    ]
    if name != "UnionArea":
        certain = [oracle.cover(rows, union) for _, union in blocks]
        possible = [oracle.cover(rows, present) for present, _ in blocks]
    if name == "Partition" and sum(map(len, certain)) > len(set().union(*certain)):
        return 1, 0
    return len(set().union(*certain)), len(set().union(*possible))


def as_documented(name, rows, n_items, k, ones, zeros, low, high):
    """Remove each value with which the two counts would miss the range, until none is left to remove."""

    def within(ones, zeros):
        variables = [range(block * n_items, (block + 1) * n_items) for block in range(k)]
        blocks = [[{v % n_items for v in each} for each in (ones & {*b}, {*b} - zeros)] for b in variables]
        least, most = reach(name, rows, blocks)
        return range(max(least, low), min(most, high) + 1)

    while within(ones, zeros):
        free = set(range(k * n_items)) - ones - zeros
        if (v := next((v for v in free if not within(ones | {v}, zeros)), None)) is not None:
            zeros = zeros | {v}
        elif (v := next((v for v in free if not within(ones, zeros | {v})), None)) is not None:
            ones = ones | {v}
        else:
            return ones, zeros, list(within(ones, zeros))
    return None


def random_rows(rng, n_items, k):
    """Up to several words of rows, with rare and common items. The first k items partition them."""
    chances = [rng.choice([0.004, 0.1, 0.5, 0.9, 1]) for _ in range(n_items)]
    return [
        frozenset({rng.randrange(k)} | {item for item in range(k, n_items) if rng.random() < chances[item]})
        for _ in range(rng.choice([1, 6, 6, 20, 64, 65, 400]))
    ]


@pytest.mark.parametrize("name", SET_CONSTRAINTS)
def test_the_documented_pruning(name):
    n_pruned = n_failed = 0
    for seed in range(30):
        rng = random.Random(seed)
        k, n_items = rng.randint(1, 3), rng.randint(3, 6)
        rows = random_rows(rng, n_items, k)
        propagator = propagator_for(name, Database(rows, items=range(n_items)), k)
        for _ in range(6):
            itemsets = [{block} | {item for item in range(n_items) if rng.random() < 0.1} for block in range(k)]
            fixed = {v: v % n_items in itemsets[v // n_items] for v in range(k * n_items) if rng.random() < 0.6}
            ones, zeros = {v for v in fixed if fixed[v]}, {v for v in fixed if not fixed[v]}
            low = high = len(rows)
            if name != "Partition":
                (value,) = oracle.set_values(name, rows, itemsets)
                low, high = max(value - rng.choice([-1, 0, 1, 9]), 0), value + rng.choice([1, 1, 2, 9])
            expected = as_documented(name, rows, n_items, k, ones, zeros, low, high)
            store = SetStore(ones, zeros, range(low, high + 1))
            assert ((store.ones, store.zeros, store.supports) if propagator.propagate(store) else None) == expected
            n_failed += expected is None
            n_pruned += expected is not None and expected[:2] != (ones, zeros)
    assert n_failed > 3
    assert n_pruned > 30


@pytest.mark.parametrize(("name", "value"), [("UnionSize", 6), ("UnionArea", 16)])
def test_the_papers_example(name, value):
    """The tiles of AC and BE have 6 and 10 cells."""
    store = SetStore([0, 2, 6, 9], [1, 3, 4, 5, 7, 8], range(100))
    assert propagator_for(name, datasets.paper_example(), 2).propagate(store)
    assert store.supports == [value]


@pytest.mark.parametrize("name", SET_CONSTRAINTS)
@pytest.mark.parametrize(("rows", "k"), list(itertools.product([[], [[]], [[], []]], [1, 2])))
def test_a_database_without_items(name, rows, k):
    store, expected = SetStore(supports=range(3)), oracle.set_values(name, [frozenset()] * len(rows), [set()] * k)
    assert propagator_for(name, rows, k).propagate(store) == (expected is not None)
    assert store.supports == (expected or [0, 1, 2])


@pytest.mark.parametrize("name", SET_CONSTRAINTS)
@pytest.mark.parametrize("k", [0, -1, 1.0, True, "2", None])
def test_k_is_a_whole_number_of_at_least_1(name, k):
    with pytest.raises(InputError, match=f"k is {k!r}; it must be a whole number of at least 1"):
        propagator_for(name, [[1]], k)


def test_a_huge_k_is_refused_before_any_memory_is_taken():
    with pytest.raises(LimitError, match="at most 10,000,000"):
        propagator_for("Partition", datasets.paper_example(), 2**40)


def test_a_store_without_the_integer_variable():
    with pytest.raises(InputError, match=r"no support_bounds\(\).*area"):
        propagator_for("UnionArea", [[1]], 1).propagate(object())
