"""What a host needs to know of a constraint. Each is described once, beside its rules."""

from typing import Any, ClassVar, Literal

from closedglobal.base.thresholds import Threshold, min_count
from closedglobal.base.transactions import Transactions
from closedglobal.database import as_database
from closedglobal.filtering.pattern_filter import PatternFilter
from closedglobal.filtering.side_constraint import SideConstraint

Role = Literal["support", "cover"]


class Description:
    """A subclass's name, docstring and arguments are those of the constraint in every host.

    Its variables are a 0/1 variable for each item and then, by its `role`, an integer one for the support or a
    0/1 one for each transaction.
    """

    role: ClassVar[Role | None] = None

    def __init__(self, db: Any) -> None:
        self.db = as_database(db)

    @property
    def own_bounds(self) -> list[tuple[int, int]]:
        """Those of each variable after the items."""
        if self.role == "cover":
            return [(0, 1)] * len(self.db)
        return [(0, len(self.db))] if self.role == "support" else []

    def new_filter(self) -> PatternFilter | SideConstraint:
        """New ones at each call, since they keep the state of a search."""
        raise NotImplementedError


class PatternOfKind(Description):
    """A constraint whose solutions `mine` lists as `kind`."""

    kind: ClassVar[str]
    filter_class: ClassVar[type[PatternFilter]]

    def __init__(self, db: Any, min_support: Threshold) -> None:
        super().__init__(db)
        self.min_support = min_count(min_support, len(self.db))

    def new_filter(self) -> PatternFilter:
        return self.filter_over(self.db.transactions, self.min_support)

    @classmethod
    def filter_over(cls, transactions: Transactions, min_support: int) -> PatternFilter:
        # Every threshold above the number of transactions means the same, and this one fits a C int.
        return cls.filter_class(transactions, min(min_support, len(transactions) + 1))
