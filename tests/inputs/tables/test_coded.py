"""The compiled numbering and grouping, against pandas."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from closedglobal import Database, FormatError

RANDOM = np.random.default_rng(0)
DRAWS = RANDOM.integers(300, size=(2, 3000))


@pytest.mark.filterwarnings("ignore:.*look alike", "ignore:.*stray space")
@pytest.mark.parametrize(
    "spell",
    [
        lambda n: n,
        lambda n: (n - 150) * 2**55,
        lambda n: n / 8 - 3,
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
