"""The class attributes that 442e050 offered on its constraints."""

import importlib

import pytest

KINDS = {
    "ClosedPattern": "closed",
    "FrequentPattern": "frequent",
    "MaximalPattern": "maximal",
    "GeneratorPattern": "generator",
}


@pytest.mark.parametrize("host", ["python_constraint", "pychoco"])
def test_kind_and_has_support(host):
    adapter = importlib.import_module(f"closedglobal.adapters.{host}")
    assert {name: getattr(adapter, name).kind for name in KINDS} == KINDS
    assert [getattr(adapter, name).has_support for name in [*KINDS, "CoverSize"]] == [False] * 4 + [True]
    assert not hasattr(adapter.CoverSize, "kind")
