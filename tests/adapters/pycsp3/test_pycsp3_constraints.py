"""Each constraint's function: its solutions, its options and its errors."""

from closedglobal import Database, mine
from closedglobal.constraints.catalogue import BY_KIND
from support import java, oracle
from support.pycsp3_scripts import ENCODINGS, ROWS, run

pytestmark = java.needs_java


def words(itemsets):
    return sorted("".join(sorted(itemset)) for itemset in itemsets)


def brute_force(name, **arguments):
    return {"".join(sorted(items)): own for items, own in oracle.solutions(name, ROWS, "abcdef", **arguments).items()}


def test_every_constraint_in_every_encoding():
    kinds = [each.__name__ for each in BY_KIND.values()]
    calls = [(name, {"min_support": 2}, encoding) for name in kinds for encoding in ENCODINGS]
    others = [("CoverSize", {}), ("Cover", {}), ("Overlap", {"patterns": [["a"], ["b", "e"]], "max_jaccard": 0.4})]
    calls += [(*other, encoding) for other in others for encoding in ("propagator", "auto")]
    found = run(
        f"""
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


def test_selection_options_and_narrow_domains():
    weights = dict(zip("abcdef", [0.5, 1, -1, 2, 3, 0], strict=True))
    selections = [
        {"min_size": 2, "max_size": 3, "forbid": ["e"]},
        {"require": ["b"], "max_support": 4},
        {"weights": weights, "max_cost": 2.5},
    ]
    found = run(
        f"""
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


def test_edge_cases():
    found = run(
        """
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


def test_errors_leave_the_model_usable():
    *messages, last = run(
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
        "must be a list of PyCSP3 variables, not Database",
        "twice",
        "x[0] is negated",
        "min_support is 0",
        "encoding is",
        "support is 3",
        "would take",
        "solve()",
        "only 0 and 1",
        "unknown item 'z'",
        "without a minimum support",
        "unexpected keyword argument 'largest'",
        'use encoding="propagator"',
        "'NoneType'",  # the host's, as the manual says
    ]
    for cause, message in zip(causes, messages, strict=True):
        assert cause in message
    assert last == ("mdd", "abcd")


def test_the_library_works_while_pycsp3_patches_built_in_types():
    found = run(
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


def test_several_patterns_and_databases_in_one_model():
    *pairs, emerging = run(
        """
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
    )
    closed = words(oracle.patterns(ROWS, 3))
    disjoint = [(first, second) for first in closed for second in closed if not set(first) & set(second)]
    assert list(map(sorted, pairs)) == [disjoint] * 2
    assert sorted(emerging) == words(
        each for each in oracle.patterns(ROWS[:4], 2, "frequent") if oracle.support(ROWS[4:], each) <= 1
    )
