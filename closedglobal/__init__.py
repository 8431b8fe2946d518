"""Closed frequent itemset mining as a global constraint. The hosts' adapters are in `closedglobal.adapters`."""

import importlib

from closedglobal.base import compiled, moved  # noqa: F401

__version__ = "0.3.0"

# Each module is imported when one of its names is first used, which keeps the command line's start short.
# __init__.pyi lists the same names for type checkers.
_NAMES_BY_MODULE = {
    "results.recommendations": ("Recommendations",),
    "results.rule_lists": ("AssociationRuleStream", "AssociationRules"),
    "results.association_rule": ("AssociationRule",),
    "database": ("Database",),
    "errors": (
        "ClosedGlobalError",
        "FormatError",
        "InputError",
        "LimitError",
        "MissingDependencyError",
        "TimeLimitError",
    ),
    "results.pattern": ("Pattern",),
    "propagation.reasoner": ("Reasoner",),
    "propagator": (
        "CoverSizePropagator",
        "DomainStore",
        "Propagator",
        "ReportingStore",
        "SupportStore",
        "propagator_for",
    ),
    "queries.associations.finding": ("association_rules", "count_association_rules", "iter_association_rules"),
    "queries.diversity": ("diverse_patterns",),
    "queries.explanation": ("Explanation", "Removal", "explain"),
    "queries.mining": ("count_patterns", "iter_patterns", "mine"),
    "queries.ranking.best_patterns": ("top_k",),
    "queries.sets.clustering": ("conceptual_clustering",),
    "queries.sets.covering": ("pattern_set",),
    "queries.sets.set_results": ("Clustering", "PatternSet"),
    "queries.significance.significant_lists": ("SignificantPattern", "SignificantPatterns"),
    "queries.significance.testing": ("significant_patterns",),
    "queries.skypatterns.front": ("skypatterns",),
    "queries.subgroups.discovery": ("subgroups",),
    "queries.subgroups.subgroup_lists": ("Subgroup", "Subgroups"),
    "results.pattern_lists": ("PatternCount", "PatternStream", "Patterns"),
    "search.stats": ("Stats",),
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}

__all__ = sorted([*_MODULE_OF, "datasets"])


def __getattr__(name: str) -> object:
    if name in ("datasets", "errors"):
        return importlib.import_module(f"{__name__}.{name}")
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = found = getattr(importlib.import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
    return found


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
