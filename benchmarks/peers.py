"""pyfim's miners as contenders."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import fim

from closedglobal import count_patterns

from .harness import race

Contender = tuple[Callable[[], Any], Callable[[Any], int]]
ALGORITHMS = ("fpgrowth", "eclat")
TARGETS = {"closed": "c", "frequent": "s", "maximal": "m", "generator": "g"}
SCRIPT = """
import fim, sys
rows = [line.split() for line in open(sys.argv[2])]
print(1 + int(sum(getattr(fim, sys.argv[1])(rows, target="c", supp=-int(sys.argv[3]), zmin=0, report="#").values())))
"""


class Result(NamedTuple):
    count: int
    ours: float
    theirs: float
    peer: str

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours

    @property
    def cells(self) -> tuple[object, ...]:
        return self.count, self.ours, f"{self.theirs:.3f} ({self.peer})", self.ratio


def pyfim(algorithm: str, min_support: int, target: str, report: str, rows: list[list[int]]) -> Any:
    return getattr(fim, algorithm)(rows, target=target, supp=-min_support, zmin=0, report=report)


def contenders(
    rows: list[list[int]], min_support: int, *, target: str = "c", counts: bool = True, short_by: int = 1
) -> dict[str, Contender]:
    """pyfim leaves out the closure of the empty set, so its closed patterns are one short."""

    def size(result: Any) -> int:
        return short_by + (int(sum(result.values())) if counts else len(result))

    report = "#" if counts else "a"
    return {name: (partial(pyfim, name, min_support, target, report, rows), size) for name in ALGORITHMS}


def faster(seconds: dict[str, float]) -> str:
    return min(ALGORITHMS, key=seconds.__getitem__)


def count_beside(runs: int, rows: list[list[int]], min_support: int, kind: str = "closed") -> Result:
    """From lists to a count, beside the miner that was fastest in a first run. All must agree on the count."""
    counting = partial(count_patterns, rows, min_support, kind=kind, progress=False)
    count = int(counting())
    # pyfim leaves out the patterns that are in every transaction.
    short_by = 0 if kind == "maximal" else count_patterns(rows, len(rows), kind=kind)
    theirs = contenders(rows, min_support, target=TARGETS[kind], short_by=short_by)
    peer = faster(race(1, count, **theirs))
    seconds = race(runs, count, ours=(counting, int), peer=theirs[peer])
    return Result(count, seconds["ours"], seconds["peer"], peer)
