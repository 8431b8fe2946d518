"""Conceptual clustering: closed patterns whose covers partition the transactions."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal

from closedglobal.base.thresholds import Threshold, one_of, whole_number
from closedglobal.constraints.partition import Partition
from closedglobal.database import as_database
from closedglobal.queries.sets.set_model import SetModel
from closedglobal.queries.sets.set_results import Clustering
from closedglobal.running.run import Run
from closedglobal.search.query import Query

__all__ = ["conceptual_clustering"]

GOALS = ("support", "size")


def conceptual_clustering(
    db: Any,
    k: int,
    *,
    by: Literal["support", "size"] = "support",
    min_support: Threshold = 1,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Clustering:
    """Find exactly k closed patterns such that each transaction holds exactly one of them.

    Parameters
    ----------
    db : Database, or anything that `Database` takes
        The transactions.
    k : int
        The number of clusters.
    by : str
        What to maximize: the least "support" of a pattern, for balanced clusters, or the least "size", for clusters
        that have many items in common.
    min_support, min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `mine`. They hold for each pattern.
    timeout : float, optional
        After so many seconds, return the best clustering so far.
    progress : bool, optional
        Whether long runs show a bar with the best value and the bound. By default they do in terminals and notebooks.

    Returns
    -------
    Clustering
        The patterns, with `labels`, `value`, `bound` and `is_optimal`. If there is no clustering it is empty, `value`
        is None and `is_optimal` is true.
    """
    run = Run(timeout=timeout, progress=progress, task="clustering", unit="nodes")
    k, by, db = whole_number(k, "k", 1), one_of(by, "by", GOALS), as_database(db)  # type: ignore[assignment]
    query = Query.of(db, min_support, "closed", locals())
    if k * query.min_support > len(db):
        return Clustering(db, [], run.stats, by=by, value=None, bound=None)
    partition = Partition(db, k)
    model = SetModel(db, k, query)
    model.constraints.append((partition, model.item_variables))
    model.domains["least"] = range((len(db) // k if by == "support" else db.transactions.longest) + 1)
    for number, block in enumerate(model.blocks):
        terms = [model.support_of(number)] if by == "support" else block
        model.add_sum([*terms, "least"], [1] * len(terms) + [-1], 0, None)
    itemsets, value, bound = model.maximize({"least": 1}, run)
    return Clustering(db, itemsets, run.stats, by=by, value=value, bound=bound)
