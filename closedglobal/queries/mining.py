"""Mining without a host: the compiled search over the constraints' own rules."""

from functools import partial
from typing import Any, Unpack

from closedglobal.base.thresholds import Threshold
from closedglobal.constraints.catalogue import Kind
from closedglobal.database import Database, as_database
from closedglobal.outputs.hints import why_no_patterns
from closedglobal.results.listing import ExplainCount
from closedglobal.results.pattern_lists import PatternCount, Patterns, PatternStream
from closedglobal.running.budget import Budget
from closedglobal.running.run import Run, RunOptions
from closedglobal.running.worker import Job
from closedglobal.search.query import Query, Selection, check_names

__all__ = ["count_patterns", "iter_patterns", "mine"]


class Options(Selection, RunOptions, total=False):
    kind: Kind
    max_memory: int | None


def mine(db: Any, min_support: Threshold, **options: Unpack[Options]) -> Patterns:
    """All closed patterns of the database that reach min_support: a count (812), a share (0.1) or "10%".

    What to find. These select among patterns and prune inside the search; they never change what closed means.
        kind="closed"                    or "frequent", "maximal", "generator", "minimal_rare"
        min_size=0, max_size=None        bounds on the number of items; min_size=1 drops the empty pattern
        require=(), forbid=()            items that must, or must not, be in the pattern
        max_support=None                 in the forms of min_support
        weights=None, max_cost=None      a number for each item, and a bound on their sum

    How to search. The patterns and their order are the same whatever these are.
        limit=None, timeout=None         stop after so many patterns or seconds, and set `partial`
        n_jobs=None                      threads; -1 for all processors
        executor=None                    a concurrent.futures.Executor or a Dask client
        progress=None                    a bar on long runs; None shows it in terminals and notebooks
        max_memory=None                  bytes of results at which to raise LimitError; a quarter of memory
    """
    db, run, hint = _prepare("mine", db, min_support, options, keeps_patterns=True)
    batches = _budget(options).collect(run)
    return Patterns(db, batches, run.stats, run.stopped_by, hint=hint(run.count))


def iter_patterns(db: Any, min_support: Threshold, **options: Unpack[Options]) -> PatternStream:
    """The patterns of `mine`, with its options and in its order, found as they are read and never all held."""
    db, run, hint = _prepare("iter_patterns", db, min_support, options, keeps_patterns=True)
    return PatternStream(db, run, run.batches(), hint)


def count_patterns(db: Any, min_support: Threshold, **options: Unpack[Options]) -> PatternCount:
    """The number of patterns that `mine` would return with the same options. No pattern is stored."""
    db, run, hint = _prepare("count_patterns", db, min_support, options, keeps_patterns=False)
    count = sum(batch.count for batch in run.batches())
    return PatternCount(count, run.stats, run.stopped_by, hint(count))


def _budget(options: Options) -> Budget:
    advice = "stream them with iter_patterns, count them with count_patterns, or raise min_support or max_memory"
    return Budget(options.get("max_memory"), "patterns", advice)


def _prepare(
    function: str, data: Any, min_support: Threshold, options: Options, *, keeps_patterns: bool
) -> tuple[Database, Run, ExplainCount]:
    check_names(function, options, Options.__annotations__)
    _budget(options)
    db = as_database(data)
    query = Query.of(db, min_support, options.get("kind", "closed"), options)
    return db, Run(Job(query, keeps_patterns), options), partial(why_no_patterns, db, min_support, query)
