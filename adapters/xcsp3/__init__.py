"""XCSP3 instances: writing them needs neither PyCSP3 nor Java, and `solve` runs ACE on them."""

from ..ace import SolverError
from .exporting import Export, export
from .outcome import Itemset, Outcome
from .solutions import decode, read_items
from .solving import solve

__all__ = ["Export", "Itemset", "Outcome", "SolverError", "decode", "export", "read_items", "solve"]
