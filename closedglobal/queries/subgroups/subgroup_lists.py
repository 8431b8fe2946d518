"""What `subgroups` returns."""

import os
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np
from numpy.typing import NDArray

from closedglobal.errors import InputError
from closedglobal.inputs.attributes import attributes_of
from closedglobal.inputs.objects.frames import is_frame
from closedglobal.inputs.read_options import ReadOptions
from closedglobal.inputs.tables.coded import Coded
from closedglobal.queries.subgroups.outcomes import classes_as_column, known_rows, outcomes_of, score_against, with_rows
from closedglobal.results.pattern import Pattern
from closedglobal.results.pattern_lists import Patterns
from closedglobal.search.batch import Batch
from closedglobal.search.query import Query

__all__ = ["Subgroup", "Subgroups"]


class Subgroup(Pattern):
    """A pattern whose `labels` are conditions such as "age>30", and whose `support` is the rows that meet them all."""

    __slots__ = ()

    @property
    def mean(self) -> float:
        """The mean target of its rows. For a target with a `value`, that is the share of them that have it."""
        return (self.measures or {})["mean"]


class Subgroups(Patterns):
    """A read-only list of subgroups, best first. It has the methods of `Patterns`."""

    noun = "subgroup"
    element = Subgroup
    stored_attributes = ("mean", "_goal")

    mean: float
    """The mean target of all rows."""

    def __init__(self, found: Patterns, outcomes: NDArray[np.float64], goal: tuple[Hashable, str]) -> None:
        # The goal is the target's value, if it has one, and the name of the score.
        self._goal, self.mean = goal, float(outcomes.mean())
        vars(self).update(vars(found))
        batch = Batch.joined(self._batches)
        sums = self._covers(found.db.transactions, batch.offsets, batch.cells).sums(outcomes)
        self._hold(found.db, [batch.with_columns(mean=sums / np.where(batch.supports, batch.supports, np.nan))])

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, index: int) -> Subgroup: ...
        @overload
        def __getitem__(self, index: slice) -> Self: ...
        def __getitem__(self, index: int | slice) -> Any: ...
        def __iter__(self) -> Iterator[Subgroup]: ...

    def evaluate(self, data: Any) -> Self:
        """Measure the same subgroups on other rows, such as some that were held out.

        Parameters
        ----------
        data : data frame, path or Database
            It needs the columns of the conditions and of the target. A database needs classes. Rows in which the target
            is missing are left out.

        Returns
        -------
        Subgroups
            The same descriptions in the same order, with the support, mean and score that they have in `data`. One that
            no row meets has a support and a score of 0, and a mean of NaN.
        """
        (value, by), db = self._goal, self._encoded(data)
        outcomes = outcomes_of(self._target_with_gaps(data) if db.classes is None else classes_as_column(db), value)
        if (rows := known_rows(outcomes)) is not None:
            db, outcomes = with_rows(db, rows), outcomes[rows]
        batch = self._recounted(Batch.joined(self._batches), db)
        score = score_against(Query.of(db, 1, "frequent", {}), outcomes, by)()
        scores = [score.score_itemset(batch.cells[begin:end]) for begin, end in pairwise(batch.offsets.tolist())]
        return type(self)(Patterns(db, [batch], self.stats, self.stopped_by, scores), outcomes, self._goal)

    def _target_with_gaps(self, data: Any) -> Coded:
        """The target's column, read again. A database keeps it as its classes only if no row lacks a value."""
        scheme = self.db.scheme or {}
        if "columns" not in scheme or "class_column" not in scheme:
            raise InputError("the data lacks the target: pass a Database with classes")
        target, columns = str(scheme["class_column"]), {}
        if is_frame(data) or isinstance(data, str | os.PathLike):
            columns = attributes_of(data, None if is_frame(data) else ReadOptions(header=True)).columns
        for name in filter(lambda name: str(name) == target, columns):
            return columns[name]
        raise InputError(f"the data lacks the target's column, {target!r}; only in a frame or a path may it have gaps")
