"""pyfim's two miners as contenders."""

from collections.abc import Callable
from functools import partial
from typing import Any

import fim

Contender = tuple[Callable[[], Any], Callable[[Any], int]]
ALGORITHMS = ("fpgrowth", "eclat")
SCRIPT = """
import fim, sys
rows = [line.split() for line in open(sys.argv[2])]
print(1 + int(sum(getattr(fim, sys.argv[1])(rows, target="c", supp=-int(sys.argv[3]), zmin=0, report="#").values())))
"""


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
