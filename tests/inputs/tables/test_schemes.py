"""New data gives the items of the database that it is encoded for."""

import io
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from closedglobal import Database, FormatError
from closedglobal.database import encoded
from closedglobal.inputs.attributes import attributes_of
from closedglobal.inputs.read_options import ReadOptions
from support.reading import SAMPLES, baskets, read, stream

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

OLD = pd.DataFrame({"age": [20, 30, 40, 60], "kids": [0, 1, 1, 0], "likes": ["a;b", "a", "b", "a"], "y": [*"pqpq"]})
NEW = pd.DataFrame({"likes": ["b;c", None], "kids": [1, None], "other": [5, 6], "age": [30.5, -1]})
OPTIONS = {"bins": {"age": 2}, "item_separator": ";", "class_column": "y"}
ROWS = [{"age>30", "kids=1", "likes=b"}, {"age<=30"}]


@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame,
        pl.from_pandas,
        pa.table,
        lambda frame: frame.to_dict("records"),
        lambda frame: io.StringIO(frame.to_csv(index=False)),
        lambda frame: io.BytesIO(frame.to_parquet()),
    ],
)
def test_new_rows_are_cut_like_the_old(form):
    for db in (Database.from_categorical(OLD, **OPTIONS), read(OLD.to_csv(index=False), **OPTIONS)):
        new = pickle.loads(pickle.dumps(db.frequent(1))).encode(form(NEW))
        assert (list(new), new.items, new.classes, new.cuts) == (ROWS, db.items, None, {"age": [30]})
        same = encoded(form(OLD), db.items, json.loads(json.dumps(db.scheme)))
        assert (list(same), same.classes) == (list(db), db.classes)
        with pytest.raises(FormatError, match="'old' is not a plain number"):
            db.encode(form(NEW.assign(age="old")))


def test_one_row_or_basket():
    db = Database.from_categorical(OLD, **OPTIONS)
    for one in (NEW.iloc[0], dict(NEW.iloc[0]), ROWS[0], [*ROWS[0], "new"], np.isin(db.items, [*ROWS[0]])):
        assert list(db.encode(one)) == ROWS[:1]
    assert list(db.encode({"age": 1})) == ROWS[1:]
    assert list(Database([["1", "2", "x"]]).encode([[1], {2: 1, "x": 0}.keys() - {"x"}])) == [{"1"}, {"2"}]
    assert list(Database([["a", "b"]]).encode({"a": 2, "b": 0})) == [{"a"}]


@pytest.mark.parametrize(
    "text",
    [
        *("rye bread,tea\nsoda,tea\n", "tea,jam\ntea,new\nsoda,jam\nsoda,tea\n", "rye bread\n", "tea,jam\n"),
        *("new,tea\nsoda,tea\n", "new,tea\nsoda,new\n", "new,tea\n", "tea,jam\nnew\n"),
    ],
)
def test_known_items_show_that_a_small_file_holds_baskets(text):
    db = Database([["tea", "jam", "soda", "rye bread"]])
    assert list(db.encode(io.StringIO(text))) == [set(line.split(",")) - {"new"} for line in text.splitlines()]
    assert list(db.encode(io.StringIO("tea,jam\n1,0\n"))) == [{"tea"}]


@pytest.mark.parametrize("text", ["tea,jam,soda\nx,,\n", "tea,jam,soda\n1,0,0\n", "id,item\n7,tea\n7,new\n"])
def test_known_items_in_one_row_or_column_do_not(text):
    assert list(Database([["tea", "jam", "soda"]]).encode(io.StringIO(text))) == [{"tea"}]


def test_any_flat_collection_is_one_basket():
    db = Database([[1, 2, 3]])
    for one in (range(1, 3), {1: 0, 2: 0}.keys(), pl.Series([1, 2]), np.array([1, 2]), np.array([1, 1, 0])):
        assert list(db.encode(one)) == [{1, 2}]


@pytest.mark.parametrize("items", [None, [1, 2, 3], [2, 0, 1], [*"cab"]])
def test_a_matrix_encodes_to_itself(items):
    matrix = np.array([[1, 0, 0], [1, 0, 1], [0, 1, 1]])
    db = Database(matrix, items=items)
    assert list(db.encode(matrix)) == list(db)
    assert list(db.encode(matrix[1])) == list(db)[1:2]
    common = Database(matrix).frequent(2)
    assert list(common.encode(matrix)) == [{0}, {0, 2}, {2}]


