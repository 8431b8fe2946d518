"""Small integers are their own codes until another label appears, which may be in the middle of a row."""

import random
from collections import Counter

import pytest

from closedglobal import Database

OTHER_LABELS = [[], [2**20, 2**40], [-1], ["a", "b"], [3.0, 2.5]]


@pytest.mark.parametrize("others", OTHER_LABELS, ids=str)
@pytest.mark.parametrize("seed", range(8))
def test_rows_with_repeats_keep_their_labels(others, seed):
    rng = random.Random(seed)
    labels = [0, 3, 63, 64, 2**20 - 1, *rng.sample(range(5000), 12)]
    rows = [rng.choices(labels, k=rng.randrange(30)) for _ in range(60)]
    for label in others:
        row = rng.choice(rows)
        row += [label, *row, label]
    db = Database(rows)
    assert [set(row) for row in db] == [set(row) for row in rows]
    supports = Counter(label for row in rows for label in set(row))
    assert list(db.items) == sorted(supports, key=lambda label: (isinstance(label, str), label))
    assert db.transactions.supports.tolist() == [supports[label] for label in db.items]
