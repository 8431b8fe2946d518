"""Tables as people and their programs write them are read right, without options and without a warning."""

import numpy as np
import pandas as pd
import pytest

from closedglobal import FormatError
from support.reading import baskets, read

pytestmark = pytest.mark.filterwarnings("error")

BODY = "tea,jam,\njam,oats,tea\ntea,,\noats,tea,\n"
ROWS = baskets("tea jam, jam oats tea, tea, oats tea")
THREE = baskets("tea jam, oats tea, jam")


def led_by(firsts, body=BODY):
    return "".join(f"{first},{line}\n" for first, line in zip(firsts, body.splitlines(), strict=True))


@pytest.mark.parametrize("times", [1, 5])
@pytest.mark.parametrize(
    "header",
    [
        "Drug1,Drug2,Drug3",
        "Item A,Item B,Item C",
        "ItemA,ItemB,ItemC",
        "Artikel 1,Artikel 2,Artikel 3",
        "Symptôme_01,Symptôme_02,Symptôme_03",
        "Блюдо 1,Блюдо 2,Блюдо 3",
        "商品1,商品2,商品3",
        "1st choice,2nd choice,3rd choice",
        "1. Wahl,2. Wahl,3. Wahl",
        "first,second,third",
        "Product One,Product Two,Product Three",
        "Course I,Course II,Course III",
        "item,item.1,item.2",
        "item,item,item",
        "Basket,Unnamed: 1,Unnamed: 2",
        "0,1,2",
        "itemList,,",
        "Items",
    ],
)
def test_baskets_under_a_header(header, times):
    for options in ({}, {"format": "baskets"}, {"header": True}):
        assert list(read(f"{header}\n{BODY * times}", **options)) == ROWS * times


def test_single_letters_under_numbered_slots():
    db = read("Drug1,Drug2,Drug3\n" + "a,b,\nb,c,a\na,,\nc,a,\n" * 5)
    assert (len(db), db.items) == (20, ("a", "b", "c"))


@pytest.mark.parametrize(
    ("name", "firsts", "classes"),
    [
        ("Patient", ["ann", "bob", "cy", "di"], None),
        ("Nr", [4, 9, 2, 7], None),
        ("", [0, 1, 2, 3], None),
        ("Item(s)", [2, 3, 1, 2], None),
        ("Date", ["2020-01-01"] * 4, None),
        ("Disease", ["flu", "cold", "flu", "flu"], ("flu", "cold", "flu", "flu")),
        ("class", [0, 1, 1, 0], ("0", "1", "1", "0")),
    ],
)
def test_a_column_beside_the_slots_is_not_mined(name, firsts, classes):
    leading = f"{name},Drug1,Drug2,Drug3\n" + led_by(firsts)
    trailing = "".join(",".join([*line.split(",")[1:], line.split(",")[0]]) + "\n" for line in leading.splitlines())
    for text in (leading, trailing) if name else (leading,):
        db = read(text)
        assert (list(db), db.classes) == (ROWS, classes)


