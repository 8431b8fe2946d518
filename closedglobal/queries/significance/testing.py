"""`significant_patterns`: one search finds the corrected threshold, and a second lists the patterns that pass it."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, get_args

import numpy as np

from closedglobal.base.classes import Classes
from closedglobal.base.ratios import Ratio
from closedglobal.base.thresholds import Threshold, exact_number, one_of, percentage, whole_number
from closedglobal.conditional.covers import Covers
from closedglobal.database import Database, as_database
from closedglobal.errors import InputError
from closedglobal.outputs.hints import why_no_items
from closedglobal.queries.ranking.best_patterns import NONE_SCORED
from closedglobal.queries.ranking.ranker import Ranker
from closedglobal.queries.ranking.targets import target_numbers
from closedglobal.queries.significance.corrections import Lamp, WestfallYoung
from closedglobal.queries.significance.fisher_filters import FisherScore
from closedglobal.queries.significance.significant_lists import SignificantPatterns, with_p_values
from closedglobal.running.best import BestK, ToBeat
from closedglobal.running.budget import Budget
from closedglobal.running.run import Run
from closedglobal.search.query import Query

__all__ = ["significant_patterns"]

Correction = Literal["lamp", "westfall_young"]
CORRECTIONS = get_args(Correction)


def significant_patterns(
    db: Any,
    target: Hashable = None,
    alpha: Ratio = 0.05,
    *,
    correction: Correction = "lamp",
    n_permutations: int = 1000,
    seed: int = 0,
    classes: Iterable[Hashable] | None = None,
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
) -> SignificantPatterns:
    """Find the closed patterns that are more common in one class than chance explains.

    Each is put to Fisher's one-sided exact test. The threshold is corrected so that, if the classes have nothing to do
    with the items, the chance of finding any pattern at all is at most `alpha`.

    Parameters
    ----------
    db : Database, or anything that `Database` takes
        The transactions.
    target : label
        The class to set against all others. Some transactions must be in it, and some not.
    alpha : float or str
        The accepted chance of a false finding, above 0 and below 1: 0.05 or "5%".
    correction : str
        "lamp", or "westfall_young", which takes longer and mostly finds more.
    n_permutations, seed : int
        For Westfall-Young: how many permutations of the classes it tries, and the seed of their generator.
    classes : iterable of labels, optional
        A class for each transaction, in place of `db.classes`.
    min_support, min_size, max_size, require, forbid, max_support, weights, max_cost
        As for `mine`. Only the patterns that they admit are tested, and counted as tests.
    timeout, n_jobs, progress, max_memory
        As for `mine`. After a timeout some patterns, or all, are missing, but those returned are significant.

    Returns
    -------
    SignificantPatterns
        By rising `p_value`. The list has `min_support`, `n_tests` and `threshold`.
    """
    arguments = dict(locals())
    run = Run.of(arguments, "testing")
    db = as_database(db) if classes is None else Database(db, classes=classes)
    query = Query.of(db, min_support, "closed", arguments)
    budget = Budget(
        max_memory, "significant patterns", "lower alpha, give max_size, or raise min_support or max_memory"
    )
    known = Classes.of(db.classes, "a test of significance")
    if target is None:
        raise InputError(f"give target= (--target), the class to test against: one of {known.listed()}")
    is_target = target_numbers(known, target) > 0
    level = exact_number(alpha, "alpha") if (share := percentage(alpha)) is None else share
    if not 0 < level < 1:
        raise InputError(f"alpha is {alpha!r}; it must be above 0 and below 1")
    permutations = whole_number(n_permutations, "n_permutations", 1), whole_number(seed, "seed")
    is_lamp = one_of(correction, "correction", CORRECTIONS) == "lamp"
    tests = (
        Lamp(query, is_target, level)
        if is_lamp
        else WestfallYoung(query, is_target, level, *permutations, budget.nbytes)
    )

    run.finish(tests.steps(run), lambda: (tests.n_tests, f"min_support {tests.min_support}"))
    best, threshold = BestK(math.inf, budget), 0.0
    if not run.stopped_by:
        best.to_beat, threshold = ToBeat(-tests.log_threshold), tests.threshold
        testable, groups = query.from_support(tests.min_support), (~is_target).astype(np.int32)

        def new_ranker() -> Ranker:
            covers = Covers(query.transactions, groups, tests.min_support)
            return Ranker(testable, best, len(db) - 1, FisherScore(query.max_size, covers))

        run.finish(run.pieces(new_ranker), lambda: (best.n_offered, ""))
    (batch,) = best.batches() or [NONE_SCORED]
    hint = None
    if not batch.count and not run.stopped_by:
        too_high = f"none of the {tests.n_tests:,} testable patterns has a p-value of at most {threshold:.3g}"
        hint = why_no_items(db, min_support) or (too_high if tests.n_tests else "no pattern could be significant")
    batch = with_p_values(batch, -batch.columns["score"], threshold)
    found = SignificantPatterns(db, [batch], run.stats, run.stopped_by, hint=hint)
    found.target, found.threshold = target, threshold
    found.min_support, found.n_tests = tests.min_support, tests.n_tests
    return found
