"""Tables that are stored as typed columns, as in JSON and Arrow. Their cells are labelled as CSV would spell them."""

import contextlib
import dataclasses
from abc import ABC, abstractmethod
from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from closedglobal.base import limits
from closedglobal.inputs.detection.vocabulary import ITEM_NAME, KEY_NAME, MISSING_WORDS
from closedglobal.inputs.doubts import refuse_unreadable
from closedglobal.inputs.item_labels import text_of
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.grid import Grid, Row, trimmed

_HEAD_LETTERS, _LEAST_HEAD_ROWS = 1 << 22, 4


class TypedRest(ABC):
    """Base class of such tables. `grid_of` makes a grid of the first rows, as text, with this object as its rest."""

    def __init__(self, file_size: int, lines: Sequence[int]) -> None:
        self.file_size, self.lines = file_size, lines
        self.missing: dict[int, int] = {}  # as in Grid

    @abstractmethod
    def load(self, positions: Sequence[int]) -> list[Coded]:
        """Whole columns, as text."""

    @abstractmethod
    def last_row(self) -> Row: ...

    def grid_of(self, names: Row, first: list[Row], list_columns: Sequence[int], *, has_more: bool) -> Grid:
        sizes = list(accumulate(sum(map(len, row)) for row in first))
        rows = first[: max(bisect(sizes, _HEAD_LETTERS), _LEAST_HEAD_ROWS)]
        self._width, self._head_lines = len(names), list(self.lines[: len(rows)])
        return Grid(
            [[name.strip() for name in names], *rows],
            [0, *self._head_lines],
            unit="row",
            rest=self if has_more or len(rows) < len(first) else None,
            has_header=True,
            list_columns=tuple(list_columns),
            missing=self.missing,
            literal=MISSING_WORDS,
        )

    def columns(self, head: Grid, positions: Sequence[int]) -> list[Coded]:
        is_untouched = head.lines == self._head_lines and max(positions) < self._width
        columns = self.load(positions) if is_untouched else head.whole().columns(positions)
        for column in columns:
            refuse_unreadable(column.values)
        return columns

    def rows(self) -> Grid:
        columns, n_first = self.load(range(self._width)), len(self._head_lines)
        n_rows = len(columns[0].codes)
        limits.check_unpacked(n_rows * self._width, self.file_size)
        return Grid(rows_of(columns, n_rows)[n_first:], list(self.lines[n_first:n_rows]), missing=self.missing)

    def line(self, row: int) -> int:
        return self.lines[len(self._head_lines) + row]


def as_text(column: Coded) -> Coded:
    """The column as a file's. Numbers stay an array until their text is needed."""
    if isinstance(column.values, list):
        texts = list(map(text_of, column.values))
        column = column if texts == column.values and "" not in texts else column.mapped(texts)
    return dataclasses.replace(column, is_text=True, is_category=False)


def text_column(values: Sequence[Any]) -> Coded:
    """Python values as a file's column. Each distinct one is spelled once."""
    kinds = set(map(type, values))
    if kinds == {int}:
        with contextlib.suppress(OverflowError):
            return as_text(Coded.of_numbers(np.array(values, np.int64)))
    # True equals 1, so it is spelled before equal values are merged. text_of also refuses what cannot be hashed.
    is_mixed = (bool in kinds and not kinds.isdisjoint((int, float))) or not kinds.isdisjoint((list, dict))
    return as_text(Coded.of(list(map(text_of, values)) if is_mixed else values))


def rows_of(columns: Sequence[Coded], n_rows: int) -> list[Row]:
    cells = zip(*(column.tolist(missing="") for column in columns), strict=True) if columns else [()] * n_rows
    return [trimmed(list(row)) for row in cells]


def lists_of(cells: Coded, lengths: Sequence[int]) -> Iterator[Row]:
    """The column cut into lists of these lengths."""
    texts = cells.tolist(missing="")
    return (texts[begin:end] for begin, end in pairwise(accumulate(lengths, initial=0)))


def is_index_of_ids(index: Sequence[Any], names: Sequence[str]) -> bool:
    """Whether a pandas index without a name identifies transactions, and does not only number the rows."""
    if any(map(KEY_NAME.fullmatch, names)):
        return False
    if not all(type(each) is int for each in index):
        return True
    steps = [after - before for before, after in pairwise(index)]
    is_counting = 2 * steps.count(1) >= len(steps)  # also if several frames were joined
    return 0 in steps or (not is_counting and (len(names) == 1 or any(map(ITEM_NAME.fullmatch, names))))