def test_numbered_questions_are_attributes():
    db = read("Q1,Q2,Q3\n" + "low,low,high\nhigh,mid,mid\nmid,high,low\n" * 4)
    assert next(iter(db)) == {"Q1=low", "Q2=low", "Q3=high"}


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        # First rows that are no header
        ("I1,I2,I3\nI2,I4\nI1\n", baskets("I1 I2 I3, I2 I4, I1")),
        ("I1,I2,I3\nI4,I5\nI6\n", baskets("I1 I2 I3, I4 I5, I6")),
        ("a,b\nc,d\nc\n", baskets("a b, c d, c")),
        ("stock,rice\nrice,tea\nstock\n", baskets("stock rice, rice tea, stock")),
        ("C#m,D#7\nG,A,D\nG\n", baskets("C#m D#7, G A D, G")),
        ("colour:red,size:big\ncolour:blue\nsize:big\n", baskets("colour:red size:big, colour:blue, size:big")),
        ("2 eggs,tea\n7 up,tea\n2 eggs\n", baskets("2_eggs tea, 7_up tea, 2_eggs")),
        ("legs=4,fur=1\nlegs=2\nfur=1\n", baskets("legs=4 fur=1, legs=2, fur=1")),
        ("Drug1,Drug2,Drug3\n" + "a,b,c\na,b,\na,,\n" * 5, baskets("a b c, a b, a") * 5),
        # A long table without a header
        ("T1,rice\nT2,oats\nT2,tea\nT3,tea\nT3,milk\n", baskets("rice, oats tea, tea milk")),
        ("rice,inv-1\noats,inv-2\ntea,inv-2\ntea,inv-3\n", baskets("rice, oats tea, tea")),
        ("T1 a\nT2 b\nT2 c\nT3 c\nT3 a\n", baskets("a, b c, c a")),
        ("T1: tea\nT1: jam\nT2: oats\nT2: tea\nT3: jam\n", THREE),
        # Items that start like a comment
        ("#ml,#data\n#python,#data,#ml\n#python\n", baskets("#ml #data, #python #data #ml, #python")),
        ("#ml #data\n#python #data\n#python\n", baskets("#ml #data, #python #data, #python")),
        ("@ann,@bob\n@data\n@bob,#ml\n", baskets("@ann @bob, @data, @bob #ml")),
        ("#1 #2\n#2 #3\n#3\n", baskets("#1 #2, #2 #3, #3")),
        ("#ml,ai\n#data,ai\n2020\n", [{"#ml", "ai"}, {"#data", "ai"}, {"2020"}]),
        ("#ml\n#data\n#ml\n", baskets("#ml, #data, #ml")),
        ("#from the till\n%second note\n1 2\n2\n", baskets("1 2, 2")),
        # Padding
        ('"V1","V2","V3"\n"tea","jam",NA\n"tea",NA,NA\n"oats","jam","tea"\n', baskets("tea jam, tea, oats jam tea")),
        ('"V1","V2"\n"NA",NA\n"tea","NA"\nNA,NA\n', baskets("NA, tea NA, ")),
        ('"","V1","V2"\n"1","tea","jam"\n"2","oats","tea"\n"3","jam",NA\n', THREE),
        ('"V1" "V2"\n"1" "tea" "jam"\n"2" "oats" "tea"\n"3" "jam" NA\n', THREE),
        ('"tea";"jam"\n"oats";"tea"\n"jam";NA\n', THREE),
        ("V1,V2\ntea,jam\noats,tea\njam,NA\n", THREE),
        ("V3,V2,V1\nNA,jam,tea\nNA,tea,oats\nNA,NA,jam\n", THREE),
        ("tea,jam,nan\noats,tea,nan\njam,nan,nan\n", THREE),
        ("tea,jam,?\noats,tea,?\njam,?,?\n", THREE),
        ("NA,EU\nEU,AS,NA\nNA\n", baskets("NA EU, EU AS NA, NA")),
        (",0,1\n0,5,7.0\n1,7,\n2,5,9.0\n", baskets("5 7, 7, 5 9")),
        ('"a","b","c"\n"p","r",NA\n"p",NA,"u"\n"p","r","u"\n', baskets("a=p b=r, a=p c=u, a=p b=r c=u")),
        ('"a","b","c"\n1,NA,1\nNA,1,NA\n1,1,NA\n', baskets("a c, b, a b")),
        ("Item1,Item2,Item3\ntea,jam,0\noats,tea,0\njam,0,0\n", THREE),
        (",Drug1,Drug2,class\n0,tea,jam,0\n1,oats,tea,1\n2,jam,0,0\n", THREE),
        ("Item3,Item2,Item1\n0,jam,tea\n0,tea,oats\n0,0,jam\n", THREE),
        ("tea,jam,0\noats,tea,0\njam,0,0\n", THREE),
        ("Item1,Item2,Item3\n5,7,0\n7,8,9\n5,0,0\n", baskets("5 7, 7 8 9, 5")),
        ("Item1,Item2,Item3\n0,7,\n7,0,9\n5,,\n", baskets("0 7, 7 0 9, 5")),
        # A quantity beside each item
        ("order,item1,qty1,item2,qty2\n1,tea,2,jam,1\n2,oats,1,tea,1\n3,jam,2,,\n", THREE),
        ("n1,drug1,n2,drug2\n2,tea,1,jam\n1,oats,1,tea\n2,jam,,\n", THREE),
        ("order,item,qty,item,qty\n1,tea,2,jam,1\n2,oats,1,tea,1\n3,jam,2,0,0\n", THREE),
        ("order,item,unit,item.1,unit.1\n1,tea,g,jam,jar\n2,oats,g,tea,g\n3,jam,jar,,\n", THREE),
        (
            '{"items": {"tea": 2, "jam": 1}}\n{"items": {"tea": 2, "rye": 0}}\n',
            baskets("tea jam, tea"),
        ),
        # R's row names, which have no heading
        ('"order" "item"\n"1" 1 "tea"\n"2" 1 "jam"\n"3" 2 "tea"\n"4" 2 "oats"\n', THREE[:2]),
        ('"order" "item"\n"7" "T2" "tea"\n"2" "T1" "oats"\n"3" "T2" "jam"\n"9" "T1" "tea"\n', THREE[:2]),
        ("order\titem\n1\t1\t7\n2\t1\t8\n3\t2\t7\n", baskets("7 8, 7")),
        ("TID,Items\n1,I1,I2\n2,I1,I3\n3,I2,I3\n", baskets("I1 I2, I1 I3, I2 I3")),
        ("ID,Items\n1,tea,jam\n2,oats,tea\n3,tea,jam\n", [*THREE[:2], THREE[0]]),
        # Pivot tables
        (
            "Count of item,Column Labels,,,\nRow Labels,tea,jam,oats,Grand Total\n"
            "1,1,1,,2\n2,1,,1,2\n3,,1,,1\nGrand Total,2,2,1,5\n",
            THREE,
        ),
        ("id,tea,jam,oats,Total\n1,1,1,0,2\n2,1,0,1,2\n3,0,1,0,1\n", THREE),
        ("bon,a,b,All\n1,3,,3\n2,,1,1\n3,2,1,3\nAll,5,2,7\n", baskets("a, b, a b")),
        (",n,n,p,p\nitem,a,b,a,b\norder,,,,\n1,1.0,,2.5,\n2,,3.0,,3.0\n", baskets("a, b")),
        ("order,n,n,n\n,a,b,c\n1,1.0,,2.0\n2,,1.0,\n", baskets("a c, b")),
        ("id,tea,All\n1,1,1\n2,0,1\n3,1,0\n", baskets("tea All, All, tea")),
        # Ids
        ("T1: tea, rice\nT2: tea, jam\nT3: jam\n", baskets("tea rice, tea jam, jam")),
        ("T100 I1,I2,I5\nT200 I2,I4\nT300 I2,I3\n", baskets("I1 I2 I5, I2 I4, I2 I3")),
        ("TID Items\nT100 I1,I2\nT200 I2,I4\nT300 I2\n", baskets("I1 I2, I2 I4, I2")),
        ("T100 I1 I2\nT200 I2 I4\nT300 I2\n", baskets("I1 I2, I2 I4, I2")),
        ("T1: a b c\nT2: b c\nT3: a\n", baskets("a b c, b c, a")),
        ("1: 4 5 6\n2: 5 6\n3: 4\n", baskets("4 5 6, 5 6, 4")),
        ("1:4,5\n2:5,1\n3:\n4:4\n", baskets("4 5, 5 1, , 4")),
        ("T1: tea, jam\nT2: oats, tea\n", THREE[:2]),
        ("ann: tea, jam\nbob: oats, tea\ncy: jam\n", THREE),
        ("Transaction 1: tea, jam\nTransaction 2: oats, tea\nTransaction 3: jam\n", THREE),
        ("TID: items\n1: tea, jam\n2: oats, tea\n3: jam\n", THREE),
        ("1. tea, jam\n2. oats, tea\n3. jam\n", THREE),
        ("T1 - tea, jam\nT2 - oats, tea\nT3 - jam\n", THREE),
        ("T1 -> tea; jam\nT2 -> oats; tea\nT3 -> jam\n", THREE),
        ("T1|tea,jam\nT2|oats,tea\nT3|jam\n", THREE),
        ("T1 = {tea, jam}\nT2 = {oats, tea}\nT3 = {jam}\n", THREE),
        ("T1\ttea,jam\nT2\toats,tea\nT3\tjam\n", THREE),
        ("T1;tea,jam\nT2;oats,tea\nT3;jam\n", THREE),
        ("ORD-20-7 tea,jam\nORD-20-8 oats,tea\nORD-21-1 jam\n", THREE),
        ("ORD-20-7,tea,jam\nORD-20-8,oats,tea\nORD-21-1,jam\n", THREE),
        ("9f3a07c1,tea,jam\n0be2d4a7,oats,tea\nc41f88e0,jam\n", THREE),
        ("2020-01-01: tea, jam\n2020-01-02: oats, tea\n2020-01-03: jam\n", THREE),
        ("T3 tea,jam\nT1 oats,tea\nT2 jam\n", THREE),
        ("T1,tea,jam\nT2,oats,tea\nT3,jam\n", THREE),
        ("1,tea,jam\n2,oats,tea\n3,jam\n", THREE),
        ("1,{tea,jam}\n2,{oats,tea}\n3,{jam}\n", THREE),
        ("ID,Items\n1,tea,jam\n2,oats,tea\n3,jam\n", THREE),
        ("Kunde,Waren\n1,tea,jam\n2,oats,tea\n3,jam\n", THREE),
        # Lists in cells
        ('"","itemList"\n"1","tea,jam"\n"2","oats,tea"\n"3","jam"\n', THREE),
        ('"items","TID"\n"{tea,jam}","T1"\n"{oats,tea}","T2"\n"{jam}","T3"\n', THREE),
        ('"tea,jam"\n"oats,tea"\n"jam"\n', THREE),
        ("id,date,products\n1,2020-01-01,tea|jam\n2,2020-01-01,oats|tea\n3,2020-01-02,jam\n", THREE),
        (""",basket\n0,"['tea', 'jam']"\n1,"['oats', 'tea']"\n2,['jam']\n""", THREE),
        ("TID,items\n1,[tea,jam]\n2,[oats,tea]\n3,[jam]\n", THREE),
        ("(tea, jam)\n(oats, tea)\n(jam)\n", THREE),
        ("[4 5]\n[5]\n", baskets("4 5, 5")),
        ('"x"\n"tea,jam"\n"oats,tea"\n"jam"\n', THREE),
        ("{tea,jam}\n{oats,tea}\n{jam}\n", THREE),
        ("['tea', 'jam']\n['oats', 'tea']\n['jam']\n", THREE),
        ("items\n{tea,jam}\n{oats,tea}\n{jam}\n", THREE),
        ('id,items\n1,"tea\njam"\n2,"oats\ntea"\n3,jam\n', THREE),
        ('id,items\n1,"c(""tea"", ""jam"")"\n2,"c(""oats"", ""tea"")"\n3,jam\n4,character(0)\n', [*THREE, set()]),
        ('"id","items"\n1,c("tea", "jam")\n2,c("oats", "tea")\n3,c("jam")\n', THREE),
        ("frozenset({'tea', 'jam'})\nfrozenset({'oats', 'tea'})\nfrozenset({'jam'})\n", THREE),
        ("id,items\n1,\"['a, b' 'c d'\n 'e']\"\n2,['e']\n", [{"a, b", "c d", "e"}, {"e"}]),
        ("id,items\n1,\"[np.str_('a'), np.int64(3)]\"\n2,\"(np.str_('a'),)\"\n", [{"a", "3"}, {"a"}]),
        ("id,items\n1,\"{'tea': 2, 'jam': 1}\"\n2,\"{'oats': 1, 'rye': 0, 'tea': 1}\"\n3,{'jam': 1.5}\n", THREE),
        ("id,items\n1,tea、jam\n2,oats、tea\n3,jam\n", THREE),
        # Other commas, and text that is kept from Excel
        ("tea\uff0cjam\noats\uff0ctea\njam\n", THREE),
        ("tea、jam\noats、tea\njam\n", THREE),
        ("T1\uff1atea、jam\nT2\uff1aoats、tea\nT3\uff1ajam\n", THREE),
        ("id\uff0citems\n1\uff0ctea、jam\n2\uff0coats、tea\n3\uff0cjam\n", THREE),
        ("a、b,jam\njam,a、b\njam\n", baskets("a、b jam, a、b jam, jam")),
        ('order,item\n="01",="tea"\n="01","=""jam"""\n="02",="oats"\n="02",tea\n="03",="jam"\n', THREE),
        # Rows that are no data
        ("order,item,qty\n,,pcs\n1,tea,1\n1,jam,2\n2,oats,1\n2,tea,1\n3,jam,1\n", THREE),
        ("order,item\n(no.),(name)\n1,tea\n1,jam\n2,oats\n2,tea\n3,jam\n", THREE),
        ("order,item\n1,tea\n1,jam\norder,item\n2,oats\n2,tea\n3,jam\n", THREE),
        ("order,item,qty\n1,tea,1\n1,jam,2\n2,oats,1\n2,tea,1\n3,jam,1\nTotal,,6\n", THREE),
        ("Exported:,May\n\norder,item,qty\n1,tea,1\n1,jam,2\n2,oats,1\n2,tea,1\n3,jam,1\n", THREE),
        ("Details,Values\norder,item\n1,tea\n1,jam\n2,oats\n2,tea\n3,jam\n", THREE),
        ("tea,jam,oats\n-,-,-\n1,1,0\n1,0,1\n0,1,0\n", THREE),
        ("id,tea,jam,oats\n,-,-,-\nr1,1,1,0\nr2,1,0,1\nr3,0,1,0\n", THREE),
        ("tea,jam,oats\nkg,jar,g\n1,1,0\n1,0,1\n0,1,0\n", THREE),
        ("id,tea,jam,oats\nr1,1,1,0\nr2,1,0,1\nr3,0,1,0\nTotal,2,2,1\n", THREE),
        ("tea,jam,oats,id\n1,1,0,7\n1,0,1,8\n0,1,0,9\n", THREE),
        (",tea,jam,oats\n,1,1,0\n,1,0,1\n,0,1,0\n", THREE),
        (
            "p,q,r\n,cm,kg\n" + "red,big,light\nred,small,light\n" * 2,
            baskets("p=red q=big r=light,p=red q=small r=light") * 2,
        ),
        ("```csv\ntea,jam\noats,tea\njam\n```\n", THREE),
        ("Here are the baskets:\n\n```\ntea,jam\noats,tea\njam\n```\nI hope that helps.\n", THREE),
        ("```\n1 2\n\n2\n```\n", baskets("1 2, , 2")),
        ("| order | item |\n|---|:--|\n| 1 | tea |\n| 1 | jam |\n| 2 | oats |\n| 2 | tea |\n| 3 | jam |\n", THREE),
        ("| TID | Items |\n|--|--|\n| 1 | tea, jam |\n| 2 | oats, tea |\n| 3 | jam |\n", THREE),
        ("+-+---+\n|id|items|\n+--+--+\n|1|[tea, jam]|\n|2|[oats, tea]|\n|3|[jam]|\n+--+--+\n", THREE),
    ],
)
@pytest.mark.parametrize("name", ["data.csv", "data.dat"])
def test_read_right(name, text, rows):
    assert list(read(text, name)) == rows


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        ('"","itemList"\n"1","tea,jam"\n"2","oats,tea"\n"3","jam"\n', {"item_separator": ","}, THREE),
        ("tea|jam\noats|tea\njam\n", {"item_separator": "|", "separator": ","}, THREE),
        ("id,title,genres\n1,x,tea|jam\n2,y,oats|tea\n3,z,jam\n", {"item_separator": "|"}, THREE),
        ("title,genres\nx,tea|jam\ny,oats|tea\nx,jam\n", {"item_column": "genres", "item_separator": "|"}, THREE),
        ("order,item\n1,tea\n1,jam\n2,oats|tea\n3,jam\n", {"item_separator": "|"}, THREE),
        ("T1,rice\nT2,oats\nT2,tea\n", {"transaction_column": 0, "item_column": 1}, baskets("rice, oats tea")),
        ("T1,rice\nT2,oats\nT2,tea\n", {"format": "long"}, baskets("rice, oats tea")),
        ("who,what\nann,tea\nbob,tea\nann,jam\n", {"transaction_column": 0, "item_column": 1}, baskets("tea jam, tea")),
        ("p,x\ne,x\np,b\n", {"format": "categorical"}, baskets("0=p 1=x, 0=e 1=x, 0=p 1=b")),
        (
            "T1,tea\nT2,jam\nT3,jam\n",
            {"format": "baskets", "transaction_column": []},
            baskets("T1 tea, T2 jam, T3 jam"),
        ),
        ("Item 1,Item 2\ntea\n", {"header": False}, baskets("Item_1 Item_2, tea")),
        ("items\ntea,jam\noats,rye\n", {"format": "baskets", "header": True}, baskets("tea jam, oats rye")),
        ("a,b\nt,?\n?,t\n", {"format": "onehot"}, baskets("a, b")),
    ],
)
def test_options_are_completed(text, options, rows):
    assert list(read(text, **options)) == rows


