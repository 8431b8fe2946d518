"""What a host needs to know of a constraint. Each is described once, beside its rules."""

from typing import Any, ClassVar, Literal

from closedglobal.common.thresholds import Threshold, min_count
from closedglobal.common.transactions import Transactions
from closedglobal.database import as_database
from closedglobal.rules.base import Rules
from closedglobal.rules.side import SideConstraint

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

    def rules(self) -> Rules | SideConstraint:
        """New ones at each call, since they keep the state of a search."""
        raise NotImplementedError


class PatternOfKind(Description):
    """A constraint whose solutions `mine` lists as `kind`."""

    kind: ClassVar[str]
    rules_class: ClassVar[type[Rules]]

    def __init__(self, db: Any, min_support: Threshold) -> None:
        super().__init__(db)
        self.min_support = min_count(min_support, len(self.db))

    def rules(self) -> Rules:
        return self.rules_over(self.db.transactions, self.min_support)

    @classmethod
    def rules_over(cls, transactions: Transactions, min_support: int) -> Rules:
        # Every threshold above the number of transactions means the same, and this one fits a C int.
        return cls.rules_class(transactions, min(min_support, len(transactions) + 1))
