"""The search over blocks, beside every kind of constraint that a user may add."""

import itertools
import math
import os
from collections import Counter
from typing import NamedTuple

import constraint as host
import numpy as np
import pytest

from closedglobal import Database, datasets
from closedglobal.adapters.python_constraint import (
    ClosedPattern,
    Cover,
    CoverSize,
    Partition,
    PropagatingSolver,
    UnionArea,
    UnionSize,
    maximize,
    minimize,
)
from closedglobal.solver.blocks import candidates, symmetry, union_search
from closedglobal.solver.objective import Objective
from support.block_models import BlockModel

# For a longer run, give the first seed and the end, as in CLOSEDGLOBAL_SEEDS="120 1000".
SEEDS = range(*map(int, os.environ.get("CLOSEDGLOBAL_SEEDS", "120").split()))


@pytest.fixture
def ceilings(monkeypatch):
    """Every bound that the search claims on the way, as a gain."""
    claimed, limit_to = [], Objective.limit_to

    def recording(objective, ceiling):
        limit_to(objective, ceiling)
        claimed.append(max(objective.ceiling, objective.best))

    monkeypatch.setattr(Objective, "limit_to", recording)
    return claimed


@pytest.mark.parametrize("seed", SEEDS)
def test_random_models_agree_with_brute_force(seed, ceilings, monkeypatch):
    if seed % 2:  # small data gets many rounds
        for name, value in {"_FIRST_ITEMS": 1, "_GROWTH": 1.5, "_SMALL_ROUND": 1}.items():
            monkeypatch.setattr(candidates, name, value)
    if seed % 5 == 1:  # the lists overflow
        monkeypatch.setattr(candidates, "CASUAL_BYTES", 300)
        monkeypatch.setattr(union_search, "_FIRST_PATIENCE", 1)
    if seed % 15 == 1:  # and cannot be completed
        monkeypatch.setattr("closedglobal.solver.steps._MOST_BYTES", 1000)
    model = BlockModel(seed)
    expected = list(model.solutions())
    found = model.problem.getSolutions()
    assert Counter(frozenset(each.items()) for each in found) == Counter(frozenset(each.items()) for each in expected)
    assert model.problem.getSolution() in (expected or [None])
    for optimize, sign in ((maximize, 1), (minimize, -1)):
        ceilings.clear()
        best = optimize(model.problem, model.objective)
        assert best.is_optimal and best.bound == best.value
        assert best.solution in (expected or [None])
        if expected:
            greatest = max(sign * model.value_of(each) for each in expected)
            assert sign * model.value_of(best.solution) == greatest <= min(ceilings)


def three_blocks(db):
    problem = host.Problem(PropagatingSolver())
    blocks = [[(block, item) for item in db.items] for block in range(3)]
    flat = [name for block in blocks for name in block]
    problem.addVariables(flat, [0, 1])
    for number, block in enumerate(blocks):
        problem.addVariable(number, range(len(db) + 1))
        problem.addConstraint(ClosedPattern(db, 1), block)
        problem.addConstraint(CoverSize(db), [*block, number])
    return problem, blocks, flat


class Anything(host.Constraint):
    def __call__(self, *_, **__):
        return True


def apart(blocks, pairs):
    return [(lambda a, b: not (a and b), same) for one, other in pairs for same in zip(blocks[one], blocks[other])]  # noqa: B905


