import io
import operator
import os
import random
import re
import subprocess
import sys
from itertools import product
from xml.etree import ElementTree

import pytest

from closedglobal import Database, InputError, LimitError, datasets, mine
from closedglobal.adapters import xcsp3
from closedglobal.adapters.encodings import choice
from closedglobal.adapters.xcsp3 import writer
from closedglobal.constraints import KINDS
from support import oracle
from support.cases import case

ENCODINGS = ("decomposition", "mdd", "table")
LACKING_ONE = Database([item for item in range(40) if item != lacking] for lacking in range(41))


def text_of(db, min_support, **options):
    file = io.StringIO()
    assert xcsp3.export(db, min_support, file, **options).n_bytes == len(file.getvalue())
    return file.getvalue()


def relation_of(element):
    """A constraint's variables and a test of their values, from the XCSP3 specification."""
    if element.tag == "intension":
        op, name, value = re.fullmatch(r" (\w+)\((.*),(.*)\) ", element.text).groups()
        return [name], lambda values: getattr(operator, op)(values[0], int(value))
    names = element.findtext("list").split()
    if element.tag == "sum":
        factors = [int(word) for word in element.findtext("coeffs", "1 " * len(names)).split()]
        op, limit = element.findtext("condition").strip(" ()").split(",")
        return names, lambda values: getattr(operator, op)(sum(map(operator.mul, factors, values)), int(limit))
    if element.tag == "extension":
        tuples = {tuple(map(int, word.split(","))) for word in re.findall(r"[\d,]+", element.findtext("supports"))}
        return names, lambda values: tuple(values) in tuples
    arcs = re.findall(r"\((\w+),(\d+),(\w+)\)", element.findtext("transitions"))
    following = {(node, int(value)): child for node, value, child in arcs}
    children = [
        frozenset((value, child) for start, value, child in arcs if start == node) for node in {a[0] for a in arcs}
    ]
    assert len(set(children)) == len(children), "the diagram is not reduced"

    def accepts(values):
        node = arcs[0][0]
        return all(node := following.get((node, value)) for value in values)

    return names, accepts


def solutions_of(text):
    """Generate and test, one variable after another; far more cases fit here than Java can start for."""
    root = ElementTree.fromstring(text)
    relations = [relation_of(element) for element in root.find("constraints")]
    solutions = [{}]
    for element in sorted(root.find("variables"), key=lambda element: element.tag):
        size, most = int(element.get("size", "[1]")[1:-1]), int(element.text.split("..")[1])
        for index in range(size):
            name = f"{element.get('id')}[{index}]" if element.tag == "array" else element.get("id")
            solutions = [{**known, name: value} for known, value in product(solutions, range(most + 1))]
            for names, holds in relations:
                if name in names and solutions and solutions[0].keys() >= set(names):
                    solutions = [known for known in solutions if holds([known[each] for each in names])]
    return solutions


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("encoding", [*ENCODINGS, "unreduced"])
def test_an_instance_has_one_solution_for_each_pattern(encoding, kind):
    how = {"encoding": "decomposition", "reduce": False} if encoding == "unreduced" else {"encoding": encoding}
    for seed in random.Random(f"{encoding} {kind}").sample(range(50), 25):
        example = case(seed)
        rng, db = example.rng, example.db
        weights = {item: rng.choice([0, 0.5, 2, -1]) for item in db.items}
        choices = [{}, {}, {"min_size": 2}, {"max_size": 1}, {"require": [0]}, {"forbid": [0]}, {"max_support": 3}]
        choices += [{"weights": weights, "max_cost": rng.choice([-1, 0, 2.2])}]
        selection = rng.choice(choices) | rng.choice(choices)
        found = solutions_of(text_of(db, example.min_support, kind=kind, support=seed % 2, **how, **selection))
        expected = oracle.as_dict(mine(db, example.min_support, kind=kind, **selection))
        itemsets = [frozenset(item for item in db.items if known[f"x[{item}]"]) for known in found]
        assert sorted(map(sorted, itemsets)) == sorted(map(sorted, expected))
        assert not seed % 2 or [known["s"] for known in found] == [expected[itemset] for itemset in itemsets]


