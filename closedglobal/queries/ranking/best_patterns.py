"""The k best closed patterns, by branch and bound."""

from collections.abc import Hashable, Iterable
from contextlib import closing
from functools import partial
from typing import Any, Literal, Unpack, get_args

from closedglobal.base.classes import Classes
from closedglobal.base.deadline import Deadline, seconds_allowed
from closedglobal.base.thresholds import Threshold, one_of, whole_number
from closedglobal.database import Database, as_database
from closedglobal.outputs.hints import why_no_patterns
from closedglobal.queries.ranking.class_scores import ChiSquared, InformationGain
from closedglobal.queries.ranking.leaders import Leaders
from closedglobal.queries.ranking.objectives import Area, Support
from closedglobal.queries.ranking.ranker import Ranking
from closedglobal.queries.ranking.ranking_run import RankingRun
from closedglobal.results.pattern_lists import Patterns
from closedglobal.running.budget import Budget
from closedglobal.running.progress import Progress
from closedglobal.running.run import count_jobs
from closedglobal.search.query import Query, Selection, check_names

__all__ = ["top_k"]

Measure = Literal["support", "area", "chi2", "information_gain"]
MEASURES = get_args(Measure)


def top_k(
    db: Any,
    k: int,
    *,
    by: Measure = "support",
    classes: Iterable[Hashable] | None = None,
    min_support: Threshold = 1,
    timeout: float | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    max_memory: int | None = None,
    **selection: Unpack[Selection],
) -> Patterns:
    """The k closed patterns with the highest score, best first, among those that `selection` admits.

    `by` is the support, the area (support times size), or the chi-squared statistic or information gain (in
    bits) of the pattern against `classes`, which default to `db.classes`. Ties go to the higher support, then
    to the pattern whose items come first in `db.items`. `selection` takes `mine`'s min_size, max_size, require,
    forbid, max_support, weights and max_cost. After `timeout` seconds the best so far are returned as `partial`.
    `n_jobs`, `progress` and `max_memory` are those of `mine`; threads do not change the result.
    """
    check_names("top_k", selection, Selection.__annotations__)
    deadline = Deadline(seconds_allowed(timeout))
    db = as_database(db) if classes is None else Database(db, classes=classes)
    ranking = ranking_of(db, Query.of(db, min_support, "closed", selection), by)
    budget = Budget(max_memory, "patterns", "lower k, raise max_memory, or stream the patterns with iter_patterns")
    leaders = Leaders(whole_number(k, "k", 1), budget.nbytes, budget.refusal)
    with closing(Progress(progress, task="ranking")) as bar:
        run = RankingRun(deadline, count_jobs(n_jobs) or 1, lambda: bar.show(leaders.n_offered, _note(leaders)))
        run.find(ranking, leaders, ranking.query.max_support)
    batch, scores = leaders.best()
    hint = why_no_patterns(db, min_support, ranking.query, batch.count)
    return Patterns(db, [batch], run.stats, run.stopped_by, scores.tolist(), hint=hint)


def ranking_of(db: Database, query: Query, by: str) -> Ranking:
    if one_of(by, "by", MEASURES) == "support":
        return Ranking(query, Support, is_by_support=True)
    if by == "area":
        return Ranking(query, partial(Area, min(query.max_size, query.transactions.longest)))
    classes = Classes.of(db.classes, by).numbers
    return Ranking(query, partial(ChiSquared if by == "chi2" else InformationGain, db.transactions, classes))


def _note(leaders: Leaders) -> str:
    return f"score to beat {leaders.floor.score:.6g}" if leaders.is_full else ""
