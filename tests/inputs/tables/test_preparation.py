"""Filters, bins, counts and ids, the same for every file and frame, in Python and on the command line."""

import datetime
import io
import math
import pickle
import random

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from closedglobal import Database, FormatError, InputError, LimitError, mine
from closedglobal.adapters.cli import main
from support.reading import SAMPLES, baskets, read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SALES = pd.DataFrame(
    {
        "order": [1, 1, 2, 2, 3, 4, 4, 5],
        "item": ["tea", "jam", "tea", "rye", "jam", "rye", "tea", "oats"],
        "sold": [2, -1, 1.5, 0, None, 3, 2, 1],
        "land": ["fr", "fr", "de", "de", None, "fr", "fr", "it"],
        "paid": [True, True, False, False, True, True, True, False],
        "day": [datetime.date(2020, 1, day) for day in (1, 1, 2, 2, 9, 10, 10, 20)],
    }
)
LONG = {"transaction_column": "order", "item_column": "item"}


def from_every_source(frame, layout, **options):
    """The database from three kinds of frame and three kinds of file."""
    make = getattr(Database, f"from_{layout}")
    yield from (make(each, **options) for each in (frame, pl.from_pandas(frame), pa.table(frame)))
    for content in (frame.to_csv(index=False), frame.to_csv(index=False, sep=";", decimal=","), frame.to_parquet()):
        yield read(content, format=layout, header=True, **options)


@pytest.mark.parametrize(
    "filters",
    [
        *([("sold", sign, 1.5)] for sign in ("<", "<=", ">", ">=", "==", "=", "!=")),
        [("sold", "in", [2, 3])],
        [("sold", "not in", {2, 3})],
        [("land", "!=", "fr")],
        [("land", "not in", ["fr"])],
        [("land", "in", ["de", None])],
        [("land", ">=", "fr")],
        [("paid", "==", True)],
        [("day", ">", datetime.date(2020, 1, 2))],
        [("day", "==", datetime.date(2020, 1, 2))],
        [("sold", ">", 0), ("land", "==", "fr")],
        [[("sold", ">", 2)], [("land", "==", "de"), ("item", "!=", "tea")]],
    ],
    ids=str,
)
def test_filters_keep_what_pandas_keeps(filters):
    kept = pd.read_parquet(io.BytesIO(SALES.to_parquet()), filters=filters).groupby("order")["item"].agg(frozenset)
    for db in from_every_source(SALES, "long", filters=filters, **LONG):
        assert (list(db), db.ids, set(db.items)) == (kept.tolist(), tuple(kept.index), set().union(*kept))


def test_filters_in_every_layout():
    some = {"filters": [("shop", "==", "n")], "ignore_columns": "shop"}
    assert list(read("shop,a,b\nn,1,0\ns,0,x?\nn,1,1\n", format="onehot", **some)) == baskets("a, a b")
    assert list(read("shop,Item1,Item2\nn,a,\ns,c,\nn,a,b\n", **some)) == baskets("a, a b")
    assert list(Database.from_onehot(pd.DataFrame({"shop": [*"nsn"], "a": [1, None, 0]}), **some)) == baskets("a, ")
    for name in ("dense.arff", "orange.tab", "categorical.csv"):
        assert list(read(SAMPLES[name][0], name, filters=[("a", "==", "q")])) == SAMPLES[name][1][2:]
    assert read("order,item,n\n1,a,0\n,b,1\n2,c,1\n", filters=[("order", "==", 2)]).ids == (2,)
    with pytest.warns(UserWarning, match="no row passes"):
        assert len(read(SALES.to_csv(index=False), filters=[("land", "==", "France")])) == 0


@pytest.mark.parametrize(
    ("filters", "message"),
    [
        ("sold > 0", "must be a list of"),
        (("sold", ">", 0), "must be a list of"),
        ([("sold", "~", 0)], "the operators are"),
        ([("sould", ">", 0)], "no column 'sould'"),
        ([("land", "in", "fr")], "needs a list"),
        ([("sold", ">", [0])], "needs one value"),
        ([("sold", ">", "0")], "holds numbers"),
        ([("land", ">", 0)], "line 2, column 'land': 'fr' cannot be compared with 0"),
        ([("land", "!=", datetime.date(2020, 1, 2))], "'fr' cannot be compared"),
        ([("day", ">", "1/2/2020")], "write dates as 2024-12-31"),
    ],
)
def test_a_wrong_filter_names_the_cause(filters, message):
    with pytest.raises(InputError, match=message):
        read(SALES.to_csv(index=False), filters=filters)


