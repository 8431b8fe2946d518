"""Mining without a host: the compiled search over the constraints' own filters."""

from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import Any

from closedglobal.base.thresholds import Threshold
from closedglobal.constraints import Kind
from closedglobal.database import as_database
from closedglobal.outputs.hints import why_no_patterns
from closedglobal.results.pattern_lists import PatternCount, Patterns, PatternStream
from closedglobal.running.budget import Budget
from closedglobal.running.run import Run
from closedglobal.search.query import Query

__all__ = ["count_patterns", "iter_patterns", "mine"]

_ADVICE = "stream them with iter_patterns, count them with count_patterns, or raise min_support or max_memory"


def mine(
    db: Any,
    min_support: Threshold,
    *,
    kind: Kind = "closed",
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
) -> Patterns:
    """Find all closed patterns that reach a minimum support.

    The options from `kind` to `max_cost` select among patterns and prune inside the search; they never change what
    closed means. Threads and executors change neither the patterns nor their order.

    Parameters
    ----------
    db : Database, or anything that `Database` takes
        The transactions.
    min_support : int, float or str
        A count (812), a share (0.1) or a percentage ("10%").
    kind : str
        "closed", "frequent", "maximal", "generator" or "minimal_rare".
    min_size, max_size : int, optional
        Bounds on the number of items. `min_size=1` drops the empty pattern.
    require, forbid : iterable of labels
        Items that every pattern must have, and that none may have.
    max_support : int, float or str, optional
        The greatest support, in the forms of `min_support`.
    weights : mapping, optional
        A number for each item. It goes with `max_cost`.
    max_cost : float, optional
        The most that the weights of a pattern's items add up to.
    limit : int, optional
        Stop after so many patterns. If any were left, the result is `partial`.
    timeout : float, optional
        Stop after so many seconds. If any patterns were left, the result is `partial`.
    n_jobs : int, optional
        The number of threads; -1 for all processors.
    executor : concurrent.futures.Executor or Dask client, optional
        Where to search, in place of this process.
    worker_timeout : float, optional
        How many seconds to wait for a Dask cluster that has no worker, before raising an error; `math.inf` waits for
        ever. By default it is 15 once the cluster has lost a worker, and there is no limit before its first.
    progress : bool, optional
        Whether long runs show a bar. By default they do in terminals and notebooks.
    max_memory : int, optional
        The bytes of results at which to raise `LimitError`. By default it is a quarter of memory.

    Returns
    -------
    Patterns
        In the order of the search, which is the same on every run.
    """
    request = _MiningRequest(locals())
    batches, run = request.budget.collect(request.batches), request.run
    return Patterns(request.db, batches, run.stats, run.stopped_by, hint=request.hint(run.count))


def iter_patterns(
    db: Any,
    min_support: Threshold,
    *,
    kind: Kind = "closed",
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
) -> PatternStream:
    """Find the patterns of `mine` as they are read, without holding them all.

    Parameters
    ----------
    db, min_support, kind, min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `mine`.
    limit, timeout, n_jobs, executor, worker_timeout, progress, max_memory
        As for `mine`. The time counts from the first read.

    Returns
    -------
    PatternStream
        An iterator, in the order of `mine`.
    """
    request = _MiningRequest(locals())
    return PatternStream(request.db, request.run, request.batches, request.hint)


def count_patterns(
    db: Any,
    min_support: Threshold,
    *,
    kind: Kind = "closed",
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
    """Count the patterns that `mine` would return, without storing any.

    Parameters
    ----------
    db, min_support, kind, min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `mine`.
    limit, timeout, n_jobs, executor, worker_timeout, progress, max_memory
        As for `mine`.

    Returns
    -------
    PatternCount
        An `int` that also has `stats` and `partial`.
    """
    request = _MiningRequest(locals(), keeps_patterns=False)
    count, run = sum(batch.count for batch in request.batches), request.run
    return PatternCount(count, run.stats, run.stopped_by, request.hint(count))


class _MiningRequest:
    """The checked arguments of one call. The search starts when `batches` is read."""

    def __init__(self, arguments: Mapping[str, Any], *, keeps_patterns: bool = True) -> None:
        self.budget = Budget(arguments["max_memory"], "patterns", _ADVICE)
        self.db = as_database(arguments["db"])
        query = Query.of(self.db, arguments["min_support"], arguments["kind"], arguments)
        self.run = Run.of(arguments)
        self.batches = self.run.batches(partial(query.space, keeps_patterns=keeps_patterns))
        self.hint = partial(why_no_patterns, self.db, arguments["min_support"], query)
