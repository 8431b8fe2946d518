import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

from closedglobal import Database, InputError, association_rules, iter_patterns, mine

ROWS = [{"a", "b"}, {"a"}, set(), {"b", "c"}]
MATRIX = np.array([[item in row for item in "abc"] for row in ROWS])
FRAME = pd.DataFrame(MATRIX, columns=list("abc"))
LONG = {"day": [1, 1, 1, 1, 2, 2, 2], "id": [1, 1, 1, 2, 1, 2, 2], "item": ["a", "b", "a", "a", None, "c", "b"]}


@pytest.mark.parametrize(
    "build",
    [
        lambda: Database(iter(map(iter, ROWS))),
        lambda: Database(MATRIX, items=list("abc")),
        lambda: Database(MATRIX.astype(np.uint8), items=list("abc")),
        lambda: Database(np.asfortranarray(MATRIX.astype(float)), items=np.array(list("abc"))),
        lambda: Database(sparse.csr_matrix(MATRIX), items=list("abc")),
        lambda: Database(sparse.csc_array(3 * MATRIX), items=list("abc")),
        lambda: Database(
            sparse.coo_array(([1, 1, 1, 0, 1, 1], ([0, 0, 1, 2, 3, 3], [0, 1, 0, 0, 1, 2]))), items=list("abc")
        ),
        lambda: Database(FRAME),
        lambda: Database(FRAME[["c", "a", "b"]], items=list("abc")),
        lambda: Database(pd.DataFrame(MATRIX), items=list("abc")),
        lambda: Database(FRAME.astype("Int64")),
        lambda: Database(FRAME.astype("boolean")),
        lambda: Database(FRAME.astype(object)),
        lambda: Database(FRAME.astype(pd.SparseDtype(bool, False))),
        lambda: Database(FRAME.astype(int).astype(pd.SparseDtype(int, 1))),
        lambda: Database(pl.DataFrame(MATRIX, schema=list("abc"))),
        lambda: Database.from_onehot(3 * FRAME),
        lambda: Database(pd.Series([sorted(row) for row in ROWS], index=[9, 3, 3, 0])),
        lambda: Database(pa.array([["a", "b"], ["a", None], None, ["b", "c"]])),
        lambda: Database(pa.chunked_array([[["a", "b"], ["a"]], [[], ["b", "c"]]])),
        lambda: Database(list(pa.array([["a", "b"], ["a", None], [], ["b", "c"]]))),
        lambda: Database(
            [pa.array(["a", "b"]), ["a", pa.scalar("a")], pa.nulls(1), pa.array(["b", "c"]).dictionary_encode()]
        ),
        lambda: Database(MATRIX, items=pa.array(list("abc"))),
        lambda: Database(pa.table(FRAME)),
        lambda: Database(pa.record_batch(FRAME)),
        lambda: Database.from_onehot(pa.table((3 * FRAME).set_axis([9, 3, 4, 0]))),
        lambda: Database.from_long(pa.table(LONG), transaction_column=["day", "id"], item_column="item"),
        lambda: Database(pl.Series([sorted(row) for row in ROWS])),
        lambda: Database(np.array([["a", "b"], ["a", ""], ["", ""], ["b", "c"]])),
        lambda: Database(pd.DataFrame([["a", "b"], ["a", None], [None, None], ["b", "c"]]).to_numpy().tolist()),
        lambda: Database([["a", "b"], ["a", pd.NA], [pd.NaT, np.float32("nan")], ["b", "c"]]),
        lambda: Database.from_long(pd.DataFrame(LONG), transaction_column=["day", "id"], item_column="item"),
        lambda: Database.from_long(pl.DataFrame(LONG), transaction_column=["day", "id"], item_column="item"),
    ],
)
def test_every_form_gives_the_same_database(build):
    db = build()
    assert (list(db), db.items) == (ROWS, ("a", "b", "c"))
    assert {type(item) for item in db.items} == {str}


def test_integer_column_labels_are_labels():
    assert list(Database(pd.DataFrame([[1, 0], [1, 1]], columns=[30, 10]))) == [{30}, {30, 10}]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_categorical(make):
    frame = make({"colour": ["red", None], "size": [1, 2], "sold": [True, False]})
    db = Database.from_categorical(frame, class_column="sold")
    assert (list(db), db.classes) == ([{"colour=red", "size=1"}, {"size=2"}], (True, False))


