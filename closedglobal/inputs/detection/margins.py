"""The rows round a table that are none of its data: titles, a row of units, repeats of the header, a total."""

import dataclasses
from itertools import zip_longest

from closedglobal.inputs.detection import header, pivots
from closedglobal.inputs.detection.ids import come_in_runs, shape_of
from closedglobal.inputs.detection.readings import AmbiguousError, Reading
from closedglobal.inputs.detection.sample import Sample, share_like
from closedglobal.inputs.detection.vocabulary import (
    IDENTIFIER,
    ITEM_NAME,
    KEY_NAME,
    MISSING_WORDS,
    MOMENT,
    NUMBER,
    PRESENT,
    TOTAL,
    UNIT,
    is_heading,
)
from closedglobal.inputs.tables.grid import Grid, Row, carried_on

_MOST_TITLE_ROWS = 6
_ROWS_COMPARED = 200


def count_title_rows(grid: Grid) -> int:
    """Count the short or sparse rows above a table. Above baskets without a header, they are baskets too."""
    rows = grid.head().rows[:_ROWS_COMPARED]
    if grid.has_header or not all(rows[:_MOST_TITLE_ROWS]) or header.is_named(Sample(rows)):
        return 0
    for count in range(1, min(_MOST_TITLE_ROWS + 1, len(rows) - 1)):
        above, table = [[cell for cell in row if cell] for row in rows[:count]], Sample(rows[count:])
        if any(cell in table.counts or cell in table.first for row in above for cell in row):
            break
        if len(above[-1]) > max(2, len(table.first) - 1):
            break
        if (len(table.first) > 1 and header.is_named(table)) or pivots.has_totals_both_ways(grid, count):
            return count
        if len(table.first) == table.width > 1 and not any(NUMBER.fullmatch(row[0]) for row in above):
            if all(len(row) == 1 for row in above):
                return count
            is_header = table.first_row_stands_apart and (header.judge(table) or header.chance_as_data(table) < 0.01)
            if is_header and all(len(row) <= 2 and len(row) < table.width for row in above):
                return count
    return 0


def with_header_rows_joined(grid: Grid, n_rows: int | None) -> Grid:
    """Join a header of several rows. Survey tools write the questions, and below them the options or "Response"."""
    start = next((at for at, row in enumerate(grid.rows[:_MOST_TITLE_ROWS]) if _n_filled(row) > 1), 0)
    rows = grid.rows[start : start + _ROWS_COMPARED]
    if n_rows is None and not grid.has_header and (found := _count_header_rows(rows)) > 1:
        readings = [Reading(f"{n} row{'s' * (n > 1)} of header", {"header_rows": n}) for n in (found, 1)]
        raise AmbiguousError(f"{grid.where(start + 1)} seems to continue the header", readings)
    if n_rows is None or n_rows == 1:
        return grid
    top, second = zip(*zip_longest(rows[0], *rows[1:2] or [[]], fillvalue=""), strict=True)
    questions = carried_on(top)
    pairs = zip(questions, second, strict=True)
    names = [f"{name}: {part}" if name and part and questions.count(name) > 1 else name or part for name, part in pairs]
    return grid.headed(names, start, start + n_rows)


def _count_header_rows(rows: list[Row]) -> int:
    if len(rows) < 3 or not Sample(rows).is_first_row_new or any(map(NUMBER.fullmatch, rows[0])):
        return 1
    if rows[2] and rows[2][0].startswith('{"ImportId"'):  # Qualtrics
        return 3
    top, second, table = [*rows[0], *[""] * (len(rows[1]) + 1)], rows[1], Sample(rows[1:])
    is_response = [cell.endswith("Response") and cell not in table.counts for cell in second]
    is_spanned = [at > 0 and (not top[at] or (not top[at + 1] and at + 1 < len(second))) for at in range(len(second))]
    are_spanned = all(not cell or is_spanned[at] for at, cell in enumerate(second))
    has_options = are_spanned and min(map(_n_filled, (top, second))) > 1
    return 2 if has_options or sum(is_response) > bool(second and second[0]) else 1


def _n_filled(row: Row) -> int:
    return sum(map(bool, row))


