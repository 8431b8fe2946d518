"""Whatever we write reads back, also after a spreadsheet has saved it."""

import io
import math
import pickle
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest

from closedglobal import (
    AssociationRules,
    Database,
    FormatError,
    InputError,
    Pattern,
    Patterns,
    association_rules,
    datasets,
    mine,
    skypatterns,
    subgroups,
    top_k,
)
from closedglobal.adapters.cli import main

pytestmark = pytest.mark.filterwarnings("ignore:.*look alike")

RELEASE = Path(__file__).parents[1] / "release" / "5a6362b"
PAPER = datasets.paper_example()
RULES = association_rules(PAPER, 2, 0.5)
SUFFIXES = ["txt", "csv", "jsonl", "parquet", "csv.gz"]
AWKWARD = [
    *(-5, "-5", 3, "3", 2.5, 1e-05, "1e-05", True, "True", 2**70, "(7)", "=>", "x;=1+1;", "a b", "a,b", 'a"b', "a\nb"),
    *("a\\", "\\u003b", "茶", "a\u2028b", "support", "items", "{x", "f(3)", "a|b", "\udc80", " ", "x" * 140_000),
]


def typed(labels):
    return [(type(label), label) for label in labels]


def written(result, format):
    result.write(file := io.StringIO(), format=format)
    return file.getvalue()


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_patterns_and_rules_with_any_labels(suffix, tmp_path):
    rng, path = random.Random(suffix), tmp_path / f"results.{suffix}"
    labels = rng.sample(AWKWARD, len(AWKWARD))
    db = Database([*(rng.sample(labels, 2) for _ in range(30)), *([label] for label in labels)], items=labels)
    (patterns := mine(db, 1)).write(path)
    assert [(typed(p), p.support) for p in Patterns.read(path)] == [(typed(p), p.support) for p in patterns]
    (rules := association_rules(db, 1, 0)).write(path)
    again = AssociationRules.read(path)
    assert [typed(rule.antecedent_labels) for rule in again] == [typed(rule.antecedent_labels) for rule in rules]
    assert again.to_pandas().equals(rules.to_pandas())
    assert again.recommend(db.select(again.db.items)) == rules.recommend(db)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_further_numbers_and_empty_results(suffix, tmp_path):
    path = tmp_path / f"results.{suffix}"
    front = skypatterns(
        Database(PAPER, classes=["x", "y", "y", "x", "y", "y"]), 1, by=["area", "growth_rate"], target_class="y"
    )
    for result in (top_k(PAPER, 3, by="area"), front, mine(PAPER, 7), association_rules(PAPER, 7, 0)):
        result.write(path)
        again = (AssociationRules if isinstance(result, AssociationRules) else Patterns).read(path)
        assert again == result
        assert again.to_pandas().iloc[:, 2:].to_numpy().tolist() == result.to_pandas().iloc[:, 2:].to_numpy().tolist()
        assert suffix == "txt" or list(again.to_pandas()) == list(result.to_pandas())
    assert again.recommend([["A"]], by="leverage") == [[]]


@pytest.mark.parametrize("suffix", ["jsonl", "parquet"])
def test_tuples_survive_json(suffix, tmp_path):
    (found := mine([[("a", (1, "b")), 1]], 1)).write(tmp_path / f"out.{suffix}")
    assert Patterns.read(tmp_path / f"out.{suffix}") == found


def test_the_parquet_files_of_a_release():
    assert (
        AssociationRules.read(RELEASE / "rules.parquet")
        .to_pandas()
        .equals(association_rules(PAPER, 3, 0.9).to_pandas())
    )
    assert [(p.labels, p.score) for p in Patterns.read(RELEASE / "ranked.parquet")] == [
        (tuple("BCE"), 12),
        (tuple("BE"), 10),
    ]
    assert Pattern(["a", 1, ("t", 2)], 1) in Patterns.read(RELEASE / "patterns.parquet")


def test_plain_lines_that_do_not_tell_the_number_of_transactions():
    rules = AssociationRules.read(io.StringIO("a => b (3) 0.6 1.2\na => c (2) 0.4 2.0\n"))
    for again in (
        rules,
        rules[:],
        pickle.loads(pickle.dumps(rules)),
        AssociationRules.read(io.StringIO(written(rules, "csv"))),
    ):
        rule = pickle.loads(pickle.dumps(again[0]))
        assert (rule.antecedent_support, rule.confidence, rule.lift) == (5, 0.6, 1.2)
        assert (rule.consequent_support, rule.n_transactions, math.isnan(rule.leverage)) == (None, None, True)
        assert [again.recommend(["a"], 1, by=by)[0][0] for by in ("confidence", "lift")] == ["b", "c"]
        assert again.to_pandas().loc[1, ["count", "confidence", "lift"]].tolist() == [2, 0.4, 2]
    with pytest.raises(InputError, match="does not tell their leverage"):
        rules.recommend(["a"], by="leverage")
    assert rules.evaluate([["a", "b"], []])[0].leverage == 0.25


