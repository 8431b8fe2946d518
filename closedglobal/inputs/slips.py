"""Warnings about files that can be read, but perhaps not as they were meant."""

import unicodedata
import warnings
from collections.abc import Hashable, Sequence

import numpy as np

from closedglobal.inputs.detection.sample import SAMPLE_ROWS, share_like
from closedglobal.inputs.detection.vocabulary import NUMBER, QUANTITY_NAME
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.options import option
from closedglobal.inputs.tables.grid import Grid, Row

_LISTS = option("item_separator")


def about_baskets(rows: list[Row]) -> None:
    rows = [row for row in rows[:SAMPLE_ROWS] if row]
    others = [cell for row in rows for cell in row[1:] if cell]
    if rows and all(row[0][:1] + row[-1][-1:] in ("{}", "[]") for row in rows):
        _warn(f"each row is a list whose brackets are read as text: give a tab as {option('separator')}, and {_LISTS}")
    elif not others:
        about_lists([row[0] for row in rows], len(rows))
    elif share_like([row[0] for row in rows], NUMBER) >= 0.7 and share_like(others, NUMBER) < 0.5:
        _warn(f"the first column's numbers are mined as items: for ids or counts give {option('ignore_columns')}")


def about_lists(cells: list[str], n_transactions: int) -> None:
    """One cell for each transaction, often with a separator in it, is more likely a whole basket than an item."""
    joined = [cell for cell in cells[:SAMPLE_ROWS] if any(mark in cell for mark in ",;|")]
    if n_transactions == len(cells) and len(joined) > min(len(cells), SAMPLE_ROWS) / 4:
        _warn(f"{joined[0][:40]!r} is read as one item: if a cell lists several, give {_LISTS}")


def about_quantities(body: Grid, unused: dict[int, Hashable]) -> None:
    for position, name in unused.items():
        if QUANTITY_NAME.fullmatch(str(name)):
            for row, cell in enumerate(body.column(position)):
                if NUMBER.fullmatch(cell) and float(cell.replace(",", ".")) <= 0:
                    _warn(f"{body.where(row)}: {name!r} is {cell}, but the item counts; drop such rows first")
                    return


def about_empty_transactions(loaded: Loaded) -> None:
    if count := int((np.diff(loaded.transactions.offsets) == 0).sum()):
        _warn(f"{count:,} of the table's transactions have no item, and count as empty ones; is a total among them?")


def about_labels(labels: Sequence[Hashable]) -> None:
    seen: dict[str, str] = {}
    for label in labels:
        if isinstance(label, str):
            first = seen.setdefault(" ".join(unicodedata.normalize("NFC", label).split()), label)
            if first != label:
                _warn(f"{first!a} and {label!a} look alike, but are different items")
                return


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=1)
