"""The pattern constraints for CPMpy. Under Choco their filters run live; any other solver gets an encoding."""

from closedglobal.base.optional import require

require("cpmpy", "cpmpy")

from .patches import run_live_under_choco

run_live_under_choco()  # first, since it checks the names that the constraints import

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
