from collections import Counter

import pytest

from closedglobal import CoverSizePropagator
from support import oracle
from support.cases import case, states
from support.stores import SetStore


def supports_of_extensions(example, ones, free):
    covered = Counter(row & free for row in example.rows if ones <= row)
    return {
        ones | added: sum(weight for row, weight in covered.items() if added <= row) for added in oracle.subsets(free)
    }


@pytest.mark.parametrize(
    ("shape", "seeds"), [("tiny", range(250)), ("repeated", range(12)), ("tall", range(2)), ("sparse", range(12))]
)
def test_sound_and_as_strong_as_stated(shape, seeds):
    for seed in seeds:
        example = case(seed, shape)
        rng, n_rows = example.rng, len(example.rows)
        propagator = CoverSizePropagator(example.db)
        for ones, zeros in states(example, 50):
            # The oracle tries every subset of the free items, so few are left, mostly those of one transaction.
            near = [*rng.choice(example.rows or [()]), *rng.sample(example.items, min(len(example.items), 6))]
            free = frozenset([item for item in near if item not in ones | zeros][: rng.choice([2, 3, 7, 7])])
            zeros = set(example.items) - ones - free
            supports = supports_of_extensions(example, frozenset(ones), free)
            low, high = sorted(rng.choice(list(supports.values())) + rng.randint(-1, 1) for _ in range(2))
            low, high = rng.choice([(low, high), (-3, high), (low, n_rows + 3)])
            left = [itemset for itemset, support in supports.items() if low <= support <= high]
            store = SetStore(ones, zeros, range(low, high + 1))
            holds = propagator.propagate(store)
            one_bound_binds = low <= min(supports.values()) or high >= max(supports.values())
            if one_bound_binds:
                assert holds == bool(left)
            if not holds:
                assert not left
                continue
            assert oracle.extensions(left, store.ones, store.zeros) == left
            assert {supports[itemset] for itemset in left} <= set(store.supports)
            assert store.supports[0] >= supports[frozenset(example.items) - store.zeros]
            assert store.supports[-1] <= supports[frozenset(store.ones)]
            if one_bound_binds:
                assert (store.ones, store.zeros) == oracle.supported(left, example.items)


def test_a_hole_in_the_domain_moves_a_bound_and_prunes_more():
    store = SetStore(supports=[-1, 3, 9])
    assert CoverSizePropagator([[0, 1], [0], [0], []]).propagate(store)
    assert (store.ones, store.zeros, store.supports) == ({0}, {1}, [3])
