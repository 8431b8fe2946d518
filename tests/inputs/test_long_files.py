"""A long file is refused by its start, unless later rows could change the verdict."""

import io
import json
import random

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from closedglobal import Database, FormatError
from closedglobal.inputs import files
from closedglobal.inputs.formats import arrow_files, json_start
from closedglobal.inputs.formats import json as json_format
from closedglobal.inputs.formats.sheets import shortening, workbook
from closedglobal.inputs.text import sources
from support.reading import SAMPLES, in_blocks, outcome
from support.workbooks import ods, xlsb, xlsx

NAMES = ["InvoiceNo", "StockCode", "Description"]
JSON = {
    **{
        orient: lambda frame, orient=orient: frame.to_json(orient=orient)
        for orient in ("columns", "records", "split", "index", "table")
    },
    "lines": lambda frame: frame.to_json(orient="records", lines=True),
    "indented lists": lambda frame: json.dumps(frame.to_dict("list"), indent=1),
}


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    for module, name in ((files, "_LONG"), (files, "_LONG_CSV"), (sources, "_SHORT")):
        monkeypatch.setattr(module, name, 1 << 10)
    monkeypatch.setattr(shortening, "_KEPT_BYTES", 1 << 15)


def read(content, **options):
    return Database.read(io.BytesIO(content if isinstance(content, bytes) else content.encode()), **options)


