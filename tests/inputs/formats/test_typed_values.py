"""Typed values in Parquet, Feather, JSON, workbooks and frames keep their identity and their usual spelling."""

import datetime
import io
import json
import sys
import zipfile
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

from closedglobal import Database, FormatError
from support.reading import baskets, read
from support.workbooks import ods, xls, xlsb, xlsx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LONG = {"transaction_column": "order", "item_column": "item"}


def written(write, *arguments, **options):
    file = io.BytesIO()
    write(*arguments, file, **options)
    return file.getvalue()


@pytest.fixture(params=[(write, n) for write in (parquet.write_table, feather.write_feather) for n in (1, 1600)])
def stored(request):
    """Reads columns from a file. Repeated 1,600 times, they go past the first rows and take the typed path."""
    write, times = request.param

    def read_back(columns, **options):
        db = read(written(write, pa.concat_tables([pa.table(columns)] * times).combine_chunks()), "", **options)
        return db if "order" in columns else Database(list(db)[: len(db) // times])

    return read_back


def test_binary_ids_stay_apart(stored):
    ids = [at.to_bytes(4, "little") for at in range(20)] + [bytes([65, 65, 65, at]) for at in range(9, 29)]
    for kind in (pa.binary(), pa.binary(4)):
        db = stored({"order": pa.array(ids * 2, kind), "item": ["tea"] * 40 + ["jam"] * 40})
        assert list(db) == [{"tea", "jam"}] * 40 and len(set(db.ids)) == 40


def test_decimals_are_numbers(stored):
    columns = {"tea": [1, 0, 1], "jam": [0, 1, 1], "rye": [0, 0, 1]}
    columns = {name: pa.array(map(Decimal, cells), pa.decimal128(12, 8)) for name, cells in columns.items()}
    assert list(stored(columns)) == list(Database(pa.table(columns))) == baskets("tea, jam, tea jam rye")
    assert stored({"order": [1, 1], "item": [Decimal("10.50"), Decimal("100.00")]}).items == ("10.5", "100")
    assert Database.from_categorical(pa.table(columns).select(["jam"])).items == ("jam=0.00000000", "jam=1.00000000")


def test_a_float32_is_the_number_it_prints_as(stored):
    dose = np.array([0.1, 0.7, 0.1], np.float32)
    assert stored({"dose": dose}, format="categorical").items == ("dose=0.1", "dose=0.7")
    assert stored({"dose": dose}, bins={"dose": [0.1]}).support(["dose<=0.1"]) == 2
    assert stored({"items": pa.array([[0.1, 2]], pa.list_(pa.float32()))}).items == ("0.1", "2")
    frame = pd.DataFrame({"dose": dose})
    for each in (frame, frame.astype("Float32"), frame.astype("category"), pl.from_pandas(frame), pa.table(frame)):
        assert Database.from_categorical(each).items == ("dose=0.1", "dose=0.7")


@pytest.mark.parametrize(
    ("cells", "labels"),
    [
        (pa.array([" a", None, "a ", "b"]).dictionary_encode(), ("a", "b")),
        (pa.DictionaryArray.from_arrays([2, 0, 2], ["a", "unused", "b"]), ("a", "b")),
        (pa.array([7.0, None, float("nan"), 9.0]), (7, 9)),
        (pa.array([2**63 + 1, 3], pa.uint64()), ("3", str(2**63 + 1))),
        (pa.array([True, None, False]), ("False", "True")),
        (
            pa.array([datetime.datetime(2020, 1, 2), datetime.datetime(2020, 1, 2, 3)]),
            ("2020-01-02", "2020-01-02 03:00:00"),
        ),
        (pa.array([b"tea", b"tea ", b"\xff"]), ("b'\\xff'", "b'tea '", "tea")),
        (pa.array(["a", None, "a long text in a view"], pa.string_view()), ("a", "a long text in a view")),
    ],
    ids=lambda each: str(getattr(each, "type", "")),
)
def test_labels_of_each_type(cells, labels, stored):
    assert stored({"order": [1] * len(cells), "item": cells}, **LONG).items == labels


@pytest.mark.parametrize("ids", [[5, 5, 9, 9, 2], ["x", "x", "y", "y", "z"], [0, 0, 1, 1, 2]])
@pytest.mark.parametrize("name", [None, "order"])
@pytest.mark.parametrize("more", [{}, {"qty": 1}])
def test_a_long_frame_keeps_its_index(ids, name, more):
    frame = pd.DataFrame({"item": ["tea", "jam", "oats", "tea", "jam"], **more}, pd.Index(ids, name=name))
    for content in (frame.to_parquet(), frame.to_json(orient="split"), written(feather.write_feather, frame)):
        db = read(content, "")
        assert (list(db), db.ids) == (baskets("tea jam, oats tea, jam"), tuple(dict.fromkeys(ids)))


def test_an_index_that_numbers_joined_frames_is_no_id():
    frame = pd.concat([pd.DataFrame({"items": [["a", "b"], ["a"], ["b"]]})] * 2)
    assert len(read(frame.to_parquet(), "")) == len(read(frame.to_json(orient="split"), "")) == 6


@pytest.mark.parametrize("workbook", [xlsx, xls, xlsb])
@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!"])
@pytest.mark.parametrize("place", [0, 2])
def test_an_error_in_a_sheet_is_no_zero(error, place, workbook):
    rows = [["a", "b", "c"], [1, 0, 1], [0, 1, 1], [1, 1, 0]]
    rows[3][place] = error
    with pytest.raises(FormatError, match=f"row 4, column {place + 1} .*{error}"):
        read(workbook(rows), "")
    with pytest.warns(UserWarning, match=f"'{error}' is mined"):
        read(workbook([["order", "item"], [1, "tea"], [1, error], [2, "tea"]]), "")


@pytest.mark.parametrize("save", [xlsx, ods])
def test_a_formula_without_a_value_is_refused_where_it_is_used(save):
    for rows in ([["a", "b"], [1, 0], [0, "=A2"], [1, 1]], [["order", "item"], [1, "tea"], ["=A2", "jam"], [2, "tea"]]):
        with pytest.raises(FormatError, match=r"formula .*has no stored value"):
            read(save(rows), "")
    assert list(read(save([["order", "item", "sum"], [1, "tea", "=A2"], [1, "jam", "=A3"]]), "")) == baskets("tea jam")


def test_a_first_column_of_formulas_without_values_is_not_lost():
    with pytest.raises(FormatError, match="no stored value"):
        read(
            xlsx([["=B1", "b", "c"], ["=B2", 1, 0], ["=B3", 0, 1], ["=B4", 1, 1]]),
            "",
            format="onehot",
            transaction_column=[],
        )


def test_errors_that_cannot_be_looked_for_are_mentioned(monkeypatch):
    monkeypatch.setitem(sys.modules, "xlrd", None)
    assert list(read(xls([["a", "b"], [1, 0], [1, 1]]), "")) == baskets("a, a b")
    with pytest.warns(UserWarning, match=r"read as empty.*closedglobal\[sheets\]"):
        assert list(read(xls([["a", "b"], [1, "#N/A"], [1, 1]]), "")) == baskets("a, a b")


@pytest.mark.parametrize(
    "save", [xlsx, xls, lambda rows: json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]])]
)
def test_true_is_not_one(save):
    db = read(
        save([["a", "b"], [True, "x"], [1, "y"], [0, "x"], [False, "y"]]), "", format="categorical", ignore_columns="b"
    )
    assert list(db) == baskets("a=True, a=1, a=0, a=False")


