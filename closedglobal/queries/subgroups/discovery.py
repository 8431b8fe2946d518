"""`subgroups`: a ranking of short itemsets over a table's conditions, in which each cover counts once."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.ratios import Ratio, exact_ratio
from closedglobal.base.thresholds import Threshold, min_count, one_of, whole_number
from closedglobal.base.transactions import Transactions
from closedglobal.conditional.covers import Covers
from closedglobal.database import Database, as_database
from closedglobal.errors import FormatError, InputError
from closedglobal.filtering.side_constraint import SideConstraint
from closedglobal.inputs.attributes import Attributes, attributes_of
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.objects.frames import is_frame
from closedglobal.inputs.read_options import Bins, ReadOptions, is_source, listing
from closedglobal.inputs.tables.bins import cuts_of_columns
from closedglobal.inputs.tables.schemes import new_scheme
from closedglobal.queries.diversity import DiverseChoice
from closedglobal.queries.ranking.branch_and_bound import Ranking
from closedglobal.queries.ranking.class_scores import cover_key
from closedglobal.queries.ranking.ranking_space import EachItemNarrows
from closedglobal.queries.ranking.scores import SCORES
from closedglobal.queries.ranking.targets import check_label, check_target
from closedglobal.queries.subgroups.conditions import Conditions
from closedglobal.queries.subgroups.outcomes import classes_as_column, known_rows, outcomes_of, score_against, with_rows
from closedglobal.queries.subgroups.subgroup_lists import Subgroups
from closedglobal.results.pattern_lists import Patterns
from closedglobal.running.best import BestK
from closedglobal.running.budget import Budget
from closedglobal.running.run import Run
from closedglobal.search.batch import Batch
from closedglobal.search.itemset_space import ItemsetSpace
from closedglobal.search.query import Query

__all__ = ["subgroups"]

TARGET_SCORES = tuple(name for name, score in SCORES.items() if score.needs)
DEFAULT_BINS = 5


def subgroups(
    data: Any,
    target: Hashable = None,
    *,
    value: Hashable = None,
    k: int = 10,
    max_conditions: int = 3,
    bins: Bins = DEFAULT_BINS,
    by: str = "wracc",
    min_support: Threshold = 1,
    max_jaccard: Ratio | None = None,
    timeout: float | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    max_memory: int | None = None,
) -> Subgroups:
    """Find the k best short descriptions of the rows in which a target is high. The search is exact.

    A description joins conditions such as "sex=f", "age<=30" and "age>30". A missing value meets none. Each set of rows
    comes once, under a shortest description.

    Parameters
    ----------
    data : data frame, path, open file or Database
        A table from pandas, Polars or Arrow, or in a file. For a `Database` the conditions are its items.
    target : column
        The name of the target's column. Rows in which it is missing are left out, with a warning. A `Database` has its
        classes for a target, and here takes the `value`, if anything.
    value : label, optional
        The target is then 1 where the column has this value, and 0 elsewhere. Without it the column must hold numbers
        or Booleans.
    k : int
        How many subgroups to return.
    max_conditions : int
        The most conditions in a description. An interval such as "30<age<=50" counts as two.
    bins : int or mapping
        Into how many parts of about equal size each numeric column is cut. A mapping gives columns their own number,
        or their list of cuts; the other numeric columns then have 5.
    by : str
        The score. "wracc" is the share of the rows times how far their mean target exceeds that of all. "chi2" and
        "information_gain" need a binary target, and reward a low mean as they do a high one.
    min_support : int, float or str
        The fewest rows in a subgroup, in the forms of `mine`.
    max_jaccard : number or str, optional
        Pass over a subgroup whose rows have a Jaccard index above this with those of a better one that was kept.
    timeout, n_jobs, progress, max_memory
        As for `top_k`.

    Returns
    -------
    Subgroups
        Best first, each with `labels`, `support`, `score` and `mean`. Ties go to the higher support, then to fewer
        conditions, then to the earlier columns.
    """
    run = Run.of(locals(), "ranking", "subgroups")
    k, max_conditions = whole_number(k, "k", 1), whole_number(max_conditions, "max_conditions", 1)
    by, budget = one_of(by, "by", TARGET_SCORES), Budget(max_memory, "subgroups", "lower k, or raise max_memory")
    check_label(target, "target")
    check_label(value, "value")
    is_table = isinstance(data, Attributes) or is_frame(data) or is_source(data)
    rows = _TableRows(data, target, value, bins) if is_table else _DatabaseRows(as_database(data), target, value)
    transactions, n = rows.transactions, len(check_target(rows.outcomes))
    least, most = min(min_count(min_support, n), n + 1), min(max_conditions, transactions.n_items)
    query = _Descriptions(transactions, "frequent", least, n, 1, most, [], [], None)
    overlap = Fraction(1) if max_jaccard is None else exact_ratio(max_jaccard, "max_jaccard", n)
    batch = _DistinctChoice(run, Ranking(query, score_against(query, rows.outcomes, by)), overlap, k, budget).find()
    db, batch = rows.labelled(batch)
    hint = None if batch.count or run.stopped_by else f"no condition holds in {least:,} or more of the {n:,} rows"
    found = Patterns(db, [batch], run.stats, run.stopped_by, hint=hint)
    return Subgroups(found, rows.outcomes, (rows.value, by))


class _DatabaseRows:
    """The rows to search and their outcomes, from a database."""

    def __init__(self, db: Database, target: Hashable, value: Hashable) -> None:
        if target is not None and value is not None:
            raise InputError(f"a database has no column {target!r}: its classes are the target, so give only value=")
        self.value = value if target is None else target
        self.outcomes = outcomes_of(classes_as_column(db), self.value, must_occur=True)
        if (known := known_rows(self.outcomes)) is not None:
            db, self.outcomes = with_rows(db, known), self.outcomes[known]
        self._db, self.transactions = db, db.transactions

    def labelled(self, batch: Batch) -> tuple[Database, Batch]:
        return self._db, batch


class _TableRows:
    """The rows to search and their outcomes, from a table."""

    def __init__(self, data: Any, target: Hashable, value: Hashable, bins: Bins) -> None:
        if target is None:
            raise InputError("the target is missing: give the name of its column")
        # To name a column tells the reader of a file that there is a header.
        options = ReadOptions(class_column=str(target)) if is_source(data) else None
        columns, _, make_ids = data if isinstance(data, Attributes) else attributes_of(data, options)
        name = _name_of(target, columns)
        self._target, self.value, self._make_ids = str(name), value, make_ids
        self.outcomes = outcomes_of(columns[name], value, must_occur=True)
        if (known := known_rows(self.outcomes)) is not None:
            columns, self.outcomes = {key: each.take(known) for key, each in columns.items()}, self.outcomes[known]
            self._make_ids = make_ids and (lambda: list(map(make_ids().__getitem__, known.tolist())))
        others = {key: column for key, column in columns.items() if key != name}
        cuts = cuts_of_columns(others, DEFAULT_BINS if isinstance(bins, Mapping) else bins)
        if isinstance(bins, Mapping):
            cuts |= cuts_of_columns(columns, {_name_of(key, columns): each for key, each in bins.items()})
        self._some_column = str(next(iter(others), name))
        self._conditions = Conditions(others, cuts, len(self.outcomes))
        self.transactions = self._conditions.transactions

    def labelled(self, batch: Batch) -> tuple[Database, Batch]:
        """A database whose items are the conditions as they are shown, and the batch over those items."""
        conditions = self._conditions
        batch, used = conditions.merged(batch)
        # A scheme that names no column would not have new rows read as a table.
        recipes = conditions.recipes(used) or [{"name": self._some_column}]
        scheme = new_scheme("categorical", columns=recipes, class_column=self._target)
        loaded = Loaded(conditions.rows_with(used), conditions.labels(used), make_ids=self._make_ids, scheme=scheme)
        return Database(loaded), batch


def _name_of(given: Hashable, names: Iterable[Hashable]) -> Hashable:
    """Positions are not taken, since the reader may have left columns out."""
    found = [name for name in names if name == given] or [name for name in names if str(name) == str(given)]
    if not found:
        raise FormatError(f"there is no column named {given!r}; the columns are {listing(list(names))}")
    return found[0]


class _Descriptions(Query):
    """The itemsets that could be the shortest description of their cover."""

    def space(self, *, keeps_patterns: bool = True, extra: Sequence[SideConstraint] = ()) -> ItemsetSpace:
        return super().space(keeps_patterns=keeps_patterns, extra=[EachItemNarrows(), *extra])


class _DistinctChoice(DiverseChoice):
    def new_best(self, count: float, budget: Budget) -> BestK:
        return _BestCovers(count, budget, self._ranking.query.transactions)


class _BestCovers(BestK):
    """A store of the k best covers, each under the first of its shortest descriptions."""

    def __init__(self, k: float, budget: Budget, transactions: Transactions) -> None:
        super().__init__(k, budget, shorter_first=True)
        self._transactions = transactions

    @cached_property
    def _covers(self) -> Covers:
        return Covers(self._transactions)

    def places(self, batch: Batch, k: int) -> NDArray[np.int32]:
        """Descriptions of one cover have the same score and support, so only such neighbours are compared."""
        ranks = list(zip(batch.columns["score"].tolist(), batch.supports.tolist(), strict=True))
        offsets, kept = batch.offsets.tolist(), list[int]()
        for _, group in groupby(super().places(batch, batch.count).tolist(), ranks.__getitem__):
            tied = list(group)
            first_of_cover: dict[object, int] = {}
            for place in tied:
                key = len(tied) > 1 and cover_key(self._covers, batch.cells[offsets[place] : offsets[place + 1]])
                first_of_cover.setdefault(key, place)
            kept += first_of_cover.values()
            if len(kept) >= k:
                break
        return np.array(kept[:k], np.int32)
