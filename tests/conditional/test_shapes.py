"""Data whose rows are too long for the oracle's subsets: few rows over many items, and long rows among short ones."""

from collections import Counter
from functools import cache

import pytest

from closedglobal import Database, LimitError, Propagator, count_patterns, mine
from closedglobal.base.deadline import watching
from closedglobal.conditional import database
from closedglobal.search.depth_first import Search, Subproblem
from closedglobal.search.query import Query
from support import oracle
from support.cases import LONG_SHAPES, long_case, states
from support.stores import SetStore

SEEDS = range(6)


@cache
def closed_patterns(shape, seed):
    """The closed sets are the intersections of rows."""
    example = long_case(seed, shape)
    closed = set()
    for row in set(example.rows):
        closed |= {row & other for other in closed} | {row}
    supports = {itemset: oracle.support(example.rows, itemset) for itemset in closed}
    return {itemset: support for itemset, support in supports.items() if support >= example.min_support}


def searched(db, min_support, kind):
    space = Query.of(db, min_support, kind, {}).space(keeps_patterns=False)
    search = Search(space)
    while not search.is_finished:
        search.run(2**62)
    return space


@pytest.mark.parametrize("shape", LONG_SHAPES)
@pytest.mark.parametrize("seed", SEEDS)
def test_closed_and_maximal_patterns(shape, seed, monkeypatch):
    example, closed = long_case(seed, shape), closed_patterns(shape, seed)
    db = example.db
    found = mine(db, example.min_support)
    assert oracle.as_dict(found) == closed
    assert (found.stats.nodes, found.stats.failures) == (2 * len(closed) - 1, 0)
    assert list(mine(db, example.min_support, n_jobs=2)) == list(found)
    maximal = {}
    for itemset in sorted(closed, key=len, reverse=True):
        if not any(itemset < other for other in maximal):
            maximal[itemset] = closed[itemset]
    assert oracle.as_dict(mine(db, example.min_support, kind="maximal")) == maximal
    for kernel in database.available_kernels():
        monkeypatch.setenv("CLOSEDGLOBAL_KERNEL", kernel)
        assert mine(db, example.min_support) == found


@pytest.mark.parametrize(
    ("shape", "path"),
    [("wide", "from bitsets"), ("wide", "without subsets"), ("long", "shortened"), ("baskets", "from bitsets")],
)
def test_a_shape_reaches_its_path(shape, path):
    examples = [long_case(seed, shape) for seed in SEEDS]
    spaces = [searched(example.db, example.min_support, "closed") for example in examples]
    assert sum(space.pattern_filter.database.projections[path] > 0 for space in spaces) >= 2


@pytest.mark.parametrize("shape", LONG_SHAPES)
@pytest.mark.parametrize("seed", SEEDS[:3])
def test_a_host_gets_domain_consistency(shape, seed):
    example, closed = long_case(seed, shape), closed_patterns(shape, seed)
    propagator = Propagator(example.db, example.min_support)
    for ones, zeros in states(example, 40):
        store, left = SetStore(ones, zeros), oracle.extensions(closed, ones, zeros)
        assert propagator.propagate(store) == bool(left)
        if left:
            assert (store.ones, store.zeros) == oracle.supported(left, example.items)


@pytest.mark.parametrize("shape", ["long", "baskets"])
@pytest.mark.parametrize("seed", SEEDS[:3])
def test_frequent_patterns_and_generators(shape, seed):
    example = long_case(seed, shape)
    covers = Counter()
    for number, row in enumerate(example.rows):
        covers.update(dict.fromkeys(row, 1 << number))
    level, frequent = {(): (1 << len(example.rows)) - 1}, {}
    while level:
        frequent |= {frozenset(items): cover.bit_count() for items, cover in level.items()}
        level = {
            (*items, item): cover & other
            for items, cover in level.items()
            for item, other in covers.items()
            if (item,) > items[-1:] and (cover & other).bit_count() >= 5
        }
    generators = {
        items: support for items, support in frequent.items() if all(frequent[items - {i}] > support for i in items)
    }
    assert oracle.as_dict(mine(example.db, 5, kind="frequent")) == frequent
    assert oracle.as_dict(mine(example.db, 5, kind="generator")) == generators


class Watcher:
    """Long steps call it at a steady rate of work, so its calls measure that work on any machine."""

    def __init__(self, most=None):
        self.calls, self.most = 0, most

    def __call__(self):
        self.calls += 1
        if self.calls == self.most:
            raise InterruptedError


def long_rows(length):
    return Database([range(length)] * 2 + [[item] for item in range(length)])


@pytest.mark.parametrize(
    ("kind", "min_support", "extra"), [("closed", 1, 2), ("closed", 3, 1), ("maximal", 3, 0), ("frequent", 3, 1)]
)
def test_long_rows_are_not_read_for_each_item(kind, min_support, extra):
    with watching(Watcher(most=3)):
        assert searched(long_rows(30_000), min_support, kind).recorder.take().count == 30_000 + extra


def test_maximal_patterns_of_long_rows_that_differ():
    """Each pair of long rows gives one pattern, and so does each item that is in just one of them."""
    items = range(28_000)
    rows = [[item for item in items if item >> bit & 1] for bit in range(3)] + [[item] for item in items]
    with watching(Watcher(most=3)):
        assert searched(Database(rows), 2, "maximal").recorder.take().count == 3 + 3 * len(items) // 8


def test_building_the_root_can_be_interrupted():
    query = Query.of(Database([list(range(1000)), list(range(999))] * 7000), 1, "closed", {})
    with pytest.raises(InterruptedError), watching(Watcher(most=1)):
        query.space(keeps_patterns=False)


@pytest.mark.parametrize("step", ["replay", "hand over"])
def test_a_long_descent_can_be_interrupted(step):
    space = Query.of(Database([range(6000)]), 1, "frequent", {}).space(keeps_patterns=True)
    with pytest.raises(InterruptedError), watching(Watcher(most=1)):
        Search(space, Subproblem((0,) * 6000)) if step == "replay" else Search(space).hand_over()


def test_a_descent_that_would_exhaust_memory_is_refused(monkeypatch):
    monkeypatch.setattr(database, "SEARCH_BYTES", 10**7)
    with pytest.raises(LimitError, match="max_size"):
        mine([range(5000)], 1, kind="frequent", limit=1)
    assert count_patterns([range(5000)], 1, kind="frequent") == 2**5000
