"""Warnings about a table that has been read, but perhaps not as it was meant."""

import re
from itertools import islice
from typing import Any

import numpy as np

from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.sample import share_like
from closedglobal.inputs.detection.vocabulary import COUNT_NAME, IDENTIFIER, KEY_NAME, NUMBER
from closedglobal.inputs.doubts import warn
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.read_options import listing, option, spelled
from closedglobal.inputs.tables.cells import (
    PLAIN_SEPARATORS,
    WIDE_COMMAS,
    answer_separator,
    is_bracketed,
    possible_separators,
)
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.grid import Grid, Row
from closedglobal.inputs.tables.used_rows import UsedRows

_MOST_NUMBERS = 20  # that pass for categories
_CELLS_JUDGED = 3000


def about_baskets(layout: Layout, rows: list[Row]) -> None:
    assert isinstance(layout.body, Grid)
    rows = [kept for row in rows if (kept := [cell for cell in row if cell and cell != layout.padding])]
    others = [cell for row in rows for cell in row[1:]]
    cells = set().union(*rows)
    valued = {cell for cell in cells if "=" in cell}
    opened = {cell for cell in cells if cell[0] in "[{" and not is_bracketed(cell)}
    marks = WIDE_COMMAS if layout.body.notes.get("separator", "").isascii() else WIDE_COMMAS + ",;"
    if 2 * sum(not opened.isdisjoint(row) for row in rows) > len(rows):
        warn("the rows hold lists whose brackets are read as text: put each list in double quotes")
    elif not others and not layout.body.has_list_rows:
        _about_lists([row[0] for row in rows])
    elif joined := [cell for mark in marks for cell in cells if mark in cell and cells.intersection(cell.split(mark))]:
        warn(f"{min(joined)[:40]!r} is read as one item: if it lists several, use one kind of comma throughout")
    elif share_like([row[0] for row in rows], NUMBER) >= 0.7 and share_like(others, NUMBER) < 0.5:
        at = min(set(range(len(layout.unmined) + 1)) - layout.unmined)
        numbers = f"the numbers in {layout.described(at)}" if at else "the first column's numbers"
        warn(f"{numbers} are mined as items: if they are ids or counts, {layout.leaving_out([at])}")
    elif set() < valued < cells and all(NUMBER.fullmatch(cell.partition("=")[2].strip()) for cell in valued):
        warn(f"{min(valued)!r} is one item: if the number is a quantity, give {spelled({'format': 'orange-basket'})}")
    elif any(row.count("NA") > 1 for row in rows):
        warn("the text 'NA' is mined as an item, though a row holds it twice: if it is padding, leave it empty")