@pytest.mark.parametrize("seed", range(12))
def test_bins_follow_their_definition(seed):
    rng = random.Random(seed)
    values = [rng.choice([None, rng.randint(-3, 9), rng.randint(0, 99) / 4]) for _ in range(rng.randint(12, 40))]
    n_bins, present = rng.choice([2, 3, 4, 7, 99]), sorted(value for value in values if value is not None)
    cuts = sorted({present[math.ceil(j * len(present) / n_bins) - 1] for j in range(1, n_bins)} - {present[-1]})

    def item(value):
        low, high = (
            max((cut for cut in cuts if cut < value), default=None),
            min((c for c in cuts if c >= value), default=None),
        )
        return f"x<={high:g}" if low is None else f"x>{low:g}" if high is None else f"{low:g}<x<={high:g}"

    frame = pd.DataFrame({"x": values, "kind": "k"})
    for db in from_every_source(frame, "categorical", bins=n_bins):
        assert db.cuts == {"x": cuts}
        assert list(db) == [{"kind=k"} | (set() if value is None else {item(value)}) for value in values]


def test_which_columns_are_cut():
    frame = pd.DataFrame({"age": [20, 40, 60, 30], "pay": [1, 2, 3, 4], "ok": [True, False] * 2, "y": [1, 2, 3, 4]})
    for db in from_every_source(frame, "categorical", bins={"age": [50, 30], "pay": 2}, class_column="y"):
        assert db.items == ("30<age<=50", "age<=30", "age>50", "ok=False", "ok=True", "pay<=2", "pay>2")
    assert list(Database.from_categorical(frame.astype({"pay": "category"}), bins=2, class_column="y").cuts) == ["age"]
    assert read("zip,age\n01,1\n02,NA\n10,3\n", bins=2).items == ("age<=1", "age>1", "zip=01", "zip=02", "zip=10")
    with pytest.warns(UserWarning, match="no cut below the greatest value of 'x'"):
        assert Database.from_categorical(pd.DataFrame({"x": [1, 1]}), bins=2).items == ()
    arff = "@attribute n real\n@attribute f real\n@attribute a {1,2}\n@data\n2.5,1,1\n?,0,2\n7,0,2\n"
    orange = "n\tf\ta\nc\tc\td\n\t\t\n2.5\t1\t1\n?\t0\t2\n7\t0\t2\n"
    assert list(read(arff, bins=2)) == list(read(orange, "a.tab", bins=2)) == baskets("n<=2.5 f a=1, a=2, n>2.5 a=2")


@pytest.mark.parametrize(
    ("bins", "message"),
    [
        *((each, "2 or more, or a list") for each in (1, 0, True, 2.5, "4", {"a": [math.nan]}, {"a": "12"})),
        ([1, 2], "cuts belong to one column"),
        ({"z": 2}, "no column 'z'"),
        ({"b": 2}, "line 3, column 'b': 'n.a.' is not a plain number"),
        ({"c": 2}, "'1,200' is not a plain number"),
    ],
)
def test_wrong_bins_name_the_cause(bins, message):
    with pytest.raises(InputError, match=message):
        read('a,b,c\n1,1,"1,200"\n2,n.a.,900\n', bins=bins)


@pytest.mark.parametrize("number", ["1.500", "1,500", "1 500", "1.500,5"])
def test_a_mark_between_thousands_is_no_decimal_point(number):
    text = "n;b\n" + "".join(f"{each};x\n" for each in (2, 900, 30, number))
    for options in ({"count_column": "n"}, {"filters": [("n", ">", 2)]}, {"bins": {"n": 2}}):
        with pytest.raises(FormatError, match=f"line 5.*'{number}'"):
            read(text, format="categorical", separator=";", **options)
    with pytest.warns(UserWarning, match=f"after mending '{number}'"):
        read(text, separator=";", bins=2)
    assert (
        read("n,b\n1.500,x\n2.250,x\n", bins=2).cuts
        == read("n,b\n1.5,x\n2,x\n2.125,x\n1,x\n", bins=2).cuts
        == {"n": [1.5]}
    )


