"""PyCSP3 reads sys.argv, inspects its caller's source and patches built-in types, so each model is a script."""

import ast
import subprocess
import sys
from textwrap import dedent

import pytest

from support import java, oracle

pytestmark = java.needs_java

ROWS = [frozenset(row) for row in ("abc", "abd", "abcd", "bce", "ace", "be", "abcd", "b")]
PRELUDE = f"""
from pycsp3 import *
from closedglobal import Database, InputError, LimitError
from closedglobal.adapters.pycsp3 import *

db = Database({[sorted(row) for row in ROWS]}, items=list("abcdef"))

def show(result):
    print("RESULT", repr(result))

def word(variables, sol=-1):
    return "".join(decode(values(variables, sol=sol), db).labels)
"""


def run(folder, body, *python_options):
    script = folder / "test_model.py"
    script.write_text(PRELUDE + dedent(body))
    command = [sys.executable, *python_options, script.name]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return [ast.literal_eval(line.partition("RESULT")[2]) for line in done.stdout.splitlines() if "RESULT" in line]


def words(itemsets):
    return sorted("".join(sorted(itemset)) for itemset in itemsets)


@pytest.mark.parametrize("encoding", ["decomposition", "mdd", "table"])
def test_every_kind_with_its_support_one_model_after_another(encoding, tmp_path):
    found = run(
        tmp_path,
        f"""
        for constraint in (ClosedPattern, FrequentPattern, MaximalPattern, GeneratorPattern):
            clear()
            x = VarArray(size=6, dom={{0, 1}})
            s = Var(dom=range(20))
            satisfy(constraint(x, db, 2, encoding="{encoding}", support=s))
            solve(sols=ALL)
            show([(word(x, n), value(s, sol=n)) for n in range(n_solutions())])
        """,
    )
    for kind, pairs in zip(oracle.KINDS, found, strict=True):
        expected = oracle.patterns(ROWS, 2, kind)
        assert sorted(pairs) == sorted(("".join(sorted(items)), support) for items, support in expected.items())


@pytest.mark.parametrize(("encoding", "solver"), [("auto", "ACE"), ("decomposition", "CHOCO"), ("table", "ACE")])
def test_a_side_constraint_and_an_objective(encoding, solver, tmp_path):
    (best,) = run(
        tmp_path,
        f"""
        x = VarArray(size=6, dom={{0, 1}})
        s = Var(dom=range(9))
        satisfy(ClosedPattern(x, db, "25%", encoding="{encoding}", support=s), x[0] + x[1] <= 1)
        maximize(Sum(x * [3, 1, 2, 5, 4, 9]) + s)
        assert solve(solver={solver}) is OPTIMUM
        show(word(x))
        """,
    )
    price = dict(zip("abcdef", [3, 1, 2, 5, 4, 9], strict=True))
    allowed = {items: s for items, s in oracle.patterns(ROWS, 2).items() if not {"a", "b"} <= items}
    worth = {items: support + sum(map(price.get, items)) for items, support in allowed.items()}
    assert worth[frozenset(best)] == max(worth.values())


def test_twice_in_a_model_under_pytest(tmp_path):
    (pairs,) = run(
        tmp_path,
        """
        def test_model():
            x = VarArray(size=[2, 6], dom={0, 1})
            satisfy(
                [ClosedPattern(x[row], db, 3, encoding="decomposition") for row in range(2)],
                [x[0][item] + x[1][item] <= 1 for item in range(6)],
            )
            solve(sols=ALL)
            show([(word(x[0], n), word(x[1], n)) for n in range(n_solutions())])
        """,
        *("-m", "pytest", "-s", "-p", "no:cacheprovider"),
    )
    closed = words(oracle.patterns(ROWS, 3))
    assert sorted(pairs) == [(first, second) for first in closed for second in closed if not set(first) & set(second)]


def test_emerging_patterns_by_cover_size(tmp_path):
    (found,) = run(
        tmp_path,
        """
        first, second = Database(db, classes=[0] * 4 + [1] * 4).split_by_class().values()
        x = VarArray(size=6, dom={0, 1})
        s = VarArray(size=2, dom=range(5))
        satisfy(CoverSize([*x, s[0]], first), CoverSize(x, second, support=s[1]), s[0] >= 2, s[1] <= 1)
        solve(sols=ALL)
        show([word(x, n) for n in range(n_solutions())])
        """,
    )
    assert sorted(found) == words(
        each for each in oracle.patterns(ROWS[:4], 2, "frequent") if oracle.support(ROWS[4:], each) <= 1
    )


@pytest.mark.parametrize("encoding", ["decomposition", "mdd"])
def test_edge_cases(encoding, tmp_path):
    found = run(
        tmp_path,
        f"""
        for rows, min_support in ([[1], []], 3), ([[1], []], 2), ([[1], []], 1), ([[1]], 1):
            clear()
            x = VarArray(size=1, dom={{0, 1}})
            satisfy(ClosedPattern(x, rows, min_support, encoding="{encoding}"))
            status = solve(sols=ALL)
            show([] if status is UNSAT else sorted(value(x[0], sol=n) for n in range(n_solutions())))
        """,
    )
    assert found == [[], [0], [0, 1], [1]]


def test_errors_leave_the_model_usable(tmp_path):
    *messages, last = run(
        tmp_path,
        """
        x = VarArray(size=6, dom={0, 1})
        y = VarArray(size=6, dom=range(3))
        for attempt in (
            lambda: ClosedPattern(x[:5], db, 2),
            lambda: ClosedPattern(y, db, 2),
            lambda: ClosedPattern(db, x, 2),
            lambda: ClosedPattern([x[0], *x[:5]], db, 2),
            lambda: ClosedPattern([~x[0], *x[1:]], db, 2),
            lambda: ClosedPattern(x, db, 0),
            lambda: ClosedPattern(x, db, 2, encoding="sat"),
            lambda: ClosedPattern(x, db, 2, support=3),
            lambda: ClosedPattern(x, db, 2, encoding="table", max_bytes=5),
            lambda: decode(None, db),
        ):
            try:
                attempt()
            except (InputError, LimitError) as error:
                show(str(error))
        posted = ClosedPattern(x, db, 2)
        satisfy(posted, Sum(x) == 4)
        solve()
        show((posted.encoding, word(x)))
        """,
    )
    causes = [
        "but got 5",
        "only 0 and 1",
        "",
        "twice",
        "",
        "min_support is 0",
        "encoding is",
        "support is 3",
        "would take",
        "solve()",
    ]
    for cause, message in zip(causes, messages, strict=True):
        assert cause in message
    assert last == ("mdd", "abcd")


def test_the_library_works_while_pycsp3_patches_built_in_types(tmp_path):
    found = run(
        tmp_path,
        """
        import io, numpy
        from closedglobal import datasets, mine, top_k
        from closedglobal.adapters.xcsp3 import export

        x = VarArray(size=6, dom={0, 1})
        boards = datasets.tic_tac_toe()
        show([len(mine(boards, 96)), len(top_k(boards, 3, by="chi2")), export(boards, 96, io.StringIO()).encoding])
        show([Database.read(io.StringIO("a,b\\n1,0\\n1,1\\n")).items, Database([[None, 1.5, (1, 2)]]).items])
        show(len(mine(numpy.eye(3), 1)))
        satisfy(Sum(x) == 1)
        """,
    )
    assert found == [[192, 3, "mdd"], [("a", "b"), (1.5, (1, 2))], 4]
