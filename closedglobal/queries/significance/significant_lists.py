"""What `significant_patterns` returns."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.classes import Classes
from closedglobal.database import Database
from closedglobal.inputs import doubts
from closedglobal.queries.ranking.targets import is_same
from closedglobal.results.association_rule import log_p_values
from closedglobal.results.pattern import Pattern
from closedglobal.results.pattern_lists import Patterns
from closedglobal.search.batch import Batch

__all__ = ["SignificantPattern", "SignificantPatterns"]


class SignificantPattern(Pattern):
    """A pattern with the result of Fisher's one-sided exact test against the target class."""

    __slots__ = ()

    @property
    def p_value(self) -> float:
        """The uncorrected chance that a random set of as many transactions has at least as many in the target."""
        return (self.measures or {})["p_value"]

    @property
    def log_p_value(self) -> float:
        """The natural logarithm of `p_value`. It stays exact where that is too small for a float."""
        return (self.measures or {})["log_p_value"]


class SignificantPatterns(Patterns):
    """A read-only list of significant patterns, by rising p-value. It has the methods of `Patterns`."""

    noun = "significant pattern"
    element = SignificantPattern
    stored_attributes = ("target", "min_support", "n_tests", "threshold")

    target: Hashable
    """The class that the patterns were tested against."""
    min_support: int
    """The least support with which a pattern could be significant."""
    n_tests: int
    """The number of patterns that were tested: those from `min_support` up, but for one in every transaction."""
    threshold: float
    """The greatest p-value that is significant. It is 0 if a timeout came before it was known."""

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, index: int) -> SignificantPattern: ...
        @overload
        def __getitem__(self, index: slice) -> Self: ...
        def __getitem__(self, index: int | slice) -> Any: ...
        def __iter__(self) -> Iterator[SignificantPattern]: ...

    def _recounted(self, batch: Batch, db: Database) -> Batch:
        classes = Classes.of(db.classes, "a p-value")
        is_target = np.array([is_same(label, self.target) for label in classes.labels], float)[classes.numbers]
        if len(db) and not is_target.any():
            doubts.warn(f"the class is never {self.target!r} in this data; its values are {classes.listed()}")
        covers = self._covers(db.transactions, batch.offsets, batch.cells)
        supports, in_target = covers.supports(), covers.sums(is_target).astype(np.int64)
        log_p = log_p_values(in_target, supports, int(is_target.sum()), len(db))
        return with_p_values(replace(batch, supports=supports), log_p)


def with_p_values(batch: Batch, log_p: NDArray[np.float64], greatest: float = 1) -> Batch:
    """The batch with these columns alone. A p-value is known not to exceed `greatest`, but for rounding."""
    return replace(batch, columns={"p_value": np.minimum(np.exp(log_p), greatest), "log_p_value": log_p})