@pytest.mark.parametrize("kind", [frozenset, set, tuple, list, np.array, lambda items: repr(np.array(items, object))])
def test_lists_as_python_prints_them(kind):
    rows = [["tea", "rye bread"], ["it's", "tea"], ["tea"], []]
    cells = [str(kind(row)).replace('"', '""') for row in rows]
    text = "order,item\n" + "".join(f'{at},"{cell}"\n' for at, cell in enumerate(cells))
    assert list(read(text)) == list(map(set, rows))


@pytest.mark.parametrize("totals", [{}, {"margins": True}, {"margins": True, "margins_name": "Razem"}])
@pytest.mark.parametrize(
    "pivot",
    [
        lambda frame, totals: pd.crosstab(frame.bon, frame.ware, **totals),
        lambda frame, totals: frame.pivot_table("n", "bon", "ware", **totals),
        lambda frame, totals: frame.pivot_table(["n"], "bon", "ware", "sum", **totals),
        lambda frame, totals: frame.pivot_table(["n"], "bon", "ware", ["sum"], fill_value=0, **totals),
    ],
)
def test_pivot_tables_of_pandas(pivot, totals):
    frame = pd.DataFrame([(at, item, 1) for at, row in enumerate(THREE) for item in row], columns=["bon", "ware", "n"])
    assert list(read(pivot(frame, totals).to_csv())) == THREE


