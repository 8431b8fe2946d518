"""Closed frequent itemset mining as a global constraint. The hosts' adapters are in `closedglobal.adapters`."""

import sys

from closedglobal.common import compiled  # noqa: F401  # isort: skip
from closedglobal import datasets
from closedglobal.common import transactions
from closedglobal.database import Database
from closedglobal.errors import ClosedGlobalError, FormatError, InputError, LimitError, MissingDependencyError
from closedglobal.pattern import Pattern
from closedglobal.propagator import (
    CoverSizePropagator,
    DomainStore,
    Propagator,
    ReportingStore,
    SupportStore,
    propagator_for,
)
from closedglobal.queries.explanation import Explanation, Removal, explain
from closedglobal.queries.mining import count_patterns, iter_patterns, mine
from closedglobal.queries.ranking import top_k
from closedglobal.results import PatternCount, Patterns, PatternStream
from closedglobal.search.stats import Stats

# Unversioned pickles name this module.
sys.modules["closedglobal.transactions"] = transactions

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
    "ReportingStore",
    "Stats",
    "SupportStore",
    "count_patterns",
    "datasets",
    "explain",
    "iter_patterns",
    "mine",
    "propagator_for",
    "top_k",
]
