"""XCSP3-core instances for solvers that cannot load our propagator. Needs neither PyCSP3 nor Java."""

from .exporting import Export, export
from .solutions import decode, read_items

__all__ = ["Export", "decode", "export", "read_items"]
