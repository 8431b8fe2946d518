"""Filtering from the changes that a store reports, against filtering from scratch."""

import contextlib
import io

import pytest

from closedglobal import InputError, datasets, propagator_for
from closedglobal.constraints.catalogue import CONSTRAINTS
from support import data, markdown
from support.cases import case
from support.models import arguments_for
from support.stores import SetStore

PAGE = {}
with contextlib.redirect_stdout(io.StringIO()):
    for language, code in markdown.blocks(data.ROOT / "docs" / "own-solver.md"):
        if language == "python":
            exec(code, PAGE)


class Store(PAGE["LoggingStore"]):
    n_full_reads = 0
    supports = (0, 0)

    def fixed(self):
        self.n_full_reads += 1
        return super().fixed()

    def support_bounds(self):
        return self.supports

    def narrow_support(self, low, high):
        self.supports = (low, high)
        return True


@pytest.mark.parametrize("name", CONSTRAINTS)
@pytest.mark.parametrize(("shape", "n_seeds"), [("tiny", 40), ("repeated", 2), ("sparse", 2)])
def test_a_random_walk_prunes_as_a_new_propagator_does(name, shape, n_seeds):
    n_compared = 0
    for seed in range(n_seeds):
        example = case(seed, shape)
        rng, db, arguments = example.rng, example.db, arguments_for(name, example)
        n_variables = len(db.items) * arguments.get("k", 1) + len(db) * (name == "Cover")
        propagator, store = propagator_for(name, db, **arguments), Store()
        store.supports = (0, len(db) // 2)
        if not propagator.propagate(store):
            continue
        levels = [(len(store.log), store.supports)]
        for _ in range(25):
            del levels[rng.choice([len(levels), len(levels), rng.randint(1, len(levels))]) :]
            length, store.supports = levels[-1]
            del store.log[length:]
            free = sorted(set(range(n_variables)) - {variable for variable, _ in store.log})
            store.log += [[variable, rng.randint(0, 1)] for variable in rng.sample(free, min(len(free), 2))]
            scratch = SetStore(*store.changes((0, None)), range(store.supports[0], store.supports[1] + 1))
            holds = propagator.propagate(store)
            assert holds == propagator_for(name, db, **arguments).propagate(scratch)
            if holds:
                n_compared += 1
                assert [sorted(each) for each in store.changes((0, None))] == [sorted(each) for each in scratch.fixed()]
                assert store.supports == scratch.support_bounds()
                levels.append((len(store.log), store.supports))
        assert store.n_full_reads == 1
    assert n_compared


def test_two_stores_may_take_turns():
    propagator, first, second = propagator_for("ClosedPattern", datasets.paper_example(), 2), Store(), Store()
    first.fix([0], [])
    second.fix([1], [2])
    assert all(propagator.propagate(store) for store in (first, second, first, second))
    assert (sorted(first.fixed()[0]), sorted(second.fixed()[0])) == ([0, 2], [1, 4])


def test_an_unknown_constraint_lists_the_known_ones():
    with pytest.raises(InputError, match="ClosedPattern"):
        propagator_for("Closed", [[1]], 1)


@pytest.mark.parametrize(("options", "message"), [({}, "missing.*'k'"), ({"k": 2, "min_support": 1}, "min_support")])
def test_wrong_arguments_name_the_constraint(options, message):
    with pytest.raises(TypeError, match=f"'Partition'.*{message}"):
        propagator_for("Partition", db=[[1]], **options)
