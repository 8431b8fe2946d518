"""Every reading that a refusal offers gives what it says, pasted into Python or into a shell."""

import json
import re
import shlex

import pytest

from closedglobal import Database, FormatError, mine
from closedglobal.adapters.cli import main
from support.reading import baskets, read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

OFFER = re.compile(r"(?m)^  \(\d\) (.*?), as in \{(.*?)\}: (.*?) \((--.*?)\)$")
UNSORTED = "1,tea\n2,jam\n1,jam\n3,oats\n2,tea\n"
PAIRS = baskets("tea jam, jam tea, oats")
UCI = "vhigh,2,small\nhigh,4,big\nvhigh,4,small\nhigh,2,small\n"


def offers(path, **options):
    with pytest.raises(FormatError) as caught:
        Database.read(path, **options)
    found = OFFER.findall(str(caught.value))
    assert len(found) == len(caught.value.readings) > 0
    assert str(caught.value).count("\n") == len(found)
    return found


def from_shell(path, flags, capsys):
    assert not main(["mine", str(path), "-s", "1", "--output-format", "jsonl", *shlex.split(flags)])
    return {frozenset(row["items"]): row["support"] for row in map(json.loads, capsys.readouterr().out.splitlines())}


@pytest.mark.parametrize(
    ("name", "text", "meant"),
    [
        ("a.csv", UNSORTED, PAIRS),
        ("a.csv", "wer,was\n" + UNSORTED, PAIRS),
        ("a.csv", "wer,was\n" + UNSORTED + ",figs\n", PAIRS),
        ("a.csv", '"it\'s, who",-what\n' + UNSORTED, PAIRS),
        ("a.csv", "ann,tea\nann,jam\nbob,jam\nbob,tea\ncy,oats\n", PAIRS),
        (
            "a.csv",
            "member_id,date,item\n1,1/1/20,tea\n1,1/1/20,jam\n1,2/1/20,tea\n1,2/1/20,jam\n2,1/1/20,oats\n",
            PAIRS,
        ),
        ("a.csv", "InvoiceNo,StockCode,Description\n1,7,tea\n1,8,jam\n2,8,jam\n2,7,tea\n3,9,oats\n", PAIRS),
        ("a.txt", "1 7\n1 8\n2 7\n3 9\n3 7\n", baskets("7 8, 7, 9 7")),
        ("a.dat", "1 0 1\n0 0 1\n1 1 0\n", baskets("0 2, 2, 0 1")),
        ("a.data", UCI, [{f"{at}={cell}" for at, cell in enumerate(line.split(","))} for line in UCI.split()]),
        ("a.csv", "main,side,drink\n" + "a,b,\nb,c,a\na,,\nc,a,\n" * 5, baskets("a b, b c a, a, c a") * 5),
        ("a.csv", "main,side\n" + "a,b\nb,c\nc,a\n" * 5, baskets("a b, b c, c a") * 5),
        ("a.csv", "0,1,2\n5,7,\n7,8,9\n5,,\n", baskets("5 7, 7 8 9, 5")),
        ("a.csv", "age,sex,Drug1,Drug2\n3,f,a,b\n3,m,b,\n4,m,b,a\n3,m,a,\n", baskets("a b, b, a b, a")),
        ("a.csv", "a,b,c\n3,0,0\n0,1,0\n2,1,0\n", baskets("a, b, a b")),
        ("a.csv", "a,b,c,kind\n1,0,0,x1\n0,1,1,x1\n1,1,0,z\n", baskets("a, b c, a b")),
        ("a.csv", 'TID,Items\n1,"a,b"\n2,a\n', baskets("a b, a")),
        ("a.csv", "id,title,genres\n1,x,a|b\n2,y,a\n3,z,b|c\n", baskets("a b, a, b c")),
        *[
            ("a.csv", "id,items\n1,tea/jam\n2,jam/tea\n3,oats\n".replace("/", mark), PAIRS)
            for mark in ("/", " / ", " + ", "+", " & ", "-", " > ", "\\")
        ],
        ("a.csv", "id,items\n1,tea/jam\n2,oats/rye\n", baskets("tea jam, oats rye")),
        ("a.csv", "id,shop,till,items\n1,x,p,tea/jam\n2,x,q,jam/tea\n3,y,q,oats\n", PAIRS),
        ("a.csv", 'id,shop,bought\n1,x,"tea\njam"\n2,x,"jam\ntea"\n3,y,oats\n', PAIRS),
        (
            "a.csv",
            "Name,Email,Status,Lineitem name\n#1,a,paid,tea\n#1,a,,jam\n#2,b,paid,jam\n#2,b,,tea\n#3,a,due,oats\n",
            PAIRS,
        ),
        ("a.csv", "Row Labels,a,b,Total\n1,3,,3\n2,,1,1\n3,2,1,3\n", baskets("a, b, a b")),
        ("a.csv", "order,mail,paid,ware\n1,a,y,tea\n1,a,,jam\n2,b,y,jam\n2,b,,tea\n3,a,n,oats\n", PAIRS),
        ("a.jsonl", '{"tea": 2, "jam": 2}\n{"jam": 2, "tea": 3}\n{"oats": 2}\n' * 4, PAIRS * 4),
        ("a.jsonl", '{"tea": 2, "jam": 2}\n{"tea": 1}\n', baskets("tea jam, tea")),
        ("a.csv", "id,items\n1,tea/jam\n2,tea\n3,jam\n4,tea\n5,jam\n", baskets("tea jam, tea, jam, tea, jam")),
        ("a.csv", "bon,ware\n1,tea\n,jam\n2,jam\n,tea\n3,oats\n", PAIRS),
        ("a.jsonl", '{"a": 2, "b": 2}\n{"a": 2, "b": 3, "c": 2}\n' * 4, baskets("a b, a b c") * 4),
        ("a.csv", "a,b,note\n" + "WAHR,FALSCH,ok\nWAHR,WAHR,ok\nFALSCH,WAHR,ok\n" * 3, baskets("a, a b, b") * 3),
        ("a.txt", "tea jam\njam tea\noats\n", PAIRS),
        ("a.csv", "tea jam\njam tea\noats\n", PAIRS),
        ("a.csv", "a,b;c\nd;e,f\n", [{"a,b", "c"}, {"d", "e,f"}]),
        ("a.json", '[{"a": ["x"], "b": ["y", "z"]}, {"a": [], "b": ["y"]}]', baskets("y z, y")),
        ("a.json", '{"ann": ["tea", "jam"], "bob": ["jam", "oats"]}', baskets("tea jam, jam oats")),
    ],
)
def test_each_reading_gives_what_it_says_and_one_is_the_meant_one(name, text, meant, tmp_path, capsys):
    path = tmp_path / name
    path.write_text(text)
    results = []
    for meaning, example, keywords, flags in offers(path):
        db = Database.read(path, **eval(f"dict({keywords})"))
        shown = eval(f"{{{example}}}")
        first = next(filter(None, db))
        assert shown - {...} <= first and (... in shown or shown == first)
        if "header" in meaning:
            assert (db.notes["header"] == "none") == ("no header" in meaning)
        assert from_shell(path, flags, capsys) == {pattern.items: pattern.support for pattern in mine(db, 1)}
        results.append(list(db))
    assert meant in results


