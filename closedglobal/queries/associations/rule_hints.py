"""Says why a search for association rules found none."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from operator import attrgetter

from closedglobal.base.thresholds import Threshold
from closedglobal.database import Database
from closedglobal.outputs.display import itemset_text
from closedglobal.outputs.hints import STEPS_FOR_A_HINT, why_no_items
from closedglobal.queries.associations.rule_query import RuleQuery
from closedglobal.results.association_rule import MEASURES, AssociationRule, rules_in
from closedglobal.search.depth_first import Search

_RULES_AT_ONCE = 1000


def why_no_rules(
    db: Database, min_support: Threshold, query: RuleQuery, labels: Sequence[Hashable], count: int
) -> Callable[[], str | None] | None:
    """The hint for a search that found `count` rules. It is a function, since it takes a short search."""
    return None if count else partial(_explain, db, min_support, replace(query, keeps_rules=True), tuple(labels))


def _explain(db: Database, min_support: Threshold, query: RuleQuery, labels: tuple[Hashable, ...]) -> str | None:
    if reason := why_no_items(db, min_support):
        return reason
    at_support = f"at a support of {query.unions.min_support:,}"
    # Each threshold is dropped in turn, until some rule remains.
    any_confidence = replace(query, min_confidence=Fraction(0))
    for name, relaxed in ("confidence", any_confidence), ("lift", replace(any_confidence, min_lift_over_n=Fraction(0))):
        best, is_complete = _best_rule(relaxed, labels, name)
        if best is not None:
            if name == "confidence" and best.support >= query.min_confidence * best.antecedent_support:
                return None  # the query has a rule, so its search was cut short
            rule = f"{itemset_text(best.antecedent_labels)} => {itemset_text(best.consequent_labels)}"
            # Rounded down, so that the value as it is printed admits the rule.
            value = math.floor(round(getattr(best, name) * 10**4, 8)) / 10**4
            return f"{at_support} the best {name} {'is' if is_complete else 'is at least'} {value:.10g}, for {rule}"
        if not is_complete:
            return None
    has_classes = len(labels) > len(db.items)
    every_rule = RuleQuery.of(db, query.unions.min_support, 0, {"max_size": 2}, None)
    if not has_classes and _best_rule(every_rule, labels, "support") == (None, True):
        return f"no two items are together in {query.unions.min_support:,} of the transactions"
    return f"{at_support} no rule meets the other options, whatever its confidence"


def _best_rule(query: RuleQuery, labels: tuple[Hashable, ...], by: str) -> tuple[AssociationRule | None, bool]:
    """The best rule that a short search finds, and whether that search was complete."""
    n, space = len(query.unions.transactions), query.space()
    search, best = Search(space), None
    for _ in range(STEPS_FOR_A_HINT):
        search.run(_RULES_AT_ONCE)
        if (batch := space.recorder.take()).count:
            at = int(MEASURES[by].scores(batch, n).argmax())
            # A rule that was accepted just before the pause has not met the new score to beat.
            best = max(filter(None, [best, *rules_in(batch, labels, n, at, at + 1)]), key=attrgetter(by))
            # No rule has a support above n, so only a higher score beats this one.
            space.interest.raise_score_to_beat(MEASURES[by], getattr(best, by), n + 1, 0)
        if search.is_finished:
            break
    return best, search.is_finished
