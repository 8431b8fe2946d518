"""The catalogue of constraints, each in one file with its filter. Every host and every query runs these filters."""

from importlib import import_module
from typing import Literal, get_args

from closedglobal.base.transactions import Transactions
from closedglobal.filtering.pattern_filter import PatternFilter

Kind = Literal["closed", "frequent", "maximal", "generator", "minimal_rare"]
KINDS: tuple[str, ...] = get_args(Kind)


def filter_of(kind: str, transactions: Transactions, min_support: int) -> PatternFilter:
    """The filter of one kind of pattern. Only its own file is imported, which keeps the start of `mine` short."""
    description = getattr(import_module(f"{__name__}.{kind}"), f"{kind.title().replace('_', '')}Pattern")
    return description.filter_over(transactions, min_support)
