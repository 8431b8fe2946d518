"""What a pivot table has beyond a column for each item: a header of several rows, and a column of totals."""

import dataclasses
import math
from itertools import groupby

from closedglobal.inputs.detection.sample import Sample, share_like
from closedglobal.inputs.detection.vocabulary import NUMBER, TOTAL, is_mark
from closedglobal.inputs.tables.grid import Grid, Row, trimmed

_MOST_LEVELS = 3
_ROWS_COMPARED = 200


def with_one_header(grid: Grid) -> Grid:
    """Reduce a pivot table's header to one row. pandas writes the aggregate above the items, and the ids' name
    below."""
    rows = grid.rows[:_ROWS_COMPARED]
    n_above = next((at for at, row in enumerate(rows[:_MOST_LEVELS]) if not _is_level(row)), 0)
    if grid.has_header or not n_above or len(rows) < n_above + 2:
        return grid
    names, after = rows[n_above : n_above + 2]
    n_ids = next((at for at, name in enumerate(names) if at and name), 0)
    has_id_names = len(after) == n_ids and not any(map(NUMBER.fullmatch, after))
    start = n_above + 1 + has_id_names
    body = Sample([[], *(row[n_ids:] for row in rows[start:])])
    is_spanned = all(len(row) in (n_ids + 1, len(names)) for row in rows[:n_above])
    is_marked = body.counts and all(NUMBER.fullmatch(cell) or is_mark(cell) for cell in body.counts)
    are_names = all(names[n_ids:]) and not all(map(is_mark, names))
    if not (n_ids and is_spanned and is_marked and are_names and (has_id_names or not names[0])):
        return grid
    # Several values, such as quantity and price, each have a block of the same columns. One shows what was bought.
    items = list(dict.fromkeys(names[n_ids:]))
    if names[n_ids:] != items * (len(names[n_ids:]) // len(items)):
        return grid
    header = [*(after if has_id_names else rows[0][:n_ids]), *items]
    grid = grid.whole() if len(header) < len(names) else grid
    grid.check_width(len(names))
    grid = grid.headed(header, n_above, start)
    rows = [header, *(trimmed(row[: len(header)]) for row in grid.rows[1:])]
    return dataclasses.replace(grid, rows=rows, has_ids=n_ids == 1, is_pivot=n_ids == 1)


def _is_level(row: Row) -> bool:
    """Whether the row's words each span several columns. In a workbook only the first such cell holds the word."""
    words = [cell for cell in row[1:] if cell]
    are_spanning = 2 * len(list(groupby(words))) <= len(words) or (len(words) == 1 and not row[0])
    return bool(words) and are_spanning and not any(map(NUMBER.fullmatch, words))


def has_totals_both_ways(grid: Grid, header: int = 0) -> bool:
    """Whether one word, such as All, names the last column and the last row of a table of numbers."""
    names = grid.rows[header]
    cells = [cell for row in grid.rows[header + 1 : _ROWS_COMPARED] for cell in row[1:] if cell]
    if len(names) < 4 or NUMBER.fullmatch(names[-1]) or share_like(cells, NUMBER) < 0.9:  # a stray cell is shown later
        return False
    if _is_name_of_totals(names[-1]):
        grid.need_all_rows()
    last = grid.last_row()
    return len(last) == len(names) and last[0].lower() == names[-1].lower() and last[0] not in grid.column(0)[header:-1]


def _is_name_of_totals(name: str) -> bool:
    return name == "All" or bool(TOTAL.fullmatch(name))


def has_row_totals(sample: Sample) -> bool:
    """Whether the last column is headed as a total, and is the sum of quantities, many of them none."""
    if sample.width < 3 or not sample.below or not _is_name_of_totals(sample.name(sample.width - 1)):
        return False
    rows = [[_quantity(cell) for cell in row] for row in sample.below if len(row) == sample.width]
    if len(rows) < len(sample.below) or not any(row[-1] > 1 for row in rows):
        return False
    return any(
        all(math.isclose(sum(row[start:-1]), row[-1]) for row in rows)
        and 5 * sum(row[start:-1].count(0) for row in rows) >= len(rows) * (sample.width - 1 - start)
        for start in (0, 1)  # the first column may hold ids
    )


def _quantity(cell: str) -> float:
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else math.nan if cell else 0
