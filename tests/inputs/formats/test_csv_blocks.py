"""A long CSV file gives the same through PyArrow, through the csv module, and as one short text."""

import csv
import gzip
import io
import random
import sys

import pandas as pd
import pytest

from closedglobal import Database, FormatError
from closedglobal.base import progress
from closedglobal.inputs.formats import csv_blocks
from closedglobal.inputs.text import sources
from support.reading import in_blocks, outcome, read

LONG = {"format": "long", "header": True, "transaction_column": 0, "item_column": 1}
CELLS = ["tea", "jam", "007", "7", "rye bread and more", '"a,b"', '"say ""hi"""', '"two\nlines"', "thé", "NA", '"NA"']
ODD = [" tea ", ' "a,b" ', '5" nail', '="07"', '"=""07"""', "", '""', " ", "\xa0", "?", " NA", '"open', '"a"b', "a\rb"]


def random_table(rng):
    separator, end = rng.choice([",", ",", ";", "\t", "::", "\uff0c"]), rng.choice(["\n", "\n", "\r\n", "\r\r\n"])
    rows = [["order", "item", "note"], *([str(at), "tea", rng.choice(['"NA"', "x"])] for at in (1, 1, 2))]
    for at in range(40):
        row = [str(at // 3), *(rng.choice(ODD if rng.random() < 0.03 else CELLS) for _ in range(2))]
        rows.append(rng.choices([row, row[:2], [*row, ""], [], ["", "", ""], [*row, "x"]], [200, 3, 3, 3, 3, 0.3])[0])
    rows[1][2] = rows[2][2] = rows[3][2] = '"NA"'
    text = "".join(separator.join(row) + end for row in rows)
    return text.removesuffix(end * rng.randint(0, 1)).encode(rng.choice(["utf-8", "utf-8-sig"])), separator


@pytest.mark.parametrize("options", [LONG, {"format": "categorical", "header": True}], ids=["long", "categorical"])
def test_random_tables(options):
    n_read = 0
    for seed in range(60):
        content, separator = random_table(random.Random(seed))
        given = options | {"separator": separator}
        whole = outcome(content, "a.csv", given)
        fast, plain = (in_blocks(content, "a.csv", given, n_first=4, block=90, has_arrow=has) for has in (True, False))
        assert fast == plain, content
        if isinstance(whole, str):
            assert isinstance(fast, str), content
        else:
            assert fast[:4] == whole[:4], content
            n_read += 1
    assert n_read > 30


def orders(n_rows=40_000):
    return [[at // 5, f'item "{at * 7 % 100}", boxed', 1 + at % 3] for at in range(n_rows)]


def saved(path, rows, header=("order", "item", "qty"), encoding="utf-8", **dialect):
    with open(path, "w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows([header, *rows])
    return path


@pytest.mark.parametrize(
    "saving", [{}, {"quoting": csv.QUOTE_NONNUMERIC}, {"encoding": "utf-16"}, {"lineterminator": "\r"}], ids=str
)
def test_pyarrow_parses_a_regular_file(saving, tmp_path, monkeypatch):
    path = saved(tmp_path / "a.csv", orders(), **saving)
    monkeypatch.setattr(csv_blocks.CsvRest, "_split", None)
    db = Database.read(path, format="long")
    expected = pd.DataFrame(orders()).groupby(0)[1].agg(frozenset)
    assert (list(db), db.ids) == (expected.tolist(), tuple(expected.index))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("late", [[["order", "item", "qty"], [7999, "tea", 1]], [[7999, "tea", 1], ["Total", "", 9]]])
def test_late_margins_are_no_data(late, tmp_path):
    db = Database.read(saved(tmp_path / "a.csv", orders() + late), format="long")
    assert (len(db), len(db.items), db.cover(["tea"])) == (8000, 101, [7999])


@pytest.mark.parametrize(
    ("late", "message"),
    [
        (["", "tea", 1], "line 40003: the transaction key is missing"),
        ([1, "tea", 1, "x"], "line 40003 has 4 cells"),
        ([1, "чайник", 1], "line 40003 is not valid utf-8"),
    ],
)
def test_a_late_fault_is_located(late, message, tmp_path):
    rows = orders()
    rows[20_000][1] = "two\nlines"
    with pytest.raises(FormatError, match=message):
        Database.read(saved(tmp_path / "a.csv", [*rows, late], encoding="cp1251"), format="long")


def test_a_late_letter_of_windows_1252(tmp_path):
    db = Database.read(saved(tmp_path / "a.csv", [*orders(), [1, "thé £5", 1]], encoding="cp1252"), format="long")
    assert db.cover(["thé £5"]) == [1]
    assert db.notes["encoding"].startswith("windows-1252")


def test_two_encodings_far_apart_are_refused():
    with pytest.raises(FormatError, match="line 2 is not valid utf-8"):
        read("order,item\n1,thé\n".encode("cp1252") + b"2,rye bread\n" * 30_000 + "3,thé\n".encode())


def test_an_odd_row_slows_only_its_neighbours(tmp_path, monkeypatch):
    sizes, split = [], csv_blocks.CsvRest._split
    monkeypatch.setattr(csv_blocks.CsvRest, "_split", lambda *at: sizes.append(len(at[1])) or split(*at))
    assert len(Database.read(saved(tmp_path / "a.csv", [*orders(), []]), format="long")) == 8000
    assert 0 < sum(sizes) < (tmp_path / "a.csv").stat().st_size / 10


def test_what_the_first_rows_do_not_show_is_not_misread():
    members = "".join(f"{at // 2},2020-01-01,tea{at % 2}\n" for at in range(20_000))
    assert len(read("member_id,date,item\n" + members)) == 10_000
    with pytest.raises(FormatError, match="ambiguous"):
        read("member_id,date,item\n" + members + "1,2020-02-01,jam\n")
    by_item = "".join(f"{at},{item}\n" for item in ("rye bread", "green tea") for at in range(20_000))
    assert set(read("order,item\n" + by_item)) == {frozenset({"rye bread", "green tea"})}
    with pytest.raises(FormatError, match="line 60002: column 2 has a value, but no name"):
        read("a,,b\n" + "1,,0\n0,,1\n" * 30_000 + "1,1,1\n")
    assert list(read("a,b\nb\nb,c,a\n" * 30_000 + "a,b,c,d,e\n"))[-1] == set("abcde")


@pytest.mark.parametrize("kind", ["path", "stream", "gzip"])
def test_a_refusal_reads_only_the_start(kind, tmp_path, monkeypatch):
    content = b"InvoiceNo,StockCode,Description\n" + b"1,7,red cup\n1,8,red jar\n2,7,red cup\n" * 400_000
    (tmp_path / "a.csv").write_bytes(content)
    source = {"path": tmp_path / "a.csv", "stream": io.BytesIO(content)}.get(kind)
    source = source or io.BytesIO(gzip.compress(content, 1)[:-99])  # to reach its end would be another error
    sizes, get = [], sources.FileBytes.__getitem__
    monkeypatch.setattr(sources.FileBytes, "__getitem__", lambda *at: sizes.append(len(part := get(*at))) or part)
    with pytest.raises(FormatError, match=r"\(1\) a row for each item"):
        Database.read(source)
    if kind != "gzip":
        assert 0 < (sum(sizes) if kind == "path" else source.tell()) < 0.7 * len(content)


def test_a_long_read_names_the_extra_and_shows_progress(tmp_path, monkeypatch, capsys):
    path = saved(tmp_path / "a.csv", orders(15_000))
    monkeypatch.setattr(progress, "_DELAY_SECONDS", -1)
    monkeypatch.setattr(csv_blocks, "_LONG_WITHOUT_ARROW", 1000)
    fast = Database.read(path, format="long", progress=False)
    assert capsys.readouterr().err == ""
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.warns(UserWarning, match=r"closedglobal\[arrow\]"):
        assert list(Database.read(path, format="long", progress=True)) == list(fast)
    assert "reading" in capsys.readouterr().err
