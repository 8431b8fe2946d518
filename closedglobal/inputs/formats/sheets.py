"""Excel and OpenDocument workbooks, through python-calamine."""

import contextlib
import io
from collections.abc import Iterator
from typing import Any

from closedglobal.common import limits, optional
from closedglobal.errors import ClosedGlobalError, FormatError, LimitError
from closedglobal.inputs.detection.readings import AmbiguousError, Reading
from closedglobal.inputs.options import listing, option
from closedglobal.inputs.tables.grid import Grid, trimmed
from closedglobal.inputs.tables.values import text_of

_MOST_NOTE_ROWS = 30


def read_grid(data: bytes, sheet: str | int | None) -> Grid:
    calamine = optional.load("python_calamine", "sheets")
    with _reporting_damage():
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None:
            return _grid(book, _name_of(sheet, book.sheet_names))
        sheets = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
        shown = [each for each in sheets if each.visible == calamine.SheetVisibleEnum.Visible] or sheets
        grids = {each.name: grid for each in shown if (grid := _grid(book, each.name)).rows}
    names = [name for name, grid in grids.items() if not _holds_notes(grid)] or list(grids)
    if len(names) > 1:
        readings = [Reading(f"the sheet {name!r}", {"sheet": name}) for name in names[:6]]
        raise AmbiguousError(f"the sheets {listing(names)} all hold data: choose with {option('sheet')}", readings)
    if not names:
        raise FormatError("no sheet holds any data")
    return grids[names[0]]


@contextlib.contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (ClosedGlobalError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as cause:  # a panic in Rust is no Exception
        reason = " ".join(str(cause).split())[:200]
        if "limit" in reason:
            raise LimitError(f"a sheet spans too many cells: {reason}") from cause
        raise FormatError(f"the workbook is damaged, protected or unsupported: {reason}") from cause


def _name_of(sheet: str | int, names: list[str]) -> str:
    if sheet in names:
        return str(sheet)
    # A flag's value is text, and counts from 1.
    position = sheet if not isinstance(sheet, str) else int(sheet) - 1 if sheet.isdecimal() and sheet != "0" else None
    if position is None or not -len(names) <= position < len(names):
        raise FormatError(f"there is no sheet {sheet!r}; the sheets are {listing(names)}")
    return names[position]


def _grid(book: Any, name: str) -> Grid:
    sheet = book.get_sheet_by_name(name)
    limits.check_table(sheet.height, sheet.height * sheet.width)
    top, left = sheet.start or (0, 0)
    cells = sheet.to_python()
    # A value that is merged down a column, such as an order's number, belongs to each of its rows.
    for (first, column), (last, _) in getattr(sheet, "merged_cell_ranges", None) or ():
        if 0 <= first - top < len(cells) and 0 <= column - left < sheet.width:
            for row in cells[first - top + 1 : last - top + 1]:
                row[column - left] = cells[first - top][column - left] if any(row) else ""
    rows = {number: row for number, each in enumerate(cells, top + 1) if (row := trimmed(list(map(text_of, each))))}
    return Grid(list(rows.values()), list(rows), {"stored as": "workbook", "sheet": repr(name)}, unit="row")


def _holds_notes(grid: Grid) -> bool:
    """Whether it is only a few sentences, one below the other."""
    if len(grid.rows) > _MOST_NOTE_ROWS or any(len(row) > 1 for row in grid.rows):
        return False
    return 2 * sum(row[0].count(" ") > 1 and row[0].count(",") < row[0].count(" ") / 2 for row in grid.rows) >= len(
        grid.rows
    )
