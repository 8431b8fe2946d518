"""Databases, the queries on them, their results, and the propagators for a solver of your own."""

from closedglobal import datasets as datasets
from closedglobal.database import Database as Database
from closedglobal.errors import ClosedGlobalError as ClosedGlobalError
from closedglobal.errors import FormatError as FormatError
from closedglobal.errors import InputError as InputError
from closedglobal.errors import LimitError as LimitError
from closedglobal.errors import MissingDependencyError as MissingDependencyError
from closedglobal.errors import TimeLimitError as TimeLimitError
from closedglobal.propagator import CoverSizePropagator as CoverSizePropagator
from closedglobal.propagator import DomainStore as DomainStore
from closedglobal.propagator import Propagator as Propagator
from closedglobal.propagator import ReportingStore as ReportingStore
from closedglobal.propagator import SupportStore as SupportStore
from closedglobal.propagator import propagator_for as propagator_for
from closedglobal.queries.associations.finding import association_rules as association_rules
from closedglobal.queries.associations.finding import count_association_rules as count_association_rules
from closedglobal.queries.associations.finding import iter_association_rules as iter_association_rules
from closedglobal.queries.diversity import diverse_patterns as diverse_patterns
from closedglobal.queries.explanation import Explanation as Explanation
from closedglobal.queries.explanation import Removal as Removal
from closedglobal.queries.explanation import explain as explain
from closedglobal.queries.mining import count_patterns as count_patterns
from closedglobal.queries.mining import iter_patterns as iter_patterns
from closedglobal.queries.mining import mine as mine
from closedglobal.queries.ranking.best_patterns import top_k as top_k
from closedglobal.queries.sets.clustering import conceptual_clustering as conceptual_clustering
from closedglobal.queries.sets.covering import pattern_set as pattern_set
from closedglobal.queries.sets.set_results import Clustering as Clustering
from closedglobal.queries.sets.set_results import PatternSet as PatternSet
from closedglobal.queries.skypatterns.front import skypatterns as skypatterns
from closedglobal.results.association_rule import AssociationRule as AssociationRule
from closedglobal.results.pattern import Pattern as Pattern
from closedglobal.results.pattern_lists import PatternCount as PatternCount
from closedglobal.results.pattern_lists import Patterns as Patterns
from closedglobal.results.pattern_lists import PatternStream as PatternStream
from closedglobal.results.recommendations import Recommendations as Recommendations
from closedglobal.results.rule_lists import AssociationRules as AssociationRules
from closedglobal.results.rule_lists import AssociationRuleStream as AssociationRuleStream
from closedglobal.search.stats import Stats as Stats

__version__: str
from closedglobal.propagation.reasons import Reasoner as Reasoner
