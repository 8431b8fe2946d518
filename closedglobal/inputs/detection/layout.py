"""Tells which of the four layouts a grid of cells has. It answers only where the evidence is clear."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby

from closedglobal.errors import FormatError
from closedglobal.inputs.detection.sample import SAMPLE_ROWS, Sample, share_like
from closedglobal.inputs.detection.vocabulary import (
    ABSENT,
    IDENTIFIER,
    ITEM_NAME,
    KEY_NAME,
    MOMENT,
    NUMBER,
    NUMBERED_NAME,
    PERSON_NAME,
    PRESENT,
)
from closedglobal.inputs.options import ReadOptions, listing, option
from closedglobal.inputs.tables.grid import Grid

_MOST_TITLE_ROWS = 5
_FLAG = re.compile(r"(?i)[01](\.0)?|true|false|na")


@dataclass(frozen=True)
class Layout:
    name: str
    n_title_rows: int = 0
    has_header: bool = False
    keys: tuple[int, ...] = ()  # the columns that identify a transaction
    item: int | None = None


def count_title_rows(grid: Grid) -> int:
    """Leading rows of one cell, if a table follows. Among baskets these would be baskets of one item."""
    count = 0
    while count < min(_MOST_TITLE_ROWS, len(grid.rows) - 2) and len(grid.rows[count]) == 1:
        count += 1
    widest = max(map(len, grid.rows[count : count + SAMPLE_ROWS]), default=0)
    return count if count and len(grid.rows[count]) == widest > 1 else 0


def has_numbered_header(sample: Sample) -> bool:
    """Whether the first row is "Item 1, Item 2, ..." or pandas's "0, 1, 2, ..." above named items."""
    if sample.width < 2 or len(sample.first) != sample.width:
        return False
    is_counting = any(sample.first == [str(start + at) for at in range(sample.width)] for start in (0, 1))
    cells = [cell for column in sample.columns for cell in column]
    if is_counting:
        return bool(cells) and share_like(cells, NUMBER) < 0.5 and not sample.repeats_within_rows()
    return all(map(NUMBERED_NAME.fullmatch, sample.first)) and not any(map(NUMBERED_NAME.fullmatch, cells))


def as_onehot(sample: Sample, header: bool | None) -> tuple[bool, tuple[int, ...]] | None:
    """Whether there is a header, and the column of row names if any; None if the sample is not one-hot."""
    marks = PRESENT | ABSENT
    is_marked = [all(cell.lower() in marks for cell in set(column)) for column in sample.columns]
    if not is_marked or not any(sample.columns[not is_marked[0] :]) or not all(is_marked[1:]):
        return None
    if not is_marked[0] and len(set(sample.columns[0])) < len(sample.rows) - 1:
        return None
    found = [cell.lower() for column in sample.columns[not is_marked[0] :] for cell in column]
    # Among a few short baskets, an item such as 1, x or y is no evidence of a table.
    if not (is_marked[0] or sample.names_rows()) and (len(found) < 4 or len(sample.rows) < 3):
        return None
    letters = {cell for cell in PRESENT.intersection(found) if cell.isalpha() and len(cell) == 1}
    if len(letters) > 1 and ABSENT.isdisjoint(found):
        return None
    keys = () if is_marked[0] and not sample.names_rows() else (0,)
    names = sample.first[len(keys) :]
    is_data = all(name.lower() in marks for name in names)
    if header is None and is_data:
        # Without a header, letters such as x and y are more likely items, and two columns a pair of items.
        is_numeric = all(NUMBER.fullmatch(cell) or len(cell) > 1 for cell in names if cell)
        return (False, keys) if len(names) > 2 and is_numeric else None
    if header is False:
        return (False, keys) if is_data else None
    return (True, keys) if len(sample.first) == sample.width else None


def as_long(
    grid: Grid, sample: Sample, n_title_rows: int, header: bool | None, *, may_hold_lists: bool = False
) -> Layout | None:
    keys = [at for at, name in enumerate(sample.first) if KEY_NAME.fullmatch(name)]
    keys = [at for at in keys if at not in sample.id_columns() or may_hold_lists] or keys
    items = [at for at, name in enumerate(sample.first) if ITEM_NAME.fullmatch(name)]
    has_header = header if header is not None else bool(keys and items) or sample.first_row_stands_apart()
    moments = sample.positions_like(MOMENT)
    if has_header and keys and items:
        keys = [at for at in keys if not PERSON_NAME.fullmatch(sample.first[at])] or keys
    else:
        # Nothing is named: take ids that come in runs, beside one column of text and any dates or times.
        keys = [at for at in sample.positions_like(IDENTIFIER) if _comes_in_runs(sample.columns[at])]
        items = [at for at in range(sample.width) if at not in keys and at not in moments]
        if set(items) & set(sample.positions_like(NUMBER)) or not (has_header or sample.first_row_is_data()):
            return None
        if len(keys) == len(items) == 1 and not _pairs_ids_with_items(sample, keys[0], items[0]):
            return None
    if len(keys) != 1 or len(items) != 1:
        return None
    body = grid.without_first(n_title_rows + has_header)
    ids = body.column(keys[0])
    n_transactions = len(set(ids))
    # An id that recurs on another day is no transaction by itself; one that never recurs may hold a list.
    if (n_transactions == len(ids) and not may_hold_lists) or any(
        _count_days(ids, body.column(at)) > n_transactions for at in moments
    ):
        return None
    return Layout("long", n_title_rows, has_header, (keys[0],), items[0])


