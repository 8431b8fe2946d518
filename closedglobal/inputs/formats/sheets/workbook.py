"""An open workbook, whose sheets another process parses."""

import contextlib
import os
import pickle
import subprocess
import sys
from typing import Any

import numpy as np

from closedglobal.base import limits
from closedglobal.errors import FormatError, LimitError
from closedglobal.inputs.formats.sheets.valueless import valueless_cells
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.grid import Grid, trimmed
from closedglobal.inputs.tables.typed_tables import as_text, lists_of


class Workbook:
    """The process and the file. It must be closed."""

    def __init__(self, data: bytes) -> None:
        # -P, or modules beside the script could hide Python's.
        command = [sys.executable, "-P", os.path.join(os.path.dirname(__file__), "calamine_process.py")]
        pipe, flags = subprocess.PIPE, getattr(subprocess, "CREATE_NO_WINDOW", 0)
        self._data = data
        self._process: Any = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, creationflags=flags
        )

    def close(self) -> None:
        self._process.kill()
        with contextlib.suppress(OSError):  # on Windows, closing a pipe to an ended process fails
            self._process.communicate()

    def open(self) -> list[tuple[str, bool, bool]]:
        """Each sheet's name, whether it has cells, and whether it is visible."""
        self._ask((sys.path, self._data))
        return self._answer()

    def grid(self, name: str) -> Grid:
        self._ask(name)
        valueless = valueless_cells(self._data, name)  # while the process parses
        start, height, width = self._answer()
        corners = [*valueless, *([start, (start[0] + height - 1, start[1] + width - 1)] if start else [])] or [(0, 0)]
        (top, left), shape = np.min(corners, axis=0).tolist(), (np.ptp(corners, axis=0) + 1).tolist()
        limits.check_table(shape[0], shape[0] * shape[1])
        limits.check_unpacked(shape[0] * shape[1], len(self._data))
        self._ask(None)
        values, parsed, merged = self._answer()
        codes = np.full(shape, -1, np.int32)
        if start:
            codes[start[0] - top :, start[1] - left :][:height, :width] = np.reshape(parsed, (height, width))
        for code, (row, column) in enumerate(valueless, len(values)):
            codes[row - top, column - left] = code
        cells = as_text(Coded(codes.ravel(), [*values, *valueless.values()]))
        codes = cells.codes.reshape(shape)
        is_filled = (codes >= 0).any(axis=1)
        # A value that is merged down a column, such as an order's number, belongs to each of its rows.
        for (first, column), (last, _) in merged:
            if 0 <= first - top < shape[0] and 0 <= column - left < shape[1]:
                codes[first - top : last - top + 1, column - left] = codes[first - top, column - left]
        lines = (np.flatnonzero(is_filled) + top + 1).tolist()
        rows = lists_of(Coded(codes[is_filled].ravel(), cells.values), [shape[1]] * len(lines))
        return Grid(list(map(trimmed, rows)), lines, {"stored as": "workbook", "sheet": repr(name)}, unit="row")

    def _ask(self, question: object) -> None:
        with contextlib.suppress(OSError):  # if the process has ended, its answer says so
            pickle.dump(question, self._process.stdin)
            self._process.stdin.flush()

    def _answer(self) -> Any:
        """The process's answer. It gives an error as text."""
        try:
            answer = pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            answer = "its reader crashed, or ran out of memory, as a stray cell far from the others can make it"
        if not isinstance(answer, str):
            return answer
        if "limit" in answer:
            raise LimitError(f"a sheet spans too many cells: {answer:.200}")
        raise FormatError(f"the workbook is damaged, protected or unsupported: {answer:.200}")
