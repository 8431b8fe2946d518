"""What the first rows of a table show."""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import chain, zip_longest

from closedglobal.inputs.detection.vocabulary import MISSING_WORDS, MOMENT, NUMBER, Shape, is_heading
from closedglobal.inputs.tables.grid import Row, trimmed

_GAPS = {"", *MISSING_WORDS} - {"?"}  # which is also a mark for absence


class Sample:
    """Rows from a possible header on. `first` is that header; `below`, `columns` and `counts` leave it out."""

    def __init__(self, rows: list[Row], positions: list[int] | None = None) -> None:
        self.rows = rows
        self.first: Row = rows[0] if rows else []
        self.below = rows[1:]
        self.width = max(map(len, rows), default=0)
        self.positions = list(range(self.width)) if positions is None else positions[: self.width]  # in the table

    def without(self, positions: Collection[int]) -> "Sample":
        """The sample without the columns at these positions of the table."""
        kept = [at for at, position in enumerate(self.positions) if position not in positions]
        if len(kept) == self.width:
            return self
        dropped = set(range(self.width)).difference(kept)
        rows = [trimmed([cell for at, cell in enumerate(row) if at not in dropped]) for row in self.rows]
        return Sample(rows, [self.positions[at] for at in kept])

    def name(self, at: int) -> str:
        return self.first[at] if at < len(self.first) else ""

    @cached_property
    def columns(self) -> list[list[str]]:
        """Each column's filled cells below the first row."""
        columns = [list(filter(None, cells)) for cells in zip_longest(*self.below)]
        return columns + [[] for _ in range(self.width - len(columns))]

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(chain.from_iterable(self.columns))

    @cached_property
    def is_first_row_new(self) -> bool:
        return self.counts.keys().isdisjoint(self.first)

    @cached_property
    def first_row_stands_apart(self) -> bool:
        """Whether it spans the table with distinct names, none of which is found below."""
        names = self.first[1:] if self.first[:1] == [""] else self.first
        is_named = all(name and not NUMBER.fullmatch(name) and not MOMENT.fullmatch(name) for name in names)
        return is_named and len(self.first) == self.width and len(set(names)) == len(names) and self.is_first_row_new

    @cached_property
    def has_headings(self) -> bool:
        """Whether the first row names a transaction or an item column."""
        return any(is_heading(name) and name not in self.counts for name in self.first)

    @cached_property
    def wandering(self) -> float:
        """The share of values found in several columns. An item turns up anywhere in a basket, while a table's
        columns each have values of their own."""
        places = self._places
        if not self.is_first_row_new:
            places = places + Counter(
                cell for at, cell in enumerate(self.first) if cell and cell not in self.columns[at]
            )
        return sum(count > 1 for count in places.values()) / max(len(places), 1)

    @cached_property
    def n_closed_columns(self) -> int:
        """How many columns share no value with another."""
        return sum(all(self._places[cell] == 1 for cell in set(column)) for column in self.columns if column)

    @cached_property
    def _places(self) -> Counter[str]:
        return Counter(cell for column in self.columns for cell in set(column))

    @cached_property
    def repeating(self) -> float:
        """The share of rows that hold some value twice, as marks and codes do and items hardly do."""
        filled = ([cell for cell in row if cell not in _GAPS] for row in self.below if len(set(row)) < len(row))
        return sum(len(set(row)) < len(row) for row in filled) / max(len(self.below), 1)

    @cached_property
    def gapped(self) -> float:
        """The share of rows with an empty cell before their last. A basket is only padded at its end."""
        return sum("" in row for row in self.below) / max(len(self.below), 1)

    def is_ragged(self, *, counts_first_row: bool = False) -> bool:
        rows = self.rows if counts_first_row else self.below
        return max(Counter(map(len, rows)).values(), default=0) < 0.8 * len(rows)

    def is_distinct(self, at: int) -> bool:
        """Whether each row below has a value of its own in this column."""
        return len(set(self.columns[at])) == len(self.below)

    def columns_like(self, pattern: Shape) -> list[int]:
        return [at for at, column in enumerate(self.columns) if column and share_like(column, pattern) >= 0.9]


def share_like(cells: Iterable[str] | Counter[str], pattern: Shape) -> float:
    counts = cells if isinstance(cells, Counter) else Counter(cells)
    return sum(count for cell, count in counts.items() if pattern.fullmatch(cell)) / max(counts.total(), 1)


def novelty(counts: Counter[str]) -> float:
    """The chance that one more value is none of these: the share that occur once (Good and Turing), smoothed."""
    return (sum(count == 1 for count in counts.values()) + 1) / (counts.total() + 2)
