"""The search for the k best association rules."""

from dataclasses import replace

from closedglobal.queries.associations.rule_query import RuleQuery
from closedglobal.results.association_rule import RuleMeasure
from closedglobal.running.best import BestK
from closedglobal.running.budget import Budget
from closedglobal.running.rounds import FallingThreshold, search_into
from closedglobal.running.run import Run
from closedglobal.running.worker import Pieces
from closedglobal.search.batch import Batch


def best_rules(run: Run, query: RuleQuery, k: int, measure: RuleMeasure, budget: Budget) -> list[Batch]:
    """The k best rules, best first. Ties go to the higher support, then to fewer items, then to earlier items."""
    best = BestK(k, budget, shorter_first=True)
    # The first only tells the least support from round to round. The second is that of the current round's space.
    interests = [query.interest()]

    def raise_score_to_beat() -> None:
        for interest in interests if best.to_beat.support else ():
            interest.raise_score_to_beat(measure, *best.to_beat)

    def admit(batch: Batch) -> None:
        best.offer(batch.with_columns(score=measure.scores(batch, len(query.unions.transactions))))
        raise_score_to_beat()

    def search(min_support: int, max_support: int) -> Pieces:
        space = query.from_support(min_support).space()
        space.interest.max_support = max_support
        interests[1:] = [space.interest]
        raise_score_to_beat()
        return search_into(admit, space)

    # The greatest lifts are those of the rarest rules, so rounds of frequent ones would prune little.
    threshold = FallingThreshold(query.unions.max_support, 1 if measure.name == "lift" else None)
    run.finish(threshold.rounds(search, lambda: interests[0].min_support), best.status)
    return [
        replace(batch, columns={name: column for name, column in batch.columns.items() if name != "score"})
        for batch in best.batches()
    ]
