"""Instances with k patterns, against brute force in ACE and Choco."""

import io
from itertools import product

import pytest

from closedglobal import Database, InputError, LimitError
from closedglobal.adapters import xcsp3
from closedglobal.adapters.cli import main
from closedglobal.adapters.cli.commands import solve as command
from support import java, oracle

pytestmark = java.needs_java

ROWS = [frozenset(row) for row in ("ab", "ad", "ab", "c", "bc", "cd", "bcd")]
DB = Database(ROWS, items=list("abcd"))
CLOSED = oracle.patterns(ROWS, 1)
WAYS = [("ace", "propagator"), ("ace", "mdd"), ("choco", "decomposition"), ("choco", "table")]


def solutions(solver, k, **options):
    file = io.StringIO()
    xcsp3.export(DB, 1, file, k=k, **options)
    instance, db = io.StringIO(file.getvalue()), None if options.get("support") else DB
    if solver == "ace":
        found = java.patterns_by_ace(instance, all=True, db=db).solutions
    else:
        patterns = xcsp3.decode(java.choco_output(file.getvalue()), instance, db=db)
        found = [patterns[start : start + k] for start in range(0, len(patterns), k)]
    assert all(each.support == CLOSED[each.items] for solution in found for each in solution)
    return [tuple(each.items for each in solution) for solution in found]


def partitions(k):
    return [each for each in product(CLOSED, repeat=k) if oracle.set_values("Partition", ROWS, each) is not None]


@pytest.mark.parametrize(("solver", "encoding"), WAYS)
def test_all_partitions(solver, encoding):
    for k in 1, 2, 3:
        found = solutions(solver, k, partition=True, encoding=encoding, support=k == 2, cover=k == 3)
        assert len(found) == len(partitions(k)) > 0
        assert set(found) == set(partitions(k))


@pytest.mark.parametrize(("solver", "encoding"), WAYS)
def test_objectives(solver, encoding):
    measures = {
        "support": lambda pair: min(map(CLOSED.get, pair)),
        "size": lambda pair: min(map(len, pair)),
        "area": lambda pair: min(CLOSED[each] * len(each) for each in pair),
        "union_size": lambda pair: oracle.set_values("UnionSize", ROWS, pair)[0],
        "union_area": lambda pair: oracle.set_values("UnionArea", ROWS, pair)[0],
    }
    pairs = list(product([each for each in CLOSED if len(each) >= 2], repeat=2))
    for objective, measure in measures.items():
        best = solutions(solver, 2, objective=objective, encoding=encoding, min_size=2)[-1]
        assert (best in pairs, measure(best)) == (True, max(map(measure, pairs))), objective


def test_bad_arguments():
    with pytest.raises(InputError, match="k is 0"):
        xcsp3.export(DB, 1, io.StringIO(), k=0)
    with pytest.raises(LimitError, match="would take"):
        xcsp3.export(DB, 1, io.StringIO(), k=50, objective="union_area", max_bytes=100_000)


def test_the_command_line(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(command, "Java", java.shared_ace)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rows.txt").write_text("1 2\n1 2\n3\n3 4\n")
    assert main(["xcsp3", "rows.txt", "-s", "1", "-k", "2", "--partition", "--support", "-o", "two.xml"]) == 0
    assert main(["solve", "two.xml", "--count"]) == main(["solve", "two.xml"]) == 0
    count, *patterns = capsys.readouterr().out.splitlines()
    assert (count, sorted(patterns)) == ("2", ["1 2 (2)", "3 (2)"])