@pytest.mark.parametrize("marks", ["WAHR FALSCH", "VRAI FAUX", "oui non", "Sí No", "Ja Nein", "是 否"])
def test_onehot_in_other_languages(marks):
    text = "tea;jam;oats\n" + "{0};{0};{1}\n{0};{1};{0}\n{1};{0};{1}\n".format(*marks.split()) * 4
    assert list(read(text)) == THREE * 4


def test_an_id_on_only_the_first_row_of_each_transaction():
    with pytest.warns(UserWarning, match="2 rows, from line 3 on, have no id"):
        assert list(read("order,item\n1,tea\n,jam\n2,oats\n,tea\n3,jam\n")) == THREE
    with pytest.raises(FormatError, match="line 4: the transaction key is missing; fill it in"):
        read("order,item\n1,tea\n1,jam\n,oats\n,tea\n3,jam\n")


def test_a_categorical_table_without_a_header():
    db = read("p,x,s,s\ne,x,x,s\ne,b,s,s\n" * 10, "mushrooms.data")
    assert (len(db), next(iter(db))) == (30, {"0=p", "1=x", "2=s", "3=s"})


@pytest.mark.parametrize(
    "text",
    [
        "order,item\n",
        "Item 1,Item 2,Item 3\n",
        "Drug1,Drug2\n",
        "items\n",
        ",a,b\n",
        "colour,size,shape\n",
        "# only a note\n",
        "@attribute a {p}\n@data\n",
        "```\norder,item\n```\n",
    ],
)
def test_a_header_alone_is_no_database(text):
    with pytest.raises(FormatError, match=r"only a header|under a header|with no header"):
        read(text, "data.txt")


