import pytest

from closedglobal import count_patterns, datasets, iter_patterns
from support import data

QUICK_ROWS = [row for row in data.expected_rows() if int(row["patterns"]) < 150_000]


@data.needs_data
@pytest.mark.parametrize("row", QUICK_ROWS, ids=lambda row: f"{row['dataset']}-{row['min_support']}")
def test_closed_patterns_match_lcm(row):
    stream = iter_patterns(data.fimi(row["dataset"]), int(row["min_support"]))
    count, fingerprint = data.summary((pattern.labels, pattern.support) for pattern in stream)
    assert (count, fingerprint) == (int(row["patterns"]), int(row["fingerprint"]))
    assert (stream.stats.nodes, stream.stats.failures) == (2 * count - 1, 0)


@data.needs_data
@pytest.mark.parametrize(
    ("dataset", "min_support", "frequent", "maximal"),
    [("mushroom", 812, 574514, 558), ("chess", 1918, 254945, 3323), ("retail", 88, 7713, 3507)],
)
def test_other_kinds_match_lcm(dataset, min_support, frequent, maximal):
    db = data.fimi(dataset)
    assert count_patterns(db, min_support, kind="frequent") == frequent
    assert sum(1 for _ in iter_patterns(db, min_support, kind="frequent")) == frequent
    assert count_patterns(db, min_support, kind="maximal") == maximal


@pytest.mark.parametrize(("min_support", "count"), [(96, 192), (10, 10718), (1, 42712)])
def test_tic_tac_toe(min_support, count):
    assert count_patterns(datasets.tic_tac_toe(), min_support) == count