def test_rules_from_different_data_keep_their_own_lifts():
    other = association_rules([*PAPER, []], 2, 0.5)
    joined = AssociationRules.read(io.StringIO(written(RULES, "jsonl") + written(other, "jsonl")))
    assert [(rule.lift, rule.n_transactions) for rule in joined] == [(rule.lift, None) for rule in (*RULES, *other)]


@pytest.mark.parametrize("format", ["csv", "jsonl"])
def test_evaluated_rules_that_do_not_occur(format):
    evaluated = RULES.evaluate([["A"], ["C"], ["B", "E"]])
    assert AssociationRules.read(io.StringIO(written(evaluated, format))).to_pandas().equals(evaluated.to_pandas())


@pytest.mark.parametrize(
    "options",
    [
        {"sep": ";", "decimal": ",", "encoding": "utf-8-sig"},
        {"sep": "\t", "encoding": "utf-16"},
        {"float_format": "%.10g", "lineterminator": "\r\n"},
    ],
)
def test_csv_that_was_saved_again(options, tmp_path):
    frame = pd.read_csv(io.StringIO(written(RULES, "csv")))
    frame[frame.columns[::-1]].assign(note="check").to_csv(tmp_path / "rules.csv", **options)
    assert AssociationRules.read(tmp_path / "rules.csv").to_pandas().equals(RULES.to_pandas())


@pytest.mark.parametrize("suffix", SUFFIXES[:4])
def test_rules_to_a_class(suffix, tmp_path):
    db, path = Database(PAPER, classes=["x", "y", "y", "x", "y", "y"]), tmp_path / f"rules.{suffix}"
    (rules := association_rules(db, 2, 0.6, classes=True)).write(path)
    assert AssociationRules.read(path, classes=suffix != "parquet").evaluate(db).to_pandas().equals(rules.to_pandas())
    if suffix != "parquet":
        with pytest.raises(InputError, match="classes=True"):
            AssociationRules.read(path).evaluate(db)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a b (3)\n", "it holds patterns, not rules"),
        ('items,support\n"a",3\n', "it holds patterns, not rules"),
        ("milk,bread\n", "line 1 is not like 'a => b"),
        ("a => b (3) 1.0 1.2\n\na => (3) 1.0 1.2\n", "line 3 has an empty itemset"),
        ("a => b (3) 1.0 1.2\na => c (3) 1.0\n", "line 2 has no lift"),
        ("a => b (3) 1.0 1.2\na => c (3", "line 2 is not like"),
        ("a => b => c (3) 1.0 1.2\n", "line 1 has 'b => c' as its consequent"),
        ("a => b (3) 0.7 1.2\n", "not its support over a whole number"),
        ("a => b (3) 3.0 1.2\n", "support above that of its antecedent"),
        ("a => b (0) 0.0 0.0\n", "write CSV"),
        ("a => b (-3) 1.0 1.2\n", "number of transactions as its support"),
        (f"a => b ({2**31}) 1.0 1.2\n", "number of transactions as its support"),
        ('{"antecedent": ["a"], "consequent": ["b"], "support": 0.5}\n', "number of transactions as its support"),
        ('{"antecedent": "a", "consequent": ["b"], "support": 1}\n', "line 1 has 'a' as its antecedent"),
        ('{"antecedent": [{}], "consequent": ["b"], "support": 1}\n', "as its antecedent"),
        ('{"antecedent": ["a"]\n', "line 1 is not a JSON object"),
        ("antecedent,support\na,1\n", "no column 'consequent'"),
        ("antecedent,consequent,support\na,b,1,2\n", "line 2 has more cells"),
        ("antecedent,consequent,support,confidence,lift\na,b,1,high,2\n", "line 2 has 'high' as its confidence"),
        ('antecedent,consequent,support\n"a\nb",c,1\n', "line 2 has a quote that is not closed"),
        ("PAR1\0\0PAR1", "Parquet file is damaged"),
    ],
)
def test_other_files_are_refused(text, cause, tmp_path):
    (tmp_path / "rules").write_bytes(text.encode())
    with pytest.raises(FormatError, match=f"rules: .*{cause}"):
        AssociationRules.read(tmp_path / "rules")


def test_a_damaged_score_is_not_dropped():
    with pytest.raises(FormatError, match="line 2 has 'n/a' as its score"):
        Patterns.read(io.StringIO("items,support,score\na,2,n/a\nb,1,1.0\n"))


