"""A file's table of any layout: its first rows as text, for detection, and all its rows as coded columns."""

import dataclasses
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Protocol

import numpy as np

from closedglobal.base import limits
from closedglobal.errors import FormatError
from closedglobal.inputs.doubts import refuse_unreadable
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.text import CutShortError

Row = list[str]

_SAMPLE_ROWS = 3000
_SAMPLE_CELLS = 200_000
_LEAST_SAMPLE_ROWS = 50


class Rest(Protocol):
    """The rows of a long file after its first ones. They stay in the file until they are asked for."""

    def columns(self, head: "Grid", positions: Sequence[int]) -> list[Coded]:
        """These columns of the head's rows and all later ones."""

    def rows(self) -> "Grid": ...
    def last_row(self) -> Row: ...
    def line(self, row: int) -> int: ...


@dataclass(eq=False, repr=False)
class Grid:
    """The rows of a table as text or, in a long file, its first rows and a way to load the rest."""

    rows: list[Row]  # trimmed cells; none ends in an empty one. A blank line is left out; a row of missing values is []
    lines: list[int]  # where each row starts
    notes: dict[str, str] = field(default_factory=dict)
    unit: str = "line"  # what `lines` counts
    rest: Rest | None = None  # None if `rows` are all
    is_cut: bool = False  # the file goes on, but its rest is out of reach: see `need_all_rows`
    # What the format, or the table's margins, say:
    n_columns: int | None = None  # if no row may be longer
    has_header: bool | None = None
    has_ids: bool = False  # in the first column
    is_pivot: bool = False  # so its numbers are the quantities of items
    has_row_totals: bool = False  # in the last column
    ends_in_total: bool = False  # in the last row of the rest
    has_list_rows: bool = False  # each row was written as a list
    list_columns: tuple[int, ...] = ()
    missing: dict[int, int] = field(default_factory=dict)  # a column's first line with a value marked as missing
    literal: Collection[str] = ()  # words such as NA that were marked as text, so are no missing values
    _coded: dict[int, Coded] = field(default_factory=dict, init=False)

    @property
    def n_rows(self) -> int:
        return len(self.whole().rows)

    def part(self, start: int) -> "Grid":
        return dataclasses.replace(self, rows=self.rows[start:], lines=self.lines[start:]) if start else self

    def headed(self, names: Row, start: int, stop: int) -> "Grid":
        """With these names for the header that fills the rows from start to stop, and without the rows above it."""
        rows, lines = [names, *self.rows[stop:]], [self.lines[start], *self.lines[stop:]]
        return dataclasses.replace(self, rows=rows, lines=lines, has_header=True)

    def without_rows(self, rows: Collection[int]) -> "Grid":
        kept = [row for row in range(len(self.rows)) if row not in rows]
        return dataclasses.replace(self, rows=[self.rows[at] for at in kept], lines=[self.lines[at] for at in kept])

    def head(self) -> "Grid":
        """Enough of the first rows to judge the whole by."""
        stop = sample_size(max(map(len, self.rows[:_LEAST_SAMPLE_ROWS]), default=0))
        return dataclasses.replace(self, rows=self.rows[:stop], lines=self.lines[:stop], rest=None, ends_in_total=False)

    def whole(self) -> "Grid":
        """With every row as text, as baskets of any length need."""
        if self.rest is None:
            return self
        rest = self.rest.rows()
        rows, lines, missing = self.rows + rest.rows, self.lines + rest.lines, rest.missing | self.missing
        return dataclasses.replace(self, rows=rows, lines=lines, missing=missing, rest=None)

    def need_all_rows(self) -> None:
        """End the trial of a long file's start, if this is one. Detection calls it where later rows could matter."""
        if self.is_cut:
            raise CutShortError("the first rows do not settle the layout")

    def last_row(self) -> Row:
        return self.rest.last_row() if self.rest else [] if self.is_cut else self.rows[-1]

    def noting(self, notes: dict[str, str]) -> "Grid":
        return dataclasses.replace(self, notes=self.notes | notes)

    def column(self, position: int) -> list[str]:
        """The cells of `rows` in one column."""
        return [row[position] if position < len(row) else "" for row in self.rows]

    def columns(self, positions: Sequence[int]) -> list[Coded]:
        """Whole columns. Those that were not loaded before are read in one pass."""
        wanted = sorted(set(positions) - self._coded.keys())
        if wanted and self.rest:
            self._coded.update(zip(wanted, self.rest.columns(self, wanted), strict=True))
        elif wanted:
            limits.check_unpacked(len(self.rows) * len(wanted), 2 * sum(map(len, self.rows)))
            is_most = 2 * len(wanted) > max(map(len, self.rows), default=0)
            cells = dict(enumerate(zip_longest(*self.rows, fillvalue=""))) if is_most else {}
            for at in wanted:
                self._coded[at] = Coded.of(cells.get(at) or self.column(at), is_text=True)
                refuse_unreadable(self._coded[at].values)
        return [self._coded[at] for at in positions]

    def check_width(self, n_columns: int | None) -> None:
        if n_columns is not None and max(map(len, self.rows), default=0) > n_columns:
            row = next(row for row, cells in enumerate(self.rows) if len(cells) > n_columns)
            raise FormatError(
                f"{self.where(row)} has {len(self.rows[row])} cells, but the table has {n_columns} columns"
            )

    def where(self, row: int) -> str:
        later = row - len(self.rows)
        return f"{self.unit} {self.rest.line(later) if self.rest and later >= 0 else self.lines[row]}"


def sample_size(width: int) -> int:
    """How many rows of this width detection looks at."""
    return max(_LEAST_SAMPLE_ROWS, min(_SAMPLE_ROWS, _SAMPLE_CELLS // max(width, 1)))


def are_filled_down(ids: Coded) -> bool:
    """Whether each id stands only on its transaction's first row, as in a report. Then many rows lack one."""
    n_gaps, n_rows = np.count_nonzero(ids.codes < 0), len(ids.codes)
    return bool(n_gaps >= max(2, n_rows / 10) and ids.codes[0] == 0 and len(ids.values) + n_gaps == n_rows)


def carried_on(cells: Iterable[str]) -> list[str]:
    """With each empty cell replaced by the last filled one before it."""
    last = ""
    return [last := cell or last for cell in cells]


def trimmed(row: Row) -> Row:
    """The same list, without its empty cells at the end."""
    while row and not row[-1]:
        del row[-1]
    return row
