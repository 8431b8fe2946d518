"""Rules behave as Python's own collections do, and users' text stays text."""

import copy
import csv
import io
import json
import math
import pickle

import pytest

from closedglobal import Database, FormatError, InputError, association_rules, datasets, iter_association_rules
from closedglobal.results.association_rule import MEASURES, AssociationRule

RULES = association_rules(datasets.paper_example(), 2, 0.5)
AWKWARD = ["=1+1", -3, "=>", 'a "b", c', "<b>$x$", "line\nbreak", "%s"]


def written(result, format):
    result.write(file := io.StringIO(), format=format)
    return file.getvalue()


def test_a_rule():
    rule = AssociationRule("AB", "C", 2, antecedent_support=3, consequent_support=4, n_transactions=6)
    same = AssociationRule("BA", "C", 2, antecedent_support=3, consequent_support=4, n_transactions=6)
    assert repr(rule) == "AssociationRule({'A', 'B'} => {'C'}, support=2, confidence=0.666667, lift=1)"
    assert (rule.antecedent, rule.consequent, {rule, same}, rule <= same) == ({"A", "B"}, {"C"}, {rule}, True)
    with pytest.raises(InputError, match="cannot share 0"):
        AssociationRule("A", "C", 0, antecedent_support=0, consequent_support=0, n_transactions=0)


def test_rules_sort_by_confidence_support_and_itemsets():
    def rank(rule):
        itemsets = rule.antecedent_labels, rule.consequent_labels
        return rule.confidence, rule.support, *((len(each), each) for each in itemsets)

    assert sorted(RULES) == sorted(RULES, key=rank) != list(RULES)


def test_slices_across_batches_keep_the_methods():
    rules = association_rules(datasets.tic_tac_toe(), 10, 0.2)
    listed = list(rules)
    for part in (slice(5), slice(None, None, -997), slice(-3, None), slice(9, 3), slice(3, 10**30, 1001)):
        assert rules[part] == listed[part]
        assert len(rules[part].to_pandas()) == written(rules[part], "text").count("\n") == len(listed[part])
    assert (rules[-1], rules.index(listed[77]), listed[9] in rules[:9]) == (listed[-1], 77, False)
    with pytest.raises(IndexError, match="no rule"):
        rules[len(rules)]


def test_pickles():
    best = association_rules(Database(["a", "b"] for _ in "xy"), 1, 0, k=2, by="jaccard", classes=["x", "y"])
    for result in (RULES, RULES[3:5], RULES[0], best):
        for again in (pickle.loads(pickle.dumps(result)), pickle.loads(pickle.dumps(result, 0)), copy.deepcopy(result)):
            assert (again, repr(again)) == (result, repr(result))
    state = RULES.__getstate__()
    with pytest.raises(FormatError, match="upgrade"):
        copy.copy(RULES).__setstate__(state | {"version": 99})
    with pytest.raises(FormatError, match="damaged"):
        copy.copy(RULES).__setstate__(state | {"batches": [state["batches"][0] | {"supports": b""}]})


def test_a_data_frame_has_a_row_for_each_rule():
    frame = pytest.importorskip("pandas").DataFrame(RULES)
    assert frame.to_dict("records") == [
        {name: getattr(rule, name) for name in ("antecedent", "consequent", *MEASURES)} for rule in RULES
    ]


def test_display():
    best = association_rules([["<b>", "x y"], ["<b>"], []], 1, 0, k=1, by="conviction")
    assert repr(best).splitlines() == [
        "1 rule",
        "support  confidence   lift  conviction  rule",
        '      1       1.000  1.500         inf  {"x y"} => {<b>}',
    ]
    assert "{&lt;b&gt;}" in best._repr_html_()
    assert repr(RULES).endswith(f"... and {len(RULES) - 10} more")


@pytest.mark.parametrize("label", AWKWARD)
def test_written_rules_read_back(label):
    arguments = [[label, "z"], ["z"], ["z"], []], 1, 0
    rules = association_rules(*arguments)
    numbers = [
        {name: getattr(rule, name) for name in (*MEASURES, "antecedent_support", "consequent_support")}
        for rule in rules
    ]
    assert [json.loads(line) for line in written(rules, "jsonl").splitlines()] == [
        {"antecedent": list(rule.antecedent), "consequent": list(rule.consequent)}
        | {name: None if value == math.inf else value for name, value in row.items()}
        for rule, row in zip(rules, numbers, strict=True)
    ]
    table = list(csv.DictReader(io.StringIO(written(rules, "csv"))))
    assert [{name: float(row[name]) for name in numbers[0]} for row in table] == numbers
    assert not any(row[name].startswith(("=", "-")) for row in table for name in ("antecedent", "consequent"))
    assert [line.split().count("=>") for line in written(rules, "text").splitlines()] == [1, 1]
    assert written(iter_association_rules(*arguments), "csv") == written(rules, "csv")


def test_parquet(tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    assert RULES.write(tmp_path / "rules.parquet") == len(RULES)
    rows = parquet.read_table(tmp_path / "rules.parquet").to_pylist()
    assert [
        (tuple(row["antecedent"]), tuple(row["consequent"]), row["support"], row["conviction"]) for row in rows
    ] == [(rule.antecedent_labels, rule.consequent_labels, rule.support, rule.conviction) for rule in RULES]
