"""The pattern constraints for python-constraint (1.4.0 or python-constraint2), and a solver that suits them."""

from closedglobal.base.optional import require

require("constraint", "constraint")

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
from .optimization import Optimum, maximize, minimize
from .patches import take_over_preparation
from .solver import PropagatingSolver, arguments_for

__all__ = [
    "ClosedPattern",
    "Cover",
    "CoverSize",
    "FrequentPattern",
    "GeneratorPattern",
    "MaximalPattern",
    "MinimalRarePattern",
    "Optimum",
    "Overlap",
    "Partition",
    "PropagatingSolver",
    "UnionArea",
    "UnionSize",
    "maximize",
    "minimize",
]

take_over_preparation(arguments_for)
