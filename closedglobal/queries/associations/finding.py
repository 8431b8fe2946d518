"""Association rules: all of them, as a list, a stream or a count, or the best k."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from closedglobal.base.classes import Classes
from closedglobal.base.ratios import Ratio
from closedglobal.base.thresholds import Threshold, one_of, whole_number
from closedglobal.database import Database, as_database
from closedglobal.errors import InputError
from closedglobal.queries.associations.rule_hints import why_no_rules
from closedglobal.queries.associations.rule_query import RuleQuery
from closedglobal.results.association_rule import MEASURES
from closedglobal.results.pattern_lists import PatternCount
from closedglobal.results.rule_lists import AssociationRules, AssociationRuleStream
from closedglobal.running.budget import Budget
from closedglobal.running.run import Run

__all__ = ["association_rules", "count_association_rules", "iter_association_rules"]

_ADVICE = (
    "stream them with iter_association_rules, count them with count_association_rules, ask for fewer "
    "(non_redundant, max_consequent_size, k), or raise a threshold or max_memory"
)


def association_rules(
    db: Any,
    min_support: Threshold,
    min_confidence: Ratio,
    *,
    k: int | None = None,
    by: str | None = None,
    classes: Iterable[Hashable] | bool | None = None,
    non_redundant: bool = False,
    min_lift: Ratio | None = None,
    min_improvement: Ratio | None = None,
    min_antecedent_size: int = 1,
    max_antecedent_size: int | None = None,
    antecedent_require: Iterable[Hashable] = (),
    antecedent_allow: Iterable[Hashable] | None = None,
    antecedent_forbid: Iterable[Hashable] = (),
    min_consequent_size: int = 1,
    max_consequent_size: int | None = None,
    consequent_require: Iterable[Hashable] = (),
    consequent_allow: Iterable[Hashable] | None = None,
    consequent_forbid: Iterable[Hashable] = (),
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
    limit: int | None = None,
    timeout: float | None = None,
    n_jobs: int | None = None,
    executor: Any = None,
    worker_timeout: float | None = None,
    progress: bool | None = None,
    max_memory: int | None = None,
) -> AssociationRules:
    """Find the rules X → Y that reach a minimum support and confidence. X and Y are disjoint and not empty.

    All options that select among rules prune inside the search.

    Parameters
    ----------
    db : Database, or anything that `Database` takes
        The transactions.
    min_support : int, float or str
        The least support of X and Y together: a count (812), a share (0.1) or a percentage ("10%").
    min_confidence : float or str
        The least share of the transactions with X that have Y: 0.8 or "80%".
    k : int, optional
        Return only the k best rules. It does not go with `limit`, `n_jobs` or `executor`.
    by : str, optional
        The measure that ranks the k best, such as "lift" or "p_value": an attribute of `AssociationRule`. By default
        it is "confidence".
    classes : bool or iterable of labels, optional
        Y is one class. True takes `db.classes`; or give a label for each transaction.
    non_redundant : bool
        Only the rules from a generator to the rest of a closed pattern.
    min_lift : float, optional
        The least lift. 1 asks that X and Y are at least independent.
    min_improvement : float or str, optional
        How far the confidence must exceed that of the rule from each proper subset of X.
    min_antecedent_size, max_antecedent_size, min_consequent_size, max_consequent_size : int, optional
        Bounds on the number of items in X, and in Y.
    antecedent_require, consequent_require : iterable of labels
        Items that must be in X, and in Y.
    antecedent_allow, consequent_allow : iterable of labels, optional
        The only other items that may be in X, and in Y.
    antecedent_forbid, consequent_forbid : iterable of labels
        Items that must not be in X, and in Y.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `mine`, of X and Y together.
    limit, timeout, n_jobs, executor, worker_timeout, progress, max_memory
        As for `mine`.

    Returns
    -------
    AssociationRules
        In the order of the search, or with `k` best first.
    """
    request = _RuleRequest(locals())
    run, ranked_by = request.run, None
    if k is None:
        if by is not None:
            raise InputError("by ranks the best k rules: give k too, or sort the result")
        batches = request.budget.collect(run.batches(request.query.space))
    else:
        from closedglobal.queries.associations.best_rules import best_rules

        k, ranked_by = whole_number(k, "k", 1), one_of(by or "confidence", "by", tuple(MEASURES))
        unusable = {"limit": limit, "n_jobs": n_jobs, "executor": executor}
        if given := " and ".join(name for name, value in unusable.items() if value is not None):
            raise InputError(f"the best k rules are ranked on one thread and in full: leave out {given}")
        batches = best_rules(run, request.query, k, MEASURES[ranked_by], request.budget)
    hint = request.hint(sum(batch.count for batch in batches))
    return AssociationRules(request.db, request.labels, batches, run.stats, run.stopped_by, hint, ranked_by=ranked_by)


def iter_association_rules(
    db: Any,
    min_support: Threshold,
    min_confidence: Ratio,
    *,
    classes: Iterable[Hashable] | bool | None = None,
    non_redundant: bool = False,
    min_lift: Ratio | None = None,
    min_improvement: Ratio | None = None,
    min_antecedent_size: int = 1,
    max_antecedent_size: int | None = None,
    antecedent_require: Iterable[Hashable] = (),
    antecedent_allow: Iterable[Hashable] | None = None,
    antecedent_forbid: Iterable[Hashable] = (),
    min_consequent_size: int = 1,
    max_consequent_size: int | None = None,
    consequent_require: Iterable[Hashable] = (),
    consequent_allow: Iterable[Hashable] | None = None,
    consequent_forbid: Iterable[Hashable] = (),
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
    limit: int | None = None,
    timeout: float | None = None,
    n_jobs: int | None = None,
    executor: Any = None,
    worker_timeout: float | None = None,
    progress: bool | None = None,
    max_memory: int | None = None,
) -> AssociationRuleStream:
    """Find the rules of `association_rules` as they are read, without holding them all.

    Parameters
    ----------
    db, min_support, min_confidence, classes, non_redundant, min_lift, min_improvement
        As for `association_rules`.
    min_antecedent_size, max_antecedent_size, antecedent_require, antecedent_allow, antecedent_forbid
        As for `association_rules`.
    min_consequent_size, max_consequent_size, consequent_require, consequent_allow, consequent_forbid
        As for `association_rules`.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `mine`, of the antecedent and the consequent together.
    limit, timeout, n_jobs, executor, worker_timeout, progress, max_memory
        As for `mine`.

    Returns
    -------
    AssociationRuleStream
        An iterator, in the order of `association_rules`.
    """
    request = _RuleRequest(locals())
    batches = request.run.batches(request.query.space)
    return AssociationRuleStream(request.db, request.labels, request.run, batches, request.hint)


def count_association_rules(
    db: Any,
    min_support: Threshold,
    min_confidence: Ratio,
    *,
    classes: Iterable[Hashable] | bool | None = None,
    non_redundant: bool = False,
    min_lift: Ratio | None = None,
    min_improvement: Ratio | None = None,
    min_antecedent_size: int = 1,
    max_antecedent_size: int | None = None,
    antecedent_require: Iterable[Hashable] = (),
    antecedent_allow: Iterable[Hashable] | None = None,
    antecedent_forbid: Iterable[Hashable] = (),
    min_consequent_size: int = 1,
    max_consequent_size: int | None = None,
    consequent_require: Iterable[Hashable] = (),
    consequent_allow: Iterable[Hashable] | None = None,
    consequent_forbid: Iterable[Hashable] = (),
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
    limit: int | None = None,
    timeout: float | None = None,
    n_jobs: int | None = None,
    executor: Any = None,
    worker_timeout: float | None = None,
    progress: bool | None = None,
    max_memory: int | None = None,
) -> PatternCount:
    """Count the rules that `association_rules` would return, without storing any.

    Parameters
    ----------
    db, min_support, min_confidence, classes, non_redundant, min_lift, min_improvement
        As for `association_rules`.
    min_antecedent_size, max_antecedent_size, antecedent_require, antecedent_allow, antecedent_forbid
        As for `association_rules`.
    min_consequent_size, max_consequent_size, consequent_require, consequent_allow, consequent_forbid
        As for `association_rules`.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `mine`, of the antecedent and the consequent together.
    limit, timeout, n_jobs, executor, worker_timeout, progress, max_memory
        As for `mine`.

    Returns
    -------
    PatternCount
        An `int` that also has `stats` and `partial`.
    """
    request = _RuleRequest(locals())
    run = request.run
    count = sum(batch.count for batch in run.batches(replace(request.query, keeps_rules=False).space))
    return PatternCount(count, run.stats, run.stopped_by, request.hint(count))


class _RuleRequest:
    """The checked arguments of one call."""

    def __init__(self, arguments: Mapping[str, Any]) -> None:
        data, min_support, given = arguments["db"], arguments["min_support"], arguments["classes"]
        self.budget = Budget(arguments["max_memory"], "rules", _ADVICE)
        self.db = as_database(data) if given is None or isinstance(given, bool) else Database(data, classes=given)
        classes = None if given is None or given is False else Classes.of(self.db.classes, "a rule to a class")
        self.labels = self.db.items + (classes.labels if classes else ())
        self.query = RuleQuery.of(self.db, min_support, arguments["min_confidence"], arguments, classes)
        self.run = Run.of(arguments, unit="rules")
        self.hint = partial(why_no_rules, self.db, min_support, self.query, self.labels)
