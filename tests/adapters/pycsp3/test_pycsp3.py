"""PyCSP3 reads sys.argv, inspects its caller's source and patches built-in types, so each model is a script."""

import ast
import os
import shutil
import subprocess
import sys
from textwrap import dedent

from closedglobal import Database, mine
from closedglobal.constraints.catalogue import BY_KIND
from support import java, oracle

pytestmark = java.needs_java

ROWS = [frozenset(row) for row in ("abc", "abd", "abcd", "bce", "ace", "be", "abcd", "b")]
ENCODINGS = ("propagator", "decomposition", "mdd", "table")
PRELUDE = f"""
import os, warnings
import pycsp3
from pycsp3 import *
from closedglobal import ClosedGlobalError, Database, InputError, LimitError, datasets
from closedglobal.adapters.pycsp3 import *

warnings.simplefilter("error", UserWarning)
db = Database({[sorted(row) for row in ROWS]}, items=list("abcdef"))

def show(result):
    print("RESULT", repr(result))

def word(variables, sol=-1):
    return "".join(decode(values(variables, sol=sol), db).labels)

def with_one_java():
    import contextlib
    from closedglobal.adapters.pycsp3 import solving

    shared = solving.Java()
    solving.Java = lambda log: contextlib.nullcontext(shared)
"""


def run(folder, body, *python_options, environment=None):
    script = folder / "test_model.py"
    script.write_text(PRELUDE + dedent(body))
    command = [sys.executable, "-B", *python_options, script.name]
    environment = os.environ | java.QUICK_START | (environment or {})
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return [ast.literal_eval(line.partition("RESULT")[2]) for line in done.stdout.splitlines() if "RESULT" in line]


def words(itemsets):
    return sorted("".join(sorted(itemset)) for itemset in itemsets)


def brute_force(name, **arguments):
    return {"".join(sorted(items)): own for items, own in oracle.solutions(name, ROWS, "abcdef", **arguments).items()}


def test_every_constraint_in_every_encoding(tmp_path):
    kinds = [each.__name__ for each in BY_KIND.values()]
    calls = [(name, {"min_support": 2}, encoding) for name in kinds for encoding in ENCODINGS]
    others = [("CoverSize", {}), ("Cover", {}), ("Overlap", {"patterns": [["a"], ["b", "e"]], "max_jaccard": 0.4})]
    calls += [(*other, encoding) for other in others for encoding in ("propagator", "auto")]
    found = run(
        tmp_path,
        f"""
        with_one_java()
        for name, arguments, encoding in {calls}:
            clear()
            x = VarArray(size=6, dom={{0, 1}})
            s = Var(dom=range(20))
            c = VarArray(size=8, dom={{0, 1}})
            own = {{"cover": c}} if name == "Cover" else {{}}
            satisfy(globals()[name](x, db, **arguments, **own, encoding=encoding, support=s))
            assert solve(sols=ALL) is SAT
            show([(word(x, n), value(s, sol=n), list(values(c, sol=n)) if own else 0) for n in range(n_solutions())])
        """,
    )
    covers = brute_force("Cover")
    for (name, arguments, _), solutions in zip(calls, found, strict=True):
        wanted = [(w, sum(covers[w]), covers[w] if name == "Cover" else 0) for w in brute_force(name, **arguments)]
        assert sorted(solutions) == sorted(wanted), name


def test_selection_options_and_narrow_domains(tmp_path):
    weights = dict(zip("abcdef", [0.5, 1, -1, 2, 3, 0], strict=True))
    selections = [
        {"min_size": 2, "max_size": 3, "forbid": ["e"]},
        {"require": ["b"], "max_support": 4},
        {"weights": weights, "max_cost": 2.5},
    ]
    found = run(
        tmp_path,
        f"""
        with_one_java()
        for encoding in {ENCODINGS}:
            for selection in {selections}:
                clear()
                x = VarArray(size=6, dom={{0, 1}})
                satisfy(ClosedPattern(x, db, 1, encoding=encoding, **selection))
                solve(sols=ALL)
                show(sorted(word(x, n) for n in range(n_solutions())))
            for min_support, supports in (1, range(2, 5)), (1, range(30, 33)), (9, range(2, 5)):
                clear()
                x = VarArray(size=6, dom=lambda item: {{1}} if item == 0 else {{0, 1}})
                s = Var(dom=supports)
                satisfy(ClosedPattern(x, db, min_support, encoding=encoding, support=s))
                solve(sols=ALL)
                show(sorted(word(x, n) for n in range(n_solutions())))
        """,
    )
    db = Database(ROWS, items=list("abcdef"))
    wanted = [words(each.items for each in mine(db, 1, **selection)) for selection in selections]
    wanted += [words(items for items, s in oracle.patterns(ROWS, 1).items() if "a" in items and 2 <= s < 5), [], []]
    assert found == wanted * len(ENCODINGS)


