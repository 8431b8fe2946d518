"""The pattern constraints as propagators for PySAT. Make one over literals, and call its `attach`."""

from closedglobal.base.optional import require

require("pysat", "pysat")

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