def without_margins(grid: Grid) -> Grid:
    """Drop a row of units, repeats of the header and a total. Finding any shows that the first row is a header."""
    rows = grid.head().rows[:_ROWS_COMPARED]
    if len(rows) < 3 or not rows[0]:
        return grid
    notes: dict[str, str] = {}
    skipped: set[int] = set()
    table = Sample([rows[0], *rows[2:]])
    if table.first_row_stands_apart and _are_units(rows[1], table):
        skipped, notes["units"] = {1}, f"{grid.where(1)}, skipped"
    is_long = any(map(KEY_NAME.fullmatch, rows[0])) and any(map(ITEM_NAME.fullmatch, rows[0]))
    if is_long and grid.rows.count(rows[0]) > 1:
        repeats = {at for at, row in enumerate(grid.rows) if at and row == rows[0]}
        skipped, notes["repeated headers"] = skipped | repeats, f"{len(repeats)}, skipped"
    is_headed = is_long or table.first_row_stands_apart or any(map(is_heading, rows[0]))
    is_pivot = pivots.has_totals_both_ways(grid)
    if is_pivot or (is_headed and _is_total(grid)):
        notes["total"] = f"{'the last row' if grid.rest else grid.where(-1)}, skipped"
        skipped |= set() if grid.rest else {len(grid.rows) - 1}
        grid = dataclasses.replace(grid, ends_in_total=bool(grid.rest))
    if not notes:
        return grid
    grid = dataclasses.replace(grid.without_rows(skipped), has_header=True).noting(notes)
    return dataclasses.replace(grid, has_ids=True, is_pivot=True, has_row_totals=True) if is_pivot else grid


def with_row_names_headed(grid: Grid) -> Grid:
    """Add the header cell that R's write.table leaves out above its column of row numbers."""
    sample = Sample(grid.head().rows)
    if len(sample.first) + 1 != sample.width or len(sample.first) < 2 or not sample.is_distinct(0):
        return grid
    if not sample.is_first_row_new or any(map(NUMBER.fullmatch, sample.first)):
        return grid
    keys = [at + 1 for at, name in enumerate(sample.first) if KEY_NAME.fullmatch(name)]
    # A frame that was sorted or filtered has its numbers in any order.
    is_shifted = keys and all(map(str.isdecimal, sample.columns[0])) and _holds_ids(sample, keys[0])
    is_counted = sample.columns[0] == [str(number) for number in range(1, len(sample.rows))]
    if not (is_shifted or (is_counted and 1 not in keys)):
        return grid
    return dataclasses.replace(grid, rows=[["", *sample.first], *grid.rows[1:]])


def _holds_ids(sample: Sample, at: int) -> bool:
    """Whether the column holds ids, and not the items of baskets that run on past a header such as "id,items"."""
    ids = sample.columns[at]
    others = {cell for other, column in enumerate(sample.columns) if other not in (0, at) for cell in column}
    if len(ids) < len(sample.below) or sample.is_ragged() or share_like(ids, IDENTIFIER) < 0.9:
        return False
    is_plural = sample.first[-1].lower().endswith(("s", "list"))  # the first items of sorted baskets come in runs too
    return (come_in_runs(ids) and not is_plural) or set(map(shape_of, ids)).isdisjoint(map(shape_of, others))


def _are_units(row: Row, table: Sample) -> bool:
    if not row or len(row) > table.width:
        return False
    measured = {*table.columns_like(NUMBER), *table.columns_like(MOMENT)} if len(table.below) > 1 else set()
    for at, cell in enumerate(row):
        is_word = not any(map(str.isdigit, cell)) and cell not in MISSING_WORDS and cell.lower() not in PRESENT
        is_unit = UNIT.fullmatch(cell) and not any(map(UNIT.fullmatch, set(table.columns[at])))
        if cell and (cell in table.counts or not (is_unit or (is_word and at in measured))):
            return False
    filled = [at for at, cell in enumerate(row) if cell]
    return len(filled) > 1 or filled[0] in measured or filled[0] > 0


def _is_total(grid: Grid) -> bool:
    last = grid.last_row()
    words = [cell for cell in last if cell and not NUMBER.fullmatch(cell)]
    if len(words) != 1 or not TOTAL.fullmatch(words[0]) or _n_filled(last) < 2:
        return False
    return not any(words[0] in row for row in grid.head().rows[1:-1])