def invoices(n_rows):
    return [[at // 3, at % 7, f'a "red]}} cup {at % 7}\\'] for at in range(n_rows)]


def results_of(monkeypatch, owner, name):
    results, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: results.append(result := function(*given)) or result)
    return results


def refusal_and_reading(content, parsed, count_rows):
    """How many rows the refusal has seen, and the size of the database that its first reading gives."""
    with pytest.raises(FormatError, match=r"\(1\) a row for each item") as caught:
        read(content)
    return max(map(count_rows, parsed)), len(read(content, **caught.value.readings[0].options))


@pytest.mark.parametrize("shape", JSON)
def test_json_is_refused_by_its_start(shape, monkeypatch):
    content = JSON[shape](pd.DataFrame(invoices(6000), columns=NAMES))
    grids = results_of(monkeypatch, json_format, "read_grid")
    n_seen, size = refusal_and_reading(content, grids, lambda grid: grid.n_rows)
    assert n_seen <= 3001 and size == 2000


@pytest.mark.parametrize("save", [xlsx, xlsb, ods])
def test_a_workbook_is_refused_by_its_start(save, monkeypatch):
    grids = results_of(monkeypatch, workbook.Workbook, "grid")
    n_seen, size = refusal_and_reading(save([NAMES, *invoices(2100)]), grids, lambda grid: grid.n_rows)
    assert n_seen < 700 and size == 700


def test_arrow_records_are_refused_by_their_start(monkeypatch):
    rows = [{"InvoiceNo": key, "p": {"code": code, "name": name}} for key, code, name in invoices(6000)]
    parquet.write_table(pa.Table.from_pylist(rows), file := io.BytesIO())
    columns = results_of(monkeypatch, arrow_files.ArrowFile, "_encoded")
    assert refusal_and_reading(file.getvalue(), columns, lambda some: len(some[0].codes)) == (3000, 2000)


def test_a_missing_column_and_a_numeric_attribute_are_reported_by_the_start(monkeypatch):
    grids = results_of(monkeypatch, workbook.Workbook, "grid")
    with pytest.raises(FormatError, match="no column 'Invoice'"):
        read(xlsb([NAMES, *invoices(2100)]), transaction_column="Invoice", item_column="Description")
    assert [grid.n_rows < 700 for grid in grids] == [True]
    with pytest.raises(FormatError, match=r"line 4: .*bins=4"):
        read("@relation r\n@attribute a numeric\n@data\n" + "2.5\n" * 5000 + "'never closed\n")


@pytest.mark.parametrize(
    "save",
    [JSON["columns"], JSON["lines"], lambda frame: frame.to_csv(index=False), lambda frame: frame.to_parquet(), "xlsb"],
)
def test_a_table_that_is_sorted_by_item_is_not_refused(save):
    rows = [[at, item, 2] for item in ("rye bread", "green tea") for at in range(10_000, 14_000)]
    frame = pd.DataFrame(rows, columns=["order", "item", "qty"])
    db = read(xlsb([["order", "item", "qty"], *rows]) if save == "xlsb" else save(frame))
    assert (len(db), db.support(["rye bread", "green tea"])) == (4000, 4000)


def test_a_long_pivot_table_is_known_by_its_last_row():
    rows = [[f"T{at}", 2 + at % 3, at % 2 * 5, at % 5] for at in range(4000)]
    rows = [["", "tea", "jam", "rye", "All"], *([*row, sum(row[1:])] for row in rows), ["All", 9, 9, 9, 27]]
    for content in (xlsb(rows), "".join(",".join(map(str, row)) + "\n" for row in rows)):
        db = read(content)
        assert (len(db), db.items, db.support(["jam"])) == (4000, ("tea", "jam", "rye"), 2000)


def test_merged_ids_are_known_by_the_end_of_a_sheet():
    rows = [["slip", "bought"], *([None if at % 2 else at, f"w{'abcde'[at % 5]}"] for at in range(2000))]
    db = read(xlsx(rows, [f"A{at}:A{at + 1}" for at in range(2, 2002, 2)]))
    assert (len(db), set(map(len, db))) == (1000, {2})


@pytest.mark.parametrize(
    "name", ["context.cxt", "dense.arff", "sparse.arff", "cp4im.txt", "lists.json", "records.jsonl"]
)
def test_a_start_that_ends_anywhere_refuses_nothing(name, monkeypatch):
    content, rows = SAMPLES[name]
    monkeypatch.setattr(files, "_LONG", 1)
    for n_first in range(content.count("@") + 3 * name.endswith("cxt") + 1, content.count("\n") + 1):
        assert in_blocks(content.encode(), name, {}, n_first=n_first, block=40)[0] == rows
    assert outcome(content.encode(), name, {})[0] == rows


@pytest.mark.parametrize("save", [json.dumps, lambda rows: "\n".join(map(json.dumps, rows))])
@pytest.mark.parametrize("early", [{}, {"items": None}])
def test_a_column_that_starts_late_is_not_missed(save, early):
    rows = [{"order_id": at, "shop": "ab"[at % 2], "day": "2024-01-01"} for at in range(4000)]
    rows = [row | ({"items": ["tea", "jam"]} if row["order_id"] >= 3500 else early) for row in rows]
    assert read(save(rows)).support(["tea", "jam"]) == 500


def test_a_mapping_whose_first_baskets_have_one_size():
    baskets = {f"{at}@shop": ["tea", "jam", "rye"][: 2 + (at >= 3500)] for at in range(4000)}
    assert read(json.dumps(baskets)).support(["rye"]) == 500


def test_a_fault_in_a_later_column_of_json_is_located():
    text = json.dumps({"order": list(range(4000)), "item": ["tea", "fault", *["jam"] * 3998]}, indent=0)
    with pytest.raises(FormatError, match="line 4006,"):
        read(text.replace('"fault"', "fault"))


def test_the_sheets_after_a_long_one_are_kept():
    with pytest.raises(FormatError, match=r'(?s)all hold data.*sheet="Data".*sheet="Later"'):
        read(ods([NAMES, *invoices(900)], later=[["order", "item"], [1, "tea"], [1, "jam"]]))


@pytest.mark.parametrize("save", [JSON["lines"], lambda frame: frame.to_csv(index=False), pd.DataFrame.to_parquet])
def test_every_container_is_judged_by_as_many_rows(save):
    def listed(n_single):
        return save(
            pd.DataFrame(
                {"order_id": range(n_single + 3000), "items": ["tea"] * n_single + ["tea;jam", "jam;rye"] * 1500}
            )
        )

    assert read(listed(1100)).items == ("jam", "rye", "tea")
    with pytest.warns(UserWarning, match="is read as one item.*item_separator"):
        read(listed(3500))


def test_a_long_header_of_arff():
    header = "".join(f"@attribute a{at} {{x,y}}\n" for at in range(3500))
    assert len(read(f"@relation r\n{header}@data\n{{7 y}}\n").items) == 3500


def test_shortened_json_has_the_first_entries_of_each_column():
    rng = random.Random(0)
    words = ["", "\\", '"', '\\"', "],", "},{", "é", "\\\\"]
    for _ in range(8):
        cells = [rng.choice([rng.choice(words), [rng.choice(words), {"k": [1, 2]}], None, 1.5]) for _ in range(3100)]
        value = {rng.choice(words): cells, "b": dict(enumerate(cells)), "meta": {"a": [1, 2]}}
        expected = {
            name: list(each.items())[:3000] if isinstance(each, dict) else each[:3000]
            for name, each in json.loads(json.dumps(value)).items()
        }
        found = json.loads(json_start.shortened(json.dumps(value, ensure_ascii=rng.random() < 0.5).encode()))
        assert {
            name: list(each.items()) if isinstance(each, dict) else each for name, each in found.items()
        } == expected


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"ann": list(range(3200)), "bob": list(range(3300))}),  # baskets, which cut would look like columns
        json.dumps({"a": list(range(3200)), "b": list(range(3200))})[:-900],
        "[" * 5000,
        "]}," * 5000,
    ],
    ids=range(4),
)
def test_json_that_cannot_be_shortened(text):
    assert json_start.shortened(text.encode()) is None
