"""Says why a query found nothing, where that is plain."""

from collections.abc import Callable
from dataclasses import replace

from closedglobal.base.thresholds import Threshold, min_count
from closedglobal.database import Database
from closedglobal.outputs.spelling import as_word
from closedglobal.search.depth_first import Search
from closedglobal.search.query import Query

# A search for a hint gives up after this many steps, of a few milliseconds each.
STEPS_FOR_A_HINT = 200


def why_no_items(db: Database, min_support: Threshold) -> str | None:
    """The reason why no item is frequent, so that at most the empty pattern is; None if some item is frequent."""
    least = min_count(min_support, len(db))
    if not len(db):
        return "the database has no transactions"
    if least > len(db):
        return f"min_support is {least:,}, and there are only {len(db):,} transactions"
    if not len(db.transactions.cells):
        return "every transaction is empty"
    supports = db.transactions.supports
    if least <= supports.max():
        return None
    commonest = as_word(db.items[supports.argmax()])
    return f"no item reaches a support of {least:,}: the commonest, {commonest}, has {supports.max():,}"


def why_no_patterns(db: Database, min_support: Threshold, query: Query, count: int) -> Callable[[], str | None] | None:
    """The hint for a query that found `count` patterns. It is a function, since it may take a short search."""
    if count > 1 or query.kind == "minimal_rare":
        return None
    return lambda: why_no_items(db, min_support) or _why_none_of_this_kind(query)


def _why_none_of_this_kind(query: Query) -> str | None:
    """Users of other miners expect a bound on size to shorten patterns. Ours only selects among those of the kind."""
    bounds = {"max_size": query.max_size < query.transactions.n_items, "forbid": query.forbid, "max_cost": query.cost}
    given = " and ".join(name for name, is_given in bounds.items() if is_given)
    if not given or query.kind not in ("closed", "maximal"):
        return None
    with_items = replace(query, min_size=max(query.min_size, 1))
    if _has_pattern(with_items) is not False or not _has_pattern(replace(with_items, kind="frequent")):
        return None
    return (
        f"every {query.kind} pattern with items is dropped by {given}, as options select patterns and shorten none: "
        'for the frequent patterns that fit, mine with kind="frequent" (--kind frequent)'
    )


def _has_pattern(query: Query) -> bool | None:
    """Whether the query has a pattern, or None if a short search cannot tell."""
    search = Search(query.space(keeps_patterns=True))
    for _ in range(STEPS_FOR_A_HINT):
        if search.run(1):
            return True
        if search.is_finished:
            return False
    return None