@pytest.mark.parametrize("bins", [None, {"age": [35]}, {"age": [30, 50]}, {"age": [30], "kids": [0]}])
@pytest.mark.filterwarnings("ignore:each of the")
def test_a_database_with_other_cuts_is_refused(bins):
    db = Database.from_categorical(OLD, **OPTIONS)
    assert list(db.encode(Database.from_categorical(NEW, bins=db.cuts, item_separator=";"))) == ROWS
    for scheme in (db.scheme, None):
        with pytest.raises(FormatError, match=r"does not cut the column '(age|kids)' where the mined data did"):
            encoded(Database.from_categorical(NEW, bins=bins, item_separator=";"), db.items, scheme)


def test_rows_without_the_names_of_the_columns_are_pointed_out():
    db = Database.from_categorical(OLD, **OPTIONS)
    with pytest.warns(UserWarning, match="the rows lack the names 'age', 'kids', 'likes'"):
        db.encode([[30, 1, "a"], [30, 0, "a"]])
    with pytest.raises(FormatError, match="lacks the column 'age'"):
        db.encode(OLD.rename(columns=str.upper))


def test_replaced_classes_do_not_come_from_the_old_column():
    db = Database(Database.from_categorical(OLD, **OPTIONS), classes=[1, 1, 2, 2])
    assert db.encode(OLD).classes is None


def test_a_separator_can_be_given_where_no_scheme_was_kept():
    new = encoded(io.StringIO(OLD.to_csv(index=False)), ["likes=b", "age>30"], None, ReadOptions(item_separator=";"))
    assert list(new) == [{"likes=b"}, set(), {"likes=b", "age>30"}, {"age>30"}]


def test_labels_serve_where_no_scheme_was_kept():
    items = ["age<=30", "age>20", "20<age<=50", "kids=1"]
    assert list(encoded(NEW, items, None)) == [{"age>20", "20<age<=50", "kids=1"}, {"age<=30"}]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_encodes_to_itself(name):
    text, rows = SAMPLES[name]
    assert list(read(text, name).encode(stream(text, name))) == rows


def test_a_long_or_onehot_table_keeps_its_columns():
    frame = pd.DataFrame({"who": ["ann", "bob", "ann"], "a": ["tea", "tea", "jam"], "b": [*"xyz"]})
    db = Database.from_long(frame, transaction_column="who", item_column="a")
    for new in (frame, io.StringIO(frame.to_csv(index=False))):
        assert (list(new := db.encode(new)), new.ids) == (baskets("tea jam, tea"), ("ann", "bob"))
    db = read("id,a,b,y\n1,1,0,p\n2,1,1,q\n", class_column="y")
    new = db.encode(pd.DataFrame({"b": [2], "y": ["q"], "id": [9], "a": [0]}))
    assert (list(new), new.ids, new.classes) == ([{"b"}], (9,), ("q",))


def test_a_missing_column_or_a_later_scheme_is_an_error():
    db = Database.from_categorical(OLD, **OPTIONS)
    for new in (NEW.drop(columns="age"), io.StringIO(NEW.drop(columns="age").to_csv(index=False))):
        with pytest.raises(FormatError, match="lacks the column 'age'"):
            db.encode(new)
    with pytest.raises(FormatError, match="upgrade closedglobal"):
        encoded(NEW, db.items, db.scheme | {"version": 2})


def test_typed_attributes():
    options = ReadOptions(filters=[("age", ">", 20)], count_column="kids", ignore_columns="likes")
    for data in (OLD.assign(kids=[1, 2, 0, 1]), io.StringIO(OLD.assign(kids=[1, 2, 0, 1]).to_csv(index=False))):
        age, y = attributes_of(data, options).columns.values()
        assert (age.is_numeric, age.numbers().tolist(), y.is_numeric, y.tolist()) == (
            True,
            [30, 30, 60],
            False,
            [*"qqq"],
        )


def test_a_record_may_list_its_answers():
    db = Database.from_categorical(pd.DataFrame({"drinks": ["tea;milk", "cola"]}), item_separator=";")
    assert list(db.encode({"drinks": ["milk", "tea"]})) == [{"drinks=tea", "drinks=milk"}]
    with pytest.raises(FormatError, match="lists of lists"):
        db.encode({"drinks": [["milk"]]})
