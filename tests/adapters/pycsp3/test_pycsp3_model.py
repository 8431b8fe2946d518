"""What our constraints do to PyCSP3 and to the user's model, and what they leave alone."""

import subprocess
import sys

from support import java, oracle
from support.pycsp3_scripts import ENCODINGS, ROWS, run

pytestmark = java.needs_java


def test_a_constraint_acts_as_a_list():
    forms = ["*c, d", "c + d", "c + [d]", "[d] + c", "list(c) + [d]", "c[0], [*d]", "c + d + [x[1] >= 0]"]
    forms += ["c.append(d) or c", "c.extend([d, Sum(x) >= 0]) or c", "c.append(d) or e.extend(c) or e"]
    found = run(
        f"""
        for number, form in enumerate({forms}):
            clear()
            x = VarArray(size=6, dom={{0, 1}})
            c = ClosedPattern(x, db, 2, encoding=("propagator", "mdd")[number % 2])
            d, e = FrequentPattern(x, db, 4), FrequentPattern(x, db, 1)
            satisfy(*eval(f"[{{form}}]"))
            solve(sols=ALL, filename="model.xml")
            with open("model.xml") as file:
                xml = file.read()
            show((len(c), n_solutions(), "is_reified" in xml, "<sum>" in xml and "Sum" not in form))
        """
    )
    assert found == [(1, len(oracle.patterns(ROWS, 4)), False, False)] * len(forms)


def test_a_model_can_be_changed_between_solves():
    found = run(
        """
        def count():
            solve(sols=ALL)
            show((len(posted()), n_solutions()))

        for encoding in "propagator", "mdd":
            clear()
            x = VarArray(size=6, dom={0, 1})
            c = ClosedPattern(x, db, 2, max_support=5, encoding=encoding)
            satisfy(Sum(x) <= 6)
            count()
            satisfy(c)
            count()
            unpost()
            satisfy(Or(~c, Sum(x) > 6))
            count()
            count()
            assert value(c) == 0
            unpost()
            count()
        """
    )
    n_closed = sum(support <= 5 for support in oracle.patterns(ROWS, 2).values())
    assert found == [(1, 64), (2, n_closed), (3, 64 - n_closed), (3, 64 - n_closed), (1, 64)] * 2


def test_nothing_is_written_on_the_users_variables_or_expressions():
    found = run(
        f"""
        for encoding in {ENCODINGS}:
            clear()
            x = VarArray(size=6, dom={{0, 1}})
            before = [str(vars(each)) for each in x]
            c = ClosedPattern(x, db, 2, require=["b"], encoding=encoding)
            either_one = Or(c, x[0] < x[2])
            satisfy(either_one, Sum(c, x[1] > x[3]) >= 1)
            model = str(posted()), str(either_one)
            compile("model.xml", verbose=-1)
            show(([str(vars(each)) for each in x] == before, (str(posted()), str(either_one)) == model))
        """
    )
    assert found == [(True, True)] * len(ENCODINGS)


def test_long_and_wide_expressions_around_a_constraint():
    (found,) = run(
        """
        x = VarArray(size=6, dom={0, 1})
        y = VarArray(size=9, dom={0, 1})
        z = Var(dom=range(1000))
        c = ClosedPattern(x, db, 3)
        satisfy(Or(c, *y), Sum(y) <= 1, z == ift(c, 700, 2) + y[0], imply(z // 7 == 100, x[1] & c))
        solve(sols=ALL)
        show(sorted((word(x, n), sum(values(y, sol=n)), value(z, sol=n)) for n in range(n_solutions())))
        """
    )
    closed = oracle.patterns(ROWS, 3)
    assert found == sorted(
        ("".join(sorted(items)), int(one is not None), (700 if items in closed else 2) + (one == 0))
        for items in oracle.subsets("abcdef")
        for one in (None, *range(9))
        if ("b" in items if items in closed else one is not None)
    )


def test_expressions_that_differ_only_in_minus_one_and_minus_two_stay_apart():
    """Python gives the two numbers the same hash, by which PyCSP3 keeps its tables."""
    (found,) = run(
        """
        x = VarArray(size=6, dom={0, 1})
        z = VarArray(size=2, dom=range(-2, 2))
        c = ClosedPattern(x, db, 3)
        satisfy(c * z[0] == -1, c * z[1] == -2)
        solve()
        show(list(values(z)))
        """
    )
    assert found == [-1, -2]


def test_a_host_that_lacks_what_we_use_is_refused_before_anything_is_wrapped(tmp_path):
    (tmp_path / "model.py").write_text(
        "import pycsp3.compiler, pycsp3.solvers.solver\n"
        "own = pycsp3.compiler.Compilation.compile\n"
        "pycsp3.solvers.solver.SolverProcess.solve = lambda self, problem: None\n"
        "try:\n"
        "    import closedglobal.adapters.pycsp3\n"
        "except ImportError as error:\n"
        "    print(error, pycsp3.compiler.Compilation.compile is own)\n"
    )
    done = subprocess.run([sys.executable, "model.py", "-nocompile"], cwd=tmp_path, capture_output=True, text=True)
    assert "SolverProcess.solve takes (self, instance" in done.stdout
    assert done.stdout.endswith("Install a tested version (2.6.1), or upgrade closedglobal True\n")