def test_a_formula_with_a_value_is_that_value():
    source, file = zipfile.ZipFile(io.BytesIO(xlsx([["a", "b"], [1, 0], [0, "=A2"]]))), io.BytesIO()
    with zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<v />", b"<v>1</v>").replace(b"<v></v>", b"<v>1</v>"))
    assert list(read(file.getvalue(), "")) == baskets("a, b")


@pytest.mark.parametrize("write", [parquet.write_table, feather.write_feather])
def test_a_long_column_of_lists(write):
    lists = [None] * 3200 + [["tea", " jam"], [], ["jam", None]] * 500
    content = written(write, pa.table({"id": range(4700), "items": lists, "tags": [[1]] * 4700}))
    assert list(read(content, "")) == [set()] * 3200 + baskets("tea jam, , jam") * 500
    assert read(content, "", format="categorical", ignore_columns="tags").items == ("items=jam", "items=tea")


def test_margins_of_a_long_parquet_file():
    frame = pd.DataFrame({"order": [f"T{at // 2}" for at in range(4000)], "item": ["tea", "jam"] * 2000, "qty": 1})
    frame.loc[len(frame)] = ["Total", None, 4000]
    assert list(read(frame.to_parquet(row_group_size=700), "")) == [{"tea", "jam"}] * 2000
    slots = pd.DataFrame([["tea", "jam"], ["jam", None]] * 2000, columns=["Item 1", "Item 2"])
    assert list(read(slots.to_parquet(), "")) == baskets("tea jam, jam") * 2000
    with pytest.raises(FormatError, match=r"row 4001, column 2 \('b'\): the missing value"):
        read(pd.DataFrame({"a": [1, 0] * 2000 + [1], "b": [0, 1] * 2000 + [None]}).to_parquet(), "")


