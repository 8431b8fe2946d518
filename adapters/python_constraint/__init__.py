"""The pattern constraints for python-constraint (1.4.0 or python-constraint2), and a solver that suits them."""

from closedglobal.common.optional import require

require("constraint", "constraint")

from .constraints import ClosedPattern, CoverSize, FrequentPattern, GeneratorPattern, MaximalPattern
from .solver import PropagatingSolver

__all__ = ["ClosedPattern", "CoverSize", "FrequentPattern", "GeneratorPattern", "MaximalPattern", "PropagatingSolver"]
