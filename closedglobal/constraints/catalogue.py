"""The list of constraints. Every host offers each of them, and `mine` each kind of pattern."""

from typing import Literal

from closedglobal.base.transactions import Transactions
from closedglobal.constraints.closed import ClosedPattern
from closedglobal.constraints.cover import Cover
from closedglobal.constraints.cover_size import CoverSize
from closedglobal.constraints.frequent import FrequentPattern
from closedglobal.constraints.generator import GeneratorPattern
from closedglobal.constraints.maximal import MaximalPattern
from closedglobal.constraints.minimal_rare import MinimalRarePattern
from closedglobal.constraints.overlap import Overlap
from closedglobal.constraints.partition import Partition
from closedglobal.constraints.union_area import UnionArea
from closedglobal.constraints.union_size import UnionSize
from closedglobal.filtering.description import Description, PatternOfKind
from closedglobal.filtering.pattern_filter import PatternFilter

_ALL = (
    ClosedPattern,
    FrequentPattern,
    MaximalPattern,
    GeneratorPattern,
    MinimalRarePattern,
    CoverSize,
    Cover,
    Overlap,
    Partition,
    UnionSize,
    UnionArea,
)

CONSTRAINTS: dict[str, type[Description]] = {each.__name__: each for each in _ALL}
BY_KIND = {each.kind: each for each in CONSTRAINTS.values() if issubclass(each, PatternOfKind)}
KINDS = tuple(BY_KIND)
Kind = Literal["closed", "frequent", "maximal", "generator", "minimal_rare"]


def filter_of(kind: str, transactions: Transactions, min_support: int) -> PatternFilter:
    return BY_KIND[kind].filter_over(transactions, min_support)
