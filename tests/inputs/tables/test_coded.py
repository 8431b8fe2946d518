"""The compiled numbering and grouping, against pandas."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from closedglobal import Database, FormatError
from closedglobal.inputs.tables.numbering import grouped, renumbered

RANDOM = np.random.default_rng(0)
DRAWS = RANDOM.integers(300, size=(2, 3000))


@pytest.mark.filterwarnings("ignore:.*look alike", "ignore:.*stray space")
@pytest.mark.parametrize(
    "spell",
    [
        lambda n: n,
        lambda n: (n - 150) * 2**55,
        lambda n: n + (2**63 - 300),
        lambda n: n - 2**62 - 2**62,
        lambda n: (n - 128).astype(np.int8),
        lambda n: n / 8 - 3,
        lambda n: pd.Series(n / 8, dtype="Float32"),
        lambda n: pd.Categorical([f"w{at}" for at in n], categories=[f"w{at}" for at in range(9000)]),
        lambda n: pd.Series(n, dtype="Int16"),
        lambda n: pd.Categorical(n, categories=range(400, -1, -1)),
        lambda n: pd.to_datetime(n, unit="D"),
        lambda n: ["x" * (at % 20) + "é" * (at % 3) + str(at // 20) + "y" * (at % 11) for at in n],
        lambda n: pd.Series([f"{at:016}" for at in n], dtype=object),
    ],
)
def test_from_long_groups_as_pandas_does(spell):
    frame = pd.DataFrame({"key": spell(DRAWS[0]), "item": spell(DRAWS[1])})[5:]
    expected = frame.astype(object).groupby("key", sort=False)["item"].agg(frozenset)
    arrow = pa.table(frame).select(["key", "item"])
    for each in (frame, pl.from_arrow(arrow), arrow, pa.concat_tables([arrow.slice(0, 77), arrow.slice(77)])):
        db = Database.from_long(each, transaction_column="key", item_column="item")
        assert (list(db), db.ids, set(db.items)) == (expected.tolist(), tuple(expected.index), set(frame["item"]))


def test_sparse_integers_stay_exact():
    items = pd.Series(np.array([0, 2**60, 2**60 + 1], "u8")).astype(pd.SparseDtype("uint64", 0))
    db = Database.from_long(pd.DataFrame({"k": 1, "i": items}), transaction_column="k", item_column="i")
    assert db.items == (0, 2**60, 2**60 + 1)


def test_texts_that_differ_only_in_zero_bytes_stay_apart():
    labels = ["a", "a\0", "\0a", "\0", "\0" * 7, "\0" * 8, "\0" * 9]
    assert len(Database.from_long(pa.table({"k": labels, "i": [1] * 7}), transaction_column=0, item_column=1)) == 7


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_missing_and_unfit_values(make):
    db = Database.from_long(make({"k": [1, 2, 3], "i": [-0.0, float("nan"), 0.0]}), transaction_column=0, item_column=1)
    assert list(db) == [{0}, set(), {0}]
    with pytest.raises(FormatError, match="row 1: the transaction key is missing"):
        Database.from_long(make({"k": ["a", ""], "i": [1, 2]}), transaction_column=0, item_column=1)
    with pytest.raises(FormatError, match="'i' holds a value that cannot be a label"):
        Database.from_long(make({"k": [1], "i": [[1, 2]]}), transaction_column=0, item_column=1)
    assert len(Database.from_long(make({"k": [], "i": []}), transaction_column=0, item_column=1)) == 0


def codes(*values):
    return np.array(values, np.int32)


@pytest.mark.parametrize("order", [np.argsort, lambda rows: slice(None)], ids=["sorted", "shuffled"])
def test_grouping_drops_repeats_and_keeps_rows_without_pairs(order):
    rows, values = (each[order(DRAWS[0][:400])].astype(np.int32) for each in (DRAWS[0][:400], DRAWS[1][:400] % 6 - 1))
    items, expected = codes(2, -1, 0, 2, 1), [set() for _ in range(310)]
    for row, value in zip(rows, values, strict=True):
        expected[row] |= {items[value]} - {-1} if value >= 0 else set()
    found = grouped([(rows, values, items)], 310, 3)
    assert list(map(sorted, np.split(found.cells, found.offsets[1:-1]))) == list(map(sorted, expected))


@pytest.mark.parametrize(
    "part",
    [
        (codes(2), codes(0), codes(0)),
        (codes(-1), codes(0), codes(0)),
        (codes(0), codes(1), codes(0)),
        (codes(0), codes(0), codes(1)),
        (codes(0, 1), codes(0), codes(0)),
        (None, codes(0), codes(0)),
    ],
)
def test_compiled_loops_check_their_bounds(part):
    with pytest.raises(IndexError):
        grouped([part], 2, 1)
    with pytest.raises(IndexError):
        renumbered(codes(0, 2), 2)
