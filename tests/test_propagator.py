import pickle
from collections import Counter

import pytest

from closedglobal import InputError, Propagator, datasets
from closedglobal.conditional.database import available_kernels
from support import oracle
from support.cases import case, states
from support.stores import SetStore

CASES = [("tiny", range(300)), ("repeated", range(25)), ("tall", range(3)), ("sparse", range(12))]
A, B, C, D, E = range(5)


def check_states(example, kind, n_states=60):
    solutions = oracle.patterns(example.rows, example.min_support, kind)
    propagator = Propagator(example.db, example.min_support, kind=kind)
    for ones, zeros in states(example, n_states):
        store = SetStore(ones, zeros)
        left = oracle.extensions(solutions, ones, zeros)
        assert propagator.propagate(store) == bool(left)
        if left:
            assert (store.ones, store.zeros) == oracle.supported(left, example.items)
    return propagator._engine.pattern_filter.database.projections


@pytest.mark.parametrize("kind", ["closed", "frequent", "generator"])
@pytest.mark.parametrize(("shape", "seeds"), CASES)
def test_removes_exactly_the_unsupported_values(kind, shape, seeds):
    tables = Counter()
    for seed in seeds:
        tables.update(check_states(case(seed, shape), kind))
    if shape != "tiny":
        # The shape must reach the path that it is there for; more than once a case means below the root.
        assert tables[{"repeated": "weighted", "tall": "bits", "sparse": "sparse"}[shape]] > len(seeds) * (
            shape != "repeated"
        )


@pytest.mark.parametrize("kernel", available_kernels())
def test_every_instruction_set(kernel, monkeypatch):
    monkeypatch.setenv("CLOSEDGLOBAL_KERNEL", kernel)
    assert check_states(case(0, "tall"), "closed")["bits"]
    assert any([check_states(case(seed, "repeated"), "closed")["weighted"] for seed in range(5)])  # noqa: C419


def test_unknown_instruction_set(monkeypatch):
    monkeypatch.setenv("CLOSEDGLOBAL_KERNEL", "neon9")
    with pytest.raises(InputError, match="portable"):
        Propagator([[1]], 1)


@pytest.mark.parametrize(("shape", "seeds"), CASES)
def test_maximal_is_sound_and_applies_its_stated_rules(shape, seeds):
    for seed in seeds[: len(seeds) // 2]:
        example = case(seed, shape)
        closed, frequent, maximal = (
            oracle.patterns(example.rows, example.min_support, kind) for kind in ("closed", "frequent", "maximal")
        )
        propagator = Propagator(example.db, example.min_support, kind="maximal")
        for ones, zeros in states(example, 60):
            store = SetStore(ones, zeros)
            holds = propagator.propagate(store)
            left = oracle.extensions(maximal, ones, zeros)
            if not holds:
                assert not left
                continue
            assert oracle.extensions(maximal, store.ones, store.zeros) == left
            closed_left = oracle.extensions(closed, store.ones, store.zeros)
            assert (store.ones, store.zeros) == oracle.supported(closed_left, example.items)
            union = frozenset(example.items) - store.zeros
            if union in frequent:
                assert union in maximal
                assert store.ones == union


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (([], []), ([], [D])),
        (([B], []), ([B, E], [D])),
        (([B, E], [C, D]), ([B, E], [A, C, D])),
        (([B, C, E], [A, D]), ([B, C, E], [A, D])),
        (([D], []), None),
        (([B], [E]), None),  # Proposition 1's second test, which the paper's algorithm omits
        (([A], [A]), None),
    ],
)
def test_the_papers_examples(before, after):
    store = SetStore(*before)
    assert Propagator(datasets.paper_example(), 2).propagate(store) == (after is not None)
    if after:
        assert (sorted(store.ones), sorted(store.zeros)) == after


def test_a_step_costs_one_run_of_the_rules():
    example = case(0, "tall")
    propagator = Propagator(example.db, 1)
    propagator.propagate(SetStore([3, 4]))
    tables = propagator._engine.pattern_filter.database.projections
    for last in range(5, 14):
        assert propagator.propagate(SetStore([3, 4], [last]))
    assert propagator._engine.pattern_filter.database.projections == tables


def test_survives_pickling():
    propagator = pickle.loads(pickle.dumps(Propagator(datasets.paper_example(), 2)))
    store = SetStore([B])
    assert propagator.propagate(store)
    assert store.ones == {B, E}


@pytest.mark.parametrize("position", [-1, 5, 2**70, "A", None, 1.0, True])
def test_a_store_that_names_no_item(position):
    propagator = Propagator(datasets.paper_example(), 2)
    with pytest.raises(InputError, match="not the position of an item"):
        propagator.propagate(SetStore([position]))
    assert propagator.propagate(SetStore([B]))


@pytest.mark.parametrize("answer", [False, None])
def test_the_stores_answer_counts(answer):
    store = SetStore()
    store.fix = lambda ones, zeros: answer
    propagator = Propagator(datasets.paper_example(), 2)
    if answer is None:
        with pytest.raises(InputError, match="returned None"):
            propagator.propagate(store)
    else:
        assert not propagator.propagate(store)
