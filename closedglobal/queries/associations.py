"""Association rules: all of them, as a list, a stream or a count, or the best k."""

import heapq
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, Literal, NamedTuple, Unpack

import numpy as np

from closedglobal.association_results import AssociationRules, AssociationRuleStream
from closedglobal.association_rule import MEASURES, measures_of
from closedglobal.common.classes import Classes
from closedglobal.common.ratios import Ratio
from closedglobal.common.thresholds import Threshold, one_of, whole_number
from closedglobal.database import Database, as_database
from closedglobal.errors import InputError
from closedglobal.outputs.hints import why_no_items
from closedglobal.results import PatternCount
from closedglobal.running.budget import Budget
from closedglobal.running.rounds import Rounds
from closedglobal.running.run import Run, RunOptions
from closedglobal.search.batch import Batch
from closedglobal.search.query import check_names
from closedglobal.search.rule_batch import RuleBatch
from closedglobal.search.rule_query import RuleQuery, RuleSelection
from closedglobal.search.rule_space import RuleSpace

__all__ = ["association_rules", "count_association_rules", "iter_association_rules"]

Measure = Literal[
    "support", "confidence", "lift", "leverage", "conviction", "jaccard", "kulczynski", "zhangs_metric", "certainty"
]

_ADVICE = (
    "stream them with iter_association_rules, count them with count_association_rules, ask for fewer "
    "(non_redundant, max_consequent_size, k), or raise a threshold or max_memory"
)
_BYTES_IN_HEAP = 400  # roughly what a rule takes there, besides its items


class Options(RuleSelection, RunOptions, total=False):
    classes: Iterable[Hashable] | bool | None
    max_memory: int | None


def association_rules(
    db: Any,
    min_support: Threshold,
    min_confidence: Ratio | str,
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
        return _best_rules(request, whole_number(k, "k", 1), one_of(by or "confidence", "by", MEASURES), options)
    if by is not None:
        raise InputError("by ranks the best k rules: give k too, or sort the result")
    run = Run(request.query, options, unit="rules")
    batches = request.budget.collect(run)
    return AssociationRules(request.db, request.labels, batches, run.stats, run.stopped_by, request.hint(run.count))


def iter_association_rules(
    db: Any, min_support: Threshold, min_confidence: Ratio | str, **options: Unpack[Options]
) -> AssociationRuleStream:
    """The rules of `association_rules`, with its options but k, found as they are read and never all held."""
    request = _Request("iter_association_rules", db, min_support, min_confidence, options)
    run = Run(request.query, options, unit="rules")
    return AssociationRuleStream(request.db, request.labels, run, request.hint)


def count_association_rules(
    db: Any, min_support: Threshold, min_confidence: Ratio | str, **options: Unpack[Options]
) -> PatternCount:
    """The number of rules that `iter_association_rules` would give with the same options. No rule is stored."""
    request = _Request("count_association_rules", db, min_support, min_confidence, options)
    run = Run(replace(request.query, keeps_rules=False), options, unit="rules")
    count = sum(batch.count for batch in run.batches())
    return PatternCount(count, run.stats, run.stopped_by, request.hint(count))


class _Request:
    def __init__(
        self, function: str, data: Any, min_support: Threshold, min_confidence: Ratio | str, options: Options
    ) -> None:
        check_names(function, options, Options.__annotations__)
        self.budget = Budget(options.get("max_memory"), "rules", _ADVICE)
        given = options.get("classes")
        self.db = as_database(data) if given is None or isinstance(given, bool) else Database(data, classes=given)
        classes = None if given is None or given is False else Classes.of(self.db.classes, "a rule to a class")
        self.labels = self.db.items + (classes.labels if classes else ())
        self.query = RuleQuery.of(self.db, min_support, min_confidence, options, classes)
        self._min_support = min_support

    def hint(self, count: int) -> str | None:
        return None if count else why_no_items(self.db, self._min_support)


def _best_rules(request: _Request, k: int, by: str, options: Options) -> AssociationRules:
    if given := [name for name in ("limit", "n_jobs", "executor") if options.get(name) is not None]:
        raise InputError(f"the best k rules are ranked on one thread and in full: leave out {' and '.join(given)}")
    rounds = Rounds(options.get("timeout"), options.get("progress"), "rules")
    ranking = _Ranking(request, k, MEASURES.index(by))
    # The greatest lifts are those of the rarest rules, so the frequent ones would prune little.
    rounds.search(ranking, request.query.unions.max_support, halves=by != "lift")
    best = ranking.best()
    hint = request.hint(best.count)
    return AssociationRules(request.db, request.labels, [best], rounds.stats, rounds.stopped_by, hint, ranked_by=by)


class _Entry(NamedTuple):
    """Greater is better. Items are negated and end in 1, so that greater means earlier."""

    score: float
    support: int
    shortness: int
    antecedent: tuple[int, ...]
    consequent: tuple[int, ...]
    side_supports: list[int]


class _Ranking:
    """The best k rules so far, in a heap with the worst on top, which is the floor of the search."""

    def __init__(self, request: _Request, k: int, measure: int) -> None:
        self._request = request
        self._k = k
        self._measure = measure
        self._heap: list[_Entry] = []
        self._nbytes = 0
        # Each round has its own judge. This one only follows the floor from round to round.
        self._judges = [request.query.interest()]

    def least_support(self) -> int:
        return self._judges[0].min_support

    def space(self, min_support: int, max_support: int) -> RuleSpace:
        space = self._request.query.from_support(min_support).space()
        space.interest.max_support = max_support
        self._judges[1:] = [space.interest]
        self._raise_floor()
        return space

    def admit(self, batch: RuleBatch) -> None:
        scores = measures_of(batch, self._measure, len(self._request.db))
        offsets, negated = batch.sides.offsets, -batch.sides.cells
        shortness = offsets[:-2:2] - offsets[2::2]
        for r in np.lexsort([shortness, batch.supports, scores])[::-1].tolist():
            rank = float(scores[r]), int(batch.supports[r]), int(shortness[r])
            if len(self._heap) == self._k and rank < self._heap[0][:3]:
                break
            left, right = ((*negated[offsets[side] : offsets[side + 1]].tolist(), 1) for side in (2 * r, 2 * r + 1))
            entry = _Entry(*rank, left, right, batch.sides.supports[2 * r : 2 * r + 2].tolist())
            if len(self._heap) == self._k:
                heapq.heappushpop(self._heap, entry)
            else:
                heapq.heappush(self._heap, entry)
                self._nbytes += _BYTES_IN_HEAP - 8 * entry.shortness
        if self._nbytes > self._request.budget.nbytes:
            raise self._request.budget.refusal(len(self._heap))
        self._raise_floor()

    def _raise_floor(self) -> None:
        if len(self._heap) == self._k:
            worst = self._heap[0]
            for judge in self._judges:
                judge.raise_floor(self._measure, worst.score, worst.support, -worst.shortness)

    def best(self) -> RuleBatch:
        entries = sorted(self._heap, reverse=True)
        sides = [[-item for item in side[:-1]] for entry in entries for side in (entry.antecedent, entry.consequent)]
        side_supports = [support for entry in entries for support in entry.side_supports]
        return RuleBatch(Batch.of(sides, side_supports), np.array([entry.support for entry in entries], np.int32))
