"""What a release stored still opens."""

import pickle
import pickletools
from pathlib import Path

import pytest

from closedglobal import FormatError, Pattern, mine
from closedglobal.adapters import xcsp3
from support.stores import SetStore

FIRST = Path(__file__).parent / "442e050"
PICKLES = sorted(Path(__file__).parent.glob("*/objects-*.pickle"))
CLOSED = {Pattern([], 4), Pattern(["a"], 3), Pattern(["a", 1], 2), Pattern(["a", 1, ("t", 2)], 1)}


@pytest.fixture(params=PICKLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def released(request):
    return pickle.loads(request.param.read_bytes())


@pytest.fixture(params=["as released", "stored again"])
def stored(request, released):
    return released if request.param == "as released" else pickle.loads(pickle.dumps(released))


def test_a_database(stored):
    db = stored["database"]
    assert (db.items, db.classes) == (("a", 1, ("t", 2), "unused"), ("y", "y", "n", "n"))
    assert list(db) == [{"a", 1, ("t", 2)}, {"a", 1}, {"a"}, set()]
    assert (set(mine(db, 1)), db.cover([1])) == (CLOSED, [0, 1])
    assert stored["read"].notes["separator"] == "semicolon"


def test_patterns(stored):
    assert (stored["pattern"], stored["pattern"].score) == (Pattern(["a", 1], 2), 0.5)
    assert (set(stored["patterns"]), stored["patterns"].stats.nodes) == (CLOSED, 7)
    assert stored["patterns"].db.items == stored["database"].items
    assert [(each.labels, each.score) for each in stored["ranked"]] == [(("a", 1), 4.0), (("a",), 3.0)]
    assert (len(stored["partial"]), stored["partial"].stopped_by) == (1, "limit")
    assert (stored["count"], stored["count"].partial) == (4, False)


def test_a_pickle_names_only_public_classes(released):
    data = pickle.dumps([value for name, value in released.items() if name != "count"], protocol=2)
    named = {argument for opcode, argument, _ in pickletools.genops(data) if opcode.name == "GLOBAL"}
    assert named - {"_codecs encode", "__builtin__ bytes"} == {
        "closedglobal.database Database",
        "closedglobal.results.pattern Pattern",
        "closedglobal.results.pattern_lists Patterns",
    }


@pytest.mark.parametrize("name", ["database", "pattern", "patterns"])
def test_a_later_version_is_refused(released, name):
    make, arguments, state = released[name].__reduce_ex__(4)[:3]
    with pytest.raises(FormatError, match="upgrade closedglobal"):
        make(*arguments).__setstate__(state | {"version": 2})


@pytest.mark.parametrize("name", ["database", "patterns"])
def test_damaged_arrays_never_reach_compiled_code(released, name):
    make, arguments, state = released[name].__reduce_ex__(4)[:3]
    rows = state["transactions"] if name == "database" else state["batches"][0]
    rows["cells"] = b"\x7f" * len(rows["cells"])
    with pytest.raises(FormatError, match="damaged"):
        make(*arguments).__setstate__(state)


def test_propagators_and_explanations():
    maximal, cover_size, explanation = pickle.loads((FIRST / "others.pickle").read_bytes())
    first, second = SetStore([1]), SetStore([1], supports=range(7))
    assert (maximal.propagate(first), first.ones, maximal.min_support) == (True, {0, 1, 2, 4}, 2)
    assert (cover_size.propagate(second), second.supports[-1]) == (True, 5)
    assert [(each.item, each.rule) for each in explanation.removals] == [("D", 2), ("E", 1)]


@pytest.mark.parametrize("release", ["442e050", "5a6362b"])
@pytest.mark.parametrize("encoding", ["mdd", "table", "decomposition"])
def test_instances(release, encoding):
    instance = FIRST.parent / release / f"{encoding}.xml"
    output = "v <instantiation> <list> x[] s </list> <values> 0 1 1 0 1 4 </values> </instantiation>"
    assert xcsp3.read_items(instance) == tuple("ABCDE")
    assert xcsp3.decode(output, instance) == [Pattern("BCE", 4)]
