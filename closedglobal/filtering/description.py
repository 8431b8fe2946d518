"""The base classes of the constraints' descriptions, which tell a host all that it needs to know of a constraint."""

from collections.abc import Callable, Iterable, Sized
from typing import Any, ClassVar, Literal

from closedglobal.base.limits import MAX_ITEMS, MAX_OCCURRENCES
from closedglobal.base.thresholds import Threshold, min_count, whole_number
from closedglobal.base.transactions import Transactions
from closedglobal.database import Database, as_database
from closedglobal.errors import LimitError
from closedglobal.filtering.pattern_filter import PatternFilter
from closedglobal.filtering.side_constraint import SideConstraint

Data = Database | Iterable[Any] | Sized  # a database, or anything that `Database` accepts
Role = Literal["support", "cover", "size", "area"]
Nogood = tuple[list[int], list[int]]  # variables at 1 and variables at 0, such that no solution has all these values
Shortener = Callable[[list[int], list[int]], Nogood | None]


class Description:
    """One constraint with its checked arguments. It knows no host, and is immutable.

    A subclass has the constraint's public name, and an attribute for each argument. Its variables are `k` blocks,
    each with a 0/1 variable for each item, and then its own variables. `role` says what those are, and is their
    keyword in the hosts that take variables first: "cover" is a 0/1 variable for each transaction, and any other
    role is one integer variable.
    """

    role: ClassVar[Role | None] = None
    k = 1

    def __init__(self, db: Data) -> None:
        self.db = as_database(db)

    @property
    def has_integer(self) -> bool:
        """Whether the last variable is an integer one. All the others are 0/1 variables."""
        return self.role not in (None, "cover")

    @property
    def n_item_variables(self) -> int:
        return self.k * len(self.db.items)

    @property
    def n_variables(self) -> int:
        return self.n_item_variables + len(self.own_bounds)

    @property
    def own_bounds(self) -> list[tuple[int, int]]:
        """The least and greatest value of each variable after the item variables."""
        return []

    def new_filter(self) -> PatternFilter | SideConstraint:
        """Make the constraint's filter. Each engine needs its own, since a filter keeps the state of a search."""
        raise NotImplementedError

    def new_shortener(self) -> Shortener | None:
        """Make a function that returns a part of a nogood that is still one, or None if it finds none.

        It gives short reasons to the solvers that learn clauses. Without one, a reason is the whole assignment.
        """
        return None


class PatternOfKind(Description):
    """Base class of the constraints whose solutions `mine` lists as a `kind` of pattern."""

    kind: ClassVar[str]
    filter_class: ClassVar[type[PatternFilter]]

    def __init__(self, db: Data, min_support: Threshold) -> None:
        super().__init__(db)
        self.min_support = min_count(min_support, len(self.db))

    def new_filter(self) -> PatternFilter:
        return self.filter_over(self.db.transactions, self.min_support)

    @classmethod
    def filter_over(cls, transactions: Transactions, min_support: int) -> PatternFilter:
        # Every threshold above the number of transactions means the same, and this one fits a C int.
        return cls.filter_class(transactions, min(min_support, len(transactions) + 1))


class SetOfPatterns(Description):
    """Base class of the constraints over k patterns. Item i of block b is variable b * len(db.items) + i."""

    def __init__(self, db: Data, k: int) -> None:
        super().__init__(db)
        self.k = whole_number(k, "k", 1)
        most = min(MAX_ITEMS // max(len(self.db.items), 1), MAX_OCCURRENCES // max(len(self.db), 1))
        if self.k > most:
            raise LimitError(f"k is {self.k:,}; on this database it can be at most {most:,}")
