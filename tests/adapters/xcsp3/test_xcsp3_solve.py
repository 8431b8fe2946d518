"""What `xcsp3.solve` and `closedglobal solve` give and refuse."""

import io
from itertools import product
from xml.etree import ElementTree

import pytest

from closedglobal import Database, FormatError, InputError, Pattern, datasets, mine
from closedglobal.adapters import xcsp3
from closedglobal.adapters.ace.engines import answerers
from closedglobal.adapters.cli import main
from closedglobal.adapters.cli.commands import solve as command
from closedglobal.adapters.xcsp3.instances import parse_problem
from support import java

pytestmark = java.needs_java

PAPER = datasets.paper_example()
ENDLESS = Database([range(60)])


def instance(db=PAPER, min_support=2, added="", **options):
    file = io.StringIO()
    xcsp3.export(db, min_support, file, **{"encoding": "propagator"} | options)
    return io.StringIO(file.getvalue().replace("</constraints>", f"{added}</constraints>"))


def verdict(found):
    return len(found), found.status, found.stopped_by, found.bound


def test_each_verdict():
    assert verdict(java.patterns_by_ace(instance())) == (1, "satisfiable", None, None)
    assert verdict(java.patterns_by_ace(instance(), all=True)) == (6, "satisfiable", None, None)
    assert verdict(java.patterns_by_ace(instance(min_size=5))) == (0, "unsatisfiable", None, None)
    best = java.patterns_by_ace(instance(objective="area"))
    assert (verdict(best), best) == ((1, "optimum", None, 12), [Pattern("BCE", 4)])
    assert repr(best) == "optimum, objective 12: 1 pattern\nPattern({'B', 'C', 'E'}, support=4)"


def test_a_run_cut_short_says_so(monkeypatch):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", java.quick_start()["JAVA_TOOL_OPTIONS"])
    assert verdict(xcsp3.solve(instance(ENDLESS, 1, kind="frequent"), limit=3)) == (3, "satisfiable", "limit", None)
    assert verdict(xcsp3.solve(instance(), timeout=0.001)) == (0, "unknown", "timeout", None)
    found = java.patterns_by_ace(instance(ENDLESS, 1, kind="frequent"), all=True, options=["-t=200"])
    assert (found.partial, found.stopped_by) == (True, "timeout")
    assert "partial" in repr(found)


def test_supports_come_from_db_or_s_or_the_propagator_and_else_are_none():
    wanted = set(mine(PAPER, 2))
    assert set(java.patterns_by_ace(instance(encoding="mdd"), all=True, db=PAPER)) == wanted
    assert set(java.patterns_by_ace(instance(encoding="mdd", support=True), all=True)) == wanted
    assert set(java.patterns_by_ace(instance(), all=True)) == wanted
    bare = java.patterns_by_ace(instance(encoding="mdd"), all=True)
    assert {(each.items, each.support) for each in bare} == {(each.items, None) for each in wanted}
    with pytest.raises(InputError, match="pass the exported database"):
        java.patterns_by_ace(instance(encoding="mdd", support=True), db=[PAPER.items])


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ("<not><intension>eq(x[0],1)</intension></not>", "would ignore <not>"),
        ('<sum reifiedBy="x[4]"><list>x[0] x[1]</list><condition>(eq,2)</condition></sum>', "ignore the reification"),
        ("<adhoc><form>mine</form><list>x[]</list></adhoc>", "ignore the <adhoc> of form mine"),
        ("<nonsense/>", "nonsense"),
    ],
)
def test_a_constraint_that_ace_cannot_take_is_refused(added, message):
    with pytest.raises(xcsp3.SolverError, match=message):
        java.patterns_by_ace(instance(added=added))


