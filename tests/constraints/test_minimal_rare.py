from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context

import pytest

from closedglobal import Propagator, count_patterns, datasets, iter_patterns, mine
from closedglobal.adapters.cli import main
from closedglobal.constraints.catalogue import CONSTRAINTS
from closedglobal.propagation.sharing import engine_for
from support import oracle, query_answers, rankings
from support.cases import case, states
from support.stores import SetStore


def minimal_rare(example):
    """Each has a frequent subset that is one item short, or is empty."""
    frequent = oracle.patterns(example.rows, example.min_support, "frequent")
    candidates = {frozenset(), *(itemset | {item} for itemset in frequent for item in example.items)}
    return {
        each: oracle.support(example.rows, each)
        for each in candidates - frequent.keys()
        if all(each - {item} in frequent for item in each)
    }


@pytest.mark.parametrize(("shape", "seeds"), [("tiny", range(150)), ("repeated", range(3))])
def test_sound_and_as_strong_as_stated(shape, seeds):
    for seed in seeds:
        example = case(seed, shape)
        theta, solutions = example.min_support, minimal_rare(example)
        support = cache(lambda itemset, rows=example.rows: oracle.support(rows, itemset))
        assert oracle.as_dict(mine(example.db, theta, kind="minimal_rare")) == solutions
        propagator = Propagator(example.db, theta, kind="minimal_rare")
        for ones, zeros in states(example, 25):
            left, store = oracle.extensions(solutions, ones, zeros), SetStore(ones, zeros)
            if not propagator.propagate(store):
                assert not left
                continue
            assert oracle.extensions(left, store.ones, store.zeros) == left
            free = frozenset(example.items) - store.ones - store.zeros
            assert free or left
            assert support(free | store.ones) < theta
            for larger in (frozenset({item, *store.ones}) for item in free):
                assert all(support(larger - {item}) >= max(theta, support(larger) + 1) for item in larger)


@pytest.mark.parametrize("row", query_answers.rows("minimal rare"), ids=lambda row: row["dataset"])
def test_expected_answers(row):
    db, min_support = query_answers.database(row["dataset"]), int(row["min_support"])
    found = mine(db, min_support, kind="minimal_rare")
    assert len(found) == count_patterns(db, min_support, kind="minimal_rare") == int(row["answers"])
    assert found == mine(db, min_support, kind="minimal_rare", n_jobs=2)


def test_options_select_among_the_same_sets():
    for example in [*map(case, range(200)), case(0, "repeated"), case(1, "repeated")]:
        solutions = minimal_rare(example)
        for _ in range(3):
            options = rankings.random_options(example)
            del options["classes"]
            wanted = {each: support for each, support in solutions.items() if rankings.admits(options, each, support)}
            options |= {"kind": "minimal_rare", "n_jobs": example.rng.choice([1, 1, 1, 2])}
            assert oracle.as_dict(iter_patterns(example.db, example.min_support, **options)) == wanted
            assert count_patterns(example.db, example.min_support, **options) == len(wanted)


def test_sparse_data():
    example = case(0, "sparse")
    example.min_support = 7
    assert oracle.as_dict(mine(example.db, 7, kind="minimal_rare")) == minimal_rare(example)


def test_in_other_processes():
    db = datasets.tic_tac_toe()
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        assert mine(db, 20, kind="minimal_rare", executor=executor) == mine(db, 20, kind="minimal_rare")


def test_the_command(tmp_path, capfd):
    (path := tmp_path / "baskets.dat").write_text("1 2\n2 3\n3\n")
    assert main(["mine", str(path), "-s", "1", "--kind", "minimal_rare"]) == 0
    assert capfd.readouterr().out == "1 3 (0)\n"


def test_a_least_support_selects_among_the_same_sets():
    for seed in range(100):
        example = case(seed)
        db, solutions = example.db, minimal_rare(example)
        engine = engine_for([CONSTRAINTS["MinimalRarePattern"](db, example.min_support), CONSTRAINTS["CoverSize"](db)])
        for itemset in oracle.subsets(example.items):
            low = example.rng.randint(0, example.min_support)
            changes = engine.filter(itemset, set(example.items) - itemset, [(len(example.items), low, len(db))])
            assert (changes is not None) == (solutions.get(itemset, -1) >= low)


def test_the_empty_set_is_the_only_one_above_the_number_of_transactions():
    assert oracle.as_dict(mine([[1], [1, 2]], 3, kind="minimal_rare")) == {frozenset(): 2}
    assert oracle.as_dict(mine([], 1, kind="minimal_rare")) == {frozenset(): 0}


def test_pairs_that_never_occur_count():
    assert count_patterns([[item] for item in range(300)], 1, kind="minimal_rare") == 300 * 299 // 2