def test_a_quantity_counts_once():
    with pytest.warns(UserWarning, match="counts once"):
        db = Database(pd.DataFrame({"a": [3, 0, 0], "b": [1, 1, 0]}))
    assert db.support(["a"]) == 1


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (pd.DataFrame({"a": [1, -1]}), "row 1, column 'a' is negative"),
        (pd.DataFrame({"a": [1, np.nan]}), "row 1, column 'a' is missing"),
        (pd.DataFrame({"a": [True, None]}, dtype="boolean"), "is missing"),
        (pl.DataFrame({"a": [True, None]}), "is missing"),
        (pa.table({"a": [True, None]}), "row 1, column 'a' is missing"),
        (pa.table({"basket": [["a"], ["b"]]}), r"frame\['basket'\]"),
        (pa.array([[["a"]]]), "cannot be a label"),
        (pd.DataFrame({"id": [1, 1], "item": ["a", "b"]}), "from_long.*from_categorical"),
        (pd.DataFrame({"id": [1, 1, 2], "item": [7, 8, 7]}), "from_long"),
        (pd.DataFrame({"basket": [["a"], ["b"]]}), r"frame\['basket'\]"),
        (pd.DataFrame([[1, 0]], columns=["a", "a"]), "given 2 times"),
        (np.array([[1, 2], [3, 4]]), "from_onehot.*tolist"),
        (np.zeros(3), "two dimensions"),
        (["bread milk", "tea"], "bare string.*split"),
        (pd.Series(["bread", "tea"]), "bare string"),
        ("mushroom.dat", "Database.read"),
        ({"t1": ["a"]}, r"values\(\)"),
        ([{"a": 0}], "mapping"),
        ([1, 2], "transaction 0 is 1"),
        ([["a"], [["b"]]], "transaction 1 has an item that cannot be a label"),
        (None, "iterable of transactions"),
    ],
)
def test_refusals_name_the_call_to_use(data, message):
    with pytest.raises(InputError, match=message):
        mine(data, 1)


ORDERS = pd.DataFrame({"order": [1, 1, 2, 3, 3], "item": ["a", "b", "a", "c", "b"], "qty": [1, 2, 1, 1, 5]})


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Database([["a", "nan"], ["a"]]), "'nan' is mined"),
        (lambda: Database(np.array([["a", np.nan], ["a", "b"]])), "'nan' is mined"),
        (lambda: Database([["a", "None"]]), "'None' is mined"),
        (lambda: Database.from_categorical(pd.DataFrame({"a": ["nan", "b"]})), "'a=nan' is mined"),
        (lambda: Database(line.split(",") for line in ["a, b", "b"]), "look alike"),
        (lambda: Database([["tea", "jam"], ["tea."]]), "'tea' and 'tea.' look alike"),
        (lambda: Database([["a", "b\n"]]), "stray space"),
        (lambda: Database(pd.DataFrame({"a": [1], " b": [0]})), "stray space"),
        (lambda: Database.from_long(ORDERS.replace("c", "a "), transaction_column=0, item_column=1), "look alike"),
        (lambda: Database(ORDERS.values), "column 0.*from_long"),
        (lambda: Database(ORDERS[["item", "order"]].values.tolist()), "column 1.*from_long"),
        (lambda: Database(ORDERS.itertuples(index=False)), "from_long"),
        (lambda: Database(ORDERS[["order", "item"]].astype(str).to_numpy(str)), "from_long"),
        (lambda: Database(list(zip("xxyzz", ORDERS["item"], strict=True))), "from_long"),
        (lambda: Database([[1, 70], [1, 80], [2, 70], [3, 90], [3, 80]]), "from_long"),
    ],
)
def test_likely_slips_are_pointed_out(build, message):
    with pytest.warns(UserWarning, match=message) as caught:
        build()
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "rows",
    [
        [["a", "b"], ["b", "c"], ["a", "c"]],
        [[1, 2], [1, 3], [2, 3]],
        [["I1", "I2"], ["I1", "I3"], ["I4", "I2"]],
        [["NA", "é b"]],
    ],
)
def test_plain_baskets_raise_no_doubt(rows):
    assert list(Database(rows)) == list(map(set, rows))


def test_arrow_classes_are_plain_values():
    assert Database([["a"], ["b"]], classes=pa.array(["x", "y"])).classes == ("x", "y")


def test_lists_of_zeros_and_ones_are_questioned():
    with pytest.warns(UserWarning, match="from_onehot"):
        Database(MATRIX.astype(int).tolist())


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    "data", ["([number] for number in range(200_000))", "scipy.sparse.eye(200_000)", "[[10**15]] * 200_001"]
)
def test_memory_follows_the_occurrences(data):
    program = (
        "import closedglobal, re, scipy.sparse\n"
        "peak = lambda: int(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])\n"
        f"before = peak(); count = closedglobal.count_patterns({data}, 1); print(count, peak() - before)"
    )
    count, kilobytes = map(int, subprocess.check_output([sys.executable, "-c", program]).split())
    assert count == (1 if "10**15" in data else 200_001)
    assert kilobytes < 80_000


@pytest.mark.parametrize(
    "results",
    [
        lambda patterns: patterns,
        lambda patterns: patterns[:0],
        list,
        iter,
        set,
        lambda patterns: [["a"], *patterns],
        lambda patterns: iter_patterns(patterns.db, 1),
        lambda patterns: association_rules(patterns.db, 1, 0.5),
        lambda patterns: association_rules(patterns.db, 1, 0.5).to_pandas(),
        lambda patterns: patterns.to_pandas(),
        lambda patterns: pd.DataFrame(list(patterns)),
    ],
)
def test_results_are_no_transactions(results):
    patterns = mine(ROWS, 1, kind="frequent")
    for use in (Database, lambda data: association_rules(data, 1, 0.5)):
        with pytest.raises(InputError, match="results of mining, not transactions: pass the transactions"):
            use(results(patterns))
    assert len(Database(pattern.items for pattern in patterns)) == len(patterns)