def test_a_later_parquet_version_is_refused(tmp_path):
    table = pyarrow.parquet.read_table(RELEASE / "rules.parquet")
    pyarrow.parquet.write_table(table.replace_schema_metadata({"closedglobal": '{"version": 2}'}), tmp_path / "later")
    with pytest.raises(FormatError, match="upgrade closedglobal"):
        AssociationRules.read(tmp_path / "later")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def run(words, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return main(words.split()), *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return run


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_command_recommends_from_its_own_rules(run, suffix):
    """The items are text in the first file, and would be numbers in the second."""
    old = "order,item\n1,7\n1,jam\n2,7\n2,jam\n3,8\n3,9\n4,8\n4,9\n"
    assert run(f"rules old.csv -s 2 -c 1 -o rules.{suffix}", old=old) == (0, "", "")
    new = "order,item\nA1,7\nA1,5\nB2,5\nC3,9\n"
    assert run(f"recommend rules.{suffix} new.csv -k 1", new=new)[:2] == (0, 'A1: jam\nB2:\nC3: "8"\n')


@pytest.mark.parametrize("suffix", SUFFIXES[:4])
def test_the_command_cuts_new_rows_by_the_old_bins(run, suffix):
    old = "age,drink\n20,milk\n30,milk\n40,tea\n50,tea\n"
    assert run(f"rules old.csv --format categorical --bins 2 -s 2 -c 1 -o rules.{suffix}", old=old)[0] == 0
    new = "age,drink\n31,\n-4.5,\n30,\n"
    assert run(f"recommend rules.{suffix} new.csv", new=new) == (0, "1: drink=tea\n2: drink=milk\n3: drink=milk\n", "")


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("none.csv new.csv", 0, "none.csv has no rules"),
        ("other.csv new.csv", 0, "no basket has any item of the rules"),
        ("rules.csv new.csv", 0, "no rule leads from a basket"),
        ("new.csv rules.csv", 1, "new.csv: line 1 is not like"),
        ("rules.csv new.csv -o rules.csv", 1, "is also an input"),
        ("- -", 1, "only one of"),
    ],
)
def test_the_command_explains(run, words, status, message):
    files = {"none": "", "other": "8 => 9 (1) 1.0 1.0", "rules": "1 => 2 (1) 1.0 1.0", "new": "1 2\n2 3\n"}
    found = run(f"recommend {words} --format fimi", **files)
    assert (found[0], message in found[2]) == (status, True), found


def test_a_row_of_totals_is_no_result():
    for found, total in ((mine(PAPER, 2), "Total,{}"), (RULES, "Grand Total,,{}")):
        found.write(text := io.StringIO(), format="csv")
        text.write(total.format(sum(each.support for each in found)))
        assert type(found).read(io.StringIO(text.getvalue())) == found
    for rows in ("a Total,1\nb Total,1\nTotal,2", "a,1\nb,2\nTotal,2"):  # here it is an item
        assert len(Patterns.read(io.StringIO(f"items,support\n{rows}"))) == 3


@pytest.mark.parametrize("suffix", SUFFIXES[1:])
def test_a_measure_of_a_result_that_never_occurs_stays_nan(suffix, tmp_path):
    RULES.evaluate([["other"]]).write(path := tmp_path / f"found.{suffix}")
    assert all(math.isnan(rule.lift) for rule in AssociationRules.read(path))
    subgroups(Database([["a"], ["b"]], classes=[1, 0]), k=1).evaluate(Database([["b"]], classes=[1])).write(path)
    assert math.isnan(Patterns.read(path)[0].measures["mean"])


def test_results_from_a_file_do_not_guess_the_columns_of_a_matrix(tmp_path):
    matrix = np.array([[0, 0, 1], [1, 1, 0], [0, 0, 1]])
    (found := mine(matrix, 1)).write(path := tmp_path / "found.csv")
    assert (Patterns.read(path).match(matrix) == found.match(matrix)).all()
    for items in ([*"abc"], [1, 2, 3]):
        mine(Database(matrix, items=items), 1).write(path)
        with pytest.raises(InputError, match=r"pass Database\(matrix, items="):
            Patterns.read(path).match(matrix)


def test_a_column_of_remarks_is_passed_over():
    found = Patterns.read(io.StringIO("items,note,support,score\na,,2,inf\nb,2nd try,3,inf\n"))
    assert [(each.labels, each.score, each.measures) for each in found] == [((x,), math.inf, None) for x in "ab"]
    with pytest.raises(FormatError, match="line 2 has 'high' as its score"):
        Patterns.read(io.StringIO("items,support,score\na,2,high\nb,3,1e-05\n"))
