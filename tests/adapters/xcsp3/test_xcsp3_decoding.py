import datetime
import io
from xml.etree import ElementTree

import pytest

from closedglobal import Database, FormatError, InputError, Pattern, datasets
from closedglobal.adapters import xcsp3

# Version 1 of the item map, as users have it stored. This text must never change.
VERSION_1 = """<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[5]" note='{"format":"closedglobal-item-map","version":1,"items":\
[7,"a\\u003cb",[1,2.5],{"set":["p"]},{"text":"2020-01-02"}]}'> 0..1 </array>
    <var id="s"> 0..6 </var>
  </variables>
  <constraints/>
</instance>
"""


def solution(names, values):
    return f"v <instantiation id='sol1'> <list> {names} </list> <values> {values} </values> </instantiation>\n"


def test_a_stored_version_1_map_opens():
    assert xcsp3.read_items(io.StringIO(VERSION_1)) == (7, "a<b", (1, 2.5), frozenset("p"), "2020-01-02")


@pytest.mark.filterwarnings("ignore:the item .* has a stray space")
@pytest.mark.parametrize("suffix", ["", ".gz", ".bz2", ".xz", ".lzma"])
def test_labels_stay_text(suffix, tmp_path):
    labels = [
        "<x>",
        "a&amp;b",
        "'\"",
        "--",
        "]]>",
        "</variables>",
        "\0\x01\x7f\n\t",
        "茶 чай",
        "\ud800",
        3,
        "3",
        (1, "a"),
    ]
    path = tmp_path / f"instance.xml{suffix}"
    xcsp3.export(Database([labels, labels[:3]], items=labels), 1, path)
    assert list(xcsp3.read_items(path)) == labels
    if not suffix:
        assert [element.tag for element in ElementTree.parse(path).getroot()] == ["variables", "constraints"]


def test_a_declared_code_page(tmp_path):
    path = tmp_path / "instance.xml"
    path.write_bytes(f'<?xml version="1.0" encoding="GBK"?><!-- 茶叶 -->{VERSION_1}'.encode("gbk"))
    assert xcsp3.read_items(path)[0] == 7


def test_labels_that_json_lacks_come_back_through_db(tmp_path):
    day, path = datetime.date(2020, 1, 2), tmp_path / "instance.xml"
    xcsp3.export([[day]], 1, path)
    assert xcsp3.decode(solution("x[0]", "1"), path, db=[[day]]) == [Pattern([day], 1)]


@pytest.mark.parametrize(
    "output",
    [
        solution("x[] s", "1 1 0 0 0 4"),
        solution("s x[0..1] x[2] x[3..4]", "4 1x2 0x3") * 2,
        "\x1b[92mv \x1b[0m<instantiation>\r\nv \t<list>x[] s</list>\r\n"
        "v \t<values>1 1 0 0 0 4</values>\r\nv </instantiation>",
    ],
)
def test_every_form_of_a_solution(output):
    assert xcsp3.decode(output.encode(), io.StringIO(VERSION_1)) == [Pattern([7, "a<b"], 4)]


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("Exception in thread main\n", "did the solver finish"),
        (solution("x[] s", "1 1 0 0 0 4")[:-30], "solution 1: it is cut short"),
        (solution("x[] s", "1 1 0 0 4"), "do not match"),
        (solution("x[] s", "1x999999999"), "do not match"),
        (solution("x[] s", "1 * 0 0 0 4"), "neither 0 nor 1"),
        (solution("x[0..3] s", "1 1 0 0 4"), "missing"),
        (solution("x[]", "1 1 0 0 0"), "s has no value"),
        (solution("x[0..5]", "1x6"), r"no variable 'x\[0..5\]'"),
    ],
)
def test_bad_output(output, message):
    with pytest.raises(FormatError, match=message):
        xcsp3.decode(output, io.StringIO(VERSION_1))


def test_output_that_is_cut_short():
    with pytest.warns(UserWarning, match="may be missing"):
        xcsp3.decode("ACE v2.6\n" + solution("x[] s", "0x6"), io.StringIO(VERSION_1))


def test_solutions_that_were_counted_but_not_printed():
    with pytest.warns(UserWarning, match="5,084 solutions"):
        xcsp3.decode(solution("x[] s", "0x6") + "d FOUND SOLUTIONS  5,084", io.StringIO(VERSION_1))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version":1', '"version":2', "upgrade closedglobal"),
        (" note=", " class=", "item map is missing"),
        ("[5]", "[6]", "5 labels for 6 variables"),
        ("</array>", "", "not well-formed"),
        ("variables>", "vars>", "no XCSP3 instance"),
    ],
)
def test_bad_instance(old, new, message):
    with pytest.raises(FormatError, match=message):
        xcsp3.read_items(io.StringIO(VERSION_1.replace(old, new)))


@pytest.mark.parametrize(("db", "message"), [(None, "give db="), ([list("VWXYZ")], "not those of the instance")])
def test_supports_need_the_right_database(db, message, tmp_path):
    xcsp3.export(datasets.paper_example(), 2, tmp_path / "instance.xml")
    with pytest.raises(InputError, match=message):
        xcsp3.decode(solution("x[]", "0x5"), tmp_path / "instance.xml", db=db)
