"""Exported instances in the real ACE and Choco."""

import io
import re
from fractions import Fraction
from itertools import islice

import pytest

from benchmarks import jars
from closedglobal import Database, datasets, mine
from closedglobal.adapters import xcsp3
from closedglobal.constraints.catalogue import BY_KIND
from support import ace, data, java, oracle
from support.cases import case

pytestmark = java.needs_java

STANDARD = ("decomposition", "mdd", "table")
EDGE_CASES = {
    "no solution": (Database([[1], [2]]), 3),
    "only the empty pattern": (Database([[1], [2]]), 2),
    "one item": (Database([[1], []]), 1),
    "an item everywhere and one nowhere": (Database([[1, 2], [1, 3], [1]], items=[1, 2, 3, 4]), 1),
    "no items": (Database([[]]), 1),
    "no transactions": (Database([]), 1),
    "awkward labels": (Database([["<a>", "b & 'c'"], ["<a>", "--]]>\x01"], ['"茶"'], ["<a>"]]), 1),
}
each_way = pytest.mark.parametrize(
    ("solver", "encoding"), [("ace", "propagator"), *((solver, each) for solver in jars.SOLVERS for each in STANDARD)]
)


def exported(db, min_support, **options):
    file = io.StringIO()
    assert xcsp3.export(db, min_support, file, **options).encoding == options["encoding"]
    return file.getvalue()


def patterns(solver, xml, db):
    """With a check that no pattern is two solutions."""
    if solver == "ace":
        found = java.patterns_by_ace(io.StringIO(xml), all=True, db=db)
        assert not found.partial
        return list(found)
    output = java.choco_output(xml)
    found = xcsp3.decode(output, io.StringIO(xml), db=db)
    assert len(found) == output.count("<instantiation")
    return found


def solutions(solver, xml):
    return ace.solved_by_ace(xml, "-s=all")[1] if solver == "ace" else ace.solved_by_choco(xml)


def interesting_cases(count):
    examples = (case(seed) for seed in range(1000))
    return islice((each for each in examples if len(mine(each.db, each.min_support, kind="maximal")) > 2), count)


@each_way
def test_edge_cases(solver, encoding):
    for db, min_support in EDGE_CASES.values():
        assert set(patterns(solver, exported(db, min_support, encoding=encoding), db)) == set(mine(db, min_support))


@each_way
def test_every_kind_with_support_cover_and_overlap(solver, encoding):
    for number, example in enumerate(interesting_cases(len(BY_KIND) + 1)):
        kind, rows, rng = list(BY_KIND)[number % len(BY_KIND)], example.rows, example.rng
        others = [rng.sample(example.items, size) for size in (1, 2)[: number % 3]]
        max_jaccard = rng.choice([0, Fraction(1, 3), 0.5, Fraction(6 * 10**20 + 1, 10**21)])
        options = {"support": True, "cover": True, "overlap": others, "max_jaccard": max_jaccard}
        found = [
            (
                [item for item in example.items if values[f"x[{item}]"]],
                values["s"],
                [row for row in range(len(rows)) if values[f"c[{row}]"]],
            )
            for values in solutions(
                solver, exported(example.db, example.min_support, kind=kind, encoding=encoding, **options)
            )
        ]
        assert sorted(found) == sorted(
            (sorted(items), oracle.support(rows, items), sorted(oracle.cover(rows, items)))
            for items in oracle.solutions(BY_KIND[kind].__name__, rows, example.items, min_support=example.min_support)
            if oracle.is_apart(rows, items, others, max_jaccard)
        )


@pytest.mark.parametrize("solver", jars.SOLVERS)
def test_unreduced(solver):
    db = datasets.paper_example()
    assert set(patterns(solver, exported(db, 2, encoding="decomposition", reduce=False), db)) == set(mine(db, 2))


@pytest.mark.parametrize(("solver", "encoding"), [("ace", "propagator"), *((s, "decomposition") for s in jars.SOLVERS)])
def test_cover_size(solver, encoding):
    db = EDGE_CASES["awkward labels"][0]
    found = patterns(solver, exported(db, None, kind="cover_size", encoding=encoding), None)
    assert oracle.as_dict(found) == {itemset: oracle.support(list(db), itemset) for itemset in oracle.subsets(db.items)}


@each_way
@pytest.mark.parametrize("objective", ["area", "support", "size"])
def test_objectives(solver, encoding, objective):
    def value(items, support):
        return {"support": support, "size": len(items), "area": support * len(items)}[objective]

    (example,) = interesting_cases(1)
    best = patterns(solver, exported(example.db, 1, encoding=encoding, objective=objective, min_size=2), example.db)[-1]
    closed = oracle.patterns(example.rows, 1)
    assert value(best.items, best.support) == max(value(*pair) for pair in closed.items() if len(pair[0]) >= 2)
    assert best.items in closed