@pytest.mark.parametrize(
    ("text", "options", "message", "length"),
    [
        ("order,item\n", {"format": "long"}, "only a header", 0),
        ("#ml #data\n", {"format": "fimi"}, "only a header or comments", 0),
        ("bread,milk,tea\n", {}, "line 1 is taken for a basket.*--header", 1),
        ("main,side,drink\n" + BODY * 5, {"format": "baskets"}, "line 1 is taken for a header.*--no-header", 20),
        ("a,b\n0,0\n0,0\n", {}, "none of the 2 transactions has an item", 2),
        ("p,q,r\n" + "a,b,c\na,NA,c\na,b,c\n" * 2, {}, "'q=NA' is mined", 6),
        ("order,item\n1,a\n1,b\nn/a,a\n2,b\n", {}, "line 4: the id 'n/a' is unlike", 3),
        ('"V1","V2","V3"\n"tea","NA","NA"\n"jam","tea","NA"\n', {}, "'NA' is mined", 2),
        ("Sales of May\n\n" + BODY, {}, "line 1 is taken for a basket", 5),
        ("Einkauf,,\n" + BODY * 5, {}, "line 1 is taken for a basket", 21),
        ("tea,jam\njam、tea\ntea,oats\n", {}, "'jam、tea' is read as one item", 3),
        ("p,q,r\n" + "ie,nage,ie\nnage,ie,nage\n" * 4, {}, "both 'ie' and 'nage' give items", 8),
        ("tea、jam\njam,tea\ntea、oats\n", {}, "'jam,tea' is read as one item", 3),
        ("tea=2, jam\nrice\n", {}, "--format orange-basket", 2),
        ("p,q,r\ninches,hue,kind\n" + "big,red,flat\nsmall,red,round\n" * 9, {}, "line 2 shares no value", 19),
        ("tea,nan\nnan,jam,tea\n", {}, "'nan' is mined", 2),
        ("".join(f"{line} 70 80\n" for line in range(1, 13)), {"name": "a.dat"}, "--transaction-column 1", 12),
    ],
)
def test_what_may_not_be_meant_is_pointed_out(text, options, message, length):
    with pytest.warns(UserWarning, match=message) as caught:
        assert len(read(text, **options)) == length
    assert caught[0].filename == read.__code__.co_filename


