"""Sparse baskets in numbers, where nodes below the root keep a bit matrix together with its rows as bitsets."""

import random
from functools import cache

import pytest

from closedglobal import Database, Propagator, mine
from closedglobal.conditional.database import available_kernels
from closedglobal.search.depth_first import Search
from closedglobal.search.query import Query
from support import oracle
from support.stores import SetStore

N_ROWS = 10_000
MIN_SUPPORT = 7
# With few items the root has row bitsets too. With many it has only row lists.
N_ITEMS = [300, 2000]


@cache
def baskets(n_items):
    """Six common items, rare ones by chance, and some rare ones that nearly always come with another."""
    rng = random.Random(n_items)
    rows = [{*rng.sample(range(6), rng.randrange(2)), *rng.sample(range(6, 200), 4)} for _ in range(N_ROWS)]
    for row in rows:
        row |= {item + 1 for item in row if item % 9 == 7 and rng.random() < 0.9}
        row |= {rng.randrange(200, n_items) for _ in range(n_items // 1000 + 1)}
    return Database(rows, items=range(n_items))


@cache
def expected(n_items):
    """The patterns of each kind, from the frequent ones, which are found level by level."""
    covers = [0] * n_items
    for number, row in enumerate(baskets(n_items)):
        for item in row:
            covers[item] |= 1 << number
    rows, level, frequent = list(baskets(n_items)), {(): (1 << N_ROWS) - 1}, {}
    while level:
        frequent |= {frozenset(items): cover.bit_count() for items, cover in level.items()}
        level = {
            (*items, item): cover & covers[item]
            for items, cover in level.items()
            for item in set().union(*(rows[number] for number in set_bits(cover)))
            if (item,) > items[-1:] and (cover & covers[item]).bit_count() >= MIN_SUPPORT
        }
    steps = [(items - {item}, items) for items in frequent for item in items]
    level_steps = [(less, more) for less, more in steps if frequent[less] == frequent[more]]
    left_out = {
        "frequent": set(),
        "closed": {less for less, _ in level_steps},
        "generator": {more for _, more in level_steps},
        "maximal": {less for less, _ in steps},
    }
    return {kind: {items: frequent[items] for items in frequent.keys() - out} for kind, out in left_out.items()}


def set_bits(number):
    while number:
        yield (number & -number).bit_length() - 1
        number &= number - 1


@pytest.mark.parametrize("n_items", N_ITEMS)
def test_the_baskets_reach_the_transposed_tables(n_items):
    space = Query.of(baskets(n_items), MIN_SUPPORT, "closed", {}).space(keeps_patterns=False)
    search = Search(space)
    while not search.is_finished:
        search.run(2**62)
    assert space.pattern_filter.database.projections["transposed"] > 0


@pytest.mark.parametrize("n_items", N_ITEMS)
@pytest.mark.parametrize("kernel", available_kernels())
def test_each_kind(n_items, kernel, monkeypatch):
    monkeypatch.setenv("CLOSEDGLOBAL_KERNEL", kernel)
    for kind, patterns in expected(n_items).items():
        assert oracle.as_dict(mine(baskets(n_items), MIN_SUPPORT, kind=kind)) == patterns


@pytest.mark.parametrize("n_items", N_ITEMS)
def test_a_host_gets_domain_consistency_as_it_excludes_and_backtracks(n_items):
    db, closed, rng = baskets(n_items), expected(n_items)["closed"], random.Random(0)
    propagator = Propagator(db, MIN_SUPPORT)
    for common in range(3):
        zeros = []
        for _ in range(15):
            zeros = zeros[: rng.randrange(len(zeros) + 1)] + rng.sample(range(6, 200), rng.choice([1, 3, 40]))
            for ones in ([common], [common, rng.randrange(6, 200)]):
                store, left = SetStore(ones, set(zeros)), oracle.extensions(closed, set(ones), set(zeros))
                assert propagator.propagate(store) == bool(left)
                assert not left or (store.ones, store.zeros) == oracle.supported(left, range(n_items))
