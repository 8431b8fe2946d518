"""What the queries on sets of patterns return."""

from collections.abc import Sequence

import numpy as np

from closedglobal.database import Database
from closedglobal.results.pattern_lists import Patterns
from closedglobal.search.batch import Batch
from closedglobal.search.stats import Stats

__all__ = ["Clustering", "PatternSet"]


class PatternSet(Patterns):
    """A few patterns that are good together, by falling support. It is a `Patterns`, and a slice is a plain one."""

    stored_attributes = ("by", "value", "bound")

    by: str
    """The name of what was maximized."""
    value: int | None
    """Its value for these patterns. It is None if no clustering was found."""
    bound: int | None
    """No other choice has a greater value. It is None if there is no clustering."""

    def __init__(
        self,
        db: Database,
        itemsets: Sequence[list[int]],
        stats: Stats,
        *,
        by: str,
        value: int | None,
        bound: int | None,
    ) -> None:
        ranked = sorted((-len(db.transactions.cover(items)), items) for items in itemsets)
        batch = Batch.of([items for _, items in ranked], [-support for support, _ in ranked])
        super().__init__(db, [batch], stats, None if value == bound else "timeout")
        self.by, self.value, self.bound = by, value, bound

    @property
    def is_optimal(self) -> bool:
        """Whether it is proved that no other choice is better, or that there is no clustering."""
        return self.value == self.bound

    @property
    def summary(self) -> str:
        """The value and how far it is proved, in words."""
        if self.value is None:
            return (
                "no clustering exists"
                if self.is_optimal
                else f"no clustering was found; its {self._goal} is at most {self.bound:,}"
            )
        return f"{self._goal} {self.value:,}, " + ("optimal" if self.is_optimal else f"at most {self.bound:,}")

    @property
    def _goal(self) -> str:
        return self.by

    def _title(self) -> str:
        return f"{super()._title()}: {self.summary}"

    def _derived(self, db: Database, batches: Sequence[Batch]) -> Patterns:
        return Patterns(db, batches, self.stats, self.stopped_by)


class Clustering(PatternSet):
    """Patterns whose covers partition the transactions, by falling support. It is empty if none were found."""

    @property
    def labels(self) -> list[int]:
        """For each transaction, the position of its pattern. It is empty if there is no clustering."""
        labels = np.zeros(len(self.db) if len(self) else 0, int)
        for position, pattern in enumerate(self):
            labels[self.db.cover(pattern)] = position
        return labels.tolist()

    @property
    def _goal(self) -> str:
        return f"least {self.by}"
