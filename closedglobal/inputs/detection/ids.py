"""Columns that identify a transaction."""

import re
from itertools import groupby

from closedglobal.inputs.detection.sample import Sample, share_like
from closedglobal.inputs.detection.vocabulary import FRACTION, IDENTIFIER, KEY_NAME, NUMBER, Shape
from closedglobal.inputs.tables.grid import Row

_DIGITS = re.compile(r"[0-9]+")
_CODE = Shape(r"(?i)[0-9a-f-]{8,}")


def shape_of(cell: str) -> str:
    """The cell with each number replaced by 0, so that T7 and T120 are alike."""
    return _DIGITS.sub("0", cell)


def named_ids(sample: Sample) -> tuple[int, ...]:
    """The first or last column, if it is headed as an id, or not at all, and has a different one in every row."""
    ends = (0, len(sample.first) - 1) if sample.width > 1 and sample.first else ()
    found = [
        at for at in ends if (not sample.first[at] or KEY_NAME.fullmatch(sample.first[at])) and sample.is_distinct(at)
    ]
    return tuple(sample.positions[at] for at in found[:1])


def are_alike(ids: list[str]) -> bool:
    """Whether these differ only in their digits, as ORD-7 and ORD-12 do, or are long codes of one length."""
    if not all(map(_DIGITS.search, ids)) or any(map(FRACTION.fullmatch, ids)):
        return False
    return len(set(map(shape_of, ids))) == 1 or (all(map(_CODE.fullmatch, ids)) and len(set(map(len, ids))) == 1)


def are_serial(ids: list[str], others: set[str]) -> bool:
    """Whether these are distinct ids such as T1, T2, T3, and unlike the other cells."""
    if len(set(ids)) < max(len(ids), 3) or not are_alike(ids):
        return False
    shapes = set(map(shape_of, ids))
    n_alike = sum(shape_of(cell) in shapes or (bool(_CODE.fullmatch(cell)) and len(shapes) > 1) for cell in others)
    return 2 * n_alike < len(others) and (rise(ids) or len(ids) > 8 or len(shapes) > 1)


def come_in_runs(ids: list[str]) -> bool:
    """Whether equal ids stand together, as in a long table. A few runs may be chance, so those must also rise."""
    runs = [cell for cell, _ in groupby(ids)]
    return 1 < len(set(runs)) == len(runs) < len(ids) and (len(runs) > 20 or rise(runs))


def rise(ids: list[str]) -> bool:
    return ids == sorted(ids, key=lambda cell: (len(cell), cell))


def id_column_of(rows: list[Row]) -> int | None:
    """The column that seems to identify transactions, among rows without a header."""
    sample = Sample([[], *rows])
    worded = [at for at, column in enumerate(sample.columns) if column and share_like(column, NUMBER) < 0.5]
    for at, column in enumerate(sample.columns):
        ids = [cell.removesuffix(".0") for cell in column]
        items = {cell for other in worded if other != at for cell in sample.columns[other]}
        shapes = set(map(shape_of, ids))
        is_numbered = len(shapes) == 1 and len(set(ids)) > 1 and all(map(IDENTIFIER.fullmatch, ids))
        if is_numbered and items and shapes.isdisjoint(map(shape_of, items)) and (at == 0 or come_in_runs(ids)):
            return at
    return 0 if sample.width == 2 and _are_pairs(*sample.columns) else None


def _are_pairs(keys: list[str], items: list[str]) -> bool:
    """Whether a few keys, each in one run, share the same few items."""
    n_runs = sum(1 for _ in groupby(keys))
    is_grouped = 2 < n_runs == len(set(keys)) < len(keys) == len(items) == len(set(zip(keys, items, strict=False)))
    return is_grouped and len(set(items)) < len(items) and set(keys).isdisjoint(items)
