"""Results behave as Python's own collections do."""

import copy
import io
import json
import pickle
import pprint

import pytest

from closedglobal import Database, InputError, Pattern, Patterns, count_patterns, datasets, iter_patterns, mine, top_k

DB = datasets.paper_example()
FOUND = mine(DB, 2)


def test_a_pattern_is_a_collection_and_always_true():
    pattern = Pattern(["b", 1], 3)
    assert (len(pattern), list(pattern), 1 in pattern, "c" in pattern, [] in pattern) == (
        2,
        ["b", 1],
        True,
        False,
        False,
    )
    assert Pattern([], 6)
    assert pprint.pformat([pattern] * 9).count("Pattern({'b', 1}, support=3)") == 9


def test_patterns_sort_by_support_size_and_items():
    assert ["".join(each) for each in sorted(FOUND)] == ["ABCE", "AC", "BCE", "C", "BE", ""]
    mixed = [Pattern(labels, 1) for labels in ([2], [10], ["a"], [("a", 1)], [(1, "a")], [None], ["b", 1], [1, "c"])]
    assert sorted(mixed[3:] + mixed[:3]) == [*mixed[:3], mixed[4], mixed[3], *mixed[5:]]
    assert Pattern("ab", 1) <= Pattern("ba", 1) <= Pattern("ab", 1) < Pattern("a", 2)
    with pytest.raises(TypeError):
        sorted([Pattern("a", 1), 1])


@pytest.mark.parametrize("patterns", [FOUND, FOUND[:], top_k(DB, 6, min_support=2)], ids=["all", "slice", "ranked"])
def test_membership_by_items(patterns):
    for wanted in ({"B", "E"}, frozenset("BE"), ["E", "B"], ("B", "E"), Pattern("BE", 5)):
        assert (wanted in patterns, patterns.count(wanted)) == (True, 1)
        assert patterns[patterns.index(wanted)] == Pattern("BE", 5)
    assert set() in patterns
    for unwanted in ({"B"}, {"B", "E", "Z"}, "C", Pattern("BE", 4), [["B"]], 3, None):
        assert unwanted not in patterns
    with pytest.raises(ValueError, match="not among"):
        patterns.index({"C"}, patterns.index({"C"}) + 1)


def test_membership_across_batches():
    found = mine(datasets.tic_tac_toe(), 1, n_jobs=2)
    assert [found.index(found[place].items) for place in (0, 20_000, -1)] == [0, 20_000, len(found) - 1]


def test_a_slice_is_a_list_that_keeps_its_methods():
    ranked = top_k(DB, 4, by="area")
    part = ranked[::-1][:3]
    assert isinstance(part, list) and isinstance(part, Patterns)
    assert part + [] == part == list(ranked)[:0:-1]  # noqa: RUF005
    assert repr(part) == repr(list(part))
    part.sort(key=len)
    del part[0]
    written = io.StringIO()
    assert part.write(written) == 2
    assert written.getvalue() == "B E (5) 10.0\nA B C E (2) 8.0\n"
    assert part.to_pandas()["score"].tolist() == [10, 8]
    for again in (pickle.loads(pickle.dumps(part)), copy.copy(part), copy.deepcopy(part)):
        assert again == part
        assert again.to_pandas().equals(part.to_pandas())
    assert mine(DB, 2, limit=3)[:1].partial


@pytest.mark.parametrize("make", [lambda: FOUND, lambda: FOUND[:], lambda: list(FOUND), lambda: iter_patterns(DB, 2)])
def test_a_data_frame_has_a_row_for_each_pattern(make):
    frame = pytest.importorskip("pandas").DataFrame(make())
    assert list(zip(frame["items"], frame["support"], strict=True)) == [(each.items, each.support) for each in FOUND]


def test_a_data_frame_of_nothing():
    assert pytest.importorskip("pandas").DataFrame(mine(DB, 7)).empty


@pytest.mark.parametrize(
    ("labels", "spelling"),
    [(["=a", "茶"], "plain"), ([1, -5], "plain"), ([1, "1"], "json"), ([2**70, 1], "json"), (["\udc80", "a"], "json")],
)
def test_parquet(labels, spelling, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    db, path = Database([labels, labels[:1], []]), tmp_path / "patterns.parquet"
    for result in (mine(db, 1), iter_patterns(db, 1), top_k(db, 2), mine(db, 4), mine(db, 1, limit=2)):
        expected = list(result if isinstance(result, Patterns) else mine(db, 1))
        assert result.write(path) == len(expected)
        table = parquet.read_table(path)
        read = json.loads if spelling == "json" else lambda label: label
        rows = [(tuple(map(read, row["items"])), row["support"], row.get("score")) for row in table.to_pylist()]
        assert rows == [(each.labels, each.support, each.score) for each in expected]
        about = json.loads(table.schema.metadata[b"closedglobal"])
        assert about == {"format": "patterns", "labels": spelling, "version": 1}


def test_parquet_needs_a_binary_file():
    with pytest.raises(InputError, match="'wb'"):
        FOUND.write(io.StringIO(), format="parquet")


@pytest.mark.parametrize(
    ("rows", "min_support", "hint"),
    [
        (DB, 700, "min_support is 700, and there are only 6 transactions"),
        ([["<b>"], ["<b>"], ["c"]], "100%", "no item reaches a support of 3: the commonest, <b>, has 2"),
        ([], 1, "the database has no transactions"),
        ([[], []], 1, "every transaction is empty"),
        (DB, 5, None),
    ],
)
def test_an_empty_result_says_why(rows, min_support, hint):
    found, stream = mine(rows, min_support, min_size=3), iter_patterns(rows, min_support, min_size=3)
    assert list(stream) == list(found) == []
    assert found.hint == stream.hint == count_patterns(rows, min_support).hint == pickle.loads(pickle.dumps(found)).hint
    assert (found.hint, repr(found)) == (hint, f"0 patterns ({hint})" if hint else "0 patterns")
    assert "<b>" not in found._repr_html_()
