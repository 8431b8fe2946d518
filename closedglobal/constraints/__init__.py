"""The catalogue of constraints, each in one file with its filter. Every host and every query runs these filters."""

from functools import cache
from importlib import import_module
from typing import Any, Literal, get_args

from closedglobal.base.transactions import Transactions
from closedglobal.filtering.pattern_filter import PatternFilter

Kind = Literal["closed", "frequent", "maximal", "generator", "minimal_rare"]
KINDS: tuple[str, ...] = get_args(Kind)


def filter_of(kind: str, transactions: Transactions, min_support: int) -> PatternFilter:
    return _description_of(kind).filter_over(transactions, min_support)


@cache
def _description_of(kind: str) -> Any:
    """Only the kind's own file is imported, which keeps the start of `mine` short."""
    return getattr(import_module(f"{__name__}.{kind}"), f"{kind.title().replace('_', '')}Pattern")