def test_an_objective_and_all_that_is_told_of_it(tmp_path):
    found = run(
        tmp_path,
        f"""
        with_one_java()
        for encoding, name in [*((each, ACE) for each in {ENCODINGS}), ("decomposition", CHOCO)]:
            clear()
            x = VarArray(size=6, dom={{0, 1}})
            s = Var(dom=range(9))
            unused = Var(dom=range(3))
            satisfy(ClosedPattern(x, db, "25%", encoding=encoding, support=s), x[0] + x[1] <= 1)
            satisfy(Sum(x) % 7 != 6)  # always true, by way of a variable that PyCSP3 adds
            maximize(Sum(x * [3000, 1, 2, 5, 4, 9]) + s)
            assert solve(solver=name) is OPTIMUM is status()
            assert x.values == list(values(x)) and value(unused) is ANY
            assert f'type="optimum" cost="{{bound()}}"' in str(solution())
            show((word(x), bound()))
        """,
    )
    price = dict(zip("abcdef", [3000, 1, 2, 5, 4, 9], strict=True))
    allowed = {items: s for items, s in oracle.patterns(ROWS, 2).items() if not {"a", "b"} <= items}
    worth = {items: support + sum(map(price.get, items)) for items, support in allowed.items()}
    assert [(worth[frozenset(best)], bound) for best, bound in found] == [(max(worth.values()),) * 2] * 5


def test_several_patterns_and_databases_in_one_model_under_pytest(tmp_path):
    *pairs, emerging = run(
        tmp_path,
        """
        def test_model():
            with_one_java()
            for encoding in "decomposition", "propagator":
                clear()
                x = VarArray(size=[2, 6], dom={0, 1})
                satisfy(
                    [ClosedPattern(x[row], db, 3, encoding=encoding) for row in range(2)],
                    [x[0][item] + x[1][item] <= 1 for item in range(6)],
                )
                solve(sols=ALL)
                show([(word(x[0], n), word(x[1], n)) for n in range(n_solutions())])
            clear()
            first, second = Database(db, classes=[0] * 4 + [1] * 4).split_by_class().values()
            x = VarArray(size=6, dom={0, 1})
            s = VarArray(size=2, dom=range(5))
            satisfy(
                CoverSize([*x, s[0]], first, encoding="propagator"),
                CoverSize(x, second, support=s[1], encoding="propagator"),
                s[0] >= 2,
                s[1] <= 1,
            )
            solve(sols=ALL)
            show([word(x, n) for n in range(n_solutions())])
        """,
        *("-m", "pytest", "-s", "-p", "no:cacheprovider"),
    )
    closed = words(oracle.patterns(ROWS, 3))
    disjoint = [(first, second) for first in closed for second in closed if not set(first) & set(second)]
    assert list(map(sorted, pairs)) == [disjoint] * 2
    assert sorted(emerging) == words(
        each for each in oracle.patterns(ROWS[:4], 2, "frequent") if oracle.support(ROWS[4:], each) <= 1
    )


def test_edge_cases(tmp_path):
    found = run(
        tmp_path,
        """
        with_one_java()
        for encoding in "decomposition", "mdd", "propagator":
            for rows, min_support in ([[1], []], 3), ([[1], []], 2), ([[1], []], 1), ([["True"]], 1):
                clear()
                x = VarArray(size=1, dom={0, 1})
                satisfy(ClosedPattern(x, rows, min_support, encoding=encoding))
                assert (solve(sols=ALL) is UNSAT) == (n_solutions() == 0)
                show(sorted(value(x[0], sol=n) for n in range(n_solutions())))
        clear()
        colour = Var(dom={"red", "green", "blue"})
        satisfy(Table(scope=[colour], supports=["red", "blue"]), ClosedPattern([], [[]], 1, encoding="propagator"))
        solve(sols=ALL)
        show(sorted(colour.values))
        """,
    )
    assert found == [[], [0], [0, 1], [1]] * 3 + [["blue", "red"]]


def test_counts_and_limits_twice_in_a_row_under_a_path_with_spaces(tmp_path):
    folder = tmp_path / "my models"
    (folder / "my files").mkdir(parents=True)
    found = run(
        folder,
        """
        boards = datasets.tic_tac_toe()
        for encoding, name in ("propagator", ACE), ("mdd", CHOCO):
            clear()
            x = VarArray(size=27, dom={0, 1})
            satisfy(ClosedPattern(x, boards, 40, encoding=encoding))
            solve(solver=name, sols=ALL)
            show((n_solutions(), len({tuple(values(x, sol=n)) for n in range(n_solutions())})))
        with_one_java()
        solve(sols=7, filename="kept here.xml")
        show((n_solutions(), len(x[0].values)))
        clear()
        x = VarArray(size=27, dom={0, 1})
        satisfy(FrequentPattern(x, [range(27)], 1, encoding="propagator"))
        try:
            solve(sols=ALL, options="-t=200")
        except UserWarning as warning:
            show("cut the search short" in str(warning))
        """,
        environment={"TMPDIR": str(folder / "my files")},
    )
    assert found == [(1294, 1294), (1294, 1294), (7, 7), True]
    assert sorted(path.name for path in folder.rglob("*")) == ["kept here.xml", "my files", "test_model.py"]


