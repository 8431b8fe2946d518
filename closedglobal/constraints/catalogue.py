"""The list of constraints. Every host offers each of them, and `mine` each kind of pattern."""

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
