"""Sparse baskets in numbers, which reach row bitsets, postponed items and lists that are too wide for short cells."""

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
# With few items the root has row bitsets too. With many it has row lists with signatures.
N_ITEMS = [300, 2000]


@cache
def baskets(n_items):
    """Six common items, rare ones by chance, and some rare ones that nearly always come with another."""
    rng = random.Random(n_items)
    rows = [{*rng.sample(range(6), rng.randrange(2)), *rng.sample(range(6, 200), 4)} for _ in range(N_ROWS)]
    for row in rows:
        row |= {item + 1 for item in row if item % 9 == 7 and rng.random() < 0.9}
        row |= {rng.randrange(200, n_items) for _ in range(n_items // 1000 + 1)}
    add_bundles(rng, rows)
    return Database(rows, items=range(n_items))


def add_bundles(rng, rows):
    """Item 200 has full rows, which are worth merging. Rare items contain the covers of some patterns of commoner ones,
    or miss just one of their rows."""
    for row in rows[:300]:
        row |= {200, *(item for item in range(6, 20) if rng.random() < 0.33)}
    for item in range(6, 20):
        for row in rng.sample(rows[300:], 150):
            row.add(item)
    for number, rare in enumerate(range(201, 241)):
        pattern = rng.sample(range(30, 200), 2 + number % 3) if number % 5 else [200, *rng.sample(range(6, 20), 2)]
        for row in rng.sample(rows[300:], rng.randrange(MIN_SUPPORT, 20)):
            row.update(pattern)
        for row in [row for row in rows if row.issuperset(pattern)][number % 4 == 3 :]:
            row.add(rare)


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


@pytest.mark.parametrize(
    ("n_items", "paths"), [(300, ["transposed"]), (2000, ["transposed", "postponing", "recalled"])]
)
def test_the_baskets_reach_their_paths(n_items, paths):
    space = Query.of(baskets(n_items), MIN_SUPPORT, "closed", {}).space(keeps_patterns=False)
    search = Search(space)
    while not search.is_finished:
        search.run(2**62)
    assert [path for path in paths if not space.pattern_filter.database.projections[path]] == []
    stats = search.take_stats()
    assert (stats.nodes, stats.failures) == (2 * len(expected(n_items)["closed"]) - 1, 0)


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


def test_a_host_gets_domain_consistency_below_postponed_items():
    """The host excludes the rare items and a few others at the root, and then includes items in any order."""
    db, closed, rng = baskets(2000), expected(2000)["closed"], random.Random(1)
    propagator = Propagator(db, MIN_SUPPORT)
    for pattern in rng.sample(
        sorted(sorted(each) for each in closed if max(each, default=0) > 200 and len(each) > 2), 40
    ):
        ones, zeros = set(), {*range(201, 2000), *rng.sample(range(20, 200), 3)} - {*pattern[:-1]}
        assert propagator.propagate(SetStore(ones, set(zeros)))
        for item in rng.sample(pattern[:-1], len(pattern) - 1):
            ones.add(item)
            store, left = SetStore(set(ones), set(zeros)), oracle.extensions(closed, ones, zeros)
            assert propagator.propagate(store) == bool(left)
            assert not left or (store.ones, store.zeros) == oracle.supported(left, range(2000))


def test_threads_give_the_same_order():
    assert list(mine(baskets(2000), MIN_SUPPORT, n_jobs=2)) == list(mine(baskets(2000), MIN_SUPPORT))


@pytest.mark.parametrize("kernel", available_kernels())
def test_more_items_than_a_short_cell_can_number(kernel, monkeypatch):
    """Each even item has seven rows and each odd one six of those, all with -1, which fill more bands than are kept."""
    monkeypatch.setenv("CLOSEDGLOBAL_KERNEL", kernel)
    evens = range(0, 66_000, 2)
    closed = {frozenset([-1, even, even + 1]): 6 for even in evens} | {frozenset([-1, even]): 7 for even in evens}
    closed |= {frozenset([-1]): 7 * len(evens), frozenset(): 7 * len(evens) + 1}
    assert oracle.as_dict(mine(pairs(evens), 6)) == closed


@cache
def pairs(evens):
    return Database([[], *([-1, even, even + (copy > 0)] for even in evens for copy in range(7))])
