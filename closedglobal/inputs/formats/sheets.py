"""Excel and OpenDocument workbooks, through python-calamine."""

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

from closedglobal.base import limits, optional
from closedglobal.errors import FormatError, LimitError
from closedglobal.inputs.detection.readings import AmbiguousError, Reading
from closedglobal.inputs.doubts import UNCOMPUTED
from closedglobal.inputs.item_labels import text_of
from closedglobal.inputs.read_options import listing, option
from closedglobal.inputs.tables.grid import Grid, trimmed

_MOST_NOTE_ROWS = 30


def _ask(process: "subprocess.Popen[bytes]", question: object) -> Any:
    """The answer of `sheets_process`, which gives an error as text."""
    assert process.stdin
    assert process.stdout
    with contextlib.suppress(OSError):  # if it has ended, the answer says so
        pickle.dump(question, process.stdin)
        process.stdin.flush()
    try:
        answer = pickle.load(process.stdout)
    except (EOFError, pickle.UnpicklingError):
        answer = "its reader crashed, or ran out of memory, as a stray cell far from the others can make it"
    if not isinstance(answer, str):
        return answer
    if "limit" in answer:
        raise LimitError(f"a sheet spans too many cells: {answer:.200}")
    raise FormatError(f"the workbook is damaged, protected or unsupported: {answer:.200}")


def read_grid(data: bytes, sheet: str | int | None) -> Grid:
    optional.require("python_calamine", "sheets")
    with _started() as process:
        sheets = _ask(process, (sys.path, data, UNCOMPUTED))
        if sheet is not None:
            return _grid(process, _name_of(sheet, [name for name, _, _ in sheets]), len(data))
        is_shown = {name: is_visible for name, has_cells, is_visible in sheets if has_cells}
        shown = [name for name in is_shown if is_shown[name]] or list(is_shown)
        grids = {name: grid for name in shown if (grid := _grid(process, name, len(data))).rows}
    names = [name for name, grid in grids.items() if not _holds_notes(grid)] or list(grids)
    if len(names) > 1:
        readings = [Reading(f"the sheet {name!r}", {"sheet": name}) for name in names[:6]]
        raise AmbiguousError(f"the sheets {listing(names)} all hold data: choose with {option('sheet')}", readings)
    if not names:
        raise FormatError("no sheet holds any data")
    return grids[names[0]]


@contextlib.contextmanager
def _started() -> Iterator["subprocess.Popen[bytes]"]:
    # -P, or the modules csv and json beside the script would hide Python's.
    command = [sys.executable, "-P", os.path.join(os.path.dirname(__file__), "sheets_process.py")]
    pipe, no_window = subprocess.PIPE, getattr(subprocess, "CREATE_NO_WINDOW", 0)
    process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, creationflags=no_window)
    try:
        yield process
    finally:
        process.kill()
        with contextlib.suppress(OSError):  # on Windows, closing a pipe to an ended process fails
            process.communicate()


def _name_of(sheet: str | int, names: list[str]) -> str:
    if sheet in names:
        return str(sheet)
    # A flag's value is text, and counts from 1.
    position = sheet if not isinstance(sheet, str) else int(sheet) - 1 if sheet.isdecimal() and sheet != "0" else None
    if position is None or not -len(names) <= position < len(names):
        raise FormatError(f"there is no sheet {sheet!r}; the sheets are {listing(names)}")
    return names[position]


def _grid(process: "subprocess.Popen[bytes]", name: str, file_size: int) -> Grid:
    height, width = _ask(process, name)
    limits.check_table(height, height * width)
    limits.check_unpacked(height * width, file_size)
    (top, left), cells, merged = _ask(process, None)
    # A value that is merged down a column, such as an order's number, belongs to each of its rows.
    for (first, column), (last, _) in merged:
        if 0 <= first - top < len(cells) and 0 <= column - left < width:
            for row in cells[first - top + 1 : last - top + 1]:
                row[column - left] = cells[first - top][column - left] if set(row) != {""} else ""
    rows = {number: row for number, each in enumerate(cells, top + 1) if (row := trimmed(list(map(text_of, each))))}
    return Grid(list(rows.values()), list(rows), {"stored as": "workbook", "sheet": repr(name)}, unit="row")


def _holds_notes(grid: Grid) -> bool:
    """Whether it is only a few sentences, one below the other."""
    if len(grid.rows) > _MOST_NOTE_ROWS or any(len(row) > 1 for row in grid.rows):
        return False
    n_sentences = sum(row[0].count(" ") > 1 and row[0].count(",") < row[0].count(" ") / 2 for row in grid.rows)
    return 2 * n_sentences >= len(grid.rows)
