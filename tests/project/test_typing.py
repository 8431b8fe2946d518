"""The calls in tests/typing, which CI gives to mypy and pyright, name the whole public API."""

import ast
import re

import closedglobal
from support import data


def exported(path):
    """Read without importing, since PyCSP3 changes the interpreter."""
    assignments = [node for node in ast.parse(path.read_text(encoding="utf-8")).body if isinstance(node, ast.Assign)]
    return [
        name
        for each in assignments
        if ast.unparse(each.targets[0]) == "__all__"
        for name in ast.literal_eval(each.value)
    ]


def test_every_public_name_has_a_call():
    modules = [data.ROOT / "closedglobal/plots/__init__.py", data.ROOT / "closedglobal/datasets.py"]
    modules += [path for path in data.ROOT.glob("adapters/*/__init__.py") if path.parent.name != "ace"]
    names = {*closedglobal.__all__, *(name for path in modules for name in exported(path))}
    calls = "".join(path.read_text(encoding="utf-8") for path in data.ROOT.glob("tests/typing/*.py"))
    assert {"mine", "plot_matrix", "maximize"} <= names
    assert names - set(re.findall(r"\w+", calls)) == set()
