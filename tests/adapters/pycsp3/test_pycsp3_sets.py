"""Partition, UnionSize and UnionArea in PyCSP3."""

from itertools import product

from support import java, oracle
from support.pycsp3_scripts import run

pytestmark = java.needs_java

ROWS = [frozenset(row) for row in ("ab", "a", "ab", "c", "bc")]
PAIRS = list(product(oracle.subsets("abc"), repeat=2))
START = f"""
        db = Database({[sorted(row) for row in ROWS]}, items=list("abc"))
"""


def words(pairs):
    return sorted(tuple("".join(sorted(itemset)) for itemset in pair) for pair in pairs)


def value(name, pair):
    return oracle.set_values(name, ROWS, pair)


def test_posted_and_as_operands():
    found = run(
        f"""{START}
        for encoding, is_negated in product(["auto", "propagator"], [False, True]):
            clear()
            x = VarArray(size=[2, 3], dom={{0, 1}})
            size = Var(dom=range(6))
            area = Var(dom=range(9))
            partition = Partition(x, db, encoding=encoding)
            satisfy(
                ~partition if is_negated else partition,
                UnionSize(x, db, size=size, encoding=encoding),
                Or(UnionArea(x, db, area=area, encoding=encoding), area > 8),
            )
            solve(sols=ALL)
            own = [(value(size, sol=n), value(area, sol=n)) for n in range(n_solutions())]
            show(sorted((word(x[0], n), word(x[1], n), *each) for n, each in enumerate(own)))
        """
    )
    wanted = [
        sorted(
            (*words([pair])[0], *value("UnionSize", pair), *value("UnionArea", pair))
            for pair in PAIRS
            if (value("Partition", pair) is None) == is_negated
        )
        for is_negated in (False, True)
    ]
    assert all(wanted)
    assert found == wanted * 2


def test_a_compiled_model_gives_all_its_blocks(tmp_path):
    path = tmp_path / "clusters.xml"
    run(
        f"""{START}
        x = VarArray(size=[2, 3], dom={{0, 1}})
        satisfy(ClosedPattern(row, db, 1, encoding="propagator") for row in x)
        satisfy(Partition(x, db, encoding="propagator"))
        compile({str(path)!r}, verbose=-1)
        """
    )
    found = [
        [(set(each.items), each.support) for each in pair] for pair in java.patterns_by_ace(path, all=True).solutions
    ]
    assert sorted(found, key=str) == [[({"a"}, 3), ({"c"}, 2)], [({"c"}, 2), ({"a"}, 3)]]


def test_bad_arguments():
    causes = {
        "Partition(x[0], db)": "must be a matrix",
        "Partition([], db)": "at least 1",
        "Partition([x[0], x[1][:2]], db)": "row 1 of the matrix has 2",
        "Partition([x[0], x[0]], db)": "given twice",
        "UnionSize(x, db, size=3)": "size is 3",
        "Partition(x, db, encoding='mdd')": "use the decomposition or propagator",
        "Partition(x, db, max_bytes=10)": "would take",
    }
    messages = run(
        f"""{START}
        x = VarArray(size=[2, 3], dom={{0, 1}})
        for text in {list(causes)}:
            try:
                eval(text)
            except (InputError, LimitError) as error:
                show(str(error))
        """
    )
    assert [cause for cause, message in zip(causes.values(), messages, strict=True) if cause not in message] == []