@pytest.mark.parametrize(
    ("n", "most", "message"), [(4, 1, "needs 5 variables, but its <list> has 4"), (5, 2, "only 0 and 1")]
)
def test_a_propagator_on_the_wrong_variables_is_refused(n, most, message):
    with pytest.raises(InputError, match=message):
        answerers([(parse_problem(instance().getvalue())[0].propagators[0], [*range(n)])], ["x"] * n, [(0, most)] * n)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timeout": 0}, "timeout is 0"),
        ({"limit": 0}, "limit is 0"),
        ({"options": "-ev"}, "must be a list"),
        ({"options": ["other.xml"]}, "not one of ACE's options"),
        ({"db": [[1]]}, "not those of the instance"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        xcsp3.solve(instance(), **options)


@pytest.mark.parametrize(
    ("element", "attribute"),
    list(
        product(
            [
                "<block {}><intension>eq(x[0],1)</intension></block>",
                "<block><group {}><intension>eq(%0,1)</intension><args>x[0]</args></group></block>",
                "<group><intension {}>eq(%0,1)</intension><args>x[0]</args></group>",
                "<slide {}><list>x[]</list><intension>le(%0,%1)</intension></slide>",
                "<element {}><list>x[0] x[1]</list><index>x[2]</index><value>1</value></element>",
            ],
            ['reifiedBy="x[4]"', 'hreifiedFrom="x[4]"', 'hreifiedTo="x[4]"', 'type="soft"', 'violationCost="2"'],
        )
    ),
)
def test_what_is_reified_or_soft_is_never_enforced(element, attribute):
    with pytest.raises(xcsp3.SolverError, match=r"ACE would ignore (the reification of <\w+>|that <\w+> is soft)"):
        xcsp3.solve(instance(added=element.format(attribute), encoding="mdd"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<adhoc>", '<adhoc reifiedBy="x[4]">', "the reification of <adhoc>"),
        ("</constraints>", "<sum><list>x[]</list><condition>(notin,1..2)</condition></sum></constraints>", "the negat"),
        ('type="CSP"', 'type="MaxCSP"', 'the type="MaxCSP"'),
        ("</constraints>", "<allEqual><list>x[]</list><cost>(le,1)</cost></allEqual></constraints>", "the <cost>"),
        ("</constraints>", '<allEqual><list restriction="a">x[]</list></allEqual></constraints>', "the restriction"),
    ],
)
def test_nor_is_anything_else_that_ace_would_pass_over(old, new, message):
    with pytest.raises(xcsp3.SolverError, match=f"ACE would ignore {message}"):
        xcsp3.solve(io.StringIO(instance().getvalue().replace(old, new)))


def test_the_reification_and_the_negation_that_ace_knows_are_allowed():
    member = '<element reifiedBy="x[2]"><list>x[0] x[3]</list><value>1</value></element>'
    unequal = "<group><not><allEqual>%...</allEqual></not><args>x[0] x[1] x[2]</args></group>"
    found = java.patterns_by_ace(instance(added=member + unequal), all=True)
    assert {"".join(each.labels) for each in found} == {"AC", "BE"}


def test_ace_is_given_no_entity_for_a_label():
    """The parser of JDK 25 allows 100,000."""
    xml = instance(Database([["a", "b"], ["a"]]), 1).getvalue()
    saved_by_an_editor = ElementTree.tostring(ElementTree.fromstring(instance(encoding="mdd").getvalue()), "unicode")
    assert "&quot;" in saved_by_an_editor
    assert ["&" in parse_problem(each)[0].xml for each in (xml, saved_by_an_editor)] == [False, False]


def test_a_missing_file(tmp_path):
    with pytest.raises(FormatError, match=r"absent\.xml"):
        xcsp3.solve(tmp_path / "absent.xml")


def test_the_command_line(tmp_path, capsys, monkeypatch):
    def run(line):
        status = main(line.split())
        printed = capsys.readouterr()
        return status, sorted(printed.out.splitlines()), printed.err

    monkeypatch.setattr(command, "Java", java.shared_ace)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "paper.csv").write_text("".join(",".join(sorted(row)) + "\n" for row in PAPER))
    mined = run("mine paper.csv -s 2")[1]
    assert run("xcsp3 paper.csv -s 2 --encoding propagator -o live.xml.gz")[0] == 0
    assert run("solve live.xml.gz --all") == (0, mined, "")
    assert run("solve live.xml.gz --count") == (0, ["6"], "")

    run("xcsp3 paper.csv -s 2 -o mdd.xml")
    assert run("solve mdd.xml --all --data paper.csv") == (0, mined, "")
    status, lines, note = run("solve mdd.xml --all")
    assert (status, "B C E (?)" in lines, len(lines), "give --data" in note) == (0, True, 6, True)

    run(
        "xcsp3 paper.csv -s 2 --encoding propagator --cover --overlap B E --max-jaccard 2/5 --objective size -o far.xml"
    )
    assert run("solve far.xml") == (0, ["A B C E (2)"], "closedglobal: the optimum is 4\n")
    assert "partial result: stopped by --timeout" in run("solve far.xml --timeout 0.0001")[2]
    assert run("solve mdd.xml -o out.csv")[0] == run("xcsp3 paper.csv -s 2 --overlap A")[0] == 1