def test_counts_are_equal_transactions():
    frame = pd.DataFrame({"x": [1, 2, 3, 9], "y": [*"pqpz"], "c": [*"uvuv"], "Freq": [1, 1, 4, 0]})
    repeated = Database.from_categorical(frame.loc[frame.index.repeat(frame.pop("Freq"))], bins=4, class_column="c")
    for db in from_every_source(
        frame.assign(Freq=[1, 1, 4, 0]), "categorical", bins=4, class_column="c", count_column="Freq"
    ):
        assert (list(db), db.items, db.classes, db.cuts) == (
            list(repeated),
            repeated.items,
            repeated.classes,
            {"x": [2]},
        )
    db = Database(
        baskets("a b, c, a"), counts=np.array([2, 0, 1]), ids="xyz".replace("", " ").split(), classes=[1, 2, 3]
    )
    assert (db.items, db.ids, db.classes) == (("a", "b"), ("x", "x", "z"), (1, 1, 3))
    assert {pattern.items: pattern.support for pattern in mine(db, 1)} == {frozenset("a"): 3, frozenset("ab"): 2}
    assert read("order,item,n\n1,a,2\n1,b,2\n2,a,1\n", count_column="n").ids == (1, 1, 2)
    assert list(read("a,b,n\n1,0,2\n1,1,1\n", count_column="n")) == baskets("a, a, a b")
    assert list(read("2,a,b\n1,a\n", format="baskets", count_column=0)) == baskets("a b, a b, a")


def test_wrong_counts_and_ids():
    for count in (-1, 1.5, "two", math.inf):
        with pytest.raises(InputError, match="transaction 1: the count"):
            Database([["a"], ["b"]], counts=[1, count])
        with pytest.raises(FormatError, match="line 3: the count"):
            read(f"a,b,n\n1,0,2\n1,1,{count}\n", count_column="n")
    with pytest.raises(FormatError, match="line 3: the count is '1', but '2' earlier"):
        read("order,item,n\n1,a,2\n1,b,1\n", count_column="n")
    for make in (
        lambda: Database([["a"]], counts=[10**30]),
        lambda: read("a,b,n\n1,0,1e300\n0,1,1\n", count_column="n"),
    ):
        with pytest.raises(LimitError, match="100,000,000 transactions"):
            make()
    with pytest.raises(InputError, match="ids has 1 labels for 2 transactions"):
        Database([["a"], ["b"]], ids=[1])


@pytest.mark.parametrize(
    ("make", "ids"),
    [
        (lambda: read(SAMPLES["long.csv"][0]), (7, 8, 9, 3)),
        (lambda: read(SAMPLES["context.cxt"][0]), tuple("wxyz")),
        (lambda: read(SAMPLES["records.jsonl"][0], "a.jsonl"), (0, 1, 2, 3)),
        (lambda: read("T1: a, b\nT2: b\nT3: a\n"), ("T1", "T2", "T3")),
        (lambda: read("id,a,b\n07,1,0\n7,0,1\n"), ("07", "7")),
        (
            lambda: read("u,d,i\n1,x,a\n1,y,b\n1,x,c\n", transaction_column=["u", "d"], item_column="i"),
            ((1, "x"), (1, "y")),
        ),
        (lambda: read(SAMPLES["baskets.csv"][0]), None),
        (lambda: Database(pd.DataFrame({"a": [1, 0]})), None),
        (lambda: Database(pd.DataFrame({"a": [1, 0]}, ["p", "q"])), ("p", "q")),
        (lambda: Database(pa.table(pd.DataFrame({"a": [1, 0]}, ["p", "q"]))), ("p", "q")),
        (lambda: Database(SALES.groupby("order")["item"].agg(list)), (1, 2, 3, 4, 5)),
        (lambda: Database.from_long(SALES.set_index("order"), **LONG), (1, 2, 3, 4, 5)),
        (lambda: Database.from_categorical(SALES[["land"]][1:], filters=[("land", "==", "de")]), (2, 3)),
    ],
)
def test_ids_stay_with_their_transactions(make, ids):
    db = make()
    assert db.ids == pickle.loads(pickle.dumps(db)).ids == db.frequent(2).ids == Database(db).ids == ids
    parts = Database(db, classes=[at % 2 for at in range(len(db))]).split_by_class()
    assert parts[1].ids == (ids and ids[1::2])


