"""The list of constraints. Every host offers each of them, and `mine` each kind of pattern."""

from typing import Literal

from closedglobal.common.transactions import Transactions
from closedglobal.rules.base import Rules
from closedglobal.rules.closed import ClosedPattern
from closedglobal.rules.cover import Cover
from closedglobal.rules.cover_size import CoverSize
from closedglobal.rules.description import Description, PatternOfKind
from closedglobal.rules.frequent import FrequentPattern
from closedglobal.rules.generator import GeneratorPattern
from closedglobal.rules.maximal import MaximalPattern
from closedglobal.rules.minimal_rare import MinimalRarePattern
from closedglobal.rules.overlap import Overlap

_ALL = (ClosedPattern, FrequentPattern, MaximalPattern, GeneratorPattern, MinimalRarePattern, CoverSize, Cover, Overlap)

CONSTRAINTS: dict[str, type[Description]] = {each.__name__: each for each in _ALL}
BY_KIND = {each.kind: each for each in CONSTRAINTS.values() if issubclass(each, PatternOfKind)}
KINDS = tuple(BY_KIND)
Kind = Literal["closed", "frequent", "maximal", "generator", "minimal_rare"]


def rules_of(kind: str, transactions: Transactions, min_support: int) -> Rules:
    return BY_KIND[kind].rules_over(transactions, min_support)
