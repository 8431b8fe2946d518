"""Each host's written-out classes stay in step with the catalogue."""

import ast
import importlib
import inspect
import re
import typing

import pytest

from closedglobal import propagator_for
from closedglobal.constraints import Kind
from closedglobal.constraints.catalogue import BY_KIND, CONSTRAINTS
from closedglobal.filtering.description import SetOfPatterns
from support import data

# PyCSP3 changes the interpreter when it is imported, so its signatures are read from the source.
HOSTS = sorted({path.parent.name for path in (data.ROOT / "adapters").glob("*/constraints.py")} - {"pycsp3"})
OPTIONS = {"cpmpy": ["encoding", "max_bytes"]}


def parameters(function):
    """Without their annotations, which a compiled module keeps as text."""
    return {name: each.replace(annotation=each.empty) for name, each in inspect.signature(function).parameters.items()}


@pytest.fixture(params=HOSTS)
def adapter(request):
    return importlib.import_module(f"closedglobal.adapters.{request.param}")


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_a_hosts_class_takes_the_descriptions_arguments(adapter, name):
    public, described, host = getattr(adapter, name), CONSTRAINTS[name], adapter.__name__.rpartition(".")[2]
    assert name in adapter.__all__
    assert public.described is described
    found, wanted, keywords = parameters(public), parameters(described), OPTIONS.get(host, [])
    if host != "python_constraint":
        assert next(iter(found)) == "x"
        del found["x"]
        if issubclass(described, SetOfPatterns):
            del wanted["k"]
        keywords = [described.role, *keywords] if described.role else keywords
    assert list(found) == [*wanted, *keywords]
    assert [found[each] for each in wanted] == list(wanted.values())
    assert all(found[each].kind is inspect.Parameter.KEYWORD_ONLY for each in keywords)


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_each_class_says_what_it_is_and_documents_each_parameter(adapter, name):
    public = getattr(adapter, name)
    assert public.__doc__
    assert re.findall(r"(?m)^(\w+) : ", inspect.getdoc(public.__init__)) == list(parameters(public))


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_a_pycsp3_function_takes_the_descriptions_arguments(name):
    source = ast.parse((data.ROOT / "adapters/pycsp3/constraints.py").read_text(encoding="utf-8"))
    (function,) = (node for node in source.body if getattr(node, "name", None) == name)
    described = CONSTRAINTS[name]
    assert [each.arg for each in function.args.args] == ["x", *(each for each in parameters(described) if each != "k")]
    assert described.role in [None, *(each.arg for each in function.args.kwonlyargs)]


def test_the_overloads_of_propagator_for():
    found = {}
    for overload in typing.get_overloads(propagator_for):
        names = typing.get_args(overload.__annotations__["constraint"])
        found |= dict.fromkeys(names, list(parameters(overload).values())[1:])
    assert found == {name: list(parameters(described).values()) for name, described in CONSTRAINTS.items()}


def test_the_names_of_the_kinds():
    assert typing.get_args(Kind) == tuple(BY_KIND)


def test_a_users_subclass_keeps_its_constraint_whatever_its_name(adapter):
    assert type("Cover", (adapter.ClosedPattern,), {}).described is CONSTRAINTS["ClosedPattern"]


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_a_wrong_call_names_the_constraint(adapter, name):
    with pytest.raises(TypeError, match=rf"^{name}\..*missing"):
        getattr(adapter, name)()
