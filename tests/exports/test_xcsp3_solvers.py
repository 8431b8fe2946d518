import re

import pytest

from benchmarks import jars
from closedglobal import Database, datasets, mine
from closedglobal.adapters import xcsp3
from support import data, java, oracle
from support.cases import case

pytestmark = java.needs_java

ENCODINGS = ("decomposition", "mdd", "table")
EDGE_CASES = {
    "no solution": (Database([[1], [2]]), 3),
    "only the empty pattern": (Database([[1], [2]]), 2),
    "one item": (Database([[1], []]), 1),
    "an item everywhere and one nowhere": (Database([[1, 2], [1, 3], [1]], items=[1, 2, 3, 4]), 1),
}


def solver_count(output):
    """The solver's own count, since decoding drops repeats."""
    counts = re.findall(r"FOUND SOLUTIONS +([\d,]+)", output) or ["0"]
    return int(counts[-1].replace(",", ""))


def check_enumeration(solver, folder, db, min_support, encoding, support=False, **options):
    path = folder / "instance.xml"
    assert xcsp3.export(db, min_support, path, encoding=encoding, support=support, **options).encoding == encoding
    output = jars.solve(solver, path)
    found = xcsp3.decode(output, path, db=None if support else db)
    options.pop("reduce", None)
    assert oracle.as_dict(found) == oracle.as_dict(mine(db, min_support, **options))
    assert solver_count(output) == len(found)
    return found


def interesting_cases():
    examples = (case(seed) for seed in range(1000))
    return (example for example in examples if len(mine(example.db, example.min_support, kind="maximal")) > 2)


@pytest.mark.parametrize("solver", jars.SOLVERS)
@pytest.mark.parametrize("encoding", ENCODINGS)
class TestEachEncoding:
    def test_the_papers_example(self, solver, encoding, tmp_path):
        assert len(check_enumeration(solver, tmp_path, datasets.paper_example(), 2, encoding)) == 6

    @pytest.mark.parametrize("name", EDGE_CASES)
    def test_edge_cases(self, solver, encoding, name, tmp_path):
        check_enumeration(solver, tmp_path, *EDGE_CASES[name], encoding)

    @pytest.mark.parametrize("kind", oracle.KINDS)
    def test_random_databases(self, solver, encoding, kind, tmp_path):
        number = 8 * ENCODINGS.index(encoding) + 2 * oracle.KINDS.index(kind) + jars.SOLVERS.index(solver)
        example = list(interesting_cases())[number]
        options = [{}, {"support": True}, {"min_size": 1, "max_size": 3, "forbid": [0]}][number % 3]
        check_enumeration(solver, tmp_path, example.db, example.min_support, encoding, kind=kind, **options)


@pytest.mark.parametrize("solver", jars.SOLVERS)
def test_unreduced(solver, tmp_path):
    check_enumeration(solver, tmp_path, datasets.paper_example(), 2, "decomposition", reduce=False)


@pytest.mark.parametrize("solver", jars.SOLVERS)
@pytest.mark.parametrize("rows", [[], [[]]])
def test_no_items(solver, rows, tmp_path):
    check_enumeration(solver, tmp_path, Database(rows), 1, "mdd")


@pytest.mark.parametrize("solver", jars.SOLVERS)
def test_cover_size_and_awkward_labels(solver, tmp_path):
    rows = [frozenset(row) for row in (["<a>", "b & 'c'"], ["<a>", "--]]>\x01"], ['"茶"'], ["<a>"])]
    db, path = Database(rows), tmp_path / "instance.xml"
    xcsp3.export(db, None, path, kind="cover_size")
    expected = {itemset: oracle.support(rows, itemset) for itemset in oracle.subsets(db.items)}
    assert oracle.as_dict(xcsp3.decode(jars.solve(solver, path), path)) == expected


@pytest.mark.parametrize("solver", jars.SOLVERS)
@pytest.mark.parametrize(("objective", "encoding"), list(zip(("area", "support", "size"), ENCODINGS, strict=True)))
def test_objectives(solver, objective, encoding, tmp_path):
    def value(items, support):
        return {"support": support, "size": len(items), "area": support * len(items)}[objective]

    example, path = next(interesting_cases()), tmp_path / "instance.xml"
    xcsp3.export(example.db, 1, path, encoding=encoding, objective=objective, min_size=2)
    best = xcsp3.decode(jars.solve(solver, path, optimise=True), path, db=example.db)[-1]
    closed = oracle.patterns(example.rows, 1)
    assert value(best.items, best.support) == max(value(*pair) for pair in closed.items() if len(pair[0]) >= 2)
    assert best.items in closed


@data.needs_data
@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(("dataset", "min_support", "count"), [("mushroom", 2437, 427), ("chess", 2557, 5084)])
def test_ace_on_real_data(dataset, min_support, count, encoding, tmp_path):
    assert len(check_enumeration("ace", tmp_path, data.fimi(dataset), min_support, encoding)) == count


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(("x", "t", "verdict"), [("0 1 1 0 1", "0 1 1 0", "OK"), ("0 1 0 0 0", "0 1 1 1", "INVALID")])
def test_the_official_checker(encoding, x, t, verdict, tmp_path):
    instance, solution = tmp_path / "instance.xml", tmp_path / "solution.xml"
    xcsp3.export(datasets.paper_example(), 2, instance, encoding=encoding)
    names, values = ("x[] t[]", f"{x} {t}") if encoding == "decomposition" else ("x[]", x)
    solution.write_text(f"<instantiation> <list> {names} </list> <values> {values} </values> </instantiation>")
    assert re.findall(r"\b(OK|INVALID)\b", jars.check(instance, solution))[:1] == [verdict]
