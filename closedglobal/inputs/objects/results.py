"""Results of mining that are given where transactions belong. Patterns are iterable, so they could pass for some."""

import sys
from collections.abc import Collection, Hashable

from closedglobal.errors import InputError
from closedglobal.results.pattern import Pattern

_ADVICE = "pass the transactions that they were mined from, since supports are counted in those"


def refuse(*candidates: object) -> None:
    """For the data itself, or some of its rows."""
    # Whoever has a result has imported its module.
    outcome = getattr(sys.modules.get("closedglobal.results.listing"), "SearchReport", Pattern)
    if any(isinstance(each, (Pattern, outcome)) for each in candidates):
        raise InputError(f"these are results of mining, not transactions: {_ADVICE}")


def refuse_frame(names: Collection[Hashable]) -> None:
    if "support" in names and any(name in names for name in ("itemsets", "antecedents", "labels", "items")):
        raise InputError(f"this frame holds results of mining, not transactions: {_ADVICE}")
