import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tarfile
import zipfile

import pytest

from closedglobal import Database, FormatError, InputError, count_patterns
from closedglobal.inputs.formats import arff
from support import data
from support.reading import ARFF_HEADER, NAMED, SAMPLES, read

TABLES = [name for name in SAMPLES if name.endswith(".csv")]


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("inside.txt", content)
    return file.getvalue()


def by_cell(change):
    return lambda text: "".join(",".join(map(change, line.split(","))) + "\n" for line in text.splitlines())


SAVINGS = {
    "clean": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text[:-1].encode(),
    "stray spaces": lambda text: text.replace("\n", " \n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zip": lambda text: zipped(text.encode()),
}
TABLE_SAVINGS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "quoted": by_cell(lambda cell: f'"{cell}"'),
    "spaces": by_cell(lambda cell: f" {cell}  "),
    "quoted with spaces": by_cell(lambda cell: f' "{cell}" '),
    "padding": lambda text: text.replace("\n", ",,\n"),
    "excel hint": lambda text: "sep=;\n" + text.replace(",", ";"),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_however_saved(name, saving, tmp_path):
    text, rows = SAMPLES[name]
    (tmp_path / name).write_bytes(SAVINGS[saving](text))
    assert list(Database.read(tmp_path / name)) == rows
    assert list(read(SAVINGS[saving](text), name="")) == rows


@pytest.mark.parametrize("saving", TABLE_SAVINGS)
@pytest.mark.parametrize("name", TABLES)
def test_every_layout_however_saved(name, saving):
    text, rows = SAMPLES[name]
    for options in ({}, {"format": name.removesuffix(".csv")}):
        db = read(TABLE_SAVINGS[saving](text), **options)
        assert (list(db), db.notes["format"]) == (rows, name.removesuffix(".csv"))


@pytest.mark.parametrize("title", ["Sales of May\n", "Sales of May,,\n\n"])
@pytest.mark.parametrize("name", TABLES[1:])
def test_a_title_above_the_header(name, title):
    text, rows = SAMPLES[name]
    assert list(read(title + text)) == rows


@pytest.mark.parametrize(("one", "zero"), [("TRUE", "FALSE"), ("yes", "no"), ("x", ""), ("1.0", "0.0")])
def test_marks_for_one(one, zero):
    text = SAMPLES["onehot.csv"][0].translate({ord("1"): one, ord("0"): zero})
    assert list(read(text)) == NAMED


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        ("a,NA\nnone\n", {}, [{"a", "NA"}, {"none"}]),
        ("a,b\nx,y\nx\n", {}, [set("ab"), set("xy"), set("x")]),
        ("a,b,c,d\n", {}, [set("abcd")]),
        ("a,b\nb,c\na,c\n", {}, [set("ab"), set("bc"), set("ac")]),
        ('"a,b","say ""hi"""\nc\n', {}, [{"a,b", 'say "hi"'}, {"c"}]),
        ("1,2,3\n2\n3,1\n", {}, [{1, 2, 3}, {2}, {1, 3}]),
        ("007,7\n7\n", {"format": "baskets"}, [{"007", "7"}, {"7"}]),
        ("Item 1,Item 2\na,b\nc,\n", {}, [{"a", "b"}, {"c"}]),
        (",a,b\n0,1,0\n1,1,1\n2,0,0\n", {}, [{"a"}, {"a", "b"}, set()]),
        ("a,b\n3,0\n1,2\n", {"format": "onehot"}, [{"a"}, {"a", "b"}]),
        ("1,a\n1,b\n2,a\n3,c\n3,a\n", {}, [{"a", "b"}, {"a"}, {"a", "c"}]),
        ("u,d,i\n1,1,a\n1,2,b\n1,1,c\n", {"transaction_column": ["u", "d"], "item_column": "i"}, [{"a", "c"}, {"b"}]),
        ("t1,a,b\nt2,b\n", {"format": "baskets", "transaction_column": 0}, [{"a", "b"}, {"b"}]),
        ("a b\nb\n", {"separator": " "}, [{"a", "b"}, {"b"}]),
        (f"{10**15} {10**30}\n", {"format": "fimi"}, [{10**15, 10**30}]),
        ("", {}, []),
        ("# exported in May\na,b\nb\n", {}, [{"a", "b"}, {"b"}]),
        ("TID,Item1,Item2\n1,a,b\n2,a,\n", {}, [{"a", "b"}, {"a"}]),
        (",0,1\n0,a,b\n1,a,\n", {}, [{"a", "b"}, {"a"}]),
        (",0,1\n0,a,b\n1,a,\n", {"format": "baskets"}, [{"a", "b"}, {"a"}]),
        ("Item(s),Item 1,Item 2\n2,a,b\n1,a,\n", {"ignore_columns": 0}, [{"a", "b"}, {"a"}]),
        (",p,q\n0,a,b\n1,a,\n", {"format": "categorical"}, [{"p=a", "q=b"}, {"p=a"}]),
        (",p,q,r\n0,a,b,c\n1,a,b,c\n", {}, [{"p=a", "q=b", "r=c"}] * 2),
        ("id,order_id,product_id\n1,5,70\n2,5,80\n3,6,70\n", {}, [{70, 80}, {70}]),
        ('TID,Items\n1,"a, b"\n2,a\n3,\n', {"item_separator": ","}, [{"a", "b"}, {"a"}, set()]),
        (
            "id,title,genres\n1,x,a|b\n2,y,a\n",
            {"item_separator": "|", "item_column": 2, "transaction_column": "id"},
            [{"a", "b"}, {"a"}],
        ),
        (
            "['a, b', \"c's\"]\n{d,e}\n[]\n",
            {"separator": "\t", "item_separator": ","},
            [{"a, b", "c's"}, {"d", "e"}, set()],
        ),
    ],
)
def test_small_files(text, options, rows):
    assert list(read(text, **options)) == rows