@pytest.mark.parametrize("stray", ["n/a", "NA", "?", "maybe"])
@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("TRUE", "FALSE"), ("yes", "no"), ("x", "")])
@pytest.mark.parametrize("n_rows", [2, 4000])
def test_a_stray_cell_of_a_onehot_table_is_located(stray, yes, no, n_rows):
    text = "a,b,c\n" + f"{yes},{no},{yes}\n{no},{yes},{no}\n" * (n_rows // 2) + f"{no},{stray},{yes}\n"
    with pytest.raises(FormatError, match=rf"line {n_rows + 2}, column 2 \('b'\)") as caught:
        read(text)
    assert stray in str(caught.value) and "ambiguous" not in str(caught.value)


def test_a_stray_cell_of_a_pivot_table_is_located():
    with pytest.raises(FormatError, match=r"line 3, column 3 \('b'\): '#REF!'"):
        read("bon,a,b,ALL\n1,1,1,2\n2,1,#REF!,1\n3,0,1,1\nAll,2,2,4\n")


def test_rs_missing_value_beside_zeros_is_located():
    with pytest.raises(FormatError, match=r"line 3, column 2 \('b'\): the missing value"):
        read('"a","b"\n1,0\n0,NA\n1,1\n')


def test_lines_keep_their_numbers_inside_a_fence():
    with pytest.raises(FormatError, match="line 4: 'x'"):
        read("Baskets:\n```\n1 2\n3 4 x\n```\n", "a.txt")
    with pytest.raises(FormatError, match="line 2 is a Markdown fence"):
        read("tea,jam\n```\ntea\n```\n")