@pytest.mark.parametrize(
    ("constraints", "sizes"),
    [
        (lambda blocks: [], [3]),
        (lambda blocks: [(host.MaxSumConstraint(3), block) for block in blocks], [3]),
        (lambda blocks: [(host.MaxSumConstraint(3), blocks[1])], [1, 2]),
        (lambda blocks: [(lambda *values, most=2: values.count(1) != most, block) for block in blocks], [3]),
        (lambda blocks: [(lambda *values, n=n: values.count(1) != n, blocks[n]) for n in range(3)], [1, 1, 1]),
        (lambda blocks: apart(blocks, itertools.combinations(range(3), 2)), [3]),
        (lambda blocks: apart(blocks, [(0, 1), (1, 2)]), [1, 2]),
        (lambda blocks: [(host.MaxSumConstraint(1), same) for same in zip(*blocks, strict=True)], [3]),
        (lambda blocks: [(host.AllDifferentConstraint(), [0, 1, 2])], [3]),
        (lambda blocks: [(lambda a, b: a >= b, pair) for pair in [(0, 1), (1, 2)]], [3]),
        (lambda blocks: [(lambda a, b: a >= b, (0, 1))], [1, 1, 1]),
        (lambda blocks: [(Anything(), [0, 1, 2])], [1, 1, 1]),
    ],
)
def test_which_blocks_are_interchangeable(constraints, sizes, monkeypatch):
    found, teams_of = [], symmetry.teams_of
    monkeypatch.setattr(symmetry, "teams_of", lambda *arguments: found.append(teams_of(*arguments)) or found[-1])
    db = datasets.paper_example()
    problem, blocks, flat = three_blocks(db)
    problem.addVariable("cells", range(100))
    problem.addConstraint(UnionArea(db, 3), [*flat, "cells"])
    for constraint, names in constraints(blocks):
        problem.addConstraint(constraint, list(names))
    assert maximize(problem, "cells").is_optimal
    assert sorted(map(len, found[-1])) == sizes


def test_every_order_comes_unless_the_model_breaks_the_symmetry():
    db = datasets.tic_tac_toe()
    problem, _, flat = three_blocks(db)
    problem.addConstraint(Partition(db, 3), flat)
    assert len(problem.getSolutions()) == len(list(problem.getSolutionIter())) == 9 * math.factorial(3)  # by one square
    for pair in itertools.pairwise(range(3)):
        problem.addConstraint(host.MinSumConstraint(0, [1, -1]), pair)
    assert len(problem.getSolutions()) == 9
    assert maximize(problem, 2).value == 250


def test_blocks_that_share_a_variable():
    rows = [["a", "b"], ["a"], ["b"]]
    problem = host.Problem(PropagatingSolver())
    problem.addVariables("xyz", [0, 1])
    problem.addVariable("cells", range(5))
    problem.addConstraint(UnionArea(rows, 2), [*"xyyz", "cells"])
    assert sorted(each["cells"] for each in problem.getSolutions()) == [0, 2, 2, 2, 3, 3, 4, 4]
    assert maximize(problem, "cells").value == 4


def test_a_variable_that_a_third_block_defines_is_not_swapped():
    rows = [["a"], ["a", "b"]]
    found = []
    for solver in (PropagatingSolver(), host.BacktrackingSolver()):
        problem = host.Problem(solver)
        problem.addVariables("uvwxyzpq", [0, 1])
        problem.addVariable("rows", range(3))
        problem.addConstraint(UnionSize(rows, 3), [*"uvwxyz", "rows"])
        for block, covered, third in (("uv", "p", "y"), ("wx", "q", "z")):
            problem.addConstraint(Cover(Database(rows[:1], items=["a", "b"])), [*block, covered])
            problem.addConstraint(lambda one, other: one == other, [covered, third])
        found.append(Counter(frozenset(each.items()) for each in problem.getSolutions()))
    assert found[0] == found[1]


class Budget(NamedTuple):
    most: object

    def allows(self, *values):
        return values.count(1) <= np.sum(self.most)


def test_methods_differ_if_their_objects_only_print_alike():
    small, large = np.zeros((2, 2000))
    small[1000], large[1000] = 1, 2
    assert repr(Budget(small)) == repr(Budget(large))
    problem = host.Problem(PropagatingSolver())
    problem.addVariables("wxyz", [0, 1])
    problem.addVariable("cells", [1, 2])
    problem.addConstraint(UnionArea([["a", "b"]], 2), [*"wxyz", "cells"])
    problem.addConstraint(Budget(small).allows, "wx")
    problem.addConstraint(Budget(large).allows, "yz")
    assert len(problem.getSolutions()) == 3 * 4 - 1
