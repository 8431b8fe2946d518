"""Our `solve` and PyCSP3's own: results, files, limits and ACE's options."""

import shutil

from support import java, oracle
from support.pycsp3_scripts import ENCODINGS, ROWS, run, run_alone

pytestmark = java.needs_java


def test_an_objective_and_all_that_is_told_of_it():
    found = run(
        f"""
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


def test_counts_and_limits_twice_in_a_row_under_a_path_with_spaces(tmp_path):
    folder = tmp_path / "my models"
    (folder / "my files").mkdir(parents=True)
    found = run_alone(
        folder,
        """
        from support.java import shared_ace
        from closedglobal.adapters.pycsp3 import launching

        launching.Java = shared_ace
        for encoding, name, min_support in ("mdd", CHOCO, 96), ("propagator", ACE, 40):
            clear()
            x = VarArray(size=27, dom={0, 1})
            satisfy(ClosedPattern(x, datasets.tic_tac_toe(), min_support, encoding=encoding))
            solve(solver=name, sols=ALL)
            show((n_solutions(), len(dict.fromkeys(zip(*(each.values for each in x))))))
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
    assert found == [(192, 192), (1294, 1294), (7, 7), True]
    assert sorted(path.name for path in folder.rglob("*")) == ["kept here.xml", "my files", "test_model.py"]


def test_pycsp3s_own_solve_runs_the_rules_or_names_ours():
    count, *messages, core = run(
        """
        x = VarArray(size=6, dom={0, 1})
        satisfy(ClosedPattern(x, db, 2, encoding="propagator"))
        pycsp3.solve(sols=ALL)
        show(n_solutions())
        for arguments in {"solver": CHOCO}, {"extraction": True}, {"options": "-nonsense=1"}:
            try:
                with warnings.catch_warnings(action="ignore"):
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
    count, message = run_alone(
        tmp_path,
        """
        x = VarArray(size=10, dom={0, 1})
        satisfy(FrequentPattern(x, [range(10)], 1))
        solve(sols=ALL)
        show(n_solutions())
        satisfy(FrequentPattern(x, [range(10)], 1, encoding="propagator"))
        try:
            solve()
        except ImportError as error:
            show(str(error))
        """,
        environment={"PATH": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)},
    )
    assert (count, "install a JDK" in message) == (1024, True)


def test_a_model_from_a_test_of_pytest_is_compiled_at_exit_and_solves_without_its_script(tmp_path):
    run_alone(
        tmp_path,
        """
        def test_model():
            y = VarArray(size=[2, 6], dom={0, 1})
            satisfy(ClosedPattern(y[1], db, 2, encoding="propagator"), Sum(y[1]) >= 2)
        """,
        python_options=("-m", "pytest", "-s", "-p", "no:cacheprovider"),
    )
    (instance,) = tmp_path.glob("*.xml")
    found = java.patterns_by_ace(instance, all=True)
    assert oracle.as_dict(found) == {items: s for items, s in oracle.patterns(ROWS, 2).items() if len(items) >= 2}


def test_aces_options_are_checked_in_every_way_that_they_reach_it():
    *refusals, ours, own, unsatisfiable = run(
        """
        x = VarArray(size=6, dom={0, 1})
        satisfy(ClosedPattern(x, db, 2))
        maximize(Sum(x))
        for function, arguments in product(
            [solve, pycsp3.solve],
            [{"options": "-p=SAC3"}, {"solver": "[ace,args=-os=INCREASING]"}, {"options": "-p=FC", "extraction": True}],
        ):
            try:
                function(**arguments)
            except ClosedGlobalError as error:
                show(str(error))
        for function, is_last in (solve, False), (pycsp3.solve, False), (solve, True):
            if is_last:
                satisfy(Sum(x) == 6)
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                result = function(options="-di=0")
            (warning,) = [each for each in caught if each.category is UserWarning]
            assert "untested with -di=0" in str(warning.message) and warning.filename == show.__code__.co_filename
            show((result.name, status().name, bound(), "optimum" in str(solution())))
        """
    )
    assert [message.split()[1] for message in refusals] == ["-p=SAC3", "-os=INCREASING", "-p=FC"] * 2
    assert ours == own == ("SAT", "SAT", 4, False)
    assert unsatisfiable == ("UNKNOWN", "UNKNOWN", None, False)
