import bz2
import gzip
import io
import json
import lzma
import subprocess
import sys
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

from closedglobal import Database, FormatError, LimitError
from closedglobal.base import limits
from closedglobal.inputs.text import compression
from support.reading import read

MEGABYTE = b"1 2 3 4 5 6 7 8\n" * 65536


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("inside.dat", content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("limit", "unit"), [("MAX_FILE_BYTES", b"1 2\n"), ("MAX_LINE_LENGTH", b"1 "), ("MAX_TRANSACTIONS", b"\n")]
)
def test_endless_input_is_refused(limit, unit, monkeypatch, tmp_path):
    class Endless(io.RawIOBase):
        def read(self, size):
            return unit * (size // len(unit))

    monkeypatch.setattr(limits, limit, 3_000_000)
    (tmp_path / "long.dat").write_bytes(unit * 3_100_000)
    for source in (Endless(), io.BytesIO(gzip.compress(unit * 5_000_000, 1)), tmp_path / "long.dat"):
        with pytest.raises(LimitError, match="3,000,000"):
            Database.read(source)


@pytest.mark.parametrize(
    "pack",
    [
        lambda n: gzip.compress(MEGABYTE * n, 1),
        lambda n: gzip.compress(MEGABYTE) * n,  # its stated size is that of the last part
        lambda n: lzma.compress(MEGABYTE, preset=0) * n,
        lambda n: bz2.compress(b"1" * 16383 + b"\n") * 64 * n,
        lambda n: zipped(MEGABYTE * n),
    ],
)
def test_a_bomb_names_the_limit_without_filling_the_memory(pack, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 30 << 20)
    monkeypatch.setattr(compression, "_TRUSTED_BYTES", 1 << 20)
    bomb = pack(32)
    tracemalloc.start()
    try:
        with pytest.raises(LimitError, match="limit on size"):
            read(bomb)
        assert tracemalloc.get_traced_memory()[1] < 12 << 20
    finally:
        tracemalloc.stop()


def test_data_that_packs_well_is_read_whole(monkeypatch):
    monkeypatch.setattr(compression, "_TRUSTED_BYTES", 1 << 20)
    assert len(read(gzip.compress(MEGABYTE * 3), "a.dat")) == 3 * 65536


def test_a_gzip_file_cut_short_is_damaged_whatever_size_it_seems_to_state():
    with pytest.raises(FormatError, match="damaged"):
        read(gzip.compress(MEGABYTE)[:-20] + b"\xff" * 4)


@pytest.mark.parametrize(
    ("limit", "most"), [("MAX_FILE_BYTES", 15_000), ("MAX_TRANSACTIONS", 999), ("MAX_OCCURRENCES", 999)]
)
@pytest.mark.parametrize("method", ["to_parquet", "to_feather", "to_excel", "to_json"])
def test_the_limits_hold_in_every_container(method, limit, most, monkeypatch):
    file = io.BytesIO()
    getattr(pd.DataFrame({"order": range(1000), "item": [f"a long label {n}" for n in range(1000)]}), method)(file)
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(LimitError, match=f"{most:,}"):
        read(file.getvalue())


def test_json_may_be_one_long_line(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_LENGTH", 100)
    assert len(read(json.dumps([["a", "b"], ["a"]] * 50))) == 100


def test_a_sheet_with_a_far_cell_is_refused():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "a"
    book.save(file)
    with pytest.raises(LimitError, match="too many cells"):
        read(file.getvalue())


@pytest.mark.parametrize("n_rows", [4000, 150_000])
def test_short_rows_under_a_huge_header_are_refused(n_rows):
    text = ",".join(f"c{at}" for at in range(3000)) + "\n" + "x\n" * n_rows
    with pytest.raises(LimitError, match="too many cells"):
        Database.read(io.StringIO(text), format="categorical", header=True)


CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
from closedglobal import Database, FormatError, LimitError
for path in sys.argv[1:]:
    try:
        print(len(Database.read(path, format="categorical" if "repeats" in path else None)))
    except (FormatError, LimitError) as error:
        print("memory" if "fit in memory" in str(error) else "refused")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
def test_small_files_that_unpack_to_gigabytes(tmp_path):
    repeats = pa.DictionaryArray.from_arrays(np.zeros(8192, np.int32), ["a" * 2**20])
    nulls = pa.LargeListArray.from_arrays([0, 1_500_000_000], pa.Array.from_buffers(pa.null(), 1_500_000_000, [None]))
    nested = pa.ListArray.from_arrays(np.arange(8193, dtype=np.int32), repeats)
    for name, column in {"repeats": repeats, "nulls": nulls, "nested": nested}.items():
        feather.write_feather(pa.table({"a": column}), tmp_path / f"{name}.feather")
    many_nulls = pa.table({"a": pa.ListArray.from_arrays([0, 2_000_000], pa.nulls(2_000_000))})
    feather.write_feather(pa.concat_tables([many_nulls] * 1000), tmp_path / "batches.feather")
    parquet.write_table(
        pa.table({"a": repeats}),
        tmp_path / "repeats.parquet",
        store_schema=False,
        write_statistics=False,
        dictionary_pagesize_limit=1 << 22,
    )
    for row, column in ((9900, 10_000), (3000, 3000)):
        book = openpyxl.Workbook()
        book.active["A1"] = book.active.cell(row, column).value = "a"
        book.save(tmp_path / f"far{row}.xlsx")
    for n_lines in (3000, 30_000):
        lines = [{f"a{at}": 1, f"b{at}": 1} for at in range(n_lines)]
        (tmp_path / f"keys{n_lines}.jsonl").write_text("\n".join(map(json.dumps, lines)))
    (tmp_path / "inner.json").write_text(json.dumps([{"id": 1, "facts": line} for line in lines]))
    paths = sorted(map(str, tmp_path.iterdir()))
    printed = subprocess.check_output([sys.executable, "-c", CAPPED, *paths], text=True, timeout=120).split()
    assert printed == ["8192" if "repeats" in path else "refused" for path in paths]


def test_long_utf16_file_is_refused_by_its_start(tmp_path):
    rows = "".join(f"{i % 7 + 1},{i % 11 + 20},{i % 5 + 1},{900000000 + i}\n" for i in range(1000)) * 300
    (tmp_path / "a.csv").write_bytes(rows.encode("utf-16") + b"\0")  # decoding it all would fail on the odd byte
    with pytest.raises(FormatError, match="ambiguous"):
        Database.read(tmp_path / "a.csv")
