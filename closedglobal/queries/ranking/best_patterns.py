"""`top_k`: the k best closed patterns."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from closedglobal.base.classes import Classes
from closedglobal.base.thresholds import Threshold, one_of, whole_number
from closedglobal.database import Database, as_database
from closedglobal.errors import InputError
from closedglobal.outputs.hints import why_no_patterns
from closedglobal.queries.ranking.branch_and_bound import Ranking
from closedglobal.queries.ranking.scores import SCORES
from closedglobal.queries.ranking.targets import target_numbers
from closedglobal.results.pattern_lists import Patterns
from closedglobal.running.best import BestK
from closedglobal.running.budget import Budget
from closedglobal.running.run import Run
from closedglobal.search.batch import Batch
from closedglobal.search.query import Query

__all__ = ["top_k"]

NONE_SCORED = Batch.of([], []).with_columns(score=np.zeros(0))


def top_k(
    db: Any,
    k: int,
    *,
    by: str = "support",
    classes: Iterable[Hashable] | None = None,
    target: Hashable = None,
    min_support: Threshold = 1,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
    timeout: float | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    max_memory: int | None = None,
) -> Patterns:
    """Find the k closed patterns with the highest score.

    Parameters
    ----------
    db : Database, or anything that `Database` takes
        The transactions.
    k : int
        How many patterns to return.
    by : str
        The score: "support"; "area", which is support times size; "chi2" or "information_gain" (in bits) against the
        classes; or "wracc", the pattern's share of the transactions times how far its mean target exceeds that of all.
    classes : iterable of labels, optional
        A class for each transaction, in place of `db.classes`.
    target : label, optional
        One class to set against all others: the target is 1 there and 0 elsewhere. "wracc" needs it unless the classes
        are numbers, which are then the target.
    min_support, min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `mine`. Only the patterns that they admit compete.
    timeout, n_jobs, progress, max_memory
        As for `mine`. After a timeout the result has the best so far. Threads do not change it.

    Returns
    -------
    Patterns
        Best first, each with its `score`. Ties go to the higher support, then to the items that come first.
    """
    arguments = dict(locals())
    run = Run.of(arguments, "ranking")
    db, ranking = ranking_of(arguments)
    budget = Budget(max_memory, "patterns", "lower k, raise max_memory, or stream the patterns with iter_patterns")
    best = BestK(whole_number(k, "k", 1), budget)
    ranking.find(run, best)
    (batch,) = best.batches() or [NONE_SCORED]
    hint = why_no_patterns(db, min_support, ranking.query, batch.count)
    return Patterns(db, [batch], run.stats, run.stopped_by, hint=hint)


def ranking_of(arguments: Mapping[str, Any]) -> tuple[Database, Ranking]:
    """Check the arguments of `top_k` that say what to rank, and how."""
    data, given, by, target = (arguments[name] for name in ("db", "classes", "by", "target"))
    db = as_database(data) if given is None else Database(data, classes=given)
    query = Query.of(db, arguments["min_support"], "closed", arguments)
    score, against = SCORES[one_of(by, "by", tuple(SCORES))], None
    if score.needs:
        classes = Classes.of(db.classes, by)
        is_by_class = score.needs == "classes" and target is None
        against = classes.numbers if is_by_class else target_numbers(classes, target)
    elif target is not None:
        raise InputError(f"the score {by} has no target: leave that out, or choose a score against classes")
    return db, Ranking(query, score.prepare(query, against), by == "support")