@pytest.mark.parametrize(
    ("frame", "layout", "message"),
    [
        (pd.DataFrame({"age": range(30), "sex": "f"}), "categorical", "30 numbers in 'age' is an item.* bins="),
        (pd.DataFrame({"pay": [f"${at},000" for at in range(30)], "sex": "f"}), "categorical", r"bins=.*'\$0,000'"),
        (pd.DataFrame({"sex": [*"fm"], "Freq": [3, 9]}), "categorical", 'count_column="Freq"'),
        (pd.DataFrame({"drinks": ["tea;milk", "tea"], "sex": "f"}), "categorical", 'item_separator=";"'),
        (
            SALES.rename(columns={"sold": "Quantity"}),
            "long",
            r"""filters=\[\("Quantity", ">", 0\)\] \(--where 'Quantity>0'\)""",
        ),
    ],
)
def test_warnings_name_the_option(frame, layout, message):
    with pytest.warns(UserWarning, match=message) as caught:
        sources = list(from_every_source(frame, layout, **LONG if layout == "long" else {}))
    assert len(caught) == len(sources)


@pytest.mark.parametrize(
    ("flags", "line"),
    [
        (["--where", "sold>0", "--where", "land == fr"], "transactions: 2"),
        (["--where", "land in de, it"], "transactions: 2"),
        (["--where", "land not in ['fr','de']"], "transactions: 2"),
        (["--where", "3>=2"], "transactions: 2"),
        (["--where", "day>=2020-01-09"], "transactions: 3"),
        (["--where", "paid=false"], "transactions: 2"),
        (["--bins", "2"], "cuts of sold: 1.5"),
        (["--bins", "sold=0,2", "--bins", "order=2"], "cuts of sold: 0, 2"),
        (["--bins", "sold=2,"], "cuts of sold: 2"),
        (["--format", "categorical", "--count-column", "order"], "transactions: 22"),
    ],
)
def test_flags(flags, line, tmp_path, capsys):
    SALES.to_csv(tmp_path / "a.csv", index=False)
    assert main(["info", str(tmp_path / "a.csv"), *flags]) == 0
    assert line in capsys.readouterr().out.splitlines()


@pytest.mark.parametrize(
    "flags", [["--where", "sold"], ["--where", "sold>0 and land==fr"], ["--bins", "1,2"], ["--bins", "x=y"]]
)
def test_wrong_flags(flags, capsys):
    with pytest.raises(SystemExit):
        main(["info", "a.csv", *flags])
    assert repr(flags[1]) in capsys.readouterr().err


@pytest.mark.parametrize("prefix", ["", "T"])
def test_mined_ids_after_an_index_get_a_warning_that_names_them(prefix):
    text = ",id,size,colour\n" + "".join(f"{i},{prefix}{1000 + 7 * i},{'SL'[i % 2]},red\n" for i in range(40))
    with pytest.warns(UserWarning, match='if they are ids, give transaction_column="id"'):
        read(text, "a.csv", format="categorical")
    db = read(text, "a.csv", format="categorical", transaction_column="id", ignore_columns=0)
    assert list(db.items) == ["colour=red", "size=L", "size=S"]


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table])
def test_integer_items_of_a_long_frame_are_sorted(table):
    frame = table({"order": [5, 5, 2, 2, 5], "item": [30, -4, 7, 30, 30]})
    db = Database.from_long(frame, transaction_column="order", item_column="item")
    assert list(db.items) == [-4, 7, 30]
    assert [set(row) for row in db] == [{30, -4}, {7, 30}]
