"""The pattern constraints as propagators for z3. Make one over Boolean terms, and call its `attach`."""

from closedglobal.base.optional import require

require("z3", "z3")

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