def _pairs_ids_with_items(sample: Sample, key: int, item: int) -> bool:
    ids, items = sample.columns[key], sample.columns[item]
    return len(items) >= 0.9 * len(ids) and len(set(items)) > 2 and set(ids).isdisjoint(items)


def _comes_in_runs(column: list[str]) -> bool:
    """A few runs can arise by chance, so they must also rise."""
    runs = [(len(cell), cell) for cell, _ in groupby(column)]
    return 1 < len(set(runs)) == len(runs) < len(column) and (len(runs) > 20 or runs == sorted(runs))


def _count_days(ids: list[str], moments: list[str]) -> int:
    return len({(key, "" if ":" in moment[:3] else moment[:10]) for key, moment in zip(ids, moments, strict=True)})


def is_baskets(sample: Sample, suffix: str) -> bool:
    cells = [cell for row in sample.rows for cell in row if cell]
    if sample.width <= 1:
        # One column may hide whole baskets in its cells, or have a heading.
        joined = sum(any(mark in cell for mark in (",;" if suffix in (".csv", ".tsv") else ",; ")) for cell in cells)
        return joined <= len(cells) / 4 and not (cells and ITEM_NAME.fullmatch(cells[0]))
    if sample.has_headings():
        return False
    lengths = Counter(map(len, sample.rows))
    is_ragged = max(lengths.values()) < 0.8 * len(sample.rows)
    is_numeric = share_like(cells, NUMBER) > 0.9
    if sample.positions_like(MOMENT) or (0 in sample.positions_like(IDENTIFIER) and _stands_alone(sample)):
        return False
    if not is_numeric and any(len(sample.columns[at]) > len(sample.rows) / 2 for at in sample.positions_like(NUMBER)):
        return False
    is_headed = len(sample.rows) > 2 and sample.first_row_stands_apart()
    n_distinct = len(set(cells))
    if (
        is_headed
        and len(sample.rows) > 5
        and (n_distinct < len(cells) / 2 or sample.wandering() < 0.35 < 1 - n_distinct / len(cells))
    ):
        return False
    has_gaps = sum("" in row for row in sample.rows) > len(sample.rows) / 2
    if sample.repeats_within_rows() and len(sample.rows) > 3:
        return False
    if (is_ragged and not has_gaps) or len(sample.rows) == 1:
        return True
    return sample.wandering() >= 0.25 and not (is_numeric or sample.repeats_within_rows() or is_headed)


def _stands_alone(sample: Sample) -> bool:
    """Whether the first column is unlike the others, as one of ids would be."""
    first, others = sample.columns[0], [cell for column in sample.columns[1:] for cell in column]
    if not others or share_like(others, IDENTIFIER) < 0.5:
        return True
    return len(first) > 8 and len(set(first)) == len(first) and len(set(others)) < len(others) / 2


def is_categorical(sample: Sample) -> bool:
    """A header above three or more columns, each with a few values that recur. Ids would be more."""
    is_headed = sample.width >= 3 and len(sample.rows) >= 3 and sample.first_row_stands_apart()
    has_key_names = sample.has_headings() or any(map(PERSON_NAME.fullmatch, sample.first))
    if not is_headed or has_key_names or sample.positions_like(MOMENT):
        return False
    # Columns of 0 and 1 with a stray value are more likely one-hot, and "milk=0" would then mine absences.
    flags = [column for column in sample.columns if "0" in column or (column and share_like(column, _FLAG) > 0.5)]
    if 2 * len(flags) >= sample.width:
        return False
    return all(0 < len(set(column)) <= min(25, len(column) - 1, max(4, len(column) // 6)) for column in sample.columns)


def detect(grid: Grid, options: ReadOptions, suffix: str, unmined: list[int]) -> Layout:
    n_title_rows = count_title_rows(grid)
    whole = Sample(grid, n_title_rows)
    sample = Sample(grid, n_title_rows, unmined) if unmined else whole
    if onehot := as_onehot(sample, options.header):
        return Layout("onehot", n_title_rows, onehot[0], () if unmined else onehot[1])
    ids = whole.id_columns() if options.header is not False and 0 not in unmined else ()
    if ids:
        sample = Sample(grid, n_title_rows, {*unmined, *ids})
    if options.header is not False and has_numbered_header(sample):
        return Layout("baskets", n_title_rows, True, ids)
    if long := as_long(grid, whole, n_title_rows, options.header):
        return long
    if options.header is not False and (
        is_categorical(sample) or (unmined and is_categorical(Sample(grid, n_title_rows, ids)))
    ):
        return Layout("categorical", n_title_rows, True, ids)
    is_titled_table = n_title_rows and len(sample.rows) > 3 and sample.first_row_stands_apart()
    body = Sample(grid, int(bool(options.header)), unmined)
    if not (is_titled_table or ids) and is_baskets(body, suffix) and (not options.header or body.wandering() > 0):
        return Layout("baskets", 0, bool(options.header))
    raise FormatError(f"the layout is ambiguous (the first row is {listing(whole.first)}): {_advice(sample)}")


def _advice(sample: Sample) -> str:
    if sample.width == 1:
        return (
            f"give {option('item_separator')} if a cell lists a basket's items, {option('separator', ' ')} if spaces "
            f"separate them, or {option('format', 'baskets')} if each is one item"
        )
    return (
        f"give {option('transaction_column')} and {option('item_column')} if each row is one item of a basket; "
        f"else {option('format', 'baskets')}, onehot or categorical, with {option('ignore_columns')} for ids and counts"
    )
