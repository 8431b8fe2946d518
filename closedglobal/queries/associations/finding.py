"""Association rules: all of them, as a list, a stream or a count, or the best k."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, Literal, Unpack

from closedglobal.base.classes import Classes
from closedglobal.base.ratios import Ratio
from closedglobal.base.thresholds import Threshold, one_of, whole_number
from closedglobal.database import Database, as_database
from closedglobal.errors import InputError
from closedglobal.queries.associations.best_rules import BestRules
from closedglobal.queries.associations.rule_hints import why_no_rules
from closedglobal.queries.associations.rule_query import RuleQuery, RuleSelection
from closedglobal.results.association_rule import MEASURES
from closedglobal.results.listing import Hint
from closedglobal.results.pattern_lists import PatternCount
from closedglobal.results.rule_lists import AssociationRules, AssociationRuleStream
from closedglobal.running.budget import Budget
from closedglobal.running.rounds import Rounds
from closedglobal.running.run import Run, RunOptions
from closedglobal.search.query import check_names

__all__ = ["association_rules", "count_association_rules", "iter_association_rules"]

Measure = Literal[
    "support", "confidence", "lift", "leverage", "conviction", "jaccard", "kulczynski", "zhangs_metric", "certainty"
]

_ADVICE = (
    "stream them with iter_association_rules, count them with count_association_rules, ask for fewer "
    "(non_redundant, max_consequent_size, k), or raise a threshold or max_memory"
)


class Options(RuleSelection, RunOptions, total=False):
    classes: Iterable[Hashable] | bool | None
    max_memory: int | None


def association_rules(
    db: Any,
    min_support: Threshold,
    min_confidence: Ratio,
    *,
    k: int | None = None,
    by: Measure | None = None,
    **options: Unpack[Options],
) -> AssociationRules:
    """The rules X → Y, with disjoint and non-empty sides, of which X and Y together reach min_support (812, 0.1 or
    "10%") and at least min_confidence (0.8 or "80%") of the transactions with X have Y.

    Which rules. All of these prune inside the search.
        non_redundant=False              only those from a generator to the rest of a closed pattern
        min_lift=None                    1 asks for sides that are at least independent
        min_improvement=None             how far the confidence must exceed that from each proper subset of X
        min_antecedent_size=1, max_antecedent_size=None
        antecedent_require=(), antecedent_allow=None, antecedent_forbid=()
                                         items that must, alone may, or must not be in X
        min_consequent_size, ...         the same five for Y
        classes=None                     Y is one class: True for `db.classes`, or a label for each transaction
        k=None, by="confidence"          only the k best by a measure, best first

    `mine`'s min_size, max_size, require, forbid, max_support, weights and max_cost apply to X and Y together. Its
    limit, timeout, n_jobs, executor, progress and max_memory say how to search; the first, n_jobs and executor
    do not go with k.
    """
    request = _Request("association_rules", db, min_support, min_confidence, options)
    if k is not None:
        return _best_rules(request, whole_number(k, "k", 1), one_of(by or "confidence", "by", tuple(MEASURES)), options)
    if by is not None:
        raise InputError("by ranks the best k rules: give k too, or sort the result")
    run = Run(request.query, options, unit="rules")
    batches = request.budget.collect(run)
    return AssociationRules(request.db, request.labels, batches, run.stats, run.stopped_by, request.hint(run.count))


def iter_association_rules(
    db: Any, min_support: Threshold, min_confidence: Ratio, **options: Unpack[Options]
) -> AssociationRuleStream:
    """The rules of `association_rules`, with its options but k, found as they are read and never all held."""
    request = _Request("iter_association_rules", db, min_support, min_confidence, options)
    run = Run(request.query, options, unit="rules")
    return AssociationRuleStream(request.db, request.labels, run, run.batches(), request.hint)


def count_association_rules(
    db: Any, min_support: Threshold, min_confidence: Ratio, **options: Unpack[Options]
) -> PatternCount:
    """The number of rules that `iter_association_rules` would give with the same options. No rule is stored."""
    request = _Request("count_association_rules", db, min_support, min_confidence, options)
    run = Run(replace(request.query, keeps_rules=False), options, unit="rules")
    count = sum(batch.count for batch in run.batches())
    return PatternCount(count, run.stats, run.stopped_by, request.hint(count))


class _Request:
    def __init__(
        self, function: str, data: Any, min_support: Threshold, min_confidence: Ratio, options: Options
    ) -> None:
        check_names(function, options, Options.__annotations__)
        self.budget = Budget(options.get("max_memory"), "rules", _ADVICE)
        given = options.get("classes")
        self.db = as_database(data) if given is None or isinstance(given, bool) else Database(data, classes=given)
        classes = None if given is None or given is False else Classes.of(self.db.classes, "a rule to a class")
        self.labels = self.db.items + (classes.labels if classes else ())
        self.query = RuleQuery.of(self.db, min_support, min_confidence, options, classes)
        self._min_support = min_support

    def hint(self, count: int) -> Hint:
        return why_no_rules(self.db, self._min_support, self.query, self.labels, count)


def _best_rules(request: _Request, k: int, by: str, options: Options) -> AssociationRules:
    if given := [name for name in ("limit", "n_jobs", "executor") if options.get(name) is not None]:
        raise InputError(f"the best k rules are ranked on one thread and in full: leave out {' and '.join(given)}")
    rounds = Rounds(options.get("timeout"), options.get("progress"), "rules")
    ranking = BestRules(request.query, k, MEASURES[by], request.budget)
    # The greatest lifts are those of the rarest rules, so the frequent ones would prune little.
    rounds.search(ranking, request.query.unions.max_support, halves=by != "lift")
    best = ranking.best_first()
    hint = request.hint(best.count)
    return AssociationRules(request.db, request.labels, [best], rounds.stats, rounds.stopped_by, hint, ranked_by=by)
