"""An empty result says why it is empty, where that is plain."""

import pickle
import random
import re

import pytest

from closedglobal import (
    association_rules,
    count_association_rules,
    count_patterns,
    iter_association_rules,
    iter_patterns,
    mine,
    top_k,
)
from closedglobal.adapters.cli import main
from closedglobal.search import depth_first
from support import query_oracle

SAME = [["a", "b", "c"]] * 3
LOOSE = [["a", "b"], ["a", "b"], ["a"], ["b"], ["b"], ["c"]]


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        (SAME, {"max_size": 2}, "max_size"),
        ([*SAME, ["d"]], {"max_size": 2}, "max_size"),
        (SAME, {"max_size": 1, "kind": "maximal"}, "max_size"),
        (SAME, {"forbid": ["c"]}, "forbid"),
        (SAME, {"weights": dict.fromkeys("abc", 1), "max_cost": 1}, "max_cost"),
    ],
)
def test_a_bound_that_drops_every_closed_pattern_names_the_frequent_kind(rows, options, cause):
    found, stream = mine(rows, 2, **options), iter_patterns(rows, 2, **options)
    assert not any(map(len, stream))
    assert (
        found.hint == stream.hint == count_patterns(rows, 2, **options).hint == pickle.loads(pickle.dumps(found)).hint
    )
    assert re.search(f'dropped by {cause}.*kind="frequent"', repr(found))


def test_the_best_patterns_have_that_hint_too():
    assert 'kind="frequent"' in top_k(SAME, 3, max_size=2).hint


@pytest.mark.parametrize(
    ("rows", "options"),
    [(SAME, {}), (SAME, {"max_size": 0}), (SAME, {"max_size": 1, "min_size": 2}), ([*SAME, ["a"]], {"max_size": 2})],
)
def test_no_hint_where_the_frequent_kind_would_not_help(rows, options):
    assert mine(rows, 2, **options).hint is None


@pytest.mark.parametrize(
    ("arguments", "options", "hint"),
    [
        ((LOOSE, 2, 0.9), {}, "at a support of 2 the best confidence is 0.6666, for {a} => {b}"),
        ((LOOSE, 2, 0.9), {"consequent_allow": ["a"]}, "at a support of 2 the best confidence is 0.5, for {b} => {a}"),
        (
            (LOOSE, 2, 0),
            {"min_lift": 2, "require": ["a"], "consequent_allow": ["a"]},
            "at a support of 2 the best lift is 1, for {b} => {a}",
        ),
        ((LOOSE, 3, 0), {}, "no two items are together in 3 of the transactions"),
        ((LOOSE, 2, 0), {"min_size": 3}, "at a support of 2 no rule meets the other options, whatever its confidence"),
        ((LOOSE, 5, 0), {}, "no item reaches a support of 5: the commonest, b, has 4"),
        ((LOOSE, 3, 0.9), {"classes": list("xyxyyx")}, "at a support of 3 the best confidence is 0.75, for {b} => {y}"),
        ((LOOSE, 2, 0.5), {}, None),
    ],
)
def test_why_there_is_no_rule(arguments, options, hint):
    stream = iter_association_rules(*arguments, **options)
    assert bool(list(stream)) == (hint is None)
    lists = association_rules(*arguments, **options), association_rules(*arguments, k=1, **options)
    assert {each.hint for each in (stream, *lists, count_association_rules(*arguments, **options))} == {hint}


def test_a_search_that_was_cut_short_blames_no_threshold():
    assert association_rules(LOOSE, 2, 0.5, limit=0).hint is None


def test_the_best_confidence_against_brute_force(monkeypatch):
    monkeypatch.setattr(depth_first, "EFFORT_PER_RUN", 500)
    rng = random.Random(0)
    for _ in range(10):
        rows = [rng.sample(range(7), rng.randint(1, 4)) for _ in range(80)]
        best = max(both / left for both, left, _ in query_oracle.rules(rows, 8, 0).values())
        stated = float(re.search(r"is ([\d.]+),", association_rules(rows, 8, 1).hint)[1])
        assert stated <= best < stated + 1e-4


@pytest.mark.parametrize(
    ("command", "output", "message"),
    [
        ("rules -s 2 -c 0.9", "", "no rules found: at a support of 2 the best confidence is 0.6666, for {a} => {b}"),
        ("rules -s 2 -c 0.9 --top-k 2", "", "no rules found: at a support of 2 the best confidence is 0.6666"),
        ("rules -s 2 -c 0.9 --count", "0\n", "at a support of 2 the best confidence is 0.6666"),
        ("mine -s 2 --min-size 3", "", "no patterns found\n"),
        ("mine -s 2 --kind maximal --max-size 1", "", "no patterns found: every maximal pattern"),
    ],
)
def test_the_command_says_that_it_found_nothing(command, output, message, tmp_path, capsys):
    (path := tmp_path / "baskets.txt").write_text("".join(f"{','.join(row)}\n" for row in LOOSE))
    assert main([*command.split(), str(path), "--format", "baskets", "--no-header"]) == 0
    out, err = capsys.readouterr()
    assert (out, err.startswith(f"closedglobal: {message}"), err.count("\n")) == (output, True, 1)