def test_classes_are_kept_apart():
    assert read(SAMPLES["cp4im.txt"][0]).classes == (1, 0, 1, 0)
    for name in ("dense.arff", "sparse.arff", "categorical.csv"):
        db = read(SAMPLES[name][0], class_column="a")
        assert (db.classes, db.items) == (tuple("ppqq"), ("b=r", "b=é", "c=u"))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.dat", "1 2\n3 x4\n", "a.dat: line 2: 'x4'"),
        ("a.dat", "1 2\n-3\n", "line 2: '-3'"),
        ("a.txt", "1 7\n1 8\n2 7\n3 9\n3 7\n", "long or one-hot table"),
        ("a.csv", "1,7\n2,8\n1,8\n3,9\n2,7\n", "ambiguous.*--format baskets"),
        ("a.csv", "1,a\n2,b\n1,b\n3,c\n2,a\n", "ambiguous.*--transaction-column"),
        ("a.csv", "who,what\nann,tea\nbob,tea\nann,jam\n", "ambiguous"),
        ("a.csv", "a,b,c\n1,0,0\n0,1,0\n2,1,0\n0,0,1\n1,1,0\n", "ambiguous.*onehot"),
        ("a.csv", 'TID,Items\n1,"a,b"\n2,a\n', "'TID', 'Items'.*--item-separator"),
        ("a.csv", "чайник,a\nb\n".encode("cp1251"), "--text-encoding"),
        ("a.spmf", "1 2 -1 3 -1 -2\n", "sequences"),
        ("a.csv", "a,b;c\nd;e,f\n", "--separator"),
        ("a.csv", 'a,b\n"c,d\ne\n', "line 2: a quoted cell"),
        ("a.csv", "order,item\n1,a\n1,b\n,c\n", "line 4: the transaction key is missing"),
        ("a.csv", "é,a\n".encode() + b"\xe9\n", "line 2 is not valid utf-8.*--text-encoding"),
        ("a.arff", ARFF_HEADER + "p,r\n", "line 7: 2 values for 3"),
        ("a.arff", ARFF_HEADER + "p,z,u\n", "line 7: 'z' is not a declared value"),
        ("a.arff", "@attribute n numeric\n@data\n2.5\n", "line 3.*discretise"),
        ("a.cxt", "B\n\n1\n2\n\no\na\nb\nX\n", "line 9: expected 2 marks"),
        ("a.cxt", "B\n\n999999999999\n2\n\no\n", "line 3"),
        ("a.txt", "@ITEM=1=a\n@ITEM=2=a\n1 2\n", "'a' is given 2 times"),
        ("a.gz", gzip.compress(b"1 2\n" * 99)[:-9], "damaged"),
        ("a.csv", "day,sold\n2020-01-01,7\n2020-01-02,9\n2020-01-03,7\n", "ambiguous"),
        ("a.txt", "@ATTRIBUTEDEF=X\n@NAME=one\n1 2\n", "instances to cluster"),
        ("a.xml", "<baskets/>", "XML or HTML"),
        ("a.rds", gzip.compress(b"X\n\0\0\0\3"), "write.csv"),
        ("a.tgz", gzip.compress(tarfile.TarInfo("a.dat").tobuf()), "tar archive"),
    ],
)
def test_errors_name_the_cause(name, text, message):
    with pytest.raises(FormatError, match=f"(?s){message}"):
        read(text, name)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("2,a,b\n1,a\n", {"format": "baskets"}, "first column's numbers"),
        ("x,{a,b}\nx,{a,c}\n", {"format": "baskets"}, "brackets"),
        ('TID,Items\n1,"a,b"\n2,a\n', {"transaction_column": 0, "item_column": 1}, "--item-separator"),
        ("order,item,qty\n1,a,1\n1,b,0\n2,a,1\n", {}, "line 3: 'qty' is 0"),
        ("order,item\n1,a\n1,b\nTotal\n", {}, "have no item"),
        ("caf\xe9,a\ncafe\u0301\n", {}, "look alike"),
    ],
)
def test_doubtful_files_are_read_with_a_warning(text, options, message):
    with pytest.warns(UserWarning, match=message):
        read(text, **options)