@pytest.mark.parametrize(
    ("text", "options", "meant"),
    [
        ("ann,rice\nbob,oats\nbob,tea\n", {"transaction_column": 0, "item_column": 1}, baskets("rice, oats tea")),
        ("n,m,k\n1,tea,x\n1,jam,x\n2,tea,x\n", {"format": "long"}, baskets("tea jam, tea")),
        ("a,b\nb,c\n", {"format": "categorical"}, baskets("a=b b=c")),
    ],
)
def test_readings_complete_the_options_already_given(text, options, meant, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(text)
    chosen = [options | eval(f"dict({keywords})") for _, _, keywords, _ in offers(path, **options)]
    assert meant in [list(Database.read(path, **each)) for each in chosen]


@pytest.mark.parametrize(
    ("name", "text", "meant"),
    [
        (
            "a.arff",
            "@attribute n real\n@attribute a {p}\n@attribute m real\n@data\n2.5,p,0\n1,p,7\n",
            baskets("a=p, a=p"),
        ),
        ("a.tab", "n\ta\tw\nc\td\tc\n\t\tweight\n2.5\tp\t2\n", baskets("a=p")),
        ("a.tab", "a\ty\nd\td\n\tclass\np\t?\n", baskets("a=p")),
        ("a.csv", "a,b\n1,0\n0,n/a\n1,1\n", baskets("a, , a")),
        ("a.basket", "a|b|c=2\nb\n", [{"a", "b", "c=2"}, {"b"}]),
        ("a.csv", "Item1,Item2\n", baskets("Item1 Item2")),
    ],
)
def test_the_way_round_an_error_works(name, text, meant):
    with pytest.raises(FormatError) as caught:
        read(text, name)
    keywords = re.search(r"(?:with|give) (\w+=.*?) \(--", str(caught.value))[1]
    assert list(read(text, name, **eval(f"dict({keywords})"))) == meant
