"""Workbooks, Parquet, Feather and JSON, as pandas, Polars and openpyxl write them, give what CSV gives."""

import gzip
import io
import json
import pickle
import sys

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from closedglobal import FormatError, InputError, MissingDependencyError
from closedglobal.adapters.cli import main
from support.reading import NAMED, SAMPLES, baskets, read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LISTS = [sorted(row) for row in NAMED]
FRAMES = {
    **{
        name: (pd.read_csv(io.StringIO(SAMPLES[f"{name}.csv"][0])), SAMPLES[f"{name}.csv"][1])
        for name in ("onehot", "long", "categorical")
    },
    "booleans": (pd.read_csv(io.StringIO(SAMPLES["onehot.csv"][0])).astype(bool), NAMED),
    "slots": (pd.DataFrame([[*row, None, None][:3] for row in LISTS], columns=["Item 1", "Item 2", "Item 3"]), NAMED),
    "numbers": (pd.DataFrame([[5, 7], [7, None], [5, 9]], columns=["Item 1", "Item 2"]), baskets("5 7, 7, 5 9")),
    "joined": (pd.DataFrame({"id": [4, 3, 2, 1], "items": [", ".join(row) for row in LISTS]}), NAMED),
}


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def arrow_stream(frame, file):
    table = pa.table(frame)
    with pa.ipc.new_stream(file, table.schema) as writer:
        writer.write(table)


WRITERS = {
    "xlsx": lambda frame, file: frame.to_excel(file, index=False, engine="openpyxl"),
    "xlsx, indexed and offset": lambda frame, file: frame.to_excel(file, startrow=2, startcol=1, engine="openpyxl"),
    "ods": lambda frame, file: frame.to_excel(file, index=False, engine="odf"),
    "parquet": lambda frame, file: frame.to_parquet(file),
    "parquet, indexed": lambda frame, file: frame.to_parquet(file, index=True),
    "parquet by Polars": lambda frame, file: pl.from_pandas(frame).write_parquet(file),
    "feather": lambda frame, file: frame.to_feather(file),
    "feather by Polars": lambda frame, file: pl.from_pandas(frame).write_ipc(file),
    "arrow stream": arrow_stream,
    "json lines": lambda frame, file: frame.to_json(file, orient="records", lines=True),
    **{
        f"json {orient}": lambda frame, file, orient=orient: frame.to_json(file, orient=orient)
        for orient in ("records", "columns", "split", "index", "table")
    },
}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("layout", FRAMES)
def test_every_layout_in_every_container(layout, writer):
    frame, rows = FRAMES[layout]
    assert list(read(written(lambda file: WRITERS[writer](frame, file)), "")) == rows


@pytest.mark.parametrize("writer", [name for name in WRITERS if not name.startswith(("xlsx", "ods"))])
def test_a_column_of_lists(writer):
    frame = pd.DataFrame({"customer": list("xyxzz"), "bought": [*LISTS, []], "sold": [True, False, True, True, True]})
    db = read(written(lambda file: WRITERS[writer](frame, file)), "", class_column="sold")
    assert (list(db), db.classes) == ([*NAMED, set()], ("True", "False", "True", "True", "True"))


def test_a_named_index_identifies_the_rows():
    for layout, index in (("long", "order"), ("onehot", pd.Index(list("wxyz"), name="shopper"))):
        assert list(read(FRAMES[layout][0].set_index(index).to_parquet(), "")) == NAMED


def test_a_null_in_a_onehot_table_is_located():
    with pytest.raises(FormatError, match=r"row 2, column 2 \('b'\): the missing value"):
        read(pd.DataFrame({"a": [1, 0, 1], "b": [0, None, 1]}).to_parquet(), "")


