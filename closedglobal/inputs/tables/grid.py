"""A table of any layout as rows of trimmed text, whichever format it came in."""

import dataclasses
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from operator import itemgetter

from closedglobal.errors import FormatError

Row = list[str]

_SAMPLE_ROWS = 3000
_SAMPLE_CELLS = 200_000
_LEAST_SAMPLE_ROWS = 50


@dataclass(frozen=True)
class Grid:
    rows: list[Row]  # none ends in an empty cell; a blank line is left out, but a row of missing values is []
    lines: list[int]  # where each row starts
    notes: dict[str, str] = field(default_factory=dict)
    unit: str = "line"  # what `lines` counts
    # What the format, or the table's margins, say:
    has_header: bool | None = None
    has_ids: bool = False  # in the first column
    is_pivot: bool = False  # so its numbers are the quantities of items
    has_row_totals: bool = False  # in the last column
    has_list_rows: bool = False  # each row was written as a list
    list_columns: tuple[int, ...] = ()
    missing: Mapping[int, int] = field(default_factory=dict)  # a column's first line with a value marked as missing
    literal: Collection[str] = ()  # words such as NA that were marked as text, so are no missing values
    _columns: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def part(self, start: int, stop: int | None = None) -> "Grid":
        if not start and stop is None:
            return self
        return dataclasses.replace(self, rows=self.rows[start:stop], lines=self.lines[start:stop])

    def without_rows(self, rows: Collection[int]) -> "Grid":
        kept = [row for row in range(len(self.rows)) if row not in rows]
        return dataclasses.replace(self, rows=[self.rows[at] for at in kept], lines=[self.lines[at] for at in kept])

    def head(self) -> "Grid":
        """Enough of the first rows to judge the whole by."""
        width = max(map(len, self.rows[:_LEAST_SAMPLE_ROWS]), default=0)
        return self.part(0, max(_LEAST_SAMPLE_ROWS, min(_SAMPLE_ROWS, _SAMPLE_CELLS // max(width, 1))))

    def noting(self, notes: dict[str, str]) -> "Grid":
        return dataclasses.replace(self, notes=self.notes | notes)

    def column(self, position: int) -> list[str]:
        """Kept, since detection and reading ask for the same ones; so it must not be changed."""
        if position not in self._columns:
            try:
                self._columns[position] = list(map(itemgetter(position), self.rows))
            except IndexError:
                self._columns[position] = [row[position] if position < len(row) else "" for row in self.rows]
        return self._columns[position]

    def check_width(self, n_columns: int) -> None:
        if max(map(len, self.rows), default=0) > n_columns:
            row = next(row for row, cells in enumerate(self.rows) if len(cells) > n_columns)
            raise FormatError(
                f"{self.where(row)} has {len(self.rows[row])} cells, but the table has {n_columns} columns"
            )

    def where(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"


def filled_down(ids: list[str]) -> list[str]:
    """Where no id repeats and many rows have none, each stands on its transaction's first row alone, as in a report
    or in merged cells; then each row gets its id. Otherwise it is the same list."""
    n_gaps = ids.count("")
    if n_gaps < max(2, len(ids) / 10) or not ids[0] or len(set(ids)) + n_gaps <= len(ids):
        return ids
    above = ""
    return [above := cell or above for cell in ids]


def trimmed(row: Row) -> Row:
    """The same list, without its empty cells at the end."""
    while row and not row[-1]:
        del row[-1]
    return row
