"""The pattern constraints as propagators for clingo. Make one over atoms, and call its `attach`."""

from closedglobal.base.optional import require

require("clingo", "clingo")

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
