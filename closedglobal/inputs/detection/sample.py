"""The evidence about a grid's layout that its first rows give."""

from collections import Counter
from collections.abc import Iterable
from re import Pattern

from closedglobal.inputs.detection.vocabulary import ITEM_NAME, KEY_NAME, MOMENT, NUMBER
from closedglobal.inputs.tables.grid import Grid, Row

SAMPLE_ROWS = 3000


class Sample:
    """The first rows of a grid, from a possible header on, without the columns that are not mined."""

    def __init__(self, grid: Grid, n_title_rows: int, unmined: Iterable[int] = ()) -> None:
        self.rows = [list(row) for row in grid.rows[n_title_rows : n_title_rows + SAMPLE_ROWS]]
        for position in sorted(unmined, reverse=True):
            for row in self.rows:
                del row[position : position + 1]
        self.first: Row = self.rows[0] if self.rows else []
        self.width = max(map(len, self.rows), default=0)
        self.columns: list[list[str]] = [[] for _ in range(self.width)]  # below the first row; no empty cells
        for row in self.rows[1:]:
            for column, cell in zip(self.columns, row, strict=False):
                if cell:
                    column.append(cell)

    def first_row_stands_apart(self) -> bool:
        """Whether it spans the table with distinct names, none of which is found below."""
        below = {cell for column in self.columns for cell in column}
        names = self.first[1:] if self.first[:1] == [""] else self.first
        is_named = all(name and not NUMBER.fullmatch(name) and not MOMENT.fullmatch(name) for name in names)
        return is_named and len(self.first) == self.width and len(set(names)) == len(names) and not below & set(names)

    def wandering(self) -> float:
        """The share of values found in several columns. An item turns up anywhere in a basket, while a table's
        columns each have values of their own."""
        pairs = {(cell, at) for row in self.rows for at, cell in enumerate(row) if cell}
        places = Counter(cell for cell, _ in pairs)
        return sum(count > 1 for count in places.values()) / max(len(places), 1)

    def repeats_within_rows(self) -> bool:
        """Whether most rows hold some value twice, as marks and codes do and items do not."""
        filled = [[cell for cell in row if cell] for row in self.rows]
        return sum(len(set(row)) < len(row) for row in filled) > len(filled) / 2

    def first_row_is_data(self) -> bool:
        """Whether one of its cells recurs in its column, or is a number or a date."""
        cells = zip(self.first, self.columns, strict=False)
        return any(cell in column or NUMBER.fullmatch(cell) or MOMENT.fullmatch(cell) for cell, column in cells)

    def has_headings(self) -> bool:
        """Whether the first row names a transaction or an item column."""
        return any(KEY_NAME.fullmatch(name) or ITEM_NAME.fullmatch(name) for name in self.first)

    def names_rows(self) -> bool:
        """Whether the first column is headed as an id, or not at all."""
        return self.width > 1 and (self.first[0] == "" or bool(KEY_NAME.fullmatch(self.first[0])))

    def id_columns(self) -> tuple[int, ...]:
        """The first column, if it is headed as an id and has a different one in every row."""
        return (0,) if self.names_rows() and len(set(self.columns[0])) == len(self.rows) - 1 else ()

    def positions_like(self, pattern: Pattern[str]) -> list[int]:
        return [at for at, column in enumerate(self.columns) if column and share_like(column, pattern) >= 0.9]


def share_like(cells: list[str], pattern: Pattern[str]) -> float:
    return sum(bool(pattern.fullmatch(cell)) for cell in cells) / len(cells)
