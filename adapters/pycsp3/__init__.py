"""The pattern constraints for PyCSP3's `satisfy`, and a `solve` that runs them as propagators inside ACE.

Importing this module imports PyCSP3, which reads `sys.argv` and writes the model at exit.
"""

from closedglobal.base.optional import require

require("pycsp3", "pycsp3")

from . import compiling, launching, patches, truth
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
from .launching import solve
from .recording import decode
from .truth import TruthVariable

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
    "TruthVariable",
    "UnionArea",
    "UnionSize",
    "decode",
    "solve",
]

patches.wrap_compile(compiling.with_encodings)
patches.wrap_solve(launching.solve_instance)
patches.mend_negation(truth.is_mentioned_in)