def nested_orders(n_rows):
    random = np.random.default_rng(n_rows)
    lines = [
        [{"sku": f"s{sku}", "qty": 1} for sku in random.integers(9, size=size)]
        for size in random.integers(4, size=n_rows)
    ]
    return [
        {"who": {"id": at // 2, "town": "ab"[at % 2]}, "lines": None if at % 50 == 7 else each}
        for at, each in enumerate(lines)
    ]


@pytest.mark.parametrize("n_rows", [20, 4000])
@pytest.mark.parametrize(
    "save",
    [
        lambda rows: written(parquet.write_table, pa.Table.from_pylist(rows), row_group_size=700),
        lambda rows: written(feather.write_feather, pa.Table.from_pylist(rows), chunksize=300),
        lambda rows: written(pl.DataFrame(rows).write_ipc),
        json.dumps,
    ],
)
def test_records_give_a_column_for_each_field(save, n_rows):
    rows = nested_orders(n_rows)
    content, expected = save(rows), [{line["sku"] for line in row["lines"] or ()} for row in rows]
    db = read(content, "", class_column="who.town", format="baskets")
    assert (list(db), db.classes) == (expected, ("a", "b") * (n_rows // 2))
    with pytest.warns(UserWarning, match="have no item"):
        db = read(content, "", format="long", transaction_column="who.id", item_column="lines.sku")
    assert list(db) == [expected[at] | expected[at + 1] for at in range(0, n_rows, 2)]


@pytest.mark.parametrize(
    "kind", [pa.large_list(pa.string()), pa.list_(pa.string(), 2), pa.list_view(pa.string())], ids=str
)
def test_each_type_of_list(kind):
    content = written(feather.write_feather, pa.table({"items": pa.array([["a", "b"], None, ["b", "c"]] * 1100, kind)}))
    assert list(read(content, "")) == baskets("a b, , b c") * 1100


@pytest.mark.parametrize(
    "cells",
    [pa.array([[["a"], ["b"]]] * 2), pa.array([[("a", 2)]] * 2, pa.map_(pa.string(), pa.int8()))],
    ids=["lists", "map"],
)
def test_deeper_nesting_is_refused_only_where_it_is_used(cells, stored):
    columns = {"order": [1, 1], "item": ["tea", "jam"], "more": cells}
    for save in (
        stored,
        lambda columns, **options: read(json.dumps(pa.table(columns).to_pylist()), "a.json", **options),
    ):
        assert list(save(columns, **LONG)) == baskets("tea jam")
        for used, options in (({"items": cells}, {}), (columns, {"format": "categorical"})):
            with pytest.raises(FormatError, match="lists of lists"):
                save(used, **options)


def test_a_dictionary_of_records_gives_its_fields():
    ages = pa.DictionaryArray.from_arrays([1, None, 0], [{"left": 0, "right": 30}, {"left": 30, "right": 60}])
    db = read(written(feather.write_feather, pa.table({"age": ages})), "", format="categorical")
    assert list(db) == baskets("age.left=30 age.right=60, , age.left=0 age.right=30")


def test_a_filter_on_lists_is_refused(stored):
    with pytest.raises(FormatError, match="'items' holds lists"):
        stored({"items": [["tea"], ["tea", "jam"]]}, filters=[("items", "==", "tea")])


def test_the_frame_behind_a_file_of_records_is_encoded_as_the_file_is():
    rows = nested_orders(20)
    for options in (
        {"format": "baskets", "class_column": "who.town"},
        {"format": "categorical", "bins": {"who.id": 2}},
    ):
        db = read(written(parquet.write_table, table := pa.Table.from_pylist(rows)), "", **options)
        for same in (table, table.to_pandas(), pl.from_arrow(table), rows):
            assert (list(db.encode(same)), db.encode(same).classes) == (list(db), db.classes)


def test_columns_of_one_name_are_told_apart_by_position():
    table = pa.Table.from_arrays([[0] * 4000, [at // 2 for at in range(4000)], ["tea", "jam"] * 2000], ["a"] * 3)
    db = read(written(feather.write_feather, table), "", transaction_column=1, item_column=2)
    assert list(db) == [{"tea", "jam"}] * 2000


@pytest.mark.parametrize("save", [lambda frame: frame.to_parquet(), lambda frame: frame.to_json(orient="records")])
def test_a_late_null_among_words_is_located(save):
    frame = pd.DataFrame({"a": ["yes", "no"] * 2000, "b": [*["no", "yes"] * 1999, None, "no"]})
    with pytest.raises(FormatError, match=r"row 3999, column 2 \('b'\): the missing value"):
        read(save(frame), "")
