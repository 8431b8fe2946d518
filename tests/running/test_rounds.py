import pytest

from closedglobal import Stats
from closedglobal.running.rounds import FallingThreshold
from closedglobal.running.run import Run
from closedglobal.running.worker import Piece


@pytest.mark.parametrize(
    ("threshold", "least_supports", "wanted"),
    [
        ({"highest": 20}, [1] * 5, [(10, 20), (5, 9), (2, 4), (1, 1)]),
        ({"highest": 20}, [1, 7, 7], [(10, 20), (7, 9)]),
        ({"highest": 20}, [21], []),
        ({"highest": 20, "first": 1}, [3, 3], [(3, 20)]),
        # The round from 4 is too large, and gives way to one that cannot be given up.
        ({"highest": 99, "first": 16, "divisor": 4, "max_nodes": 10}, [1] * 4, [(16, 99), (4, 15), (1, 15)]),
    ],
)
def test_the_rounds(threshold, least_supports, wanted):
    searched = []

    def search(min_support, max_support):
        searched.append((min_support, max_support))
        yield Piece(Stats(nodes=100 // min_support))
        yield Piece(is_last=True)

    run, falling = Run(), FallingThreshold(**threshold)
    run.finish(falling.rounds(search, iter(least_supports).__next__))
    assert (searched, falling.unseen) == (wanted, least_supports[-1] - 1)
    assert run.stats.nodes == sum(100 // least for least, _ in wanted)
