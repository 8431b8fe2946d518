from collections.abc import Hashable, Iterable, Iterator

from closedglobal.search.batch import Batch

__all__ = ["Pattern"]

class Pattern:
    """A set of items with its support.

    It has the length, members and iteration of its items, but is always true. Two patterns are equal if their items
    and supports are. Patterns sort by support, then size, then items.

    Parameters
    ----------
    items : iterable of labels
        The items.
    support : int
        The number of transactions that hold them all.
    score : float, optional
        Its score in a ranking.
    measures : dict, optional
        Any further numbers, by name.
    """

    def __init__(
        self,
        items: Iterable[Hashable],
        support: int,
        *,
        score: float | None = None,
        measures: dict[str, float] | None = None,
    ) -> None: ...
    @property
    def items(self) -> frozenset[Hashable]:
        """The items, as a set."""
    @property
    def labels(self) -> tuple[Hashable, ...]:
        """The items in the order of `db.items`. They are cheaper to get than `items`."""
    @property
    def support(self) -> int:
        """The number of transactions that hold all the items."""
    @property
    def score(self) -> float | None:
        """The score by which it was ranked, if it comes from a ranking."""
    @property
    def measures(self) -> dict[str, float] | None:
        """Any further numbers that its query gave it, such as the measures of a skypattern."""
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Hashable]: ...
    def __contains__(self, item: object) -> bool: ...
    def __lt__(self, other: Pattern) -> bool: ...
    def __le__(self, other: Pattern) -> bool: ...
    def __gt__(self, other: Pattern) -> bool: ...
    def __ge__(self, other: Pattern) -> bool: ...

def patterns_in(
    batch: Batch, labels: tuple[Hashable, ...], element: type[Pattern], start: int, stop: int
) -> list[Pattern]: ...
