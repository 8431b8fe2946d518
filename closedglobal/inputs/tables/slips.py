"""Warnings about a table that has been read, but perhaps not as it was meant."""

import numpy as np

from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.sample import share_like
from closedglobal.inputs.detection.vocabulary import IDENTIFIER, NUMBER, QUANTITY_NAME
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.options import option
from closedglobal.inputs.slips import warn
from closedglobal.inputs.tables.grid import Row, is_bracketed


def about_baskets(rows: list[Row], padding: str | None) -> None:
    rows = [kept for row in rows if (kept := [cell for cell in row if cell and cell != padding])]
    others = [cell for row in rows for cell in row[1:]]
    opened = {cell for cell in set().union(*rows) if cell[0] in "[{" and not is_bracketed(cell)}
    if 2 * sum(not opened.isdisjoint(row) for row in rows) > len(rows):
        warn("the rows hold lists whose brackets are read as text: put each list in double quotes")
    elif not others:
        _about_lists([row[0] for row in rows])
    elif share_like([row[0] for row in rows], NUMBER) >= 0.7 and share_like(others, NUMBER) < 0.5:
        warn(f"the first column's numbers are mined as items: for ids or counts give {option('ignore_columns')}")
    elif any(row.count("NA") > 1 for row in rows):
        warn("the text 'NA' is mined as an item, though a row holds it twice: if it is padding, leave it empty")


def about_long_table(layout: Layout, loaded: Loaded) -> None:
    assert layout.item is not None
    if layout.item_separator is None and len(loaded.transactions) == len(layout.body.rows):
        _about_lists(layout.body.head().column(layout.item))
    _about_quantities(layout)
    if count := int((np.diff(loaded.transactions.offsets) == 0).sum()):
        warn(f"{count:,} of the table's transactions have no item, and count as empty ones; is a total among them?")
    elif len(layout.keys) == 1:
        _about_ids(layout)


def about_categories(layout: Layout, loaded: Loaded) -> None:
    if "NA" not in layout.body.literal and (found := [item for item in loaded.items if str(item).endswith("=NA")]):
        warn(f"{found[0]!r} is mined as an item: if NA stands for a missing value, leave it empty")


def _about_ids(layout: Layout) -> None:
    column = layout.body.column(layout.keys[0])
    ids = set(column)
    odd = {cell for cell in ids if not IDENTIFIER.fullmatch(cell)}
    if len(ids) > 2 and 0 < len(odd) <= max(1, len(ids) // 1000):
        row = next(row for row, cell in enumerate(column) if cell in odd)
        warn(f"{layout.body.where(row)}: the id {column[row][:40]!r} is unlike the others, but makes a transaction")


def _about_lists(cells: list[str]) -> None:
    """One cell for each transaction, often with a separator in it, is more likely a whole basket than an item."""
    joined = [cell for cell in cells if any(mark in cell for mark in ",;|")]
    if len(joined) > len(cells) / 4:
        warn(f"{joined[0][:40]!r} is read as one item: if a cell lists several, give {option('item_separator')}")


def _about_quantities(layout: Layout) -> None:
    for position in layout.unused:
        if QUANTITY_NAME.fullmatch(name := str(layout.names[position])):
            for row, cell in enumerate(layout.body.column(position)):
                if NUMBER.fullmatch(cell) and float(cell.replace(",", ".")) <= 0:
                    warn(f"{layout.body.where(row)}: {name!r} is {cell}, but the item counts; drop such rows first")
                    return
