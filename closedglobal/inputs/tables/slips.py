"""Warnings about a table that has been read, but perhaps not as it was meant."""

import numpy as np

from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.sample import share_like
from closedglobal.inputs.detection.vocabulary import IDENTIFIER, NUMBER, QUANTITY_NAME
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.options import option, spelled
from closedglobal.inputs.slips import warn
from closedglobal.inputs.tables.cells import PLAIN_SEPARATORS, WIDE_COMMAS, is_bracketed, possible_separators
from closedglobal.inputs.tables.grid import Row


def about_baskets(layout: Layout, rows: list[Row]) -> None:
    rows = [kept for row in rows if (kept := [cell for cell in row if cell and cell != layout.padding])]
    others = [cell for row in rows for cell in row[1:]]
    cells = set().union(*rows)
    valued = {cell for cell in cells if "=" in cell}
    opened = {cell for cell in cells if cell[0] in "[{" and not is_bracketed(cell)}
    if 2 * sum(not opened.isdisjoint(row) for row in rows) > len(rows):
        warn("the rows hold lists whose brackets are read as text: put each list in double quotes")
    elif not others and not layout.body.has_list_rows:
        _about_lists([row[0] for row in rows])
    elif joined := _joined_by_other_commas(layout, cells):
        warn(f"{joined[:40]!r} is read as one item: if it lists several, use one kind of comma throughout")
    elif share_like([row[0] for row in rows], NUMBER) >= 0.7 and share_like(others, NUMBER) < 0.5:
        warn(f"the first column's numbers are mined as items: for ids or counts give {option('ignore_columns')}")
    elif set() < valued < cells and all(NUMBER.fullmatch(cell.partition("=")[2].strip()) for cell in valued):
        warn(f"{min(valued)!r} is one item: if the number is a quantity, give {spelled({'format': 'orange-basket'})}")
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


def about_filled_ids(layout: Layout) -> None:
    ids = layout.body.column(layout.keys[0])
    first = layout.body.where(ids.index(""))
    warn(f"{ids.count(''):,} rows, from {first} on, have no id: each is read as part of the transaction above it")


def about_categories(layout: Layout, loaded: Loaded) -> None:
    rows = loaded.transactions
    if len(rows) > 8 and rows.offsets[1] > 1:
        is_unique = rows.supports == 1
        if is_unique[rows.cells[: rows.offsets[1]]].all() and is_unique.sum() < len(rows) / 20 + rows.offsets[1]:
            warn(f"{layout.body.where(0)} shares no value with the other rows: if it only gives units, remove it")
    values = {str(item).rpartition("=")[2] for item in loaded.items}
    if len(values) == 2 and len(loaded.items) > 1.5 * len(layout.mined) > 3:
        warn(f"both {min(values)!r} and {max(values)!r} give items: if one says that an item is absent, write 1 and 0")
    if "NA" not in layout.body.literal and (found := [item for item in loaded.items if str(item).endswith("=NA")]):
        warn(f"{found[0]!r} is mined as an item: if NA stands for a missing value, leave it empty")


def _about_ids(layout: Layout) -> None:
    column = layout.body.column(layout.keys[0])
    ids = set(column) - {""}
    odd = {cell for cell in ids if not (cell.isascii() and cell.isdecimal()) and not IDENTIFIER.fullmatch(cell)}
    if len(ids) > 2 and 0 < len(odd) <= max(1, len(ids) // 1000):
        row = next(row for row, cell in enumerate(column) if cell in odd)
        warn(f"{layout.body.where(row)}: the id {column[row][:40]!r} is unlike the others, but makes a transaction")


def _about_lists(cells: list[str]) -> None:
    """One cell for each transaction, often with a separator in it, is more likely a whole basket than an item."""
    marks = [*PLAIN_SEPARATORS, *possible_separators(cells)]
    joined = [cell for cell in cells if any(mark in cell for mark in marks)]
    if len(joined) > len(cells) / 4:
        warn(f"{joined[0][:40]!r} is read as one item: if a cell lists several, give {option('item_separator')}")


def _joined_by_other_commas(layout: Layout, cells: set[str]) -> str | None:
    """A cell that holds another script's comma than the separator, beside a word that is an item elsewhere."""
    marks = WIDE_COMMAS if layout.body.notes.get("separator", "").isascii() else WIDE_COMMAS + ",;"
    joined = (cell for mark in marks for cell in cells if mark in cell and cells.intersection(cell.split(mark)))
    return min(joined, default=None)


def _about_quantities(layout: Layout) -> None:
    for position in layout.unused:
        if QUANTITY_NAME.fullmatch(name := str(layout.names[position])):
            for row, cell in enumerate(layout.body.column(position)):
                if NUMBER.fullmatch(cell) and float(cell.replace(",", ".")) <= 0:
                    warn(f"{layout.body.where(row)}: {name!r} is {cell}, but the item counts; drop such rows first")
                    return