def random_constraints(rng, n_items, n_rows):
    """Some of a user's, on the items, the support and a variable of the user's own."""
    weights = " ".join(str(rng.choice([-2, -1, 1, 2, 5])) for _ in range(n_items))
    first, second = rng.sample(range(n_items), 2)
    choices = [
        f"<sum><list>x[]</list><coeffs>{weights}</coeffs><condition>(le,{rng.randint(0, 6)})</condition></sum>",
        "<sum><list>x[]</list><condition>(ge,own)</condition></sum>",
        f"<intension>or(eq(x[{first}],x[{second}]),gt(s,{rng.randint(0, n_rows)}))</intension>",
        f"<intension>ne(mod(s,3),{rng.randrange(3)})</intension>",
        f"<intension>le(x[{first}],x[{second}])</intension>",
    ]
    objective = (
        f'<objectives><maximize type="sum"><list>x[] s</list><coeffs>{weights} 1</coeffs></maximize></objectives>'
    )
    return "".join(rng.sample(choices, rng.randint(0, 3))), objective if rng.random() < 0.4 else ""


@pytest.mark.parametrize("shape", ["tiny", "repeated"])
def test_random_models_have_the_same_solutions_under_the_propagator_and_the_mdd(shape):
    searches = [
        [],
        [],
        ["-r_c=1", "-varh=Ddeg", "-valh=Rand"],
        ["-valh=Last"],
        ["-lc=0", "-rr=false", "-varh=Dom", "-valh=First"],
    ]
    n_solved = 0
    for example in (case(seed, shape) for seed in range(40 if shape == "tiny" else 12)):
        rng, db = example.rng, example.db
        if len(db.items) < 2:
            continue
        kind, search = rng.choice(list(BY_KIND)), rng.choice(searches)
        added, objective = random_constraints(rng, len(db.items), len(db))
        results = []
        for encoding, options in ("propagator", search), ("mdd", []):
            xml = exported(db, example.min_support, kind=kind, encoding=encoding, support=True)
            xml = xml.replace("</variables>", '<var id="own"> 1..2 </var></variables>')
            xml = xml.replace("</constraints>", f"{added}</constraints>{objective}")
            xml = xml.replace('"CSP"', '"COP"') if objective else xml
            found = java.patterns_by_ace(io.StringIO(xml), all=not objective, options=options)
            results.append((found.status, found.bound if objective else oracle.as_dict(found)))
        assert results[0] == results[1], (xml, search)
        n_solved += bool(found)
    assert n_solved > 5


@data.needs_data
@pytest.mark.parametrize(
    ("dataset", "min_support", "encoding"),
    [("mushroom", 812, "propagator"), ("mushroom", 2437, "decomposition"), ("chess", 2557, "mdd")],
)
def test_ace_on_real_data(dataset, min_support, encoding):
    db = data.fimi(dataset)
    xml = exported(db, min_support, encoding=encoding)
    found = java.patterns_by_ace(io.StringIO(xml), all=True, db=None if encoding == "propagator" else db)
    assert oracle.as_dict(found) == oracle.as_dict(mine(db, min_support))
    assert encoding == "decomposition" or found.stats.failures == 0


@pytest.mark.parametrize("solver", jars.SOLVERS)
def test_a_stock_solver_solves_a_standard_instance_and_refuses_a_propagator(solver, tmp_path):
    db, path = datasets.paper_example(), tmp_path / "instance.xml"
    xcsp3.export(db, 2, path)
    assert set(xcsp3.decode(jars.solve(solver, path), path, db=db)) == set(mine(db, 2))
    xcsp3.export(db, 2, path, encoding="propagator", min_size=1)
    output = jars.solve(solver, path)
    assert "Exception" in output
    assert not re.search("instantiation|SATISFIABLE", output)
    assert solver != "ace" or "needs_closedglobal_solve" in output


@pytest.mark.parametrize(
    ("encoding", "names", "values", "verdict"),
    [
        ("decomposition", "x[] t[]", "0 1 1 0 1 0 1 1 0", "OK"),
        ("mdd", "x[]", "0 1 0 0 0", "INVALID"),
    ],
)
def test_the_official_checker(encoding, names, values, verdict, tmp_path):
    instance, solution = tmp_path / "instance.xml", tmp_path / "solution.xml"
    xcsp3.export(datasets.paper_example(), 2, instance, encoding=encoding)
    solution.write_text(f"<instantiation> <list> {names} </list> <values> {values} </values> </instantiation>")
    assert re.findall(r"\b(OK|INVALID)\b", jars.check(instance, solution))[:1] == [verdict]
