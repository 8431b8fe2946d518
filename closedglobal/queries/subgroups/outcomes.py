"""The outcome of a row: its target as a number. That is 1 or 0 if a `value` is given, and NaN if it is missing."""

from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.classes import Classes
from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.inputs import doubts
from closedglobal.inputs.detection.vocabulary import MISSING_WORDS
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.tables.coded import Coded
from closedglobal.queries.ranking.scores import SCORES, NewFilter
from closedglobal.queries.ranking.targets import check_finite, is_same
from closedglobal.search.query import Query


def classes_as_column(db: Database) -> Coded:
    if db.classes is None:
        raise InputError("the target is missing: name its column (--target), or give the database classes")
    return Coded.of(db.classes, is_text=set(map(type, db.classes)) == {str})  # a file's numbers are text


def outcomes_of(column: Coded, value: Hashable, *, must_occur: bool = False) -> NDArray[np.float64]:
    """Each row's outcome. Without a value, the column must hold numbers or Booleans."""
    if value is None and column.first_other() is None:
        return column.numbers()
    labels = column.labels()
    listed = Classes(tuple(labels), column.codes).listed()
    if value is None and not {str(label).lower() for label in labels} <= {"true", "false"}:
        raise InputError(f"the target is not a number: give value= (--value), one of {listed}")
    if is_numeric := column.is_numeric and value not in MISSING_WORDS:
        labels = column.value_numbers.tolist()  # so that 5 is also 5.0
    is_hit = np.array([is_same(label, True if value is None else value) for label in labels], float)
    if value is not None and labels and not is_hit.any():
        message = f"the target is never {value!r}; its values are {listed}"
        if must_occur:
            raise InputError(message)
        doubts.warn(message)
    # Among numbers, a word such as NA is a missing one.
    return column.per_row(np.where(np.isnan(column.value_numbers) & is_numeric, np.nan, is_hit), np.nan)


def known_rows(outcomes: NDArray[np.float64]) -> NDArray[np.intp] | None:
    """The rows that have an outcome, or None if all do. The user is told of any others."""
    rows = np.flatnonzero(~np.isnan(outcomes))
    check_finite(outcomes[rows])
    if len(rows) == len(outcomes):
        return None
    doubts.warn(f"the target is missing in {len(outcomes) - len(rows):,} of {len(outcomes):,} rows, which are left out")
    return rows


def with_rows(db: Database, rows: NDArray[np.intp]) -> Database:
    """The database with only these transactions."""
    classes, ids = (each and [each[row] for row in rows.tolist()] for each in (db.classes, db.ids))
    return Database(Loaded(db.transactions.take(rows), db.items, classes, scheme=db.scheme), ids=ids)


def score_against(query: Query, outcomes: NDArray[np.float64], by: str) -> NewFilter:
    """Prepare one of the scores that need a target."""
    if SCORES[by].needs == "numbers":
        return SCORES[by].prepare(query, outcomes)
    values, classes = np.unique(outcomes, return_inverse=True)
    if len(values) > 2:
        raise InputError(f"{by} needs a binary target, but this has {len(values):,} values: give value=, or use wracc")
    return SCORES[by].prepare(query, classes)