def test_missing_files_and_bad_options(tmp_path):
    for path in (tmp_path / "nothing.dat", tmp_path):
        with pytest.raises(FormatError, match=path.name):
            Database.read(path)
    for options in ({"format": "xls"}, {"encoding": "klingon"}, {"separator": "tab"}, {"class_column": "z"}):
        with pytest.raises(InputError, match=next(iter(options.values()))):
            read("a,b\n1,0\n", **options)


@data.needs_data
@pytest.mark.parametrize("saving", ["clean", "utf-16", "windows", "stray spaces"])
@pytest.mark.parametrize(("name", "n_rows", "n_items", "min_support", "count"), data.FORMAT_FILES)
def test_real_files(name, n_rows, n_items, min_support, count, saving):
    content = (data.FOLDER / "formats" / name).read_bytes()
    text = (gzip.decompress(content) if name.endswith(".gz") else content).decode().replace("\r\n", "\n")
    db = read(SAVINGS[saving](text), name)
    assert (len(db), len(db.items), count_patterns(db, min_support)) == (n_rows, n_items, count)


def test_a_tiny_file_loads_no_reader_that_it_does_not_need(tmp_path):
    for name in ("fimi.dat", "baskets.csv"):
        (tmp_path / name).write_text(SAMPLES[name][0], encoding="utf-8")
    program = (
        "import sys, closedglobal\nfor name in sys.argv[1:]: closedglobal.Database.read(name); print(*sys.modules)"
    )
    paths = [tmp_path / "fimi.dat", tmp_path / "baskets.csv"]
    fimi, table = subprocess.check_output([sys.executable, "-c", program, *paths], text=True).splitlines()
    assert "inputs.formats.numbered" in fimi and "inputs.tables" not in fimi and "inputs.tables" in table
    assert [name for name in ("pyarrow", "tqdm", "csv_blocks", "inputs.objects", "recipes") if name in table] == []


def test_a_large_sparse_arff_file_is_never_made_dense(monkeypatch):
    text = "@attribute 'a\\\\b' real\n@attribute c real\n@attribute n real\n@attribute y {p,q}\n"
    text += "@data\n{0 1,2 5}\n{0 1,1 1,3 q}\n{1 0}\n"
    expected = [{"a\\b", "n>0"}, {"a\\b", "c", "n<=0"}, {"n<=0"}]
    assert list(read(text, bins={"n": [0]}, class_column="y")) == expected
    monkeypatch.setattr(arff, "_MOST_DENSE_CELLS", 0)
    monkeypatch.setattr(arff.limits, "MAX_OCCURRENCES", 11)  # of the 12 cells
    assert list(read(text, bins={"n": [0]}, class_column="y")) == expected
