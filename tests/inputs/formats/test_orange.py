import pytest

from closedglobal import FormatError
from support.reading import baskets, read

BODY = "big\tred\tyes\nsmall\tred\tno\nbig\tblue\tyes\n" * 4
ROWS = baskets("size=big colour=red, size=small colour=red, size=big colour=blue") * 4


@pytest.mark.parametrize("name", ["a.tab", "a.txt", "a.csv"])
@pytest.mark.parametrize(
    "header",
    [
        "size\tcolour\tsold\nd\td\td\n\t\tclass\n",
        "size\tcolour\tsold\ndiscrete\tdiscrete\tdiscrete\n\t\tc\n",
        "size\tcolour\tsold\nbig small\tred blue\tyes no\n\t\tclass\n",
        "size\tcolour\tsold\n\t\td\n\t\tclass color=red\n",
        "Sales of May\n\nsize\tcolour\tsold\nd\td\td\n\n\t\tclass\n",
        "D#size\tcolour\tcD#sold\n",
        "size\tcolour\tc#sold\n",
    ],
)
def test_types_and_flags_are_no_data(header, name):
    text = header + BODY
    db = read(text.replace("\t", ",") if name == "a.csv" else text, name)
    assert (list(db), db.classes) == (ROWS, ("yes", "no", "yes") * 4)


@pytest.mark.parametrize("flags", ["\t\t\n", "\n", ""])
def test_flags_are_optional(flags):
    db = read("size\tcolour\tsold\nd\td\td\n" + flags + BODY, "a.tab")
    assert (len(db), len(db.items), db.classes) == (12, 6, None)


def test_only_features_are_mined():
    text = "name\twhen\tshop\tx\tfresh\tsize\ns\tt\td\tc\tc\td\n\t\tmeta\ti\n"
    text += "ann\t2020\tp\t2.5\t1\t?\nbob\t2021\tq\t3\t0\tbig\n"
    assert list(read(text, "a.tab")) == baskets("fresh, size=big")
    db = read(text, "a.tab", class_column="shop", ignore_columns="fresh")
    assert (list(db), db.classes) == (baskets(", size=big"), ("p", "q"))


def test_a_basket_column():
    text = "day\tbought\tpaid\nd\tbasket\tc\n\tmeta\nmon\ttea jam=2 tea\t1.5\ntue\t\t0\nmon\tjam=0 rye\t2\n"
    with pytest.warns(UserWarning, match="without the continuous 'paid'"):
        assert list(read(text, "a.tab")) == baskets("day=mon tea jam, day=tue, day=mon rye")


def test_another_layout_skips_the_types():
    assert list(read("order\titem\nd\td\n\t\n1\ta\n1\tb\n2\ta\n", "a.tab", format="long")) == baskets("a b, a")


def test_baskets_of_letters_are_not_taken_for_types():
    assert list(read("a\tb\nc\td\nb\tc\te\nd\n", "a.tab")) == baskets("a b, c d, b c e, d")


@pytest.mark.parametrize(
    ("text", "rows", "classes"),
    [
        ("tea=2, jam\nrye bread = 0.5,tea=0\n", baskets("tea jam, rye_bread"), None),
        ('"a, b"=1, C#, x\\ y # a note\n# another\n#ml; meta=3\n', [{"a, b", "C#", "x y"}, {"#ml", "meta"}], None),
        ("tea=1,jam=2|yes\ntea=3 | no=1\n", baskets("tea jam, tea"), ("yes", "no")),
    ],
)
def test_basket_files(text, rows, classes):
    for name, options in (("a.basket", {}), ("a.txt", {"format": "orange-basket"})):
        db = read(text, name, **options)
        assert (list(db), db.classes) == (rows, classes)


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("a.basket", "tea, jam\ntea=two\n", {}, "line 2: 'two' is not a quantity"),
        ("a.basket", "tea, =2\n", {}, "line 1: a quantity has no name"),
        ("a.tab", "a\tb\nd\td\n\t\np\tq\tr\n", {}, "line 4 has 3 cells"),
        ("a.tab", "a\tb\nd\td\n\tclass\n", {}, "only a header"),
        ("a.csv", "a,b\nb\n", {"format": "orange"}, "neither Orange's row of types"),
    ],
)
def test_errors_name_the_cause(name, text, options, message):
    with pytest.raises(FormatError, match=message):
        read(text, name, **options)


@pytest.mark.parametrize("column", ["n", 1])
def test_weights_are_counts_by_name_or_position(column):
    db = read("size\tn\nd\tc\n\tweight\nbig\t2\nsmall\t1\n", "a.tab", count_column=column)
    assert (len(db), list(db.items)) == (3, ["size=big", "size=small"])


def test_types_under_a_faulty_header_are_not_mined_silently():
    with pytest.warns(UserWarning, match="line 2 is read as data"):
        read("size\tcolour\tsold\tnote\n" + ("d\td\td\n\t\tclass\n" + BODY).replace("\n", "\tseen\n"), "a.tab")
