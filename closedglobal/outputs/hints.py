"""Why a query found nothing, where that is plain from the threshold alone."""

from closedglobal.base.thresholds import Threshold, min_count
from closedglobal.database import Database
from closedglobal.outputs.spelling import as_word


def why_no_items(db: Database, min_support: Threshold) -> str | None:
    """None unless no item is frequent, so that at most the empty pattern is."""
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