def test_pycsp3s_own_solve_runs_the_rules_or_names_ours(tmp_path):
    count, *messages, core = run(
        tmp_path,
        """
        with_one_java()
        x = VarArray(size=6, dom={0, 1})
        satisfy(ClosedPattern(x, db, 2, encoding="propagator"))
        pycsp3.solve(sols=ALL)
        show(n_solutions())
        for arguments in {"solver": CHOCO}, {"extraction": True}, {"options": "-nonsense=1"}:
            try:
                pycsp3.solve(**arguments)
            except ClosedGlobalError as error:
                show(str(error))
        clear()
        x = VarArray(size=6, dom={0, 1})
        satisfy(ClosedPattern(x, db, 2), Sum(x) == 5)
        show(solve(extraction=True, options="-rr=false -varh=Wdeg -valh=First") is CORE and "CORE" in pycsp3.core())
        """,
    )
    assert (count, core) == (len(oracle.patterns(ROWS, 2)), True)
    assert ["closedglobal.adapters.pycsp3.solve" in message for message in messages] == [True, True, False]
    assert "nonsense is unknown" in messages[-1]


def test_without_a_compiler_only_a_propagator_is_refused(tmp_path):
    (tmp_path / "java").symlink_to(shutil.which("java"))
    count, message = run(
        tmp_path,
        """
        x = VarArray(size=27, dom={0, 1})
        satisfy(ClosedPattern(x, datasets.tic_tac_toe(), 40))
        solve(sols=ALL)
        show(n_solutions())
        satisfy(ClosedPattern(x, datasets.tic_tac_toe(), 40, encoding="propagator"))
        try:
            solve()
        except ImportError as error:
            show(str(error))
        """,
        environment={"PATH": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)},
    )
    assert (count, "install a JDK" in message) == (1294, True)


def test_a_compiled_model_solves_without_its_script(tmp_path):
    run(
        tmp_path,
        """
        y = VarArray(size=[2, 6], dom={0, 1})
        satisfy(ClosedPattern(y[1], db, 2, encoding="propagator"), Sum(y[1]) >= 2)
        """,
    )
    found = java.patterns_by_ace(tmp_path / "test_model.xml", all=True)
    assert oracle.as_dict(found) == {items: s for items, s in oracle.patterns(ROWS, 2).items() if len(items) >= 2}


def test_errors_leave_the_model_usable(tmp_path):
    *messages, last = run(
        tmp_path,
        """
        x = VarArray(size=6, dom={0, 1})
        y = VarArray(size=6, dom=range(3))
        spare = VarArray(size=2, dom={0, 1})
        wide = VarArray(size=30, dom={0, 1})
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
            lambda: Cover(x, db, cover=[*y, *spare]),
            lambda: Overlap(x, db, [["z"]], 0.5, encoding="propagator"),
            lambda: CoverSize(x, db, support=y[0], encoding="mdd"),
            lambda: ClosedPattern(x, db, 2, largest=3),
            lambda: FrequentPattern(wide, [range(30)], 1),
            lambda: exec("z = VarArray(size=2, dom={0, 1})"),
        ):
            try:
                attempt()
            except (InputError, LimitError, TypeError, UserWarning) as error:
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
        "only 0 and 1",
        "unknown item 'z'",
        "without a minimum support",
        "no option 'largest'",
        'use encoding="propagator"',
        "'NoneType'",  # the host's, as the manual says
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


def test_inside_logical_operators(tmp_path):
    *found, first, second = run(
        tmp_path,
        """
        with_one_java()
        uses = [
            lambda ours, b: If(b == 1, Then=ours),
            lambda ours, b: If(ours, Then=b == 0),
            lambda ours, b: Or(ours, b == 0),
            lambda ours, b: Xor(ours, b == 1),
        ]
        for encoding in ("decomposition", "table", "mdd", "propagator"):
            for use in uses if encoding in ("decomposition", "table") else uses[:1]:
                clear()
                x = VarArray(size=6, dom={0, 1})
                b = Var(dom={0, 1})
                try:
                    satisfy((x[0], x[1]) not in {(0, 0)}, use(ClosedPattern(x, db, 2, encoding=encoding), b))
                except InputError as error:
                    show(str(error))
                    continue
                solve(sols=ALL)
                show(sorted((word(x, n), value(b, sol=n)) for n in range(n_solutions())))
        """,
    )
    closed = oracle.patterns(ROWS, 2)
    meanings = [
        lambda ours, b: ours or not b,
        lambda ours, b: not (ours and b),
        lambda ours, b: ours or not b,
        lambda ours, b: ours != b,
    ]
    candidates = [(itemset, b) for itemset in oracle.subsets("abcdef") if itemset & {"a", "b"} for b in (0, 1)]
    assert found == 2 * [
        sorted(("".join(sorted(itemset)), b) for itemset, b in candidates if holds(itemset in closed, b))
        for holds in meanings
    ]
    assert "encoding='table' or 'decomposition'" in first == second