@pytest.mark.parametrize(
    ("value", "rows"),
    [
        ([["a", "b"], [], ["b", None]], baskets("a b, , b")),
        ([[], [1, 2], [2]], baskets(", 1 2, 2")),
        ([[1, 2], [3, 4], [1, 4]], baskets("1 2, 3 4, 1 4")),
        ([["tea", "jam"], ["oats", "rye"]], baskets("tea jam, oats rye")),
        ([["rye bread"], ["a, b"], ["NA"]], [{"rye bread"}, {"a, b"}, {"NA"}]),
        ([["order", "item"], [1, "a"], [1, "b"], [2, "a"]], baskets("a b, a")),
        ([[1, 0, 1], [0, 1, 1], [1, 0, 0]], baskets("0 2, 1 2, 0")),
        ([["T1", ["a", "b"]], ["T2", ["a"]]], baskets("a b, a")),
        ([{"a": 1, "b": 1}, {"a": True}, {}], baskets("a b, a, ")),
        (
            [{"id": 1, "lines": [{"sku": "a", "qty": 2}, {"sku": "b", "qty": 1}]}, {"id": 2, "lines": []}],
            baskets("a b, "),
        ),
        ([{"order": {"id": 1}, "items": ["a", "b"]}, {"order": {"id": 2}, "items": None}], baskets("a b, ")),
        ({"transactions": [["a", "b"], ["a"]]}, baskets("a b, a")),
        ({"name": "May", "items": ["a", "b"], "baskets": [["a", "b"], ["a"]]}, baskets("a b, a")),
        ({"meta": {"page": 1}, "data": {"order": [1, 1, 2], "item": ["a", "b", "a"]}}, baskets("a b, a")),
        ({"T1": ["a", "b"], "T2": ["a", "c"]}, baskets("a b, a c")),
        ({"ann": ["a", "b"], "bob": ["a"]}, baskets("a b, a")),
        ({"order": [1, 1, 2], "item": ["a", "b", "a"]}, baskets("a b, a")),
        ([[5, 7], [1], [0, 1], [0]], baskets("5 7, 1, 0 1, 0")),
        ({"id": 1, "items": ["a", "b"]}, baskets("a b")),
        ([], []),
    ],
)
def test_json(value, rows):
    for name, indent in (("a.json", None), ("", 2)):
        assert list(read(json.dumps(value, indent=indent), name)) == rows
    if isinstance(value, list):
        assert list(read(gzip.compress("\n".join(map(json.dumps, value)).encode()), "a.jsonl.gz")) == rows


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[["a"],\n["b",]]', "line 2, column 6 is not valid JSON"),
        ('["a"]\n{"b": 1}', "line 2 is .* not a list"),
        ('["a", "b"]', "one flat list"),
        ('[[["a"], ["b"]]]', "sequences"),
        ('{"T1": ["a"], "T1": ["b"]}', "'T1' is given 2 times"),
        ('[["\\ud800"]]', "surrogates"),
        ("[" * 100_000, "nested too deeply"),
        ("7", "expected a list"),
    ],
    ids=range(8),
)
def test_json_errors_name_the_cause(text, message):
    with pytest.raises(FormatError, match=message):
        read(text, "a.json")


def test_choosing_a_sheet(tmp_path, capsys):
    book = workbook(May=[["a", "b"], ["a"]], **{"2024": [["c", "d"], ["d"], ["c"]]})
    content = written(book.save)
    with pytest.raises(FormatError, match=r"""(?s)sheet="May" \(--sheet May\).*sheet="2024" \(--sheet 2024\)"""):
        read(content)
    for sheet in ("2024", 1, -1):
        assert list(read(content, sheet=sheet)) == baskets("c d, d, c")
    book.save(tmp_path / "a.xlsx")
    for flag, count in (("May", 2), ("1", 2), ("2", 3), ("2024", 3)):
        main(["info", str(tmp_path / "a.xlsx"), "--sheet", flag])
        assert f"transactions: {count}\n" in capsys.readouterr().out
    for sheet in ("June", 2):
        with pytest.raises(FormatError, match="the sheets are 'May', '2024'"):
            read(content, sheet=sheet)
    with pytest.raises(FormatError, match="applies only to a workbook"):
        read("a,b\na\n", sheet=0)
    with pytest.raises(InputError, match="a name or a position"):
        read(content, sheet=1.5)


def test_sheets_of_notes_and_empty_or_hidden_ones_are_passed_over():
    book = workbook(About=[["Sales of the north shop"]], Empty=[], Old=[["x", "y"]], Data=LISTS)
    book["Old"].sheet_state = "hidden"
    db = read(written(book.save))
    assert (list(db), db.notes["sheet"]) == (NAMED, "'Data'")


def test_a_cell_merged_down_belongs_to_each_row():
    book = workbook(Data=[["order", "item"], [1, "a"], [None, "b"], [2, "a"]])
    book["Data"].merge_cells("A2:A3")
    assert list(read(written(book.save))) == baskets("a b, a")


@pytest.mark.parametrize(
    ("writer", "module", "extra"), [("xlsx", "python_calamine", "sheets"), ("parquet", "pyarrow", "arrow")]
)
def test_a_missing_library_names_its_extra(writer, module, extra, monkeypatch):
    content = written(lambda file: WRITERS[writer](FRAMES["long"][0], file))
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(MissingDependencyError, match=rf"closedglobal\[{extra}\]"):
        read(content)


@pytest.mark.parametrize("writer", ["xlsx", "ods", "parquet", "feather"])
def test_a_file_cut_short_is_damaged(writer):
    with pytest.raises(FormatError, match="damaged"):
        read(written(lambda file: WRITERS[writer](FRAMES["long"][0], file))[:-40])


def test_a_crash_of_the_workbooks_reader_is_an_error(tmp_path, monkeypatch):
    content = written(workbook(Data=LISTS).save)
    (tmp_path / "python_calamine.py").write_text("import os\nos._exit(134)\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(FormatError, match="its reader crashed"):
        read(content)


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_is_refused_and_never_loaded(protocol, tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "loaded"), "w")

    for value in (LISTS, {"a": LISTS}, Trap(), FRAMES["long"][0]):
        for content in (pickle.dumps(value, protocol), gzip.compress(pickle.dumps(value, protocol))):
            with pytest.raises(FormatError, match="pickle"):
                read(content, "data.bin")
    assert not (tmp_path / "loaded").exists()
