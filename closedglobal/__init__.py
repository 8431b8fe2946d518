"""Closed frequent itemset mining as a global constraint. The hosts' adapters are in `closedglobal.adapters`."""

from closedglobal import _compiled, datasets  # noqa: F401
from closedglobal.database import Database
from closedglobal.errors import ClosedGlobalError, FormatError, InputError, LimitError, MissingDependencyError
from closedglobal.explanation import Explanation, Removal, explain
from closedglobal.mining import count_patterns, iter_patterns, mine
from closedglobal.pattern import Pattern
from closedglobal.propagator import CoverSizePropagator, DomainStore, Propagator, SupportStore
from closedglobal.ranking import top_k
from closedglobal.results import PatternCount, Patterns, PatternStream
from closedglobal.search.stats import Stats

__version__ = "0.1.0"

__all__ = [
    "ClosedGlobalError",
    "CoverSizePropagator",
    "Database",
    "DomainStore",
    "Explanation",
    "FormatError",
    "InputError",
    "LimitError",
    "MissingDependencyError",
    "Pattern",
    "PatternCount",
    "PatternStream",
    "Patterns",
    "Propagator",
    "Removal",
    "Stats",
    "SupportStore",
    "count_patterns",
    "datasets",
    "explain",
    "iter_patterns",
    "mine",
    "top_k",
]