def test_the_same_input_gives_the_same_bytes_without_pycsp3(tmp_path):
    program = (
        "import sys; sys.modules['pycsp3'] = None; from closedglobal.adapters.xcsp3 import export\n"
        "rows = [{'a', 'b', frozenset('xyz')}, {'b', 'c'}, {'a', 'c', 'b'}]\n"
        f"for name in {(*ENCODINGS, 'propagator')}: export(rows, 1, sys.argv[1] + name + '.gz', encoding=name)"
    )
    for seed in "12":
        subprocess.run(
            [sys.executable, "-c", program, tmp_path / seed], env=os.environ | {"PYTHONHASHSEED": seed}, check=True
        )
    for name in (*ENCODINGS, "propagator"):
        assert (tmp_path / f"1{name}.gz").read_bytes() == (tmp_path / f"2{name}.gz").read_bytes()


def test_unreduced_keeps_every_row_and_item():
    text = text_of(datasets.paper_example(), 2, reduce=False)
    assert 'id="t" size="[6]"' in text
    assert "<intension> eq(x[3],0)" in text_of(datasets.paper_example(), 2, encoding="decomposition")
    assert "<intension> eq(x[3],0)" not in text


def test_auto_takes_the_mdd_while_it_fits(monkeypatch):
    assert xcsp3.export(datasets.tic_tac_toe(), 10, io.BytesIO()).encoding == "mdd"
    with pytest.warns(UserWarning, match='encoding="propagator"') as caught:
        assert xcsp3.export(LACKING_ONE, 1, io.BytesIO()).encoding == "decomposition"
    assert caught[0].filename == __file__
    monkeypatch.setattr(choice, "AUTO_BYTES", 1000)
    with pytest.warns(UserWarning, match='encoding="propagator"'):
        assert xcsp3.export(datasets.tic_tac_toe(), 10, io.BytesIO()).encoding == "decomposition"


@pytest.mark.parametrize("kind", oracle.KINDS)
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_the_limit_is_near_the_real_size(encoding, kind):
    db = datasets.tic_tac_toe()
    size = len(text_of(db, 25, encoding=encoding, kind=kind, max_bytes=10**9))
    assert text_of(db, 25, encoding=encoding, kind=kind, max_bytes=size * 5 // 4)
    with pytest.raises(LimitError, match=r"would take (about|over) [\d.]+ MB.*raise min_support"):
        text_of(db, 25, encoding=encoding, kind=kind, max_bytes=size * 3 // 4)


@pytest.mark.parametrize("encoding", ["mdd", "table"])
def test_endless_enumeration_is_refused(encoding):
    with pytest.raises(LimitError, match="use the decomposition"):
        text_of(LACKING_ONE, 1, encoding=encoding)


@pytest.mark.parametrize("error", [KeyboardInterrupt, OSError])
def test_an_interrupted_export_keeps_the_old_file(error, tmp_path, monkeypatch):
    def fail(*_):
        raise error

    path = tmp_path / "instance.xml"
    path.write_text("old")
    monkeypatch.setattr(writer, "_relation", fail)
    with pytest.raises(error):
        xcsp3.export(datasets.paper_example(), 2, path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("instance.xml", "old")]


@pytest.mark.parametrize(
    ("min_support", "options", "message"),
    [
        (None, {}, "min_support is None"),
        (2, {"encoding": "sat"}, "auto, decomposition"),
        (2, {"objective": "lift"}, "support, size, area"),
        (2, {"encoding": "mdd", "reduce": False}, "only the decomposition"),
        (None, {"kind": "cover_size", "encoding": "table"}, "every itemset"),
        (2, {"encoding": "propagator", "reduce": False}, "only the decomposition"),
        (2, {"overlap": [["A"]]}, "go together"),
        (2, {"overlap": [["A"]], "max_jaccard": 2}, "from 0 to 1"),
    ],
)
def test_bad_arguments(min_support, options, message):
    with pytest.raises(InputError, match=message):
        text_of(datasets.paper_example(), min_support, **options)
