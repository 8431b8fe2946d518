"""Which sheet of a workbook holds the data."""

import contextlib

from closedglobal.base import optional
from closedglobal.errors import FormatError
from closedglobal.inputs.detection.readings import AmbiguousError, Reading
from closedglobal.inputs.formats.sheets.workbook import Workbook
from closedglobal.inputs.read_options import listing, option
from closedglobal.inputs.tables.grid import Grid

_MOST_NOTE_ROWS = 30
_MOST_HEADER_ROWS = 10


def read_grid(data: bytes, sheet: str | int | None, parsed: dict[str, Grid]) -> Grid:
    """The chosen sheet, or the one that holds data. `parsed` keeps the sheets, for the readings of a refusal."""
    optional.require("python_calamine", "sheets")
    grids = {sheet: parsed[sheet]} if isinstance(sheet, str) and sheet in parsed else _candidates(data, sheet)
    parsed |= grids
    names = [name for name, grid in grids.items() if not _holds_notes(grid)] or list(grids)
    if len(names) > 1:
        readings = [Reading(f"the sheet {name!r}", {"sheet": name}) for name in names[:6]]
        raise AmbiguousError(f"the sheets {listing(names)} all hold data: choose with {option('sheet')}", readings)
    return grids[names[0]]


def may_have_merges(start: Grid) -> bool:
    """Whether ids could be merged down the first column. Only the end of a sheet lists its merged cells."""
    return "" in start.column(0)[_MOST_HEADER_ROWS:]


def _candidates(data: bytes, sheet: str | int | None) -> dict[str, Grid]:
    with contextlib.closing(Workbook(data)) as book:
        sheets = book.open()
        if sheet is not None:
            name = _name_of(sheet, [name for name, _, _ in sheets])
            return {name: book.grid(name)}
        is_shown = {name: is_visible for name, has_cells, is_visible in sheets if has_cells}
        shown = [name for name in is_shown if is_shown[name]] or list(is_shown)
        grids = {name: grid for name in shown if (grid := book.grid(name)).rows}
    if not grids:
        raise FormatError("no sheet holds any data")
    return grids


def _name_of(sheet: str | int, names: list[str]) -> str:
    if sheet in names:
        return str(sheet)
    # A flag's value is text, and counts from 1.
    position = sheet if not isinstance(sheet, str) else int(sheet) - 1 if sheet.isdecimal() and sheet != "0" else None
    if position is None or not -len(names) <= position < len(names):
        raise FormatError(f"there is no sheet {sheet!r}; the sheets are {listing(names)}")
    return names[position]


def _holds_notes(grid: Grid) -> bool:
    """Whether it is only a few sentences, one below the other."""
    if len(grid.rows) > _MOST_NOTE_ROWS or any(len(row) > 1 for row in grid.rows):
        return False
    n_sentences = sum(row[0].count(" ") > 1 and row[0].count(",") < row[0].count(" ") / 2 for row in grid.rows)
    return 2 * n_sentences >= len(grid.rows)