def about_item_column(layout: Layout, rows: UsedRows, column: Coded, loaded: Loaded) -> None:
    if column.is_text and layout.item_separator is None and len(loaded.transactions) == rows.n_rows:
        _about_lists(column.take(slice(None, None, rows.n_rows // _CELLS_JUDGED + 1)).tolist(missing=""))
    for at in layout.quantities:
        for code in np.flatnonzero(rows.columns[at].value_numbers <= 0)[:1]:
            name, quantity = layout.names[at], rows.columns[at]
            place, way = rows.where(quantity.first_row(code)), spelled({"filters": [(name, ">", 0)]})
            warn(f"{place}: {name!r} is {quantity.labels()[code]}, but the item counts: drop such rows with {way}")
    if layout.name != "long" or not isinstance(layout.body, Grid):
        return
    if count := int((np.diff(loaded.transactions.offsets) == 0).sum()):
        warn(f"{count:,} of the table's transactions have no item, and count as empty ones; is a total among them?")
    elif len(layout.keys) == 1:
        _about_ids(rows, rows.columns[layout.keys[0]])


def _about_ids(rows: UsedRows, ids: Coded) -> None:
    """Warn if very few ids are no numbers, or no codes such as T7, while all others are."""
    if not isinstance(ids.values, list) or len(ids.values) < 3 or re.fullmatch("[0-9]*", "".join(ids.values)):
        return
    most, lines = max(1, len(ids.values) // 1000), "\n".join(ids.values)
    for usual in ("[A-Z]*[0-9]+", IDENTIFIER.pattern):
        odd = [match[0] for match in islice(re.finditer(rf"(?m)^(?!(?:{usual})$).+", lines), most + 1)]
        if 0 < len(odd) <= most and odd[0] in ids.values:
            place = rows.where(ids.first_row(ids.values.index(odd[0])))
            warn(f"{place}: the id {odd[0][:40]!r} is unlike the others, but makes a transaction")
            return


def about_categories(
    layout: Layout, rows: UsedRows, columns: list[tuple[dict[str, Any], Coded]], loaded: Loaded
) -> None:
    """Warn about a categorical table. `columns` pairs each mined column with its recipe."""
    if uncut := [recipe["name"] for recipe, _ in columns if recipe.get("intervals") == []]:
        warn(f"bins finds no cut below the greatest value of {listing(uncut)}, which therefore gives no item")
    valued = {recipe["name"]: column for recipe, column in columns if not {"intervals", "kind"} & recipe.keys()}
    most = 2 if isinstance(layout.options.bins, int) else _MOST_NUMBERS  # bins only leaves numbers with a stray value
    for name, column in valued.items():
        if COUNT_NAME.fullmatch(name) and layout.count_at is None and column.is_numeric and len(columns) > 1:
            warn(f"{name!r} is mined as items: if it counts equal rows, give {spelled({'count_column': name})}")
        elif KEY_NAME.fullmatch(name) and len(column.values) == rows.n_rows > _MOST_NUMBERS:
            warn(f"each value of {name!r} is an item: if they are ids, give {spelled({'transaction_column': name})}")
        elif len(column.values) > most and not column.is_category and _are_numbers(column):
            code = column.first_other()
            way = option("bins") if code is None else f"{option('bins')}, after mending {column.values[code]!r:.50}"
            warn(f"each of the {len(column.values):,} numbers in {name!r} is an item: cut them into ranges with {way}")
        elif not layout.item_separator and isinstance(column.values, list):
            cells = [cell for cell in column.values[:_CELLS_JUDGED] if isinstance(cell, str)]
            if mark := answer_separator(cells) or next((mark for mark in ";|" if mark in "".join(cells)), None):
                item, way = f"{name}={next(cell for cell in cells if mark in cell)}", spelled({"item_separator": mark})
                warn(f"{item[:60]!r} is one item: if the cell holds several answers, give {way}")
    if not isinstance(layout.body, Grid) or any(column.is_category for column in valued.values()):
        return
    firsts = [column for column in valued.values() if rows.n_rows > 8 and column.codes[0] == 0]
    is_apart = len(firsts) > 1 and not any(0 in column.codes[1:] for column in firsts)
    if is_apart and (loaded.transactions.supports == 1).sum() < rows.n_rows / 20 + len(firsts):
        warn(f"{rows.where(0)} shares no value with the other rows: if it is a header, give {option('header_rows')}")
    values = {str(item).rpartition("=")[2] for item in loaded.items}
    if len(values) == 2 and len(loaded.items) > 1.5 * len(columns) > 3:
        warn(f"both {min(values)!r} and {max(values)!r} give items: if one says that an item is absent, write 1 and 0")
    if "NA" not in layout.body.literal and (found := [item for item in loaded.items if str(item).endswith("=NA")]):
        warn(f"{found[0]!r} is mined as an item: if NA stands for a missing value, leave it empty")


def _are_numbers(column: Coded) -> bool:
    """Whether nearly all values are numbers, or amounts such as $1,200."""
    cells = [re.sub(r"[$€£¥%,.'\s]", "", str(cell)) for cell in column.values[:200]]
    return share_like(cells, NUMBER) > 0.7 and (column.is_numeric or column.first_other() is not None)


def _about_lists(cells: list[str]) -> None:
    """Warn if cells that each make a transaction often hold a separator, and so probably list whole baskets."""
    marks = [*PLAIN_SEPARATORS, *possible_separators(cells)]
    joined = [cell for cell in cells if any(mark in cell for mark in marks)]
    if len(joined) > len(cells) / 4:
        warn(f"{joined[0][:40]!r} is read as one item: if a cell lists several, give {option('item_separator')}")
