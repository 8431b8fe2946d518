"""The search over blocks, beside every kind of constraint that a user may add."""

import os
from collections import Counter

import pytest

from closedglobal.adapters.python_constraint import maximize, minimize
from closedglobal.solver.blocks import candidates
from closedglobal.solver.objective import Objective
from support.block_models import BlockModel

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
