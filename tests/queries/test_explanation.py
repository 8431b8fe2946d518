import pytest

from closedglobal import InputError, datasets, explain
from support import oracle
from support.cases import case, states


def check_reason(removal, example, ones, zeros):
    covered = [row for row in example.rows if ones <= row]
    holding = [row for row in covered if removal.item in row]
    assert removal.support == len(holding)
    assert removal.value == (removal.rule != 1)
    if removal.rule == 1:
        assert holding == covered
    elif removal.rule == 2:
        assert len(holding) < example.min_support
    else:
        assert removal.witness in zeros
        assert all(removal.witness in row for row in holding)


def test_explains_exactly_the_unsupported_values_with_true_reasons():
    rules = set()
    for seed in range(120):
        example = case(seed)
        db, solutions = example.db, oracle.patterns(example.rows, example.min_support)
        for ones, zeros in states(example, 15):
            explanation = explain(db, example.min_support, present=ones, absent=zeros)
            left = oracle.extensions(solutions, ones, zeros)
            assert explanation.is_consistent == bool(left)
            if left:
                always, never = oracle.supported(left, example.items)
                removed = {(item, 0) for item in always - ones} | {(item, 1) for item in never - zeros}
                assert {(removal.item, removal.value) for removal in explanation.removals} == removed
                for removal in explanation.removals:
                    check_reason(removal, example, ones, zeros)
                    rules.add(removal.rule)
            elif explanation.conflict is None:
                assert len(example.rows) < example.min_support
            else:
                assert explanation.conflict.item in (ones if explanation.conflict.value else zeros)
                check_reason(explanation.conflict, example, ones, zeros)
    assert rules == {1, 2, 3}


def test_the_papers_example_in_words():
    assert str(explain(datasets.paper_example(), 2, present=["B"], absent=["C"])).splitlines() == [
        "A cannot be 1 (rule 3): every covered transaction with it has C, which is absent",
        "D cannot be 1 (rule 2): with it the support is only 0",
        "E cannot be 0 (rule 1): it is in every covered transaction (5)",
    ]


def test_an_item_on_both_sides():
    with pytest.raises(InputError, match="both present and absent"):
        explain(datasets.paper_example(), 2, present=["B"], absent=["B"])
