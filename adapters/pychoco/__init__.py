"""The pattern constraints as Choco propagators. Make one over 0/1 variables, and call its `post()`."""

from closedglobal.base.optional import require

require("pychoco", "pychoco")

from .patches import guard_host

guard_host()  # first, since it checks the names that the constraints import

from .constraints import (
    ClosedPattern,
    Cover,
    CoverSize,
    FrequentPattern,
    GeneratorPattern,
    MaximalPattern,
    MinimalRarePattern,
    Overlap,
    Partition,
    UnionArea,
    UnionSize,
)

__all__ = [
    "ClosedPattern",
    "Cover",
    "CoverSize",
    "FrequentPattern",
    "GeneratorPattern",
    "MaximalPattern",
    "MinimalRarePattern",
    "Overlap",
    "Partition",
    "UnionArea",
    "UnionSize",
]
