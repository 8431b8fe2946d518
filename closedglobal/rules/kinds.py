"""The kinds of pattern, by the names that `mine`, the command line and the exports use."""

from collections.abc import Callable
from typing import Literal

from closedglobal.common.transactions import Transactions
from closedglobal.rules.base import Rules
from closedglobal.rules.closed import ClosedRules
from closedglobal.rules.frequent import FrequentRules
from closedglobal.rules.generator import GeneratorRules
from closedglobal.rules.maximal import MaximalRules

Kind = Literal["closed", "frequent", "maximal", "generator"]

_RULES: dict[str, Callable[[Transactions, int], Rules]] = {
    "closed": ClosedRules,
    "frequent": FrequentRules,
    "maximal": MaximalRules,
    "generator": GeneratorRules,
}
KINDS = tuple(_RULES)


def rules_of(kind: str, transactions: Transactions, min_support: int) -> Rules:
    # Every threshold above the number of transactions means the same, and this one fits a C int.
    return _RULES[kind](transactions, min(min_support, len(transactions) + 1))
