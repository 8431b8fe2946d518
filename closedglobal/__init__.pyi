from closedglobal import datasets as datasets
from closedglobal.database import Database as Database
from closedglobal.errors import ClosedGlobalError as ClosedGlobalError
from closedglobal.errors import FormatError as FormatError
from closedglobal.errors import InputError as InputError
from closedglobal.errors import LimitError as LimitError
from closedglobal.errors import MissingDependencyError as MissingDependencyError
from closedglobal.errors import TimeLimitError as TimeLimitError
from closedglobal.pattern import Pattern as Pattern
from closedglobal.propagator import CoverSizePropagator as CoverSizePropagator
from closedglobal.propagator import DomainStore as DomainStore
from closedglobal.propagator import Propagator as Propagator
from closedglobal.propagator import ReportingStore as ReportingStore
from closedglobal.propagator import SupportStore as SupportStore
from closedglobal.propagator import propagator_for as propagator_for
from closedglobal.queries.explanation import Explanation as Explanation
from closedglobal.queries.explanation import Removal as Removal
from closedglobal.queries.explanation import explain as explain
from closedglobal.queries.mining import count_patterns as count_patterns
from closedglobal.queries.mining import iter_patterns as iter_patterns
from closedglobal.queries.mining import mine as mine
from closedglobal.queries.ranking import top_k as top_k
from closedglobal.results import PatternCount as PatternCount
from closedglobal.results import Patterns as Patterns
from closedglobal.results import PatternStream as PatternStream
from closedglobal.search.stats import Stats as Stats

__version__: str
